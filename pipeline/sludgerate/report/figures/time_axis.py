"""The time axis under stacked panels: minutes for a test, dates and clock times for a plant's log."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from sludgerate.model import DAY_MIN, Analysis
from sludgerate.report.names import day_and_month, days_covered
from sludgerate.text import Language

_MOST_TICKS = 8
_INSTANT_MIN = 0.001  # a span that ends at midnight does not touch the next day
# Steps between ticks that fall on round clock times, up to a day.
_CLOCK_STEPS_MIN = (5, 10, 15, 30, 60, 120, 180, 360, 720, DAY_MIN)


def set_time_axis(
    panels: Sequence[Axes], start_min: float, end_min: float, analysis: Analysis, language: Language
) -> None:
    """Gives all panels this span, and labels it under the last."""
    margin = max(end_min - start_min, 1) * 0.008
    for axes in panels:
        axes.set_xlim(start_min - margin, end_min + margin)
    for axes in panels[:-1]:
        axes.xaxis.set_visible(False)
    axis, started = panels[-1].xaxis, analysis.log.started
    lasts_days = end_min - start_min >= 3 * DAY_MIN
    if started and (lasts_days or analysis.is_long or analysis.plant):
        axis.set_ticks(*_calendar_ticks(started, start_min, end_min, language))
        axis.set_label_text(days_covered(started, start_min, end_min - _INSTANT_MIN, language))
    elif lasts_days:
        days = MaxNLocator(_MOST_TICKS, integer=True).tick_values(start_min / DAY_MIN, end_min / DAY_MIN)
        shown = [day for day in days if start_min <= day * DAY_MIN <= end_min]
        axis.set_ticks([day * DAY_MIN for day in shown], [f"{day:.0f}" for day in shown])
        axis.set_label_text(language.say("Days from the first sample"))
    else:
        axis.set_major_locator(MaxNLocator(9, steps=[1, 2, 5, 10]))
        axis.set_label_text(language.say("Time from the first sample, min"))


def _calendar_ticks(
    started: datetime, start_min: float, end_min: float, language: Language
) -> tuple[list[float], list[str]]:
    """The ticks' minutes and labels: clock times, and the date at midnight."""
    least = (end_min - start_min) / _MOST_TICKS
    step = next((step for step in _CLOCK_STEPS_MIN if step >= least), DAY_MIN * np.ceil(least / DAY_MIN))
    midnight = datetime.combine(started, time())
    offset = (started - midnight) / timedelta(minutes=1)
    # A label at the right edge would leave the figure.
    last = end_min + offset - 0.025 * (end_min - start_min)
    clock = np.arange(np.ceil((start_min + offset) / step) * step, last, step).tolist()
    moments = [midnight + timedelta(minutes=minutes) for minutes in clock]
    labels = [day_and_month(at, language) if at.time() == time() else f"{at:%H:%M}" for at in moments]
    return [minutes - offset for minutes in clock], labels
