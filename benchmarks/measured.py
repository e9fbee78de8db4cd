"""The figures on other people's measured logs, from a folder that holds them.

python -m benchmarks.measured FOLDER

docs/validation.md gives the source of each file. One that is not in the folder is named and skipped.
Apart from the anammox author's slopes and R's fits, every reference is computed here, without sludgerate.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

import sludgerate
from benchmarks.peers import with_one_line, with_pwlf
from benchmarks.tables import header, row
from sludgerate.fitting.kinetic_fit import Prior, fit_kinetics
from sludgerate.fitting.kinetics import FallKinetics
from sludgerate.fitting.samples import Noise, PhaseSamples
from sludgerate.model import Floats
from sludgerate.settings.schema import DENITRIFICATION, RATES

# The mean of the author's four slopes for each cycle, mg N/(L·h)
ANAMMOX_SLOPES = {"RB-2016-02-24-17-21-01.csv": 17.22, "RB-2016-02-24-18-40-19.csv": 17.47}
# The corners and the residual sum of squares that R's `segmented` finds
SEGMENTED = {"pwreg_muggeo1.csv": ([7.152, 12.161], 190.02), "pwreg_muggeo2.csv": ([1.608], 34.70)}
# The two straight parts of each sewer batch, in minutes; model-labelled from its plot
SEWER_STAGES = {"sewer-calibration.csv": ((0, 21), (29, 61)), "sewer-validation.csv": ((0, 31), (29, 91))}

# A clean rise or fall of a plant's nitrate is long, large and straight. It runs from one turn to the next,
# or to the first sample after the blower has switched.
TURN_MG_L = 0.5
FEWEST_SAMPLES = 5
LEAST_CHANGE_MG_L = 1.5
LOWEST_MG_L = 0.3
LEAST_R2 = 0.97
LEAST_AIR_AGREES = 2 / 3  # share of its samples with the air on in a rise, and off in a fall
MARGIN = 0.15  # below the line through it, and above its steepest three samples


@dataclass(frozen=True)
class CleanPhase:
    minutes: Floats
    falling: Floats  # nitrate, with its sign turned in a rise

    @property
    def line(self) -> float:
        return float(with_one_line(self.minutes, self.falling)[0])

    def holds(self, rate: float) -> bool:
        steepest = np.max(
            60 * (self.falling[:-2] - self.falling[2:]) / (self.minutes[2:] - self.minutes[:-2])
        )
        return bool((1 - MARGIN) * self.line <= rate <= (1 + MARGIN) * steepest)

    def rates_among(self, found: list[dict[str, Any]]) -> list[float]:
        start, end = self.minutes[[0, -1]]
        return [rate["rate"] for rate in found if start <= (rate["start_min"] + rate["end_min"]) / 2 <= end]


def cycles(path: Path, **options: Any) -> list[dict[str, Any]]:
    return sludgerate.analyse(path, **options).to_dict()["cycles"]


def rates(found: list[dict[str, Any]], *names: str) -> list[dict[str, Any]]:
    return [cycle["rates"][name] for cycle in found for name in names if cycle["rates"].get(name)]


def listed(values: list[float]) -> str:
    return ", ".join(f"{value:.2f}" for value in values) or "none"


def anammox(path: Path) -> tuple[str, str]:
    found = rates(cycles(path, columns={"time": "TheTime", "nh4": "B_NH4"}), "AUR")
    return f"AUR {ANAMMOX_SLOPES[path.name]}", listed([rate["rate"] for rate in found])


def respirometry(path: Path) -> tuple[str, str]:
    table = pd.read_csv(path, sep="\t", decimal=",", header=None)
    lines = [with_one_line(1440 * dose[0], dose[2])[0] for _, dose in table.groupby(1, sort=False)]
    found = rates(cycles(path, columns={"time": 1, "nh4": 3, "no2": 4, "no3": 5}, time_unit="d"), "AUR")
    return f"AUR of each dose {listed(lines)}", listed([rate["rate"] for rate in found])


def blower(path: Path) -> tuple[str, str]:
    flow = pd.read_csv(path)["bio_1_blow_flow"]
    running = flow > flow.quantile([0.05, 0.95]).mean()
    counts = [
        sum(bool(cycle["aerobic"]) for cycle in cycles(path, columns=columns))
        for columns in ({"aeration": "bio_1_blow_flow"}, {"do": "bio_1_do"})
    ]
    starts = (running.astype(int).diff() == 1).sum()
    return (
        f"The blower starts {starts} times",
        "{} aerobic phases from the air flow, {} from DO alone".format(*counts),
    )


def constant_air(path: Path) -> tuple[str, str]:
    return "No denitrification", f"{len(rates(cycles(path), *RATES))} rates"


def sewer(path: Path) -> tuple[str, str]:
    hours, nitrate = pd.read_csv(path).to_numpy().T
    stages = [(60 * hours >= start) & (60 * hours <= end) for start, end in SEWER_STAGES[path.name]]
    lines = [with_one_line(60 * hours[inside], nitrate[inside])[0] for inside in stages]
    return f"DNr {listed(lines)}", listed([rate["rate"] for rate in rates(cycles(path), *DENITRIFICATION)])


def segmented_series(path: Path) -> tuple[str, str]:
    """The fitter alone, with sharp corners and no lag, started a unit away from those of `segmented`."""
    corners, rss = SEGMENTED[path.name]
    x, y = pd.read_csv(path).sort_values("x", kind="stable").to_numpy().T
    x = x + 1e-9 * np.arange(len(x))  # the fitter needs times that rise
    samples = PhaseSamples(x, y, np.array([0]), False, True, Noise(1.0, 10.0))
    none, prior = np.array([]), Prior(np.zeros(3), np.eye(3))
    start = FallKinetics(0.0, np.array(corners) + 1, np.ones(len(corners)), none, none, prior.mean, x[0])
    fit = fit_kinetics(samples, start, prior)
    found = listed(list(fit.kinetics.corners))
    return f"Corners {listed(corners)}, RSS {rss:.2f}", f"{found}, {fit.rss:.2f}"


def clean_phases(table: pd.DataFrame, rate: str) -> Iterator[CleanPhase]:
    """The clean rises (Nr) or falls (DNr-1) of nitrate."""
    minutes, nitrate = table["minutes"].to_numpy(), table["t1_no3"].to_numpy()
    sign = -1 if rate == "Nr" else 1
    turns = np.sort(np.concatenate([find_peaks(way * nitrate, prominence=TURN_MG_L)[0] for way in (1, -1)]))
    air_agrees = (table["t1_airflow"] > 0).to_numpy() == (rate == "Nr")
    for start, turn in pairwise(turns):
        if not air_agrees[start:turn].any():
            continue
        end = start + np.flatnonzero(air_agrees[start:turn])[-1] + 1
        inside = slice(start, end + 1)
        if (
            end + 1 - start >= FEWEST_SAMPLES
            and sign * (nitrate[start] - nitrate[end]) >= LEAST_CHANGE_MG_L
            and nitrate[inside].min() >= LOWEST_MG_L
            and np.corrcoef(minutes[inside], nitrate[inside])[0, 1] ** 2 >= LEAST_R2
            and air_agrees[inside].mean() >= LEAST_AIR_AGREES
        ):
            yield CleanPhase(minutes[inside], sign * nitrate[inside])


def pwlf_from_air_off(table: pd.DataFrame, fall: CleanPhase) -> list[float]:
    """The steeper of two lines, from when the blower stopped to the end of the fall: one is for the delay."""
    before = table[table["minutes"] <= fall.minutes[1]]
    air_off = before["minutes"][before["t1_airflow"] > 0].max()
    phase = table[table["minutes"].between(min(air_off, fall.minutes[0]), fall.minutes[-1])]
    return [float(with_pwlf(phase["minutes"].to_numpy(), phase["t1_no3"].to_numpy(), 2).max())]


def plant_row(tool: str, rate: str, phases: list[CleanPhase], found: list[list[float]]) -> None:
    right = [len(here) == 1 and phase.holds(here[0]) for phase, here in zip(phases, found, strict=True)]
    means = (np.mean([value for here in found for value in here]), np.mean([phase.line for phase in phases]))
    row(tool, rate, len(phases), float(np.mean(right)), *(f"{mean:.2f}" for mean in means))


def avedore(path: Path) -> None:
    table = pd.read_csv(path, parse_dates=["time"]).dropna(subset="t1_no3")
    table["minutes"] = (table["time"] - table["time"].iloc[0]).dt.total_seconds() / 60
    phases = {rate: list(clean_phases(table, rate)) for rate in ("Nr", "DNr-1")}
    header(path.name, "Rate", "Clean phases", "Right", "Mean", "Mean of the lines between turns")
    for tool, columns in {
        "sludgerate, no option": None,
        "sludgerate, nitrate alone": {"no3": "t1_no3"},
    }.items():
        found = cycles(path, columns=columns)
        for rate, clean in phases.items():
            plant_row(tool, rate, clean, [phase.rates_among(rates(found, rate)) for phase in clean])
    falls = phases["DNr-1"]
    plant_row("pwlf, told each window", "DNr-1", falls, [pwlf_from_air_off(table, fall) for fall in falls])


def avedore_capacity(path: Path) -> None:
    """No true capacity is known, so this shows how steady it is, and whether the two sensors agree."""
    result = sludgerate.analyse(path, volatile_fraction=0.75).to_dict()
    dry = np.array([day["specific_20"] for day in result["days"] if day["specific_20"] and not day["wet"]])
    found = result["capacity"]
    header("Dry days", "Capacity at 20 °C", "Scatter", "Ammonium over nitrate", "Losses")
    scatter = float(dry.std(ddof=1) / dry.mean())
    row(len(dry), f"{dry.mean():.2f}", scatter, f"{found['check_ratio']:.2f}", len(found["losses"]))


def main(folder: Path) -> None:
    checks = {
        **dict.fromkeys(ANAMMOX_SLOPES, anammox),
        "respirometry2.txt": respirometry,
        "mines-park-blower.csv": blower,
        "boulder-continuous.csv": constant_air,
        **dict.fromkeys(SEWER_STAGES, sewer),
        **dict.fromkeys(SEGMENTED, segmented_series),
    }
    header("Log", "Reference", "sludgerate")
    for name, check in checks.items():
        row(name, *(check(folder / name) if (folder / name).exists() else ("not in the folder", "")))
    if not (plant_logs := sorted(folder.glob("avedore*.csv"))):
        row("avedore*.csv", "not in the folder", "")
    for path in plant_logs:
        avedore(path)
        avedore_capacity(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    main(parser.parse_args().folder)
