"""What a plant's log lacks for a capacity, and what puts the capacity in doubt."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import uniform_filter1d

from sludgerate.capacity import thresholds as limit
from sludgerate.fitting.fed_tank import TankDays
from sludgerate.model import Analysis, Channel, Note, PlantActivity
from sludgerate.text import Text

EXCLUDED = Note("excluded", Text("The day was left out by hand."))
_SLOW_MIN = 180  # changes that take longer than this are the load's, and not the air's


def what_is_lacking(analysis: Analysis, nh4: Channel | None, do: Channel | None) -> Note | None:
    """Why no day of this log can have a capacity."""
    if not (nh4 and do):
        text = Text("There is no capacity, because the log has no usable ammonium.")
        if nh4:
            text = Text("There is no capacity, because the log has no dissolved oxygen in mg/L.")
        return Note("no-capacity", text, Text("Export ammonium, nitrate and DO of the same tank."))
    if not any(cycle.aerobic and cycle.anoxic for cycle in analysis.cycles):
        text = Text("There is no capacity, because the air does not switch on and off.")
        return Note(
            "no-capacity",
            text,
            Text("Under constant air, it takes a batch test. Otherwise check the DO probe."),
        )
    if (interval := max(nh4.interval_min, do.interval_min)) > limit.LONGEST_INTERVAL_MIN:
        text = Text(
            "There is no capacity, because the readings are {minutes:.0f} min apart.", minutes=interval
        )
        return Note("no-capacity", text, Text("Export a reading every 10 min, or more often."))
    return None


def feed_follows_air(tank: TankDays) -> bool:
    """Whether the logged inflow or inlet changes in step with the DO."""

    def quick(rows: np.ndarray) -> np.ndarray:
        return np.ravel(rows - uniform_filter1d(rows, round(_SLOW_MIN / tank.step_min)))

    oxygen, feeds = quick(tank.do), [quick(own) for own in (tank.flow, tank.feed) if own is not None]
    lengths = [np.linalg.norm(own) * np.linalg.norm(oxygen) for own in feeds]
    return any(
        abs(own @ oxygen) > limit.FEED_FOLLOWS_AIR * length
        for own, length in zip(feeds, lengths, strict=True)
    )


def disagree(plant: PlantActivity) -> bool:
    """Whether ammonium and nitrate give different capacities over the log as a whole."""
    low, high = limit.AGREEING_RATIO
    return plant.check_ratio is not None and not low <= plant.check_ratio <= high


def other_estimate(plant: PlantActivity) -> float:
    """The other signal's capacity as a multiple of the one given, where they disagree; else 1."""
    if not (plant.check_ratio and disagree(plant)):
        return 1.0
    return plant.check_ratio if plant.signal == "no3" else 1 / plant.check_ratio


def _of_the_cross_check(plant: PlantActivity, analysis: Analysis) -> Iterator[Note]:
    if plant.check_ratio is None and plant.signal == "nh4":
        text = Text(
            "The capacity comes from ammonium alone, with no cross-check on nitrate. It tends to be about "
            "15% too high, and far more if the tank is fed mostly while its air is off."
        )
        yield Note("capacity-unchecked", text, Text("Log nitrate in the same tank."))
    elif plant.check_ratio is None:
        text = Text("The capacity comes from nitrate alone: ammonium gave none on the same dry days.")
        yield Note("capacity-unchecked", text, Text("Check the ammonium sensor."))
    elif disagree(plant):
        text = Text(
            "Ammonium gives {ratio:.2g} times the capacity that nitrate gives, so its level is uncertain. "
            "Its changes over time are less affected.",
            ratio=plant.check_ratio,
        )
        advice = Text("Check the calibration and the units of both sensors.")
        if plant.check_ratio > 1 and "feed" not in analysis.log.channels:
            advice = Text(
                "The usual cause is a feed that switches with the air, and nitrate is then right: add the "
                "state of the inlet to the log. Else check both sensors, and look for nitrite."
            )
        yield Note("capacity-disagrees", text, advice)


def plant_warnings(plant: PlantActivity, analysis: Analysis) -> Iterator[Note]:
    """Of the cross-check, and of what the log leaves unknown."""
    given = [day for day in plant.days if day.capacity]
    if not plant.last_week:
        return
    yield from _of_the_cross_check(plant, analysis)
    if (interval := analysis.log.channels["nh4"].interval_min) > limit.SPARSE_INTERVAL_MIN:
        text = Text(
            "The readings are {minutes:.0f} min apart, so the capacity may be a third too low, and a loss "
            "may be missed.",
            minutes=interval,
        )
        yield Note("capacity-sparse", text, Text("Export a reading every 10 min, or more often."))
    if plant.feed_follows_air:
        text = Text("The feed switches with the air. The model allows for that.")
        yield Note("feed-follows-air", text)
    if plant.basis == "specific":
        text = Text(
            "The temperature is unknown, so a change in the capacity may be one of temperature alone."
        )
        yield Note("temperature-unknown", text, Text("Export the tank's temperature with the log."))
    if len(plant.days) <= limit.WEEK_DAYS:
        return
    if plant.basis == "specific_20" and len({day.temperature for day in given}) == 1:
        text = Text("One temperature stands for all days. If it did not hold, a change may be seasonal.")
        yield Note("one-temperature", text, Text("Export the tank's temperature with the log."))
    if plant.basis != "volumetric" and len({day.mlvss for day in given}) == 1:
        text = Text(
            "One MLVSS stands for all days. A change may be in the amount of sludge, not in its activity."
        )
        yield Note(
            "one-mlvss", text, Text("Use the logged solids with a volatile fraction, or MLVSS by date.")
        )
    if all(day.flow_ratio is None and day.solids_ratio is None for day in plant.days):
        text = Text(
            "Wet days cannot be told without the inflow or the solids, so a storm may pass for a loss."
        )
        yield Note(
            "weather-unknown", text, Text("Export the inflow with the log, or leave wet days out by date.")
        )
