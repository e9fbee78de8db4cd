"""Where the numbers came from: files, settings, version, and what was left out or set by hand."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from sludgerate.model import Analysis, Exclusion, Trace
from sludgerate.report.blocks import Heading, Items
from sludgerate.report.lab.draft import Draft
from sludgerate.report.lab.summary import in_sentence
from sludgerate.report.names import EXCLUSIONS, at_most, measurement
from sludgerate.text import Language
from sludgerate.version import __version__

_MOST_LINES = 25
_LONGEST_VALUE = 400
_SHOWN_ELSEWHERE = {"files", "name", "layout", "sludge_origin", "sampling_date", "probes", "operator"}


def add_provenance(draft: Draft) -> None:
    """Adds the section."""
    analysis, language = draft.analysis, draft.language
    say, log = language.say, analysis.log
    draft.add(Heading(say("Provenance")))
    made = say("The analysis and this report were made by sludgerate {version}.", version=__version__)
    draft.add(made if analysis.by_hand else made + " " + say("Nothing was set or excluded by hand."))
    if analysis.by_hand:
        draft.add(
            say("Set or excluded by hand:"), _items(list(map(language.words, analysis.by_hand)), language)
        )
    if log.files:
        files = [f"{file.name}\n{file.sha256}" for file in log.files]
        draft.add(say("The files that were read, with their SHA-256 hashes:"), _items(files, language))
    if log.facts:
        facts = _items(list(map(language.words, log.facts)), language).items
        draft.add(" ".join([say("How the log was read:"), *facts]))
    if settings := list(_settings(analysis)):
        draft.add(say("Settings other than the defaults: {settings}.", settings=tuple(settings)))
    draft.add(" ".join(_samples(signal, trace, language) for signal, trace in analysis.traces.items()))


def _items(lines: list[str], language: Language) -> Items:
    """One line too many is shown, since counting it would take a line as well."""
    return Items(at_most(lines, _MOST_LINES, language) if len(lines) > _MOST_LINES + 1 else tuple(lines))


def _settings(analysis: Analysis) -> Iterator[str]:
    """As they would be typed in config.toml, whatever the language."""
    experiment = analysis.experiment
    given = experiment.model_dump(
        mode="json", exclude_defaults=True, exclude_none=True, exclude=_SHOWN_ELSEWHERE
    )
    if experiment.literature:
        given["literature"] = experiment.literature.name  # its folder is nobody else's business
    for key, value in given.items():
        typed = _toml(value)
        yield f"{key} = {typed if len(typed) <= _LONGEST_VALUE else typed[:_LONGEST_VALUE] + '…'}"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def _samples(signal: str, trace: Trace, language: Language) -> str:
    say = language.say
    sentence = say(
        "{signal}: {count} samples, with a noise of {noise:.3f} mg N/L.",
        signal=measurement(signal, language),
        count=len(trace.minutes),
        noise=trace.noise,
    )
    counts = np.bincount(trace.excluded, minlength=len(Exclusion))
    left_out = [
        f"{counts[reason]} ({in_sentence(language.words(label))})"
        for reason, label in EXCLUSIONS.items()
        if counts[reason]
    ]
    return sentence + " " + say("Left out of the fit: {counts}.", counts=left_out) if left_out else sentence
