"""Rules as users type them, in many styles and under many names. They are untidy on purpose.

`record.py` ran each of them with each release. An edit changes a rule's key, so only add to them.
"""
# ruff: noqa: E712

import functools
import math
from collections import namedtuple
from math import exp, tanh

import networkx as nx
import numba
import numpy as np

import pdlib

CALLS = {}


def run_with(**options):
    """Note how the rule is called, and leave it as it is."""

    def note(rule):
        CALLS[rule.__name__] = {"rule": rule} | options
        return rule

    return note


# Other names for the six arguments.


@run_with()
def imitate(player, neighbour, neighbours, cooperates, payoff, K):
    if cooperates[player] == cooperates[neighbour]:
        return 0.0
    return pdlib.fermi(payoff[neighbour] - payoff[player], K)


@run_with()
def textbook(i, j, nbrs, s, P, T):
    return (s[i] != s[j]) / (1 + np.exp((P[i] - P[j]) / T))


@run_with()
def american(focal, neighbor, neighbors, strategy, payoffs, noise):
    if strategy[focal] == strategy[neighbor]:
        return 0
    return 1 / (1 + exp(-(payoffs[neighbor] - payoffs[focal]) / noise))


@run_with()
def german(ich, du, nachbarn, kooperiert, gewinn, rauschen):
    anders = kooperiert[ich] ^ kooperiert[du]
    return anders * 0.5 * (1 + tanh((gewinn[du] - gewinn[ich]) / (2 * rauschen)))


@run_with()
def greek(i, j, Ω, s, π, κ):
    Δ = π[j] - π[i]
    return 0.0 if s[i] == s[j] else 1 / (1 + math.e ** (-Δ / κ))


@run_with()
def degree_k(x, y, k, C, Pi, K):
    return (C[x] != C[y]) * max(Pi[y] - Pi[x], 0) / (2 * len(k))


@run_with()
def strategies_called_x(i, j, N, x, f, w):
    return (x[i] != x[j]) * (1 - w + w * f[j]) / (2 - 2 * w + w * (f[i] + f[j]))


@run_with()
def payoffs_called_y(i, j, others, x, y, K):
    return pdlib.fermi(y[j] - y[i], K) if x[i] != x[j] else 0.0


@run_with()
def model_called_x(learner, x, neighbours, cooperates, payoff, K):
    return (cooperates[learner] != cooperates[x]) * pdlib.fermi(payoff[x] - payoff[learner], K)


@run_with()
def unused(x, _y, _neighbours, _cooperates, payoff, _):
    return 0.6 if payoff[x] < 2 else 0.05


@run_with()
def annotated(
    me: int, other: int, group: np.ndarray, cooperate: np.ndarray, score: np.ndarray, k: float
) -> float:
    """Copy a richer neighbour."""
    richer: bool = score[other] > score[me] + 1e-9
    return 1.0 if richer and cooperate[other] != cooperate[me] else 0.0


# The sixth place.


@run_with()
def warm(x, y, neighbours, cooperates, payoff, temp=0.1):
    return pdlib.fermi(payoff[y] - payoff[x], temp) * (cooperates[x] != cooperates[y])


@run_with()
def selection(x, y, neighbours, cooperates, payoff, beta=10.0):
    return (cooperates[x] != cooperates[y]) / (1 + math.exp(-beta * (payoff[y] - payoff[x])))


@run_with()
def noise_called_r(x, y, neighbours, cooperates, payoff, r):
    return pdlib.fermi(payoff[y] - payoff[x], r) * (cooperates[x] != cooperates[y])


@run_with()
def noise_called_S(a, b, around, c, p, S):
    return pdlib.fermi(p[b] - p[a], S) * (c[a] != c[b])


@run_with()
def with_defaults(x, y, neighbours, cooperates, payoff, K=0.1, mu=0.02, *, lazy=False):
    p = pdlib.fermi(payoff[y] - payoff[x], K) if cooperates[x] != cooperates[y] else 0.0
    return (mu + (1 - 2 * mu) * p) * (0.5 if lazy else 1.0)


# Truth values as numbers.


@run_with()
def sign(x, y, neighbours, cooperates, payoff, K):
    better = (payoff[y] > payoff[x]) - (payoff[y] < payoff[x])
    return (cooperates[x] != cooperates[y]) * (0.5 + 0.4 * better)


@run_with()
def first_two(x, y, neighbours, cooperates, payoff, K):
    s = cooperates[neighbours]
    return (s[0] + s[1]) / 4


@run_with()
def two_reasons(x, y, neighbours, cooperates, payoff, K):
    reasons = (payoff[y] > payoff[x]) + (payoff[x] < 2.5)
    return 0.25 * reasons


@run_with()
def difference(x, y, neighbours, cooperates, payoff, K):
    return abs(cooperates[y] - cooperates[x]) * pdlib.fermi(payoff[y] - payoff[x], K)


@run_with()
def spins(x, y, neighbours, cooperates, payoff, K):
    field = 0
    for s in cooperates[neighbours]:
        field += s - (not s)
    energy = 2 * (2 * cooperates[x] - 1) * field
    return min(1.0, math.exp(-energy / (8 * K)))


@run_with()
def any_and_all(x, y, neighbours, cooperates, payoff, K):
    unlike = cooperates[neighbours] != cooperates[x]
    return (unlike.any() + unlike.all() + np.any(payoff[neighbours] > payoff[x] + 1.0)) / 4


@run_with()
def inverted(x, y, neighbours, cooperates, payoff, K):
    tempted = cooperates[x] & ~cooperates[y]
    ashamed = ~cooperates[x] & cooperates[y]
    return 0.6 * tempted + 0.4 * ashamed


@run_with()
def running_total(x, y, neighbours, cooperates, payoff, K):
    votes = payoff[neighbours[0]] > payoff[x]
    for z in neighbours[1:]:
        votes += payoff[z] > payoff[x]
    return votes / 5


@run_with()
def unpacked(x, y, neighbours, cooperates, payoff, K):
    a, b, c, d = cooperates[neighbours]
    share = (a + b + c + d) / 4
    return 1 - share if cooperates[x] else share


@run_with()
def listed(x, y, neighbours, cooperates, payoff, K):
    richer = [payoff[z] > payoff[x] for z in neighbours]
    return (sum(richer) + (richer[0] + richer[-1])) / 8


@run_with()
def minus(x, y, neighbours, cooperates, payoff, K):
    return 0.5 + 0.3 * -(payoff[x] > payoff[y])


@run_with()
def either_array(x, y, neighbours, cooperates, payoff, K):
    admired = cooperates[neighbours] + (payoff[neighbours] > payoff[x])
    return admired.sum() / 9


@run_with()
def looked_up(x, y, neighbours, cooperates, payoff, K):
    rates = (0.1, 0.5, 0.2)
    return rates[cooperates[x] + cooperates[y]]


@run_with()
def identical(x, y, neighbours, cooperates, payoff, K):
    if cooperates[x] is True:
        return 0.2
    if cooperates[y] == False:
        return 0.05
    return 0.6


@run_with()
def of_a_truth(x, y, neighbours, cooperates, payoff, K):
    return math.exp(-1 - cooperates[x]) * np.sqrt(cooperates[y] + 1) / 2


# Swept parameters, which arrive as floats.


@run_with(parameters={"q": [1, 3]})
def q_voter(x, y, neighbours, cooperates, payoff, K, q):
    share = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    p = 1.0
    for _ in range(q):
        p *= share
    return p


@run_with(parameters={"m": [2, 4]})
def panel(x, y, neighbours, cooperates, payoff, K, m):
    against = 0
    for i in range(1, m):
        against += cooperates[neighbours[i]] != cooperates[x]
    return against / m


@run_with(parameters={"n": [1, 3]})
def polled(x, y, neighbours, cooperates, payoff, K, n):
    return np.mean(cooperates[neighbours[: int(n)]] != cooperates[x])


@run_with(parameters={"alpha": [-1, 0, 2]})
def nonlinear(x, y, neighbours, cooperates, payoff, K, alpha):
    unlike = pdlib.count_unlike(x, neighbours, cooperates)
    return min((unlike / len(neighbours)) ** alpha, 1.5) / 2


@run_with(parameters={"A": [0.5, 3]})
def aspiration(x, y, neighbours, cooperates, payoff, K, A=1.0):
    return 1 / (1 + np.exp((payoff[x] - A) / K))


# Limits.


@run_with()
def log_odds(x, y, neighbours, cooperates, payoff, K):
    unlike = pdlib.count_unlike(x, neighbours, cooperates)
    return pdlib.fermi(math.log(unlike) - math.log(5 - unlike), K)


@run_with()
def inverse_square(x, y, neighbours, cooperates, payoff, K):
    unlike = pdlib.count_unlike(x, neighbours, cooperates)
    return 1 / (1 + math.pow(float(unlike), -2.0))


@run_with(K=0.001)
def cold(x, y, neighbours, cooperates, payoff, K):
    return (cooperates[x] != cooperates[y]) / (1 + math.exp((payoff[x] - payoff[y]) / K))


@run_with(K=0)
def noiseless(x, y, neighbours, cooperates, payoff, K):
    gain = float(payoff[y] - payoff[x])
    if abs(gain) < 1e-9 or cooperates[x] == cooperates[y]:
        return 0.0
    return 1 / (1 + math.exp(-gain / K))


@run_with()
def odds(x, y, neighbours, cooperates, payoff, K):
    unlike = 0
    for z in neighbours:
        if cooperates[z] != cooperates[x]:
            unlike += 1
    return 1 / (1 + (len(neighbours) - unlike) / unlike)


@run_with()
def entropy(x, y, neighbours, cooperates, payoff, K):
    p = cooperates[neighbours].mean()
    h = -p * math.log2(p) - (1 - p) * math.log2(1 - p)
    return 0.0 if math.isnan(h) else h / 2


@run_with()
def root(x, y, neighbours, cooperates, payoff, K):
    urge = math.sqrt(payoff[y] - payoff[x])
    if payoff[y] < payoff[x] + 1e-9:
        return 0.01
    return urge / 3


@run_with()
def fractional_power(x, y, neighbours, cooperates, payoff, K):
    urge = (float(payoff[y]) - float(payoff[x]) - 0.01) ** 0.5
    return urge / 3 if urge > 0 else 0.01


@run_with(K=0.002)
def steep(x, y, neighbours, cooperates, payoff, K):
    return (cooperates[x] != cooperates[y]) / (1 + 10.0 ** float((payoff[x] - payoff[y]) / K))


@run_with()
def unlike_mean(x, y, neighbours, cooperates, payoff, K):
    theirs = payoff[neighbours][cooperates[neighbours] != cooperates[x]]
    mean = theirs.sum() / theirs.size
    return pdlib.fermi(mean - payoff[x], K) if theirs.size else 0.0


@run_with()
def halving(x, y, neighbours, cooperates, payoff, K):
    like = len(neighbours) - pdlib.count_unlike(x, neighbours, cooperates)
    return 2.0**-like * (like < 4) / 2 + (-1) ** -like * 0.01 + 0.01


# Loops, arrays and helpers.


@run_with()
def imitate_best(x, y, neighbours, cooperates, payoff, K):
    best, most = -1, -np.inf
    for z in neighbours:
        if payoff[z] > most + 1e-9:
            best, most = z, payoff[z]
    return 0.9 if most > payoff[x] + 1e-9 and cooperates[best] != cooperates[x] else 0.01


@run_with()
def death_birth(x, y, neighbours, cooperates, payoff, K):
    fitness = np.exp(payoff[neighbours] / K)
    return fitness[cooperates[neighbours] != cooperates[x]].sum() / (fitness.sum() * 1.0001)


@run_with()
def majority(x, y, neighbours, cooperates, payoff, K):
    counts = [0, 0]
    for z in neighbours:
        counts[int(cooperates[z])] += 1
    mine = counts[int(cooperates[x])]
    return 0.9 if mine < 2 else 0.5 if mine == 2 else 0.1


@run_with()
def searching(x, y, neighbours, cooperates, payoff, K):
    i = 0
    while i < len(neighbours):
        if cooperates[neighbours[i]] != cooperates[x]:
            model = neighbours[i]
            break
        i += 1
    else:
        return 0.0
    return pdlib.fermi(payoff[model] - payoff[x], K)


@run_with()
def rounded(x, y, neighbours, cooperates, payoff, K):
    steps = round(payoff[y] + 0.01) - math.floor(payoff[x] + 0.01)
    return (steps % 3) / 4 + (steps // 2 > 0) * 0.2


@run_with()
def single_precision(x, y, neighbours, cooperates, payoff, K):
    gain = np.float32(payoff[y]) - np.float32(payoff[x])
    return (cooperates[x] != cooperates[y]) / (1 + math.exp(-gain / K))


@run_with()
def small_integers(x, y, neighbours, cooperates, payoff, K):
    s = cooperates[neighbours].astype(np.int8)
    return (100 * s[0] + 100 * s[1]) / 400


@run_with()
def global_mood(x, y, neighbours, cooperates, payoff, K):
    mood = np.count_nonzero(cooperates) / len(cooperates)
    return 0.8 * (1 - mood if cooperates[x] else mood) + 0.1 * (x % 2)


def sigmoid(z):
    return 1.0 / (1.0 + np.exp(-z))


@numba.njit
def beats(a, b):
    return (a > b + 1e-9) - (b > a + 1e-9)


@run_with()
def helped(x, y, neighbours, cooperates, payoff, K):
    return sigmoid(beats(payoff[y], payoff[x]) / K) * (cooperates[x] != cooperates[y])


@run_with()
def nested(x, y, neighbours, cooperates, payoff, K):
    def merit(z):
        return (payoff[z] > 2.5) + cooperates[z]

    return (2 + merit(y) - merit(x)) / 5


@run_with()
@numba.njit
def jitted(x, y, neighbours, cooperates, payoff, K):
    return (cooperates[x] + cooperates[y] == 1) / (1 + np.exp((payoff[x] - payoff[y]) / K))


Settings = namedtuple("Settings", "stubborn floor")
SETTINGS = Settings(stubborn=0.3, floor=0.01)
RESPONSE = np.array([[0.0, 0.1, 0.3, 0.6, 0.9], [0.9, 0.7, 0.4, 0.2, 0.0]])


@run_with()
def from_a_table(x, y, neighbours, cooperates, payoff, K):
    chance = RESPONSE[int(cooperates[x]), cooperates[neighbours].sum()]
    return max(SETTINGS.floor, (1 - SETTINGS.stubborn) * chance)


def conformity(weight):
    def conforming(x, y, neighbours, cooperates, payoff, K):
        share = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
        copies = pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[x] != cooperates[y])
        return weight * share + (1 - weight) * copies

    return conforming


def biased(x, y, neighbours, cooperates, payoff, K, bias):
    gain = payoff[y] - payoff[x] + bias * (cooperates[y] - cooperates[x])
    return pdlib.fermi(gain, K) * (cooperates[x] != cooperates[y])


CALLS["closure"] = {"rule": conformity(0.25)}
CALLS["partial"] = {"rule": functools.partial(biased, bias=0.5)}
CALLS["lambda"] = {"rule": lambda x, y, n, c, p, K: 0.5 * (c[x] != c[y])}

# Networks, degrees, attributes, traits and the game.

club = nx.Graph(nx.karate_club_graph().edges)
nx.set_node_attributes(club, {node: node % 3 == 0 for node in club}, "leader")
nx.set_node_attributes(club, {node: 20 + node for node in club}, "age")


@run_with(graph=club)
def by_degree(u, v, neighbours, cooperates, payoff, K, degree):
    rank = (degree[v] > degree[u]) - (degree[v] < degree[u])
    gain = (payoff[v] - payoff[u]) / (2 * max(degree[u], degree[v]))
    return (cooperates[u] != cooperates[v]) * (0.3 + 0.2 * rank + 0.5 * max(gain, 0.0))


@run_with(graph=club)
def elders(x, y, neighbours, cooperates, payoff, K, leader, age):
    respect = leader[y] - leader[x] + (age[y] > age[x]) + (age[y] >= 40)
    return (cooperates[x] != cooperates[y]) * (1 + respect) / 5


@run_with(traits={"teacher": 0.5})
def teachers(x, y, neighbours, cooperates, payoff, K, teacher):
    around = teacher[neighbours]
    return (cooperates[x] != cooperates[y]) * (1 + teacher[y] - teacher[x] + around.sum()) / 6


@run_with()
def best_response(x, y, neighbours, cooperates, payoff, K, R, S, T, P):
    n = np.sum(cooperates[neighbours])
    gain = n * (R - T) + (len(neighbours) - n) * (S - P)
    return pdlib.fermi(-gain if cooperates[x] else gain, K)


# Habits from other languages.


@run_with()
def matlab(x, y, neighbours, cooperates, payoff, K):
    n = 0
    for z in neighbours:
        if cooperates[z] != cooperates[x]:
            n += 1
    if ~(n > 1):
        return 0.05
    return 0.6


@run_with()
def whole_mean(x, y, neighbours, cooperates, payoff, K):
    total = n = 0
    for z in neighbours:
        if cooperates[z] != cooperates[x]:
            total += int(payoff[z] + 0.01)
            n += 1
    mean = total // n
    if n == 0:
        return 0.0
    return pdlib.fermi(mean - payoff[x], K)


@run_with()
def scored(x, y, neighbours, cooperates, payoff, K):
    richer = payoff[neighbours] > payoff[x] + 1e-9
    return np.mean((richer + cooperates[neighbours]) / 2)


@run_with()
def mixed_habits(x, y, neighbours, cooperates, payoff, K):
    tempted = cooperates[x] & ~cooperates[y]
    worry = (np.exp(-payoff[x]) > 0.1) + (RESPONSE[0, 2] < payoff[neighbours].mean())
    return (tempted + 1 * worry) / (4 + np.finfo(np.float64).eps)


@run_with()
def polynomial(x, y, neighbours, cooperates, payoff, K):
    share = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    return np.polynomial.polynomial.polyval(share, np.array([0.0, 0.25, 0.5]))


# Mistakes.


@run_with()
def swapped(x, y, neighbours, payoff, cooperates, K):
    return pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[x] != cooperates[y])


@run_with()
def unset(x, y, neighbours, cooperates, payoff, K):
    if cooperates[x] != cooperates[y]:
        gain = payoff[y] - payoff[x]
    return pdlib.fermi(gain, K)


@run_with()
def whole_halving(x, y, neighbours, cooperates, payoff, K):
    return 2 ** -int(pdlib.count_unlike(x, neighbours, cooperates)) / 2


@run_with()
def past_the_end(x, y, neighbours, cooperates, payoff, K):
    rates = np.array([0.1, 0.2, 0.3, 0.4])
    return min(max(rates[cooperates[neighbours].sum()], 0.0), 1.0)
