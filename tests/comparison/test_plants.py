"""Plants' logs are compared by their capacity."""

import copy
from functools import cache

from pytest import approx

from sludgerate.comparison.analysis import compare_runs
from sludgerate.comparison.runs import fill_gaps, run_from
from sludgerate.ingest.results import checked_results
from sludgerate.report import record
from sludgerate.report.comparison.findings import findings
from sludgerate.report.comparison.record import to_dict
from sludgerate.settings.schema import Settings
from sludgerate.text import ENGLISH
from tests.capacity.plants import POISON_DAY, poisoned
from tests.comparison import made


@cache
def _results(**settings):
    return checked_results(record.to_dict(poisoned(**settings)), "works")


def results(**settings):
    return copy.deepcopy(_results(**settings))


def alarms(*runs):
    trends = to_dict(compare_runs(runs))["trends"]
    return [
        (trend["rate"], each["day"]) for trend in trends for each in trend["changes"] or [] if each["alarm"]
    ]


def test_only_the_capacity_gives_an_alarm_and_net_rates_tell_of_operation():
    run = run_from(results(), "works")
    assert alarms(run) == [("capacity", POISON_DAY)]
    alarm, *others = findings(compare_runs([run]), ENGLISH)
    assert alarm.startswith("Alarm: works lost") and "15 Mar 2026" in alarm
    assert others and all("load or operation" in line and "activity" not in line for line in others)


def test_the_logs_of_one_plant_make_one_history():
    halves = results(to_date="2026-03-14"), results(from_date="2026-03-15")
    assert not any(alarms(run_from(half, "half")) for half in halves)
    assert alarms(*(run_from(half, f"part {n}", "works") for n, half in enumerate(halves))) == [
        ("capacity", POISON_DAY)
    ]


def test_two_plants_are_judged_by_capacity_alone():
    slow = results(from_date="2026-03-09", to_date="2026-03-14")
    for day in slow["days"]:
        day |= {
            "nitrification_capacity": day["nitrification_capacity"] / 2,
            "ci95": [end / 2 for end in day["ci95"]],
        }
    comparison = compare_runs([run_from(results(to_date="2026-03-05"), "North"), run_from(slow, "South")])
    (pair,) = [pair for pair in comparison.differences if pair.contrast == "groups"]
    assert (pair.rate, pair.verdict, pair.ratio) == ("capacity", "slower", approx(0.5, rel=0.08))
    assert "less nitrification capacity than North" in findings(comparison, ENGLISH)[0]


def test_a_net_rate_gets_no_verdict_against_a_batch_test():
    comparison = compare_runs([run_from(results(), "works"), made.run("bench", [20, 21, 19])])
    assert [(pair.contrast, pair.verdict) for pair in comparison.differences] == [("other", "cannot tell")]


def test_an_mlvss_given_later_makes_the_fall_an_alarm():
    stored = results(mlvss=None)
    assert alarms(run_from(stored, "works")) == []
    fill_gaps(stored, Settings(mlvss=3), "works")
    assert alarms(run_from(stored, "works")) == [("capacity", POISON_DAY)]


def test_results_from_before_the_capacity_give_no_alarm():
    earlier = {key: value for key, value in results().items() if key not in ("days", "capacity")}
    assert alarms(run_from(checked_results(earlier, "works"), "works")) == []
