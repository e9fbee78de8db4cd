from dataclasses import replace

from pytest import approx

from sludgerate.activity.derived import rbcod_used
from tests.activity.analyses import rate
from tests.drawn import fed_tank, run, three_cycles


def test_derived_quantities():
    derived = run(
        three_cycles(noise=0.002), mlvss=2.5, bod_tkn_ratio=4, volume_l=45, nh4cl_g=1.62, acetate_g=2.5
    )["derived"]
    expected = {
        "nitrogen_balance": 12 / 12.6,
        "rbcod_mg_l": 2.86 * (21 - 6.5) * 0.2 / 0.46,
        "oxygen_used_mg_l_h": 4.57 * 12,
        "alkalinity_used_mg_l_h": 7.14 * 12,
        "oxygen_recovered_mg_l": 2.86 * 8,
        "alkalinity_returned_mg_l": 3.57 * 8,
        "nitrifier_fraction": 0.064,
        "nitrifier_rate_mg_g_h": 4.8 / 0.064,
        "ammonium_dose_mg_l": 9.43,
        "cod_dose_mg_l": 43.3,
        "cod_to_nitrogen": 4.33,
    }
    assert derived == approx(expected, rel=0.01)


def test_the_cod_used_counts_the_bends_that_the_windows_leave_out():
    # Nitrate falls from 10 mg/L at 24 mg/(L·h) for 15 min, and then at 6.
    first = replace(rate(24), start_min=3, end_min=12, start_mg_l=8.8)
    second = replace(rate(6), start_min=20, end_min=40, start_mg_l=3.5)
    assert rbcod_used(first, second, removed_mg_l=6.5) == approx(2.86 * (24 - 6) * 0.25 / 0.46)


def test_what_a_feed_hides_is_null_and_has_a_reason():
    results = run(fed_tank())
    for owner in (results, *results["cycles"]):
        assert {key: note["code"] for key, note in owner["derived_missing"].items()} == {
            "rbcod_mg_l": "used-during-feed",
            "oxygen_recovered_mg_l": "diluted-by-feed",
            "alkalinity_returned_mg_l": "diluted-by-feed",
        }
        assert [owner["derived"][key] for key in owner["derived_missing"]] == 3 * [None]


def test_with_the_feed_stated_only_the_nitrate_that_the_sludge_removed_counts():
    results, removed_mg_l = run(fed_tank(), feed_fraction=0.2), 15 * 10 / 60 + 4
    regained = [results["derived"][key] for key in ("oxygen_recovered_mg_l", "alkalinity_returned_mg_l")]
    assert regained == approx([2.86 * removed_mg_l, 3.57 * removed_mg_l], rel=0.05)
    assert (results["derived"]["rbcod_mg_l"], [*results["derived_missing"]]) == (None, ["rbcod_mg_l"])
