"""The simulated logs that `sludgerate init` puts in raw/, and their entries for config.toml."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache
from pathlib import PurePath
from typing import Any

from sludgerate.simulation import files
from sludgerate.simulation.asm1.plant import Plant, Storm
from sludgerate.simulation.plant_log import VOLATILE_FRACTION, simulate_plant
from sludgerate.simulation.run import SimulatedLog, simulate
from sludgerate.simulation.scenario import Scenario

COURSE_EXERCISE = "simulated-course-exercise.xlsx"
WTW_EXPORT = "simulated-wtw-export.csv"
DOSE_SERIES = "simulated-zinc-doses.xlsx"  # has no entry in config.toml: its title and labels say all
PLANT_LOG = "simulated-plant-log.csv"


@dataclass(frozen=True)
class Example:
    """A simulated experiment and its settings in config.toml."""

    scenario: Scenario
    settings: dict[str, Any] = field(default_factory=dict)  # beyond the MLVSS and the temperature


def _plant(
    letter: str, started: datetime, mlvss: float, temperature: float, nitrification: float, *slopes: float
) -> tuple[str, Example]:
    scenario = Scenario(
        "kinetic",
        nitrification=nitrification,
        denitrification=slopes,
        mlvss=mlvss,
        temperature=temperature,
        extras=("temperature",),
        started=started,
    )
    name = f"simulated-plant-{letter.lower()}-{started:%Y-%m}.csv"
    return name, Example(scenario, {"plant": f"Plant {letter} (simulated)"})


_COURSE = Scenario("kinetic")
# What the reactor is given in each cycle: 6.8 mg NH₄-N/L, and 19 mg/L of readily biodegradable COD.
# The handout's 5 g of acetate would outlast the nitrate, and leave one slope in place of three.
_COURSE_DOSES = {"volume_l": 45, "nh4cl_g": 1.17, "acetate_g": 1.1}
_CONTROL = Scenario("kinetic", nitrification=4.4, mlvss=2.8, temperature=21.0)
# Tests of one day share their electrodes' calibration, whose error then cancels in a comparison.
_COPPER = {"inhibitor": "Cu", "date": date(2026, 4, 21)}

EXAMPLES = {
    COURSE_EXERCISE: Example(_COURSE, {"carbon": "acetate", **_COURSE_DOSES}),
    WTW_EXPORT: Example(
        Scenario(
            "kinetic",
            nitrification=4.2,
            denitrification=(6.0, 2.4, 0.8),
            mlvss=3.1,
            temperature=18.5,
            lag_min=1.5,
            spikes=0.005,
            holes=0.01,
            extras=("do", "temperature"),
            started=datetime(2026, 5, 12, 9, 15),
        )
    ),
    # Plants A and B are much alike; C has the slow sludge.
    **dict(
        [
            _plant("A", datetime(2026, 3, 10, 9, 0), 3.2, 15.5, 4.6, 6.6, 2.7, 0.90),
            _plant("A", datetime(2026, 6, 16, 9, 30), 2.8, 23.0, 4.4, 6.3, 2.6, 0.95),
            _plant("B", datetime(2026, 3, 12, 8, 45), 3.6, 14.0, 4.2, 6.9, 2.5, 0.85),
            _plant("B", datetime(2026, 6, 18, 10, 0), 3.3, 21.5, 4.4, 6.6, 2.6, 0.80),
            _plant("C", datetime(2026, 3, 17, 9, 15), 2.5, 16.5, 2.7, 4.3, 1.7, 0.60),
            _plant("C", datetime(2026, 6, 23, 9, 0), 2.2, 24.0, 2.8, 4.1, 1.8, 0.62),
        ]
    ),
    "simulated-without-copper.csv": Example(
        _CONTROL, {"treatment": "No copper (simulated)", "control": True, "dose_mg_l": 0, **_COPPER}
    ),
    # Nitrifiers lose 45% of their activity and the hardier denitrifiers 15%.
    "simulated-with-copper.csv": Example(
        replace(_CONTROL, nitrification=4.4 * 0.55, denitrification=(5.525, 2.21, 0.765)),
        {"treatment": "Copper (simulated)", "dose_mg_l": 10, **_COPPER},
    ),
}


_ZINC_SLUDGE = Scenario("kinetic", mlvss=3.0)
ZINC_DOSES_MG_L = (0, 4, 10, 25)
ZINC_HALF_INHIBITION_MG_L = 12.0  # J, for nitrification. The denitrifiers' is five times as high.


def dose_runs() -> dict[float, SimulatedLog]:
    """One sludge at each dose C of zinc, with non-competitive inhibition: q = q₀ · J/(J + C)."""
    runs: dict[float, SimulatedLog] = {}
    for dose in ZINC_DOSES_MG_L:
        nitrifying, denitrifying = (1 / (1 + dose / (times * ZINC_HALF_INHIBITION_MG_L)) for times in (1, 5))
        inhibited = replace(
            _ZINC_SLUDGE,
            nitrification=nitrifying * _ZINC_SLUDGE.nitrification,
            denitrification=tuple(denitrifying * rate for rate in _ZINC_SLUDGE.denitrification),
        )
        runs[dose] = simulate(inhibited, seed=100 + dose)
    return runs


# Three weeks of a full-scale tank: a storm from 6 March, and a poison on the morning of 15 March.
POISONED_PLANT = Plant(
    days=21,
    retention_h=14.0,
    temperature=(13.0, 14.0),
    ammonium_limits_mg_l=(1.2, 3.5),
    storms=(Storm(start_day=4.3, days=2.4, peak_flow=3.0),),
    event_day=13.2,
    nitrifiers_killed=0.45,
)
PLANT_LOG_ENTRY = {
    "name": PurePath(PLANT_LOG).stem,
    "files": [f"raw/{PLANT_LOG}"],
    "volatile_fraction": VOLATILE_FRACTION,
}


@cache
def plant_log_file() -> bytes:
    """The log of `POISONED_PLANT`, which takes a second to simulate."""
    title = "Simulated data: a plant with a storm and a poisoning."
    return files.log_csv(simulate_plant(POISONED_PLANT)[0], title)


def example_runs() -> dict[str, SimulatedLog]:
    """Each example's log and true rates, by file name."""
    return {
        name: simulate(example.scenario, seed) for seed, (name, example) in enumerate(EXAMPLES.items(), 1)
    }


def example_files() -> dict[str, bytes]:
    """The file name and content of each example of a batch test."""
    contents = {}
    for name, run in example_runs().items():
        if name == WTW_EXPORT:
            contents[name] = files.wtw_export(run)
        elif name == COURSE_EXERCISE:
            contents[name] = files.log_workbook(run, str(files.title(run.scenario)))
        else:
            contents[name] = files.log_csv(run, str(files.title(run.scenario)))
    title = f"{files.title(_ZINC_SLUDGE)} Date: 2026-05-05."
    contents[DOSE_SERIES] = files.dose_workbook(dose_runs(), "Zn (mg/L)", title)
    return contents


def example_entries() -> list[dict[str, Any]]:
    """The `[[experiment]]` entries of the batch tests, with paths relative to config.toml."""
    return [
        config_entry(f"raw/{name}", example.scenario) | example.settings for name, example in EXAMPLES.items()
    ]


def config_entry(file: str, scenario: Scenario) -> dict[str, Any]:
    """What the analysis must be told of a simulated log."""
    entry: dict[str, Any] = {"name": PurePath(file).stem, "files": [file], "mlvss": scenario.mlvss}
    return entry if "temperature" in scenario.extras else entry | {"temperature": scenario.temperature}
