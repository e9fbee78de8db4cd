"""Why a rate is missing or in doubt, where the reason is found while naming the slopes."""

from sludgerate.model import Note
from sludgerate.text import Text

_UNRESOLVED = "slope-not-resolved"
_CHECK_FIGURE = Text("Look at the cycle's figure, and set the corners by hand if they are misplaced.")

# Missing because there was nothing to look at. These raise no warning.
NO_AEROBIC = Note("no-phase", Text("This cycle has no aerobic phase."))
NO_ANOXIC = Note("no-phase", Text("This cycle has no anoxic phase."))
NO_NITRATE = Note("not-logged", Text("Nitrate was not logged."))
NO_AMMONIUM = Note("not-logged", Text("Ammonium was not logged."))
EXCLUDED = Note("left-out", Text("This cycle was excluded by hand."))
NOT_ASKED_FOR = Note("left-out", Text("The number of slopes was set by hand."))
NO_CARBON = Note("left-out", Text("No carbon was dosed."))

# Missing because the data do not show it.
NO_RISE = Note(
    _UNRESOLVED,
    Text("Nitrate does not rise clearly in the aerobic phase."),
    Text("Check that there was ammonium and oxygen, and that the nitrate electrode responds."),
)
NO_UPTAKE = Note(
    _UNRESOLVED,
    Text("Ammonium does not fall clearly in the aerobic phase."),
    Text("Check that there was ammonium and oxygen, and that the ammonium electrode responds."),
)
NO_FALL = Note(
    _UNRESOLVED,
    Text("Nitrate does not fall clearly in the anoxic phase."),
    Text("Check that there was nitrate and carbon, and no oxygen."),
)
NO_FALL_BY_HAND = Note(
    _UNRESOLVED, Text("Nitrate does not fall clearly between the corners set by hand."), _CHECK_FIGURE
)
SWINGS = Note(
    _UNRESOLVED,
    Text("The concentration swings up and down within the phase. It follows the load, and is no rate."),
    Text("Measure the rate in a batch test, with the feed stopped."),
)
RAN_OUT = Note(
    _UNRESOLVED,
    Text("Nitrate ran out, or stopped falling, before this slope began."),
    Text("Start the anoxic phase with more nitrate, or dose less carbon."),
)
NO_FURTHER_SLOPE = Note(
    _UNRESOLVED,
    Text("The anoxic phase ended before a further, slower slope showed."),
    Text("Let the anoxic phase run for longer."),
)
TOO_QUICK = Note(
    _UNRESOLVED,
    Text("Nitrate fell faster at first, but over too few samples to measure."),
    Text("Sample more often at the start of the anoxic phase."),
)
TOO_SPARSE = Note(
    _UNRESOLVED,
    Text("The samples are too far apart to tell the slopes from each other."),
    Text("Sample more often, or set the number of slopes by hand."),
)
NOT_RECORDED = Note(_UNRESOLVED, Text("This slope passed before the record began, or in a gap."))
CANNOT_NAME = Note(
    _UNRESOLVED,
    Text("Part of the anoxic phase was not recorded, and the slopes in the rest match no other cycle's."),
    _CHECK_FIGURE,
)

# Given, with a doubt.
CURVED = Note(
    "curved",
    Text("The data are curved and not straight, so the rate depends on the stretch chosen."),
    _CHECK_FIGURE,
)
STEP_INSIDE = Note(
    "step-inside",
    Text("The reading jumps within this slope. The two sides were fitted apart and averaged."),
    Text("Do not calibrate, clean or dose during a phase."),
)
LATE_START = Note(
    "late-start",
    Text("Nitrate fell slowly for a long time before the steepest slope, which is taken as DNr-1."),
    Text("This is expected if the carbon was dosed late. Otherwise check for oxygen or a changing feed."),
)
NAMED_BY_LIKENESS = Note(
    "named-by-likeness",
    Text("Part of the anoxic phase was not recorded, so this slope is named by its likeness to others."),
)
NAME_UNSURE = Note(
    "name-unsure",
    Text("Part of the anoxic phase was not recorded, so this may be a later slope than its name says."),
    Text("Record the whole phase, from the moment the air stops."),
)
QUICK_DROP = Note(
    "name-unsure",
    Text(
        "Nitrate dropped too quickly to measure just before the first slope, so the slopes' names are unsure."
    ),
    Text("Sample more often. If the drop was dilution by a feed, set the anoxic start after it."),
)
MAY_BE_BLEND = Note(
    "may-be-blend",
    Text(
        "The data are too noisy or sparse to rule out a corner within this slope. It may be a blend of two."
    ),
    Text("Reduce the noise or sample more often, or set the number of slopes by hand."),
)


def very_fast_slope(rate: float, start_min: float, end_min: float) -> Note:
    text = Text(
        "A fourth, very fast slope of {rate:.1f} mg N/(L·h) comes first, from {start:.0f} to {end:.0f} min. "
        "It is not part of DNr-1.",
        rate=rate,
        start=start_min,
        end=end_min,
    )
    return Note("very-fast-slope", text, _CHECK_FIGURE)


def speeds_up(rate: float, start_min: float) -> Note:
    text = Text(
        "Nitrate falls faster again from {start:.0f} min, at {rate:.1f} mg N/(L·h). That part is left out.",
        rate=rate,
        start=start_min,
    )
    return Note("speeds-up", text, Text("If carbon was dosed again, give that part a cycle of its own."))


def is_warning(missing: Note) -> bool:
    return missing.code == _UNRESOLVED
