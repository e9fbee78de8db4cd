"""The lines of a calculation sheet, and those that several methods share.

A formula here is only shown; `sizing` computes the values, and a test holds the two together.
"""

from dataclasses import dataclass, replace
from typing import Any

from sludgerate.sizing.capacity import PARTS
from sludgerate.sizing.design import ALKALINITY_RESERVE, Results
from sludgerate.text import Text

N_MG_L, RATE, FLOW, VOLUME, CELSIUS = "mg N/L", "g N/(g VSS·d)", "m³/d", "m³", "°C"


@dataclass(frozen=True)
class Input:
    label: Text
    symbol: str
    value: float | None  # None where it was not given or is not used
    unit: str = ""


@dataclass(frozen=True)
class Step:
    key: str  # in the results
    label: Text
    equation: str  # "symbol = expression", or the symbol alone for a value read from a table
    unit: str = ""

    @property
    def symbol(self) -> str:
        return self.equation.partition(" = ")[0]

    @property
    def formula(self) -> str:
        return self.equation.partition(" = ")[2]


@dataclass(frozen=True)
class Sheet:
    about: Text
    inputs: list[Input]
    sections: list[tuple[Text, list[Step]]]
    headline: tuple[str, ...]  # the keys of the main results

    @property
    def steps(self) -> dict[str, Step]:
        return {step.key: step for _, steps in self.sections for step in steps}

    def for_results(self, results: Results) -> "Sheet":
        """The sheet without the lines that do not apply."""
        sections = [
            (title, [step for step in steps if step.key in results]) for title, steps in self.sections
        ]
        return replace(
            self,
            inputs=[given for given in self.inputs if given.value is not None],
            sections=[section for section in sections if section[1]],
            headline=tuple(key for key in (*self.headline, "capacity_m3_d") if key in results),
        )

    def values(self, results: Results) -> dict[str, float]:
        """Every number by its symbol."""
        given = {line.symbol: line.value for line in self.inputs if line.value is not None}
        return given | {step.symbol: results[key] for key, step in self.steps.items()}


TOTAL_VOLUME = Step("total_volume_m3", Text("Required total volume"), "V = V_aer + V_anox", VOLUME)
NITRIFICATION_OXYGEN = Step(
    "nitrification_oxygen_kg_d",
    Text("Oxygen for nitrification"),
    "O_nit = 4.57 * Q * N_nit / 1000",
    "kg O₂/d",
)


def common_inputs(plant: Any) -> list[Input]:
    return [
        Input(Text("Influent flow"), "Q", plant.flow, FLOW),
        Input(Text("Design temperature"), "T", plant.temperature, CELSIUS),
        Input(Text("Influent alkalinity"), "Alk_in", plant.influent.alkalinity, "mg CaCO₃/L"),
        Input(Text("Sludge volume index"), "SVI", plant.svi, "mL/g"),
    ]


def existing_inputs(existing: Any) -> list[Input]:
    return [
        Input(Text("Existing aerobic volume"), "V_aer_ex", existing.aerobic_volume, VOLUME),
        Input(Text("Existing anoxic volume"), "V_anox_ex", existing.anoxic_volume, VOLUME),
        Input(Text("Existing clarifier area"), "A_ex", getattr(existing, "clarifier_area", None), "m²"),
    ]


def alkalinity_steps(returned_in_time: bool) -> list[Step]:
    taken = "max(Alk_used, 0)" if returned_in_time else "7.14 * N_nit"
    used, needed = "Alk_used = 7.14 * N_nit - 3.57 * N_den", f"Alk_min = {taken} + {ALKALINITY_RESERVE}"
    return [
        Step("alkalinity_used_mg_l", Text("Alkalinity used"), used, "mg CaCO₃/L"),
        Step("alkalinity_needed_mg_l", Text("Alkalinity needed, with a reserve"), needed, "mg CaCO₃/L"),
    ]


def capacity_steps(formula: str, nitrogen: str) -> list[Step]:
    return [
        Step("capacity_m3_d", Text("Flow that the existing plant can treat"), f"Q_max = {formula}", FLOW),
        Step(
            "capacity_percent", Text("Capacity as a share of the design flow"), "f_max = 100 * Q_max / Q", "%"
        ),
        Step(
            "capacity_nitrogen_kg_d",
            Text("Nitrogen load that the plant can treat"),
            f"L_N = Q_max * {nitrogen} / 1000",
            "kg N/d",
        ),
    ]


def existing_steps(results: Results, nitrogen: str) -> list[Step]:
    lines = [
        (Text("Flow that the aerobic tank can treat"), "Q_aer = Q * V_aer_ex / V_aer"),
        (Text("Flow that the anoxic tank can treat"), "Q_anox = Q * V_anox_ex / V_anox"),
        (Text("Flow that the clarifier can take"), "Q_cl = Q * A_ex / A"),
    ]
    parts = [Step(f"{part}_capacity_m3_d", *line, FLOW) for part, line in zip(PARTS, lines, strict=True)]
    flows = [step.symbol for step in parts if step.key in results]
    return parts + capacity_steps(flows[0] if len(flows) == 1 else f"min({', '.join(flows)})", nitrogen)
