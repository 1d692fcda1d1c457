"""A check of one of the paper's claims, and the standards by which all checks are decided."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd

from pdlib.support.hints import Bools, Floats

REPRODUCED, CAVEAT, NOT_REPRODUCED, MISPRINT, NOT_CHECKABLE = VERDICTS = (
    "reproduced",
    "reproduced with a caveat",
    "not reproduced",
    "misprint",
    "not checkable",
)
GRAVITY = NOT_CHECKABLE, REPRODUCED, MISPRINT, CAVEAT, NOT_REPRODUCED  # from best to worst
SIGMAS = 3
MOST = 0.75
# How a criterion ends if it is decided by `Cases.verdict`, and if by `Cases.in_general`.
ALWAYS = " This must hold in every case, or for a caveat in three quarters of the decided cases."
MOSTLY = " This must hold in three quarters of the decided cases, and a failing one is a caveat."
Values: TypeAlias = float | pd.Series


@dataclass(frozen=True)
class Claim:
    """One check. Those with the same `headline` decide a claim of the catalogue together."""

    statement: str
    paper: str  # what the paper says
    ours: str  # what we find
    criterion: str
    verdict: str
    headline: str = ""  # none for a finding of our own, whose statement is a question
    rely: str = ""  # what still holds, should the verdict not be "reproduced"

    @property
    def note(self) -> str:
        """Say what a reader may still rely on, unless that is the whole claim."""
        return "" if self.verdict == REPRODUCED else self.rely or f"We find that {self.ours}."

    @property
    def answer(self) -> str:
        """Word the verdict for a finding, which is no judgement on the paper."""
        return {REPRODUCED: "yes", CAVEAT: "in part"}.get(self.verdict, "no")


class Cases(NamedTuple):
    """Where a statement holds and where it fails, by K or r. Any other case is undecided."""

    holds: pd.Series
    fails: pd.Series

    @classmethod
    def positive(cls, gap: pd.Series, *errors: Values) -> Self:
        """Decide by 3σ whether each `gap` is above or below zero."""
        return cls(pd.Series(exceeds(gap, 0, *errors)), pd.Series(exceeds(0, gap, *errors)))

    @property
    def share(self) -> float:
        """Give the share of the decided cases that hold, each counted with its `weights`."""
        weight = weights(self.holds.index)
        decided = weight[self.holds | self.fails].sum()
        return float(weight[self.holds].sum() / decided) if decided else 0.0

    @property
    def is_usual(self) -> bool:
        return round(self.share, 9) >= MOST

    @property
    def verdict(self) -> str:
        return decide(self.is_usual and self.holds.all(), self.is_usual)

    @property
    def in_general(self) -> str:
        return decide(self.is_usual and not self.fails.any(), self.is_usual)

    def __str__(self) -> str:
        others = {"fails": self.fails, "is undecided": ~self.holds & ~self.fails}
        places = (f"; it {verb} at {where(each)}" for verb, each in others.items() if each.any())
        return f"it holds in {self.holds.sum()} of {len(self.holds)} cases{''.join(places)}"


def weights(cases: pd.Index) -> pd.Series:
    """Weigh each K or r by the part of its range that is nearer to it than to any other.

    So it does not matter where our grid is dense. Each rule or network has the same weight in all,
    and so has each case that lies on no such axis.
    """
    table = cases.to_frame(index=False)
    *groups, axis = table.columns
    if axis not in ("K", "r") or table.empty:
        return pd.Series(1.0, cases)
    if not groups:
        return pd.Series(_parts_of_range(table[axis]), cases)
    parts = table.groupby(groups)[axis].transform(_parts_of_range)
    return pd.Series(parts.to_numpy(), cases)


def _parts_of_range(values: pd.Series) -> Floats:
    grid, place = np.unique(values, return_inverse=True)
    if len(grid) == 1:
        return np.ones(len(values))
    midpoints = (grid[:-1] + grid[1:]) / 2
    edges = np.concatenate([grid[:1], midpoints, grid[-1:]])
    return np.diff(edges)[place] / np.ptp(grid)


def where(is_chosen: pd.Series) -> str:
    """Name the chosen cases, whose index is a K or an r, perhaps after a rule or a network."""
    rows = is_chosen.index[is_chosen].to_frame()
    *groups, name = rows.columns
    if not groups or rows.empty:
        return f"{name} = {listed(rows[name])}" if len(rows) else f"no {name}"
    parts = rows[name].groupby(level=0)
    return " and ".join(f"{name} = {listed(values)} ({group})" for group, values in parts)


def decide(in_full: object, in_part: object = False) -> str:
    """Give the verdict for a claim that holds `in_full`, or else perhaps `in_part`."""
    return REPRODUCED if in_full else CAVEAT if in_part else NOT_REPRODUCED


def all_or_most(cases: Iterable[object]) -> str:
    """Give `Cases.verdict` where every case is decided."""
    holds = pd.Series(list(cases), dtype=bool)
    return Cases(holds, ~holds).verdict


def exceeds(larger: Values, smaller: Values, *errors: Values) -> Bools:
    """Say whether a difference is more than three of its standard errors."""
    return larger - smaller > SIGMAS * np.sqrt(sum(error**2 for error in errors))


def listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:g}" for value in values) or "none"
