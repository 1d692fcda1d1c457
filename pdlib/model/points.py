"""The points of a sweep: a noise and a game for each."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Sized
from itertools import islice, product
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from pdlib.model.games import Game, by_name, prisoners_dilemma, read_game
from pdlib.model.options import GameLike, GameOptions
from pdlib.support import inputs
from pdlib.support.errors import InputError, InputWarning, warn
from pdlib.support.hints import Number, Numbers

Setting = tuple[tuple[str, float], ...]  # the name and the value of each further axis


class _NoiseAndGame(NamedTuple):
    K: float
    r: float | None
    game: Game | None


class Point(_NoiseAndGame):
    """Noise and payoffs. `game` is (R, S, T, P), or None for the paper's game at `r`.

    It unpacks into these three. Only further axes, the `parameters`, add a fourth item.
    """

    __slots__ = ()

    def __new__(
        cls, K: float, r: float | None, game: Game | None = None, parameters: Setting = ()
    ) -> Self:
        return tuple.__new__(cls, (K, r, game, parameters) if parameters else (K, r, game))

    @property
    def parameters(self) -> Setting:
        return self[-1] if len(self) > 3 else ()

    def _replace(self, **changes: Any) -> Self:
        changes.setdefault("parameters", self.parameters)
        return type(self)(**self._asdict() | changes)

    def __repr__(self) -> str:
        return f"Point{tuple(self)}"

    def __str__(self) -> str:
        _, S, T, _ = self.payoffs
        game = f"T = {T:g}, S = {S:g}" if self.r is None else f"r = {self.r}"
        own = [f"{name} = {value}" for name, value in self.parameters]
        return ", ".join([f"K = {self.K}", game, *own])

    @property
    def payoffs(self) -> Game:
        return self.game or prisoners_dilemma(self.r or 0.0)


def read_pairs(points: Any, labels: Sequence[str]) -> list[Sequence[Number]]:
    """Read a table, or any series of tuples or records, with a value for each of the `labels`."""
    if inputs.labelled(points) is not None:
        columns = inputs.fields("points", points, labels, among_others=True)
        columns = [inputs.numbers(*each) for each in zip(labels, columns, strict=True)]
        if len({len(column) for column in columns}) == 1:
            return list(zip(*columns, strict=True))
    elif isinstance(points, Iterable) and not isinstance(points, str):
        rows = islice(
            np.asarray(points) if hasattr(points, "columns") else points, inputs.MOST_VALUES + 1
        )
        pairs = [inputs.fields("a point", row, labels, among_others=True) for row in rows]
        if len(pairs) > inputs.MOST_VALUES:
            raise InputError(f"points holds more than {inputs.MOST_VALUES:,}; split the sweep")
        if pairs and all(
            inputs.dimensions(pair) == 1 and len(pair) == len(labels) for pair in pairs
        ):
            return [list(pair) for pair in pairs]
    raise InputError(f"points must be a list or a table of ({', '.join(labels)}), and not empty")


def columns_of(points: Any) -> dict[str, list[object]]:
    """Return the values under each label of a table or a series of records; none for pairs."""
    if (table := inputs.labelled(points)) is not None:
        return {name: np.asarray(each, object).ravel().tolist() for name, each in table.items()}
    columns = defaultdict(list)
    if isinstance(points, list | tuple):
        for record in points:
            for name, value in (inputs.labelled(record) or {}).items():
                columns[name].append(value)
    return dict(columns)


def read_listed(points: Any, K: Numbers | None, games: GameOptions) -> list[Point]:
    """Read pairs of K and r; or a table of T and S, which takes `K` unless it has that column."""
    columns = columns_of(points)
    has_r = "r" in columns and not pd.Series(columns["r"]).isna().all()
    if has_r or not {"T", "S"} <= {label.upper() for label in columns}:
        if K is not None:
            raise InputError("give either K and r, or points as a list of (K, r) pairs")
        return [each for K, r in read_pairs(points, "Kr") for each in read_points(K, r, **games)]
    if any(value is not None for value in games.values()) or (K is not None and "K" in columns):
        raise InputError("points gives the game by T and S; leave out the arguments that it holds")
    labels = ["T", "S", *(label for label in "RP" if label in columns)]
    if K is None:
        labels.append("K")
    rows: list[dict[str, Any]] = [
        {"K": K, "R": 1, "P": 0} | dict(zip(labels, row, strict=True))
        for row in read_pairs(points, labels)
    ]
    return [each for row in rows for each in read_points(row["K"], None, row)]


def warn_of_ignored_columns(
    points: Any, axes: Collection[str], ran: Sequence[Mapping[str, object]]
) -> None:
    """Warn of the columns that name one of the further `axes`, or other settings than `ran`.

    So a table that a sweep returned can be given back to a sweep with the same settings.
    """
    columns = columns_of(points)
    if "r" not in columns:
        columns.pop("R", None)  # it was read, as r or as a payoff
    for name, values in columns.items():
        known = {each[name] for each in ran if name in each}
        if name in axes and not (len(known) == 1 and _are_among(values, known)):
            advice = "give its values in parameters, traits or occupancy"
        elif not known or _are_among(values, known):
            continue
        elif name in ("R", "S", "T", "P"):
            advice = "the payoffs follow from r, so leave that column out to use them"
        else:
            advice = f"give {name} to sweep itself, in one call for each value"
        warn(f"the column {name} of points is ignored; {advice}", InputWarning)


def _are_among(values: list[object], known: set[object]) -> bool:
    given = pd.Series(values, dtype=object).dropna()
    return all(isinstance(value, Hashable) and value in known for value in given)


def read_points(
    K: Numbers | None,
    r: Numbers | None,
    game: GameLike | None = None,
    T: Numbers | None = None,
    S: Numbers | None = None,
) -> list[Point]:
    """Pair every K with every r, or with every T and S, in the order given."""
    noises = inputs.numbers("K", K, least=0)
    if T is not None or S is not None:
        if T is None or S is None or r is not None or game is not None:
            raise InputError("T and S go together, and stand in place of r and game")
        plane = inputs.numbers("T", T), inputs.numbers("S", S)
        require_few("K, T and S", noises, *plane)
        return [Point(K, None, (1.0, S, T, 0.0)) for K, T, S in product(noises, *plane)]
    game = by_name(game)
    if game is not None and not callable(game):
        if r is not None:
            raise InputError("r has no effect on a fixed game; omit r, or give game as a function")
        return [Point(noise, None, read_game(game)) for noise in noises]
    if r is None:
        raise InputError("r is missing; give a number, a list or a range first:last:how_many")
    costs = inputs.numbers("r", r)
    require_few("K and r", noises, costs)
    games = [read_game(game(cost), f"game at r = {cost:g}") if game else None for cost in costs]
    return [Point(noise, *pair) for noise in noises for pair in zip(costs, games, strict=True)]


def require_few(names: str, *values: Sized) -> None:
    if math.prod(map(len, values)) > inputs.MOST_VALUES:
        raise InputError(f"{names} make more than {inputs.MOST_VALUES:,} points; split the sweep")
