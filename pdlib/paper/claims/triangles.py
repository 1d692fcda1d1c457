"""What the paper says about overlapping triangles and the best noise."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from pdlib.paper.claims.phases import has_peak
from pdlib.paper.claims.verdicts import Claim, decide, exceeds, where


def any_peak(line: pd.DataFrame) -> pd.DataFrame:
    """Return three rows of which the middle one exceeds both others by 3σ, or else no rows."""
    rows = line[line.kind == "estimate"].sort_values("K")
    value, error = rows.r_c.to_numpy(), rows.r_c_err.to_numpy()
    peaks = [
        [left, top, right]
        for left, top, right in combinations(range(len(rows)), 3)
        if all(exceeds(value[top], value[side], error[top], error[side]) for side in (left, right))
    ]
    return rows.iloc[max(peaks, key=lambda at: value[at] @ [-1, 2, -1], default=[])]


def with_triangles(thresholds: pd.DataFrame) -> Iterator[Claim]:
    lines = {key: rows.sort_values("K") for key, rows in thresholds.groupby(["rule", "graph"])}
    kagome, local = lines["pairwise", "kagome"], lines["local", "square"]
    shared = max(kagome.K.min(), local.K.min()), min(kagome.K.max(), local.K.max())
    kagome, local = kagome[kagome.K.between(*shared)], local[local.K.between(*shared)]
    yield _no_best_noise("The pairwise rule on the kagome lattice", kagome)
    yield _no_best_noise("The local rule on the square lattice", local)

    real, as_if = (line.r_c.iloc[-1] - line.r_c.iloc[0] for line in (kagome, local))
    yield Claim(
        "Does noise move the threshold the same way with triangles as under the local rule?",
        "",
        f"From K = {shared[0]:g} to {shared[1]:g} the threshold changes by {real:+.2f} on the "
        f"kagome lattice, and by {as_if:+.2f} under the local rule.",
        "The two changes have to have the same sign.",
        decide(real * as_if > 0),
    )
    if ("pairwise", "random regular") in lines:
        yield _on_random_graphs(lines["pairwise", "random regular"])


def _no_best_noise(case: str, line: pd.DataFrame) -> Claim:
    peak = any_peak(line)
    found = f"a peak at K = {peak.K.iloc[1]:g}" if len(peak) else "no peak"
    return Claim(
        f"{case} has no best noise.",
        "The local rule acts as if triangles overlapped, since a best noise is absent in both.",
        f"Between K = {line.K.min():g} and {line.K.max():g} the threshold has {found}. It is "
        f"highest at K = {_top(line):g}.",
        "We use the range of noise that both curves cover. A threshold is a peak if it exceeds one "
        "at a lower noise and one at a higher noise by 3σ. No peak is allowed. The check holds "
        "in part if there is a peak, but the curve is at least as high at one of its ends.",
        decide(peak.empty, not has_peak(line)),
        "triangles",
    )


def _on_random_graphs(line: pd.DataFrame) -> Claim:
    sharp, is_open = line[line.kind == "estimate"], line.kind == "bounds"
    ceilings = (line.r_c + line.r_c_err)[is_open]
    ours = f"Of the thresholds that we could measure, the highest is at K = {_top(sharp):g}."
    if is_open.any():
        noises = where(is_open.set_axis(line.K))
        ours += f" At {noises} we know only a cost that the threshold does not exceed."
    return Claim(
        "Does the pairwise rule have a best noise on random regular graphs?",
        "It cites earlier work for this.",
        ours,
        "The highest measured threshold has to exceed the first and the last by 3σ. The answer is "
        "“in part” if a threshold that we could not measure may be higher still.",
        decide(has_peak(sharp) and (ceilings < sharp.r_c.max()).all(), has_peak(sharp)),
    )


def _top(line: pd.DataFrame) -> float:
    return float(line.K.iloc[line.r_c.argmax()])
