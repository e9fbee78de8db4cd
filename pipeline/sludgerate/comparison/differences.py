"""Each group's mean, its rank, and its ratio to every other group."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from math import log

import numpy as np

from sludgerate.comparison.basis import plausible_theta
from sludgerate.comparison.contrasts import Pair, carbon_is_the_treatment
from sludgerate.comparison.model import (
    CAPACITY,
    COMPARED,
    Difference,
    Group,
    GroupMean,
    Inhibition,
    Scale,
    verdict,
)
from sludgerate.comparison.multiplicity import Multiplicity
from sludgerate.comparison.variance import CycleRates, VarianceComponents, interval
from sludgerate.settings.schema import DENITRIFICATION


def means_and_differences(
    groups: Sequence[Group], scale: Scale, chosen: set[Pair]
) -> tuple[list[GroupMean], list[Difference]]:
    """The means, and the ratio of every pair.

    The `chosen` pairs are corrected together over all rates, so that chance makes a difference in about
    5% of reports. Any other pair is corrected for all pairs.
    """
    showing = {
        rate: [group for group in groups if any(rate in run.rates for run in group.runs)] for rate in COMPARED
    }
    # Two plants that both have a capacity are judged by it, and not by their net rates.
    plants = {group.name for group in showing[CAPACITY]}
    by_slopes = {pair for pair in chosen if not pair <= plants}
    judged = COMPARED if by_slopes or not chosen else (CAPACITY,)
    sets = sum(len(showing[rate]) > 1 for rate in judged)
    means: list[GroupMean] = []
    differences: list[Difference] = []
    for rate, present in showing.items():
        if not present:
            continue
        runs = [[run for run in group.runs if rate in run.rates] for group in present]
        components = VarianceComponents([[CycleRates.of(run, rate, scale) for run in own] for own in runs])
        found = [_mean(group, rate, components, index) for index, group in enumerate(present)]
        means += sorted(found, key=lambda mean: mean.rank)
        differences += _pairs(
            present, found, components, scale, chosen if rate == CAPACITY else by_slopes, sets
        )
    return means, differences


def with_inhibition(differences: Sequence[Difference], inhibition: Sequence[Inhibition]) -> list[Difference]:
    """The differences, where each treatment and its control have the figures of their inhibition.

    That takes the control of the same day, and so is the better estimate. One contrast has one interval.
    """
    rows = Counter((row.rate, row.controls, row.group) for row in inhibition)
    only = {key: row for row in inhibition if rows[key := (row.rate, row.controls, row.group)] == 1}

    def replaced(pair: Difference) -> Difference:
        if not (row := only.get((pair.rate, (pair.a,), pair.b))):
            return pair
        return replace(
            pair,
            ratio=row.ratio,
            ci95=row.ratio_ci95,
            p=row.p,
            verdict=row.verdict,
            contrast="control",
            repeated=row.repeated,
            cancelled=row.cancelled,
        )

    return [replaced(pair) for pair in differences]


def _mean(group: Group, rate: str, components: VarianceComponents, index: int) -> GroupMean:
    runs = [run for run in group.runs if rate in run.rates]
    temperatures = [known.mean() for run in runs if (known := run.rates[rate].temperature) is not None]
    mean = components.means[index]
    return GroupMean(
        group=group.name,
        rate=rate,
        n=len(runs) if len(runs) > 1 else len(runs[0].rates[rate].cycles),
        unit="experiment" if len(runs) > 1 else "day" if rate == CAPACITY else "cycle",
        mean=mean,
        ci95=interval(mean, Multiplicity().half_width(components.of(index).estimates)),
        temperature=float(np.mean(temperatures)) if len(temperatures) == len(runs) else None,
        rank=1 + sum(other > mean for other in components.means),
        kinds=frozenset(run.kind(rate) for run in runs),
    )


def _pairs(
    groups: Sequence[Group],
    means: Sequence[GroupMean],
    components: VarianceComponents,
    scale: Scale,
    chosen: set[Pair],
    sets: int,
) -> Iterator[Difference]:
    rate = means[0].rate
    carbon = [{run.carbon for run in group.runs if run.carbon} for group in groups]
    confounds = rate in DENITRIFICATION and not carbon_is_the_treatment(groups)
    names = {name for pair in chosen for name in pair}
    contrasted = [mean for mean in means if mean.group in names]
    # Replicated groups are corrected among themselves, so that lone samples cannot blur their verdicts.
    replicated = sum(mean.unit == "experiment" for mean in contrasted)
    controls_first = sorted(range(len(groups)), key=lambda index: not groups[index].runs[0].control)
    for first, second in combinations(controls_first, 2):
        a, b = means[first], means[second]
        net_against_batch = ("net" in a.kinds) != ("net" in b.kinds)
        is_chosen = frozenset((a.group, b.group)) in chosen and not net_against_batch
        among = replicated if a.unit == b.unit == "experiment" else len(contrasted)
        multiplicity = Multiplicity(among if is_chosen else len(groups), sets)
        ratio, errors = b.mean / a.mean, components.of(first, second)
        ci95 = interval(ratio, multiplicity.half_width(errors.estimates))
        stated = confounds and carbon[first] and carbon[second]
        yield Difference(
            rate=rate,
            a=a.group,
            b=b.group,
            ratio=ratio,
            ci95=ci95,
            p=multiplicity.p(log(ratio), errors.estimates),
            verdict="cannot tell" if net_against_batch else verdict(ci95),
            contrast="groups" if is_chosen else "other",
            repeated=errors.repeated,
            cancelled=errors.cancelled,
            depends_on_theta=verdict(ci95) != "cannot tell" and _theta_could_explain(a, b, scale),
            carbon_differs=bool(stated and carbon[first] != carbon[second]),
            kind_differs=a.kinds != b.kinds,
        )


def _theta_could_explain(a: GroupMean, b: GroupMean, scale: Scale) -> bool:
    """Whether another plausible θ would take away half the difference or more."""
    if scale.basis != "specific_20" or a.temperature is None or b.temperature is None:
        return False
    used = scale.theta[a.rate]
    moves = [(b.temperature - a.temperature) * log(theta / used) for theta in plausible_theta(a.rate, used)]
    return any(move / log(b.mean / a.mean) >= 0.5 for move in moves)
