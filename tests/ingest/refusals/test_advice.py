"""Every refusal of the reader is provoked, and its advice is typed on the command line as printed.

The refusals are found in the source, so a new one fails here until `cases.py` has a file for it.
"""

import ast
import json
import re
import shlex
import sys
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from babel.messages.extract import extract_from_dir
from typer.testing import CliRunner

import sludgerate.ingest
from sludgerate.cli import app
from sludgerate.errors import InputError
from sludgerate.ingest import read_log, reader
from sludgerate.ingest.files import limits
from sludgerate.ingest.lab_samples import read_lab_samples
from sludgerate.ingest.preview import all_sheets, likely_series
from sludgerate.ingest.results import read_results
from sludgerate.model import Note
from sludgerate.settings.schema import Experiment, Settings
from sludgerate.text import Text, language, language_codes
from tests.ingest.logs import (
    ELAPSED,
    HEADER,
    MINUTES,
    NH4,
    NO3,
    START,
    from_start,
    read,
    rows,
    write_text,
    write_workbook,
)
from tests.ingest.refusals.cases import CASES, PLANTS

INGEST = Path(sludgerate.ingest.__file__).parent
MAKERS = {"InputError", "Note", "refusal", "unopened"}
# What the Command Prompt, PowerShell and a POSIX shell all hand over unchanged: a plain word, and text in
# double quotes that has no sign of a variable, an escape or another double quote.
WORD = r"[\w.=/-]+"
QUOTED = r'"[^"“”„$%`!\\]*"'
FLAG = r'--[a-z-]+ (?:\w+=)?(?:"[^"]*"|[^\s,]*[^\s,.])'
POINTER = re.compile(r"--[a-z-]+(?=[.,]| \(| and | και |$)")  # a flag that is named without a value


class Spy:
    """Records the refusals that are made, the lines of the reader that make them, and the logs read."""

    def __init__(self):
        self.lines, self.templates, self.errors, self.logs = set(), set(), [], []

    def watch(self, patch):
        for kind in (InputError, Note):
            patch.setattr(kind, "__init__", self.recording(kind.__init__))
        logs = reader._proposed
        patch.setattr(reader, "_proposed", lambda *given: self.logs.append(logs(*given)) or self.logs[-1])

    def recording(self, init):
        def recorded(made, *given, **named):
            init(made, *given, **named)
            self.errors += [made] * isinstance(made, InputError)
            frame = sys._getframe(1)
            while frame:
                self.lines.add((frame.f_code.co_filename, frame.f_lineno))
                frame = frame.f_back

        return recorded


def saved(content, folder):
    paths = []
    for at, own in enumerate(content if isinstance(content, tuple) else [content]):
        paths.append(path := folder / f"log{at}.csv")
        write = (
            Path.write_bytes
            if isinstance(own, bytes)
            else write_workbook
            if isinstance(own, dict)
            else write_text
        )
        write(path, own)
    return paths


def inspected(case, flags, folder, spy):
    """The refusal of `sludgerate inspect`, or else the log."""
    paths = [str(path) for path in saved(case.content, folder)]
    (folder / "config.toml").write_text(f"version = 1\n{case.config}", encoding="utf-8")
    options = ["--config", str(folder / "config.toml"), *["--merge"] * (len(paths) > 1), *flags]
    result = CliRunner().invoke(app, ["inspect", *paths, *options], catch_exceptions=False)
    assert result.exit_code in (0, 1), result.output
    if result.exit_code:
        assert any(path in spy.errors[-1].source for path in paths)
        return spy.errors[-1]
    (log,) = spy.logs[-1].values()
    return log


def advice_for(case, folder, spy):
    outcome = inspected(case, shlex.split(case.flags), folder, spy)
    if case.warns:
        assert not isinstance(outcome, InputError), outcome
        advice = next(note.advice for note in outcome.warnings if case.says in str(note.text))
    else:
        assert isinstance(outcome, InputError)
        assert case.says in str(outcome)
        advice = outcome.remedy
    spy.templates.add(advice.template)
    return advice


def choices(advice):
    """Each run of flags in the advice, which is the same in every language."""
    found = [
        re.findall(rf"{FLAG}(?: {FLAG})*", POINTER.sub("", language(code).words(advice)))
        for code in language_codes()
    ]
    assert all(own == found[0] for own in found)
    for choice in found[0]:
        assert re.fullmatch(rf"(?:{WORD}|{QUOTED})(?: ?(?:{QUOTED}|(?<= ){WORD}))*", choice), choice
    return [shlex.split(choice) for choice in found[0]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.says)
def test_advice_works_as_printed(case, tmp_path, monkeypatch):
    (spy := Spy()).watch(monkeypatch)
    advice = advice_for(case, tmp_path, spy)
    if not case.gives:
        assert "--" not in str(advice)
        return
    printed = choices(advice)
    if case.then:
        assert not printed
        assert case.then.split()[0] in str(advice)
    elif not printed:
        assert str(advice).startswith(f"Leave out {case.flags.split()[0]}")
    first, *others = printed or [shlex.split(case.then)]
    if "--mlvss" in first:  # which `inspect` has no use for
        return
    log = inspected(case, first, tmp_path, spy)
    if getattr(log, "code", "") == "time-unit":  # the next question, once the column of time is known
        log = inspected(case, first + choices(log.remedy)[0], tmp_path, spy)
    assert not isinstance(log, InputError), log
    assert log.channels.keys() == case.gives.keys()
    for role, values in case.gives.items():
        np.testing.assert_allclose(log.channels[role].values, values, atol=2e-3)
    assert case.check(log) if case.check else log.duration_min == len(values) - 1
    assert not any(case.says in str(note.text) for note in log.warnings if "influent" not in case.says)
    for other in others:
        assert not isinstance(inspected(case, other, tmp_path, spy), InputError)


def refusals_of_the_library(folder):
    """Calls that no command makes with a log, each with a part of its message."""
    log = read(write_text(folder / "log.csv", [ELAPSED, *rows(MINUTES)]))
    week = read(write_text(folder / "week.csv", [HEADER, *rows(from_start(START, 3600))]))
    (plants,) = saved(PLANTS, folder)
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)

    def samples(table, of=log, **settings):
        source = {"lab_samples": write_text(folder / "lab.csv", table)} if table else {}
        return read_lab_samples(of, Experiment(**source, **settings))

    def results(content):
        (folder / "results.json").write_text(
            content if isinstance(content, str) else json.dumps(content), "utf-8"
        )
        return read_results(folder)

    def follow(stated=None, **keys):
        block = {"time": {"cells": "A2:A", "format": "min"}, **keys}
        return read(folder / "log.csv", layout={"block": block, "stated": stated or {}})

    def pointed_at(header):
        (grid,) = all_sheets(write_text(folder / "raw.csv", [["t", header], [0, 0.4], [5, 0.3]]), Settings())
        return likely_series(grid, np.array([1, 2]), "A2", "B", "no3", None)

    def exhausted():
        with limits.within_memory("log.csv"):
            raise MemoryError

    return [
        ("several experiments", lambda: read(plants)),
        ("where the layout expects", lambda: follow(no3="Z")),
        ("2 files or more", lambda: follow(file=2, no3="C")),
        ("cannot be", lambda: follow({"mlvss": {"value": 0}}, no3="C")),
        ("is an absorbance", lambda: pointed_at("Abs 220 nm")),
        ("It is a folder", lambda: read(folder)),
        ("cannot be opened", lambda: read(folder / "absent.csv")),
        ("250 MB", lambda: read(folder / "huge.csv")),
        ("memory", exhausted),
        ("No file is named", read),
        ("It is empty", lambda: read_log(pd.DataFrame(), Settings())),
        ("no workbook", lambda: samples(None, lab_sheet="Lab")),
        ("two rows or more", lambda: samples([ELAPSED])),
        ("no column of ammonium", lambda: samples([["Time (min)", "DO (mg/L)"], [0, 2], [5, 3]])),
        ("it is a log", lambda: samples([ELAPSED, *rows(range(720), NH4 * 3, NO3 * 3)])),
        ("start again", lambda: samples([ELAPSED, *rows([0, 5, 9, 14] * 2, NH4[:8], NO3[:8])])),
        ("no one clock", lambda: samples([HEADER, *rows()[:3]])),
        ("over a day", lambda: samples(None, week, lab_samples=[{"at": "10:00", "no3": 5}])),
        ("cannot be opened", lambda: read_results(folder / "absent.json")),
        ("valid JSON", lambda: results("{")),
        ("newer sludgerate", lambda: results({"schema": 99})),
        ("one experiment", lambda: results([])),
        ("missing or damaged", lambda: results({"schema": 1, "cycles": []})),
    ]


def refusing_lines(path):
    """Where a module makes an InputError, or a Note that it does not just add to the warnings."""
    calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    warnings = [
        own
        for call in calls
        if getattr(call.func, "attr", "") in ("append", "setdefault")
        for own in call.args
    ]
    return [call.lineno for call in calls if getattr(call.func, "id", "") in MAKERS and call not in warnings]


@cache
def templates_in(folder):
    return {template for _, _, template, *_ in extract_from_dir(folder, keywords={"Text": (1,), "say": (1,)})}


def test_no_refusal_escapes_these_tests(tmp_path, monkeypatch):
    (spy := Spy()).watch(monkeypatch)
    for case in CASES:
        advice_for(case, tmp_path, spy)
    for says, call in refusals_of_the_library(tmp_path):
        with pytest.raises(InputError, match=says) as caught:
            call()
        spy.templates.add(caught.value.remedy.template)
    unprovoked = [
        f"{path.relative_to(INGEST)}:{line}"
        for path in INGEST.rglob("*.py")
        for line in refusing_lines(path)
        if (str(path), line) not in spy.lines
    ]
    assert not unprovoked, f"cases.py needs a file for {unprovoked}"
    assert {
        own for own in templates_in(INGEST) if re.search(r"--[a-z{]|{flags}", own)
    } - spy.templates == set()


def test_every_flag_and_key_in_a_message_exists():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for parameter in command.params for flag in parameter.opts}
    for template in templates_in(INGEST.parent):
        assert set(re.findall(r"--[a-z][a-z-]+", template)) <= flags | {"--help"}, template
    for template in templates_in(INGEST):
        for keys in re.findall(r"\(([a-z_ ]+) in config\.toml\)", template):
            assert set(keys.split(" and ")) <= Settings.model_fields.keys(), template
        for example in re.findall(r"\w+ = \[.*\]", template):
            Experiment(**tomllib.loads(str(Text(example))))
