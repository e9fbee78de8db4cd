"""Reading text and tables back out of each format, as another program would."""

import io
import shutil
import subprocess
from functools import cache
from pathlib import Path

import docx
import lxml.html
import pypdf
import pytest

from sludgerate.report import experiment
from sludgerate.report.blocks import Picture
from sludgerate.report.writers import formats
from tests.report import cases

WORD_TEXT = ".//w:t | .//m:t | .//w:noBreakHyphen"
OFFICE = shutil.which("soffice") or shutil.which("libreoffice")
needs_office = pytest.mark.skipif(not OFFICE, reason="LibreOffice is not installed")
needs_writer = pytest.mark.skipif(
    not (OFFICE and any(Path(OFFICE).resolve().parent.glob("swriter*"))),
    reason="LibreOffice Writer is not installed",
)


def settings(lang="en", **changes):
    return cases.COURSE.model_copy(update={"lang": lang, **changes})


@cache
def document(shape, lang="en"):
    return experiment.report_document(cases.analysis(shape), settings(lang))


def words_of(document):
    """The words of a document, without the cost of drawing its figures."""
    return " ".join(repr(block.caption if isinstance(block, Picture) else block) for block in document.blocks)


@cache
def rendered(shape, lang, format):
    if format == "xlsx":
        return experiment.report_bytes(cases.analysis(shape), settings(lang), format)
    return formats.render(document(shape, lang), format)


def text_of(content, format):
    """All the words, with each run of white space as one space."""
    if format == "html":
        parts = lxml.html.fromstring(content).xpath("//body//text()[not(parent::style)]")
    elif format == "docx":
        parts = docx.Document(io.BytesIO(content)).element.xpath("//w:p")
        parts = ["".join(node.text or "-" for node in part.xpath(WORD_TEXT)) for part in parts]
    else:
        parts = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
    return " ".join(" ".join(parts).split())


def converted(path, format):
    """The file as LibreOffice saves it in another format."""
    folder = path.parent / "converted"
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", format, "--outdir", folder]
    subprocess.run(
        [*command, *sorted(path.parent.glob(path.name))], check=True, capture_output=True, timeout=300
    )
    return folder
