"""One point with any rule, any 2x2 game and any graph."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numba import uint32

from pdlib.custom import agreement
from pdlib.custom.arguments import call_of
from pdlib.custom.compiling import lent
from pdlib.custom.failures import failure
from pdlib.custom.unsigned import takes_unsigned
from pdlib.model.experiment import Experiment
from pdlib.model.games import Game, earnings
from pdlib.model.graphs import Links
from pdlib.model.points import Point
from pdlib.model.population import Population, count_around
from pdlib.model.rules import pairwise
from pdlib.model.stream import draw, scale, stream_key, switches
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats, Indices, Ints
from pdlib.support.jit import kernel

DRAWS = 256
NOTHING = np.empty(0)
RULE: Callable[..., float] = pairwise  # `Call.inside` replaces these two
SYNCHRONOUS = False


class GeneralEngine:
    def __init__(self, experiment: Experiment, point: Point, replica: int, state: Bools) -> None:
        call = call_of(experiment)
        population = Population(experiment, point, replica)
        self.rule, self.point, self.numbered = call.rule, point, population.numbered
        starts, links, player_at = _without_empty_sites(population.links, self.numbered)
        self.cooperates = state = state[self.numbered]
        earned, entry = _payoff_table(
            starts[:-1], links, state, point.payoffs, experiment.normalise
        )
        now = self.cooperates, entry, earned[entry]
        following = tuple(each.copy() for each in now) if experiment.synchronous else now
        asked = [population.by_site(name)[self.numbered] for name in call.asked]
        further: tuple[agreement.Argument, ...]
        further = (*(value for _, value in experiment.values(point)), *asked)
        # Unsigned players index faster, but only a rule that provably cannot tell gets them.
        players = links if takes_unsigned(call) else links.astype(np.int64)
        self.world = (starts, players, earned, float(point.K), further, now, following, player_at)
        self.draws = np.empty((3, DRAWS), np.int64)
        self.kernel = call.inside(_advance, SYNCHRONOUS=experiment.synchronous)
        self.call, self.replica, self.next_check = call, replica, 0

    def advance(self, key: np.uint64, first: int, updates: int, tally: Ints) -> None:
        if first >= self.next_check:  # ever more seldom, as the lattice changes ever more slowly
            self.check(first)
            self.next_check = max(16 * first, 2**16)
        if refused := self._run(key, first, updates, tally, False):
            raise InputError(
                f"rule {self.rule.__name__} returned {refused}; it must return a probability in "
                f"[0, 1] (at {self.point})"
            )

    def is_stuck(self, lane: int = 0) -> bool:
        link_ends = len(self.world[1])
        return not self._run(np.uint64(0), 0, link_ends, np.zeros((1, 2, 1), np.int64), True)

    def state(self, lane: int) -> Bools:
        state = np.zeros_like(self.numbered)
        state[self.numbered] = self.cooperates
        return state

    def check(self, step: int) -> None:
        """Compare the compiled rule with plain Python, for some players as they stand now."""
        key = stream_key(step, self.replica, f"check at {self.point}")
        agreement.require(self.call, self._cases(key, agreement.sample_size(self.call)))

    def _cases(self, key: np.uint64, count: int) -> Iterator[agreement.Case]:
        starts, links, _, K, further, (cooperates, _, payoff) = self.world[:6]
        for first in range(0, count, agreement.SAMPLE):
            values = np.zeros(agreement.SAMPLE)
            self._run(key, first, len(values), np.zeros((1, 2, 1), np.int64), True, values)
            for x, rest, value in zip(*self.draws[:2].tolist(), values.tolist(), strict=False):
                if len(around := links[starts[x] : starts[x + 1]]):
                    y = around[rest * len(around) >> 32]
                    yield agreement.Case(x, y, around, cooperates, payoff, K, further, value)

    def _run(
        self,
        key: np.uint64,
        first: int,
        updates: int,
        tally: Ints,
        probing: bool,
        seen: Floats = NOTHING,
    ) -> float:
        try:
            return self.kernel(self.world, self.draws, key, first, updates, tally, probing, seen)
        except Exception as error:  # numba's errors have no common class
            raise failure(self.rule, error) from None


def _without_empty_sites(links: Links, occupied: Bools) -> tuple[Indices, Indices, Indices]:
    """Number the players anew, so that a rule's arrays hold nobody else, and map the sites to them.

    Every empty site stands for one further number, which has no neighbours. With no empty site the
    map is left empty.
    """
    starts, neighbours = links
    starts = np.append(starts[:-1][occupied], starts[[-1, -1]])
    if occupied.all():
        return starts, neighbours, np.empty(0, np.uint32)
    player_at = np.where(occupied, occupied.cumsum() - 1, len(starts) - 2).astype(np.uint32)
    return starts, player_at[neighbours], player_at


def _payoff_table(
    starts: Indices, links: Indices, state: Bools, game: Game, normalise: bool
) -> tuple[Floats, Indices]:
    """Tabulate payoffs by (degree, cooperating neighbours, strategy), and find each player's entry.

    A switch then moves entries by whole steps, so no rounding error builds up in the payoffs.
    """
    degrees, kind = np.unique(np.diff(starts).astype(np.int64), return_inverse=True)
    blocks = [earnings(game, degree, normalise) for degree in degrees]
    offsets = np.cumsum([0, *map(len, blocks)])
    cooperating = count_around((starts, links), state)
    return np.concatenate(blocks), (offsets[kind] + 2 * cooperating + state).astype(np.uint32)


@kernel
def _draw_steps(
    key: np.uint64, sites: int, player_at: Indices, first: int, in_order: bool, draws: Ints
) -> None:
    """Fill in each step's player, the 32 bits that pick its neighbour, and its ticket."""
    for n in range(DRAWS):
        bits, draws[2, n] = draw(key, sites, first + n)
        draws[0, n], draws[1, n] = scale(bits, sites)
    for n in range(DRAWS if in_order else 0):
        draws[0, n] = (first + n) % sites
    for n in range(DRAWS if len(player_at) else 0):
        draws[0, n] = player_at[draws[0, n]]


@kernel
def _list_links(starts: Indices, first: int, draws: Ints) -> None:
    """Fill in the steps that take each player with each of its neighbours in turn."""
    x = draws[0, DRAWS - 1] if first else 0
    for n in range(min(DRAWS, starts[-1] - first)):
        while starts[x + 1] <= first + n:
            x += 1
        degree = np.int64(starts[x + 1]) - starts[x]
        draws[0, n], draws[1, n] = x, (((first + n - starts[x]) << 32) + 2**31) // degree


def _advance(
    world: Any,
    draws: Ints,
    key: np.uint64,
    first: int,
    updates: int,
    tally: Ints,
    probing: bool,
    seen: Floats,
) -> float:
    """Return 0, or the first value of the rule that is no probability.

    When `probing`, switch nobody and return the first chance that is not 0, or if there is room in
    `seen`, note the chances there. A loop of its own for that would have to compile the rule again.
    """
    starts, players, earned, K, values, now, following, player_at = world
    next_cooperates, next_entry, next_payoff = following if SYNCHRONOUS else now
    links, cooperates, payoff = lent((players, now[0], now[2]))
    further, sites = lent(values), len(player_at) or len(cooperates)
    for t in range(len(tally)):
        for done in range(0, updates, DRAWS):
            if probing and not len(seen):
                _list_links(starts, done, draws)
            else:
                _draw_steps(key, sites, player_at, first + t * updates + done, SYNCHRONOUS, draws)
            for n in range(min(DRAWS, updates - done)):
                x, rest, ticket = uint32(draws[0, n]), draws[1, n], draws[2, n]
                neighbours = links[starts[x] : starts[x + 1]]
                if len(neighbours) == 0:
                    continue
                y = neighbours[uint32((rest * len(neighbours)) >> 32)]
                probability = RULE(
                    links.dtype.type(x), y, neighbours, cooperates, payoff, K, *further
                )
                if probability == 0:
                    continue
                if probing or not 0 < probability <= 1:
                    if not len(seen):
                        return probability
                    seen[n] = probability
                    continue
                # Adding zero is cheaper than a branch that the processor cannot predict.
                switched = switches(cooperates[x], ticket, probability)
                change = switched * (1 - 2 * cooperates[x])
                next_cooperates[x] ^= switched
                next_entry[x] += change
                next_payoff[x] = earned[next_entry[x]]
                for z in neighbours:
                    next_entry[uint32(z)] += 2 * change
                    next_payoff[uint32(z)] = earned[next_entry[uint32(z)]]
                tally[t, 0, 0] += change
                tally[t, 1, 0] += switched
        if SYNCHRONOUS and not probing and (first + (t + 1) * updates) % sites == 0:
            for z in range(len(cooperates)):
                now[0][z], now[1][z], now[2][z] = next_cooperates[z], next_entry[z], next_payoff[z]
    return 0.0
