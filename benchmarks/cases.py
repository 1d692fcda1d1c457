"""The sweeps that are timed beyond the paper's exact model, and the own rules that they use."""

import itertools
import time
from typing import NamedTuple, cast

import pdlib
from pdlib.model import rules
from pdlib.model.options import RuleLike
from pdlib.model.rules import Payoffs, Players, Strategies
from pdlib.networks.reading import read_graph
from pdlib.runs.options import SweepOptions
from pdlib.support.hints import Numbers

K = 0.83
CALLS = itertools.count()


def whole_call(updates: int, rule: RuleLike, r: Numbers, replicas: int, job: SweepOptions) -> float:
    call = next(CALLS)  # a new seed and K, so that no network or table is left from the last call
    job = job | {"seed": call, "store": False, "progress": False}
    started = time.perf_counter()
    table = pdlib.sweep(rule, K + 1e-9 * call, r, replicas=replicas, **job)
    elapsed = time.perf_counter() - started
    if table.absorbed.any():
        raise RuntimeError("a run ended early, which would flatter the rate")
    return updates / elapsed


def own_rule(
    x: int, y: int, neighbours: Players, cooperates: Strategies, payoff: Payoffs, K: float
) -> float:
    """As costly as the local rule, but not known to pdlib."""
    if pdlib.count_unlike(x, neighbours, cooperates) == 0:
        return 0.0
    own, other = pdlib.mean_payoffs(x, neighbours, cooperates, payoff)
    return pdlib.fermi(other - 0.99 * own, K)


def teaching(
    x: int,
    y: int,
    neighbours: Players,
    cooperates: Strategies,
    payoff: Payoffs,
    K: float,
    teacher: Strategies,
) -> float:
    """The pairwise rule, in which only teachers pass on their strategy at the full rate."""
    return (1.0 if teacher[y] else 0.1) * rules.pairwise(x, y, neighbours, cooperates, payoff, K)


def following(
    x: int,
    y: int,
    neighbours: Players,
    cooperates: Strategies,
    payoff: Payoffs,
    K: float,
    follower: Strategies,
) -> float:
    """Either of the paper's rules, which takes the largest tables."""
    if follower[x]:
        return rules.local(x, y, neighbours, cooperates, payoff, K)
    return rules.pairwise(x, y, neighbours, cooperates, payoff, K)


def conforming(
    x: int, y: int, neighbours: Players, cooperates: Strategies, payoff: Payoffs, K: float
) -> float:
    """Reads two payoffs and a count: a player imitates more readily the more others differ."""
    if cooperates[y] == cooperates[x]:
        return 0.0
    unlike = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    return (0.5 + 0.5 * unlike) * pdlib.fermi(payoff[y] - payoff[x], K)


def conforming_to_teachers(
    x: int,
    y: int,
    neighbours: Players,
    cooperates: Strategies,
    payoff: Payoffs,
    K: float,
    teacher: Strategies,
) -> float:
    return (1.0 if teacher[y] else 0.1) * conforming(x, y, neighbours, cooperates, payoff, K)


class Case(NamedTuple):
    """A sweep of 64 points, over a range of r in which no strategy dies out."""

    rule: RuleLike
    graph: str
    r: str
    steps: int
    game: str | None = None
    normalise: bool = False
    population: SweepOptions | None = None  # its traits or its occupancy
    costs: int = 64  # values of r; the shares of a trait make up the rest
    title: str = ""

    def __str__(self) -> str:
        if self.title:
            return self.title
        rule = self.rule if isinstance(self.rule, str) else "a user's rule"
        words = [rule, self.game, self.graph] if self.game else [rule, self.graph]
        if self.normalise:
            words.append("normalised")
        return ", ".join(words)

    def side(self, players: int) -> int:
        in_cell = read_graph(self.graph, 10).players // 100
        return round((players / in_cell) ** 0.5)

    def rate(self, factor: int) -> float:
        """Time it with about `factor` times 10,000 players, for that many times fewer steps."""
        L, steps = self.side(factor * 10_000), self.steps // factor
        job: SweepOptions = {"graph": self.graph, "L": L, "relax": 0, "steps": steps, "workers": 1}
        job |= {"game": self.game, "normalise": self.normalise}
        job |= self.population or {}
        # Only the turns of players count, and not those that fall on an empty site.
        players = read_graph(self.graph, L).players * cast(float, job.get("occupancy", 1))
        return whole_call(round(64 * steps * players), self.rule, f"{self.r}:{self.costs}", 1, job)


BEYOND = [
    Case("pairwise", "kagome", "-0.005:0.005", 5000),
    Case("local", "kagome", "0:0.14", 4000),
    Case("pairwise", "small-world:0.1", "0:0.012", 5000),
    Case("local", "small-world:0.1", "0:0.2", 4000),
    Case("pairwise", "square", "0.33:0.55", 2000, "snowdrift"),
    Case("pairwise", "honeycomb", "0.38:0.53", 2000, "snowdrift"),
    Case(own_rule, "square", "0:0.2", 3000),
    Case(own_rule, "honeycomb", "0:0.17", 3000),
]
NETWORKS = [
    Case("pairwise", "moore", "0.02:0.04", 3000),
    Case("pairwise", "scale-free", "0.4:0.55", 4000, "snowdrift", normalise=True),
    Case("local", "moore", "0:0.12", 1000),
    Case("local", "scale-free", "0:0.15", 1500, normalise=True),
    Case("best", "moore", "0:0.1", 1000),
]


def unequal(title: str, rule: RuleLike, r: str, costs: int, population: SweepOptions) -> Case:
    return Case(rule, "square", r, 6000, population=population, costs=costs, title=title)


UNEQUAL = [
    unequal("teachers, one share", teaching, "0.045:0.06", 64, {"traits": {"teacher": 0.4}}),
    unequal(
        "teachers, 8 shares and 8 costs",
        teaching,
        "0.046:0.056",
        8,
        {"traits": {"teacher": "0.15:0.5:8"}},
    ),
    unequal("two rules, one share", following, "0:0.08", 64, {"traits": {"follower": 0.5}}),
    unequal(
        "two rules, 8 shares and 8 costs",
        following,
        "0:0.08",
        8,
        {"traits": {"follower": "0.5:0.9:8"}},
    ),
    unequal("pairwise, occupancy 0.8", "pairwise", "0.02:0.033", 64, {"occupancy": 0.8}),
]


def paired(title: str, rule: RuleLike, graph: str, population: SweepOptions | None = None) -> Case:
    return Case(rule, graph, "0.35:0.5", 5000, "snowdrift", population=population, title=title)


PAIRS = [
    paired("triangular lattice", conforming, "triangular"),
    paired("Moore lattice", conforming, "moore"),
    paired(
        "Moore lattice, with teachers",
        conforming_to_teachers,
        "moore",
        {"traits": {"teacher": 0.4}},
    ),
    paired("square lattice, occupancy 0.8", conforming, "square", {"occupancy": 0.8}),
]
