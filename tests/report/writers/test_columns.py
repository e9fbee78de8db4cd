"""Nothing breaks inside a cell: checked where LibreOffice sets the Word file in Times."""

import io

import pypdf

from sludgerate.report.blocks import Document, Table
from sludgerate.report.writers import columns, formats
from sludgerate.text import language
from tests.report.reading import converted, needs_writer

HEADER = (
    "Ρυθμός",
    "Διεργασία",
    "Αξιοποιήσιμοι κύκλοι",
    *["Ειδικός ρυθμός\nmg N/(g VSS·h)"] * 4,
    "Αξιοπιστία",
)
ROW = ("DNr-1", "Απονιτροποίηση με βιοαποικοδομήσιμο COD", "3/3", *["0,0545 ± 0,0022"] * 4, "μέτρια")
CROWDED = Table("t", HEADER, (ROW,))


def test_a_crowded_table_gets_a_smaller_font_and_a_roomy_one_does_not():
    assert columns.fit_columns(CROWDED, language("el")).font_size_pt < columns.FONT_SIZE_PT
    roomy = Table("t", HEADER[:4], (ROW[:4],))
    assert columns.fit_columns(roomy, language("el")).font_size_pt == columns.FONT_SIZE_PT


def test_a_number_is_joined_to_its_interval_and_its_unit_but_not_to_a_word():
    joined = columns.joined("6.1 ± 0.2 at 20 °C in 3 days").replace("\xa0", "_")
    assert joined == "6.1_±_0.2 at 20_°C in 3 days"


@needs_writer
def test_no_word_or_number_breaks_in_a_word_table(tmp_path):
    (tmp_path / "t.docx").write_bytes(formats.render(Document("t", (), (CROWDED,), language("el")), "docx"))
    content = (converted(tmp_path / "t.docx", "pdf") / "t.pdf").read_bytes()
    text = pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text(extraction_mode="layout")
    text = text.replace("\xa0", " ").replace("\N{NON-BREAKING HYPHEN}", "-")
    assert [word for word in " ".join([*HEADER, *ROW]).split() if word not in text] == []
    assert text.count("0,0545 ± 0,0022") == text.count("mg N/(g VSS·h)") == 4
