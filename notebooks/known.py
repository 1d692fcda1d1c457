# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Known results
#
# Before you trust a program with a new model, it should get the old ones right. Does pdlib find
# what is known exactly, and what other authors found in their classic models of cooperation?
#
# **Answer.** Yes. It agrees with the exact solution of the Ising model, and bears out four
# published findings. We also come close to the one published number that we could trace, a density
# of Nowak and May's; a table below gives both values.

# %% [markdown]
# ## What the figure shows
#
# The curves show the density of cooperators, which is their share of all players.
#
# **(a) An exact solution.** Let each player earn 1 from every neighbour with the same strategy, and
# compare its payoff with what it would earn if it switched. This is the Ising model of a magnet,
# with the coupling $1/2K$. Below the noise $K = 1/\ln(1 + \sqrt2)$ a majority lasts, and on an
# infinite lattice its share is exactly $(1 + m)/2$, where $m^8 = 1 - \sinh^{-4}(1/K)$. Above that
# noise the share is one half.
#
# In the next two panels, two cooperators earn 1 each, a defector earns the temptation $b$ against a
# cooperator, and all other meetings pay nothing. Each player also plays against itself.
#
# **(b)** [Szabó and Tőke (1998)](../book/references.md#szabo1998) use the pairwise rule. They found
# that the density falls continuously from one to zero as the temptation grows, and so do we.
#
# **(c)** In the model of [Nowak and May (1992)](../book/references.md#nowak1992) there is no noise.
# All players at once take the strategy of whoever earns most among themselves and their eight
# neighbours. For $b$ between 1.8 and 2 the pattern never settles.
# [Huberman and Glance (1993)](../book/references.md#huberman1993) let the players move one at a
# time, and saw the defectors take over. [Nowak and others (1994)](../book/references.md#nowak1994)
# replied that cooperators still last at other values of $b$. The panel bears out both findings.
#
# **(d)** In the snowdrift game it pays to do the opposite of your partner. If everybody meets
# everybody, a share $1 - r$ cooperates, where $r$ is the cost.
# [Hauert and Doebeli (2004)](../book/references.md#hauert2004) found that a lattice tends to lower
# this share, and so do we, except at low cost.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.analysis.resampling import summarise
from pdlib.paper import formatting, ran
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 40`,
# `relax = 400` and `steps = 200`.

# %% tags=["parameters", "hide-input"]
L = 200  # side of the lattice
b = "1.025:2.075:22"  # temptations: a list, or first:last:how_many
relax = 4000  # Monte Carlo steps to discard; a fifth as many without noise
steps = 2000  # Monte Carlo steps to average over; likewise
steps_search = 8192  # Monte Carlo steps of the longest runs for a threshold
replicas = 8
seed = 2012
name = "known"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
L, b = read.side("L", L), read.numbers("b", b)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
steps_search = read.count("steps_search", steps_search, least=8)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("known", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# In the Ising model a player who switched would earn 1 from each neighbour that now differs from
# it. All start as cooperators, so that they are the majority.


# %%
def best_response(x, y, neighbours, cooperates, payoff, K):
    unlike = 0
    for z in neighbours:
        unlike += cooperates[z] != cooperates[x]
    return pdlib.fermi(unlike - payoff[x], K)


def ising(K):
    return (1 + np.maximum(1 - np.sinh(1 / K) ** -4, 0) ** (1 / 8)) / 2


lattice = dict(L=L, replicas=replicas, seed=seed, **running)
noisy = dict(relax=relax, steps=steps, **lattice)
noises = [0.6, 0.7, 0.8, 0.9, 1, 1.05, 1.1, 1.2, 1.3, 1.4]
magnet = pdlib.sweep(best_response, noises, game=(1, 0, 0, 1), initial=1, **noisy)

# %% [markdown]
# A game can be any function that turns `r`, which here stands for $b$, into the payoffs
# $(R, S, T, P)$. Playing against oneself earns a cooperator 1 more. With $k$ neighbours that is the
# same as adding $1/k$ to $R$ and $S$. Our lattice wraps round.


# %%
def four_and_self(b):
    return 1 + 1 / 4, 1 / 4, b, 0


def eight_and_self(b):
    return 1 + 1 / 8, 1 / 8, b, 0


smooth = pdlib.sweep("pairwise", [0.1, 0.5], b, game=four_and_self, **noisy)
search = dict(r=[1, 2.5], steps=steps_search, **lattice)
extinction = pdlib.threshold("pairwise", [0.1, 0.5], game=four_and_self, **search)

automaton = dict(game=eight_and_self, graph="moore", relax=relax // 5, steps=max(steps // 5, 1))
automaton |= lattice
at_once = pdlib.sweep("best", 0, b, synchronous=True, **automaton)
in_turn = pdlib.sweep("best", 0, b, **automaton)

# %% [markdown]
# In the snowdrift game a player copies a richer neighbour with a probability that is proportional
# to that neighbour's lead. We divide by 8, because no lead is larger for $r \le 1$.


# %%
def proportional(x, y, neighbours, cooperates, payoff, K):
    if cooperates[y] == cooperates[x]:
        return 0.0
    return max(0.0, payoff[y] - payoff[x]) / 8


snowdrift = pdlib.sweep(proportional, 0, "0.05:0.95:19", game="snowdrift", **noisy)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
CHAOS = 12 * np.log(2) - 8  # Nowak and May's density for 1.8 < b < 2
ink = plt.rcParams["text.color"]  # black, or white in a dark style


def draw_density(axes, table, x, **look):
    rows = table.sort_values(x)
    draw.curve(axes, rows[x], rows.rho, rows.rho_sem, ~rows.stationary, **look)


figure, panels = plt.subplots(2, 2, figsize=(6.8, 5.4), dpi=160, sharey=True)
exact, pairwise, timing, drift = panels.flat
draw_density(exact, magnet, "K", color=draw.GREEN, linestyle="", label="simulated")
draw_density(pairwise, smooth[smooth.K == 0.1], "r", color=draw.GOLD, label="$K = 0.1$")
draw_density(
    pairwise, smooth[smooth.K == 0.5], "r", color=draw.BROWN, marker="s", label="$K = 0.5$"
)
draw_density(timing, at_once, "r", color=draw.PURPLE, label="all at once")
draw_density(timing, in_turn, "r", color=draw.LILAC, marker="s", label="one at a time")
draw_density(drift, snowdrift, "r", color=draw.GREEN, label="lattice")

fine = np.linspace(0.55, 1.45, 2000)
exact.plot(fine, ising(fine), color=ink, linewidth=0.8, zorder=1, label="exact")
if at_once.r.min() < 2 and at_once.r.max() > 1.8:
    timing.plot(1.9, CHAOS, "x", color=ink, markersize=6, zorder=3, label="Nowak and May's value")
drift.plot([0, 1], [1, 0], color=ink, linewidth=0.8, label="well mixed, exact")

exact.set(
    title=f"Ising model, $L$ = {ran.listed('L', magnet)}", xlabel="noise $K$", ylim=(-0.04, 1.04)
)
pairwise.set(title="Szabó and Tőke", xlabel="temptation $b$")
timing.set(title="Nowak and May, $K = 0$", xlabel="temptation $b$")
drift.set(title="Hauert and Doebeli", xlabel="cost $r$")
for axes in panels[:, 1]:
    axes.legend(loc="upper right", fontsize=8)
for axes in panels[:, 0]:
    axes.legend(loc="lower left", fontsize=8)
    axes.set_ylabel(r"cooperators $\rho_C$")
draw.letter(panels)
plt.show()

# %% tags=["hide-input", "hide-output"]
best = pd.concat([at_once, in_turn])
sides = ran.listed("L", magnet, smooth, best, snowdrift)
caption = (
    f"Classic models, as pdlib simulates them on a lattice of side {sides}, with standard errors."
)
alt = "The density of cooperators in the Ising model and in three classic models of cooperation."
with_noise = pd.concat([magnet, smooth, snowdrift])
record.protocol(
    {
        "side L": sides,
        "steps to relax": f"{ran.listed('relax', with_noise)}; {ran.listed('relax', best)} in (c)",
        "steps measured": f"{ran.listed('steps', with_noise)}; {ran.listed('steps', best)} in (c)",
        "steps for a threshold": ran.listed("steps", extinction),
        "replicas": ran.listed("replicas", with_noise, best),
    }
)
record.figure(figure, caption, alt, ising=magnet, pairwise=smooth, best=best, snowdrift=snowdrift)

# %% [markdown]
# ## The numbers
#
# Each entry is a density of cooperators.

# %% tags=["hide-input"]
chaos = pdlib.sweep("best", 0, 1.9, synchronous=True, **automaton)
below = pdlib.sweep("best", 0, 1.71, **automaton)
inside = pdlib.sweep("best", 0, 1.9, **automaton)
halfway = pdlib.sweep(proportional, 0, 0.5, game="snowdrift", **noisy)

cases = [(f"Ising, K = {K}", f"{ising(K):.5f}", magnet[magnet.K == K]) for K in (0.8, 1, 1.1)]
cases += [
    ("all at once, b = 1.9", f"≈ {CHAOS:.3f}", chaos),
    ("one at a time, b = 1.9", "0", inside),
    ("one at a time, b = 1.71", "above 0", below),
    ("snowdrift, r = 0.5", "below 0.5", halfway),
]
comparison = []
for model, known, table in cases:
    row = table.iloc[0]
    ours = formatting.plus_minus(row.rho, row.rho_sem, digits=5)
    if not row.stationary:
        ours += ", drifting"
    comparison.append({"model": model, "known": known, "ours": ours})
record.table("comparison", pd.DataFrame(comparison))

# %% [markdown]
# Nowak and May's value, $12 \ln 2 - 8$, comes without an error. It is from their Figure 2a, which
# we know only through others' quotations of it. We have Huberman and Glance's finding from the
# reply to it and from later articles. The findings of Szabó and Tőke and the reply are from their
# abstracts, and the snowdrift result is from the
# [tutorial](https://evoludo.org/archive/virtuallabs/Snowdrift/index.html) that accompanies the
# article.
#
# If you have Szabó and Tőke's article, you can compare the temptations at which our cooperators die
# out.

# %% tags=["hide-input"]
ends = formatting.threshold_text(extinction)[["K", "r_c"]]
record.table("extinction", ends.rename(columns={"r_c": "b of extinction"}))

# %% [markdown]
# ## Is the bump at $r = 0.75$ real?
#
# The curve in panel (d) reaches zero and then rises again for one point. That bump is real, but it
# lasts only at that one cost. In the snowdrift game a cooperator earns 1 against a cooperator and
# $1 - r$ against a defector. Two neighbouring cooperators among defectors thus earn $4 - 3r$ each,
# and the defectors next to them earn $1 + r$. At $r = 3/4$ the two payoffs are equal. The rule
# copies only a richer neighbour, so such a pair is [frozen](../book/glossary.md#frozen). The table
# gives the density in longer runs, on a lattice of half the side. At the tie it stays the same, and
# on either side it keeps falling, the more slowly the closer the cost is to the tie.

# %% tags=["hide-input"]
longer = lattice | dict(L=max(L // 2, 3), relax=0, steps=16 * steps, snapshots=16, per="snapshot")
tie = pdlib.sweep(proportional, 0, [0.74, 0.749, 0.75, 0.751, 0.76], game="snowdrift", **longer)
means = summarise(tie[tie.time.isin([steps, 16 * steps])], ["r", "time"])
text = formatting.with_errors(means, "rho", "rho_sem")
by_time = text.pivot(index="r", columns="time", values="rho")
record.table("tie", by_time.rename(columns="step {:,}".format).reset_index())

# %% [markdown]
# ## Try it yourself
#
# Start Nowak and May's model from one defector among cooperators. Which symmetries does the pattern
# keep? To watch it grow, pass the result of `pdlib.simulate` to `pdlib.animate`.
# <!-- alt: A pattern of blue cooperators and red defectors with all the symmetries of a square. -->

# %% tags=["hide-cell"]
model = dict(game=eight_and_self, graph="moore", synchronous=True)
one_defector = ~pdlib.place("C", 99)  # the opposite of one cooperator
run = pdlib.simulate("best", 0, 1.9, initial=one_defector, relax=200, steps=100, **model)
print("the same when turned:", np.array_equal(run.final, np.rot90(run.final)))
print("the same when mirrored:", np.array_equal(run.final, run.final.T))
draw.lattice(plt.figure(figsize=(2.5, 2.5)).add_subplot(), run.final)
plt.show()

# %% [markdown] tags=["hide-cell"]
# It keeps all the symmetries of a square. Nothing random happens and all players move at once, so
# nothing can tell one direction from another.
