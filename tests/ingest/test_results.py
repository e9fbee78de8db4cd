import json

import pytest

from sludgerate import InputError
from sludgerate.ingest.results import read_results


def smallest():
    rate = {"rate": 13.6, "ci95": [13.4, 13.8], "specific": 5.23, "start_min": 0.0, "end_min": 38}
    return {
        "schema": 1,
        "source": {"files": [{"name": "run.xlsx", "sha256": "ab"}], "rows": 386},
        "cycles": [{"number": 1, "aerobic": None, "anoxic": None, "rates": {"Nr": rate, "DNr-3": None}}],
        "summary": {"Nr": {"n": 1, "mean": 13.6, "sd": None, "specific_mean": 5.23}},
        "warnings": [],
    }


def stored(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "results.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding=encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_smallest_results_are_read_and_filled_in(tmp_path, encoding):
    results = read_results(stored(tmp_path, smallest(), encoding))
    rate = results["cycles"][0]["rates"]["Nr"]
    assert (rate["specific"], rate["temperature"], results["settings"]["plant"]) == (5.23, None, None)


def test_fields_of_a_later_release_are_kept(tmp_path):
    assert read_results(stored(tmp_path, smallest() | {"later": [1]}))["later"] == [1]


def test_a_newer_schema_asks_for_an_update(tmp_path):
    with pytest.raises(InputError, match=r"results\.json.*newer.*Update"):
        read_results(stored(tmp_path, smallest() | {"schema": 2}))


@pytest.mark.parametrize(
    "content",
    ["", '{"schema": 1, "cyc', "[" * 100_000, "[]", "3", {"schema": True}, {"schema": 1, "groups": {}}],
    ids=["empty", "cut", "deep", "list", "number", "no schema", "a comparison"],
)
def test_other_files_are_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"results\.json.*sludgerate analyse"):
        read_results(stored(tmp_path, content))


@pytest.mark.parametrize("value", [float("nan"), float("inf"), "13.6", True, None, 1e300])
def test_a_damaged_rate_is_named(tmp_path, value):
    content = smallest()
    content["cycles"][0]["rates"]["Nr"]["rate"] = value
    with pytest.raises(InputError, match=r"cycles\.1\.rates\.Nr\.rate"):
        read_results(stored(tmp_path, content))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        read_results(tmp_path / "none.json")
