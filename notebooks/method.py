# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The method from scratch
#
# What does it take to build the paper's model, its theory and its first figure from nothing?
#
# **Answer.** It takes about 130 lines of numpy, numba and scipy. We write them here, one short
# function at a time, and use them to draw a small version of the paper's Figure 1. They need
# nothing from pdlib, the package behind the rest of this book. At the end we check each part
# against it.

# %% [markdown]
# The numbers of the equations are those of [the paper](../book/references.md#wang2012). A function
# marked `@njit` is compiled by numba at its first call. It means the same without that line, and
# only runs more slowly.

# %%
import math
from functools import partial
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numba import njit
from scipy.integrate import LSODA

# %matplotlib inline
plt.rcParams.update({"figure.dpi": 160, "axes.titlelocation": "left", "axes.titlesize": 10})

# %% [markdown]
# ## The lattice
#
# Players sit on an $L \times L$ square lattice. Its edges wrap round, which makes it a torus, so
# every player has $k = 4$ neighbours. We number the players row by row, and list the neighbours of
# player $x$ in row $x$ of a table, `links`.

# %%
k = 4


def torus(L):
    players = np.arange(L * L).reshape(L, L)
    above = np.roll(players, 1, axis=0)
    below = np.roll(players, -1, axis=0)
    left = np.roll(players, 1, axis=1)
    right = np.roll(players, -1, axis=1)
    return np.stack([above, below, left, right], axis=-1).reshape(L * L, k)


# %% [markdown]
# Each player either cooperates (C) or defects (D), so the state of the lattice is one array of
# true and false, `cooperates`. We will try each function on a simple state, a plus of five
# cooperators among defectors.

# %%
small = torus(7)
centre = 24  # row 3, column 3

plus = np.zeros(7 * 7, dtype=bool)
plus[centre] = True
plus[small[centre]] = True
print(plus.reshape(7, 7).astype(int))

# %% [markdown]
# ## The payoffs
#
# A player plays one game with each neighbour:
#
# | | against C | against D |
# |---|---|---|
# | **C earns** | $1$ | $0$ |
# | **D earns** | $1 + r$ | $r$ |
#
# The number $r$ is the [cost](../book/glossary.md#cost) of cooperating. For $0 < r < 1$ the game is
# a prisoner's dilemma: defecting earns $r$ more against anybody, yet two cooperators earn more than
# two defectors. A player's payoff is the sum over its $k$ games, Eq. (5). Let $n$ of its neighbours
# cooperate. A cooperator then earns 1 from each of those. A defector earns the same, and $r$ more
# in each of its games:
#
# $$
# P_C = n, \qquad P_D = n + kr .
# $$


# %%
@njit
def payoff_of(x, links, cooperates, r):
    n = 0
    for z in links[x]:
        n += cooperates[z]
    if cooperates[x]:
        return n
    return n + k * r


@njit
def payoffs(links, cooperates, r):
    return np.array([payoff_of(x, links, cooperates, r) for x in range(len(links))])


# %%
earned = payoffs(small, plus, r=0.1)
print(earned.reshape(7, 7))

# %% [markdown]
# The centre of the plus earns 4. Each of its arms earns only 1, which is less than any defector
# beside it.
#
# ## The two rules
#
# From time to time a player estimates how much more the other strategy earns. The Fermi function
# turns this difference $\Delta$ into a probability of switching:
#
# $$
# F(\Delta) = \frac{1}{1 + e^{-\Delta/K}} .
# $$
#
# The noise $K$ says how carelessly players compare. At a large $K$ nearly every decision is a coin
# toss. At $K = 0$ the better strategy always wins, and only a tie is left to the coin.


# %%
@njit
def fermi(difference, K):
    if abs(difference) < 1e-12:  # a tie, which rounding errors should not decide
        return 0.5
    if K == 0:
        return 1.0 if difference > 0 else 0.0
    return 1 / (1 + np.exp(-difference / K))


# %% [markdown]
# A rule says whom a player compares to get $\Delta$. Its function returns the probability that
# player $x$ switches.
#
# **The pairwise rule** is the usual one, from
# [Szabó and Tőke (1998)](../book/references.md#szabo1998). The player looks at one neighbour $y$,
# drawn at random. If $y$ has the same strategy, nothing happens. Otherwise, by Eq. (6),
#
# $$
# \Delta = P_y - P_x .
# $$


# %%
@njit
def pairwise(x, y, neighbours, cooperates, payoff, K):
    if cooperates[y] == cooperates[x]:
        return 0.0
    return fermi(payoff[y] - payoff[x], K)


# %% [markdown]
# **The local rule** is the paper's new one, Eqs. (7) to (9). The player sorts itself and all its
# neighbours by strategy, so it has no use for $y$. If all five agree, nothing happens. Otherwise it
# compares the mean payoffs of the two groups:
#
# $$
# \Delta = \bar P_\text{other} - \bar P_\text{own} .
# $$


# %%
@njit
def local(x, y, neighbours, cooperates, payoff, K):
    own_total, own_count = payoff[x], 1
    other_total, other_count = 0.0, 0
    for z in neighbours:
        if cooperates[z] == cooperates[x]:
            own_total += payoff[z]
            own_count += 1
        else:
            other_total += payoff[z]
            other_count += 1
    if other_count == 0:
        return 0.0
    return fermi(other_total / other_count - own_total / own_count, K)


# %% [markdown]
# How likely is an arm of the plus to give in, at $r = 0.1$ and $K = 0.1$? We average over the four
# neighbours that it may draw.

# %%
RULES = {"pairwise": pairwise, "local": local}

arm = small[centre, 0]
for label, rule in RULES.items():
    chances = [rule(arm, y, small[arm], plus, earned, K=0.1) for y in small[arm]]
    print(f"{label}: {np.mean(chances):.3f}")

# %% [markdown]
# This is the paper's idea in two numbers. Under the pairwise rule the arm nearly always gives in if
# it draws one of its three defectors. Under the local rule the rich centre counts on its side, and
# the arm nearly always stays.
#
# ## The Monte Carlo loop
#
# In one update we draw a player $x$ and one of its neighbours $y$, and let $x$ switch with the
# probability that the rule gives. A switch changes the payoffs of $x$ and of its neighbours, and no
# others. One Monte Carlo step consists of $N = L^2$ updates, so that each player has one turn on
# average. The generator `rng` supplies random numbers between 0 and 1.


# %%
@njit
def monte_carlo_step(rule, links, cooperates, payoff, r, K, rng):
    N = len(links)
    for _ in range(N):
        x = int(rng.random() * N)
        y = links[x, int(rng.random() * k)]
        if rng.random() < rule(x, y, links[x], cooperates, payoff, K):
            cooperates[x] = not cooperates[x]
            payoff[x] = payoff_of(x, links, cooperates, r)
            for z in links[x]:
                payoff[z] = payoff_of(z, links, cooperates, r)


# %% [markdown]
# A run repeats this step, and changes `cooperates` as it goes. After each step it notes the density
# $\rho_C$, which is the share of players who cooperate. Once a strategy has died out nobody can
# adopt it again, so from this [absorbing state](../book/glossary.md#absorbing-state) on there is
# nothing to simulate.


# %%
@njit
def run(rule, links, cooperates, r, K, steps, rng):
    payoff = payoffs(links, cooperates, r)
    density = np.empty(steps)
    for t in range(steps):
        if 0 < cooperates.sum() < len(cooperates):
            monte_carlo_step(rule, links, cooperates, payoff, r, K, rng)
        density[t] = cooperates.mean()
    return density


# %% [markdown]
# The paper starts with each player a cooperator with probability one half. Here is one run of each
# rule, at the same cost and noise. The pairwise rule soon loses its cooperators, and the local rule
# keeps them.
# <!-- alt: The density against time falls to zero under the pairwise rule only. -->

# %%
COLOURS = {"pairwise": "#e0a400", "local": "#00795a"}

rng = np.random.default_rng(1)
final = {}
_, axes = plt.subplots(figsize=(4.6, 2.4), layout="constrained")
for label, rule in RULES.items():
    state = rng.random(50 * 50) < 0.5
    density = run(rule, torus(50), state, r=0.1, K=0.83, steps=200, rng=rng)
    final[label] = state
    axes.plot(range(1, len(density) + 1), density, color=COLOURS[label], label=label)
axes.set(xlabel="Monte Carlo steps", ylabel=r"cooperators $\rho_C$")
axes.legend(frameon=False)
plt.show()

# %% [markdown]
# To measure a density, we first let the lattice settle for `relax` steps, and then average over the
# next `steps`.


# %%
def simulated_density(rule, r, K, L, relax, steps, rng):
    cooperates = rng.random(L * L) < 0.5
    density = run(rule, torus(L), cooperates, r, K, relax + steps, rng)
    return density[relax:].mean()


# %% [markdown]
# ## The clusters
#
# Cooperators survive in clusters, in which each can reach every other through neighbours who
# cooperate too. To find a cluster, we start from any cooperator and keep adding the cooperating
# neighbours of those that we have. The table of links wraps round, so a cluster that crosses an
# edge stays in one piece.
#
# The paper's Figures 3 and 4 give the number of clusters and a weighted mean of their sizes $s$. We
# take that to be the mean size of the cluster in which a random cooperator finds itself:
#
# $$
# \bar s = \frac{\sum s^2}{\sum s} .
# $$


# %%
def cluster_sizes(links, cooperates):
    unseen = set(np.flatnonzero(cooperates))
    sizes = []
    while unseen:
        cluster = [unseen.pop()]
        for x in cluster:  # the list grows while we go through it
            joined = unseen.intersection(links[x])
            unseen -= joined
            cluster.extend(joined)
        sizes.append(len(cluster))
    return sorted(sizes, reverse=True)


def weighted_size(sizes):
    if not sizes:
        return 0.0
    return sum(s**2 for s in sizes) / sum(sizes)


# %%
print("the plus:", cluster_sizes(small, plus))

sizes = cluster_sizes(torus(50), final["local"])
print(f"the local rule's run: {len(sizes)} clusters, of weighted size {weighted_size(sizes):.1f}")

# %% [markdown]
# ## The pair approximation
#
# The paper sets a theory beside the simulation. A lattice has far too many states to write an
# equation for each, so the theory follows only two numbers. One is the density of cooperators,
# which is called $p_C$ here, with $p_D = 1 - p_C$ for the defectors. The other says how closely the
# cooperators stand together. It is $p_{CC}$, the share of links that join two of them.
#
# ### What a player sees
#
# Pick a player and one of its neighbours. Both cooperate with probability $p_{CC}$. The neighbour
# cooperates with probability $p_C$ in all, so with probability $p_C - p_{CC}$ it cooperates while
# the player defects. Dividing by the probability of the player's strategy gives the chance that a
# neighbour of a cooperator cooperates, and the same chance for a neighbour of a defector:
#
# $$
# q_{C|C} = \frac{p_{CC}}{p_C}, \qquad q_{C|D} = \frac{p_C - p_{CC}}{p_D} .
# $$
#
# Now comes the assumption. Each neighbour of a player with the strategy $X$ cooperates with the
# probability $q_{C|X}$, whatever anybody else does. That treats the lattice as a tree, in which no
# path leads back to where it began. The number $n$ of cooperators among $m$ such neighbours is then
# binomial, as in Eqs. (10) and (17), and its mean is $m \, q_{C|X}$:
#
# $$
# B_X(n; m) = \binom{m}{n} \, q_{C|X}^{\,n} \, (1 - q_{C|X})^{m - n} .
# $$


# %%
def binomial(n, m, q):
    return math.comb(m, n) * q**n * (1 - q) ** (m - n)


# %% [markdown]
# ### How often it switches under the pairwise rule
#
# We need the probability $w_X(n)$ that an $X$ player with $n$ cooperating neighbours switches when
# its turn comes. That depends on what its neighbours earn. Each of them plays against our player,
# and against $k - 1$ others, of whom some number $m$ cooperate.
#
# **A defector** earns $n + kr$. It draws a cooperator with probability $n/k$. That cooperator gets
# nothing from the defector, and so earns $m$. We do not know $m$, and average over it:
#
# $$
# \begin{aligned}
# w_D(n) = \frac{n}{k} \sum_{m=0}^{k-1} & B_C(m; k-1) \\
#                                       & \times F(m - n - kr) .
# \end{aligned}
# $$
#
# **A cooperator** earns $n$. It draws a defector with probability $(k - n)/k$. That defector gets 1
# from the cooperator too, and so earns $m + 1 + kr$:
#
# $$
# \begin{aligned}
# w_C(n) = \frac{k - n}{k} & \sum_{m=0}^{k-1} B_D(m; k-1) \\
#                          & \times F(m + 1 + kr - n) .
# \end{aligned}
# $$
#
# These are the usual equations of the pairwise rule, for which the paper refers to earlier work.
# In the code, `q_CC` is $q_{C|C}$ and `q_CD` is $q_{C|D}$.


# %%
def pairwise_rates(n, q_CC, q_CD, r, K):
    w_D = w_C = 0.0
    for m in range(k):
        w_D += n / k * binomial(m, k - 1, q_CC) * fermi(m - n - k * r, K)
        w_C += (k - n) / k * binomial(m, k - 1, q_CD) * fermi(m + 1 + k * r - n, K)
    return w_D, w_C


# %% [markdown]
# ### How often it switches under the local rule
#
# The local rule needs the mean payoffs of two groups. Begin with a single neighbour, and leave out
# for now the 1 that our player may give it. On average, $(k-1) \, q_{C|X}$ of its other neighbours
# cooperate, where $X$ is its own strategy. So a cooperating neighbour earns $a_C$ on average, and a
# defecting one $a_D$:
#
# $$
# \begin{aligned}
# a_C &= (k-1) \, q_{C|C} , \\
# a_D &= (k-1) \, q_{C|D} + kr .
# \end{aligned}
# $$
#
# **A defector** gives its neighbours nothing. The other group consists of its $n$ cooperating
# neighbours, who earn $a_C$ each. Its own group has the $k - n$ defecting neighbours, who earn
# $a_D$ each, and the player itself, who earns $n + kr$. The means are Eqs. (13) and (14):
#
# $$
# \begin{aligned}
# \bar P_C &= a_C , \\
# \bar P_D &= \frac{(k - n) \, a_D + n + kr}{k - n + 1} .
# \end{aligned}
# $$


# %%
def means_around_defector(n, a_C, a_D, r):
    mean_C = a_C
    mean_D = ((k - n) * a_D + n + k * r) / (k - n + 1)
    return mean_C, mean_D


# %% [markdown]
# **A cooperator** gives each neighbour 1. Its own group has the $n$ cooperating neighbours, who now
# earn $a_C + 1$ each, and the player itself, who earns $n$. The defecting neighbours earn $a_D + 1$
# each. The means are Eqs. (20) and (21):
#
# $$
# \begin{aligned}
# \bar P_C &= \frac{n \, (a_C + 1) + n}{n + 1} , \\
# \bar P_D &= a_D + 1 .
# \end{aligned}
# $$


# %%
def means_around_cooperator(n, a_C, a_D):
    mean_C = (n * (a_C + 1) + n) / (n + 1)
    mean_D = a_D + 1
    return mean_C, mean_D


# %% [markdown]
# Each player puts its own two means into the Fermi function, unless it has no neighbour of the
# other strategy:
#
# $$
# \begin{aligned}
# w_D(n) &= F(\bar P_C - \bar P_D) && \text{if } n > 0 , \\
# w_C(n) &= F(\bar P_D - \bar P_C) && \text{if } n < k .
# \end{aligned}
# $$
#
# Notice the order. For the pairwise rule we applied $F$ and then averaged over the players further
# out. Here the paper averages first and applies $F$ once, which is a second approximation.
# [A later chapter](../book/pair-approximation.md) shows how to do without it.


# %%
def local_rates(n, q_CC, q_CD, r, K):
    a_C = (k - 1) * q_CC
    a_D = (k - 1) * q_CD + k * r
    w_D = w_C = 0.0
    if n > 0:
        mean_C, mean_D = means_around_defector(n, a_C, a_D, r)
        w_D = fermi(mean_C - mean_D, K)
    if n < k:
        mean_C, mean_D = means_around_cooperator(n, a_C, a_D)
        w_C = fermi(mean_D - mean_C, K)
    return w_D, w_C


# %% [markdown]
# ### The two equations
#
# A share $p_D B_D(n; k)$ of all players are defectors with $n$ cooperating neighbours, and each has
# one turn in a Monte Carlo step. Those who switch add to the cooperators. In the same way,
# cooperators who switch take from them. The net flow is
#
# $$
# \begin{aligned}
# J(n) = {} & p_D \, B_D(n; k) \, w_D(n) \\
#           & - p_C \, B_C(n; k) \, w_C(n) .
# \end{aligned}
# $$
#
# Each of these switches makes or breaks $n$ links between cooperators, and the lattice has $k/2$
# links for each player. That gives Eqs. (24) and (25), in which only the $w$ depend on the rule:
#
# $$
# \dot p_C = \sum_{n=0}^{k} J(n), \quad \dot p_{CC} = \sum_{n=0}^{k} \frac{2n}{k} J(n) .
# $$


# %%
def pair_equations(time, state, rates, r, K):
    p_C, p_CC = state
    p_D = 1 - p_C
    q_CC = p_CC / p_C
    q_CD = (p_C - p_CC) / p_D
    change_C = change_CC = 0.0
    for n in range(k + 1):
        w_D, w_C = rates(n, q_CC, q_CD, r, K)
        flow = p_D * binomial(n, k, q_CD) * w_D - p_C * binomial(n, k, q_CC) * w_C
        change_C += flow
        change_CC += 2 * n / k * flow
    return change_C, change_CC


# %% [markdown]
# scipy's solver LSODA steps through these equations. Like the simulation they start from random
# strategies, for which $p_C = 1/2$ and $p_{CC} = 1/4$. The theory's answer is the density after a
# very long time. As a strategy dies out, one of the $q$ becomes $0/0$, so we count a share below
# $10^{-6}$ as extinct. With little or no noise the solver may never arrive, and then we have no
# answer.


# %%
def theoretical_density(rates, r, K, time=1e9):
    equations = partial(pair_equations, rates=rates, r=r, K=K)
    solver = LSODA(equations, 0, [1 / 2, 1 / 4], time, rtol=1e-9, atol=1e-13)
    for _ in range(3000):
        solver.step()
        p_C = solver.y[0]
        if solver.status == "failed":
            break
        if min(p_C, 1 - p_C) < 1e-6:
            return round(p_C)
        if solver.status == "finished":
            return p_C
    return np.nan


# %% [markdown]
# Here is what the theory says of the two runs that we drew above.

# %%
RATES = {"pairwise": pairwise_rates, "local": local_rates}

for label, rates in RATES.items():
    print(f"{label}: {theoretical_density(rates, r=0.1, K=0.83):.3f}")

# %% tags=["hide-input"]
# If pdlib is installed, it checks the parameters and writes the files. The figure does not need it.
try:
    from pdlib.paper import ran
    from pdlib.paper.record import Parameters, Record
except ModuleNotFoundError:
    has_pdlib = False
else:
    has_pdlib = True

# %% [markdown]
# ## Parameters
#
# That is all of the method, and we can make the paper's Figure 1 with it. For a quick run we take a
# far smaller lattice and far fewer steps than the paper does. Each point is the mean of several
# independent runs, called replicas.

# %% tags=["parameters"]
K = [0.1, 0.83]  # noises
r = [-0.1, -0.06, -0.03, -0.015, 0.0, 0.015, 0.03, 0.06, 0.1, 0.14, 0.18, 0.22, 0.26]  # costs
L = 40  # side of the lattice
relax = 300  # Monte Carlo steps to discard
steps = 200  # Monte Carlo steps to average over
replicas = 8
seed = 2012
name = "method"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for pdlib's runs in the checks: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads for those runs; None is one a core
read = Parameters(globals()) if has_pdlib else None  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
if has_pdlib:
    K = read.numbers("K", K, least=0)
    r = read.numbers("r", r)
    L = read.side("L", L)
    relax = read.count("relax", relax, least=0)
    steps = read.count("steps", steps)
    replicas = read.count("replicas", replicas)
    seed = read.seed("seed", seed)
    read.refuse_others(dir())

    record = Record("method", read, name, out)
    running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate and solve
#
# We run each rule at each noise and cost, and take the mean of the replicas with its
# [standard error](../book/glossary.md#standard-error). Some costs are negative. There is no dilemma
# there, but they show where the defectors die out.

# %%
protocol = dict(L=L, relax=relax, steps=steps)
rng = np.random.default_rng(seed)
rows = []
for label, noise, cost in product(RULES, K, r):
    for _ in range(replicas):
        rho = simulated_density(RULES[label], cost, noise, **protocol, rng=rng)
        rows.append(dict(rule=label, K=noise, r=cost, rho=rho))
runs = pd.DataFrame(rows)

points = runs.groupby(["rule", "K", "r"]).rho
simulated = points.agg(rho="mean", rho_sem="sem", replicas="size").reset_index()
simulated = simulated.assign(**protocol, seed=seed)

# %% [markdown]
# The theory costs far less, so it gets a finer grid.

# %%
costs = np.linspace(min(r) - 0.02, max(r) + 0.02, 60)
rows = []
for label, noise, cost in product(RATES, K, costs):
    rho = theoretical_density(RATES[label], cost, noise)
    rows.append(dict(rule=label, K=noise, r=cost, rho=rho))
theory = pd.DataFrame(rows)

# %% [markdown]
# ## Draw
#
# Each noise gets a row, with the simulation on the left and the theory on the right.
# <!-- alt: Both rules' densities of cooperators against the cost, simulated and in theory. -->

# %%
MARKERS = {"pairwise": "o", "local": "s"}


def draw_simulation(axes, table):
    for label in RULES:
        curve = table[table.rule == label]
        look = dict(color=COLOURS[label], marker=MARKERS[label], markersize=3.5, linewidth=0.8)
        axes.errorbar(curve.r, curve.rho, curve.rho_sem, label=label, **look)


def draw_theory(axes, table):
    for label in RATES:
        curve = table[table.rule == label]
        axes.plot(curve.r, curve.rho, color=COLOURS[label])


noises = simulated.K.unique()
figure = plt.figure(figsize=(6.8, 0.7 + 2 * len(noises)), layout="constrained")
panels = figure.subplots(len(noises), 2, sharex=True, sharey=True, squeeze=False)
for noise, (left, right) in zip(noises, panels, strict=True):
    draw_simulation(left, simulated[simulated.K == noise])
    draw_theory(right, theory[theory.K == noise])
    left.set(title=f"simulation, $K = {noise:g}$", ylabel=r"cooperators $\rho_C$")
    right.set(title=f"theory, $K = {noise:g}$", ylim=(-0.04, 1.04))
for axes in panels[-1]:
    axes.set_xlabel("cost $r$")
panels[0, 0].legend(frameon=False)
plt.show()

# %% [markdown]
# Even these short runs show the paper's main result: under the local rule, cooperators survive a
# far higher cost. The theory says so too at the higher noise, but at the lower one it puts the
# rules in the wrong order. Where a strategy is about to die out, such small and short runs are a
# poor guide. [Figure 1](fig1.ipynb) repeats them at the paper's size.

# %% tags=["hide-input", "hide-output"]
if has_pdlib:
    settings = {
        "side L": ran.listed("L", simulated),
        "steps to relax": ran.listed("relax", simulated),
        "steps measured": ran.listed("steps", simulated),
        "replicas": ran.listed("replicas", simulated),
    }
    in_the_paper = ["100 to 400", "until stationary", "10,000", "50"]
    record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=True)))

    caption = (
        "The density of cooperators against the cost, from this page's own simulation (left) and "
        f"pair approximation (right). The lattice has the side {settings['side L']}, and the runs "
        "are not tested for drift."
    )
    if simulated.rho_sem.notna().any():
        caption += " Error bars are standard errors, and the symbols hide the small ones."
    if theory.rho.isna().any():
        caption += " A line has a gap where the solver found no answer."
    alt = "Curves of the density of cooperators against r for the pairwise and the local rule."
    record.figure(figure, caption, alt, simulation=simulated, approximation=theory)

# %% [markdown]
# ## Try it yourself
#
# Without noise, up to which cost does an arm of the plus stay a cooperator under the local rule?
# Work it out from the payoffs that we printed, and then try a cost on either side with `run`.

# %% tags=["hide-cell"]
rng = np.random.default_rng(1)
for cost in (0.20, 0.21):
    state = plus.copy()
    run(local, small, state, r=cost, K=0.0, steps=100, rng=rng)
    print(f"r = {cost:.2f}: {state.sum()} cooperators are left")

# %% [markdown] tags=["hide-cell"]
# The arm and the centre earn $(1 + 4)/2 = 5/2$ on average. The arm's three defectors earn
# $(1 + 2 + 2)/3 + 4r$. The cooperators are ahead while $r < 5/24 \approx 0.208$, which is the
# paper's estimate of the highest cost that they survive. [Figure 5](fig5.ipynb) examines it.

# %% [markdown]
# ## Checks
#
# Every other page of this book uses pdlib, which is much faster and takes any rule, game and graph.
# Does it do what we have just written? From here on pdlib has to be installed. Each check stops
# with an error if the two disagree, so you can test the checks too: put a mistake into a function
# above, and run the notebook again from the top.

# %%
import warnings

from numpy.testing import assert_allclose
from scipy.stats import mannwhitneyu

import pdlib
from pdlib.model import games, rules

# %% [markdown]
# **The payoffs and the rules.** On a random lattice, every player has to get the same payoff, and
# the same probability of switching for each neighbour that it may draw.

# %%
rng = np.random.default_rng(1)
links = torus(20)
state = rng.random(len(links)) < 0.5
for cost, noise in product([-0.1, 0.0, 5 / 24], [0.0, 0.1, 0.83]):
    payoff = payoffs(links, state, cost)
    game = games.prisoners_dilemma(cost)
    theirs = [float(games.payoff(x, links[x], state, game)) for x in range(len(links))]
    assert_allclose(payoff, theirs, rtol=0, atol=1e-12)

    updates = [(x, y, links[x], state, payoff, noise) for x in range(len(links)) for y in links[x]]
    for label in RULES:
        ours = [RULES[label](*update) for update in updates]
        theirs = [rules.RULES[label](*update) for update in updates]
        assert_allclose(ours, theirs, rtol=0, atol=1e-12, err_msg=f"the {label} rule")
print("The payoffs and both rules agree to 12 decimals.")

# %% [markdown]
# **The clusters.** Every cluster has to have the same size, on lattices from empty to full.

# %%
for share in np.linspace(0, 1, 11):
    state = rng.random(len(links)) < share
    grid = state.reshape(20, 20)
    sizes = cluster_sizes(links, state)
    assert sizes == pdlib.cluster_sizes(grid).tolist()
    assert weighted_size(sizes) == pdlib.cluster_statistics(grid).weighted_size
print("The clusters agree exactly.")

# %% [markdown]
# **The theory.** pdlib solves the same equations in other variables, in which it can follow a
# strategy however rare it becomes. At the paper's two noises, the course in time and the final
# density have to agree as closely as the solvers allow.

# %%
times = [1, 10, 100]
for label, noise, cost in product(RATES, [0.1, 0.83], [-0.15, -0.05, 0.02, 0.05, 0.15, 0.25]):
    where = f"the {label} rule at K = {noise}, r = {cost}"
    ours = [theoretical_density(RATES[label], cost, noise, time) for time in times]
    theirs = pdlib.pair_trajectory(label, noise, cost, times).rho
    assert_allclose(ours, theirs, rtol=0, atol=1e-6, err_msg=where)

    ours = theoretical_density(RATES[label], cost, noise)
    theirs = pdlib.approximate(label, noise, cost).rho.item()
    assert_allclose(ours, theirs, rtol=0, atol=1e-6, err_msg=where)
print("The theory agrees to 6 decimals.")

# %% [markdown]
# **The densities.** The two programs draw different random numbers, so they can agree only within
# their errors. pdlib makes 50 runs for each point of our figure, with the same lattice and the same
# steps. The table shows the point of each curve at which the two means lie furthest apart, with the
# standard error of their difference.

# %%
THEIR_REPLICAS = 50

options = dict(replicas=THEIR_REPLICAS, per="replica", seed=seed, **protocol, **running)
with warnings.catch_warnings(action="ignore", category=pdlib.ShortRunWarning):  # ours are as short
    their_runs = pd.concat(pdlib.sweep(label, K, r, **options) for label in RULES)
print(record.provenance())

points = runs.groupby(["rule", "K", "r"]).rho
their_points = their_runs.groupby(["rule", "K", "r"]).rho
means = pd.DataFrame({"here": points.mean(), "pdlib": their_points.mean()})
means["difference"] = means.here - means.pdlib
means["error"] = np.hypot(points.sem(), their_points.sem())
furthest = means.difference.abs().groupby(["rule", "K"]).idxmax()
print(means.loc[furthest].round(3).to_string())

# %% [markdown]
# Are those differences too large? Among so many points, some will differ by two or three errors by
# chance. And where some runs die out and others do not, the densities are far from normally
# distributed, so counting errors would raise false alarms. At each point we therefore rank all runs
# together, and ask whether ours lie too far to one end. This is the Mann-Whitney test, and it holds
# for any distribution, however small the lattice.
#
# We allow a false alarm for at most one seed in 1,000, and divide that risk among the points. With
# very few replicas no ranking is that unlikely, and the check then says that it cannot tell.


# %%
def p_value(first, second, rng):
    """Return the chance of so uneven a ranking, if both samples have one distribution."""
    first = first + 1e-9 * rng.random(len(first))  # equal densities get a random order
    second = second + 1e-9 * rng.random(len(second))
    return mannwhitneyu(first, second, method="exact").pvalue


limit = 0.001 / len(means)
least_possible = 2 / math.comb(replicas + THEIR_REPLICAS, replicas)  # all of ours at one end
if least_possible >= limit:
    print("There are too few replicas to tell whether the densities agree.")
else:
    for label, noise, cost in means.index:
        point = label, noise, cost
        p = p_value(points.get_group(point), their_points.get_group(point), rng)
        assert p >= limit, f"the {label} rule differs at K = {noise}, r = {cost}, with p = {p:.1g}"
    print(f"The densities agree within their errors at all {len(means)} points.")

# %% [markdown]
# ## Where to go from here
#
# The [next page](../book/model.md) says how to read the book's figures. pdlib's rules take the same
# six arguments as ours, so you already know how to write one for
# [a study of your own](study.ipynb). To read pdlib itself,
# [start here](../book/manual/contributing.md#where-to-start-reading).
