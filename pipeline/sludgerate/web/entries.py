"""Text typed into fields, applied to the work of a tab."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, StringConstraints, model_validator

from sludgerate.errors import InputError
from sludgerate.model import Progress
from sludgerate.settings.loading import given, validated
from sludgerate.settings.schema import ReportSettings
from sludgerate.text import Language, Text
from sludgerate.web.edits import Edit
from sludgerate.web.forms import plant
from sludgerate.web.forms.experiment import EXPERIMENT_FIELDS, REPORT_FIELDS
from sludgerate.web.forms.fields import Field, TableField, TickField
from sludgerate.web.history import Project, UndoStep
from sludgerate.web.work import Work

Typed = Annotated[str, StringConstraints(max_length=50_000)]


def _described(field: Field, text: str) -> Text:
    if isinstance(field, TableField | TickField) or text in getattr(field, "choices", ()):
        return Text('changing "{field}"', field=field.label)
    if not text.strip():
        return Text('emptying "{field}"', field=field.label)
    return Text("{field} = {value}", field=field.label, value=text.strip())


class FieldEntry(BaseModel):
    """The text of one field. Its `owner` is an experiment's key, the report or the plant."""

    model_config = ConfigDict(extra="forbid")

    owner: int | Literal["report", "plant"]
    key: str
    text: Typed

    @model_validator(mode="after")
    def _has_a_field(self) -> Self:
        if self.key not in self._fields:
            raise ValueError("no such field")
        return self

    @property
    def _fields(self) -> Mapping[str, Field]:
        return {"report": REPORT_FIELDS, "plant": plant.PLANT_FIELDS}.get(str(self.owner), EXPERIMENT_FIELDS)

    @property
    def field(self) -> Field:
        return self._fields[self.key]

    def applied(self, project: Project, language: Language, progress: Progress) -> Project:
        """The same `project` if nothing changes. Raises InputError for text that cannot be used."""
        text = self.field.settled(self.text, language)
        if self.owner == "report":
            values = self.field.applied(given(project.report), text)
            report = validated(ReportSettings, values, "sludgerate")
            return project if report == project.report else replace(project, report=report)
        if self.owner == "plant":
            values = plant.checked(self.field.applied(project.plant, text), self.key)
            return project if values == project.plant else replace(project, plant=values)
        work = project.works[self.owner]
        return project.with_work(self.owner, work.changed(self.field.applied(work.settings, text), progress))


def apply_entries(
    entries: Sequence[FieldEntry], project: Project, section: str, language: Language, progress: Progress
) -> tuple[Project, UndoStep | None, list[tuple[FieldEntry, InputError]]]:
    """Takes each entry that can be used. Returns the result, what it changed, and the refusals."""
    taken, refused = [], []
    for entry in entries:
        try:
            before, project = project, entry.applied(project, language, progress)
            taken += [entry] * (project is not before)
        except InputError as error:
            refused.append((entry, error))
    if not taken:
        return project, None, refused
    first = taken[0]
    what = (
        _described(first.field, first.text)
        if len(taken) == 1
        else Text("filling {count} fields", count=len(taken))
    )
    experiment = first.owner if isinstance(first.owner, int) else None
    return project, UndoStep(what, section, experiment, field=f"{first.owner} {first.key}"), refused


class Details(Edit):
    """Several fields of one experiment, all or none."""

    pane = None

    action: Literal["details"]
    values: dict[str, Typed]

    @model_validator(mode="after")
    def _has_fields(self) -> Self:
        if any(key not in EXPERIMENT_FIELDS or EXPERIMENT_FIELDS[key].kind == "file" for key in self.values):
            raise ValueError("no such field")
        return self

    def described(self) -> Text:
        return Text(
            "{name}", name=[_described(EXPERIMENT_FIELDS[key], text) for key, text in self.values.items()]
        )

    def applied(self, work: Work, progress: Progress) -> Work:
        settings = work.settings
        for key, text in self.values.items():
            settings = EXPERIMENT_FIELDS[key].applied(settings, text)
        return work.changed(settings, progress)
