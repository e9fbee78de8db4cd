"""Files with several experiments, each with the labels that it must give."""

from datetime import date

import numpy as np

from tests.ingest.logs import ELAPSED, beside, wtw_block
from tests.ingest.reactors import (
    AMMONIUM,
    NITRATE,
    TIMES,
    block,
    interleaved,
    long_table,
    paired,
    record,
    stamps,
    wide_table,
)

TIDY = [
    [name, time, substance, value]
    for reactor, name in enumerate(("North", "South"))
    for time, *values in record(reactor)
    for substance, value in zip(("NH4-N", "NO3-N"), values, strict=True)
]
IN_TURN = [
    [f"R{reactor + 1}", *row]
    for reactor in (0, 1)
    for row in record(reactor, [t + 2 * reactor for t in TIMES])
]

SEVERAL = {
    "column": (long_table("Where", "Xanthi", "Kavala", "Drama"), "Xanthi|Kavala|Drama"),
    "column without a header": (long_table("", "Ξάνθη", "Καβάλα"), "Ξάνθη|Καβάλα"),
    "column with signs in its names": (
        long_table("Site", "St. John's (R&D)", "Plant_2"),
        "St. John's (R&D)|Plant_2",
    ),
    "column with slips": (
        [
            [{3: "Est", 25: None}.get(at, row[0]), *row[1:]]
            for at, row in enumerate(long_table("Site", "East", "West"))
        ],
        "East|West",
    ),
    "column of doses with exponents": (long_table("Cu (mg/L)", "0E+00", "5E-01"), "Cu 0 mg/L|Cu 0.5 mg/L"),
    "column with ditto marks": (
        [[row[0] or '-"-', *row[1:]] for row in long_table("Where", "East", "West", once=True)],
        "East|West",
    ),
    "column written in the middle": (
        [
            [row[0] if row[1] in (60, ELAPSED[0]) else None, *row[1:]]
            for row in long_table("Plant", "East", "West")
        ],
        "East|West",
    ),
    "column beside cycles": (long_table(["Cycle", "From"], (1, "East"), (2, "West")), "East|West"),
    "column after a pause": (
        [["Test", "Time", *ELAPSED[1:]]]
        + [
            [name, *row]
            for at, name in enumerate(("Control", "Cu"))
            for row in record(at, stamps(3, 150 * at))
        ],
        "Control|Cu",
    ),
    "reactors beside a parameter": (
        [["Time (min)", "Parameter", "Control", "Cu"]]
        + [
            [t, name, own[0][at], own[1][at]]
            for at, t in enumerate(TIMES)
            for name, own in (("NH4-N", AMMONIUM), ("NO3-N", NITRATE))
        ],
        "Control|Cu",
    ),
    "cycles on other carbon": (
        {"Cycle 1 acetate": block(0), "Cycle 2 methanol": block(1)},
        "acetate|methanol",
    ),
    "column on the right": ([[*row[1:], row[0]] for row in long_table("Sludge", "old", "new")], "old|new"),
    "column written once": (long_table("Treatment", "Control", "+Cu", once=True), "Control|+Cu"),
    "column that is empty for the control": (long_table("Added", None, "ATU"), "unlabelled|ATU"),
    "column in alternate rows": (interleaved(long_table("Test", "Lab", "Model", "Max")), "Lab|Model|Max"),
    "column with newest first": (
        [["Plant", *ELAPSED], *long_table("Plant", "A", "B")[:0:-1]],
        "Plant B|Plant A",
    ),
    "column of doses": (long_table("Cu (mg/L)", 0, 0.125, 2), "Cu 0 mg/L|Cu 0.125 mg/L|Cu 2 mg/L"),
    "column of doses with their unit": (long_table("Zinc", "0 ppm", "5 ppm"), "Zinc 0 ppm|Zinc 5 ppm"),
    "column of yes and no": (long_table("Copper", "no", "yes"), "Copper no|Copper yes"),
    "column of numbered reactors": (long_table("Reactor", 1, 2), "Reactor 1|Reactor 2"),
    "column of temperatures": (long_table("Temp (°C)", 10, 20), "Temp 10 °C|Temp 20 °C"),
    "column of pH values": (long_table("pH", 6.5, 8), "pH 6.5|pH 8"),
    "column of ratios": (long_table("C/N", 2.5, 5), "C/N 2.5|C/N 5"),
    "column of dates": (long_table("Date", date(2026, 3, 2), date(2026, 6, 1)), "2026-03-02|2026-06-01"),
    "column that sounds like a measurement": (long_table("Feed", "low nitrate", "high nitrate"), "low|high"),
    "column of concentrations": (long_table("conc_mg_l", 0, 5), "conc 0 mg/L|conc 5 mg/L"),
    "column of starting concentrations": (
        long_table("Initial NH4-N", 10, 20),
        "Initial NH4-N 10|Initial NH4-N 20",
    ),
    "column of days": (long_table("Day", 1, 7, 14), "Day 1|Day 7|Day 14"),
    "column of numbers that count nothing": (long_table("ID", 101, 205), "101|205"),
    "column that sounds like a status": (long_table("State", "fresh", "stored"), "fresh|stored"),
    "column that sounds like a unit": (long_table("Unit", "A", "B"), "Unit A|Unit B"),
    "column that sounds like a phase": (
        long_table("From", "aerobic tank", "anoxic tank"),
        "aerobic tank|anoxic tank",
    ),
    "column of samples' names": (
        [["Sample", *ELAPSED]]
        + [[f"{name}-{row[0]}", *row] for at, name in enumerate(("East", "West")) for row in record(at)],
        "East|West",
    ),
    "two columns": (
        long_table(["Plant", "Treatment"], ("North", "Control"), ("North", "Cu"), ("South", "Cu")),
        "North, Control|North, Cu|South, Cu",
    ),
    "column beside an operator": (
        long_table(["Analyst", "Site"], ("KP", "East"), ("MT", "West")),
        "East|West",
    ),
    "column on other days": (
        [["Plant", "Time", *ELAPSED[1:]]]
        + [[name, *row] for at, name in enumerate(("East", "West")) for row in record(at, stamps(3 + at))],
        "East|West",
    ),
    "column of reactors sampled in turn": (interleaved([["Reactor", *ELAPSED], *IN_TURN]), "R1|R2"),
    "column of a long table": ([["Plant", "Time (min)", "Parameter", "Value"], *TIDY], "North|South"),
    "prefixes": (wide_table("A1 NH4-N", "A1 NO3-N", "B2 NH4-N", "B2 NO3-N", values=paired()), "A1|B2"),
    "suffixes": (
        wide_table("nh4_n_east", "no3_n_east", "nh4_n_west", "no3_n_west", values=paired()),
        "east|west",
    ),
    "signs": (wide_table("NO3-N (-Cu)", "NO3-N (+Cu)"), "-Cu|+Cu"),
    "a header with no label": (wide_table("NO3-N", "NO3-N + Cu"), "unlabelled|Cu"),
    "doses in headers": (wide_table("NO3-N 0 g/L NaCl", "NO3-N 5 g/L NaCl"), "0 g/L NaCl|5 g/L NaCl"),
    "temperatures in headers": (wide_table("NO3-N 10 °C", "NO3-N 20 °C"), "10 °C|20 °C"),
    "levels in headers": (wide_table("NO3-N low dose", "NO3-N high dose"), "low dose|high dose"),
    "doses inside a unit": (wide_table("NO3-N (0 mg Cu/L)", "NO3-N (2 mg Cu/L)"), "0 mg Cu/L|2 mg Cu/L"),
    "prefixes without a gap": (wide_table("ControlNO3N", "CopperNO3N"), "Control|Copper"),
    "influent as a carbon source": (wide_table("NO3-N acetate", "NO3-N influent"), "acetate|influent"),
    "raw and settled": (wide_table("NO3-N raw", "NO3-N settled"), "raw|settled"),
    "raw sewage and acetate": (wide_table("NO3-N acetate", "NO3-N raw influent"), "acetate|raw influent"),
    "numbers that do not agree": (wide_table("NO3-N 1", "NO3-N 2"), "1|2"),
    "Greek headers": (wide_table("ΝΟ3-Ν μάρτυρας", "ΝΟ3-Ν με χαλκό"), "μάρτυρας|με χαλκό"),
    "treatments with their mean": (
        wide_table(
            "Control NO3-N",
            "Cu NO3-N",
            "Mean NO3-N",
            values=[*NITRATE[:2], [(a + b) / 2 for a, b in zip(*NITRATE[:2], strict=True)]],
        ),
        "Control|Cu",
    ),
    "towns with their mean": (
        wide_table(
            "Drama NO3-N", "Kavala NO3-N", "NO3-N mean", values=[*NITRATE[:2], np.mean(NITRATE[:2], axis=0)]
        ),
        "Drama|Kavala",
    ),
    "fitted lines beside each": (
        wide_table(
            "R1 NO3-N",
            "R1 NO3-N fit",
            "R2 NO3-N",
            "R2 NO3-N fit",
            values=[NITRATE[at] for at in (0, 2, 1, 2)],
        ),
        "R1|R2",
    ),
    "reactors merged over substances": (
        [[None, "Xanthi", None, "Kavala"], *wide_table(*["NH4-N", "NO3-N"] * 2, values=paired())],
        "Xanthi|Kavala",
    ),
    "doses merged over substances": (
        [["Cu (mg/L)", 0, None, 0.5], *wide_table(*["NH4-N", "NO3-N"] * 2, values=paired())],
        "Cu 0 mg/L|Cu 0.5 mg/L",
    ),
    "amounts merged over substances": (
        [[None, "Control", None, "5 mg/L"], *wide_table(*["NH4-N", "NO3-N"] * 2, values=paired())],
        "Control|5 mg/L",
    ),
    "two rows of merged cells": (
        [[None, "North", None, "South"], [None, "Control", "Cu", "Control"], *wide_table(*["NO3-N"] * 3)],
        "North, Control|North, Cu|South, Control",
    ),
    "substances merged over reactors": (
        [
            [None, "NH4-N (mg/L)", None, "NO3-N (mg/L)"],
            *wide_table(*["East", "West"] * 2, values=[*AMMONIUM[:2], *NITRATE[:2]]),
        ],
        "East|West",
    ),
    "reactors in a row under the headers": (
        [["Time (min)", "NO3-N", "NO3-N"], [None, "East", "West"], *wide_table("", "")[1:]],
        "East|West",
    ),
    "substance in the title": (
        [["Nitrate (mg N/L)"], *wide_table("Control", "1 mg/L Cu")],
        "Control|1 mg/L Cu",
    ),
    "substance at the end of a title": (
        [["Uptake test: NO3-N"], *wide_table("Aerated", "Not aerated")],
        "Aerated|Not aerated",
    ),
    "reactors in rows": ([["NO3-N"], *map(list, zip(*wide_table("East", "West"), strict=True))], "East|West"),
    "doses under the substance": ([["NO3-N (mg/L)"], *wide_table("0 mg/L", "2 mg/L")], "0 mg/L|2 mg/L"),
    "doses under their name": (
        [["NO3-N (mg/L)"], [None, "Cu (mg/L)"], *wide_table(0, 0.5, 2)],
        "Cu 0 mg/L|Cu 0.5 mg/L|Cu 2 mg/L",
    ),
    "a title that names both": (
        [["Control against Cu"], *wide_table("Control NO3-N", "Cu NO3-N")],
        "Control|Cu",
    ),
    "a sheet that names both blocks": (
        {"East and West": [*block(0, "East"), *block(1, "West")], "x": []},
        "East|West",
    ),
    "a sheet for each substance": (
        {"NH4-N": wide_table("East", "West", values=AMMONIUM[:2]), "NO3-N": wide_table("East", "West")},
        "East|West",
    ),
    "blocks": ([["Lab 4"], *block(0, "Xanthi"), [], *block(1, "Kavala")], "Xanthi|Kavala"),
    "blocks with a word and its value": (
        [*block(0, ["Plant:", "East"]), *block(1, ["Plant:", "West"])],
        "East|West",
    ),
    "blocks with a remark": ([*block(0, "East", "The sludge was dark"), *block(1, "West")], "East|West"),
    "blocks with a date": (
        [*block(0, "East", ["Date", date(2026, 3, 2)]), [], *block(1, "West", ["Date", date(2026, 3, 9)])],
        "East|West",
    ),
    "blocks named in their corner": (
        [
            ["East", *ELAPSED],
            *([None, *row] for row in record(0)),
            ["West", *ELAPSED],
            *([None, *row] for row in record(1)),
        ],
        "East|West",
    ),
    "blocks side by side with a column": (
        beside(long_table("Plant", "East"), [["Plant", *ELAPSED], *(["West", *row] for row in record(1))]),
        "East|West",
    ),
    "blocks of doses": (
        [*block(0, ["Cu (mg/L)", 0]), [], *block(1, ["Cu (mg/L)", 1.5])],
        "Cu 0 mg/L|Cu 1.5 mg/L",
    ),
    "blocks under one header": ([ELAPSED, ["Xanthi"], *record(0), ["Kavala"], *record(1)], "Xanthi|Kavala"),
    "blocks under one header, with a word and its value": (
        [ELAPSED, ["Plant:", "East"], *record(0), [], ["Plant:", "West"], *record(1)],
        "East|West",
    ),
    "blocks on other days": (
        [*block(0, "Xanthi", times=stamps(3)), [], *block(1, "Kavala", times=stamps(9))],
        "Xanthi|Kavala",
    ),
    "blocks at the same times": (
        [*block(0, "Xanthi", times=stamps()), [], *block(1, "Kavala", times=stamps())],
        "Xanthi|Kavala",
    ),
    "blocks side by side": (beside(block(0, "Glycerol"), block(1, "Whey")), "Glycerol|Whey"),
    "blocks that are numbered as runs": (
        [*block(0, "Run 1: Xanthi"), *block(1, "Run 2: Kavala")],
        "Xanthi|Kavala",
    ),
    "sheets": ({"Xanthi": block(0, "Lab 4"), "KAV": block(1), "Notes": [["None"]]}, "Xanthi|KAV"),
    "sheets with titles": ({"A": block(0, "Plant: East"), "B": block(1, "Plant: West")}, "East|West"),
    "sheets with a column": (
        {
            "Sheet1": long_table("Plant", "East"),
            "Sheet2": [["Plant", *ELAPSED], *(["West", *row] for row in record(1))],
        },
        "East|West",
    ),
    "sheets by dose": ({"0": block(0), "5": block(1), "10": block(2)}, "0|5|10"),
    "sheets by date": ({"3 March": block(0), "2 June": block(1)}, "3 March|2 June"),
    "sheets on other days": (
        {"East": block(0, times=stamps(3)), "West": block(1, times=stamps(9))},
        "East|West",
    ),
    "sheets with elapsed and clock time": (
        {"East": block(0), "West": block(1, times=[stamp.time() for stamp in stamps()])},
        "East|West",
    ),
    "sheets and headers": (
        {
            "East": wide_table("Control NO3-N", "Cu NO3-N"),
            "West": wide_table("Control NO3-N", values=NITRATE[2:]),
        },
        "East, Control|East, Cu|West, Control",
    ),
    "sheets and a chart's copy": ({"East": block(0), "West": block(1), "Chart": block(0)}, "East|West"),
    "WTW sensors in two tanks": (
        [
            row
            for at in (0, 1)
            for row in wtw_block(
                1 + 2 * at, "VARiON+A", "NH4-N", AMMONIUM[at], stamps(), name=f"TANK {at + 1}"
            )
            + wtw_block(2 + 2 * at, "VARiON+N", "NO3-N", NITRATE[at], stamps(), name=f"TANK {at + 1}")
        ],
        "TANK 1|TANK 2",
    ),
}
