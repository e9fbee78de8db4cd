"""An analysis as the plain types of results.json, and as the rows of rates.csv."""

from dataclasses import asdict
from typing import Any

import numpy as np

from sludgerate.model import (
    PER_HOUR_TO_PER_DAY,
    Analysis,
    Cycle,
    Exclusion,
    LiteratureComparison,
    Log,
    Mean,
    Note,
    Rate,
    Study,
    StudyVerdict,
    Trace,
)
from sludgerate.report.record_days import capacity_to_dict, day_to_dict
from sludgerate.report.record_uncertainty import uncertainty_to_dict, validity_to_list
from sludgerate.settings.schema import RATES
from sludgerate.text import ENGLISH, Language
from sludgerate.version import __version__

SCHEMA = 1


def to_dict(analysis: Analysis, language: Language = ENGLISH) -> dict[str, Any]:
    """The content of results.json, with its messages in `language`."""
    log, experiment = analysis.log, analysis.experiment
    settings = experiment.model_dump(mode="json", exclude_defaults=True, exclude={"files", "literature"})
    return {
        "schema": SCHEMA,
        "version": __version__,
        "name": experiment.name,
        "source": {
            "files": [asdict(file) for file in log.files],
            "rows": log.rows,
            "started": log.started.isoformat() if log.started else None,
            "duration_min": log.duration_min,
            "facts": [language.words(fact) for fact in log.facts],
            "layout": log.layout and log.layout.plain(),
            "stated": stated_numbers(log),
        },
        "settings": settings,
        "by_hand": [language.words(text) for text in analysis.by_hand],
        "phase_source": analysis.phase_source,
        "continuous_feed": analysis.continuous_feed,
        "period_min": list(analysis.period_min),
        "days": [day_to_dict(day, language) for day in analysis.plant.days] if analysis.plant else [],
        "capacity": analysis.plant and capacity_to_dict(analysis.plant),
        "signals": {signal: _trace(trace) for signal, trace in analysis.traces.items()},
        "cycles": [_cycle(cycle, language) for cycle in analysis.cycles],
        "summary": {name: _mean(analysis.summary.get(name)) for name in RATES},
        "uncertainty": uncertainty_to_dict(analysis, language),
        "validity": validity_to_list(analysis, language),
        "literature": {name: _literature(found, language) for name, found in analysis.literature.items()},
        **_derived(analysis, language),
        "warnings": [note_to_dict(note, language) for note in analysis.warnings],
    }


def stated_numbers(log: Log) -> dict[str, Any]:
    """The MLVSS, temperature and dose that were taken from the file, each with its cells."""
    return {
        key: {"value": stated.value if isinstance(stated.value, float) else None, "cells": stated.cells}
        for key, stated in log.stated.items()
        if key in ("mlvss", "mlvss_by_date", "temperature", "dose_mg_l") and not stated.is_also_given
    }


def note_to_dict(note: Note, language: Language) -> dict[str, Any]:
    """A warning as results.json holds it."""
    return {
        "code": note.code,
        "cycle": note.cycle,
        "rate": note.rate,
        "message": language.words(note.text),
        "advice": language.words(note.advice) if note.advice else None,
    }


def _derived(owner: Analysis | Cycle, language: Language) -> dict[str, Any]:
    missing = {key: note_to_dict(note, language) for key, note in owner.derived_missing.items()}
    return {"derived": owner.derived | dict.fromkeys(missing), "derived_missing": missing}


def _per_day(specific: float | None) -> float | None:
    return None if specific is None else specific * PER_HOUR_TO_PER_DAY


def _trace(trace: Trace) -> dict[str, Any]:
    counts = np.bincount(trace.excluded, minlength=len(Exclusion))
    return {
        "samples": len(trace.minutes),
        "noise_mg_l": trace.noise,
        "response_time_min": trace.response_time_min,
        "excluded": {reason.name.lower(): int(counts[reason]) for reason in Exclusion if reason},
    }


def _cycle(cycle: Cycle, language: Language) -> dict[str, Any]:
    return {
        "number": cycle.number,
        "excluded": cycle.excluded,
        "aerobic": asdict(cycle.aerobic) if cycle.aerobic else None,
        "anoxic": asdict(cycle.anoxic) if cycle.anoxic else None,
        "feed": {"start_min": cycle.feed.start_min, "end_min": cycle.feed.end_min} if cycle.feed else None,
        "rates": {
            name: _rate(cycle.rates[name], language) if name in cycle.rates else None for name in RATES
        },
        "missing": {name: note_to_dict(note, language) for name, note in cycle.missing.items()},
        **_derived(cycle, language),
    }


def _rate(rate: Rate, language: Language) -> dict[str, Any]:
    return {
        "rate": rate.rate,
        "ci95": list(rate.ci95),
        "specific": rate.specific,
        "specific_per_day": _per_day(rate.specific),
        "specific_20": rate.specific_20,
        "mlvss": rate.mlvss,
        "temperature": rate.temperature,
        "start_min": rate.start_min,
        "end_min": rate.end_min,
        "points": rate.points,
        "r2": rate.r2,
        "signal": rate.signal,
        "no3_slope": rate.no3_slope,
        "no2_slope": rate.no2_slope,
        "by_hand": rate.by_hand,
        "grade": rate.grade,
        "in_mean": rate.in_mean,
        "reasons": [note_to_dict(note, language) for note in rate.reasons],
    }


def _mean(mean: Mean | None) -> dict[str, Any] | None:
    if mean is None:
        return None
    fields = {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(mean).items()}
    return fields | {"specific_mean_per_day": _per_day(mean.specific_mean)}


def _literature(found: LiteratureComparison, language: Language) -> dict[str, Any]:
    return {
        "summary": language.words(found.summary),
        "studies": [_verdict(verdict) for verdict in found.verdicts],
        "per_nitrifier": [_verdict(verdict) for verdict in found.per_nitrifier],
        "not_compared": [
            _study(study) | {"reason": language.words(why)} for study, why in found.not_compared
        ],
    }


def _study(study: Study) -> dict[str, Any]:
    return {"source": study.source, "via": study.via, "low": study.low or None, "high": study.high or None}


def _verdict(verdict: StudyVerdict) -> dict[str, Any]:
    return _study(verdict.study) | {
        "compared": verdict.compared,
        "total_ci95": list(verdict.total_ci95),
        "at_temperature": verdict.at_temperature,
        "position": verdict.position,
    }


RATE_COLUMNS = (
    "cycle",
    "name",
    "rate_mg_l_h",
    "ci95_low",
    "ci95_high",
    "specific_mg_g_h",
    "specific_g_g_d",
    "specific_20_mg_g_h",
    "temperature_c",
    "start_min",
    "end_min",
    "points",
    "r2",
    "grade",
    "by_hand",
)


def rate_rows(analysis: Analysis) -> list[tuple[Any, ...]]:
    """One row of RATE_COLUMNS for each rate found."""
    return [
        (
            cycle.number,
            name,
            rate.rate,
            *rate.ci95,
            rate.specific,
            _per_day(rate.specific),
            rate.specific_20,
            rate.temperature,
            rate.start_min,
            rate.end_min,
            rate.points,
            rate.r2,
            rate.grade,
            rate.by_hand,
        )
        for cycle in analysis.cycles
        for name, rate in cycle.rates.items()
    ]
