"""A comparison as the plain types of comparison.json, and as tidy rows."""

from datetime import timedelta
from typing import Any

from sludgerate.comparison.model import Change, Comparison, Difference, DoseResponse, Inhibition, Trend
from sludgerate.errors import explain
from sludgerate.report.comparison import wording
from sludgerate.report.record import SCHEMA, note_to_dict
from sludgerate.settings.schema import RATES
from sludgerate.text import ENGLISH, Language
from sludgerate.version import __version__

GROUP_COLUMNS = ("group", "rate", "basis", "rank", "n", "n_of", "mean", "ci95_low", "ci95_high")
DIFFERENCE_COLUMNS = ("rate", "a", "b", "ratio", "ci95_low", "ci95_high", "p", "verdict", "contrast")
EXPERIMENT_COLUMNS = ("group", "experiment", "date", "rate", "basis", "cycles", "mean", "temperature_c")


def to_dict(comparison: Comparison, language: Language = ENGLISH) -> dict[str, Any]:
    """The content of comparison.json."""
    groups: dict[str, dict[str, Any]] = {group.name: dict.fromkeys(RATES) for group in comparison.groups}
    for mean in comparison.means:
        found = {
            "n": mean.n,
            "n_of": mean.unit,
            "mean": mean.mean,
            "ci95": list(mean.ci95),
            "rank": mean.rank,
            "kinds": sorted(mean.kinds),
        }
        groups[mean.group][mean.rate] = found
    return {
        "schema": SCHEMA,
        "version": __version__,
        "basis": comparison.scale.basis,
        "theta": {rate: comparison.scale.theta[rate] for rate in RATES},
        "experiments": {group.name: [run.name for run in group.runs] for group in comparison.groups},
        "groups": groups,
        "differences": [_difference(pair) for pair in comparison.differences],
        "inhibition": [_inhibition(row) for row in comparison.inhibition],
        "dose_response": [_dose_response(curve) for curve in comparison.dose_responses],
        "trends": [_trend(trend) for trend in comparison.trends],
        "warnings": [note_to_dict(note, language) for note in wording.warnings(comparison, language)],
        "failed": [explain(error, language) for error in comparison.failed],
    }


def _difference(pair: Difference) -> dict[str, Any]:
    return {
        "rate": pair.rate,
        "a": pair.a,
        "b": pair.b,
        "ratio": pair.ratio,
        "ci95": list(pair.ci95),
        "p": pair.p,
        "verdict": pair.verdict,
        "contrast": pair.contrast,
        "cancelled": list(pair.cancelled),
        "depends_on_theta": pair.depends_on_theta,
        "carbon_differs": pair.carbon_differs,
        "kind_differs": pair.kind_differs,
    }


def _inhibition(row: Inhibition) -> dict[str, Any]:
    return {
        "rate": row.rate,
        "group": row.group,
        "control": list(row.controls),
        "inhibitor": row.inhibitor,
        "dose_mg_l": row.dose_mg_l,
        "basis": row.basis,
        "percent": row.percent,
        "ci95": list(row.ci95),
        "p": row.p,
        "verdict": row.verdict,
        "cancelled": list(row.cancelled),
    }


def _dose_response(curve: DoseResponse) -> dict[str, Any]:
    return {
        "rate": curve.rate,
        "plant": curve.plant,
        "inhibitor": curve.inhibitor,
        "half_inhibition_mg_l": curve.half_inhibition_mg_l,
        "ci95": list(curve.ci95),
        "bracketed": curve.bracketed,
        "follows_curve": curve.follows_curve,
    }


def _trend(trend: Trend) -> dict[str, Any]:
    return {
        "rate": trend.rate,
        "group": str(trend.label),
        "kind": trend.kind,
        "basis": trend.basis,
        "points": len(trend.days),
        "changes": None if trend.fitted is None else [_change(trend, change) for change in trend.changes],
    }


def _change(trend: Trend, change: Change) -> dict[str, Any]:
    day = float(trend.days[change.first])
    return {
        "kind": change.kind,
        "date": (trend.started + timedelta(days=day)).date().isoformat() if trend.started else None,
        "day": day,
        "percent": change.percent,
        "ci95": list(change.ci95),
        "alarm": trend.is_alarm(change),
    }


def group_rows(comparison: Comparison) -> list[tuple[Any, ...]]:
    """A row of GROUP_COLUMNS for each rate of each group."""
    return [
        (mean.group, mean.rate, comparison.scale.basis, mean.rank, mean.n, mean.unit, mean.mean, *mean.ci95)
        for mean in comparison.means
    ]


def difference_rows(comparison: Comparison) -> list[tuple[Any, ...]]:
    """A row of DIFFERENCE_COLUMNS for each rate of each pair of groups."""
    return [
        (pair.rate, pair.a, pair.b, pair.ratio, *pair.ci95, pair.p, pair.verdict, pair.contrast)
        for pair in comparison.differences
    ]


def experiment_rows(comparison: Comparison) -> list[tuple[Any, ...]]:
    """A row of EXPERIMENT_COLUMNS for each rate of each experiment."""
    return [
        (
            group.name,
            run.name,
            run.day and run.day.isoformat(),
            rate,
            comparison.scale.basis,
            len(measured.cycles),
            float(comparison.scale.values(run, rate).mean()),
            None if measured.temperature is None else float(measured.temperature.mean()),
        )
        for group in comparison.groups
        for run in group.runs
        for rate, measured in run.rates.items()
    ]
