"""The view of a whole tab: its experiments, its fields, and what Undo and Redo would do."""

from collections.abc import Mapping
from typing import Any

from sludgerate.settings.loading import given
from sludgerate.text import Language, Text
from sludgerate.web.forms.experiment import EXPERIMENT_FIELDS, REPORT_FIELDS
from sludgerate.web.forms.fields import Field, as_text
from sludgerate.web.history import Project, UndoStep
from sludgerate.web.reading import cells_of
from sludgerate.web.remedies import IN_THE_FORM, explained
from sludgerate.web.tabs import Tab
from sludgerate.web.views import experiment, sizing
from sludgerate.web.views.experiment import View
from sludgerate.web.work import Work

# Settings as the config writes them. "texts" has every setting, as its field shows it.
_DETAILS = ("name", "plant", "treatment", "mlvss", "temperature", "carbon")


def tab_view(tab: Tab, key: int | None, cycle: int, language: Language) -> View:
    """The list of experiments, and one of them with one of its cycles: the nearest that exist.

    Cycle 0 leaves the choice to the view.
    """
    project, history = tab.project, tab.history
    works = project.works
    key = key if key in works else next(iter(works), None)
    steps = {"undo": history.next_undo, "redo": history.next_redo}
    view = {
        "experiments": [_entry(number, work, language) for number, work in works.items()],
        "report": project.report.model_dump(mode="json"),
        "title_page": _texts(REPORT_FIELDS, given(project.report), language),
        "plant": sizing.form_view(project, language),
        "unsaved": tab.has_unsaved_work,
        "current": None,
    } | {name: change and language.words(change.what) for name, change in steps.items()}
    if key is not None:
        current = _entry(key, works[key], language) | _work(works[key], cycle, language)
        view["current"] = current | {"can_undo": history.can_undo_experiment(key)}
    return view


def change_label(change: UndoStep, project: Project) -> Text:
    """What a change was and, among several experiments, to which."""
    if len(project.works) > 1 and change.experiment and change.experiment in project.works:
        return Text(
            "{what} ({name})", what=change.what, name=project.works[change.experiment].experiment.name
        )
    return change.what


def _texts(fields: Mapping[str, Field], values: Mapping[str, Any], language: Language) -> dict[str, str]:
    return {key: field.text(values, language) for key, field in fields.items()}


def _entry(key: int, work: Work, language: Language) -> View:
    return {
        "key": key,
        "revision": work.revision,
        "files": [upload.name for upload in work.uploads],
        "details": {name: as_text(getattr(work.experiment, name), language) for name in _DETAILS},
        "texts": _texts(EXPERIMENT_FIELDS, given(work.experiment), language),
        "from_file": experiment.from_the_file(work, language),
        "logs_temperature": bool(work.analysis and "temperature" in work.analysis.log.channels),
        "error": explained(work.error, language) if work.error else None,
    }


def _work(work: Work, cycle: int, language: Language) -> View:
    view: View = {
        "cells": cells_of(work),
        "is_corrected": work.is_corrected,
        "needs_the_form": bool(work.error and work.error.code in IN_THE_FORM),
        "result": None,
        "cycle": None,
    }
    if analysis := work.analysis:
        view["result"] = experiment.result_view(analysis, language)
        if analysis.cycles:
            nearest = min(analysis.cycles, key=lambda one: abs(one.number - cycle))
            shown = nearest if cycle else experiment.first_to_show(analysis)
            view["cycle"] = experiment.cycle_view(analysis, shown, language)
    return view
