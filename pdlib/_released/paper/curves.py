from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pdlib.analysis.resampling import Replicas, bootstrap
from pdlib.model.options import RuleLike
from pdlib.model.rules import RULES
from pdlib.paper.curves import DILEMMA, sign_change, zoom_in
from pdlib.runs.options import SweepOptions
from pdlib.runs.sweeps import sweep
from pdlib.support.hints import Count, Floats, Numbers


def widened(r: Sequence[float], points: int = 150) -> list[float]:
    """Return a fine grid that reaches a third beyond `r` on either side, for a smooth curve."""
    margin = np.ptp(r) / 3 or 0.01
    return np.linspace(min(r) - margin, max(r) + margin, points).tolist()


class CurveOptions(SweepOptions, total=False):
    replicas: Count
    snapshots: Count


def sweep_with_zoom(
    rule: RuleLike, K: Numbers, r: Numbers, zoom: int, **options: Unpack[CurveOptions]
) -> pd.DataFrame:
    """Sweep `r` at each K, and then `zoom` more values across the mixed phase that it found."""
    coarse = sweep(rule, K, r, **options)
    closer = []
    for noise, curve in coarse.groupby("K"):
        closer += [(noise, cost) for cost in zoom_in(curve, zoom)]
    table = coarse
    if closer:
        table = pd.concat([coarse, sweep(rule, points=closer, **options)])
    return table.sort_values(["K", "r"], kind="stable", ignore_index=True)


def crossing(first: pd.DataFrame, second: pd.DataFrame) -> tuple[float, float]:
    """Return the r at which the `first` curve falls below the `second`, with its error.

    Both are per-replica sweeps at one K. The result is NaN if they do not cross in the mixed phase.
    """
    upper, lower = (each.pivot_table("rho", "replica", "r") for each in (first, second))

    def locate(replicas: Replicas) -> float:
        r = upper.columns.to_numpy()
        other = np.interp(r, lower.columns, lower.to_numpy()[replicas].mean(axis=0))
        return sign_change(r, upper.to_numpy()[replicas].mean(axis=0) - other)

    return bootstrap(locate, len(upper))


def distance(
    simulated: pd.DataFrame,
    approximated: pd.DataFrame,
    above: float = -np.inf,
    over: tuple[float, float] | None = None,
) -> tuple[float, float]:
    """Return the RMS difference in density between two curves at one K, with its error.

    `simulated` is a per-replica sweep. The mean is over the r `above` a value at which either curve
    is mixed, or, to compare noises, `over` a fixed range. Then it is NaN if a curve does not span
    that range, unless it stops because the cooperators have died out.
    """
    runs = simulated.pivot_table("rho", "replica", "r")
    densities, r = runs.to_numpy(), np.linspace(*over, 4001) if over else runs.columns.to_numpy()

    def along(known: ArrayLike, rho: Floats) -> Floats:
        ends = (np.nan, 0 if rho[-1] == 0 else np.nan) if over else (None, None)
        return np.interp(r, np.asarray(known), rho, *ends)

    theory = along(approximated.r, approximated.rho.to_numpy())
    mean = along(runs.columns, densities.mean(axis=0))
    is_mixed = (np.abs(mean - 0.5) < 0.5) | (np.abs(theory - 0.5) < 0.5)
    counts = (is_mixed & (r > above)) | bool(over)
    if len(r) < 2 or not counts.any():
        return np.nan, np.nan

    def rms(replicas: Replicas) -> float:
        squares = (along(runs.columns, densities[replicas].mean(axis=0)) - theory) ** 2
        return np.sqrt(np.average(squares, weights=np.gradient(r) * counts))

    return bootstrap(rms, len(runs))


def compare_rules(runs: pd.DataFrame, approximated: pd.DataFrame) -> pd.DataFrame:
    """For each K, give (value, error) of both rules' `distance` and of where their curves cross."""
    rows = {}
    for K, at_K in runs.groupby("K"):
        simulated = [at_K[at_K.rule == rule] for rule in RULES]
        theory = [
            approximated[(approximated.rule == rule) & (approximated.K == K)] for rule in RULES
        ]
        gap = theory[0].rho.to_numpy() - theory[1].rho.to_numpy()
        rows[K] = {
            "distance, pairwise": distance(simulated[0], theory[0], over=DILEMMA),
            "distance, local": distance(simulated[1], theory[1], over=DILEMMA),
            "crossing, simulated": crossing(*simulated),
            "crossing, approximated": (sign_change(theory[0].r, gap), 0),
        }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="K"))
