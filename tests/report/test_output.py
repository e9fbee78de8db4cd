import csv
import io
from pathlib import Path

import pytest

from sludgerate.errors import InputError
from sludgerate.report.output import LEDGER, csv_bytes, json_bytes, write_files
from sludgerate.text import ENGLISH, language

OLD = {"report.xlsx": b"old book", "results.json": b"old", "figures/cycle-3.png": b"old figure"}
NEW = {"results.json": b"new", "figures/cycle-1.png": b"new figure", "report.xlsx": b"new book"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LEDGER)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_new_run_replaces_the_old_one_and_its_figures(tmp_path):
    write_files(tmp_path, OLD)
    assert write_files(tmp_path, NEW) == [tmp_path / name for name in NEW]
    assert contents(tmp_path) == NEW
    assert {path.name for path in tmp_path.iterdir()} == {LEDGER, "figures", "report.xlsx", "results.json"}


def test_a_users_own_work_is_kept(tmp_path):
    write_files(tmp_path, OLD)
    own = {"notes.txt": b"notes", "figures/photo.png": b"photo", "figures/cycle-3.png": b"annotated"}
    for name, content in (own | {"report.xlsx": b"edited"}).items():
        (tmp_path / name).write_bytes(content)
    write_files(tmp_path, NEW)
    assert contents(tmp_path) == NEW | own | {"report-edited-1.xlsx": b"edited"}


@pytest.mark.parametrize("ledger", [b"", b"[1]", b"null", b'{"figures/cycle-3.png": 5}'])
def test_a_damaged_ledger_removes_nothing(tmp_path, ledger):
    write_files(tmp_path, OLD)
    (tmp_path / LEDGER).write_bytes(ledger)
    write_files(tmp_path, NEW)
    assert contents(tmp_path)["figures/cycle-3.png"] == b"old figure"


def test_a_file_that_windows_has_locked_leaves_the_old_set_whole(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    rename = Path.replace

    def as_on_windows(source, target):
        if source.name == "report.xlsx":
            raise PermissionError(13, "The file is being used by another process")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(InputError, match=r"report\.xlsx: It is open in another program.*Close it"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize("marker", ["~$report.xlsx", ".~lock.report.xlsx#"])
def test_a_file_that_an_office_program_has_marked_is_not_replaced(tmp_path, marker):
    write_files(tmp_path, OLD | {marker: b""})
    with pytest.raises(InputError, match=r"report\.xlsx: It is open in Excel"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD | {marker: b""}


def test_a_full_disk_leaves_the_old_set_whole(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    write = Path.write_bytes

    def filling(path, content):
        if content == b"new book":
            raise OSError(28, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", filling)
    with pytest.raises(InputError, match="No space left on device"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == OLD


def test_a_file_or_folder_in_the_way_is_refused(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "results.json").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        write_files(tmp_path / "file", NEW)
    with pytest.raises(InputError, match="A folder has the name"):
        write_files(tmp_path, NEW)


def test_csv_keeps_text_from_running_and_numbers_as_numbers():
    row = ["=1+1", "+x", "-x", "@x", "\t=x", -1.5, None, True]
    content = csv_bytes(["=a"], [row], ENGLISH).decode("ascii")
    expected = [["'=a"], ["'=1+1", "'+x", "'-x", "'@x", "'\t=x", "-1.5", "", "true"]]
    assert list(csv.reader(io.StringIO(content))) == expected


def test_greek_csv_is_what_greek_excel_expects():
    assert csv_bytes(["ιλύς", "q"], [["a", 2.5]], language("el")) == "\ufeffιλύς;q\r\na;2,5\r\n".encode()


def test_json_refuses_nan():
    with pytest.raises(ValueError):
        json_bytes({"rate": float("nan")})
