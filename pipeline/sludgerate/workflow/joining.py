"""Keeps a file's experiments joined as cycles of one, where the settings were made for that reading.

Version 0.1 joined sheets such as "Test 1" to "Test 3", and the work that it saved counts through them all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sludgerate.comparison.basis import listed
from sludgerate.errors import InputError
from sludgerate.ingest import read_log
from sludgerate.model import Log, Note
from sludgerate.settings.schema import Experiment
from sludgerate.text import Text

if TYPE_CHECKING:
    import pandas as pd

ALL = "all"  # the `select` that joins them
# A sample that was taken this soon after the last reading is no sign of a longer record.
_LATE_SAMPLE_MIN = 10


def joined_for_settings(
    planned: Experiment, source: "Sequence[Path] | pd.DataFrame", logs: Mapping[str, Log | InputError]
) -> Log | None:
    """The joined record, if the settings' cycles and minutes fit it and none of the separate `logs`."""
    parts = [log for log in logs.values() if isinstance(log, Log)]
    if len(logs) < 2 or not parts or any(_fits(planned, part) for part in parts):
        return None
    try:
        joined = read_log(source, planned.model_copy(update={"select": ALL}))
    except InputError:
        return None
    if not _fits(planned, joined):
        return None
    text = Text(
        "{labels} were read as cycles of one experiment, because the cycles or minutes in the settings "
        "fit none of them alone.",
        labels=listed(list(logs)),
    )
    advice = Text('If they are one test, set select = "all". If not, give each its own settings.')
    return replace(joined, warnings=(Note("joined-for-settings", text, advice), *joined.warnings))


def _fits(planned: Experiment, log: Log) -> bool:
    if any((sample.at_min or 0) > log.duration_min + _LATE_SAMPLE_MIN for sample in planned.lab_samples):
        return False
    if not (planned.cycle or planned.exclude_cycles or planned.exclude_min):
        return True
    from sludgerate.analysis import corrections_fit  # `inspect` starts faster without the fitting code

    return corrections_fit(log, planned)
