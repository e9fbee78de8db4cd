"""From graded slopes to what they say of the sludge: every step of `activity`, in order."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sludgerate.activity import derived, doses, literature, means, plausibility, specific, validity
from sludgerate.activity.uncertainty import mlvss_uncertainty
from sludgerate.model import Analysis, Calibration, Electrode, Note


def interpret(
    slopes: Analysis, calibrations: Mapping[Electrode, Calibration], lab_notes: Iterable[Note]
) -> Analysis:
    """`slopes` with its specific rates, means, uncertainty, balances and place in the literature.

    Its log and traces must already be corrected by `calibrations`.
    """
    experiment, log, traces = slopes.experiment, slopes.log, slopes.traces
    cycles = means.with_outliers_marked(specific.with_specific_rates(slopes.cycles, log, experiment))

    # Inflow upsets every balance, so a fed tank has none.
    batches = [] if slopes.continuous_feed else cycles
    dose_check = doses.check_dose(batches, traces.get("nh4"), experiment)
    carbon = doses.carbon_balance(batches, traces, log, experiment)
    carbon_left = bool(carbon and carbon.left)
    dose_notes = list(doses.dose_warnings(dose_check, calibrations.get("nh4"), carbon))
    calibrations = dict(calibrations)
    if dose_check:
        calibrations["nh4"] = doses.with_dose_doubt(calibrations["nh4"], dose_check)

    batch = not slopes.continuous_feed
    cycles = derived.with_derived(cycles, traces, experiment, batch=batch, carbon_left=carbon_left)
    mlvss = mlvss_uncertainty(experiment)
    summary = means.summarise(cycles, experiment, calibrations, mlvss)
    quantities = derived.of_experiment(cycles, traces, summary, experiment, batch=batch)
    notes = (
        *specific.basis_warnings(summary, log, experiment),
        *lab_notes,
        *dose_notes,
        *means.mean_warnings(summary),
        *plausibility.plausibility_warnings(cycles, summary, quantities),
    )
    # What concerns the whole record comes before what concerns one cycle.
    warnings = sorted((*slopes.warnings, *notes), key=lambda note: note.cycle is not None)
    analysis = replace(
        slopes,
        cycles=tuple(cycles),
        summary=summary,
        derived=quantities,
        calibrations=calibrations,
        mlvss_uncertainty=mlvss,
        dose_check=dose_check,
        carbon_left=carbon_left,
        warnings=tuple(warnings),
    )
    return replace(
        analysis,
        validity=validity.conditions(analysis, carbon) if batch else (),
        literature=literature.compare_with_studies(analysis, literature.load_studies(experiment.literature)),
    )
