"""Names of experiments, and of their folders."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from sludgerate.settings.schema import Experiment

TABLE_NAME = "DataFrame"  # of an experiment that has no file
BLANKS = "blank"  # the folder of the blank workbooks
LONGEST_NAME = 80
_ROOM_FOR_A_NUMBER = 8


def folder_name(name: str) -> str:
    """`name` as one folder's name that Windows, macOS and Linux all accept."""
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f]', "_", unicodedata.normalize("NFC", name))
    safe = safe[:LONGEST_NAME].strip(" .")
    reserved = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", safe, re.IGNORECASE)
    return f"_{safe}" if reserved or not safe else safe


def blank_name(language_code: str) -> str:
    """The file name of the blank workbook in that language."""
    return f"hand-samples-{language_code}.xlsx"


def labelled(name: str, experiment: Experiment) -> str:
    """Such as plants-North, for one of the experiments in a file."""
    return f"{name}-{experiment.select}" if experiment.select else name


def usual_name(experiment: Experiment) -> str:
    """Its name, else the stem of its first file, with its label."""
    stem = experiment.files[0].stem if experiment.files else TABLE_NAME
    return labelled(experiment.name or stem, experiment)


def distinct_names(experiments: Sequence[Experiment], chosen: Sequence[bool]) -> list[str]:
    """Names that stay apart as folders, also where the file system ignores case.

    Of two equal names, one that the user has not `chosen` first takes its file's extension.
    """
    counts = Counter(_folded(experiment.name) for experiment in experiments)
    names: dict[str, str] = {}
    for experiment, own in zip(experiments, chosen, strict=True):
        is_clear = own or counts[_folded(experiment.name)] == 1
        name = stem = experiment.name if is_clear else labelled(experiment.files[0].name, experiment)
        copy = 1
        while _folded(name) in names:
            copy += 1
            name = f"{stem[: LONGEST_NAME - _ROOM_FOR_A_NUMBER]}-{copy}"
        names[_folded(name)] = name
    return list(names.values())


def _folded(name: str) -> str:
    return folder_name(name).casefold()
