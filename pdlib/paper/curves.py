"""Read curves of the density against r: where to look closer, and where two of them cross."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pdlib.analysis.resampling import summarise
from pdlib.paper import ran
from pdlib.runs.simulation import Trajectory
from pdlib.support.hints import Floats

RARE = 0.1  # a strategy below this density is near its extinction
DILEMMA = (0.0, 1.0)  # the range of r in which the game is one


def zoom_in(curve: pd.DataFrame, points: int) -> list[float]:
    """Return `points` new values of r that span the range in which both strategies live."""
    rho = curve.groupby("r").rho.mean()
    low = max(rho.index[rho == 1], default=rho.index.min())
    high = min(rho.index[rho == 0], default=rho.index.max())
    if low >= high or points == 0:
        return []
    inside = np.linspace(low, high, points + 2)[1:-1].round(6)
    return sorted(set(inside.tolist()) - set(rho.index))


def across_a_drop(curve: pd.DataFrame, points: int) -> list[float]:
    """Return new values of r at the end of a curve, if it falls from above `RARE` straight to 0."""
    last_alive = curve.rho[curve.rho > 0].min()
    if curve.rho.min() == 0 and last_alive > RARE:
        return zoom_in(curve[curve.rho < 0.3], points)
    return []


def near_transitions(curves: pd.DataFrame) -> list[tuple[float, float]]:
    """Return the (K, r) at which a small lattice is not to be trusted.

    There one strategy is rare, or has died in some replicas only, or is still drifting.
    """
    minority = np.minimum(curves.rho, 1 - curves.rho)
    doubtful = (minority < RARE) | (curves.absorbed > 0) | ~curves.stationary
    chosen = curves[doubtful & (minority > 0)]
    return list(zip(chosen.K, chosen.r, strict=True))


def best_lattice(small: pd.DataFrame, large: pd.DataFrame) -> pd.DataFrame:
    """Merge two sweeps, with the `large` lattice's value wherever it has one."""
    both = pd.concat([small, large])
    place = ["rule", "K", "r"]
    for names in ran.values("parameters", both):  # such as the occupancy, which may vary too
        place += str(names).split()
    return both.drop_duplicates(place, keep="last").sort_values(place, ignore_index=True)


def sign_change(x: ArrayLike, y: ArrayLike) -> float:
    """Interpolate where `y` last goes from positive to negative; NaN if it never does."""
    x, y = np.asarray(x), np.asarray(y)
    falls = np.flatnonzero((y[:-1] > 0) & (y[1:] < 0))
    if not len(falls):
        return np.nan
    at = falls[-1]
    return float(x[at] + (x[at + 1] - x[at]) * y[at] / (y[at] - y[at + 1]))


def summarise_clusters(snapshots: pd.DataFrame) -> pd.DataFrame:
    """Give the mean, s.d. and standard error of the cluster statistics at each (rule, r).

    Snapshots without cooperators have no clusters to measure and are left out. `alive` is the
    share of snapshots that are left in.
    """
    by, living = ["rule", "r"], snapshots[snapshots.rho > 0]
    table = (snapshots.rho > 0).groupby([snapshots.rule, snapshots.r], sort=False).mean()
    table = table.rename("alive").reset_index()
    if "stationary" in snapshots:
        table = table.join(snapshots.groupby(by).stationary.all(), on=by)
    for column in ("weighted_size", "clusters", "largest", "rho"):
        spread = living.groupby(by)[column].std().rename(f"{column}_sd").reset_index()
        mean = summarise(living[[*by, "replica", column]], by, column)
        table = table.merge(mean, how="left").merge(spread, how="left")
    return table


def compare_curves(simulated: pd.DataFrame, approximated: pd.DataFrame) -> pd.DataFrame:
    """For each K, give (value, error) of each rule's distance from theory, and of the crossings.

    It needs only the mean densities and their errors, as Figure 1 draws them. Of several starts
    of the approximation, the first counts. What lacks one of its two curves gets no column.
    """
    ours, theory = _curves(simulated), {}
    if len(approximated):
        first_start = approximated.drop_duplicates(["rule", "K", "r"])
        theory = _curves(first_start.assign(rho_sem=0.0))
    rows = {}
    for K in sorted(set(simulated.K)):
        row = {}
        for rule, noise in theory:
            if noise == K and (rule, K) in ours:
                row[f"distance, {rule}"] = _distance_of_means(ours[rule, K], theory[rule, K])
        for name, found in {"simulated": ours, "approximated": theory}.items():
            if ("pairwise", K) in found and ("local", K) in found:
                both = found["pairwise", K], found["local", K]
                row[f"crossing, {name}"] = _crossing_of_means(*both)
        rows[K] = row
    return pd.DataFrame(rows.values(), pd.Index(rows, name="K"))


def _curves(table: pd.DataFrame) -> dict[tuple[str, float], pd.DataFrame]:
    """Split a table into a curve for each rule and K."""
    groups = table.groupby(["rule", "K"], sort=False)
    return {key: curve.sort_values("r") for key, curve in groups}


def _distance_of_means(curve: pd.DataFrame, theory: pd.DataFrame) -> tuple[float, float]:
    """Return the RMS difference over the dilemma, and the largest error that it can have.

    The points of a curve share their random numbers, so their errors need not cancel.
    """
    r = np.linspace(*DILEMMA, 4001)

    def along(table: pd.DataFrame, column: str) -> Floats:
        """A curve is known beyond its last point only if the cooperators have died out there."""
        beyond = 0 if table.rho.iloc[-1] == 0 else np.nan
        return np.interp(r, table.r, table[column], left=np.nan, right=beyond)

    def rms(values: Floats) -> float:
        return float(np.sqrt(np.mean(values**2)))

    return rms(along(curve, "rho") - along(theory, "rho")), rms(along(curve, "rho_sem"))


def _crossing_of_means(first: pd.DataFrame, second: pd.DataFrame) -> tuple[float, float]:
    r = first.r.to_numpy()
    gap = first.rho.to_numpy() - np.interp(r, second.r, second.rho)
    place = sign_change(r, gap)
    if np.isnan(place):
        return np.nan, np.nan
    errors = [np.interp(place, each.r, each.rho_sem) for each in (first, second)]
    before = np.searchsorted(r, place) - 1
    slope = (gap[before + 1] - gap[before]) / (r[before + 1] - r[before])
    return place, float(np.hypot(*errors) / abs(slope))


def advantage(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Subtract the pairwise rule's density from the local rule's, replica by replica."""
    paired = runs.pivot_table("rho", [*by, "replica"], "rule", sort=False)
    return summarise(
        (paired.local - paired.pairwise).reset_index(name="advantage"), by, "advantage"
    )


def cluster_landmarks(summary: pd.DataFrame) -> pd.DataFrame:
    """Pick from `summarise_clusters` each rule's peak in count, and its last r with no deaths."""
    safe = summary[summary.alive == 1]
    picks = {"most clusters": "clusters", "last before extinction": "r"}
    rows = [
        safe.loc[safe.groupby("rule")[column].idxmax()].assign(landmark=name)
        for name, column in picks.items()
    ]
    return pd.concat(rows)


def compactness(runs: Mapping[tuple[str, float], Trajectory]) -> pd.DataFrame:
    """Give the share of a cooperator's neighbours who cooperate (`like`), for each (rule, r).

    On the square lattice that is 1 less the clusters' perimeter over four times their area. It and
    the density are means over a run's snapshots, which must lie far apart for the errors to hold.
    """
    rows = []
    for (rule, r), run in runs.items():
        links = run.adjacency
        for time, state in run.snapshots.items():
            of_cooperators = links[state.ravel()]
            if of_cooperators.nnz:
                like = of_cooperators[:, state.ravel()].nnz / of_cooperators.nnz
                rows.append((rule, r, run.density[time], like))
    table = pd.DataFrame(rows, columns=["rule", "r", "rho", "like"])
    groups = table.groupby(["rule", "r"], sort=False)
    return groups.mean().join(groups.sem().add_suffix("_sem")).reset_index()
