"""The conventions of WTW's IQ SensorNet and MultiLine exports, which are otherwise long tables."""

from sludgerate.ingest.vocabulary.headers import names_time, role_of
from sludgerate.ingest.vocabulary.probes import WTW_MODEL, without_wtw_model
from sludgerate.ingest.vocabulary.words import is_only, pattern, says

_SENSOR_NUMBER = pattern(r"s ?\d\d")
_MULTILINE = pattern(r"device serial|sensor serial|<mode ?2|<multi(line| ?3\d\d\d)")
_PLAIN_MODE = pattern("ise|cx?|u|-*")
_IQ_STATUS = pattern("valid|invalid|[ou]fl|missing")


def opens_block(cells: list[str]) -> bool:
    """Whether a line is the one that IQ SensorNet puts above each sensor's data: S01;VARiON+A;…"""
    filled = [cell for cell in cells if cell]
    if len(filled) < 2:
        return False
    is_model = says(WTW_MODEL, filled[0]) and not role_of(without_wtw_model(filled[0]))
    return is_model or is_only(_SENSOR_NUMBER, filled[0])


def sensor_in(lines: list[list[str]]) -> str:
    """The sensor's number, model and name, if one of the lines above a table opens a block."""
    opening = next(filter(opens_block, reversed(lines)), [])
    return "" if any(map(names_time, opening)) else " ".join(list(filter(None, opening))[:3])


def is_numbered(sensor: str) -> bool:
    """Whether a sensor has its number on an IQ SensorNet, as S01, which no hand-made sheet gives it."""
    return is_only(_SENSOR_NUMBER, sensor[:4])


def is_plain_mode(mode: str) -> bool:
    """Whether a mode says how a value was measured, and not of what."""
    return is_only(_PLAIN_MODE, mode)


def is_export(headings: list[str], statuses: list[str]) -> bool:
    """Whether rows that name their parameter come from WTW, where NO3 means the ion."""
    named = any(says(WTW_MODEL, text) or says(_MULTILINE, text) for text in headings)
    return named or any(text.isupper() and is_only(_IQ_STATUS, text) for text in statuses)
