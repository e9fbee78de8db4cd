"""The fields for the settings of an experiment and of its report."""

from collections.abc import Mapping
from typing import Any

from sludgerate.report.names import carbon_source
from sludgerate.settings.loading import layered, validated
from sludgerate.settings.quantities import ANY_SIZE
from sludgerate.settings.schema import RATES, THETA_DENITRIFICATION, THETA_NITRIFICATION, Settings
from sludgerate.text import Language, Text, language, language_codes
from sludgerate.web.forms.fields import (
    ChoiceField,
    DateField,
    Field,
    FieldGroup,
    FileField,
    LargeNumberField,
    ListField,
    NumberField,
    TableField,
    TickField,
    Values,
    as_date,
    as_number,
    as_text,
    by_key,
    refusal,
    with_value,
)

_PROBES = ("nh4", "no3")


class _Alternative(Field):
    """One of several ways of giving the solids, or the laboratory samples. It replaces the others."""

    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        if not text.strip():
            return with_value(values, self.key, None)
        return layered(values, {self.key: self.read(text)})


class _Mlvss(_Alternative):
    """One value, or replicates with semicolons between them."""

    def text(self, values: Mapping[str, Any], language: Language) -> str:
        return "; ".join(
            as_text(one, language) for one in values.get("mlvss_replicates") or [values.get("mlvss")]
        )

    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        return super().applied(with_value(values, "mlvss_replicates", None), text)


class _Mlss(_Alternative):
    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        if text.strip() and "volatile_fraction" not in values:
            raise refusal(Text("The MLSS needs its volatile fraction."), Text("Give that too, such as 0.7."))
        return super().applied(values, text)


class _DatedMlvss(_Alternative, TableField):
    def rows(self, value: Any) -> list[list[Any]]:
        return [list(row) for row in sorted(value.items())]

    def of_rows(self, rows: list[list[str]]) -> Any:
        dated = {as_date(day): mlvss for day, mlvss in rows}
        if len(dated) < len(rows):
            raise refusal(Text("A date is listed twice."), Text("Give one value for each date."))
        return dated


class _ExcludedDays(TableField):
    def rows(self, value: Any) -> list[list[Any]]:
        return [list(days) for days in value]

    def of_rows(self, rows: list[list[str]]) -> Any:
        return [(as_date(first or last), as_date(last or first)) for first, last in rows]


class _LabSampleTable(_Alternative, TableField):
    def rows(self, value: Any) -> list[list[Any]]:
        return [[sample.get("at", sample.get("at_min")), *map(sample.get, _PROBES)] for sample in value]

    def of_rows(self, rows: list[list[str]]) -> Any:
        for number, (when, *values) in enumerate(rows, 1):
            if not (when and any(values)):
                raise refusal(
                    Text("Row {row} needs a time and a value.", row=number), Text("Complete it or empty it.")
                )
        return [
            ({"at": when} if ":" in when else {"at_min": as_number(when, ANY_SIZE, [row[0] for row in rows])})
            | {probe: as_number(value) for probe, value in zip(_PROBES, values, strict=True) if value}
            for when, *values in rows
        ]


class _ResponseTime(NumberField):
    """That of one electrode. A config may give one number for both."""

    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        if isinstance(both := values.get("response_time_min"), float):
            values = {**values, "response_time_min": dict.fromkeys(_PROBES, both)}
        return super().applied(values, text)

    def read(self, text: str) -> Any:
        # Alone it is refused for what is wrong with it. In the table it would be for not being one number.
        return validated(Settings, {"response_time_min": as_number(text.strip())}, "").response_time_min


class _Control(TickField):
    """A file's label may tick it, so unticked is not the same as unset."""

    def written(self, value: Any, language: Language) -> str:
        return "" if value is None else super().written(value, language)

    def read(self, text: str) -> Any:
        return text == "true"


class _Label(Field):
    """A layout is that of one experiment, so it goes when another is selected."""

    def applied(self, values: Mapping[str, Any], text: str) -> Values:
        is_another = text.strip() not in ("", values.get(self.key))
        return super().applied(with_value(values, "layout", None) if is_another else values, text)


class _Carbon(Field):
    """The usual sources are shown, and understood, in the page's language."""

    def written(self, value: Any, language: Language) -> str:
        return carbon_source(value, language) if value else ""

    def read(self, text: str) -> Any:
        languages = [language(code) for code in language_codes()]
        known = {carbon_source(source, one): source for source in self.suggestions for one in languages}
        return known.get(text.strip().casefold(), text.strip())


_AUTOMATIC = Text("Automatic")

COMMON = FieldGroup(
    None,
    (
        _Mlvss("mlvss", Text("MLVSS"), unit="g/L"),
        NumberField("temperature", Text("Temperature"), unit="°C"),
        _Carbon(
            "carbon",
            Text("Carbon dosed"),
            suggestions=("none", "acetate", "methanol", "ethanol", "wastewater"),
        ),
    ),
)
# Shown only for a dated log that is longer than a batch test
PERIOD = FieldGroup(
    None,
    (
        DateField("from_date", Text("First day")),
        DateField("to_date", Text("Last day")),
        _ExcludedDays("exclude_dates", Text("Days to leave out"), columns=(Text("From"), Text("To"))),
    ),
)
NAME = Field("name", Text("Name of the experiment"))
FOLDED = (
    FieldGroup(
        Text("The sludge"),
        (
            Field(
                "mlvss_sd",
                Text("Standard uncertainty of the MLVSS"),
                unit="g/L",
                hint=Text("Or type the replicates as the MLVSS, with semicolons between them."),
            ),
            _DatedMlvss(
                "mlvss_by_date",
                Text("MLVSS by date, for a long log"),
                columns=(Text("Date"), Text("MLVSS, g/L")),
            ),
            NumberField("volatile_fraction", Text("Volatile fraction, MLVSS/MLSS")),
            _Mlss("mlss", Text("MLSS, in place of MLVSS"), unit="g/L"),
            NumberField("bod_tkn_ratio", Text("BOD₅/TKN of the influent")),
        ),
    ),
    FieldGroup(
        Text("Doses and feed"),
        (
            LargeNumberField("volume_l", Text("Reactor volume"), unit="L"),
            NumberField("nh4cl_g", Text("NH₄Cl dosed"), unit="g"),
            NumberField("acetate_g", Text("Sodium acetate dosed"), unit="g"),
            TickField("acetate_trihydrate", Text("The acetate is the trihydrate")),
            NumberField("feed_fraction", Text("Share of the tank that a feed replaces, 0 to 1")),
            ChoiceField(
                "continuous_feed",
                Text("Continuous feed"),
                choices={"": _AUTOMATIC, "true": Text("Yes: it is a plant's log"), "false": Text("No")},
            ),
        ),
    ),
    FieldGroup(
        Text("Electrodes and laboratory samples"),
        (
            _LabSampleTable(
                "lab_samples",
                Text("Laboratory samples"),
                unit="mg N/L",
                hint=Text(
                    "They calibrate the electrodes. Give minutes from the first sample, or a time of day."
                ),
                columns=(Text("Time"), Text("NH₄-N"), Text("NO₃-N")),
            ),
            FileField("lab_file", Text("Or a file that holds them")),
            Field("lab_sheet", Text("Their sheet, in that file or in the log's workbook")),
            _ResponseTime("response_time_min.nh4", Text("Response time, NH₄ electrode"), unit="min"),
            _ResponseTime(
                "response_time_min.no3",
                Text("Response time, NO₃ electrode"),
                unit="min",
                hint=Text("The time to 63% of a step. It is estimated from the log if you leave it empty."),
            ),
        ),
    ),
    FieldGroup(
        Text("Slopes and θ"),
        (
            ChoiceField(
                "slopes",
                Text("Denitrification slopes in every cycle"),
                choices={"": _AUTOMATIC} | {count: Text("{name}", name=count) for count in "123"},
            ),
            NumberField("theta.nitrification", Text("θ for nitrification"), default=THETA_NITRIFICATION),
            NumberField(
                "theta.denitrification", Text("θ for denitrification"), default=THETA_DENITRIFICATION
            ),
            *(NumberField(f"theta.{rate}", Text("θ for {rate} alone", rate=rate)) for rate in RATES),
        ),
    ),
    FieldGroup(
        Text("Plant, control and inhibitor"),
        (
            Field("plant", Text("Plant")),
            Field("treatment", Text("Treatment")),
            _Control("control", Text("Control")),
            Field("inhibitor", Text("Inhibitor")),
            LargeNumberField("dose_mg_l", Text("Dose"), unit="mg/L"),
            DateField("date", Text("Date of the test, if the log has none")),
            Field("sludge_sample", Text("Sample of sludge, if several tests share it")),
            Field(
                "electrode",
                Text("Electrode, if several tests share it"),
                hint=Text("Give those tests the same name here, and the error that they share cancels."),
            ),
            _Label(
                "select",
                Text("Label in the file"),
                hint=Text('Where a file holds several experiments. With "all" they are cycles of one.'),
            ),
        ),
        shareable=False,
    ),
    FieldGroup(
        Text("Methods and literature"),
        (
            Field("sludge_origin", Text("Origin of the sludge")),
            DateField("sampling_date", Text("Sampling date")),
            Field("probes", Text("Probes")),
            Field("operator", Text("Operator")),
            FileField(
                "literature",
                Text("Your own table of published rates"),
                hint=Text(
                    "CSV or Excel, with the columns group, low, high, unit, basis, temperature_c, source."
                ),
            ),
        ),
    ),
)
EXPERIMENT_FIELDS = {NAME.key: NAME} | by_key(COMMON, PERIOD, *FOLDED)
# The columns of the table under Compare
COMPARED = {
    "name": Text("Experiment"),
    "mlvss": Text("MLVSS, g/L"),
    "temperature": Text("{name}", name="T, °C"),
    **{key: EXPERIMENT_FIELDS[key].label for key in ("plant", "treatment", "control", "inhibitor")},
    "dose_mg_l": Text("Dose, mg/L"),
}

STUDENTS = ListField("students", Text("Students, with commas between them"))
TITLE_PAGE = FieldGroup(
    Text("Title page"),
    (
        Field("title", Text("Title")),
        Field("course", Text("Course")),
        Field("group", Text("Student group")),
        Field("date", Text("Date of the report")),
        TickField("questions", Text("Include the questions for students"), ticked=True),
    ),
)
REPORT_FIELDS = {STUDENTS.key: STUDENTS} | by_key(TITLE_PAGE)
