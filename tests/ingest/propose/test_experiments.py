import zipfile
from datetime import date

import numpy as np
import pytest

from sludgerate.errors import InputError
from tests.ingest.logs import ELAPSED, as_text, beside, codes, facts, read, refusal
from tests.ingest.propose.labelled import SEVERAL
from tests.ingest.reactors import (
    AMMONIUM,
    NITRATE,
    TIMES,
    block,
    experiments,
    interleaved,
    long_table,
    record,
    stamps,
    wide_table,
)


@pytest.mark.parametrize("layout", SEVERAL)
def test_labels_split_a_file(layout, laid_out):
    content, labels = SEVERAL[layout]
    logs = experiments(laid_out(content))
    assert list(logs) == labels.split("|")
    in_order = list(logs.values())[:: -1 if "newest" in layout else 1]
    for reactor, log in enumerate(in_order):
        assert log.channels["no3"].values.tolist() == NITRATE[reactor]
        assert log.channels["no3"].minutes.tolist() == TIMES
        assert "nh4" not in log.channels or log.channels["nh4"].values.tolist() == AMMONIUM[reactor]
        assert log.channels.keys() == in_order[0].channels.keys()
        assert not log.warnings


CYCLES = {
    "column of cycles": long_table("Cycle", 1, 2, 3),
    "column of replicates": long_table("Rep", "A", "B", "C"),
    "column of runs written once": long_table("", "run 1", "run 2", "run 3", once=True),
    "column of bare numbers": long_table("", 1, 2, 3),
    "column of steps": long_table("Step", "fill", "react", "settle"),
    "replicates sorted by time": interleaved(long_table("Replicate", 1, 2, 3)),
    "cycles sorted by time": interleaved(long_table("Κύκλος", 1, 2, 3)),
    "cycles with their dates": long_table(["Cycle", "Date"], *((n, date(2026, 4, n)) for n in (1, 2, 3))),
    "cycles with their temperatures": long_table("Temp (°C)", 20.1, 20.4, 20.1),
    "cycles with remarks": long_table("Comments", "fine", "foam", "probe cleaned", once=True),
    "cycles with who ran them": long_table("Operator", "KP", "MT", "AD"),
    "titles with remarks": [
        *block(0, "Plant: East", "Cycle 1, sunny"),
        *block(1, "Cycle 2"),
        *block(2, "Cycle 3, foam"),
    ],
    "a title over the first block": [*block(0, "Reactor test with acetate"), [], *block(1), [], *block(2)],
    "a title over the first of three beside each other": beside(
        block(0, "Plant East"), block(1, ""), block(2, "")
    ),
    "a remark at a restart": [ELAPSED, *record(0), ["stopwatch reset"], *record(1), *record(2)],
    "a title on the first sheet": {"Run 1": block(0, "Plant: East"), "Run 2": block(1), "Run 3": block(2)},
    "sheets with other headers": {
        "Run 1": block(0),
        "Run 2": [["t (min)", "Ammonium electrode, mg N/L", "Nitrate reading by meter, mg N/L"], *record(1)],
        "Run 3": block(2),
    },
    "sheets in reverse order": {"Cycle 3": block(2), "Cycle 2": block(1), "Cycle 1": block(0)},
    "sheets in any order": {"2ος κύκλος": block(1), "3ος κύκλος": block(2), "1ος κύκλος": block(0)},
    "sheets in words": {"Third cycle": block(2), "First cycle": block(0), "Second cycle": block(1)},
    "blocks in reverse order": [*block(2, "Cycle 3"), *block(1, "Cycle 2"), *block(0, "Cycle 1")],
    "sheets with elapsed and clock time": {
        "Cycle 1": block(0),
        "Cycle 2": block(1, times=[stamp.time() for stamp in stamps()]),
        "Cycle 3": block(2, times=stamps()),
    },
    "sheets that go on in time": {
        name: block(at, times=stamps(3, 120 * at)) for at, name in enumerate(("early", "noon", "late"))
    },
    "a state along one record": [["Tank fed", *ELAPSED]]
    + [[1 + row[0] // 20 % 2, *row] for at in range(3) for row in record(at, [t + 120 * at for t in TIMES])],
    "a treatment along one record": [["Treatment", *ELAPSED]]
    + [
        [name, *row]
        for at, name in enumerate(("control", "Cu", "Zn"))
        for row in record(at, [t + 120 * at for t in TIMES])
    ],
}


@pytest.mark.parametrize("layout", CYCLES)
def test_cycles_and_states_stay_one_experiment(layout, laid_out):
    ((label, log),) = experiments(laid_out(CYCLES[layout])).items()
    assert (label, codes(log)) == ("", set())
    assert log.channels["no3"].values.tolist() == [value for own in NITRATE for value in own]
    assert log.channels["nh4"].minutes.tolist() == list(range(0, 360, 5))


def test_a_state_that_comes_back_on_another_day_is_no_label(text):
    rows = [
        [name, *row] for at, name in enumerate(("dry", "rain", "dry")) for row in record(at, stamps(3 + at))
    ]
    assert list(experiments(text([["Weather", "Time", *ELAPSED[1:]], *rows]))) == [""]


@pytest.mark.parametrize(("day", "minute", "labels"), [(10, 0, ["log1", "log2"]), (3, 120, [""])])
def test_the_files_of_a_zip_are_one_record_only_if_time_goes_on(day, minute, labels, tmp_path):
    with zipfile.ZipFile(tmp_path / "logs.zip", "w") as archive:
        archive.writestr("log1.csv", as_text(block(0, times=stamps())))
        archive.writestr("log2.csv", as_text(block(1, times=stamps(day, minute))))
    assert list(experiments(tmp_path / "logs.zip")) == labels


def test_cycles_that_each_have_a_name_are_joined_with_a_warning(workbook):
    assert codes(read(workbook({"Cycle 1 Xanthi": block(0), "Cycle 2 Drama": block(1)}))) == {"cycles-joined"}


def test_unnamed_sheets_that_mix_elapsed_and_clock_time_are_all_read(workbook):
    log = read(workbook({"Sheet1": block(0), "Sheet2": block(1, times=[stamp.time() for stamp in stamps()])}))
    assert (log.channels["no3"].values.tolist(), codes(log)) == (NITRATE[0] + NITRATE[1], {"sheets-joined"})


@pytest.mark.parametrize(
    "layout",
    [
        long_table(["Plant", "Cycle"], ("East", 1), ("West", 1), ("East", 2)),
        {"East cycle 1": block(0), "West cycle 1": block(1), "East cycle 2": block(2)},
        [*block(0, "East", "Cycle 1"), *block(2, "Cycle 2"), *block(1, "West", "Cycle 1")],
        wide_table("East NO3-N rep 1", "West NO3-N rep 1", "East NO3-N rep 2"),
    ],
)
def test_each_experiment_keeps_its_own_cycles(layout, laid_out):
    logs = experiments(laid_out(layout))
    found = {label: (log.channels["no3"].values.tolist(), log.joins_min) for label, log in logs.items()}
    assert found == {"East": (NITRATE[0] + NITRATE[2], (120,)), "West": (NITRATE[1], ())}


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        (("Control 1", "Control 2", "Cu 1", "Cu 2"), ["Control", "Cu"]),
        (("East_a", "East_b", "West_a", "West_b"), ["East", "West"]),
        (("Zn 1", "Zn 2", "Cu 1", "Cu 2"), ["Zn 1", "Zn 2", "Cu 1", "Cu 2"]),
    ],
)
def test_replicates_that_are_only_counted(headers, labels, text):
    values = [*NITRATE, AMMONIUM[0]]
    logs = experiments(text(wide_table(*(f"{header} NO3-N" for header in headers), values=values)))
    assert list(logs) == labels
    read_back = np.concatenate([log.channels["no3"].values for log in logs.values()])
    assert read_back.tolist() == np.concatenate(values).tolist()


def test_a_column_for_all_reactors_is_shared_and_one_for_each_is_not(text):
    headers = ("R1 NO3-N", "R2 NO3-N", "DO R2", "DO R1", "Temperature", "NH4-N")
    path = text(wide_table(*headers, values=[*NITRATE[:2], [2] * 24, [1] * 24, [18] * 24, AMMONIUM[0]]))
    for oxygen, log in enumerate(experiments(path).values(), 1):
        assert {role: channel.values[0] for role, channel in log.channels.items() if role != "no3"} == {
            "do": oxygen,
            "temperature": 18,
        }
        assert codes(log) == {"label-missing"}


def test_select(text):
    path = text(long_table("Cu (mg/L)", 0, 0.5, 5))
    assert '"Cu 0 mg/L", "Cu 0.5 mg/L", "Cu 5 mg/L"' in refusal(path)
    for reactor, typed in ((0, "Cu 0 mg/L"), (1, "cu 0,5"), (2, "Cu 5"), (0, "0"), (2, "5")):
        assert read(path, select=typed).channels["no3"].values.tolist() == NITRATE[reactor]
    assert read(path, select="0.5").label == "Cu 0.5 mg/L"
    for typed in ("Cu", "Zn"):
        assert "does not pick out" in refusal(path, select=typed)
    assert "one experiment" in refusal(text(block(0)), select="Cu")


@pytest.mark.parametrize("layout", ["column", "prefixes", "sheets", "blocks side by side"])
def test_select_all_makes_them_cycles(layout, laid_out):
    log = read(laid_out(SEVERAL[layout][0]), select="all")
    assert log.channels["no3"].values.tolist()[:48] == NITRATE[0] + NITRATE[1]
    assert (log.joins_min[0], codes(log)) == (120, set())


def test_the_facts_of_an_experiment_are_its_own(workbook):
    east, west = experiments(workbook({"East": block(0), "West": block(1, times=stamps())})).values()
    assert "elapsed" in facts(east) and "elapsed" not in facts(west)
    assert "Nothing in it" not in facts(east) + facts(west)
    assert 'This is "West"' in facts(west)


def test_one_experiment_that_cannot_be_read_does_not_cost_the_others(workbook):
    logs = experiments(workbook({"East": wide_table("NO3-N", "NO3-N"), "West": block(2)}))
    assert isinstance(logs["East"], InputError)
    assert logs["West"].channels["no3"].values.tolist() == NITRATE[2]


@pytest.mark.parametrize("header", ["Time (min)", "Time"])
def test_a_long_table_with_each_time_written_once(header, saved):
    times = TIMES if "min" in header else stamps()
    rows = [row for t, a, b in record(0, times) for row in ([t, "NH4-N", a], [None, "NO3-N", b])]
    log = read(saved([[header, "Parameter", "Value"], *rows]))
    assert [channel.values.tolist() for channel in log.channels.values()] == [AMMONIUM[0], NITRATE[0]]
    assert (log.channels["no3"].minutes.tolist(), codes(log)) == (TIMES, set())


def test_reactors_under_a_time_that_is_written_once(text):
    rows = [
        row
        for a, b in zip(record(0), record(1), strict=True)
        for row in (["East", *a], ["West", None, *b[1:]])
    ]
    logs = experiments(text([["Site", *ELAPSED], *rows]))
    assert [log.channels["no3"].values.tolist() for log in logs.values()] == NITRATE[:2]
