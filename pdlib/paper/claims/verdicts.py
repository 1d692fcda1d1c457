"""A check of one of the paper's claims, and the standards by which all checks are decided."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd

from pdlib.model.rules import RULES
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
ALWAYS = " The check holds if this is so in every case, and in part if it is so in most cases."
MOSTLY = (
    " The check holds if this is so in most cases, but only in part if there is a clear exception."
)
Values: TypeAlias = float | pd.Series


@dataclass(frozen=True)
class Claim:
    """One check, in full sentences. Those with the same `headline` decide a claim together."""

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
        if self.verdict == REPRODUCED:
            return ""
        return self.rely or self.ours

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
        """Say in a sentence or two how many cases hold, and name those that do not."""
        held, total = self.holds.sum(), len(self.holds)
        axis = self.holds.index.name
        things = {"K": "noises", "r": "costs"}.get(str(axis), "cases")
        text = f"This holds {'in' if things == 'cases' else 'at'} "
        if held == total:
            return f"{text}{'both' if total == 2 else f'all {total}'} {things}."
        text += f"{held} of the {total} {things}"
        is_open = ~self.holds & ~self.fails
        if axis and held and self.fails.any():
            whole = "the range that our runs can decide" if is_open.any() else "the range"
            text += f", which stand for {self.share:.0%} of {whole}"
        text += "."
        if self.fails.any():
            text += f" It fails at {where(self.fails)}."
        if is_open.any():
            text += f" Our runs cannot decide it at {where(is_open)}."
        return text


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
    if not is_chosen.any():
        return f"no {is_chosen.index.names[-1]}"
    if is_chosen.index.nlevels == 1:
        return f"{is_chosen.index.name} = {joined(_stretches(is_chosen))}"
    places = []
    for group, cases in is_chosen.groupby(level=0):
        if cases.any():
            setting = f"under the {group} rule" if group in RULES else f"on the {group} network"
            places.append(f"{where(cases.droplevel(0))} {setting}")
    return ", and at ".join(places)


def _stretches(is_chosen: pd.Series) -> Iterator[str]:
    """List the chosen values in order. Of three or more in a row, name only the ends."""
    for is_wanted, run in groupby(is_chosen.sort_index().items(), key=itemgetter(1)):
        values = [f"{value:.3g}" for value, _ in run]
        if is_wanted and len(values) > 2:
            yield f"{values[0]} to {values[-1]}"
        elif is_wanted:
            yield from values


def joined(phrases: Iterable[str]) -> str:
    """Join phrases as in "a, b and c"."""
    *others, last = list(phrases) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def for_each_rule(phrases: Mapping[str, str]) -> str:
    """Write "this under the pairwise rule, and that under the local rule"."""
    rules = [rule for rule in RULES if rule in phrases]
    return ", and ".join(f"{phrases[rule]} under the {rule} rule" for rule in rules)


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
