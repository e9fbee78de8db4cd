"""Logs with known rates, as the files that a user would drop on the page."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from tests.drawn import NH4, NO3, TIME, three_cycles

MARKUP = "<img src=x onerror=alert(1)> & {{7*7}} <b>ιλύς</b>"
HEADERS = ["aika", "typpi"]  # in a language that the reader does not know
ERRORS = (0.04, -0.05, 0.02, 0.05, -0.03, 0, -0.04, 0.03, 0.01, -0.02, 0.04, -0.03)


def csv(frame):
    return frame.to_csv(index=False).encode()


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def workbook(sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def falling(slope):
    """Twelve rows of minutes and nitrate, which falls by `slope` mg N/(L·h)."""
    return [[5 * step, round(14 - slope * step / 12 + error, 2)] for step, error in enumerate(ERRORS)]


def plain_log(seed=0):
    return csv(three_cycles(seed=seed))


def unnamed_log(nitrate_header="Channel B"):
    """Nothing says what its columns are, and its nitrate counts the whole ion."""
    frame = three_cycles()
    frame[NO3] *= 62.004 / 14.007
    return csv(frame[[TIME, NH4, NO3]].set_axis(["Time", "Channel A", nitrate_header], axis=1))


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def hand_samples():
    """One anoxic curve, as cells of a Greek spreadsheet. Nitrate falls by 6 mg N/(L·h)."""
    values = [f"{14 - 0.1 * 5 * step + error:.2f}".replace(".", ",") for step, error in enumerate(ERRORS)]
    return [[TIME, NO3], *([str(5 * step), value] for step, value in enumerate(values))]


LITERATURE = (
    b"group,low,high,unit,basis,temperature_c,source\nnitrification,1,2,mg N/(g h),MLVSS,20,Our own 2026\n"
)
