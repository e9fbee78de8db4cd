from datetime import UTC, datetime, timedelta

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
    facts,
    read,
    refusal,
    rows,
    wtw_block,
)


def serial(stamp):
    return (stamp - datetime(1899, 12, 30)) / timedelta(days=1)


def unix(stamp):
    return int(stamp.replace(tzinfo=UTC).timestamp())


def greek_clock(stamp, marks=("πμ", "μμ")):
    return f"{(stamp.hour - 1) % 12 + 1}:{stamp:%M:%S} {marks[stamp.hour >= 12]}"


def from_start(start, step=60):
    return [start + timedelta(seconds=step * at) for at in MINUTES]


DATED = {
    form: lambda stamp, form=form: stamp.strftime(form)
    for form in (
        "%Y-%m-%dT%H:%M:%S",
        "%Y-%m-%d %H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%Y.%m.%d  %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %H:%M",
        "%d.%m.%y %H:%M:%S",
        "%m/%d/%y %I:%M %p",
        "%d/%m/%Y %I:%M:%S %p",
        "%y-%m-%d %H:%M",
        "%d-%b-%Y %H:%M",
        "%d-%b-%y %H:%M:%S",
        "%b %d, %Y %I:%M%p",
        "%A, %d %B %Y %H:%M",
        "%a %b %d %H:%M:%S %Y",
        "%H:%M:%S %d.%m.%Y",
        "%Y%m%d%H%M%S",
        "%Y%m%d_%H%M%S",
        "%Y%m%dT%H%M%SZ",
        "%d.%m.%Y %H.%M.%S",
        "%d.%m.%Y, %H:%M Uhr",
        "%Y-%m-%d %H:%M:%S+03:00",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y-%m-%d %H:%M:%S -0500",
        "%d Απρ %Y %H:%M",
        "%d апреля %Y г. %H:%M",
        "%d-%m-%Y %H:%M:%S,000",
        "%Y-%m-%d_%H-%M-%S",
    )
} | {
    "Greek clock": lambda stamp: f"{stamp.day}/{stamp.month}/2026 {greek_clock(stamp)}",
    "Greek clock with stops": lambda stamp: f"{stamp:%d/%m/%y} {greek_clock(stamp, ('π.μ.', 'μ.μ.'))}",
    "Greek clock in capitals": lambda stamp: f"{stamp:%d/%m/%y} {greek_clock(stamp, ('ΠΜ', 'ΜΜ'))}",
    "midnight as a date alone": lambda stamp: f"{stamp:%d/%m/%Y %H:%M}".removesuffix(" 00:00"),
    "date in the first row only": lambda stamp: (
        f"{stamp:%Y-%m-%d %H:%M}" if stamp == START else f"{stamp:%H:%M}"
    ),
    "serial": serial,
    "serial to five places": lambda stamp: round(serial(stamp), 5),
    "serial to four places": lambda stamp: round(serial(stamp), 4),
    "some serials": lambda stamp: stamp if stamp.minute % 7 else serial(stamp),
    "Unix": unix,
    "Unix milliseconds": lambda stamp: unix(stamp) * 1000,
}


@pytest.mark.parametrize("form", DATED)
def test_dates_and_times(form, text):
    log = read(text([HEADER, *rows(map(DATED[form], STAMPS))], separator=";", decimal=","))
    assert_is_the_log(log)
    assert log.started == START


UNDATED = {
    "Time": lambda at: f"{STAMPS[at]:%H:%M}",
    "Uhrzeit": lambda at: f"{STAMPS[at]:%H:%M:%S}",
    "Clock": lambda at: f"{STAMPS[at]:%I:%M %p}",
    "Clock without AM and PM": lambda at: f"{STAMPS[at]:%I:%M}",
    "Ώρα": lambda at: greek_clock(STAMPS[at]),
    "ΩΡΑ": lambda at: float(f"{STAMPS[at]:%H.%M}"),
    "Day and time": lambda at: f"{STAMPS[at]:%d/%m %H:%M}",
    "Elapsed": lambda at: timedelta(minutes=at),
    "Duration": lambda at: f"0 days {at // 60:02}:{at % 60:02}:00",
    "Time (h:mm)": lambda at: f"{at // 60}:{at % 60:02}",
    "Time (mm:ss)": lambda at: f"{at}:00",
    "Time as Excel shortens it": lambda at: f"{STAMPS[at]:%M:%S}.0",
    "t": lambda at: f"{at} min",
    "t [s]": lambda at: at * 60,
    "Time, sec": lambda at: f"{at * 60:,}",
    "time_ms": lambda at: at * 60_000,
    "Minutes": lambda at: at,
    "min": lambda at: at + 15,
    "Χρόνος (λεπτά)": lambda at: at,
    "ΧΡΟΝΟΣ (ΩΡΕΣ)": lambda at: at / 60,
    "Zeit in h": lambda at: round(at / 60, 2),
    "Время, мин": lambda at: at,
    "Время, с": lambda at: at * 60,
    "ElapsedDays": lambda at: round(at / 1440, 5),
    "t/min": lambda at: at,
}


@pytest.mark.parametrize("header", UNDATED)
def test_times_without_a_date(header, text):
    log = read(text([[header, *NAMES], *rows(map(UNDATED[header], MINUTES))], separator="\t"))
    assert_is_the_log(log)
    assert log.started is None


APART = {
    "text": lambda stamp: (f"{stamp:%d/%m/%Y}", f"{stamp:%H:%M:%S}"),
    "typed cells": lambda stamp: (stamp.date(), stamp.time()),
    "date with a midnight": lambda stamp: (f"{stamp:%Y-%m-%d} 00:00:00", stamp.time()),
    "date once": lambda stamp: (stamp.date() if stamp == START else None, stamp.time()),
    "date where it changes": lambda stamp: (
        stamp.date() if stamp in (START, datetime(2026, 4, 4)) else None,
        stamp.time(),
    ),
    "date dragged down": lambda stamp: (START.date(), stamp.time()),
    "numbers": lambda stamp: (int(serial(stamp)), serial(stamp) % 1),
    "packed date": lambda stamp: (int(f"{stamp:%Y%m%d}"), stamp.time()),
    "stops in both": lambda stamp: (f"{stamp:%d.%m.%y}", f"{stamp:%H.%M.%S}"),
    "time with a dummy date": lambda stamp: (stamp.date(), f"1899-12-30 {stamp:%H:%M:%S}"),
}


@pytest.mark.parametrize("form", APART)
def test_date_and_time_in_two_columns(form, saved):
    log = read(saved([["Date", "Time", *NAMES], *([*APART[form](t), a, b] for t, a, b in rows())]))
    assert_is_the_log(log)
    assert log.started == START


@pytest.mark.parametrize("times", [STAMPS, MINUTES, [stamp.time() for stamp in STAMPS]])
def test_newest_first(times, saved):
    assert_is_the_log(read(saved([ELAPSED, *rows(times)[::-1]])))


def test_a_workbook_time_that_runs_past_24_hours(workbook):
    times = [
        stamp.time() if stamp.day == 3 else datetime(1900, 1, 1, stamp.hour, stamp.minute) for stamp in STAMPS
    ]
    assert_is_the_log(read(workbook({"a": [HEADER, *rows(times)]})))


def test_rows_sorted_by_value_are_put_back(text):
    assert_is_the_log(read(text([HEADER, *sorted(rows(), key=lambda row: row[1])])))


def test_dates_that_cannot_show_their_order_follow_the_setting(text):
    path = text([HEADER, *rows(f"{stamp:%d/%m/%Y %H:%M}" for stamp in from_start(datetime(2026, 4, 3, 9)))])
    assert read(path).started == datetime(2026, 4, 3, 9)
    assert "--date-order" in facts(read(path))
    assert read(path, date_order="month-first").started == datetime(2026, 3, 4, 9)
    assert codes(read(path, mlvss={"2026-04-01": 2.6})) == {"date-order-assumed"}


def test_a_date_order_that_the_dates_contradict_is_refused(text):
    path = text([HEADER, *rows(f"{stamp:%d/%m/%Y %H:%M}" for stamp in from_start(datetime(2026, 4, 23, 9)))])
    assert "--date-order" in refusal(path, date_order="month-first")


def test_files_of_one_day_each_settle_the_order_together(text):
    table = rows(f"{stamp:%m/%d/%Y %H:%M}" for stamp in STAMPS)
    log = read(text([HEADER, *table[150:]], "b.csv"), text([HEADER, *table[:150]], "a.csv"))
    assert_is_the_log(log)
    assert log.started == START


def test_dates_that_a_spreadsheet_took_the_wrong_way_round(workbook):
    stamps = from_start(datetime(2026, 4, 12, 21, 30))
    cells = [
        stamp.replace(month=12, day=4) if stamp.day == 12 else f"{stamp:%d/%m/%Y %H:%M}" for stamp in stamps
    ]
    assert_is_the_log(read(workbook({"a": [HEADER, *rows(cells)]})), warnings=["time-assumed"])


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


def test_uneven_hand_sampling_is_left_as_it_is(text):
    hours = [0, 0.08, 0.17, 0.25, 0.5, 0.52, 1, 1.75]
    log = read(text([["Time (h)", NAMES[1]], *zip(hours, NO3, strict=False)]))
    np.testing.assert_allclose(log.channels["no3"].minutes, np.array(hours) * 60)


@pytest.mark.parametrize("header", ["Time", "Ώρα", "t"])
def test_elapsed_time_needs_its_unit(header, text):
    path = text([[header, *NAMES], *rows(MINUTES)])
    assert "--time-unit" in refusal(path)
    assert_is_the_log(read(path, time_unit="s"), np.array(MINUTES) / 60)


def test_the_time_unit_of_a_header_outranks_the_setting(text):
    assert_is_the_log(read(text([ELAPSED, *rows(MINUTES)]), time_unit="h"))
    assert_is_the_log(read(text([HEADER, *rows(map(serial, STAMPS))]), time_unit="min"))


def test_hours_and_minutes_or_minutes_and_seconds(text):
    path = text([["Time", *NAMES], *rows(f"{at // 2}:{at % 2 * 30:02}" for at in MINUTES)])
    assert "--time-unit" in refusal(path)
    assert_is_the_log(read(path, time_unit="min"), np.array(MINUTES) / 2)
    assert_is_the_log(read(path, time_unit="h"), np.array(MINUTES) * 30)


def test_dates_without_times_are_refused(text):
    assert "hours and minutes" in refusal(text([HEADER, *rows(stamp.date() for stamp in STAMPS)]))


def test_rows_whose_time_cannot_be_read_are_counted(text):
    log = read(text([HEADER, *rows("#####" if 100 <= at < 130 else t for at, t in enumerate(STAMPS))]))
    assert (log.rows, codes(log)) == (210, {"rows-left-out"})
    assert "30, the first being row 102" in facts(log)
