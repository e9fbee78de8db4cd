import numpy as np
import pytest
from openpyxl import load_workbook

from sludgerate.errors import InputError
from sludgerate.ingest.preview import all_sheets, headers_over, likely_series, likely_time, preview
from sludgerate.settings.schema import Settings
from tests.ingest.logs import (
    ELAPSED,
    MINUTES,
    NH4,
    NO3,
    assert_is_the_log,
    beside,
    cycles,
    read,
    rows,
    wtw_block,
)


def test_each_choice_in_an_ambiguous_file_can_be_read(workbook):
    path = workbook({"Notes": [["Group B"]], "Data": [["Title"], ["Time", "NO3-N", "NO3-N"], *rows(MINUTES)]})
    seen = preview(path, Settings())
    assert (seen.sheets, seen.sheet, seen.first_row) == (("Notes", "Data"), "Data", 1)
    assert seen.rows[1:3] == (("Time", "NO3-N", "NO3-N"), ("0", str(NH4[0]), str(NO3[0])))
    assert [choice.role for choice in seen.choices] == ["time", "no3", "no3"]
    for choice, values in zip(seen.choices[1:], (NH4, NO3), strict=True):
        assert (
            read(path, columns={"no3": choice.value}, time_unit="min").channels["no3"].values.tolist()
            == values
        )


@pytest.mark.parametrize(
    "table",
    [
        wtw_block(1, "VARiON+A", "NH4-N", NH4) + wtw_block(2, "VARiON+N", "NO3-N", NO3),
        beside(*([[f"Cycle {n}"], ELAPSED, *cycle] for n, cycle in enumerate(cycles()))),
    ],
    ids=["blocks", "cycles"],
)
def test_the_suggested_choices_give_the_whole_log(table, text):
    path = text(table)
    columns = {
        choice.role: choice.value for choice in reversed(preview(path, Settings()).choices) if choice.role
    }
    assert_is_the_log(read(path, columns=columns))


def test_a_file_with_no_header_or_time_is_offered_by_position(text):
    seen = preview(text([["a", "b"], ["c", "d"]]), Settings())
    assert [choice.value for choice in seen.choices] == [1, 2]


def test_an_empty_file_has_no_preview(text):
    with pytest.raises(InputError, match="empty"):
        preview(text([]), Settings())


def test_hidden_sheets_can_be_pointed_at_too(workbook):
    path = workbook({"Old": [["a", 1]], "Empty": [], "Data": [ELAPSED, *rows(MINUTES)]})
    book = load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    assert [grid.sheet for grid in all_sheets(path, Settings(sheet="Data"))] == ["Data", "Old"]


def test_a_place_is_read_by_its_header_and_its_row_of_units(text):
    table = [["A title", "of no use"], ["aika", "typpi", "x"], ["h", "mg NO3/L"], *rows(MINUTES)]
    (grid,) = all_sheets(text(table), Settings())
    timed = np.arange(3, grid.height)
    assert headers_over(grid, "A6", "B") == {"B2": "typpi", "B3": "mg NO3/L"}
    assert likely_time(grid, timed, "A4", None, None).format == "h"
    found = [likely_series(grid, timed, "A4", line, "no3", None) for line in "BC"]
    assert [(own.unit, own.assumed) for own in found] == [("mg/L as NO3", False), ("mg/L as N", True)]
