"""Writes a layout as TOML that a person can read and edit."""

from typing import Any

import tomlkit
from tomlkit.items import Table

from sludgerate.settings.layout import Layout


def _on_one_line(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _on_one_line(inner) for key, inner in value.items()})
    return table


def _table(values: dict[str, Any]) -> Table:
    table = tomlkit.table()
    table.update({key: _on_one_line(value) for key, value in values.items()})
    return table


def as_toml(layout: Layout) -> Table:
    """A section for each block, with a line for its time and for each series."""
    plain = layout.plain()
    blocks, stated = plain.pop("block"), plain.pop("stated", None)
    table = _table(plain)
    if stated:
        table["stated"] = _table(stated).add(tomlkit.nl())
    table["block"] = tomlkit.aot()
    for block in blocks:
        table["block"].append(_table(block))
    return table
