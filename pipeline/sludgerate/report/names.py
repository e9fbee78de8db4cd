"""What the parts of an analysis are called, in text, figures and workbooks alike."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from sludgerate.model import NITROGEN_LABELS, Analysis, Exclusion
from sludgerate.settings.layout import described
from sludgerate.text import Language, Text

VOLUMETRIC = "mg N/(L·h)"
SPECIFIC = "mg N/(g VSS·h)"
SPECIFIC_PER_DAY = "g N/(g VSS·d)"

PROCESSES = {
    "Nr": Text("Nitrification (nitrate production)"),
    "AUR": Text("Ammonium uptake"),
    "DNr-1": Text("Denitrification on readily biodegradable COD"),
    "DNr-2": Text("Denitrification on slowly biodegradable COD"),
    "DNr-3": Text("Endogenous denitrification"),
}
_NET_PROCESSES = {
    "Nr": Text("Net nitrate production"),
    "AUR": Text("Net ammonium removal"),
    "DNr-1": Text("Net nitrate removal"),
    "DNr-2": Text("Net nitrate removal, second slope"),
    "DNr-3": Text("Net nitrate removal, third slope"),
}
_WITH_CARBON_LEFT = {
    "DNr-2": Text("Denitrification, second slope, with dosed carbon left"),
    "DNr-3": Text("Denitrification, third slope, with dosed carbon left"),
}
_OTHER_CHANNELS = {
    "do": Text("Dissolved oxygen"),
    "aeration": Text("Aeration"),
    "temperature": Text("Temperature"),
    "ph": Text("pH"),
    "mlss": Text("MLSS"),
    "flow": Text("Inflow"),
    "feed": Text("Inlet state"),
}
# The other channels are kept as they were written.
CHANNEL_UNITS = dict.fromkeys(("nh4", "no3", "no2"), "mg N/L") | {
    "do": "mg/L",
    "temperature": "°C",
    "mlss": "g/L",
}
GRADES = {"good": Text("good"), "fair": Text("fair"), "poor": Text("poor")}
EXCLUSIONS = {
    Exclusion.SPIKE: Text("Spike"),
    Exclusion.HELD: Text("Held value"),
    Exclusion.STEP: Text("Step or settling"),
    Exclusion.BY_HAND: Text("Excluded by hand"),
}
_CARBON_SOURCES = {
    "none": Text("none dosed"),
    "acetate": Text("acetate"),
    "sodium acetate": Text("sodium acetate"),
    "methanol": Text("methanol"),
    "ethanol": Text("ethanol"),
    "glucose": Text("glucose"),
    "wastewater": Text("wastewater"),
}
PHASE_SOURCES = {
    "aeration": Text("The phases were found from the aeration signal."),
    "do": Text("The phases were found from the dissolved oxygen."),
    "nitrogen": Text("The phases were found from the nitrogen signals."),
}


def process(name: str, analysis: Analysis) -> Text:
    """What a rate measures in this experiment. In a continuously fed tank it is net of the flows."""
    if analysis.continuous_feed:
        return _NET_PROCESSES[name]
    return (PROCESSES | _WITH_CARBON_LEFT if analysis.carbon_left else PROCESSES)[name]


def rate_label(name: str, analysis: Analysis, language: Language) -> str:
    """A rate's short name, such as "DNr-1", marked as net in a continuously fed tank."""
    return language.say("{rate} (net)", rate=name) if analysis.continuous_feed else name


def aeration_is_known(analysis: Analysis) -> bool:
    """Whether the log shows that the air was on in its "aerobic" phases.

    A rise of nitrate shows it as well as a blower does. A fall of ammonium alone does not.
    """
    return analysis.phase_source != "nitrogen" or analysis.has_nitrate_signal


def phase_labels(analysis: Analysis, language: Language) -> tuple[str, str]:
    """What the two phases of a cycle are called."""
    if aeration_is_known(analysis):
        return language.say("Aerobic phase"), language.say("Anoxic phase")
    return language.say("Uptake phase"), language.say("Between uptakes")


def days_covered(started: datetime, start_min: float, end_min: float, language: Language) -> str:
    """The first and the last day of a part of a log, such as "7 Nov 2023 – 30 Dec 2023"; or its one day."""
    days = dict.fromkeys((started + timedelta(minutes=at)).date() for at in (start_min, end_min))
    return " – ".join(language.format_field(day, "") for day in days)


def day_and_month(day: date, language: Language) -> str:
    """Such as "7 Nov"."""
    from babel.dates import format_date

    return format_date(day, "d MMM", locale=language.code)


def measurement(key: str, language: Language) -> str:
    """The label of a signal or of another channel of the log."""
    if key in NITROGEN_LABELS:
        return NITROGEN_LABELS[key].replace(".", language.decimal_mark)
    return language.words(_OTHER_CHANNELS[key])


def carbon_source(typed: str, language: Language) -> str:
    """The usual carbon sources in the report's language, and any other as it was typed."""
    known = _CARBON_SOURCES.get(typed.strip().casefold())
    return language.words(known) if known else typed


def at_most(lines: Sequence[str], most: int, language: Language) -> tuple[str, ...]:
    """The first lines, and then one that counts the rest."""
    if len(lines) <= most:
        return tuple(lines)
    return *lines[:most], language.say("Another {count} are listed in results.json.", count=len(lines) - most)


def taken_from_file(stated: Mapping[str, Mapping[str, Any]], language: Language) -> str:
    """The sentence for `source.stated` of results.json; empty where nothing was taken."""
    parts = [
        f"{language.words(described(key, own['value']))} ({own['cells']})" for key, own in stated.items()
    ]
    return (
        language.say("Taken from the file's cells: {settings}.", settings=", ".join(parts)) if parts else ""
    )
