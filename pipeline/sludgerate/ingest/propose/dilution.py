"""Dilution factors beside the concentrations of samples that were analysed by hand."""

import re
from dataclasses import replace

import numpy as np

from sludgerate.errors import InputError
from sludgerate.ingest.findings import Findings, shortened
from sludgerate.ingest.follow.values import dilution_factor
from sludgerate.ingest.propose.model import Measurement
from sludgerate.ingest.tables.model import joined
from sludgerate.ingest.vocabulary import subjects
from sludgerate.ingest.vocabulary.headers import role_of
from sludgerate.ingest.vocabulary.roles import NITROGEN
from sludgerate.ingest.vocabulary.words import fold, pattern, says
from sludgerate.model import Floats
from sludgerate.settings.schema import Settings
from sludgerate.text import Text

_APPLIED = pattern(
    r"<corr|<final|<undiluted|<incl|[x×*] ?(df|dil)|already|<applied|διορθω|τελικ|πραγματικ|korrig"
)
_NOT_APPLIED = pattern(r"<diluted|<uncorr|not (yet )?(corr|appl)|αραιωμεν|<verdünnt")
_SMOOTHER = 3  # times; where the factor changes, the wrong reading jumps


def _by_note(found: Measurement) -> tuple[Measurement, str]:
    """With the factor in a title. A dilution of the sludge is none of the samples."""
    table = found.table
    lines = (joined(*(table.grid.columns[at].text(row) for at in table.span)) for row in table.title_rows)
    notes = (line for line in lines if says((subjects.DILUTION, _NOT_APPLIED), line))
    note = next(
        (line for line in notes if says(subjects.SAMPLES, line) or not says(subjects.SLUDGE, line)), ""
    )
    factor = dilution_factor(
        re.split(f"{subjects.DILUTION.pattern}|{_NOT_APPLIED.pattern}", fold(note))[-1][:20]
    )
    return replace(
        found, entry=found.entry.model_copy(update={"factor": factor}), values=found.values * factor
    ), note


def _multiplied(found: Measurement) -> tuple[Measurement, str]:
    """The measurement times its dilution, and the header or note that gives it."""
    table, position = found.table, found.series.column.position
    about = {
        column: role_of(subjects.DILUTION.sub("", fold(column.header)))
        for column in table.columns
        if says(subjects.DILUTION, column.header) and column.position != position
    }
    own = [each for each in about if about[each] == found.role] or [each for each in about if not about[each]]
    if not own:
        return _by_note(found)
    # Of several, each follows its concentration, unless the first comes before all of them.
    leads = own[0].position < min(
        position, *(each.position for each in table.columns if role_of(each.header) in NITROGEN), 999
    )
    column = min(own, key=lambda each: ((each.position < position) != leads, abs(each.position - position)))
    texts = [column.cells.text(row) for row in found.series.rows]
    factors = [dilution_factor(text) for text in (texts if any(texts[1:]) else texts[:1])]
    keys = {"factor_at": table.line(column)} if factors[1:] else {"factor": factors[0]}
    return replace(
        found, entry=found.entry.model_copy(update=keys), values=found.values * factors
    ), column.header


def _roughness(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.abs(np.diff(known, 2)).sum() / max(np.abs(known).mean(), 1e-9))


def _is_applied(found: Measurement, multiplied: Measurement, source: str) -> bool | None:
    """Whether the values already hold the factor; None where the file does not show it."""
    said = f"{found.series.heading} {source}"
    if says(_APPLIED, said) and not says(pattern(r"<not>"), said):
        return True
    if says(_NOT_APPLIED, found.series.heading):
        return False
    as_written, after = _roughness(found.values), _roughness(multiplied.values)
    return after > as_written if max(as_written, after) > _SMOOTHER * min(as_written, after) else None


def _holds(other: Measurement, product: Measurement) -> bool:
    if (
        other.series is product.series
        or other.role != product.role
        or other.series.rows is not product.series.rows
    ):
        return False
    known = np.isfinite(product.values + other.values)
    return bool(known.any() and np.isclose(product.values, other.values, 0.02, 0.06)[known].mean() > 0.9)


def with_dilution(used: list[Measurement], settings: Settings, findings: Findings) -> list[Measurement]:
    """Multiplies nitrogen by its dilution factor. Raises InputError where that may have been done already."""
    trials = {found: _multiplied(found) for found in used if found.role in NITROGEN}
    diluted = {
        found: own for found, own in trials.items() if (np.abs(own[0].values - found.values) > 0).any()
    }
    products = {found: other for found, (own, _) in diluted.items() for other in used if _holds(other, own)}
    chosen = {found: found for found in used if found not in products}
    for found, (multiplied, source) in ((found, diluted[found]) for found in diluted if found in chosen):
        is_applied = (
            settings.dilution == "ignore" if settings.dilution else _is_applied(found, multiplied, source)
        )
        values = {"column": found.name, "source": shortened(source)}
        if is_applied or found in products.values():
            findings.fact(Text('{column} was taken to include the dilution of "{source}" already.', **values))
        elif is_applied is None:
            cause = Text(
                'It gives a dilution, "{source}", and does not show whether {column} includes it.', **values
            )
            remedy = Text(
                "Give --dilution apply to multiply by it, or --dilution ignore if that is done already "
                "(dilution in config.toml)."
            )
            raise InputError(found.series.grid.source, cause, remedy, code="dilution")
        else:
            chosen[found] = multiplied
    return list(chosen.values())
