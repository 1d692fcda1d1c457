"""Compare rows of `threshold`: across noise, across rules and across seeds."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pdlib.paper.formatting import plus_minus
from pdlib.support.hints import Floats


def turning_point(thresholds: pd.DataFrame, highest: bool) -> tuple[float, float]:
    """Return the K at which `r_c` is highest (or lowest), and its error; NaN if that is an end.

    It is the vertex of a parabola in log K through the five nearest thresholds, which need their
    `resampled` column. The error adds the replicas' scatter, the move from the smaller scale, and
    the change when only three thresholds are used.
    """
    table = thresholds[(thresholds.K > 0) & (thresholds.kind == "estimate")].sort_values("K")
    if table.empty:
        return np.nan, np.nan
    at = int(table.r_c.argmax() if highest else table.r_c.argmin())
    if not 0 < at < len(table) - 1:
        return np.nan, np.nan
    log_K = np.log(table.K.to_numpy())

    def vertex(r_c: ArrayLike, reach: int = 2) -> Floats:
        near = slice(max(at - reach, 0), at + reach + 1)
        curvature, slope, _ = np.polyfit(log_K[near], np.asarray(r_c)[near], 2)
        return np.exp(np.clip(-slope / (2 * curvature), log_K[near][0], log_K[near][-1]))

    best = vertex(table.r_c)
    scatter = vertex(np.stack(table.resampled.to_list())).std()
    moves = vertex(table.r_c - table.drift) - best, vertex(table.r_c, reach=1) - best
    return float(best), float(np.linalg.norm([scatter, *moves]))


def shares_of_gain(thresholds: pd.DataFrame) -> pd.DataFrame:
    """Place each other rule's threshold between the pairwise rule's (0) and the local's (1)."""
    r_c = thresholds.pivot(index="K", columns="rule", values="r_c")
    error = thresholds.pivot(index="K", columns="rule", values="r_c_err")
    gain = r_c.local - r_c.pairwise
    shares = []
    for rule in r_c.columns.difference(["pairwise", "local"]):
        share = (r_c[rule] - r_c.pairwise) / gain
        variance = (
            error[rule] ** 2 + (share * error.local) ** 2 + ((1 - share) * error.pairwise) ** 2
        )
        share_err = np.sqrt(variance) / gain.abs()
        shares.append(pd.DataFrame({"rule": rule, "share": share, "share_err": share_err}))
    return pd.concat(shares).reset_index()


def coverage(searches: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """Compare many searches for each rule and K with a better one."""
    table = searches.merge(truth[["rule", "K", "r_c"]], on=["rule", "K"], suffixes=("", "_true"))
    table["miss"] = table.r_c - table.r_c_true
    rows = []
    for (rule, K), each in table.groupby(["rule", "K"], sort=False):
        estimates = each[each.kind == "estimate"]
        row = {
            "rule": rule,
            "K": K,
            "searches": len(each),
            "estimates": len(estimates),
            "hold the truth": int((each.miss.abs() <= each.r_c_err).sum()),
            "mean error": f"{estimates.r_c_err.mean():.4f}",
            "scatter": f"{estimates.miss.std():.4f}",
            "bias": plus_minus(estimates.miss.mean(), estimates.miss.sem()),
        }
        rows.append(row)
    return pd.DataFrame(rows)
