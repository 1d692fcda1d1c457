"""What the paper says about Figures 3 and 4."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pdlib.clusters.labelling import cluster_sizes
from pdlib.paper.claims.verdicts import ALWAYS, SIGMAS, Cases, Claim, all_or_most, decide, exceeds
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
_NAMES = {"clusters": "clusters", "largest": "largest", "weighted_size": "weighted size"}


def _rank(value: float, samples: pd.Series) -> float:
    return float(((samples < value).mean() + (samples <= value).mean()) / 2)


def _panel(panel: str, samples: pd.DataFrame, summary: pd.DataFrame) -> Claim:
    rule, r, caption, density = PANELS[panel]
    ours = samples[(samples.rule == rule) & (samples.r == r) & (samples.rho > 0)]
    ranks = {name: _rank(value, ours[name]) for name, value in (caption | {"rho": density}).items()}
    is_typical = all(0.005 <= rank <= 0.995 for rank in ranks.values())
    mean, error = summary.loc[(rule, r), ["rho", "rho_sem"]]
    places = (f"{_NAMES[name]} at percentile {100 * ranks[name]:.0f}" for name in caption)
    return Claim(
        f"Panel ({panel}) is an ordinary snapshot, with the density that is given.",
        ", ".join(f"{_NAMES[name]} {value:g}" for name, value in caption.items())
        + f", density ≈ {density}",
        f"{', '.join(places)}; mean density {plus_minus(mean, error)}",
        "All four values lie in the central 99% of our snapshots that have cooperators, and our "
        "mean density is within 3σ of one that rounds to the paper's. A caveat needs the first.",
        decide(is_typical and abs(mean - density) <= ROUNDING + SIGMAS * error, is_typical),
        "snapshots",
        f"Panel ({panel}) is an ordinary snapshot, but its density of {density} differs from "
        f"our stationary mean of {plus_minus(mean, error)}." * is_typical,
    )


def _compactness(panels: pd.DataFrame) -> Iterator[Claim]:
    """`like` is the share of a cooperator's neighbours who cooperate. By chance it is `rho`."""
    excess = (panels.like - panels.rho) / (1 - panels.rho)
    error = np.hypot(panels.like_sem, (1 - excess) * panels.rho_sem) / (1 - panels.rho)
    panels = panels.assign(excess=excess, excess_sem=error)
    compact = Cases.positive(excess, error)
    shares = ", ".join(f"{row.like:.0%} against {row.rho:.0%}" for row in panels.itertuples())
    yield Claim(
        "Cooperators form compact clusters.",
        "they do under both rules",
        f"{compact}; the shares of cooperating neighbours, and those by chance, are {shares}",
        "More of a cooperator's neighbours cooperate, by 3σ, than if the same number of "
        "cooperators were scattered at random." + ALWAYS,
        compact.verdict,
        "compact",
    )
    ends = [(rows.iloc[0], rows.iloc[-1]) for _, rows in panels.groupby("rule")]
    has_less_border = all(_differs(cheap, dear, "like") for cheap, dear in ends)
    beats_chance = all(_differs(cheap, dear, "excess") for cheap, dear in ends)
    yield Claim(
        "Clusters are more compact at a low cost.",
        "they are more compact than at high r",
        "; ".join(
            f"{cheap.like:.2f} and {dear.like:.2f}, or beyond chance {cheap.excess:.2f} and "
            f"{dear.excess:.2f}"
            for cheap, dear in ends
        ),
        "Under both rules, the share of cooperating neighbours is higher by 3σ at the lower cost. "
        "We add a caveat if the higher density alone explains that.",
        decide(has_less_border and beats_chance, has_less_border),
        "compact",
    )


def figure_3(
    samples: pd.DataFrame,
    grids: pd.DataFrame | dict[tuple[str, float], Bools],
    compactness: pd.DataFrame | None = None,
) -> Iterator[Claim]:
    """`grids` are the lattices that are drawn, or a table with the `smallest` cluster of each."""
    summary = summarise_clusters(samples).set_index(["rule", "r"])
    yield from (_panel(panel, samples, summary) for panel in PANELS)
    if isinstance(grids, pd.DataFrame):
        smallest = grids.smallest.astype(int).tolist()
    else:
        smallest = [min(cluster_sizes(grid), default=0) for grid in grids.values()]
    yield Claim(
        "The smallest cluster in each panel is one cooperator.",
        "sizes start from a single cooperator",
        f"the smallest clusters in our panels have sizes {', '.join(map(str, smallest))}",
        "A panel of ours has a lone cooperator." + ALWAYS,
        all_or_most(size == 1 for size in smallest),
        "snapshots",
    )
    if compactness is not None:
        panels = compactness.set_index(["rule", "r"]).sort_index()
        if "rho" not in panels:
            panels = panels.join(summary[["rho", "rho_sem"]])
        yield from _compactness(panels)
    a, c = summary.loc["pairwise", 0.004], summary.loc["local", 0.004]
    yield Claim(
        "At nearly the same density, pairwise clusters are the larger.",
        "they are, in panels (a) and (c)",
        f"the size is {plus_minus(a.weighted_size, a.weighted_size_sem)} against "
        f"{plus_minus(c.weighted_size, c.weighted_size_sem)}",
        "The mean densities differ by less than 0.01, and the weighted size is larger by 3σ.",
        decide(
            abs(a.rho - c.rho) < 2 * ROUNDING
            and exceeds(a.weighted_size, c.weighted_size, a.weighted_size_sem, c.weighted_size_sem)
        ),
        "larger",
    )


def _differs(first: pd.Series, second: pd.Series, column: str) -> Bools:
    return exceeds(first[column], second[column], first[f"{column}_sem"], second[f"{column}_sem"])


def figure_4(summary: pd.DataFrame, landmarks: pd.DataFrame) -> Iterator[Claim]:
    safe = summary[summary.alive == 1].sort_values("r")
    curves = {rule: rows.set_index("r") for rule, rows in safe.groupby("rule")}
    marks = landmarks.set_index(["landmark", "rule"])
    peak, last = marks.loc["most clusters"], marks.loc["last before extinction"]
    falls = {
        rule: _differs(rows.iloc[0], rows.iloc[-1], SIZE)
        and not _differs(rows, rows.shift(), SIZE).any()
        for rule, rows in curves.items()
    }
    yield Claim(
        "Cluster size falls as r grows.",
        "it falls under both rules",
        " and ".join(f"it {'does' if falls[rule] else 'does not'} ({rule})" for rule in falls),
        "Over the r at which all replicas keep cooperators, the size ends lower by 3σ and never "
        "rises by 3σ from one r to the next, for both rules.",
        decide(all(falls.values())),
        "shrinking",
    )
    ends = [(rule, rows.iloc[end]) for rule, rows in curves.items() for end in (0, -1)]
    yield Claim(
        "The number of clusters peaks at an intermediate r.",
        "it peaks under both rules",
        "the most are "
        + " and ".join(
            f"{plus_minus(row.clusters, row.clusters_sem)} at r = {row.r:.3f} ({rule})"
            for rule, row in peak.iterrows()
        ),
        "Over the same r, the highest count exceeds both ends by 3σ, for both rules.",
        decide(all(_differs(peak.loc[rule], end, "clusters") for rule, end in ends)),
        "shrinking",
    )
    yield Claim(
        "The pairwise rule's curves lie at lower r.",
        "they are shifted to lower r",
        f"on this figure's lattice they end at r = {last.r['pairwise']:.3f}, and the local ones at "
        f"{last.r['local']:.3f}",
        "Both the peak in count and the last r at which all replicas keep cooperators are lower.",
        decide(all(mark.r["pairwise"] < mark.r["local"] for mark in (peak, last))),
        "shrinking",
    )
    for rule, value in LEAST_SIZE.items():
        row = last.loc[rule]
        yield Claim(
            f"Under the {rule} rule, the last clusters before extinction have the size given.",
            f"about {value}",
            f"the size is {plus_minus(row[SIZE], row.weighted_size_sd)} (s.d.) at r = {row.r:.4f}",
            "It is within one s.d. of ours, at the last r at which all replicas keep cooperators.",
            decide(abs(row[SIZE] - value) <= row.weighted_size_sd),
            "least",
        )
    yield from _sizes_compared(curves["pairwise"].loc[: last.r["local"]], curves["local"])


def _sizes_compared(pairwise: pd.DataFrame, local: pd.DataFrame) -> Iterator[Claim]:
    size, error = (np.interp(pairwise.index, local.index, local[c]) for c in (SIZE, f"{SIZE}_sem"))
    larger = Cases.positive(pairwise[SIZE] - size, pairwise.weighted_size_sem, error)
    ratio = pairwise[SIZE] / size
    ratios = f"{ratio.iloc[0]:.1f} at r = {ratio.index[0]:g} to {ratio.iloc[-1]:.2f} at r = "
    ratios += f"{ratio.index[-1]:.4f}"
    yield Claim(
        "At any r where both survive, pairwise clusters are the larger.",
        "they are “much larger” wherever they can be compared",
        f"{larger}; the ratio of the sizes goes from {ratios}",
        "The size exceeds the local rule's, interpolated linearly, by 3σ at each r of the pairwise "
        "curve at which all replicas of both rules keep cooperators." + ALWAYS,
        larger.verdict,
        "larger",
        f"It holds at {larger.holds.sum()} of {len(ratio)} costs. The ratio of the sizes goes from "
        f"{ratios}, the last cost at which they can be compared.",
    )
    errors = (ratio * np.hypot(pairwise.weighted_size_sem / pairwise[SIZE], error / size)).iloc
    yield Claim(
        "Cluster size falls faster under the pairwise rule.",
        "it falls “much faster”",
        f"the ratio of the sizes goes from {ratios}",
        "The ratio of the two sizes is lower by 3σ at the last of those r than at the first.",
        decide(exceeds(ratio.iloc[0], ratio.iloc[-1], errors[0], errors[-1])),
        "shrinking",
    )
