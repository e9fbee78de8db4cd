"""The short form of a plant's report, for the terminal and for notebooks."""

from sludgerate.model import Analysis, Note, PlantActivity
from sludgerate.report.blocks import Block, Document, Heading, Paragraph
from sludgerate.report.lab.tables import by_cycle
from sludgerate.report.names import taken_from_file
from sludgerate.report.plant import tables, wording
from sludgerate.report.record import stated_numbers
from sludgerate.text import Language, Text

NET_RATES = Text(
    "Net rates are the slopes in the log: reaction, inflow and outflow together. They follow the load and "
    "the controller, so they describe how the tank was run. They are not compared with batch tests."
)
_SEEMS_FED = Note(
    "seems-fed",
    Text("The tank seems to be fed continuously, since ammonium climbs while the air is off."),
    Text("If this was a batch test, give --continuous-feed no (continuous_feed in config.toml)."),
)
# The report tells these where they belong: in its answer, or in its tables of weeks, net rates and sensors.
_TOLD_ELSEWHERE = (
    "no-capacity",
    "daily-swing",
    "changes-over-time",
    "net-rates",
    "most-cycles-without-rate",
    "gaps",
)


def caveats(analysis: Analysis) -> list[Note]:
    """The warnings about the whole log. Those about single cycles are left to results.json."""
    notes = [note for note in analysis.warnings if note.cycle is None and note.code not in _TOLD_ELSEWHERE]
    if analysis.plant and analysis.plant.basis == "specific_20":
        notes = [note for note in notes if note.code != "temperature-not-used"]  # it is about the net rates
    if analysis.experiment.continuous_feed is None and not analysis.is_long and analysis.summary:
        notes.append(_SEEMS_FED)
    ions = [note for note in notes if note.code == "unit-assumed" and "factor" in note.text.values]
    if len(ions) < 2:
        return notes
    text = Text(
        "These columns were read as nitrogen, though they do not say so: {columns}. If they count the whole "
        "ion, the rates are up to {factor:.1f} times smaller.",
        columns=[note.text.values["column"] for note in ions],
        factor=max(note.text.values["factor"] for note in ions),
    )
    advice = Text('Say which as in --unit no3="mg N/L" or --unit no3="mg NO3/L" (units in config.toml).')
    return [*(note for note in notes if note not in ions), Note("unit-assumed", text, advice)]


def net_rates(analysis: Analysis, language: Language) -> list[Block]:
    """What they are, their means and, of a short log, each cycle's."""
    blocks: list[Block] = [Paragraph(language.words(NET_RATES)), tables.net_rates(analysis, language)]
    return blocks if analysis.is_long else [*blocks, by_cycle(analysis, language)]


def from_the_file(analysis: Analysis, language: Language) -> list[Block]:
    """The values that were taken from single cells. The method names a column of solids."""
    stated = {key: own for key, own in stated_numbers(analysis.log).items() if key != "mlvss_by_date"}
    return [Paragraph(taken_from_file(stated, language))] if stated else []


def answer(analysis: Analysis, plant: PlantActivity, language: Language) -> list[Block]:
    """The verdict as a heading, its grounds, and any loss."""
    heading = Heading(wording.verdict(plant, language).removesuffix("."))
    lines = wording.losses(plant, language)
    alarms = [Paragraph("\n".join(lines), warning=True)] if lines else []
    return [heading, Paragraph(wording.grounds(analysis, plant, language)), *alarms]


def summary_document(analysis: Analysis, plant: PlantActivity, language: Language) -> Document:
    """The answer comes last, where a terminal leaves it in view."""
    blocks: list[Block | None] = [*from_the_file(analysis, language), tables.last_week(plant, language)]
    if analysis.summary:
        blocks += net_rates(analysis, language)
    blocks += [Paragraph(weather) for weather in [wording.weather(plant, language)] if weather]
    blocks += answer(analysis, plant, language)
    return Document(
        analysis.experiment.name or language.say("Rates"), (), tuple(filter(None, blocks)), language
    )
