"""Read what ran from the columns of its results, so that a figure can say so of itself.

Each function takes tables of `sweep`, `threshold`, `spread`, `approximate` and their like, or any
table that has kept their columns.
"""

from collections.abc import Iterable

import pandas as pd

from pdlib.calls.labels import experiment_labels, point_labels
from pdlib.model.games import GAMES
from pdlib.model.options import GameLike, RuleLike
from pdlib.networks.reading import is_built_in, read_graph
from pdlib.pair.options import ThresholdOptions
from pdlib.pair.system import read_system
from pdlib.runs.simulation import Trajectory
from pdlib.support.errors import InputError

Settings = dict[str, list[str]]  # by column, each of its values as text

PAPERS_MODEL = {
    "network": "square",
    "game": "prisoners-dilemma",
    "synchronous": "False",
    "normalise": "False",
    "initial": "0.5",
    "parameters": "",
}
_WORDS = {
    "network": "{} graph",
    "game": "{} game",
    "synchronous": "synchronous steps",
    "normalise": "payoffs divided by the degree",
    "initial": "initial = {}",
    "parameters": "with {}",
}
_DECIDING = (
    "rule", *PAPERS_MODEL, "K", "L", "N", "relax", "steps", "replicas", "k", "closure", "start",
    "seed", "experiment",
)  # fmt: skip


def values(column: str, *tables: pd.DataFrame) -> list[object]:
    """Return each value that the tables have in a column once, in rising order."""
    found = set()
    for table in tables:
        if column in table:
            found.update(table[column].dropna())
    return sorted(found, key=lambda value: (isinstance(value, str), value))


def listed(column: str, *tables: pd.DataFrame) -> str:
    """Put the `values` into words for a caption or a protocol, as in "100 and 400"."""
    texts = [_text(value, thousands=",") for value in values(column, *tables)]
    if len(texts) < 2:
        return "".join(texts)
    return f"{', '.join(texts[:-1])} and {texts[-1]}"


def size(*tables: pd.DataFrame) -> str:
    """Give the side of the lattices for a title, or the number of players if there is no side."""
    column = "L" if values("L", *tables) else "N"
    return f"${column}$ = {listed(column, *tables)}"


def cost_label(*tables: pd.DataFrame) -> str:
    """Name the axis of r, which is a ratio of cost and benefit only in the paper's game."""
    if values("game", *tables) == ["prisoners-dilemma"]:
        return "cost-to-benefit ratio $r$"
    return "the game's $r$"


def labelled(summary: pd.DataFrame, runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Give a `summary` of `runs`, which has a row for each value of `by`, their columns back."""
    missing = [column for column in _DECIDING if column in runs and column not in summary]
    groups = runs.groupby(by)
    labels = groups[missing].first()
    if "replica" in runs and "replicas" not in summary:
        labels["replicas"] = groups.replica.nunique()
    return summary.join(labels, on=by)


def of_run(run: Trajectory) -> dict[str, object]:
    """Return the columns that a sweep would have given this run of `simulate`."""
    point = run._point
    game: GameLike | None = point.game
    for name, payoffs_at in GAMES.items():
        if point.r is not None and point.game == payoffs_at(point.r):
            game = name
    return point_labels(point, experiment_labels(run._experiment, game))


def settings(*tables: pd.DataFrame) -> Settings:
    """Return all that decided the results. Tables that do not say what ran are passed over."""
    labelled = [table for table in tables if "experiment" in table]
    found = {}
    for column in _DECIDING:
        if present := values(column, *labelled):
            found[column] = [_text(value) for value in present]
    return found


def departures(*tables: pd.DataFrame, usual: Settings | None = None) -> list[str]:
    """Say how the model differs from the paper's, unless the `usual` settings do so as well.

    The paper's values belong in a figure only if this list is empty.
    """
    found, words = settings(*tables), []
    for column, of_the_paper in PAPERS_MODEL.items():
        expected = [of_the_paper, *(usual or {}).get(column, [])]
        for value in found.get(column, []):
            if value not in expected:
                is_shared = len(found[column]) == 1
                words.append(_WORDS[column].format(value) + ("" if is_shared else " in some runs"))
    return words


def theory_for(*tables: pd.DataFrame) -> ThresholdOptions | None:
    """Return the arguments with which the pair approximation describes these simulations.

    There are none if players differ in degree or otherwise, if steps are synchronous, if the game
    has no name, or if the tables mix several models.
    """
    found = settings(*tables)
    described = ("network", "game", "synchronous", "normalise")
    if "parameters" in found or any(len(found.get(column, [])) != 1 for column in described):
        return None
    graph, game, synchronous, normalise = (found[column][0] for column in described)
    if synchronous == "True" or game not in GAMES or "#" in graph or not is_built_in(graph):
        return None
    if "L" in found:
        degree = read_graph(graph, L=found["L"][-1]).degree
    else:
        degree = read_graph(graph, N=found["N"][-1]).degree
    if not 2 <= degree <= 200:
        return None
    return ThresholdOptions(k=degree, game=game, normalise=normalise == "True")


def theories(rules: Iterable[RuleLike], table: pd.DataFrame) -> dict[RuleLike, ThresholdOptions]:
    """Return the arguments of `theory_for`, and the runs' start, for each rule that has a theory.

    For the other rules, print why it is left out.
    """
    model = theory_for(table)
    if model is None:
        print(
            "The pair approximation is left out. It needs a built-in game, equal players with the "
            "same number of neighbours on a built-in graph, and one update at a time."
        )
        return {}
    share = table.initial.iloc[0]
    model["start"] = (share, share)  # at first, having a cooperator beside it tells nothing
    found = {}
    for rule in rules:
        try:
            read_system(rule, **model)
        except InputError as error:
            name = getattr(rule, "__name__", rule)
            print(f"The pair approximation of the rule {name} is left out: {error}.")
        else:
            found[rule] = model
    return found


def _text(value: object, thousands: str = "") -> str:
    """Write a number in the same way, whether or not joining tables has made it a float."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if value == int(value):
        return format(int(value), thousands + "d")
    return f"{value:.12g}"
