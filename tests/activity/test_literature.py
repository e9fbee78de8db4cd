import pytest
from pytest import approx

from sludgerate.activity.literature import comparable, compare_with_studies, load_studies
from sludgerate.model import Study
from tests.activity.analyses import analysed, rate

EXACT_SOLIDS = {"mlvss": 1, "mlvss_sd": 0}  # leaves ±9.8% for the electrode and ±1% for the fit


def study(low, high, temperature=None):
    return Study("nitrification", low, high, "MLVSS", temperature, "", "a study", "", "")


def against(nitrification, *studies, **settings):
    return compare_with_studies(analysed([{"Nr": nitrification}], **EXACT_SOLIDS, **settings), studies)["Nr"]


def sources(verdicts):
    return [verdict.study.source for verdict in verdicts]


@pytest.mark.parametrize(
    ("specific", "position"), [(1.8, "below"), (1.85, "within"), (4.4, "within"), (4.5, "above")]
)
def test_a_rate_is_beyond_a_range_only_if_its_total_interval_is(specific, position):
    assert against(specific, study(2, 4)).verdicts[0].position == position


def test_a_wide_interval_is_not_above_a_value_that_it_holds():
    assert against(rate(0.86, spread=0.17), study(0.1, 0.833)).verdicts[0].position == "within"


@pytest.mark.parametrize(
    ("published", "moved_to", "compared"), [((10, 10), 10, 2.495), ((22, 25), 22, 5.746), ((15, 27), None, 5)]
)
def test_the_rate_moves_to_the_nearest_temperature_of_the_study(published, moved_to, compared):
    (verdict,) = against(5, study(1, 4.5, published), temperature=20).verdicts
    assert verdict.at_temperature == moved_to
    assert verdict.compared == approx(compared, abs=0.001)
    assert verdict.total_ci95[1] == approx(1.0985 * compared, rel=0.001)


def test_an_unknown_temperature_is_admitted():
    found = against(5, study(1, 4.5, (10, 10)))
    assert found.verdicts[0].compared == 5
    assert "temperature is unknown" in str(found.summary)


@pytest.mark.parametrize(
    ("specific", "sentence"),
    [
        (0.5, "Nr is below three studies; no other is comparable."),
        (1.5, "Nr agrees with one study and is below two studies."),
        (6, "Nr is above one study, agrees with one study and is below one study."),
    ],
)
def test_the_sentence_places_the_rate(specific, sentence):
    assert str(against(specific, study(1, 4), study(2, 8), study(7, 16)).summary) == sentence


def test_every_row_of_the_process_has_a_verdict_or_a_reason():
    found = analysed([{"Nr": 13}], mlvss=2.6).literature["Nr"]
    reasons = {study.source: str(reason) for study, reason in found.not_compared}
    assert {verdict.study.basis for verdict in found.verdicts} == {"MLVSS"}
    assert "synthetic feed" in reasons["Argaman & Brenner 1986"]
    assert "half-saturation" in reasons["Manser et al. 2005"]
    assert "ammonia oxidisers" in reasons["Rittmann & McCarty 2001"]
    rows = [row for row in load_studies() if row.group == "nitrification"]
    assert len(found.verdicts) + len(found.per_nitrifier) + len(found.not_compared) == len(rows)


def test_the_rate_per_nitrifier_mass_faces_the_rows_on_that_basis():
    # 0.1 g N/(g VSS·d) over the assumed 5% is 2 g N/(g·d).
    harremoes, huang = analysed([{"Nr": 100 / 24}], mlvss=1).literature["Nr"].per_nitrifier
    assert huang.compared * 0.024 == approx(2)
    assert (harremoes.position, huang.position) == ("above", "within")  # 1.37 to 1.42, and 1.97


@pytest.mark.parametrize(("carbon", "published"), [("Methanol", 3.2), ("ethanol", 9.6)])
def test_an_external_carbon_faces_only_its_like(carbon, published):
    found = analysed([{"DNr-1": 5}], mlvss=1, carbon=carbon).literature["DNr-1"]
    assert {verdict.study.carbon for verdict in found.verdicts} == {carbon.lower()}
    assert published in [verdict.study.low for verdict in found.verdicts]
    assert "another carbon" in {study.source: str(why) for study, why in found.not_compared}["Henze 1991"]


def test_acetate_faces_the_handouts_rows_and_its_own():
    found = analysed([{"DNr-1": 5}], mlvss=1, carbon="sodium acetate").literature["DNr-1"]
    assert {verdict.study.carbon for verdict in found.verdicts} == {"", "acetate"}
    assert [study.source for study, _ in found.not_compared] == [
        "Elefsiniotis et al. 2004",
        "Huang et al. 2006",
    ]


@pytest.mark.parametrize(
    ("typed", "carbon"),
    [
        ("οξικό νάτριο", "acetate"),
        ("CH3COONa", "acetate"),
        ("Μεθανόλη", "methanol"),
        ("EtOH", "ethanol"),
        ("αστικό λύμα", "wastewater"),
    ],
)
def test_a_carbon_is_known_by_its_usual_names(typed, carbon):
    assert comparable("DNr-1", load_studies(), typed) == comparable("DNr-1", load_studies(), carbon) != ()


def test_a_carbon_without_studies_is_not_compared():
    found = analysed([{"DNr-1": 5}], mlvss=1, carbon="glucose").literature["DNr-1"]
    assert not found.verdicts
    assert "no study on glucose" in str(found.summary)


def test_a_net_rate_gets_no_verdict_against_batch_tests():
    found = analysed([{"Nr": 5, "AUR": 4, "DNr-1": 3}], fed=True, mlvss=1).literature
    assert list(found) == ["Nr", "AUR", "DNr-1"]
    assert all(not own.verdicts and "net rate" in str(own.summary) for own in found.values())


def test_nothing_is_said_without_a_specific_rate():
    assert analysed([{"Nr": 5}]).literature == {}
