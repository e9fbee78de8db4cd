"""Many experiments in one table, for the terminal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sludgerate.comparison.basis import listed
from sludgerate.report.blocks import Block, Cell, Document, Items, Number, Paragraph, Table
from sludgerate.report.digits import decimals
from sludgerate.report.names import at_most, taken_from_file
from sludgerate.settings.schema import RATES
from sludgerate.text import Language

_MOST_LINES = 12


def overview_document(
    records: Sequence[Mapping[str, Any]], language: Language, verdicts: Sequence[str] = ()
) -> Document:
    """The mean rates of each results.json in `records`: specific if all have an MLVSS, else volumetric.

    The `verdicts` on plants' logs come last.
    """
    means = [mean for record in records for mean in record["summary"].values() if mean and mean["n"]]
    specific = bool(means) and all(mean["specific_mean"] is not None for mean in means)
    prefix, unit = ("specific_", "mg N/(g VSS·h)") if specific else ("", "mg N/(L·h)")

    def cell(mean: Mapping[str, Any] | None) -> Cell:
        if not (mean and mean["n"]):
            return "–"
        return Number(mean[f"{prefix}mean"], decimals(mean[f"{prefix}mean"], mean[f"{prefix}ci95"]))

    # A label is shorter than the name that it is part of, and serves if it is the only one of its kind.
    labels = [record["settings"].get("select") or record["name"] for record in records]
    names = [
        label if labels.count(label) == 1 else own["name"] for label, own in zip(labels, records, strict=True)
    ]
    rows = tuple(
        (
            name + "*" * record["continuous_feed"],
            Number(len(record["cycles"]), 0),
            *(cell(record["summary"].get(rate)) for rate in RATES),
            Number(sum(not (record["continuous_feed"] and note["cycle"]) for note in record["warnings"]), 0),
        )
        for name, record in zip(names, records, strict=True)
    )
    net = " " + language.say("* Net rates of a continuously fed tank.")
    net *= any(record["continuous_feed"] for record in records)
    table = Table(
        language.say("Mean rates at each test's own temperature, {unit}", unit=unit),
        (language.say("Experiment"), language.say("Cycles"), *RATES, "!"),
        rows,
        language.say("The column ! counts warnings. Each report gives them all, and the rates' intervals.")
        + net,
    )
    # A plant's own report names its column of solids.
    stated = [
        {
            key: own
            for key, own in each["source"]["stated"].items()
            if key != "mlvss_by_date" or not each["days"]
        }
        for each in records
    ]
    taken = values_from_files(zip(names, stated, strict=True), language)
    return Document(
        language.say("{count} experiments", count=len(records)),
        (),
        (table, *taken, *map(Paragraph, verdicts)),
        language,
    )


def values_from_files(stated: Iterable[tuple[str, Mapping[str, Any]]], language: Language) -> list[Block]:
    """For experiments by name, what was taken from their files. Those that took the same share a line."""
    names: dict[str, list[str]] = {}
    for name, own in stated:
        names.setdefault(taken_from_file(own, language), []).append(name)
    lines = [f"{language.words(listed(own))}. {sentence}" for sentence, own in names.items() if sentence]
    return [Items(at_most(lines, _MOST_LINES, language))] if lines else []
