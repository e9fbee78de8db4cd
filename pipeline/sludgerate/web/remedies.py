"""Remedies in the page's terms: where the command line has a flag, the page has a field."""

from sludgerate.text import Language, Text

_FORM = Text('"Columns and units"')
_FIELD = Text("Type it in the field at the top of the page.")

# A sentence that contains a key gives way to the first such entry, which may use that sentence's values.
_IN_THE_FORM = {
    "Export it in mg/L": Text('Export it in mg/L, or set it to "Not used" under {form}.', form=_FORM),
    "--column time": Text(
        "Choose the column of time under {form}. It may hold dates and times, times of day, or elapsed time.",
        form=_FORM,
    ),
    "--column": Text("Choose which column holds what under {form}.", form=_FORM),
    "--decimal": Text(
        "If a spreadsheet has dropped the decimal marks, use the file as the instrument saved it. "
        "Otherwise check the unit and the decimal mark under {form}.",
        form=_FORM,
    ),
    "--unit": Text("Choose its unit under {form}.", form=_FORM),
    "--time-unit min": Text(
        "If they are minutes and seconds, choose minutes as the unit of elapsed time under {form}.",
        form=_FORM,
    ),
    "--time-unit h": Text(
        "Choose the unit of the first number as the unit of elapsed time under {form}.", form=_FORM
    ),
    "--time-unit": Text("Choose the unit of elapsed time under {form}.", form=_FORM),
    "--date-order": Text("You can choose the order of dates under {form}.", form=_FORM),
    "--sheet": Text("To read one sheet alone, choose it under {form}.", form=_FORM),
    "--encoding": Text("Choose another text encoding under {form}.", form=_FORM),
}
_ELSEWHERE = {
    "--mlvss": _FIELD,
    "--temperature": _FIELD,
    # On the page only a stretch that is left out can take a cycle away.
    "There is no cycle {cycle}": Text("That would remove cycle {cycle}, which has choices of yours."),
    "To add a cycle": Text("Return that cycle to automatic first, or exclude whole cycles instead."),
}


class PageLanguage(Language):
    """The language of what the page shows. Downloads keep the command line's words."""

    def __init__(self, language: Language) -> None:
        vars(self).update(vars(language))

    def words(self, text: Text) -> str:
        for sign, own in (_IN_THE_FORM | _ELSEWHERE).items():
            if sign in text.template:
                return self.say(own.template, **text.values | own.values)
        return super().words(text)


def needs_the_form(advice: Text | None) -> bool:
    return advice is not None and any(sign in advice.template for sign in _IN_THE_FORM)
