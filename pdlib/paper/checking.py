"""Check a notebook's parameters, which papermill may hand over as text or under a wrong name."""

import contextlib
import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import inf
from typing import TypeVar

import numpy as np

from pdlib.model.experiment import LARGEST_SEED
from pdlib.model.graphs import LARGEST_L
from pdlib.paper.notebooks import RUNNING
from pdlib.support import inputs
from pdlib.support.errors import InputError

Value = TypeVar("Value")


class Parameters:
    """Each method takes a parameter's name and value, and returns it clean or refuses it.

    Make this on the last line of the parameters cell, from the `names` that exist there. Given
    ``globals()`` and not ``dir()``, it can also tell which of them were edited after their check.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.values: dict[str, object] = {}
        self._readers: dict[str, Callable[[str, object], object]] = {}
        self._seeds: set[str] = set()
        self._declared = set(names)
        self._variables: Mapping[str, object] = names if isinstance(names, Mapping) else {}
        self._running: dict[str, object] = {}

    def refuse_others(self, names: Iterable[str]) -> None:
        """Refuse a parameter that the notebook does not have, of which papermill only warns."""
        injected = _injected_names()
        for name in names:
            is_papermills_own = name.startswith(("PAPERMILL_", "_"))  # as from --inject-paths
            if name in injected and name not in self._declared and not is_papermills_own:
                raise inputs.unknown("parameter", name, [*self.values, *sorted(RUNNING)])
        self._running = {key: self._variables[key] for key in RUNNING & self._variables.keys()}

    def edited(self) -> dict[str, object]:
        """Return the parameters that have had other values put in them since they were read."""
        edited = {}
        for name, value in (self.values | self._running).items():
            now = self._variables.get(name, value)
            if now is not value and name in self._readers:
                with contextlib.suppress(InputError):
                    now = self._readers[name](name, now)
            if repr(now) != repr(value):
                edited[name] = now
        return edited

    def using(self, reader: Callable[[str, object], Value], name: str, value: object) -> Value:
        """Read with any function of the name and the value, and keep the result."""
        self.values[name] = clean = reader(name, value)
        self._readers[name] = reader
        return clean

    def number(self, name: str, value: object, least: float = -1e6, most: float = 1e6) -> float:
        return self.using(partial(_single, least=least, most=most), name, value)

    def numbers(
        self, name: str, value: object, least: float = -1e6, most: float = 1e6, fewest: int = 1
    ) -> list[float]:
        """Read a number, a list, or ``first:last:how_many``, and drop what is repeated."""
        return self.using(partial(_distinct, least=least, most=most, fewest=fewest), name, value)

    def count(self, name: str, value: object, least: int = 1, most: int = inputs.MOST_STEPS) -> int:
        return self.using(partial(inputs.count, least=least, most=most), name, value)

    def side(self, name: str, value: object, least: int = 3) -> int:
        return self.count(name, value, least, LARGEST_L)

    def seed(self, name: str, value: object) -> int:
        self._seeds.add(name)
        return self.count(name, value, 0, LARGEST_SEED)

    def interval(self, name: str, value: object) -> tuple[float, float]:
        return self.using(inputs.interval, name, value)

    def words(self, name: str, value: object, each: Callable[[str], str] = str) -> list[str]:
        """Read one word or a list of them. `each` checks a word and gives its usual spelling."""

        def spelt(name: str, value: object) -> list[str]:
            return list(dict.fromkeys(map(each, inputs.words(name, value))))

        return self.using(spelt, name, value)

    def flag(self, name: str, value: object) -> bool:
        return self.using(inputs.flag, name, value)

    def are(self, others: Mapping[str, object], but_for_seeds: bool = False) -> bool:
        """Say whether all that has been read still has the value that it has among the `others`."""
        now = self.values | self.edited()
        compared = self._readers.keys() - self._seeds if but_for_seeds else self._readers.keys()
        try:
            return bool(others) and all(
                repr(self._readers[name](name, others[name])) == repr(now[name])
                for name in compared
            )
        except (KeyError, InputError):
            return False


def _injected_names() -> list[str]:
    """Return the names in the cell that papermill has added, if there is one."""
    from IPython.core.getipython import get_ipython  # slow to import, and a refusal should be quick

    shell = get_ipython()
    cells = shell.user_ns.get("In", []) if shell else []
    injected = [cell for cell in cells if cell.startswith("# Parameters\n")]
    return re.findall(r"^(\w+) =", "\n".join(injected), re.MULTILINE)


def _single(
    name: str, value: object, least: float, most: float, page: str = "this notebook"
) -> float:
    first, *others = inputs.numbers(name, value, least, most)
    if others:
        raise InputError(f"{page} takes one value of {name}, not {value!r}")
    return first


def _distinct(name: str, value: object, least: float, most: float, fewest: int) -> list[float]:
    values = list(dict.fromkeys(inputs.numbers(name, value, least, most)))
    if len(values) < fewest:
        raise InputError(f"{name} is an axis of the figure, and needs {fewest} values or more")
    return values


def like(default: object, name: str, value: object, page: str) -> object:
    """Read what was typed for a parameter of a `page` as a value of its default's type."""
    if isinstance(default, bool):
        return inputs.flag(name, value)
    if isinstance(default, int | float):
        number = _single(name, value, -inf, inf, page)
        is_whole = isinstance(default, int) and number.is_integer()
        is_exact = isinstance(value, int | str) and str(value).isdecimal()  # as a long seed must be
        return (int(str(value)) if is_exact else int(number)) if is_whole else number
    if isinstance(default, list | tuple) and default:
        types = {type(each) for each in default}
        if types == {str}:
            return inputs.words(name, value)
        if types <= {int, float}:
            numbers = inputs.numbers(name, value, -inf, inf)
            return [like(0 if types == {int} else 0.0, name, each, page) for each in numbers]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    is_array = hasattr(value, "tolist") or isinstance(value, tuple | range)
    return np.asarray(value, object).tolist() if is_array else value  # papermill would quote these
