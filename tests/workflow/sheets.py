"""Files that hold several experiments, drawn with known rates."""

import pandas as pd

from tests import drawn


def slowed(share, seed=0):
    """Three cycles whose every rate is `share` of drawn.TRUTH."""

    def scaled(stages):
        return [(minutes, value * share) for minutes, value in 3 * stages]

    return drawn.table(
        scaled(drawn.NITRATE_CYCLE), scaled(drawn.AMMONIUM_CYCLE), seed=seed, noise=0.01
    ).round(3)


def write_labelled(path, header, shares, **columns):
    """One table, with each label of `shares` in the column `header`. `columns` have a value for each."""
    parts = [
        slowed(share, seed).assign(
            **{header: label}, **{name: cells[seed] for name, cells in columns.items()}
        )
        for seed, (label, share) in enumerate(shares.items())
    ]
    path.parent.mkdir(exist_ok=True)
    pd.concat(parts).to_csv(path, index=False)
    return path


def write_sheets(path, shares):
    """A workbook with one cycle on each sheet. `shares` has each sheet's share of the rates."""
    with pd.ExcelWriter(path) as book:
        for seed, (name, share) in enumerate(shares.items()):
            cycle = slowed(share, seed)[: drawn.CYCLE_MIN]
            cycle.to_excel(book, sheet_name=name, index=False)
    return path
