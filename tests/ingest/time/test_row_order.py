from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.ingest.logs import (
    ELAPSED,
    HEADER,
    MINUTES,
    NAMES,
    NH4,
    NO3,
    STAMPS,
    START,
    assert_is_the_log,
    codes,
    from_start,
    read,
    rows,
    wtw_block,
)


def local(start, change, hours):
    return [stamp + timedelta(hours=hours * (stamp >= change)) for stamp in from_start(start)]


AUTUMN = local(datetime(2026, 10, 25, 1, 30), datetime(2026, 10, 25, 4), -1)
CHANGES = {
    "Greece, autumn": AUTUMN,
    "Germany, autumn": local(datetime(2026, 10, 25, 0, 45), datetime(2026, 10, 25, 3), -1),
    "America, autumn": local(datetime(2026, 10, 31, 23), datetime(2026, 11, 1, 2), -1),
    "ends in the repeated hour": local(datetime(2026, 10, 25, 0, 20), datetime(2026, 10, 25, 4), -1),
    "starts in the repeated hour": local(datetime(2026, 10, 25, 3, 20), datetime(2026, 10, 25, 4), -1),
    "time of day, autumn": [stamp.time() for stamp in AUTUMN],
    "Greece, spring": local(datetime(2026, 3, 29, 1, 30), datetime(2026, 3, 29, 3), 1),
    "Britain, spring": local(datetime(2026, 3, 28, 23), datetime(2026, 3, 29, 1), 1),
    "America, spring": local(datetime(2026, 3, 8, 0, 30), datetime(2026, 3, 8, 2), 1),
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("change", CHANGES)
def test_daylight_saving(change, order, text):
    assert_is_the_log(read(text([HEADER, *rows(CHANGES[change])[::order]])), warnings=["clock-change"])


def test_the_repeated_hour_in_a_sorted_file(text):
    assert_is_the_log(
        read(text([HEADER, *sorted(rows(AUTUMN), key=lambda row: row[0])])), warnings=["clock-change"]
    )


def test_the_repeated_hour_in_overlapping_downloads(text):
    table = rows(AUTUMN)
    assert_is_the_log(read(text([HEADER, *table[:220], *table[60:]])), warnings=["clock-change"])
    assert_is_the_log(
        read(text([HEADER, *table[:220]]), text([HEADER, *table[220:]], "b.csv")), warnings=["clock-change"]
    )


@pytest.mark.parametrize("cut", [120, 150, 170])
def test_the_repeated_hour_split_between_two_files(cut, text):
    table = rows(AUTUMN)
    assert_is_the_log(
        read(text([HEADER, *table[:cut]]), text([HEADER, *table[cut:]], "b.csv")), warnings=["clock-change"]
    )


def test_the_repeated_hour_for_each_probe(text):
    blocks = wtw_block(1, "VARiON+A", "NH4-N", NH4, AUTUMN) + wtw_block(2, "VARiON+N", "NO3-N", NO3, AUTUMN)
    log = read(text(blocks, separator=";"))
    assert_is_the_log(log, warnings=["clock-change"])
    assert log.channels["temperature"].minutes.tolist() == MINUTES


def test_offsets_carry_the_change_of_clock(text):
    times = [f"{stamp:%Y-%m-%dT%H:%M:%S}+0{3 if at < 150 else 2}:00" for at, stamp in enumerate(AUTUMN)]
    assert_is_the_log(read(text([HEADER, *rows(times)])))


def test_a_missing_hour_on_another_night_stays_a_gap(text):
    log = read(text([HEADER, *rows(local(datetime(2026, 3, 22, 1, 30), datetime(2026, 3, 22, 3), 1))]))
    assert_is_the_log(log, [minute + 60 * (minute >= 90) for minute in MINUTES])


@pytest.mark.parametrize("overlap", [1, 2, 30, 60])
@pytest.mark.parametrize("times", [STAMPS, MINUTES, from_start(datetime(2026, 10, 25, 0, 30))])
def test_overlapping_downloads(times, overlap, text):
    first, second = rows(times)[:150], rows(times)[150 - overlap :]
    assert_is_the_log(read(text([ELAPSED, *first, *second])))
    assert_is_the_log(read(text([ELAPSED, *first, ELAPSED, *second])))
    assert_is_the_log(read(text([ELAPSED, *first], "a.csv"), text([ELAPSED, *second], "b.csv")))
    assert_is_the_log(read(text([ELAPSED, *sorted(first + second)])))


def test_downloads_pasted_in_the_wrong_order(text):
    assert_is_the_log(read(text([HEADER, *rows()[100:], *rows()[:120]])))


def test_a_clock_that_was_set_back_breaks_the_record(text):
    log = read(
        text([HEADER, *rows(stamp - timedelta(minutes=7 * (at >= 100)) for at, stamp in enumerate(STAMPS))])
    )
    assert_is_the_log(log, warnings=["clock-set-back"])
    assert log.joins_min == (100,)


@pytest.mark.parametrize("step", [5, 7, 10, 20, 30, 45])
@pytest.mark.parametrize("second", [0, 40])
def test_seconds_that_excel_cut_off_are_restored(step, second, text):
    stamps = from_start(START + timedelta(seconds=second), step)
    log = read(text([HEADER, *rows(f"{stamp:%d/%m/%Y %H:%M}" for stamp in stamps)]))
    assert_is_the_log(log, np.array(MINUTES) * step / 60)


def test_cut_seconds_in_overlapping_downloads_with_a_hole(text):
    table = rows(f"{stamp:%d/%m/%Y %H:%M}" for stamp in from_start(START, 15))
    log = read(text([HEADER, *table[:102], *table[81:200], *table[220:]]))
    assert log.channels["no3"].values.tolist() == NO3[:200] + NO3[220:]
    assert log.channels["no3"].minutes.tolist() == [at / 4 for at in MINUTES[:200] + MINUTES[220:]]


def test_rows_written_twice_are_not_taken_for_cut_seconds(text):
    assert_is_the_log(read(text([HEADER, *sorted(rows() * 2)])))


@pytest.mark.parametrize(("row", "slip"), [(50, 500), (50, 5), (238, 2380)])
def test_a_mistyped_time_loses_only_its_row(row, slip, text):
    log = read(text([ELAPSED, *rows(slip if at == row else at for at in MINUTES)]))
    assert log.channels["no3"].minutes.tolist() == [at for at in MINUTES if at != row]
    assert (codes(log), log.joins_min) == ({"time-out-of-place"}, ())


@pytest.mark.parametrize(("row", "year"), [(0, 2000), (0, 2062), (239, 2062), (239, 2000)])
def test_a_wild_date_at_either_end_loses_only_its_row(row, year, text):
    log = read(text([HEADER, *rows(t.replace(year=year) if at == row else t for at, t in enumerate(STAMPS))]))
    assert log.channels["no3"].minutes.tolist() == MINUTES[:-1]


def test_two_rows_that_changed_places(text):
    table = rows(MINUTES)
    table[50], table[51] = table[51], table[50]
    assert_is_the_log(read(text([ELAPSED, *table])))


def test_replicate_samples_are_averaged(text):
    log = read(
        text(
            [
                ["Time (min)", NAMES[1]],
                *([t, 20 - t / 10 + off] for t in range(0, 50, 5) for off in (-0.1, 0.1)),
            ]
        )
    )
    np.testing.assert_allclose(log.channels["no3"].values, [20 - t / 10 for t in range(0, 50, 5)])
    assert codes(log) == {"values-averaged"}


@pytest.mark.parametrize("form", ["%I:%M", "%d/%m/%Y %I:%M:%S"])
@pytest.mark.parametrize("hour", [11, 22])
def test_a_twelve_hour_clock_without_am_and_pm(form, hour, text):
    assert_is_the_log(
        read(text([HEADER, *rows(f"{stamp:{form}}" for stamp in from_start(START.replace(hour=hour)))]))
    )


def test_times_of_day_that_overlap_across_midnight(text):
    table = rows(stamp.time() for stamp in STAMPS)
    assert_is_the_log(read(text([HEADER, *table[:170], *table[140:]])))
    assert_is_the_log(read(text([HEADER, *table[:170]], "a.csv"), text([HEADER, *table[160:]], "b.csv")))


def test_two_rows_on_either_side_of_midnight(text):
    log = read(text([HEADER, ["23:40", 5.0, 6.0], ["00:05", 4.0, 7.0]]))
    assert (log.channels["no3"].minutes.tolist(), log.channels["no3"].values.tolist()) == ([0, 25], [6, 7])
