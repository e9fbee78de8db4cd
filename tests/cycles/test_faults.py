"""What electrodes and loggers do to a signal stays out of the slopes."""

import numpy as np
import pytest
from pytest import approx

from tests.drawn import (
    AMMONIUM_CYCLE,
    NH4,
    NITRATE_CYCLE,
    NO3,
    TIME,
    TRUTH,
    rates,
    reasons,
    run,
    signal,
    table,
    three_cycles,
    warnings,
)


def assert_true_rates(result):
    assert [rates(cycle) for cycle in result["cycles"]] == 3 * [approx(TRUTH, rel=0.06)]


def test_spikes_are_left_out_and_counted():
    frame = three_cycles()
    frame.loc[[10, 41, 47, 48, 200, len(frame) - 1], NO3] += [3, 2, -2, -4, 0.6, 5]
    result = run(frame)
    assert_true_rates(result)
    assert result["signals"]["no3"]["excluded"] == {"spike": 6, "held": 0, "step": 0, "by_hand": 0}


@pytest.mark.parametrize("decimals", [1, 2])
def test_held_values_are_left_out_and_counted(decimals):
    frame = three_cycles().round(decimals)
    for start in (15, 130, 172):
        frame.loc[start : start + 6, NO3] = frame[NO3][start]
    result = run(frame)
    assert_true_rates(result)
    assert 18 <= result["signals"]["no3"]["excluded"]["held"] <= 20


def test_readings_that_repeat_by_chance_are_not_held_values():
    frame = three_cycles().round(2)
    frame.loc[100:102, NO3] = frame[NO3][101]
    assert run(frame)["signals"]["no3"]["excluded"]["held"] == 0


@pytest.mark.parametrize("jump", [-1.5, -0.4, 0.4, 1.5])
@pytest.mark.parametrize("minute", [20, 64, 95])
def test_a_calibration_step_bends_no_slope(minute, jump):
    frame = three_cycles(noise=0.015)
    frame.loc[minute:, [NO3, NH4]] += jump
    assert_true_rates(run(frame))


def test_slow_settling_after_a_feed_stays_out_of_the_uptake_rate():
    minutes, reading = signal(
        [(2, 0), (4, 240), (55, -17), (15, 0)], 12, interval=5 / 60, lag=0.5, noise=0.02
    )
    _, slow = signal([(2, 0), (4, 240), (55, -17), (15, 0)], 12, interval=5 / 60, lag=5, noise=0.02)
    frame = table(nh4=[(76, 0)], interval=5 / 60).assign(**{NH4: np.round(0.6 * reading + 0.4 * slow, 1)})
    (cycle,) = run(frame)["cycles"]
    assert len(minutes) == len(frame)
    assert rates(cycle) == approx({"AUR": 17}, rel=0.03)


def test_no_slope_is_fitted_across_a_long_gap():
    frame = three_cycles()
    result = run(frame[~frame[TIME].between(24, 36)])
    assert_true_rates(result)
    assert result["cycles"][0]["rates"]["Nr"]["end_min"] <= 23
    assert "gaps" in warnings(result)


def test_a_slope_lost_in_a_gap_does_not_pass_its_name_on():
    frame = three_cycles()
    cycle = run(frame[~frame[TIME].between(153, 170)])["cycles"][1]
    assert rates(cycle) == approx({name: TRUTH[name] for name in ("Nr", "AUR", "DNr-2", "DNr-3")}, rel=0.06)
    assert "named-by-likeness" in reasons(cycle, "DNr-2")


def test_a_record_that_starts_and_ends_in_mid_phase():
    frame = three_cycles()
    first, second, third = run(frame[frame[TIME].between(58, 255)])["cycles"]
    assert first["aerobic"] is None
    assert rates(first) == approx({"DNr-2": 6.5, "DNr-3": 1.8}, rel=0.06)
    assert rates(second) == approx(TRUTH, rel=0.06)
    assert rates(third) == approx({"Nr": 12, "AUR": 12.6}, rel=0.03)


def test_uneven_sampling():
    frame = table(3 * NITRATE_CYCLE, 3 * AMMONIUM_CYCLE, interval=0.2, noise=0.02)
    assert_true_rates(run(frame.sample(frac=0.25, random_state=1).sort_index()))


def test_slopes_that_sparse_samples_cannot_part_are_null_and_not_a_blend():
    for seed in range(10):
        frame = table([(40, 12), (9, -24), (18, -7), (25, -2)], interval=10, noise=0.25, seed=seed)
        for cycle in run(frame)["cycles"]:
            first = cycle["rates"]["DNr-1"]
            assert first is None or first["rate"] > 14 or first["grade"] == "poor"


def test_a_first_slope_between_two_samples_is_null_and_the_others_keep_their_names():
    stages = [(40, 12), (4, -50), (40, -5), (60, -1.2)]
    (cycle,) = run(table(stages, interval=5, lag=0, noise=0.02))["cycles"]
    assert rates(cycle) == approx({"Nr": 12, "DNr-2": 5, "DNr-3": 1.2}, rel=0.05)
    assert "too few samples" in cycle["missing"]["DNr-1"]["message"]
