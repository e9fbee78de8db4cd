"""Routes for a tab's work as a whole: adding to it, its fields, undo, and saving."""

from dataclasses import asdict, replace
from typing import Annotated, Literal

from flask import Blueprint, Response, abort, g, request
from pydantic import BaseModel, ConfigDict, Field

from sludgerate.text import Text
from sludgerate.web import saving
from sludgerate.web.entries import FieldEntry, apply_entries
from sludgerate.web.examples import EXAMPLE_SETS, example_logs
from sludgerate.web.forms.experiment import REPORT_FIELDS
from sludgerate.web.opening import open_files
from sludgerate.web.reading import as_log
from sludgerate.web.remedies import beside_a_field, explained
from sludgerate.web.routes.common import Json, all_tabs, download, tab_of, work_of
from sludgerate.web.tabs import Tab
from sludgerate.web.uploads import CELLS_SUFFIX, Upload, free_name, received
from sludgerate.web.views.project import change_label, tab_view
from sludgerate.web.work import Work
from sludgerate.workflow.blank_workbook import blank_workbook
from sludgerate.workflow.names import blank_name

routes = Blueprint("project", __name__)


class _Opening(BaseModel):
    earlier: str | None = None


class _Entries(BaseModel):
    entries: Annotated[list[FieldEntry], Field(max_length=5000)]
    section: Literal["experiment", "comparison", "sizing"] = "experiment"


class _TitlePage(BaseModel):
    model_config = ConfigDict(extra="forbid", str_max_length=1000)

    title: str = ""
    course: str = ""
    students: str = ""
    group: str = ""
    questions: bool = True


class _Pasted(BaseModel):
    rows: list[list[str]] = []


@routes.post("/tabs")
def open_tab() -> Json:
    """A new token. After a reload, it takes over the work of the `earlier` one."""
    return {"token": all_tabs().open(_Opening.model_validate(request.json).earlier)}


@routes.post("/<token>/leave")
def leave(token: str) -> Json:
    """Notes that the tab has closed. Its work is kept for a while, since this may be a reload."""
    tab_of(token)
    all_tabs().leave(token)
    return {}


@routes.get("/<token>/progress")
def progress(token: str) -> Json:
    """How far the running change is, from 0 to 1; null where that is not known."""
    return {"done": tab_of(token).progress}


@routes.get("/<token>/view")
def view(token: str) -> Json:
    """The whole tab, with one `experiment` and one `cycle` open."""
    key, cycle = request.args.get("experiment", type=int), request.args.get("cycle", 1, type=int)
    return tab_view(tab_of(token), key, cycle, g.language)


@routes.post("/<token>/files")
def add_files(token: str) -> Json:
    """Opens dropped files, and names those that were missing or are not logs."""
    tab = tab_of(token)
    files = [(file.filename or "", file.read()) for file in request.files.getlist("files")] or abort(400)
    with tab.changing():
        opened = open_files(tab, files, merge="merge" in request.form)
    notices = [explained(error, g.language) for error in opened.missing]
    if opened.skipped:
        notices.append(
            g.language.say("These are not logs, and were not read: {files}.", files=opened.skipped)
        )
    return {"added": opened.keys, "plant": opened.has_plant, "lang": opened.lang, "notices": notices}


@routes.post("/<token>/cells")
def add_cells(token: str) -> Json:
    """A new experiment from pasted cells or, with none, an empty grid."""
    tab, rows, say = tab_of(token), _Pasted.model_validate(request.json).rows, g.language.say
    stem = say("Pasted values") if rows else say("Typed values")
    with tab.changing():
        name = free_name(stem, (upload.name for upload in tab.uploads), CELLS_SUFFIX)
        content = as_log(rows or [[say("Time (min)"), "NH4-N (mg/L)", "NO3-N (mg/L)"]])
        return {"added": tab.add([Work.of([Upload(name, content)], {})])}


@routes.get("/<token>/blank.xlsx")
def blank(token: str) -> Response:
    """The download of the blank workbook, in the page's language."""
    tab_of(token)
    return download(blank_workbook(g.language), blank_name(g.language.code), "")


@routes.post("/<token>/examples/<name>")
def add_example(token: str, name: str) -> Json:
    """Adds one set of simulated logs, with their settings."""
    tab, logs = tab_of(token), example_logs(EXAMPLE_SETS.get(name) or abort(404))
    with tab.changing():
        works = [Work.of([received(log.name, log.content, tab.uploads)], settings) for log, settings in logs]
        return {"added": tab.add(works)}


@routes.post("/<token>/fields")
def set_fields(token: str) -> Json:
    """Takes each text that can be used, and says of the others why not."""
    tab, typed = tab_of(token), _Entries.model_validate(request.json)
    with tab.changing():
        for entry in typed.entries:
            if isinstance(entry.owner, int):
                work_of(token, entry.owner)
        return {"refused": _enter(tab, typed)}


@routes.post("/<token>/title-page")
def set_title_page(token: str) -> Json:
    """Sets the given fields of the report's title page."""
    tab, typed = tab_of(token), _TitlePage.model_validate(request.json).model_dump(exclude_unset=True)
    texts = {
        key: str(value).lower() if REPORT_FIELDS[key].kind == "tick" else value
        for key, value in typed.items()
    }
    with tab.changing():
        _enter(
            tab,
            _Entries(entries=[FieldEntry(owner="report", key=key, text=text) for key, text in texts.items()]),
        )
    return {}


def _enter(tab: Tab, typed: _Entries) -> list[Json]:
    project, change, refused = apply_entries(
        typed.entries, tab.project, typed.section, g.language, tab.advance
    )
    if change:
        tab.history.record(change, project)
    return [
        entry.model_dump() | {"reason": beside_a_field(error, entry.field.label, g.language, entry.text)}
        for entry, error in refused
    ]


@routes.post("/<token>/<any(undo, redo):direction>")
def step(token: str, direction: str) -> Json:
    """Says what was undone or redone, and where the page shows it."""
    tab = tab_of(token)
    with tab.changing():
        before = tab.project
        change = tab.history.undo() if direction == "undo" else tab.history.redo()
    if not change:
        return {}
    what = change_label(change, replace(before, works={**before.works, **tab.project.works}))
    done = Text("Undone: {what}", what=what) if direction == "undo" else Text("Redone: {what}", what=what)
    return asdict(change) | {"what": g.language.words(done)}


@routes.get("/<token>/config.toml")
def config(token: str) -> Response:
    """The download of config.toml alone."""
    return download(saving.config_toml(tab_of(token).project, g.language), "config", ".toml")


@routes.get("/<token>/folder.zip")
def save(token: str) -> Response:
    """The download of all the work, which then counts as saved."""
    tab = tab_of(token)
    project = tab.project
    content, tab.saved = saving.folder_zip(project, g.language), project
    return download(content, "sludgerate", ".zip")
