"""The entries of results.json on a continuously fed tank, and the rows of days.csv."""

from typing import Any

from sludgerate.model import Day, Level, Loss, PlantActivity
from sludgerate.text import Language

DAY_COLUMNS = (
    *("date", "day", "wet", "capacity_mg_l_h", "ci95_low", "ci95_high", "specific_20_mg_g_h"),
    *("mlvss_g_l", "temperature_c", "flow_ratio", "reason"),
)


def _date(day: Day) -> str | None:
    return day.date.isoformat() if day.date else None


def day_to_dict(day: Day, language: Language) -> dict[str, Any]:
    """One entry of "days"."""
    return {
        "date": _date(day),
        "day": day.number,
        "start_min": day.start_min,
        "nitrification_capacity": day.capacity,
        "ci95": day.ci95 and list(day.ci95),
        "specific_20": day.specific_20,
        "reason": _reason(day, language),
        "wet": day.wet,
        "flow_ratio": day.flow_ratio,
        "solids_ratio": day.solids_ratio,
        "mlvss": day.mlvss,
        "temperature": day.temperature,
        "check_ratio": day.check_ratio,
    }


def _reason(day: Day, language: Language) -> str | None:
    if day.reason:
        return language.words(day.reason.text)
    if day.specific_20 is None:
        return language.say("The rate per gram at 20 °C needs both the MLVSS and the temperature.")
    return None


def day_rows(plant: PlantActivity, language: Language) -> list[tuple[Any, ...]]:
    """One row of DAY_COLUMNS for each day."""
    return [
        (
            *(_date(day), day.number, day.wet, day.capacity, *(day.ci95 or (None, None)), day.specific_20),
            *(day.mlvss, day.temperature, day.flow_ratio, _reason(day, language)),
        )
        for day in plant.days
    ]


def _level(level: Level | None) -> dict[str, Any] | None:
    return {"days": list(level.days), "mean": level.mean} if level else None


def _loss(loss: Loss, plant: PlantActivity) -> dict[str, Any]:
    return {
        "date": _date(plant.day(loss.day)),
        "day": loss.day,
        "percent": 100 * (loss.ratio - 1),
        "ci95": [100 * (end - 1) for end in loss.ci95],
        "recovered_day": loss.recovered_day,
        "alarm": plant.is_alarm(loss),
    }


def capacity_to_dict(plant: PlantActivity) -> dict[str, Any] | None:
    """The entry "capacity": what the days say together. It is null where no dry day has a capacity."""
    if not (week := plant.last_week):
        return None
    return {
        "signal": plant.signal,
        "check_ratio": plant.check_ratio,
        "basis": plant.basis,
        "verdict": week.verdict,
        "latest": _level(week.recent),
        "before": _level(week.usual),
        "ratio_ci95": week.ratio_ci95 and list(week.ratio_ci95),
        "losses": [_loss(loss, plant) for loss in plant.losses],
    }
