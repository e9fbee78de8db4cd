from dataclasses import replace

import pytest

from tests.activity.analyses import analysed, rate

CYCLE = {"Nr": 12, "AUR": 12.5, "DNr-1": 21, "DNr-2": 6}


def outcomes(analysis):
    return {condition.name: condition.status for condition in analysis.validity}


def test_what_was_not_recorded_is_not_checked():
    found = outcomes(analysed([CYCLE]))
    assert {name for name, status in found.items() if status == "met"} == {
        "start_ammonium",
        "nitrogen_balance",
    }
    assert set(found.values()) == {"met", "not checked"}


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        ({"do": 5.0, "ph": 7.5}, ("met", "not met", "met")),
        ({"do": 0.1, "ph": 6.5}, ("not met", "met", "not met")),
        ({"do": 3.96, "ph": 8.04}, ("met", "not met", "met")),  # printed as 4 and 8
    ],
)
def test_logged_conditions_are_judged(channels, expected):
    found = outcomes(analysed([CYCLE], channels=channels))
    assert (found["aerobic_do"], found["anoxic_do"], found["ph"]) == expected


def test_one_cycle_fails_a_short_test_but_not_a_long_log():
    starved = CYCLE | {"AUR": replace(rate(25), start_mg_l=3)}
    short, long = (outcomes(analysed([starved, *[CYCLE] * count])) for count in (2, 40))
    assert (short["start_ammonium"], short["nitrogen_balance"]) == ("not met", "not met")
    assert (long["start_ammonium"], long["nitrogen_balance"]) == ("met", "met")


@pytest.mark.parametrize(("acetate_g", "expected"), [(3, "met"), (10, "not met")])
def test_the_carbon_balance_is_met_where_the_dose_can_run_out(acetate_g, expected):
    found = outcomes(analysed([{"DNr-1": 21}], volume_l=45, acetate_g=acetate_g))
    assert found["carbon_balance"] == expected


def test_only_the_conditions_of_the_rates_found_are_listed():
    assert list(outcomes(analysed([{"AUR": 12}]))) == [
        "aerobic_do",
        "ph",
        "start_ammonium",
        "nitrogen_balance",
    ]
    assert list(outcomes(analysed([{"DNr-3": 2}], carbon="none"))) == ["anoxic_do", "ph"]


def test_a_fed_tank_claims_no_balance_and_no_amount():
    analysis = analysed([CYCLE], fed=True, volume_l=45, acetate_g=50)
    assert analysis.derived.keys() == {"oxygen_used_mg_l_h", "alkalinity_used_mg_l_h", "cod_dose_mg_l"}
    assert analysis.validity == ()  # they are the conditions of a batch test
    assert not analysis.carbon_left
