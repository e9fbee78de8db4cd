"""The whole pipeline on one page: read, clean, fit, find phases, name the slopes, calibrate, interpret.

A continuously fed tank then gets its daily capacity.
"""

from dataclasses import replace
from functools import cache

from threadpoolctl import ThreadpoolController

from sludgerate.activity.calibration import calibrate, calibrated_log, calibration_warnings
from sludgerate.activity.interpretation import interpret
from sludgerate.capacity.analysis import with_capacity
from sludgerate.cycles import by_hand, nitrite, period, reasons, record
from sludgerate.cycles.analysers import with_one_sample_a_step
from sludgerate.cycles.curve_fitter import CurveFitter
from sludgerate.cycles.grades import graded
from sludgerate.cycles.phases import find_cycles
from sludgerate.cycles.rates import with_rates
from sludgerate.cycles.signals import fit_signals
from sludgerate.errors import InputError
from sludgerate.ingest import with_stated
from sludgerate.ingest.lab_samples import read_lab_samples
from sludgerate.model import MOST_CYCLES_OF_A_TEST, Analysis, Log, Progress
from sludgerate.settings.schema import Experiment

_thread_pools = cache(ThreadpoolController)


def analyse_log(log: Log, experiment: Experiment, progress: Progress | None = None) -> Analysis:
    """The rates of a log under the settings of its experiment."""
    return Fitter(log).analyse(experiment, progress)


def corrections_fit(log: Log, experiment: Experiment) -> bool:
    """Whether the log has the cycles and minutes that are corrected by hand, and keeps a cycle after that."""
    log = record.without_excluded(with_one_sample_a_step(log), experiment)
    found = find_cycles(log, fit_signals(log, experiment, None)).cycles
    try:
        cycles = by_hand.with_user_phases(found, experiment, log.duration_min)
    except InputError:
        return False
    return not (cycles and all(cycle.excluded for cycle in cycles))


class Fitter:
    """Analyses one log under changing settings, and repeats the costly fit only when they touch it."""

    def __init__(self, log: Log) -> None:
        self._log = with_one_sample_a_step(log)
        self._last: tuple[object, CurveFitter] | None = None
        self._calibrated: tuple[object, Fitter] | None = None

    def analyse(self, experiment: Experiment, progress: Progress | None = None) -> Analysis:
        """Calibration needs the electrodes' lag, so a log with laboratory samples is fitted twice."""
        samples = read_lab_samples(self._log, experiment)
        slopes = self._slopes(experiment, progress)
        calibrations = calibrate(self._log, slopes.traces, samples.points)
        if any(calibration.applied for calibration in calibrations.values()):
            fitter = self._calibrated
            if fitter is None or fitter[0] != calibrations:
                fitter = self._calibrated = (calibrations, Fitter(calibrated_log(self._log, calibrations)))
            slopes = fitter[1]._slopes(experiment, progress)
        notes = (*samples.warnings, *calibration_warnings(calibrations, samples.points))
        analysis = interpret(slopes, calibrations, notes)
        with _thread_pools().limit(limits=1, user_api="blas"):
            return with_capacity(analysis) if analysis.continuous_feed else analysis

    def _slopes(self, experiment: Experiment, progress: Progress | None) -> Analysis:
        log, given = with_stated(self._log, experiment)
        experiment = period.with_days_excluded(log, given)
        key = (experiment.exclude_min, experiment.response_time_min)
        # The matrices are small: more threads only slow them down, and may change the last digits.
        with _thread_pools().limit(limits=1, user_api="blas"):
            last, log = self._last, record.without_excluded(log, experiment)
            if last is None or last[0] != key:
                signals = fit_signals(log, experiment, _part_of(progress, 0, 30))
                last = self._last = (key, CurveFitter(signals))
            slopes = _graded_slopes(log, last[1], experiment, _part_of(progress, 30, 100))
        return replace(slopes, experiment=given, by_hand=tuple(by_hand.described(given)))


def _part_of(progress: Progress | None, first_percent: int, last_percent: int) -> Progress | None:
    if progress is None:
        return None
    return lambda done, total: progress(first_percent + (last_percent - first_percent) * done // total, 100)


def _graded_slopes(
    log: Log, fitter: CurveFitter, experiment: Experiment, progress: Progress | None
) -> Analysis:
    start, end = period.chosen_period(log, experiment)
    phases = find_cycles(log, fitter.signals)
    log = record.without_unscaled_oxygen(log)
    cycles = by_hand.with_user_phases(phases.cycles, experiment, log.duration_min)
    cycles, nitrite_notes = nitrite.with_anammox_marked(cycles, log)
    by_hand.check_windows(cycles, experiment)
    if any(experiment.period):
        cycles = [cycle for cycle in cycles if start <= (cycle.start_min + cycle.end_min) / 2 <= end]
    if len(cycles) <= MOST_CYCLES_OF_A_TEST:
        nitrite_notes += nitrite.nitrite_oxidation(log, experiment)
    measured = with_rates(cycles, phases.source, fitter, experiment, progress)
    cycles = graded(measured.cycles, log, measured.traces, measured.continuous_feed)

    warnings = [*log.warnings, *phases.notes, *nitrite_notes, *record.signal_warnings(fitter.signals)]
    warnings += measured.notes
    constant_air = phases.swings_daily and not any(cycle.anoxic for cycle in phases.cycles)
    if not cycles and reasons.DAILY_SWING not in phases.notes and not nitrite_notes:
        warnings.append(record.no_cycle_warning(log, fitter.signals))
    for cycle in cycles:
        warnings += filter(reasons.is_warning, cycle.missing.values())
        warnings += [note for rate in cycle.rates.values() for note in rate.reasons]
    return Analysis(
        experiment=experiment,
        log=log,
        traces=measured.traces,
        phase_source=phases.source,
        cycles=tuple(cycles),
        warnings=tuple(warnings),
        period_min=(start, end),
        continuous_feed=measured.continuous_feed or (constant_air and experiment.continuous_feed is None),
    )
