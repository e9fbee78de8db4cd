"""Remedies in the page's terms, chosen by a message's code: where a command has a flag, the page has a field.

Downloads keep the command line's words.
"""

from collections.abc import Iterable
from dataclasses import replace

from sludgerate.errors import InputError, explain
from sludgerate.model import Note
from sludgerate.text import Language, Text

_FORM = Text('"Columns and units"')
_COLUMNS = Text("Point at the times and at each measurement under {form}.", form=_FORM)
_UNIT = Text("Choose its unit under {form}.", form=_FORM)
_TIME_UNIT = Text("Choose the unit of elapsed time under {form}.", form=_FORM)
_DATE_ORDER = Text("You can choose the order of dates under {form}.", form=_FORM)
_SHEET = Text("To read one sheet alone, choose it under {form}.", form=_FORM)
_FIELD = Text("Type it in the experiment's field for it.")
_FIELD_OR_CELL = Text(
    "Type it in the experiment's field for it, or point at its cell under {form}.", form=_FORM
)
_FORGET = Text('"Forget my choices"')

# What the form of columns and units mends, by code: the control to mark, and the remedy.
IN_THE_FORM: dict[str | None, tuple[str, Text]] = {
    "time-column": (
        "time",
        Text(
            "Point at the times under {form}. They may be dates and times, times of day, or elapsed time.",
            form=_FORM,
        ),
    ),
    "columns": ("column", _COLUMNS),
    "column-mismatch": ("column", _COLUMNS),
    "column-not-used": ("column", _COLUMNS),
    "influent-left-out": ("column", _COLUMNS),
    "column-left-out": ("column", Text("Check the columns and their units under {form}.", form=_FORM)),
    "time-column-assumed": (
        "time",
        Text("If those are the times of sampling, point at them under {form}.", form=_FORM),
    ),
    "electrode-signal": (
        "column",
        Text("Export it in mg/L, or point at the other measurements under {form}.", form=_FORM),
    ),
    "unit": ("unit", _UNIT),
    "unit-assumed": ("unit", _UNIT),
    "impossible-values": (
        "unit",
        Text(
            "If a spreadsheet has dropped the decimal marks, use the file as the instrument saved it. "
            "Otherwise check the unit and the decimal mark under {form}.",
            form=_FORM,
        ),
    ),
    "time-unit": ("time_unit", _TIME_UNIT),
    "time-assumed": ("time_unit", _TIME_UNIT),
    "clock-form": (
        "time_unit",
        Text("Choose the unit of the first number as the unit of elapsed time under {form}.", form=_FORM),
    ),
    "date-order": ("date_order", _DATE_ORDER),
    "date-order-assumed": ("date_order", _DATE_ORDER),
    "sheet": ("sheet", _SHEET),
    "sheets-joined": ("sheet", _SHEET),
    "dilution": (
        "dilution",
        Text("Say under {form} whether the values are to be multiplied by it.", form=_FORM),
    ),
    "layout": (
        "layout",
        Text(
            "Point at the right cells under {form}, or press {forget} there to have the file read afresh.",
            form=_FORM,
            forget=_FORGET,
        ),
    ),
    "layout-first": (
        "layout",
        Text(
            "Check what is marked under {form}. To have the file read afresh, press {forget} there.",
            form=_FORM,
            forget=_FORGET,
        ),
    ),
    "encoding": ("encoding", Text("Choose another text encoding under {form}.", form=_FORM)),
}
REMEDIES: dict[str | None, Text] = {code: remedy for code, (_, remedy) in IN_THE_FORM.items()} | {
    "several-experiments": Text(
        'Type one of them as the label in the file, under "Plant, control and inhibitor".'
    ),
    "unknown-label": Text('Correct the label in the file, under "Plant, control and inhibitor".'),
    "joined-for-settings": Text("To see them as separate experiments, add the file again by itself."),
    "no-mlvss": _FIELD,
    "no-volatile-fraction": Text('Type it under "The sludge".'),
    "seems-fed": Text('If this was a batch test, say so under "Doses and feed".'),
    "no-temperature": _FIELD,
    "temperature-not-used": _FIELD,
    "temperature-unknown": _FIELD,
    "temperature-unclear": _FIELD_OR_CELL,
    "mlvss-unclear": _FIELD_OR_CELL,
    "dose-unclear": Text('Type the dose under "Plant, control and inhibitor".'),
    "carbon-unknown": _FIELD,
    "no-date": _FIELD,
    "one-mlvss": Text(
        'Give each experiment its own MLVSS, or a long log its dated values under "The sludge".'
    ),
    "dose-disagrees": Text('Check the volume and the NH₄Cl under "Doses and feed", and the electrode.'),
    "hidden-by-feed": Text(
        'Type the share of the tank that a feed replaces under "Doses and feed", or feed more quickly.'
    ),
    "dosed-carbon": Text(
        "Repeat the test on the carbon that the tank will have. "
        'If the plant doses carbon too, tick that under "Design choices".'
    ),
    "errors-assumed": Text(
        "To narrow them, give each experiment its laboratory samples and the uncertainty of its MLVSS, "
        "or name the electrode or the sample of sludge that several share."
    ),
    "temperature-assumed": _FIELD,
    "rate-missing": Text('Choose an experiment that shows it, or type it under "Rates and θ".'),
    "no-such-cycle": Text("Return that cycle to automatic first, or exclude whole cycles instead."),
}


def _for_the_page(error: InputError) -> InputError:
    """The same refusal, with a remedy that can be followed on the page."""
    return InputError(error.source, error.cause, REMEDIES.get(error.code, error.remedy), code=error.code)


def notes_for_the_page(notes: Iterable[Note]) -> list[Note]:
    """The same notes, with advice that can be followed on the page."""
    return [replace(note, advice=note.advice and REMEDIES.get(note.code, note.advice)) for note in notes]


def explained(error: InputError, language: Language) -> str:
    """A refusal in full: its file, its cause and the page's remedy."""
    return explain(_for_the_page(error), language)


def beside_a_field(error: InputError, label: Text | None, language: Language, typed: str = "") -> str:
    """A refusal without the file's name, and with the field's label in place of the setting's key."""
    cause, values = error.cause, error.cause.values
    if label and "key" in values:
        as_typed = {"value": typed.strip()} if typed and "\t" not in typed else {}
        cause = values.get("cause") or Text(cause.template, **values | {"key": label} | as_typed)
    return f"{language.words(cause)} {language.words(_for_the_page(error).remedy)}"
