import re

import pytest
from babel.messages.extract import extract_from_dir

from sludgerate.text import ENGLISH, LOCALE, Text
from sludgerate.web.remedies import PageLanguage
from tests.drawn import NO3, three_cycles
from tests.web.client import Tab
from tests.web.logs import csv, unnamed_log

COMMAND_LINE = re.compile(r"--\w|config\.toml|end_min")


@pytest.mark.parametrize("stage", ["ingest", "cycles", "activity"])
def test_every_flag_that_a_stage_advises_has_a_remedy_on_the_page(stage):
    found = extract_from_dir(LOCALE.parent / stage, keywords={"Text": (1,)})
    templates = [template for _, _, template, *_ in found if COMMAND_LINE.search(template)]
    assert templates
    for template in templates:
        values = dict.fromkeys(re.findall(r"{(\w+)", template), 1)
        assert not COMMAND_LINE.search(PageLanguage(ENGLISH).words(Text(template, **values))), template


def test_an_assumed_unit_leads_to_the_form_and_the_download_keeps_the_flag():
    tab = Tab()
    tab.add({"run.csv": csv(three_cycles().rename(columns={NO3: "NO3 (mg/L)"}))})
    result = tab.view()["current"]["result"]
    (warning,) = [line for line in result["warnings"] if "4.4 times" in line]
    assert warning.endswith('Choose its unit under "Columns and units".')
    assert result["doubts_reading"]
    assert any("--unit" in (note["advice"] or "") for note in tab.results()["warnings"])
    tab.edit("reading", values={"units": {"no3": "mg N/L"}})
    assert not tab.view()["current"]["result"]["doubts_reading"]


@pytest.mark.parametrize("lang", ["en", "el"])
def test_a_file_that_cannot_be_read_asks_for_no_flag(lang):
    tab = Tab()
    tab.add({"run.csv": unnamed_log()})
    assert not COMMAND_LINE.search(tab.view(lang=lang)["current"]["error"])


def test_leaving_out_a_changed_cycle_says_what_to_do_on_the_page(tab):
    tab.edit("move", cycle=1, handle="corner_1", to=55)
    error = tab.try_edit("exclude-stretch", start=0, end=348).json["error"]
    assert "That would remove cycle 1" in error
    assert "Return that cycle to automatic" in error
