"""What the paper says about Figure 1."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pdlib.model.rules import RULES
from pdlib.paper.claims.clusters import PANELS
from pdlib.paper.claims.verdicts import (
    ALWAYS,
    Cases,
    Claim,
    all_or_most,
    decide,
    exceeds,
    for_each_rule,
    where,
)
from pdlib.paper.curves import compare_curves
from pdlib.paper.formatting import plus_minus

LOW, HIGH = 0.1, 0.83
# By K, the costs and the densities that the paper gives with its Figure 3.
QUOTED = {HIGH: np.array([(r, rho) for _, r, _, rho in PANELS.values()]).T}


def figure_1(
    simulated: pd.DataFrame, approximated: pd.DataFrame, comparison: pd.DataFrame | None = None
) -> Iterator[Claim]:
    """`approximated` holds the random start, and after it perhaps the clustered one."""
    if comparison is None:
        comparison = compare_curves(simulated, approximated)
    dilemma = simulated[simulated.r > 0].sort_values("r")
    yield _gain_at_low_noise(dilemma[dilemma.K == LOW])
    yield from _high_noise(simulated[simulated.K == HIGH])
    for source, headline in (("simulated", "dominance"), ("approximated", "accuracy")):
        r, error = comparison.loc[HIGH, f"crossing, {source}"]
        place = plus_minus(r, error, digits=3)
        yield Claim(
            f"At K = 0.83 the two {source} curves cross.",
            "The curves have “an intersection point”.",
            f"They cross at r = {place}." if np.isfinite(r) else "They do not cross.",
            "As the cost rises, the pairwise rule's density passes from above the local rule's to "
            "below it.",
            decide(np.isfinite(r)),
            headline,
        )
    yield _accuracy(comparison)
    yield _trends(dilemma, approximated[approximated.r > 0])
    misses = _misses(dilemma, approximated.drop_duplicates(["rule", "K", "r"]))
    yield _too_few(misses)
    yield _worse_at_the_edges(misses)


def _gain_at_low_noise(curves: pd.DataFrame) -> Claim:
    both = curves.pivot(index="r", columns="rule")
    both = both[both.rho.sum(axis=1, skipna=False) > 0]
    gain, errors = both.rho.local - both.rho.pairwise, both.rho_sem
    ahead = Cases.positive(gain, errors.local, errors.pairwise)
    return Claim(
        "At K = 0.1 the local rule has more cooperators at every cost.",
        "The gain covers “the whole applicable span of r”.",
        str(ahead),
        "We take each cost above zero at which we ran both rules, and at which either has "
        "cooperators. The local rule's density has to be higher by 3σ." + ALWAYS,
        ahead.verdict,
        "gain",
    )


def _high_noise(curves: pd.DataFrame) -> Iterator[Claim]:
    both = curves.pivot(index="r", columns="rule")
    all_C, all_D = both.all_C, both.all_D  # the shares of the runs that end so
    yield Claim(
        "At K = 0.83 the local rule keeps cooperators to a higher cost.",
        "As the cost rises, the local rule's cooperators outlast the pairwise rule's.",
        f"On our largest lattice, every run keeps its cooperators {_up_to(all_D == 0)}.",
        "There has to be a cost at which cooperators survive in every run of the local rule, and "
        "in no run of the pairwise rule.",
        decide(((all_D.local == 0) & (all_D.pairwise == 1)).any()),
        "gain",
    )
    yield Claim(
        "At K = 0.83 the pairwise rule reaches full cooperation more easily.",
        "The pairwise rule is “more apt” to reach that state. No cost is given.",
        f"Every run loses its defectors {_up_to(all_C == 1)}.",
        "There has to be a cost at which defectors die out in every run of the pairwise rule, and "
        "in no run of the local rule.",
        decide(((all_C.pairwise == 1) & (all_C.local == 0)).any()),
        "dominance",
    )


def _up_to(is_so: pd.DataFrame) -> str:
    """Name each rule's highest cost at which something is so."""
    phrases = {}
    for rule in RULES:
        costs = is_so.index[is_so[rule]]
        phrases[rule] = f"up to r = {costs.max():.3f}" if len(costs) else "at none of our costs"
    return for_each_rule(phrases)


def _accuracy(comparison: pd.DataFrame) -> Claim:
    changes, is_closer = {}, []
    for rule in RULES:
        (low, low_error), (high, high_error) = comparison.loc[[LOW, HIGH], f"distance, {rule}"]
        before, after = plus_minus(low, low_error, digits=3), plus_minus(high, high_error, digits=3)
        changes[rule] = f"from {before} to {after}"
        is_closer.append(exceeds(low, high, low_error, high_error))
    return Claim(
        "The pair approximation agrees better at K = 0.83 than at K = 0.1.",
        "The approximation is closer to the simulation at the higher of the two noises.",
        f"As the noise rises, its distance from the simulation goes {for_each_rule(changes)}.",
        "The distance is the root-mean-square difference in density over 0 < r < 1. Under both "
        "rules it has to be smaller by 3σ at the higher noise.",
        decide(all(is_closer)),
        "accuracy",
    )


def _lasting_longer(curves: pd.DataFrame) -> pd.Series:
    """Name, for each K, the rule that keeps cooperators to the higher cost."""
    living_at = curves.r.where(curves.rho > 0)
    last_cost = living_at.groupby([curves.K, curves.rule]).max()
    return last_cost.unstack().idxmax(axis=1)


def _trends(simulated: pd.DataFrame, approximated: pd.DataFrame) -> Claim:
    is_ordered = _lasting_longer(simulated) == _lasting_longer(approximated)
    first = approximated.drop_duplicates(["rule", "K", "r"]).sort_values("r")
    each_falls = first.groupby(["K", "rule"]).rho.is_monotonic_decreasing
    falls = each_falls.groupby("K").all()
    if falls.all():
        ours = "Its densities fall as the cost rises, as they should."
    else:
        ours = f"At {where(~falls)} one of its densities rises with the cost."
    if is_ordered.all():
        ours += " It also has the two rules in the right order."
    else:
        ours += f" At {where(~is_ordered)}, however, it favours the wrong rule."
    return Claim(
        "The pair approximation has the general trends of Figure 1.",
        "The trends are “predicted correctly”, and they “corroborate” the gain.",
        ours,
        "We ask two things at each noise, which makes four cases. Neither density may rise with "
        "the cost. And the same rule as in the simulation has to keep its cooperators to the "
        "higher cost, from whichever start suits it better." + ALWAYS,
        all_or_most([*falls, *is_ordered]),
        "trends",
    )


def _misses(simulated: pd.DataFrame, approximated: pd.DataFrame) -> pd.DataFrame:
    """Say how far theory is off: at the lowest cost, near a phase boundary, and far from one."""
    theory, rows = dict(iter(approximated.groupby(["rule", "K"]))), {}
    for key, curve in simulated.groupby(["rule", "K"]):
        gap = curve.rho - np.interp(curve.r, theory[key].r, theory[key].rho)
        rare = np.minimum(curve.rho, 1 - curve.rho)
        is_near, is_far = (rare > 0) & (rare < 0.15), rare > 0.3
        rows[key] = {
            "gap": gap.iloc[0],
            "error": curve.rho_sem.iloc[0],
            "near": gap[is_near].abs().mean(),
            "far": gap[is_far].abs().mean(),
            # The points of a curve share their random numbers, so their errors need not cancel.
            "near_error": curve.rho_sem[is_near].mean(),
            "far_error": curve.rho_sem[is_far].mean(),
        }
    return pd.DataFrame(rows).T.rename_axis(["rule", "K"])


def _too_few(misses: pd.DataFrame) -> Claim:
    too_few = Cases.positive(misses.gap, misses.error)
    return Claim(
        "The pair approximation has too few cooperators at a low cost.",
        "At a low cost, the benefit of living on a lattice is “underestimated”.",
        f"{too_few} The simulated density exceeds the approximation's by {misses.gap.min():.2f} "
        f"to {misses.gap.max():.2f}.",
        "Each of the four curves is a case. At our lowest cost above zero, the approximation's "
        "density has to be too low by 3σ." + ALWAYS,
        too_few.verdict,
        "too few",
    )


def _worse_at_the_edges(misses: pd.DataFrame) -> Claim:
    is_worse = Cases.positive(misses.near - misses.far, misses.near_error, misses.far_error)
    return Claim(
        "The pair approximation misses by more near a phase boundary.",
        "The approximation is “less accurate” there.",
        f"{is_worse} Over all four curves, its density is off by {misses.near.mean():.2f} near a "
        f"boundary, and by {misses.far.mean():.2f} far from one.",
        "Each of the four curves is a case, for costs above zero. A point is near a boundary if "
        "the rarer strategy is present but has less than 15% of the players, and far from one if "
        "it has more than 30%. The mean miss has to be larger by 3σ near a boundary." + ALWAYS,
        is_worse.verdict,
        "edges",
        f"It is so for {is_worse.holds.sum()} of the {len(misses)} curves of Figure 1.",
    )
