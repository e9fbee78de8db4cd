"""From the grids of some files to a layout for each experiment in them.

It weighs, in this order: what the user named, what the numbers show, and what the words suggest.
"""

from functools import partial

from sludgerate.ingest.files.grid import Grid
from sludgerate.ingest.findings import Findings
from sludgerate.ingest.propose import unused
from sludgerate.ingest.propose.conditions import StatedConditions
from sludgerate.ingest.propose.date_order import times_of
from sludgerate.ingest.propose.dilution import with_dilution
from sludgerate.ingest.propose.duplicates import without_duplicates, without_second_forms
from sludgerate.ingest.propose.experiment_choice import as_selected, listed, selected, series_selected
from sludgerate.ingest.propose.experiments import (
    homes_of,
    name_parts,
    split_experiments,
    warn_of_named_cycles,
)
from sludgerate.ingest.propose.label_settings import LabelSettings
from sludgerate.ingest.propose.layouts import blocks_of
from sludgerate.ingest.propose.model import LabelledExperiment, Measurement
from sludgerate.ingest.propose.replicates import with_columns_averaged, with_stated_means
from sludgerate.ingest.propose.series_choice import select, without_calculations
from sludgerate.ingest.propose.time_format import propose_times
from sludgerate.ingest.tables import wtw
from sludgerate.ingest.tables.contents import nothing_found, read_series
from sludgerate.ingest.tables.model import DataTable, ProbeSeries
from sludgerate.ingest.tables.titles import series_labels
from sludgerate.settings.layout import Block, Layout
from sludgerate.settings.schema import Settings
from sludgerate.text import Text


def _is_idle_sensor(grid: Grid) -> bool:
    return grid.height <= 2 and wtw.opens_block(grid.row(0))


def _offered(files: list[list[Grid]], settings: Settings) -> list[ProbeSeries]:
    """The series of all files. A file without any is refused, unless it is that of an idle sensor."""
    found = [[series for grid in grids for series in read_series(grid, settings)] for grids in files]
    for grids, own in zip(files, found, strict=True):
        if not own and not (any(found) and all(map(_is_idle_sensor, grids))):
            raise nothing_found(grids, settings)
    return [series for own in found for series in own]


class Proposal:
    """The experiments in some files, and a layout for each. The doubts about them all go to `findings`."""

    def __init__(self, files: list[list[Grid]], settings: Settings, findings: Findings) -> None:
        source = ", ".join(grids[0].source for grids in files[:5]) + ", …" * (len(files) > 5)
        self._settings, self._grids = settings, [grid for grids in files for grid in grids]
        self._file_numbers = {grids[0].source: number for number, grids in enumerate(files, 1)}
        self._offered = _offered(files, settings)
        self._tables = list(dict.fromkeys(series.table for series in self._offered))
        labelled = self._labelled(source, findings)
        self._used = self._timed(labelled, findings)
        self._all = as_selected(split_experiments(self._used, self._tables), self._used, settings.select)
        unused.warn_of_unplaced(self._used, self._all, findings)
        self._narrow(series_selected(settings.select, self._all, labelled))
        self._conditions = StatedConditions(self._grids, self._tables_of(self._used), self._all, settings)
        self._of_labels = LabelSettings(self._all, settings)
        self.experiments = selected(source, self._all, settings.select)

    def _tables_of(self, used: list[Measurement]) -> list[DataTable]:
        return [table for table in self._tables if any(found.table is table for found in used)]

    def _labelled(self, source: str, findings: Findings) -> list[Measurement]:
        """The series worth using, with their labels."""
        settings, labels = self._settings, series_labels(self._offered)
        used = select(source, self._offered, settings, findings)
        for found in used:
            found.labels = labels[found.series]
        return with_dilution(without_calculations(used, findings), settings, findings)

    def _timed(self, labelled: list[Measurement], findings: Findings) -> list[Measurement]:
        """With duplicates averaged, and with their times and parts."""
        settings, used = self._settings, with_columns_averaged(with_stated_means(labelled))
        times = propose_times(self._tables_of(used), settings, findings)
        for found in used:
            found.time, found.times = times[found.table], times_of(found.table, times[found.table], settings)
        name_parts(used)
        unused.warn_of_other_times(list(times), settings, findings)
        unused.warn_of_unused_columns(self._offered, used, settings, findings)
        return without_second_forms(used)

    def _narrow(self, named: list[Measurement]) -> None:
        """What the user selects is an experiment, even if the numbers join it with others."""
        homes = {home for found in named for home in homes_of(found, self._all)}
        if len(homes) != 1:
            return
        (home,) = homes
        roles = {found.role for found in named}
        apart = {found.table for found in home.used if found.role in roles} - {found.table for found in named}
        beside = [found for found in home.used if found.role not in roles and found.table not in apart]
        home.name, home.used = str(self._settings.select), self._timed(named + beside, Findings())
        self._used = list(dict.fromkeys([*self._used, *home.used]))

    def _cell_entry(self, first: Block, grid: Grid, cell: tuple[int, int] | None) -> dict[str, str]:
        """A cell's address and text. The address names any file or sheet but that of the `first` block."""
        if cell is None:
            return {}
        file, address = self._file_numbers[grid.source], grid.address(*cell)
        if (file, grid.sheet) != (first.file, first.sheet):
            address = f"[{file}]" * (len(self._file_numbers) > 1) + f"{grid.sheet}!{address}"
        return {address: grid.columns[cell[1]].text(cell[0])}

    def layout(self, own: LabelledExperiment, findings: Findings) -> Layout:
        """That of one experiment. Raises InputError where only the user can choose between its series."""
        settings = self._settings
        if len(self._all) > 1:
            names = listed(each.name for each in self._all)
            text = Text('This is "{label}", one of the experiments {labels}.', label=own.name, labels=names)
            findings.fact(text)
        warn_of_named_cycles(own.used, findings)
        kept = without_duplicates(own.used, settings, findings)
        for note in (note for found in kept for note in found.notes):
            findings.warn(note.code, note.text, note.advice)
        taken = [found for found in self._used if found in kept or found not in own.used]
        unused.describe_unused(self._grids, self._offered, taken, kept, findings)
        blocks = blocks_of(kept, self._tables, self._file_numbers, findings)
        entry = partial(self._cell_entry, blocks[0])
        stated = self._conditions.of(own, entry, findings) | self._of_labels.of(own, entry, findings)
        encoding, decimal = settings.encoding, settings.decimal
        return Layout(label=own.name, encoding=encoding, decimal=decimal, stated=stated, block=blocks)
