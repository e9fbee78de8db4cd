import tomllib

import pytest

from tests.web.client import Tab


def typed(tab, lang, owner, key, text):
    """The reason for refusing it, or None."""
    entries = [{"owner": owner, "key": key, "text": text}]
    refused = tab.post(f"fields?lang={lang}", entries=entries).json["refused"]
    return refused[0]["reason"] if refused else None


@pytest.mark.parametrize(
    ("lang", "key", "text", "value"),
    [
        ("en", "flow", "10,000", 10_000),
        ("el", "flow", "10.000", 10_000),
        ("el", "flow", "1.200.000", 1_200_000),
        ("el", "flow", "2,125", 2.125),
        ("en", "mlvss", "2.800", 2800),
        ("el", "mlvss", "2,800", 2800),
        ("en", "temperature", "12,500", 12.5),
        ("el", "safety_factor", "1.500", 1.5),
    ],
)
def test_a_plants_number_is_settled_by_its_range_or_the_language(lang, key, text, value):
    tab = Tab()
    assert typed(tab, lang, "plant", key, text) is None
    assert tomllib.loads(tab.get("plant.toml").text)[key] == value


@pytest.mark.parametrize(("lang", "text"), [("el", "10,000"), ("en", "10.000")])
def test_round_thousands_never_become_a_small_number(tab, lang, text):
    for owner, key in (("plant", "flow"), (1, "dose_mg_l"), (1, "volume_l")):
        assert {"10000", "10"} <= set(typed(tab, lang, owner, key, text).split())


def test_an_experiments_numbers_are_settled_in_the_same_way(tab):
    for key, text in {"dose_mg_l": "1,000", "nh4cl_g": "1,720", "theta.Nr": "1,072"}.items():
        assert typed(tab, "en", 1, key, text) is None
    settings = tab.results()["settings"]
    assert (settings["dose_mg_l"], settings["nh4cl_g"], settings["theta"]) == (1000, 1.72, {"Nr": 1.072})


def test_a_typed_minute_is_settled_by_the_length_of_the_record(tab):
    results = tab.edit("exclude-stretch", start="10,500", end="12.500")
    assert results["settings"]["exclude_min"] == [[10.5, 12.5]]
