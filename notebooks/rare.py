# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rare defectors
#
# When cooperation is cheap enough, it is the defectors who die out. At low
# [noise](../book/glossary.md#noise) that point is hard to find, because the last few defectors
# wander about for longer than any lattice can be simulated. Below which
# [cost](../book/glossary.md#cost) $r$ do they die out, and does that ever happen at $r > 0$?
#
# **Answer.** At every noise that we tried, the boundary lies below $r = 0$ or within its error of
# it. As the noise vanishes it tends to $-1/8$ under the pairwise rule, and to $-1/18$ under the
# local rule.

# %% [markdown]
# ## What the figure shows
#
# A player who is surrounded by its own kind never switches. So a simulation of
# [spreading](../book/glossary.md#spreading) can skip all such players, and follow one defector and
# its descendants in a sea of cooperators for millions of steps. Panel (a) shows what share of such
# trials ever reach a given number of defectors. Where defectors can survive, a population that has
# once grown goes on growing, and the curve levels off. Where they cannot, the curve plunges.
#
# Panel (b) shows the cost that separates the two cases. At the lowest noises a lone defector
# outlives even these trials, and a theory takes over. The local rule's boundary comes close to
# $r = 0$ for $K$ from 0.1 to 0.15, but is nowhere found above it.

# %% tags=["hide-input"]
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import boundaries, formatting, ran, walkers
from pdlib.paper.record import Parameters, Record
from pdlib.paper.splitting import limit_without_noise
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 32`,
# `steps = 512`, `follow = 30000` and `trials = 10`.

# %% tags=["parameters", "hide-input"]
K_trials = 0.1  # noise for the trials, which use the pairwise rule
r_trials = [-0.072, -0.069, -0.066]
trials = 100  # in each replica
K = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3]  # noise for the boundaries
L = 200  # side of the largest lattice, in a search that is the same as for Figure 2
steps = 16384  # Monte Carlo steps of its longest runs
follow = 100000000  # steps for which a lone defector is followed
replicas = 6
seed = 2012
seed_again = 2013  # for the theory's trials, in the test of it
name = "rare"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K_trials, r_trials = read.number("K_trials", K_trials, least=0), read.numbers("r_trials", r_trials)
trials, K = read.count("trials", trials), read.numbers("K", K, least=0)
L, steps = read.side("L", L), read.count("steps", steps, least=16)
replicas, follow = read.count("replicas", replicas), read.count("follow", follow, most=10**9)
seed, seed_again = read.seed("seed", seed), read.seed("seed_again", seed_again)
read.refuse_others(dir())

record = Record("rare", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Follow one defector

# %%
many = dict(trials=trials, replicas=replicas, seed=seed, **running)
reached = pdlib.spread("pairwise", K_trials, r_trials, steps=1e7, largest=256, per="size", **many)

# %% [markdown]
# `pdlib.threshold` asks what share of the trials that reach 16 defectors go on to 64. At the
# threshold, [directed percolation](../book/glossary.md#directed-percolation) would give 0.40 and
# mean-field theory 0.25. The verdict is that defectors die if the share is below 0.15 with 99%
# confidence, and that they live if it is above 0.55. They also die if none of 96 trials reaches 16,
# or none of 192 reaches 64.
#
# The result is the bracket between two such verdicts. An $r$ at which both outcomes are common, or
# at which populations linger, gets no verdict, and the search tries on either side of it. If the
# bracket is wide and the trials are cheap, the test is repeated from 64 to 256 defectors.

# %%
rules = ["pairwise", "local"]
search = dict(L=L, steps=steps, follow=follow, replicas=replicas, seed=seed, points=16, **running)
found = pd.concat(boundaries.defectors_boundary(rule, sorted(K), **search) for rule in rules)

# %% [markdown]
# ## A theory for the lowest noises
#
# Below $K = 0.05$, or 0.07 under the local rule, `defectors_boundary` turns to a theory. A lone
# defector soon converts a neighbour, and then one of the two gives in again. So it hops about once
# a step, like a random walker. It branches far more seldom than that, and dies more seldom still.
# These time scales lie so far apart that we can treat each on its own.
#
# 1. A walker is one defector or two adjacent ones. This chain of two states gives exactly its rate
#    of death $\mu$, its diffusion constant $D$, and the rate $J$ at which it gains a third
#    defector.
# 2. Three defectors mostly merge again. Short trials give the chance $p(R)$ that two of them first
#    get $R$ sites apart. For walkers in a plane $1/p = a + b \ln R$, so two distances fix it.
# 3. Two walkers will not meet again once they are further apart than one travels in its life. So
#    births balance deaths where $J\,p(R) = \mu$, at $R = c\sqrt{D/\mu}$.
#
# Only the constant $c$ is unknown. We fit it to two simulated boundaries, one for each rule, and
# test it on the other noises up to 0.2. The error of a value from theory covers every $c$ that puts
# either of those two within its own error. It shrinks with the noise, because $c$ enters only
# through a logarithm.
#
# That error leaves out the error of the theory itself. The table below tests the theory only as
# finely as the simulations allow, which is to about 0.003. So a boundary from theory may be off by
# that much, although its stated error is smaller.

# %%
c = boundaries.fitted_constant(**search)
measured = found[(found.kind == "estimate") & found.K.between(*walkers.NOISES)]
predicted = walkers.predict(zip(measured.rule, measured.K, strict=True), c, seed_again)

# %% tags=["hide-input"]
is_fitted = measured.rule.map(boundaries.FITTED_AT) == measured.K
test = formatting.threshold_text(measured)[["rule", "K", "r_c"]]
test = test.rename(columns={"r_c": "simulation"})
test["theory"] = list(map(formatting.plus_minus, predicted.r_c, predicted.r_c_err))
test["role"] = np.where(is_fitted, "fit", "test")
print(f"c = {c.best:.1f}, within {c.low:.1f} to {c.high:.1f}. A star marks a bracket from trials.")
record.table("test", test)

# %% [markdown]
# ## The limit without noise
#
# As $K$ goes to zero, a switch to the strategy that earns less by an amount $b$ takes a time of
# about $e^{b/K}$. We call $b$ the barrier of that switch. Only the lowest barriers matter then, and
# defectors last if it is easier for one to split into two than to die.
#
# A lone defector earns $4 + 4r$ and its neighbours earn 3, so under either rule the barrier to its
# **death** is $1 + 4r$.
#
# To **split**, a pair has to convert a third player first. Under the pairwise rule that player
# compares its own 3 with $3 + 4r$, which is a barrier of $-4r$, and the rest follows freely. Under
# the local rule it counts its cooperating neighbours too. The easiest to convert is beside the
# pair, with a mean of $(3 + 3 + 4 + 4)/4$, and so the barrier is $1/2 - 4r$. But defectors that
# touch at a corner shelter each other, and getting them apart means crossing a second barrier of
# $-1/6 - 4r$, which is positive at the costs that matter here.
#
# The table gives the lowest total barriers, in exact fractions, from a search of all the ways that
# have up to seven defectors at a time.

# %%
barriers = [limit_without_noise(rule) for rule in rules]
ways = pd.DataFrame(barriers, index=rules, columns=["to die", "to split", "equal at r"])
record.table("limits", ways.reset_index(names="rule"))

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}


def draw_trials(axes):
    seen = reached[reached.reached > 0]
    greys = np.linspace(0, 0.7, seen.r.nunique(), endpoint=False)
    for (cost, rows), grey, marker in zip(seen.groupby("r"), greys, cycle("v^<>"), strict=False):
        look = dict(color=str(grey), marker=marker, label=f"$r = {cost:g}$")
        draw.curve(axes, rows["size"], rows.reached, rows.reached_sem, **look)
    axes.set(title=f"{ran.listed('rule', reached)}, $K = {ran.listed('K', reached)}$")
    axes.set(xlabel="number of defectors", ylabel="share of trials that reach it")
    axes.set(yscale="log", ylim=(seen.reached.min() / 3, 1.5))
    axes.set_xscale("log", base=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(major_formatter="{x:g}", minor_formatter="")
    axes.legend(loc="lower left", fontsize=8)


def draw_boundaries(axes):
    for rule, rows in found.groupby("rule", sort=False):
        draw.boundary(axes, rows, color=colours[rule], marker=markers[rule], label=rule)
    if not ran.departures(found):  # the barriers are those of the paper's model
        for rule, limit in ways["equal at r"].items():
            axes.plot(0, limit, "*", color=colours[rule], ms=10, clip_on=False)
        axes.plot([], [], "*", color=draw.GREY, ms=10, label="limit from barriers")
    axes.axhline(0, color=draw.GREY, linewidth=0.5, zorder=0)
    axes.set(title="extinction of defectors", xlim=(0, None))
    axes.set(xlabel="noise $K$", ylabel="threshold $r_c$")
    axes.legend(loc="lower right", fontsize=8)


figure, (left, right) = plt.subplots(1, 2, figsize=(6.8, 3.3), dpi=160)
draw_trials(left)
draw_boundaries(right)
draw.letter([left, right])
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "(a) The share of lone defectors whose descendants reach each number, with binomial errors. "
    "(b) The cost below which defectors die out."
)
alt = "How far lone defectors spread, and the boundary of their extinction against the noise."
settings = {"trials at each r (a)": many["trials"] * many["replicas"]}
by_decay = found[found.method == "decay"]
if len(by_decay):
    size = f"L = {ran.listed('L', by_decay)}, {ran.listed('steps', by_decay)} steps"
    settings["decay (b)"] = f"{size}, {ran.listed('replicas', by_decay)} replicas"
if (found.method == "spreading").any():
    settings["steps for a lone defector (b)"] = follow
if (found.kind == "theory").any():
    caption += " The error bars of values from theory leave out the error of the theory itself."
    settings["escapes at each of two costs, for the theory"] = walkers.ESCAPES
record.protocol(settings)
record.figure(figure, caption, alt, trials=reached, thresholds=found, test_of_theory=predicted)

# %% [markdown]
# These are the values of panel (b). A dagger marks those from theory.

# %% tags=["hide-input"]
table = formatting.threshold_text(found).pivot(index="K", columns="rule", values="r_c")
record.table("boundaries", table[rules].rename_axis(columns=None).reset_index())

# %% [markdown]
# ## Try it yourself
#
# At $r = -0.2$ a lone defector should last about $e^{(1 + 4r)/K}$ steps. Does its life grow that
# fast when you halve the noise from 0.04 to 0.02?

# %% tags=["hide-cell"]
for noise in [0.04, 0.02]:
    life = round(np.exp(0.2 / noise))
    end = pdlib.spread("local", noise, -0.2, steps=life, trials=100, seed=seed, **running).iloc[0]
    print(f"after {life} steps: {end.survival:.2f} ± {end.survival_sem:.2f} are alive")

# %% [markdown] tags=["hide-cell"]
# Yes. The time grows more than a hundredfold, and the share that lasts so long hardly moves.
