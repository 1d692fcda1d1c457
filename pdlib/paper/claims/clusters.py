"""What the paper says about Figures 3 and 4."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pdlib.clusters.labelling import cluster_sizes
from pdlib.paper.claims.verdicts import (
    ALWAYS,
    SIGMAS,
    Cases,
    Claim,
    all_or_most,
    decide,
    exceeds,
    for_each_rule,
    joined,
)
from pdlib.paper.curves import summarise_clusters
from pdlib.paper.formatting import plus_minus
from pdlib.support.hints import Bools

# The paper's values, from its captions.
PANELS = {
    "a": ("pairwise", 0.004, {"clusters": 77, "largest": 3042, "weighted_size": 1925.21}, 0.52),
    "b": ("pairwise", 0.019, {"clusters": 99, "largest": 162, "weighted_size": 70.01}, 0.19),
    "c": ("local", 0.004, {"clusters": 439, "largest": 427, "weighted_size": 137.69}, 0.52),
    "d": ("local", 0.221, {"clusters": 164, "largest": 19, "weighted_size": 6.63}, 0.05),
}
LEAST_SIZE = {"pairwise": 76.18, "local": 6.61}
SIZE = "weighted_size"
ROUNDING = 0.005  # of a density with two decimals


def _rank(value: float, samples: pd.Series) -> float:
    return float(((samples < value).mean() + (samples <= value).mean()) / 2)


def _panel(panel: str, samples: pd.DataFrame, summary: pd.DataFrame) -> Claim:
    rule, r, caption, density = PANELS[panel]
    ours = samples[(samples.rule == rule) & (samples.r == r) & (samples.rho > 0)]
    ranks = {name: _rank(value, ours[name]) for name, value in (caption | {"rho": density}).items()}
    is_typical = all(0.005 <= rank <= 0.995 for rank in ranks.values())
    mean, error = summary.loc[(rule, r), ["rho", "rho_sem"]]
    is_as_dense = abs(mean - density) <= ROUNDING + SIGMAS * error
    percentiles = joined(f"{100 * ranks[name]:.0f}" for name in caption)
    agrees = "which agrees with" if is_as_dense else "which clearly differs from"
    return Claim(
        f"Panel ({panel}) is an ordinary snapshot, with the density that is given.",
        f"The snapshot has {caption['clusters']} clusters, the largest has {caption['largest']:,} "
        f"members, and the weighted size is {caption[SIZE]:,}. The density is about {density}.",
        f"Among our snapshots, the paper's count, largest cluster and weighted size lie at the "
        f"percentiles {percentiles}. Our mean density rounds to {mean:.2f}, {agrees} the paper's.",
        "All four of the paper's numbers have to lie in the central 99% of our snapshots that have "
        "cooperators. Our mean density also has to be within 3σ of one that rounds to the "
        "paper's. If it is not, the check holds in part.",
        decide(is_typical and is_as_dense, is_typical),
        "snapshots",
        f"Our mean density for panel ({panel}) rounds to {mean:.2f}, and not to {density}."
        if is_typical
        else "",
    )


def _differs(first: pd.Series, second: pd.Series, column: str) -> Bools:
    return exceeds(first[column], second[column], first[f"{column}_sem"], second[f"{column}_sem"])


def _measured(row: pd.Series, column: str, error: str = "sem") -> str:
    """Write a value with its error, as the notebooks' tables do."""
    return plus_minus(row[column], row[f"{column}_{error}"], digits=3)


def _compactness(panels: pd.DataFrame) -> Iterator[Claim]:
    """`like` is the share of a cooperator's neighbours who cooperate. By chance it is `rho`."""
    excess = (panels.like - panels.rho) / (1 - panels.rho)
    error = np.hypot(panels.like_sem, (1 - excess) * panels.rho_sem) / (1 - panels.rho)
    panels = panels.assign(excess=excess, excess_sem=error)
    compact = Cases.positive(excess, error)
    rule, r = excess.idxmin()
    closest = panels.loc[rule, r]
    yield Claim(
        "Cooperators form compact clusters.",
        "They do so under both rules.",
        f"{compact} The closest case is the {rule} rule at r = {r:g}, where the compactness is "
        f"{_measured(closest, 'like')}, and chance would give {_measured(closest, 'rho')}.",
        "Compactness is the share of a cooperator's neighbours who cooperate. In each panel it has "
        "to be higher by 3σ than if as many cooperators were scattered at random." + ALWAYS,
        compact.verdict,
        "compact",
    )

    changes, has_less_border, beats_chance = {}, True, True
    for rule, rows in panels.groupby("rule"):
        cheap, dear = rows.iloc[0], rows.iloc[-1]
        changes[rule] = f"from {_measured(cheap, 'like')} to {_measured(dear, 'like')}"
        has_less_border &= bool(_differs(cheap, dear, "like"))
        beats_chance &= bool(_differs(cheap, dear, "excess"))
    ours, rely = f"As the cost rises, the compactness goes {for_each_rule(changes)}.", ""
    if has_less_border and not beats_chance:
        ours += " Measured against chance at the same density, the low cost is no longer ahead."
        rely = (
            "They do have less border at a low cost, but only because there are more cooperators."
        )
    yield Claim(
        "Clusters are more compact at a low cost.",
        "They are “more compact” than at a high cost.",
        ours,
        "Under both rules the compactness has to be higher by 3σ at the lower cost. The same has "
        "to be true on a scale on which chance at that density is 0 and full separation is 1. If "
        "it is not, the check holds in part.",
        decide(has_less_border and beats_chance, has_less_border),
        "compact",
        rely,
    )


def _lone_cooperators(smallest: list[int]) -> Claim:
    has_one = [size == 1 for size in smallest]
    return Claim(
        "The smallest cluster in each panel is one cooperator.",
        "The sizes start from “a single cooperator”.",
        f"There is a lone cooperator in {sum(has_one)} of our {len(has_one)} panels.",
        "Each of our panels has to contain a lone cooperator." + ALWAYS,
        all_or_most(has_one),
        "snapshots",
    )


def _at_equal_density(pairwise: pd.Series, local: pd.Series) -> Claim:
    ratio = pairwise[SIZE] / local[SIZE]
    shares = [each.weighted_size_sem / each[SIZE] for each in (pairwise, local)]
    gap = abs(pairwise.rho - local.rho)
    return Claim(
        "At nearly the same density, pairwise clusters are the larger.",
        "Panels (a) and (c) show this.",
        f"On average they are {plus_minus(ratio, ratio * np.hypot(*shares))} times as large. The "
        f"mean densities differ by {gap:.4f}.",
        "The mean densities have to differ by less than 0.01, and the pairwise rule's weighted "
        "size has to be larger by 3σ.",
        decide(gap < 2 * ROUNDING and _differs(pairwise, local, SIZE)),
        "larger",
    )


def figure_3(
    samples: pd.DataFrame,
    grids: pd.DataFrame | dict[tuple[str, float], Bools],
    compactness: pd.DataFrame | None = None,
) -> Iterator[Claim]:
    """`grids` are the lattices that are drawn, or a table with the `smallest` cluster of each."""
    summary = summarise_clusters(samples).set_index(["rule", "r"])
    for panel in PANELS:
        yield _panel(panel, samples, summary)
    if isinstance(grids, pd.DataFrame):
        yield _lone_cooperators(grids.smallest.tolist())
    else:
        yield _lone_cooperators([min(cluster_sizes(grid), default=0) for grid in grids.values()])
    if compactness is not None:
        panels = compactness.set_index(["rule", "r"]).sort_index()
        if "rho" not in panels:
            panels = panels.join(summary[["rho", "rho_sem"]])
        yield from _compactness(panels)
    yield _at_equal_density(summary.loc["pairwise", 0.004], summary.loc["local", 0.004])


def figure_4(summary: pd.DataFrame, landmarks: pd.DataFrame) -> Iterator[Claim]:
    safe = summary[summary.alive == 1].sort_values("r")
    curves = {rule: rows.set_index("r") for rule, rows in safe.groupby("rule")}
    marks = landmarks.set_index(["landmark", "rule"])
    peak, last = marks.loc["most clusters"], marks.loc["last before extinction"]
    yield _sizes_fall(curves)
    yield from _landmarks(curves, peak, last)
    for rule, value in LEAST_SIZE.items():
        row = last.loc[rule]
        yield Claim(
            f"Under the {rule} rule, the last clusters have about {value:.0f} members.",
            f"The size is about {value}.",
            f"At r = {row.r:.3g} the size is {_measured(row, SIZE, 'sd')}, where ± gives the "
            "standard deviation of our snapshots.",
            "We take the highest cost at which every run keeps its cooperators. The paper's size "
            "has to be within one standard deviation of ours.",
            decide(abs(row[SIZE] - value) <= row.weighted_size_sd),
            "least",
        )
    yield from _sizes_compared(curves["pairwise"].loc[: last.r["local"]], curves["local"])


def _sizes_fall(curves: dict[str, pd.DataFrame]) -> Claim:
    exceptions = []
    for rule, rows in curves.items():
        ends_lower = _differs(rows.iloc[0], rows.iloc[-1], SIZE)
        ever_rises = _differs(rows, rows.shift(), SIZE).any()
        if ever_rises or not ends_lower:
            exceptions.append(f"under the {rule} rule")
    return Claim(
        "Clusters shrink as the cost rises.",
        "Their size falls under both rules.",
        f"They do not shrink steadily {joined(exceptions)}."
        if exceptions
        else "They shrink steadily under both rules.",
        "We take the costs at which every run keeps its cooperators. Under both rules the size has "
        "to end lower by 3σ, and may never rise by 3σ from one cost to the next.",
        decide(not exceptions),
        "shrinking",
    )


def _landmarks(
    curves: dict[str, pd.DataFrame], peak: pd.DataFrame, last: pd.DataFrame
) -> Iterator[Claim]:
    def costs(landmark: pd.DataFrame) -> str:
        return for_each_rule({rule: f"at r = {landmark.r[rule]:.3g}" for rule in curves})

    ends = [(rule, rows.iloc[end]) for rule, rows in curves.items() for end in (0, -1)]
    yield Claim(
        "The number of clusters peaks at a middling cost.",
        "It has such a peak under both rules.",
        f"The clusters are most numerous {costs(peak)}.",
        "We take the costs at which every run keeps its cooperators. Under both rules the highest "
        "count has to exceed those at both ends by 3σ.",
        decide(all(_differs(peak.loc[rule], end, "clusters") for rule, end in ends)),
        "shrinking",
    )
    yield Claim(
        "The pairwise rule's curves lie at lower costs.",
        "They are “shifted significantly” towards lower costs.",
        f"On this figure's lattice, the curves end {costs(last)}.",
        "A curve ends at the highest cost at which every run keeps its cooperators. The pairwise "
        "rule's curve has to end at a lower cost, and its count has to peak at a lower cost.",
        decide(all(mark.r["pairwise"] < mark.r["local"] for mark in (peak, last))),
        "shrinking",
    )


def _sizes_compared(pairwise: pd.DataFrame, local: pd.DataFrame) -> Iterator[Claim]:
    size = np.interp(pairwise.index, local.index, local[SIZE])
    error = np.interp(pairwise.index, local.index, local.weighted_size_sem)
    larger = Cases.positive(pairwise[SIZE] - size, pairwise.weighted_size_sem, error)
    ratio = pairwise[SIZE] / size
    ratio_error = ratio * np.hypot(pairwise.weighted_size_sem / pairwise[SIZE], error / size)
    first, last = (plus_minus(ratio.iloc[end], ratio_error.iloc[end], digits=3) for end in (0, -1))
    ratios = (
        f"Pairwise clusters are {first} times as large as local ones at r = {ratio.index[0]:.3g}, "
        f"and {last} times at r = {ratio.index[-1]:.3g}"
    )
    yield Claim(
        "At any cost at which both survive, pairwise clusters are the larger.",
        "They are “much larger” wherever the two can be compared.",
        str(larger),
        "We take each cost of the pairwise curve at which every run of both rules keeps its "
        "cooperators, and interpolate the local rule's size. The pairwise size has to be larger "
        "by 3σ." + ALWAYS,
        larger.verdict,
        "larger",
        f"{ratios}, just before they die out.",
    )
    yield Claim(
        "Clusters shrink faster under the pairwise rule.",
        "Their size falls “much faster”.",
        f"{ratios}.",
        "The ratio of the two sizes has to be lower by 3σ at the highest cost at which they can be "
        "compared than at the lowest.",
        decide(exceeds(ratio.iloc[0], ratio.iloc[-1], ratio_error.iloc[0], ratio_error.iloc[-1])),
        "shrinking",
    )
