"""Finds the runs that share a sample of sludge or an electrode, whose errors cancel in their ratio.

To take an error for shared when it is not would give false differences, so the evidence must be there.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from sludgerate.activity.uncertainty import Z_95
from sludgerate.comparison.model import ErrorSource, Run
from sludgerate.model import Note
from sludgerate.text import Text


def with_shared_errors(runs: Sequence[Run]) -> list[Run]:
    """The runs, each with a name for its sample and its electrode. Names that the user gave are kept.

    Runs of one day share a sample if they are of one named plant, or are controls and treatments.
    They also share the electrode if the day is known and they can have been run one after the other.
    """
    controlled = {(run.plant, run.day) for run in runs if run.control}
    batches: dict[Hashable, list[Run]] = defaultdict(list)
    for run in runs:
        # A group that the caller names may be a plant, unless there is a control for it.
        in_trial = run.control or (run.is_treated and (not run.group or (run.plant, run.day) in controlled))
        batches[(run.plant, run.day) if run.plant or in_trial else run.name].append(run)
    named = {}
    for batch in batches.values():
        in_turn = batch[0].day and not any(_side_by_side(*pair) for pair in combinations(batch, 2))
        for run in batch:
            # The line break keeps these apart from any name that a user gives.
            sample, electrode = f"\n{batch[0].name}", f"\n{batch[0].name if in_turn else run.name}"
            named[run.name] = replace(
                run, sludge_sample=run.sludge_sample or sample, electrode=run.electrode or electrode
            )
    return [named[run.name] for run in runs]


def _side_by_side(one: Run, other: Run) -> bool:
    """Whether they overlap by the clock, or without a clock stand in one file, as parallel reactors do."""
    if one.started and one.ended and other.started and other.ended:
        return one.started < other.ended and other.started < one.ended
    return bool(one.checksums & other.checksums)


def error_terms(run: Run, rate: str) -> dict[tuple[ErrorSource, Hashable], float]:
    """The relative SD of each error that all its cycles share, under a key that runs sharing it have too.

    Another day, calibration or MLVSS value makes another error, whatever the names say.
    """
    measured = run.rates[rate]
    electrode = run.electrode or run.name, run.day, measured.gain
    terms: dict[tuple[ErrorSource, Hashable], float] = {
        ("electrode", electrode): measured.gain_error.relative_95 / Z_95
    }
    if measured.model_sd:
        terms["model", run.name] = measured.model_sd
    if measured.mlvss is not None:
        sample = run.sludge_sample or run.name, round(float(measured.mlvss.mean()), 6)
        terms["mlvss", sample] = run.mlvss_error.relative_95 / Z_95
    return terms


def assumed_errors(runs: Sequence[Run]) -> Iterator[Note]:
    """Says which errors in the intervals are typical figures, and how to replace them."""
    measured = [(run, found) for run in runs for found in run.rates.values()]
    gains = [found.gain_error for _, found in measured if found.gain_error.is_assumed]
    solids = [run.mlvss_error for run, _ in measured if run.has_mlvss and run.mlvss_error.is_assumed]
    errors = [Text("±{share:.0%} for an unchecked electrode", share=gain.relative_95) for gain in gains[:1]]
    errors += [Text("±{share:.0%} for an MLVSS", share=error.relative_95) for error in solids[:1]]
    if errors:
        text = Text("The intervals include errors that are assumed, not measured: {errors}.", errors=errors)
        advice = Text(
            "To narrow them, give lab_samples and mlvss_sd. Where one electrode read several tests of a day, "
            "or one sample of sludge served them, name it as electrode or sludge_sample: its error then "
            "cancels."
        )
        yield Note("errors-assumed", text, advice)
