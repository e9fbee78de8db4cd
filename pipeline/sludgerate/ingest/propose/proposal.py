"""From the grids of some files to a layout for each experiment in them.

It weighs, in this order: what the user named, what the numbers show, and what the words suggest.
"""

from collections.abc import Iterator
from functools import partial

from sludgerate.errors import InputError
from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.propose import unused
from sludgerate.ingest.propose.conditions import StatedConditions
from sludgerate.ingest.propose.dilution import with_dilution
from sludgerate.ingest.propose.duplicates import without_duplicates, without_second_forms
from sludgerate.ingest.propose.experiment_choice import as_selected, listed, selected
from sludgerate.ingest.propose.experiments import name_parts, split_experiments, warn_of_named_cycles
from sludgerate.ingest.propose.label_settings import label_settings
from sludgerate.ingest.propose.layouts import blocks_of
from sludgerate.ingest.propose.model import Measurement
from sludgerate.ingest.propose.replicates import with_columns_averaged, with_stated_means
from sludgerate.ingest.propose.series_choice import select, without_calculations
from sludgerate.ingest.propose.time_format import propose_times, times_of
from sludgerate.ingest.tables import wtw
from sludgerate.ingest.tables.contents import nothing_found, read_series
from sludgerate.ingest.tables.model import ProbeSeries
from sludgerate.ingest.tables.titles import series_labels
from sludgerate.settings.layout import Layout
from sludgerate.settings.schema import Settings
from sludgerate.text import Text


def _offered(files: list[list[Grid]], settings: Settings) -> list[ProbeSeries]:
    """The series of all files. A file without any is refused, unless it is that of an idle sensor."""
    found = [[series for grid in grids for series in read_series(grid, settings)] for grids in files]
    for grids, own in zip(files, found, strict=True):
        if not own and not (
            any(found) and all(grid.height <= 2 and wtw.opens_block(grid.row(0)) for grid in grids)
        ):
            raise nothing_found(grids, settings)
    return [series for own in found for series in own]


def _measurements(
    source: str, offered: list[ProbeSeries], settings: Settings, findings: Findings
) -> list[Measurement]:
    """The series worth using, with their labels, times and parts."""
    used, labels = select(source, offered, settings, findings), series_labels(offered)
    for found in used:
        found.labels = labels[found.series]
    used = with_dilution(without_calculations(used, findings), settings, findings)
    used = with_columns_averaged(with_stated_means(used))
    tables = [
        table
        for table in dict.fromkeys(each.table for each in offered)
        if any(found.table is table for found in used)
    ]
    times = propose_times(tables, settings, findings)
    for found in used:
        found.time, found.times = times[found.table], times_of(found.table, times[found.table], settings)
    name_parts(used)
    unused.warn_of_other_times(tables, settings, findings)
    unused.warn_of_unused_columns(offered, used, settings, findings)
    return without_second_forms(used)


def _cell_entry(
    files: dict[str, int], usual: Grid, grid: Grid, cell: tuple[int, int] | None
) -> dict[str, str]:
    """A cell's address and its text. The address names its file and sheet, unless they are the `usual`."""
    place = f"[{files[grid.source]}]" * (len(files) > 1) + f"{grid.sheet}!"
    is_usual = (grid.source, grid.sheet) == (usual.source, usual.sheet)
    return {place * (not is_usual) + grid.address(*cell): grid.columns[cell[1]].text(cell[0])} if cell else {}


def propose(
    files: list[list[Grid]], settings: Settings, findings: Findings
) -> Iterator[tuple[str, Layout | InputError, Findings]]:
    """For each selected experiment: its label, its layout or why it has none, and the doubts about it."""
    source = ", ".join(grids[0].source for grids in files[:5]) + ", …" * (len(files) > 5)
    numbers, grids = (
        {own[0].source: at for at, own in enumerate(files, 1)},
        [grid for own in files for grid in own],
    )
    offered = _offered(files, settings)
    used, tables = (
        _measurements(source, offered, settings, findings),
        list(dict.fromkeys(each.table for each in offered)),
    )
    experiments = as_selected(split_experiments(used, tables), used, settings.select)
    unused.warn_of_unplaced(used, experiments, findings)
    conditions = StatedConditions(
        grids, [each for each in tables if any(own.table is each for own in used)], experiments, settings
    )
    of_labels = label_settings(experiments, settings)
    for each in selected(source, experiments, settings.select):
        own = findings.copy()
        if each.name:
            names = listed(other.name for other in experiments)
            own.fact(
                Text('This is "{label}", one of the experiments {labels}.', label=each.name, labels=names)
            )
        warn_of_named_cycles(each.used, own)
        try:
            kept = without_duplicates(each.used, settings, own)
        except InputError as error:
            yield each.name, error, own
            continue
        for note in (note for found in kept for note in found.notes):
            own.warn(note.code, note.text, note.advice)
        unused.describe_unused(grids, offered, [found for found in used if found not in each.used], kept, own)
        blocks = blocks_of(kept, tables, numbers, own)
        usual = next(grid for grid in files[blocks[0].file - 1] if grid.sheet == blocks[0].sheet)
        entry = partial(_cell_entry, numbers, usual)
        stated = conditions.of(each, entry, own) | of_labels(each, entry, own)
        yield (
            each.name,
            Layout(
                label=each.name,
                encoding=settings.encoding,
                decimal=settings.decimal,
                stated=stated,
                block=blocks,
            ),
            own,
        )
