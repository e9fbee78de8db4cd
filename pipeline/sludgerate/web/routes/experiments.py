"""Routes for one experiment: its edits, its views and its reports."""

from dataclasses import replace
from typing import Annotated

from flask import Blueprint, Response, abort, g, request
from pydantic import BaseModel, Field, FiniteFloat, TypeAdapter

from sludgerate.report import output, record
from sludgerate.report.experiment import report_bytes, report_document
from sludgerate.report.figures import images
from sludgerate.report.figures.literature import literature_figure
from sludgerate.report.writers.html import fragment
from sludgerate.settings.loading import layered
from sludgerate.text import Text
from sludgerate.web import edits
from sludgerate.web.entries import Details
from sludgerate.web.forms.experiment import EXPERIMENT_FIELDS
from sludgerate.web.history import UndoStep
from sludgerate.web.pointing import Pointing
from sludgerate.web.reading import CellsEdit, ReadingChoice
from sludgerate.web.routes.common import (
    DRAWING,
    Json,
    analysis_of,
    download,
    report_settings,
    tab_of,
    work_of,
)
from sludgerate.web.tabs import check_room
from sludgerate.web.uploads import received
from sludgerate.web.views import chart, columns, documents, sheet

routes = Blueprint("experiments", __name__, url_prefix="/<token>/experiments/<int:key>")

_AnyEdit = Details | ReadingChoice | CellsEdit | edits.AnyCorrection
_EDIT: TypeAdapter[_AnyEdit] = TypeAdapter(Annotated[_AnyEdit, Field(discriminator="action")])
# An experiment is named after its log, which a download of the same name would replace.
_ENDINGS = {"csv": "-rates.csv", "json": "-results.json"}
_PANES = {"activity": documents.activity, "results": documents.results, "checks": documents.checks}


class _TimeRange(BaseModel):
    start: FiniteFloat
    end: FiniteFloat


@routes.post("/edit")
def edit(token: str, key: int) -> Json:
    """Applies one `Edit`, as one step of Undo."""
    tab, wish = tab_of(token), _EDIT.validate_python(request.json)
    with tab.changing():
        work = wish.applied(work_of(token, key), tab.advance)
        change = UndoStep(
            wish.described(), experiment=key, pane=wish.pane, cycle=getattr(wish, "cycle", None)
        )
        tab.change_work(key, work, change)
    return {}


@routes.post("/point")
def point(token: str, key: int) -> Json:
    """Applies one `Pointing`, as one step of Undo. Answers with any experiment that it added."""
    tab, wish = tab_of(token), Pointing.model_validate(request.json)
    with tab.changing():
        work, before = work_of(token, key), tab.project.works
        if wish.target == "experiment":
            work, further = wish.split(work, [one.experiment.name for one in before.values()], tab.advance)
        else:
            work, further = wish.applied(work, tab.advance), None
        tab.change_work(key, work, UndoStep(wish.described(), experiment=key, pane=wish.pane), further)
        return {"added": [other for other in tab.project.works if other not in before]}


@routes.post("/attachments/<setting>")
def attach(token: str, key: int, setting: str) -> Json:
    """Gives a setting its file, such as a table of published rates."""
    tab, field, file = tab_of(token), EXPERIMENT_FIELDS.get(setting), request.files.get("file") or abort(400)
    if not field or field.kind != "file":
        abort(404)
    with tab.changing():
        work, upload = work_of(token, key), received(file.filename or "", file.read(), tab.uploads)
        check_room(len(tab.uploads) + 1, sum(len(one.content) for one in (*tab.uploads, upload)))
        change = UndoStep(Text("adding {name}", name=upload.name), experiment=key, field=f"{key} {setting}")
        tab.change_work(key, work.changed(layered(work.settings, {setting: upload}), tab.advance), change)
    return {}


@routes.post("/undo")
def undo(token: str, key: int) -> Json:
    """Takes back this experiment's last change, whatever has changed elsewhere since."""
    tab = tab_of(token)
    with tab.changing():
        work_of(token, key)
        tab.history.undo_experiment(key)
    return {}


@routes.post("/remove")
def remove(token: str, key: int) -> Json:
    """Removes the experiment, as one step of Undo."""
    tab = tab_of(token)
    with tab.changing():
        others = {other: work for other, work in tab.project.works.items() if other != key}
        if len(others) < len(tab.project.works):
            change = UndoStep(Text("removing the experiment"), experiment=key)
            tab.history.record(change, replace(tab.project, works=others))
    return {}


@routes.get("/chart")
def chart_view(token: str, key: int) -> Json:
    """The chart's data between the minutes `start` and `end`."""
    shown = _TimeRange.model_validate(request.args.to_dict())
    return chart.chart(analysis_of(token, key), shown.start, shown.end, g.language)


@routes.get("/columns")
def columns_view(token: str, key: int) -> Json:
    """The first rows of its files, and the choices for reading them."""
    return columns.chooser_view(work_of(token, key), request.args.get("sheet"), g.language)


@routes.get("/sheet")
def sheet_view(token: str, key: int) -> Json:
    """A part of one sheet with the layout marked on it, and what can be pointed at."""
    return sheet.sheet_view(
        work_of(token, key), sheet.Wanted.model_validate(request.args.to_dict()), g.language
    )


@routes.get("/<any(activity, results, checks, preview):pane>")
def pane(token: str, key: int, pane: str) -> Json:
    """The HTML of Activity, Results, Checks or the report's preview."""
    analysis = analysis_of(token, key)
    with DRAWING:
        if pane == "preview":
            return {"html": fragment(report_document(analysis, report_settings(token)))}
        return {"html": _PANES[pane](analysis, g.language)}


@routes.get("/literature.svg")
def literature_chart(token: str, key: int) -> Response:
    """The figure of its rates among the published ones; a 404 where there is none."""
    with DRAWING:
        figure = literature_figure(analysis_of(token, key), g.language) or abort(404)
        return Response(images.svg(figure), mimetype="image/svg+xml")


@routes.get("/report.<any(html, pdf, docx, xlsx, csv, json):format>")
def report(token: str, key: int, format: str) -> Response:
    """The download of its report, its rates.csv or its results.json."""
    analysis = analysis_of(token, key)
    if format == "csv":
        content = output.csv_bytes(record.RATE_COLUMNS, record.rate_rows(analysis), g.language)
    elif format == "json":
        content = output.json_bytes(record.to_dict(analysis, g.language))
    else:
        with DRAWING:
            content = report_bytes(analysis, report_settings(token), format)
    return download(content, analysis.experiment.name, _ENDINGS.get(format, f"-report.{format}"))
