"""Simulated runs in the forms that instruments save. The same run always gives the same bytes."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from sludgerate.settings import Role
from sludgerate.simulation.run import Simulated

# Stands for the time of saving, which a workbook records in several places.
_SAVED = datetime(2026, 1, 1)
_WTW_SENSORS: dict[Role, tuple[str, str]] = {
    "nh4": ("VARiON+A", "NH4-N"),
    "no3": ("VARiON+N", "NO3-N"),
    "do": ("FDO 700 IQ", "O2"),
}

Sheet = tuple[str, Sequence[str], Iterable[Sequence[object]]]  # a title line, a header and rows


def workbook(sheets: Mapping[str, Sheet]) -> bytes:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "sludgerate simulate"
    book.properties.created = book.properties.modified = _SAVED
    for name, (title, header, rows) in sheets.items():
        sheet = book.create_sheet(name)
        for row in ([title], [], header, *rows):
            sheet.append([None if cell != cell else cell for cell in row])  # NaN is an empty cell
        for column, label in enumerate(header, 1):
            sheet.cell(3, column).font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(column)].width = max(
                len(label) + 3, 26 if column == 1 else 11
            )
        sheet.freeze_panes = "A4"
    saved, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(saved, "w")).save()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name, _SAVED.timetuple()[:6])
            member.create_system = 0
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def log_workbook(run: Simulated, title: str) -> bytes:
    frame = run.frame()
    return workbook({"Simulated": (title, list(frame.columns), frame.itertuples(index=False))})


def log_csv(run: Simulated, title: str) -> bytes:
    # The byte-order mark makes Excel read the degree sign.
    return f"{title}\n{run.frame().to_csv(index=False, lineterminator=chr(10))}".encode("utf-8-sig")


def wtw_export(run: Simulated) -> bytes:
    """One block for each sensor, in the layout that the IQ SensorNet manuals describe."""
    started = run.scenario.started or _SAVED
    times = [f"{started + timedelta(minutes=minute):%d.%m.%Y %H:%M:%S}" for minute in run.minutes.tolist()]
    lines = []
    for number, (role, (model, parameter)) in enumerate(_WTW_SENSORS.items(), 1):
        lines.append(f"S{number:02};{model};SIMULATED;{number:08};{times[-1]}")
        for time, value, celsius in zip(times, run.readings[role], run.readings["temperature"], strict=True):
            status = f"VALID;{value:.2f}" if value == value else "INVALID;0.00"
            lines.append(f"{time};{status};mg/l;{parameter};VALID;{celsius:.1f};°C")
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252")
