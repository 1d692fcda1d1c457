"""What the rules in `typed.py` mean, read without numba and without pdlib's checks of a rule.

Most mean what plain Python makes of them. The others are written out here a second time, with
whole numbers for truth values and with a branch for each limit.
"""

import math
from types import SimpleNamespace

import numpy as np
from rules.record import job

from pdlib.calls.reading import read_experiment
from pdlib.model.points import Point
from pdlib.model.population import Population
from pdlib.model.stream import draw, scale, stream_key, switches


def logistic(z):
    return (1 + math.tanh(z / 2)) / 2


def sign(z):
    return 0 if z == 0 else math.copysign(1, z)


def ones(*truths):
    return len([each for each in truths if each])


def entropy(share):
    return -sum(p * math.log2(p) for p in (share, 1 - share) if p)


def by_degree(n):
    mine, theirs = n.degree[n.x], n.degree[n.y]
    return n.differs * (0.3 + 0.2 * sign(theirs - mine) + max(n.gain, 0) / (4 * max(mine, theirs)))


def elders(n):
    leads = int(n.leader[n.y]) - int(n.leader[n.x])
    return n.differs * (1 + leads + ones(n.age[n.y] > n.age[n.x], n.age[n.y] >= 40)) / 5


def mixed_habits(n):
    tempted = n.mine == 1 and n.theirs == 0
    return ones(tempted, n.earned < math.log(10), sum(n.payoffs) / 4 > 0.3) / 4


def teachers(n):
    count = ones(*n.teacher[n.neighbours])
    return n.differs * (1 + int(n.teacher[n.y]) - int(n.teacher[n.x]) + count) / 6


def whole_mean(n):
    theirs = [int(p) for p, s in zip(n.payoffs, n.around, strict=True) if s != n.mine]
    return logistic((sum(theirs) // len(theirs) - n.earned) / n.K) if theirs else 0


def nested(n):
    merits = ones(n.earned + n.gain > 2.5, n.theirs), ones(n.earned > 2.5, n.mine)
    return (2 + merits[0] - merits[1]) / 5


REWRITTEN = {
    "sign": lambda n: n.differs * (0.5 + 0.4 * sign(n.gain)),
    "first_two": lambda n: sum(n.around[:2]) / 4,
    "two_reasons": lambda n: ones(n.gain > 0, n.earned < 2.5) / 4,
    "difference": lambda n: n.differs * logistic(n.gain / n.K),
    "spins": lambda n: min(1, math.exp((n.unlike - 2) / (2 * n.K))),
    "any_and_all": lambda n: ones(n.unlike, n.unlike == 4, max(n.payoffs) > n.earned + 1) / 4,
    "running_total": lambda n: sum(n.richer) / 5,
    "unpacked": lambda n: n.unlike / 4,
    "listed": lambda n: (sum(n.richer) + n.richer[0] + n.richer[3]) / 8,
    "minus": lambda n: 0.2 if n.gain < 0 else 0.5,
    "looked_up": lambda n: 0.5 if n.differs else 0.2 if n.mine else 0.1,
    "identical": lambda n: 0.2 if n.mine else 0.6 if n.theirs else 0.05,
    "q_voter": lambda n: (n.unlike / 4) ** n.q,
    "panel": lambda n: ones(*(s != n.mine for s in n.around[1 : int(n.m)])) / n.m,
    "log_odds": lambda n: n.unlike**2 / (n.unlike**2 + (5 - n.unlike) ** 2),  # at K = 1/2
    "inverse_square": lambda n: n.unlike**2 / (1 + n.unlike**2),
    "cold": lambda n: n.differs * logistic(n.gain / n.K),
    "noiseless": lambda n: n.differs * (n.gain > 0),
    "odds": lambda n: n.unlike / 4,
    "entropy": lambda n: entropy(sum(n.around) / 4) / 2,
    "root": lambda n: math.sqrt(n.gain) / 3 if n.gain > 0 else 0.01,
    "fractional_power": lambda n: math.sqrt(n.gain - 0.01) / 3 if n.gain > 0.01 else 0.01,
    "steep": lambda n: n.differs * logistic(math.log(10) * n.gain / n.K),
    "halving": lambda n: [0.02, 0.0625, 0.145, 0.25, 0.52][n.unlike],
    "small_integers": lambda n: sum(n.around[:2]) / 4,
    "helped": lambda n: n.differs * logistic(sign(n.gain) / n.K),
    "jitted": lambda n: n.differs * logistic(n.gain / n.K),
    "partial": lambda n: n.differs * logistic((n.gain + (n.theirs - n.mine) / 2) / n.K),
    "matlab": lambda n: 0.6 if n.unlike > 1 else 0.05,
    "scored": lambda n: (sum(n.richer) + sum(n.around)) / 8,
}
for each in (by_degree, elders, mixed_habits, teachers, whole_mean, nested):
    REWRITTEN[each.__name__] = each


def neighbourhood(x, y, neighbours, state, payoff, K, **further):
    n = SimpleNamespace(x=x, y=y, neighbours=neighbours, state=state, K=K, **further)
    n.mine, n.theirs, n.around = int(state[x]), int(state[y]), [int(state[z]) for z in neighbours]
    n.differs, n.unlike = abs(n.mine - n.theirs), n.around.count(1 - n.mine)
    n.earned, n.gain, n.payoffs = payoff[x], payoff[y] - payoff[x], payoff[neighbours].tolist()
    n.richer = [int(each > n.earned) for each in n.payoffs]
    return n


def densities(name, call):
    """Return the mean density at each point of the job, in the order of a sweep's table."""
    options = job(call)
    K, costs = options.pop("K"), options.pop("r")
    del options["replicas"], options["workers"]
    experiment = read_experiment(**options)

    def chance(*usual, **further):
        if name in REWRITTEN:
            return REWRITTEN[name](neighbourhood(*usual, **further))
        return call["rule"](*usual, **further)

    points = experiment.varied([Point(K, r) for r in costs])
    with np.errstate(all="ignore"):
        return [density(experiment, point, chance) for point in points]


def density(experiment, point, chance):
    population = Population(experiment, point, 0)
    starts, links = (each.astype(int) for each in population.links)
    further = dict(experiment.values(point))
    further |= {name: population.by_site(name) for name in experiment.asked}
    key, state, counts = stream_key(0, 0), experiment.initial_state(0), []
    for step in range(experiment.steps * len(state)):
        bits, ticket = draw(key, len(state), step)
        x, rest = scale(np.uint64(bits), len(state))
        neighbours = links[starts[x] : starts[x + 1]]
        y = neighbours[rest * len(neighbours) >> 32]
        cooperating = np.add.reduceat(state[links].astype(int), starts[:-1])
        payoff = cooperating + point.r * np.diff(starts) * ~state
        probability = chance(x, y, neighbours, state, payoff, point.K, **further)
        state[x] ^= switches(state[x], ticket, float(probability))
        if (step + 1) % len(state) == 0:
            counts.append(state.sum())
    return np.mean(counts) / len(state)
