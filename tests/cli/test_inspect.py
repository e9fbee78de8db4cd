from typer.testing import CliRunner

from sludgerate.cli import app
from tests.ingest.logs import HEADER, MINUTES, NH4, NO3, rows, write_text, wtw_block


def inspect(*arguments):
    result = CliRunner().invoke(app, ["inspect", *map(str, arguments)], env={"COLUMNS": "200"})
    return result.exit_code, " ".join(result.output.split())


def test_it_shows_what_was_understood_and_left_out(tmp_path):
    table = [[*HEADER[:2], "NO3 (mg/L)", "[bold]Redox"], *([*row, 80] for row in rows(no3=["OFL", *NO3[1:]]))]
    status, output = inspect(write_text(tmp_path / "run.csv", table, separator=";"))
    assert status == 0
    assert f"Nitrate mg N/L 239 1 {min(NO3[1:]):.2f} {max(NO3[1:]):.2f} 60" in output
    for expected in (
        "3 Apr 2026 21:30",
        "semicolons",
        'Not used: "[bold]Redox"',
        'marked "OFL"',
        "4.4 times smaller",
    ):
        assert expected in output
    assert [path.name for path in tmp_path.iterdir()] == ["run.csv"]


def test_a_refused_file_shows_its_first_rows_and_does_not_stop_the_others(tmp_path):
    bare, good = (
        write_text(tmp_path / "bare.csv", rows(MINUTES)),
        write_text(tmp_path / "good.csv", [HEADER, *rows()]),
    )
    status, output = inspect(bare, good)
    assert status == 1
    for expected in (f"1 0 {NH4[0]} {NO3[0]}", "--column", "Ammonium mg N/L 240"):
        assert expected in output
    assert inspect(bare, "--column", "time=1", "--column", "no3=3", "--time-unit", "min")[0] == 0


def test_the_files_of_a_folder_are_paired_and_described_in_greek(tmp_path):
    write_text(tmp_path / "S01.csv", wtw_block(1, "VARiON+A", "NH4-N", NH4))
    write_text(tmp_path / "S02.csv", wtw_block(2, "VARiON+N", "NO3-N", NO3))
    status, output = inspect(tmp_path, "--lang", "el")
    assert status == 0
    assert "S01.csv, S02.csv" in output
    assert "Θερμοκρασία °C 240 0 20,40" in output
