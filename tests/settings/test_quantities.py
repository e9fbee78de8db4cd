import pytest

from sludgerate import InputError
from sludgerate.settings.loading import validated
from sludgerate.settings.schema import Experiment


def setting(key, typed):
    return validated(Experiment, {key: typed}, "config.toml").model_dump(exclude_none=True)[key]


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("theta", {"Nr": "1,072"}, {"Nr": 1.072}),
        ("mlvss", "2,600", 2.6),
        ("mlvss", "1.500", 1.5),
        ("mlvss", "2.600 mg/L", 2.6),
        ("mlvss", "2,600.0 mg/L", 2.6),
        ("mlvss", "2 600 mg VSS/L", 2.6),
        ("mlvss", "2,6 kg/m³", 2.6),
        ("mlvss_sd", "125,000 mg/L", 0.125),
        ("temperature", "20.500", 20.5),
        ("nh4cl_g", "1,720", 1.72),
        ("acetate_g", "5,000", 5),
        ("dose_mg_l", 1.000, 1),
        ("dose_mg_l", "0,500", 0.5),
        ("dose_mg_l", "1.125", 1.125),
        ("dose_mg_l", "1,000.0", 1000),
        ("volume_l", "1 000", 1000),
        ("exclude_min", [900.0, "1,200"], ((900, 1200),)),
        ("exclude_min", [["0,5", "1,200"]], ((0.5, 1.2),)),
        ("lab_samples", [{"at_min": "2,5", "no3": "7,125"}], ({"at_min": 2.5, "no3": 7.125},)),
    ],
)
def test_a_number_is_settled_by_its_quantity_or_its_neighbours(key, typed, value):
    assert setting(key, typed) == value


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("dose_mg_l", "1,000", "dose_mg_l: .* two ways. Write 1000 if .*, or 1 if"),
        ("dose_mg_l", "10.000", "Write 10000 if .*, or 10 if"),
        ("volume_l", "1,125", "Write 1125 if .*, or 1,1250 if"),
        ("exclude_min", [0, "1,200"], "Write 1200 if .*, or 1,2 if"),
        ("cycle", [{"number": 1, "end_min": "1,200"}], "two ways"),
        ("mlvss", "60,000 mg/L", "60 g/L is not a possible"),
        ("dose_mg_l", "1,2,3", "Give a number"),
        ("dose_mg_l", "1e999", "Give a number"),
        ("dose_mg_l", True, "Give a number"),
    ],
)
def test_any_other_is_refused(key, typed, message):
    with pytest.raises(InputError, match=message):
        setting(key, typed)
