"""Compare rules across games and settings, from sweeps with a row for each replica."""

import numpy as np
import pandas as pd

from pdlib.analysis.resampling import summarise
from pdlib.paper.formatting import with_errors

# The signs of T - 1 and of S.
QUARTERS = {
    "harmony": (-1, 1),
    "snowdrift": (1, 1),
    "stag hunt": (-1, -1),
    "prisoner's dilemma": (1, -1),
}


def difference(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Subtract the densities of two sweeps over the same points and replicas."""
    name = f"{first.rule.iloc[0]} − {second.rule.iloc[0]}"
    rho = first.rho.to_numpy() - second.rho.to_numpy()
    both = first.stationary.to_numpy() & second.stationary.to_numpy()
    return first.assign(rule=name, rho=rho, stationary=both)


def by_game(planes: pd.DataFrame) -> pd.DataFrame:
    """Average each rule's density over each quarter of the T-S plane, as text with its error."""
    names = {signs: name for name, signs in QUARTERS.items()}
    signs = zip(np.sign(planes["T"] - 1), np.sign(planes["S"]), strict=True)
    means = summarise(planes.assign(game=[names.get(each) for each in signs]), ["rule", "game"])
    wide = with_errors(means, "rho", "rho_sem").pivot(index="rule", columns="game", values="rho")
    wide = wide.reindex(planes.rule.unique(), columns=[name for name in QUARTERS if name in wide])
    return wide.rename_axis(columns=None).reset_index()


def last_survival(runs: pd.DataFrame, gain: pd.DataFrame) -> pd.DataFrame:
    """Give each rule's last r with no extinction, and the least `gain` where anybody survives."""
    rows = []
    for (setting, K), table in runs.groupby(["setting", "K"], sort=False):
        row = {"setting": setting, "K": K}
        for rule, each in table.groupby("rule", sort=False):
            fewest = each.groupby("r").final.min()
            safe = fewest.index[fewest > 0]
            row[f"last r, {rule}"] = safe.max() if len(safe) else "none"
        with_survivors = table.r[table.rho > 0]
        here = gain[(gain.setting == setting) & (gain.K == K) & gain.r.isin(with_survivors)]
        row["least advantage"] = "none"
        if len(here):
            least = with_errors(here, "advantage", "advantage_sem").loc[here.advantage.idxmin()]
            row["least advantage"] = f"{least.advantage} at r = {least.r:g}"
        rows.append(row)
    return pd.DataFrame(rows)
