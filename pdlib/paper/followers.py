"""The replicas in which the notebook `mixed` compares followers with the other players.

A store keeps no time courses, so these ship as a table of their own. The table is used only if its
first replica equals one that has just been simulated. So another rule, seed or size never gets it.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SHIPPED = Path(__file__).with_suffix(".csv")


def shipped_like(first: pd.DataFrame, replicas: int) -> pd.DataFrame | None:
    """Return so many shipped replicas, or None if there are none that begin with this `first`."""
    table = pd.read_csv(SHIPPED)
    theirs = table[table.replica == 0]
    if list(theirs) != list(first) or len(theirs) != len(first):
        return None
    is_same = np.allclose(theirs, first, rtol=0, atol=1e-9, equal_nan=True)
    if not is_same or replicas > table.replica.nunique():
        return None
    return table[table.replica < replicas]


def ship(runs: pd.DataFrame) -> None:
    """Put the notebook's `runs` in place of the shipped ones."""
    runs.to_csv(SHIPPED, index=False)
