"""Gather the rows that end close together, so that they share one file of the store."""

import math
from collections.abc import Callable
from time import monotonic

from pdlib.runs.interrupts import uninterrupted
from pdlib.runs.measure import Row

# Seconds. A kill loses these, and at most the half minute since those runs' last checkpoints.
LONGEST_WAIT = 20.0


class Gathering:
    """Rows that wait to be kept. Leaving its `with` block, in any way, keeps the last of them."""

    def __init__(self, keep: Callable[[list[Row]], object]) -> None:
        self.keep = keep
        self.rows: list[Row] = []
        self.due = math.inf
        self.batches = 0  # that have come so far

    def add(self, rows: list[Row]) -> None:
        self.rows += rows
        self.batches += 1
        self.due = min(self.due, monotonic() + LONGEST_WAIT)
        self.keep_if_due()

    def keep_if_due(self) -> None:
        """Call this often, since the next batch may not end for hours."""
        if monotonic() >= self.due:
            self._keep()

    def _keep(self) -> None:
        with uninterrupted():
            if self.rows:
                self.keep(self.rows)
            self.rows, self.due = [], math.inf

    def __enter__(self) -> "Gathering":
        return self

    def __exit__(self, *_: object) -> None:
        self._keep()
