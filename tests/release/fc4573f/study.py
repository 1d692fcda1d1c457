"""A user's program, written against fc4573f. That release made `study-store` by running it."""

import networkx as nx

import pdlib


def teaching(x, y, neighbours, cooperates, payoff, K, teacher):
    copies = pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[y] != cooperates[x])
    return copies if teacher[y] else 0.1 * copies


def logit(x, y, neighbours, cooperates, payoff, K, R, S, T, P):
    n = cooperates[neighbours].sum()
    gain = n * (R - T) + (len(neighbours) - n) * (S - P)
    return pdlib.fermi(-gain if cooperates[x] else gain, K)


def conforming(x, y, neighbours, cooperates, payoff, K):
    unlike = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    return pdlib.fermi(payoff[y] - payoff[x] + unlike, K) * (cooperates[y] != cooperates[x])


with_a_loose_pair = nx.disjoint_union(nx.path_graph(2), nx.watts_strogatz_graph(60, 4, 0.1, 1))

SHORT = {"K": 0.5, "r": [0.02, 0.1], "relax": 8, "steps": 16, "replicas": 2, "seed": 7}
SEARCH = {"K": 0.83, "steps": 256, "replicas": 2, "points": 8}
CALLS = {
    "trait": (pdlib.sweep, SHORT | {"rule": teaching, "L": 8, "traits": {"teacher": [0.3, 0.6]}}),
    "empty sites": (pdlib.sweep, SHORT | {"rule": "local", "L": 8, "occupancy": [0.7, 0.9]}),
    "game": (pdlib.sweep, SHORT | {"rule": logit, "L": 8, "game": "snowdrift"}),
    "moore": (pdlib.sweep, SHORT | {"rule": conforming, "L": 8, "graph": "moore"}),
    "own rule, empty sites": (pdlib.sweep, SHORT | {"rule": conforming, "L": 8, "occupancy": 0.8}),
    "loose pair": (pdlib.threshold, SEARCH | {"rule": "local", "graph": with_a_loose_pair}),
}
