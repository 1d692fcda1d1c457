"""What the paper says about Figure 1."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pdlib.model.rules import RULES
from pdlib.paper.claims.clusters import PANELS
from pdlib.paper.claims.verdicts import ALWAYS, Cases, Claim, all_or_most, decide, exceeds, where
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
    yield from _simulation(simulated, dilemma)
    for column, headline in (("simulated", "dominance"), ("approximated", "accuracy")):
        r, error = comparison.loc[HIGH, f"crossing, {column}"]
        yield Claim(
            f"At K = 0.83 the two {column} curves cross.",
            "there is “an intersection point”",
            f"they cross at r = {plus_minus(r, error)}" if np.isfinite(r) else "they do not cross",
            "As r grows, the pairwise rule's density falls from above the local rule's to below.",
            decide(np.isfinite(r)),
            headline,
        )
    yield _accuracy(comparison)
    yield _trends(dilemma, approximated[approximated.r > 0])
    yield from _misses(dilemma, approximated.drop_duplicates(["rule", "K", "r"]))


def _simulation(simulated: pd.DataFrame, dilemma: pd.DataFrame) -> Iterator[Claim]:
    both = dilemma[dilemma.K == LOW].pivot(index="r", columns="rule")
    both = both[both.rho.sum(axis=1, skipna=False) > 0]
    gain, errors = both.rho.local - both.rho.pairwise, both.rho_sem
    ahead = Cases.positive(gain, errors.local, errors.pairwise)
    yield Claim(
        "At K = 0.1 the local rule has more cooperators at every cost.",
        "the gain covers “the whole applicable span of r”",
        f"{ahead}",
        "Its density is higher by 3σ, at each shared r > 0 where either has cooperators." + ALWAYS,
        ahead.verdict,
        "gain",
    )
    noisy = simulated[simulated.K == HIGH].pivot(index="r", columns="rule")
    alive, full = (noisy.all_D == 0)[::-1].idxmax(), (noisy.all_C == 1)[::-1].idxmax()
    yield Claim(
        "At K = 0.83 the local rule keeps cooperators to a higher cost.",
        "the local rule's cooperators outlast the pairwise rule's as r grows",
        f"on the largest lattice every replica keeps cooperators up to r = {_by_rule(alive)}",
        "At some r all local replicas keep cooperators, and all pairwise ones lose them.",
        decide(((noisy.all_D.local == 0) & (noisy.all_D.pairwise == 1)).any()),
        "gain",
    )
    yield Claim(
        "At K = 0.83 the pairwise rule reaches full cooperation more easily.",
        "it is “more apt” to reach that state; no r is given",
        f"every replica loses its defectors up to r = {_by_rule(full[(noisy.all_C == 1).any()])}",
        "At some r all pairwise replicas lose their defectors, and all local ones keep them.",
        decide(((noisy.all_C.pairwise == 1) & (noisy.all_C.local == 0)).any()),
        "dominance",
    )


def _by_rule(values: pd.Series) -> str:
    return " and ".join(f"{value:.3f} ({rule})" for rule, value in values.items())


def _accuracy(comparison: pd.DataFrame) -> Claim:
    ends = {rule: comparison.loc[[LOW, HIGH], f"distance, {rule}"].tolist() for rule in RULES}
    changes = [f"from {a[0]:.3f} to {b[0]:.3f} ({rule})" for rule, (a, b) in ends.items()]
    return Claim(
        "The pair approximation agrees better at K = 0.83 than at K = 0.1.",
        "it is closer to the simulation at the higher of the two noises",
        f"its distance from the simulation goes {' and '.join(changes)}",
        "From the random start, the root-mean-square difference in density over all of 0 < r < 1 "
        "is smaller by 3σ, for both rules.",
        decide(all(exceeds(low[0], high[0], low[1], high[1]) for low, high in ends.values())),
        "accuracy",
    )


def _trends(simulated: pd.DataFrame, approximated: pd.DataFrame) -> Claim:
    leads = [
        table.r.where(table.rho > 0).groupby([table.K, table.rule]).max().unstack().idxmax(axis=1)
        for table in (simulated, approximated)
    ]
    is_ordered = leads[0] == leads[1]
    first = approximated.drop_duplicates(["rule", "K", "r"]).sort_values("r")
    falls = first.groupby(["K", "rule"]).rho.is_monotonic_decreasing.groupby("K").all()
    ours = (
        f"the densities fall with the cost at {where(falls)}, and the rules are "
        f"in the wrong order at {where(~is_ordered)}"
    )
    return Claim(
        "The pair approximation has the general trends of Figure 1.",
        "they are “predicted correctly”, and they “corroborate” the gain",
        ours,
        "Each K gives two cases, for r > 0. The first is that from the random start neither "
        "density rises with r. The second is that, counting both starts, the same rule keeps "
        "cooperators to the higher r as in the simulation." + ALWAYS,
        all_or_most([*falls, *is_ordered]),
        "trends",
        f"Its densities fall with the cost at {where(falls)}."
        + f" It has the two rules in the wrong order at {where(~is_ordered)}."
        * (not is_ordered.all()),
    )


def _misses(simulated: pd.DataFrame, approximated: pd.DataFrame) -> Iterator[Claim]:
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
    misses = pd.DataFrame(rows).T.rename_axis(["rule", "K"])
    too_few = Cases.positive(misses.gap, misses.error)
    yield Claim(
        "The pair approximation underestimates cooperation at low r.",
        "at low r, the benefit of living on a lattice is “underestimated”",
        f"{too_few}; it lies {misses.gap.min():.2f} to {misses.gap.max():.2f} below the simulation",
        "From the random start its density at the smallest simulated r > 0 is too low by 3σ, for "
        "each rule and K." + ALWAYS,
        too_few.verdict,
        "too few",
    )
    is_worse = Cases.positive(misses.near - misses.far, misses.near_error, misses.far_error)
    yield Claim(
        "The pair approximation misses by more near a boundary.",
        "it is “less accurate” there",
        f"{is_worse}; the mean miss is {misses.near.mean():.2f} against {misses.far.mean():.2f}",
        "From the random start and for r > 0, its mean miss is larger by 3σ where the rarer "
        "strategy's simulated density is in (0, 0.15) than above 0.3, for each curve." + ALWAYS,
        is_worse.verdict,
        "edges",
    )
