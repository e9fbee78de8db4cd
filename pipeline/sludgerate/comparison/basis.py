"""Chooses what is compared: specific rates at 20 °C where the data allow it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from sludgerate.comparison.model import CAPACITY, Run, Scale
from sludgerate.errors import InputError
from sludgerate.model import Note
from sludgerate.settings.schema import DENITRIFICATION, NITRIFICATION, RATES, Settings
from sludgerate.text import Text

# Published values, for nitrification and for denitrification.
_THETA_RANGES = (1.06, 1.123), (1.026, 1.2)
_THETA_DOUBT = 0.04
_MOST_NAMES = 8

LOOK_CLOSER = Text("Analyse that experiment on its own, and look at its figures and warnings.")


def plausible_theta(rate: str, used: float) -> tuple[float, float]:
    """The published range of θ, widened to leave room on both sides of the one in use."""
    low, high = _THETA_RANGES[rate in DENITRIFICATION]
    return max(1.0, min(low, used - _THETA_DOUBT)), max(high, used + _THETA_DOUBT)


def listed(names: Sequence[str | Text]) -> Text:
    """The names for a sentence, cut short if they are many."""
    if len(names) > _MOST_NAMES:
        return Text("{names} and {count} more", names=listed(names[:5]), count=len(names) - 5)
    if len(names) > 1 and any("," in str(name) for name in names):
        return reduce(
            lambda first, last: Text("{first}; {last}", first=first, last=last), names[1:], listed(names[:1])
        )
    return Text("{name}", name=list(names))


def of_one_kind(runs: Sequence[Run]) -> tuple[list[Run], list[InputError]]:
    """Specific and volumetric rates are never mixed.

    Where only some files state an MLVSS and the user gave none, all are taken per litre. Otherwise a few
    runs without MLVSS among more that have it are refused one by one, and else the whole set is.
    """
    known = [run for run in runs if run.rates and run.has_mlvss]
    lacking = [run.name for run in runs if not run.has_mlvss]
    if not known or not lacking:
        return list(runs), []
    if all(run.mlvss_from_file for run in known):
        return [_per_litre(run) for run in runs], []
    cause = Text(
        "The MLVSS is missing here and known for other experiments, and volumetric rates cannot be "
        "compared with specific ones."
    )
    remedy = Text("Give each experiment its MLVSS: in its field on the web page, or as mlvss in config.toml.")
    if len(known) <= len(lacking):
        more = ", …" if len(lacking) > _MOST_NAMES else ""
        raise InputError(", ".join(lacking[:_MOST_NAMES]) + more, cause, remedy)
    return [run for run in runs if run.has_mlvss], [InputError(name, cause, remedy) for name in lacking]


def _per_litre(run: Run) -> Run:
    return replace(run, rates={name: replace(rate, specific=None) for name, rate in run.rates.items()})


def chosen_scale(runs: Sequence[Run], settings: Settings) -> tuple[Scale, list[Note]]:
    """One θ for each rate: the settings' if they state one or if the runs disagree, else the runs'."""
    theta, changed = {}, []
    for rate in RATES:
        stored = {run.rates[rate].theta for run in runs if rate in run.rates} - {None}
        process = "nitrification" if rate in NITRIFICATION else "denitrification"
        agreed = (
            next(iter(stored)) if len(stored) == 1 and not settings.theta.keys() & {rate, process} else None
        )
        theta[rate] = agreed or settings.theta_of(rate)
        if stored - {theta[rate]}:
            changed.append(Text("{rate}: θ = {theta}", rate=rate, theta=theta[rate]))
    theta[CAPACITY] = theta["Nr"]
    if not all(run.has_mlvss for run in runs):
        text = Text(
            "No MLVSS is known, so these are volumetric rates at the temperature of each test. A higher "
            "rate may only mean more sludge in the reactor, or warmer water."
        )
        if any(run.mlvss_from_file for run in runs):
            text = Text(
                "Some files state an MLVSS, but there is none for: {names}. So all are compared per litre, "
                "at the temperature of each test. A higher rate may only mean more sludge, or warmer water.",
                names=listed([run.name for run in runs if not (run.mlvss_from_file or run.has_mlvss)]),
            )
        advice = Text("Give each experiment its MLVSS and temperature: on the web page, or in config.toml.")
        return Scale("volumetric", theta), [Note("no-mlvss", text, advice)]
    scale = narrowed(Scale("specific", theta), runs)
    if scale.basis == "specific":
        text = Text(
            "The rates are not corrected to 20 °C, because the temperature is unknown for: {names}. "
            "Each degree changes a rate by 7 to 9%, so a difference may be one of temperature alone.",
            names=listed([run.name for run in runs if not run.has_temperature]),
        )
        advice = Text(
            "Give each experiment its temperature: in its field on the web page, or in config.toml."
        )
        return scale, [Note("temperature-unknown", text, advice)]
    text = Text(
        "Some experiments were analysed with another θ. All are brought to 20 °C with the same one "
        "({values}), so they may differ from their own reports.",
        values=changed,
    )
    return scale, [Note("theta-differs", text)] if changed else []


def has_one_mlvss(runs: Sequence[Run], rate: str) -> bool:
    """Whether the MLVSS of a rate is the same throughout, and so was probably not measured again."""
    solids = [run.rates[rate].mlvss for run in runs if rate in run.rates]
    known = [values for values in solids if values is not None]
    return bool(known and np.ptp(np.concatenate(known)) < 1e-9)


def narrowed(scale: Scale, runs: Sequence[Run]) -> Scale:
    """The scale for some of the runs, which may all have a temperature though others lack one."""
    if scale.basis == "specific" and all(run.has_temperature for run in runs):
        return replace(scale, basis="specific_20")
    return scale
