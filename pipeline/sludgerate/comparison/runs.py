"""Turns results into runs, and recognises the same data given twice."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from sludgerate.activity import stored
from sludgerate.activity.means import electrode_of
from sludgerate.activity.specific import dated_mlvss
from sludgerate.activity.uncertainty import Z_95, mlvss_uncertainty
from sludgerate.capacity.thresholds import LEAST_SCATTER
from sludgerate.comparison.model import CAPACITY, Measured, PlantDays, Run
from sludgerate.errors import InputError
from sludgerate.model import DAY_MIN, Floats
from sludgerate.settings.schema import RATES, Settings
from sludgerate.text import Text

_PLACE_IN_FILE = ("sheet", "columns", "select", "layout")
_WORDS_FOR_CONTROL = {word.casefold() for word in ("control", "μάρτυρας", "ΜΑΡΤΥΡΑΣ")}


def run_from(results: Mapping[str, Any], name: str, group: str | None = None) -> Run:
    """`results` as `ingest.results` returns them. A `group` overrides the plant and the treatment."""
    settings, group = results["settings"], _tidy(group)
    rates = {rate: measured for rate in RATES if (measured := _measured(results, rate))}
    days = _plant_days(results)
    if days and (dry := _capacity(results, [day for day in results["days"] if not day["wet"]])):
        rates[CAPACITY] = dry
    treatment, dose = group or _tidy(settings["treatment"]), settings["dose_mg_l"]
    called_control = not dose and (treatment or "").casefold() in _WORDS_FOR_CONTROL
    started, logged = _started(results)
    return Run(
        name=name,
        rates=rates,
        mlvss_error=stored.solids_uncertainty(results),
        stated=results["source"].get("stated", {}),
        group=group,
        plant=_tidy(settings["plant"]),
        treatment=treatment,
        control=settings["control"] or dose == 0 or called_control,
        inhibitor=_tidy(settings["inhibitor"]),
        dose_mg_l=dose,
        carbon=stored.carbon_of(results),
        fed=stored.was_fed(results),
        days=days,
        carbon_left=stored.had_carbon_left(results),
        anammox=stored.is_anammox_test(results),
        sludge_sample=_tidy(settings["sludge_sample"]),
        electrode=_tidy(settings["electrode"]),
        started=started,
        ended=started + timedelta(minutes=results["source"]["duration_min"]) if started and logged else None,
        checksums=frozenset(file["sha256"] for file in results["source"]["files"]),
        part=json.dumps([settings.get(key) or None for key in _PLACE_IN_FILE], sort_keys=True),
    )


def fill_gaps(results: dict[str, Any], settings: Settings, source: str) -> None:
    """Gives the rates in `results` the MLVSS, single or dated, and the temperature that they lack."""
    rates = [rate for cycle in results["cycles"] for rate in cycle["rates"].values() if rate]
    for each in (*rates, *results["days"]):
        if each["temperature"] is None:
            each["temperature"] = settings.temperature
    lacking = [rate for rate in rates if rate["specific"] is None]
    lacking += [day for day in results["days"] if day["mlvss"] is None]
    if not lacking or not (error := mlvss_uncertainty(settings)):
        return
    solids = [settings.mlvss_g_l] * len(lacking)
    if settings.mlvss_by_date:
        started, by_clock = _started(results)
        if started is None:
            cause = Text("MLVSS is given by date, but the log has no dates.")
            raise InputError(source, cause, Text("Add the experiment's date, or give one MLVSS."))
        started = started if by_clock else datetime.combine(started, time(12))
        solids = [*dated_mlvss(settings, started, [rate["start_min"] for rate in lacking])]
    for each, mlvss in zip(lacking, solids, strict=True):
        each |= {"specific": each["rate"] / mlvss} if "rate" in each else {"mlvss": mlvss}
    results["uncertainty"]["mlvss"] = asdict(error)


def _tidy(text: str | None) -> str | None:
    return " ".join((text or "").split()) or None


def _started(results: Mapping[str, Any]) -> tuple[datetime | None, bool]:
    """When the test began, and whether that is by the log's own clock. A date that was given overrides it."""
    logged, given = results["source"]["started"], results["settings"]["date"]
    by_clock = bool(logged and logged.startswith(given or ""))
    text = logged if by_clock else given
    return datetime.fromisoformat(text).replace(tzinfo=None) if text else None, by_clock


def _measured(results: Mapping[str, Any], rate: str) -> Measured | None:
    # Rates are compared as ratios, which a slope of zero or the wrong sign does not have.
    found = {
        cycle["number"]: entry
        for cycle in results["cycles"]
        if (entry := cycle["rates"].get(rate)) and entry["rate"] > 0 and entry["in_mean"]
    }
    if not found:
        return None

    def column(key: str) -> Floats:
        return np.array([entry[key] for entry in found.values()], dtype=float)

    minutes, specific, temperature = column("start_min"), column("specific"), column("temperature")
    return Measured(
        cycles=tuple(found),
        minutes=minutes,
        volumetric=column("rate"),
        fit_error=np.ptp(column("ci95"), axis=1) / (2 * Z_95) / column("rate"),
        specific=specific if (specific > 0).all() else None,
        temperature=_gaps_filled(minutes, temperature),
        theta=(results["summary"].get(rate) or {}).get("theta"),
        poor=sum(entry["grade"] == "poor" for entry in found.values()),
        gain_error=stored.gain_uncertainty(results, rate),
        gain=results["uncertainty"]["electrodes"].get(electrode_of(rate), {}).get("gain", 1.0),
    )


def _capacity(results: Mapping[str, Any], days: Sequence[Mapping[str, Any]]) -> Measured | None:
    days = [day for day in days if day["nitrification_capacity"]]
    if not (days and results["capacity"]):
        return None

    def column(key: str) -> Floats:
        return np.array([day[key] for day in days], dtype=float)

    minutes, capacity = column("start_min") + DAY_MIN / 2, column("nitrification_capacity")
    specific, (low, high) = capacity / column("mlvss"), column("ci95").T
    of_its_electrode = "Nr" if results["capacity"]["signal"] == "no3" else "AUR"
    return Measured(
        cycles=tuple(day["day"] for day in days),
        minutes=minutes,
        volumetric=capacity,
        fit_error=np.full(len(days), LEAST_SCATTER),
        specific=specific if (specific > 0).all() else None,
        temperature=_gaps_filled(minutes, column("temperature"), least_share=0.5),
        theta=None,
        poor=0,
        gain_error=stored.gain_uncertainty(results, of_its_electrode),
        model_sd=float(np.median(np.log(high / low))) / 2 / Z_95,
    )


def _plant_days(results: Mapping[str, Any]) -> PlantDays | None:
    """None for a batch test, and for results from before the capacity was measured."""
    if not (days := results["days"]):
        return None
    is_checked = results["capacity"] and results["capacity"]["signal"] == "no3"
    ratios = [day["check_ratio"] if is_checked else None for day in days if day["nitrification_capacity"]]
    wet_starts_min = np.array([day["start_min"] for day in days if day["wet"]], dtype=float)
    return PlantDays(wet_starts_min, _capacity(results, days), np.array(ratios, dtype=float))


def _gaps_filled(minutes: Floats, temperature: Floats, least_share: float = 0.9) -> Floats | None:
    """A short fault of the probe must not cost a long log its temperature correction."""
    known = np.isfinite(temperature)
    if known.mean() < least_share:
        return None
    return np.where(known, temperature, np.interp(minutes, minutes[known], temperature[known]))


def same_data(one: Run, other: Run) -> bool:
    """Whether two runs report the same cycles, be it from one file or from two saves of one log.

    One file can also hold two experiments: in different columns, on different sheets or at different times.
    """
    same_file = bool(one.checksums & other.checksums) and one.part == other.part
    if same_file and one.checksums != other.checksums:
        return True  # one of them was merged with further files
    # Another release or setting moves a slope a little; two real experiments never agree to six digits.
    tolerance = 0.02 if same_file else 1e-6
    matches = []
    for rate in one.rates.keys() & other.rates.keys() & set(RATES):
        few, many = sorted((one.rates[rate], other.rates[rate]), key=lambda found: len(found.cycles))
        if not same_file and abs(many.volumetric[0] / few.volumetric[0] - 1) > tolerance:
            return False
        later = np.searchsorted(many.minutes, few.minutes - 2).clip(max=len(many.cycles) - 1)
        together = np.abs(many.minutes[later] - few.minutes) <= 2
        matches += list(together & (np.abs(many.volumetric[later] / few.volumetric - 1) < tolerance))
    return sum(matches) > len(matches) / 2
