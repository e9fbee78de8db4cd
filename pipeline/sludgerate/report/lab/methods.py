"""Materials and methods: only what the settings state and the log shows."""

from collections.abc import Iterator, Sequence

import numpy as np

from sludgerate.model import Analysis, Phase
from sludgerate.report.blocks import Heading, Table
from sludgerate.report.lab import doses, summary
from sludgerate.report.lab.draft import Draft
from sludgerate.report.names import aeration_is_known, carbon_source, measurement
from sludgerate.settings.schema import DENITRIFICATION
from sludgerate.text import Language

_LEAST_LAG_MIN = 0.05  # a shorter one rounds to zero


def add_methods(draft: Draft) -> None:
    """Adds the section."""
    analysis, language = draft.analysis, draft.language
    say = language.say
    measured = [summary.in_sentence(measurement(role, language)) for role in analysis.log.channels]
    lead = (
        say("These were recorded against time: {measured}.", measured=measured),
        *_phases(analysis, language),
        say("Table {table} has the details.", table=draft.next_table),
    )
    rows = (*_stated(analysis, language), *_logged(analysis, language))
    draft.add(
        Heading(say("Materials and methods")),
        " ".join(lead),
        Table(say("The test"), (say("Quantity"), say("Value")), rows),
    )
    doses.add_doses(draft)
    if analysis.summary:
        draft.add(" ".join(_fitting(analysis, language)))


def _phases(analysis: Analysis, language: Language) -> Iterator[str]:
    """What the record shows of the aeration and the feed, and how that is known."""
    say, cycles = language.say, analysis.cycles

    def typical(phases: Sequence[Phase | None]) -> str | None:
        lengths = [phase.end_min - phase.start_min for phase in phases if phase]
        return summary.duration(float(np.median(lengths)), language) if lengths else None

    aerobic, anoxic = typical([c.aerobic for c in cycles]), typical([c.anoxic for c in cycles])
    if not (aerobic or anoxic):
        return
    if not aeration_is_known(analysis):
        yield say("Each fall of ammonium counts as a cycle. It does not show whether the sludge was aerated.")
        return
    yield {
        "aeration": say("The aeration signal gives the phases."),
        "do": say("The dissolved oxygen gives the phases."),
        "nitrogen": say(
            "The phases are inferred from nitrogen alone: a rise of nitrate is taken as aerobic, and a fall "
            "as anoxic."
        ),
    }[analysis.phase_source]
    if aerobic and anoxic:
        yield say(
            "They show intermittent aeration, with aerobic phases of about {aerobic} and anoxic ones of "
            "about {anoxic}.",
            aerobic=aerobic,
            anoxic=anoxic,
        )
    elif aerobic:
        yield say("All are aerobic, and last about {duration}.", duration=aerobic)
    else:
        yield say("All are anoxic, and last about {duration}.", duration=anoxic)
    if feed := typical([cycle.feed for cycle in cycles]):
        yield say(
            "Ammonium climbs for about {duration} as the air stops, which is taken as a feed (cycles with "
            "one: {count} of {total}).",
            duration=feed,
            count=sum(bool(cycle.feed) for cycle in cycles),
            total=len(cycles),
        )


def _stated(analysis: Analysis, language: Language) -> Iterator[tuple[str, str]]:
    """The rows that the settings or the file state. A value from the file says where it stood."""
    say, experiment, number = language.say, analysis.experiment, language.number
    dose = None if experiment.dose_mg_l is None else f"{number(experiment.dose_mg_l)} mg/L"
    temperature = None if "temperature" in analysis.log.channels else say("not given")
    if experiment.temperature is not None:
        temperature = f"{number(experiment.temperature)} °C"
    # Label, value, and the settings that the value comes from.
    rows: list[tuple[str, object, tuple[str, ...]]] = [
        (say("Origin of the sludge"), experiment.sludge_origin, ()),
        (say("Sampling date"), experiment.sampling_date, ()),
        (say("Date of the test"), "date" in analysis.log.stated and experiment.date, ("date",)),
        (say("Probes"), experiment.probes, ()),
        ("MLVSS", _solids(analysis, language), ("mlvss", "mlvss_by_date", "mlvss_replicates", "mlss")),
        (say("Reactor volume"), experiment.volume_l and f"{number(experiment.volume_l)} L", ()),
        (say("Feed"), _feed(analysis, language), ()),
        (say("Carbon source"), experiment.carbon and carbon_source(experiment.carbon, language), ("carbon",)),
        (say("Inhibitor"), ", ".join(filter(None, (experiment.inhibitor, dose))), ("inhibitor", "dose_mg_l")),
        (say("Temperature"), temperature, ("temperature",)),
    ]
    for label, value, keys in rows:
        origin = next((analysis.log.stated[key].origin for key in keys if key in analysis.log.stated), None)
        if value and origin:
            yield label, say("{value}, read from {origin}", value=value, origin=origin)
        elif value:
            yield label, language.format_field(value, "")


def _feed(analysis: Analysis, language: Language) -> str | None:
    experiment = analysis.experiment
    if experiment.feed_fraction:
        return language.say("{share:.1%} of the tank at a time", share=experiment.feed_fraction)
    return None


def _solids(analysis: Analysis, language: Language) -> str:
    experiment, number = analysis.experiment, language.number
    if dated := experiment.mlvss_by_date:
        return language.say(
            "{low:g}–{high:g} g/L, by date (measurements: {count})",
            low=min(dated.values()),
            high=max(dated.values()),
            count=len(dated),
        )
    if experiment.mlvss_g_l is None:
        return language.say("not given")
    solids = f"{number(experiment.mlvss_g_l, '.4g')} g/L"
    if experiment.mlss and experiment.volatile_fraction:
        solids += f" (MLSS {number(experiment.mlss)} g/L × {number(experiment.volatile_fraction)})"
    if len(experiment.mlvss_replicates) > 1:
        solids += " " + language.say("(the mean of {values})", values=experiment.mlvss_replicates)
    return solids + (f", SD {number(experiment.mlvss_sd)} g/L" if experiment.mlvss_sd else "")


def _logged(analysis: Analysis, language: Language) -> Iterator[tuple[str, str]]:
    """The rows that the log shows."""
    say, log = language.say, analysis.log
    for role, channel in log.channels.items():
        if role in ("do", "ph") or (role == "temperature" and analysis.experiment.temperature is None):
            # Percentiles, so that one wild reading does not set the range.
            ends = dict.fromkeys(
                language.number(end, ".1f") for end in np.percentile(channel.values, [1, 99])
            )
            unit = {"do": " mg/L", "temperature": " °C"}.get(role, "")
            yield measurement(role, language), say("{range}, logged", range="–".join(ends) + unit)
    if log.started:
        yield say("First sample"), language.format_field(log.started, "")
    yield say("Duration"), summary.duration(analysis.period_min[1] - analysis.period_min[0], language)
    busiest = max((channel.minutes for channel in log.channels.values()), key=len)
    if len(busiest) > 1:
        step = float(np.median(np.diff(busiest)))
        interval = f"{step * 60:.0f} s" if step < 0.99 else f"{language.number(round(step, 1))} min"
        yield (
            say("Sample times"),
            say("{count}, typically {interval} apart", count=log.rows, interval=interval),
        )


def _fitting(analysis: Analysis, language: Language) -> Iterator[str]:
    """The steps of the analysis that this experiment went through."""
    say = language.say
    if summary.excluded_samples(analysis):
        yield say("Spikes, held values and steps were left out.")
    yield say("A Monod model was fitted to each phase to find its straight part.")
    if analysis.summary.keys() & set(DENITRIFICATION):
        yield say(
            "For an anoxic phase the model has none, one or two pools of carbon. The simplest that the data "
            "support gives the number of stages, and a window for each that avoids the bends."
        )
    lags = [
        f"{language.number(trace.response_time_min, '.1f')} min ({measurement(signal, language)})"
        for signal, trace in analysis.traces.items()
        if trace.response_time_min >= _LEAST_LAG_MIN
    ]
    if lags:
        yield say(
            "The readings were corrected for the electrodes' lag, with a median response time τ of {lags}.",
            lags=lags,
        )
    if analysis.experiment.feed_fraction and any(cycle.feed for cycle in analysis.cycles):
        yield say("The dilution by each feed was taken out.")
    yield say("Each rate is the slope of a least-squares line through the values of its window.")
    if "nox" in analysis.traces or "nox_demand" in analysis.traces:
        yield say(
            "Since nitrite was logged, nitrification is measured on NO₃-N + NO₂-N and denitrification on "
            "NO₃-N + 0.6 NO₂-N."
        )
