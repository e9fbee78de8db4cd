"""The whole comparison on one page: from runs to groups, differences, inhibition and trends."""

from collections.abc import Iterator, Sequence

from sludgerate.comparison.basis import LOOK_CLOSER, chosen_scale, listed, of_one_kind
from sludgerate.comparison.contrasts import carbon_is_the_treatment, pairs_of_groups
from sludgerate.comparison.differences import means_and_differences, with_inhibition
from sludgerate.comparison.dose_response import dose_responses
from sludgerate.comparison.grouping import grouped, with_one_spelling, without_repeats
from sludgerate.comparison.inhibition import percent_inhibition
from sludgerate.comparison.model import CAPACITY, Comparison, Difference, Group, GroupMean, Kind, Run
from sludgerate.comparison.shared_errors import assumed_errors, with_shared_errors
from sludgerate.comparison.trends import find_trends
from sludgerate.comparison.trials import find_trials
from sludgerate.comparison.variance import ASSUMED_CYCLE_SD
from sludgerate.errors import InputError
from sludgerate.model import Note
from sludgerate.settings.schema import DENITRIFICATION, Settings
from sludgerate.text import Text


def compare_runs(
    runs: Sequence[Run], settings: Settings | None = None, failed: Sequence[InputError] = ()
) -> Comparison:
    """`settings` gives θ. `failed` are the inputs that gave no run, to be listed in the report."""
    runs, repeats = without_repeats(with_one_spelling(runs))
    runs, refused = of_one_kind(with_shared_errors(runs))
    scale, about_basis = chosen_scale(runs, settings or Settings())
    groups = grouped(runs)
    trials, about_trials = find_trials(groups, scale)
    pairs = pairs_of_groups(groups, trials)
    inhibition = percent_inhibition(trials, groups)
    means, differences = means_and_differences(groups, scale, pairs)
    differences = with_inhibition(differences, inhibition)
    trends, about_trends = find_trends(groups, scale)
    only_a_trend = len(groups) == 1 and any(trend.fitted is not None for trend in trends)
    replication = () if only_a_trend else _replication(groups, means, differences)
    limits = [*_kinds(runs), *_carbon(groups), *replication, *assumed_errors(runs), *_quality(runs)]
    return Comparison(
        scale=scale,
        groups=tuple(groups),
        means=tuple(means),
        differences=tuple(differences),
        inhibition=tuple(inhibition),
        dose_responses=tuple(dose_responses(trials, groups)),
        trends=tuple(trends),
        warnings=(*about_basis, *limits, *about_trials, *about_trends, *repeats),
        failed=(*failed, *refused),
    )


def _kinds(runs: Sequence[Run]) -> Iterator[Note]:
    def having(kind: Kind) -> list[str]:
        return [run.name for run in runs if any(run.kind(rate) == kind for rate in run.rates)]

    if plants := having("capacity"):
        text = Text(
            "Nr, AUR and DNr are net rates in: {names}. They follow the load and the controller, so only the "
            "nitrification capacity tells of the sludge. They are not set against batch tests.",
            names=listed(plants),
        )
        yield Note("net-rates", text)
    if fed := [name for name in having("net") if name not in plants]:
        text = Text(
            "The tank was fed continuously in: {names}. Its rates are net of inflow and outflow, so they "
            "are not set against batch tests, and a difference may be one of load and not of sludge.",
            names=listed(fed),
        )
        advice = Text(
            "For the sludge's own activity, analyse a log with ammonium and DO, or run a batch test."
        )
        yield Note("net-rates", text, advice)
    if dosed := having("carbon left"):
        text = Text(
            "The dosed carbon had not run out in: {names}. There DNr-2 and DNr-3 are only later slopes on "
            "that carbon, and say nothing of slowly biodegradable or endogenous carbon.",
            names=listed(dosed),
        )
        yield Note("carbon-left", text, Text("To measure those rates, repeat the test with less carbon."))
    if anammox := having("anammox"):
        yield Note(
            "anammox", Text("AUR is anammox, and not nitrification, in: {names}.", names=listed(anammox))
        )


def _carbon(groups: Sequence[Group]) -> Iterator[Note]:
    users: dict[str | None, dict[str, Text]] = {}
    for group in groups:
        for run in group.runs:
            if run.rates.keys() & DENITRIFICATION:
                users.setdefault(run.carbon, {})[group.name] = group.label
    unstated = users.pop(None, {})
    if len(users) > 1 and not carbon_is_the_treatment(groups):
        sources = [
            Text("{carbon} ({names})", carbon=carbon, names=listed([*labels.values()]))
            for carbon, labels in users.items()
        ]
        text = Text(
            "The carbon sources differ: {sources}. A difference in denitrification may come from the "
            "carbon and not from the sludge.",
            sources=listed(sources),
        )
        yield Note("carbon-differs", text)
    # Acetate is the standard protocol's carbon, which nobody needs to state.
    if unstated and users.keys() - {"acetate"}:
        text = Text(
            "The carbon source is not stated for: {names}. Denitrification rates compare only on the same "
            "carbon.",
            names=listed([*unstated.values()]),
        )
        advice = Text("Check which carbon each had. In config.toml, the key is carbon.")
        yield Note("carbon-unknown", text, advice)


def _replication(
    groups: Sequence[Group], means: Sequence[GroupMean], differences: Sequence[Difference]
) -> Iterator[Note]:
    lone = {mean.group for mean in means if mean.unit == "cycle" and mean.kinds != {"net"}}
    if lone:
        labels = [
            group.label if len(group.runs) == 1 else _with_rates(group, means)
            for group in groups
            if group.name in lone
        ]
        text = Text(
            "Groups with only one experiment: {names}. Cycles are repeats on one sample of sludge, so "
            "the conclusions hold for that sample only, not for the plant.",
            names=Text("all of them")
            if 2 < len(groups) == sum(len(g.runs) for g in groups)
            else listed(labels),
        )
        yield Note("one-experiment", text, Text("To judge a plant, test samples of three or more days."))
    if not all(pair.repeated for pair in differences):
        text = Text(
            "Where no experiment shows a rate in two cycles, the scatter of cycles is unknown. The intervals "
            "assume a standard deviation of {share:.0%}.",
            share=ASSUMED_CYCLE_SD,
        )
        yield Note("one-cycle", text, Text("Run at least two cycles in each experiment."))
    if len(groups) == 1:
        text = Text("There is only one group, so there is no other to compare it with.")
        yield Note("one-group", text, Text("Add experiments with another plant or treatment."))


def _with_rates(group: Group, means: Sequence[GroupMean]) -> Text:
    rates = [mean.rate for mean in means if mean.group == group.name and mean.unit == "cycle"]
    return Text("{name} ({rates})", name=group.label, rates=rates)


def _quality(runs: Sequence[Run]) -> Iterator[Note]:
    if empty := [run.name for run in runs if not run.rates]:
        text = Text("No rate was found in: {names}.", names=listed(empty))
        yield Note("no-rates", text, LOOK_CLOSER)
    doubtful = [
        Text("{name} ({rates})", name=run.name, rates=rates)
        for run in runs
        if (rates := [rate for rate, found in run.rates.items() if found.poor > len(found.cycles) / 4])
        and CAPACITY not in run.rates
    ]
    if doubtful:
        text = Text("The comparison includes rates graded poor, in: {names}.", names=listed(doubtful))
        yield Note("poor-rates", text, LOOK_CLOSER)
