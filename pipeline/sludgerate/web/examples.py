"""The simulated examples that the page offers."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from sludgerate.simulation import examples
from sludgerate.text import Text
from sludgerate.web.uploads import Upload


@dataclass(frozen=True)
class ExampleSet:
    """Simulated logs that are added together, with the words that offer them."""

    title: Text
    about: Text
    files: tuple[str, ...]


EXAMPLE_SETS = {
    "course": ExampleSet(
        Text("The course exercise"), Text("Three cycles in an Excel workbook"), (examples.COURSE_EXERCISE,)
    ),
    "instrument": ExampleSet(
        Text("An instrument's export"), Text("With oxygen, spikes and missing values"), (examples.WTW_EXPORT,)
    ),
    "plants": ExampleSet(
        Text("Three plants"),
        Text("Two tests of each, to compare"),
        tuple(name for name, example in examples.EXAMPLES.items() if "plant" in example.settings),
    ),
    "doses": ExampleSet(
        Text("Doses of zinc"), Text("Several experiments in one sheet"), (examples.DOSE_SERIES,)
    ),
    "plant-log": ExampleSet(
        Text("A plant's own log"), Text("Three weeks, with a storm and a poisoning"), (examples.PLANT_LOG,)
    ),
}

_contents = cache(examples.example_files)


def example_logs(chosen: ExampleSet) -> list[tuple[Upload, dict[str, Any]]]:
    """Each log of the set, with its settings."""
    if chosen.files == (examples.PLANT_LOG,):
        return [(Upload(examples.PLANT_LOG, examples.plant_log_file()), examples.PLANT_LOG_ENTRY)]
    entries = dict(zip(examples.EXAMPLES, examples.example_entries(), strict=True))
    return [(Upload(name, _contents()[name]), entries.get(name, {})) for name in chosen.files]
