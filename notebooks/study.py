# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A study to copy
#
# This notebook compares a few update rules on one graph, and makes a figure that is ready for a
# journal. The figure shows the density of cooperators, a phase diagram and a snapshot for each
# rule, with the theory beside the simulations.
#
# Copy the notebook, change the rules and the parameters below, and run all cells. Nothing further
# down needs an edit. From nothing it takes under a minute on two cores. The runs for the rules and
# parameters that stand here ship with pdlib, so this page has loaded them and not recomputed them.

# %%
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import pdlib

# %matplotlib inline
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # the figure marks those points
warnings.simplefilter("ignore", pdlib.UnsettledWarning)  # and the caption counts these

# %% [markdown]
# ## The rules
#
# A rule is a function that returns the probability that player `x` switches its strategy. It is
# given these six arguments, in this order:
#
# | argument | meaning |
# |---|---|
# | `x` | the player, as a whole number |
# | `y` | one of its neighbours, drawn at random |
# | `neighbours` | an array of all its neighbours |
# | `cooperates` | an array over all players, which is true for cooperators |
# | `payoff` | an array over all players, with what each earns from its neighbours |
# | `K` | the [noise](../book/glossary.md#noise): the larger it is, the less a payoff matters |
#
# `pdlib.fermi` takes a difference $\Delta$ in payoff and the noise, and returns the probability
# $1 / (1 + e^{-\Delta/K})$. `pdlib.count_unlike` counts the neighbours who play the other strategy.
# A rule may use `math`, loops, and `numpy` on arrays though not on lists. It may not draw random
# numbers. The manual has [more on rules](../book/manual/rules.md).
#
# **To add a rule,** write its function in the next cell, and give it a line in `rules`. The label
# on the left is what the figure calls it. The paper's two rules are built in, and go by name.


# %%
def contrarian(x, y, neighbours, cooperates, payoff, K):
    """Copy a neighbour who earns more, but lean towards the strategy that is rare nearby."""
    if cooperates[y] == cooperates[x]:
        return 0.0
    unlike = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    appeal = 0.5 - unlike  # of the other strategy
    return pdlib.fermi(payoff[y] - payoff[x] + appeal, K)


rules = {
    "pairwise": "pairwise",
    "local": "local",
    "contrarian": contrarian,
}

# %% [markdown]
# ## Parameters
#
# A cooperator pays the [cost](../book/glossary.md#cost) $r$ in each of its games. The
# `graph` is one of the lattices `"square"`, `"triangular"`, `"honeycomb"`, `"kagome"` and
# `"moore"`, or [a network](../book/manual/graphs.md) such as `"scale-free"`. For a network of your
# own, give a networkx graph or the full path of a file, and set `L = None`.
#
# These runs are small. For a paper, raise `L`, `steps` and `replicas` until the figure stops
# changing, and keep `steps` below $L^2 / 2$. Finished runs are kept, so only new ones cost time.
# For a quick run, set `L = 32` and `steps = 256`. Start with that on the triangular and the Moore
# lattice if your rule reads more payoffs than those of `x` and `y`, since it is much slower there.

# %% tags=["parameters"]
graph = "square"
width = 6.8  # of the figure, in inches: a journal's column has 3.4, and its page 6.8
K = [0.2, 0.3, 0.5, 0.7, 1]  # the noises of the phase diagrams
K_shown = 0.5  # the noise of the densities and the snapshots
r = "-0.25:0.35:61"  # the costs of the densities: a list, or first:last:how_many
L = 64  # side of the lattice
steps = 1024  # Monte Carlo steps to discard, and then to average over
replicas = 4  # independent runs at each point
seed = 0
name = "study"  # of the PNG, PDF and CSV files
out = None  # a folder for them, such as "."; with None, no file is written
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core

# %% [markdown]
# ## Simulate
#
# `pdlib.sweep` measures the [density](../book/glossary.md#density) of cooperators at each cost. All
# calls share the arguments in `model`, so that is the place for another game, such as
# `game="snowdrift"`.

# %%
model = dict(graph=graph, L=L, steps=steps, seed=seed)
running = dict(replicas=replicas, store=store, fresh=fresh, workers=workers)

densities = {}
for label, rule in rules.items():
    densities[label] = pdlib.sweep(rule, K_shown, r, relax=steps, **model, **running)

# %% [markdown]
# `pdlib.threshold` finds the cost above which cooperators die out, and the cost below which
# defectors do. It searches from $r = -1$ to 1. A rule under which a lost strategy can come back,
# as by mutation, has no such [threshold](../book/glossary.md#threshold).

# %%
search = dict(strategy=["C", "D"], r=[-1, 1])
thresholds, remarks = {}, {}
for label, rule in rules.items():
    try:
        thresholds[label] = pdlib.threshold(rule, K, points=12, **search, **model, **running)
    except pdlib.InputError as refusal:
        if "has no threshold" not in str(refusal):
            raise
        remarks[f"The phase diagram of {label}"] = "a strategy that has died out can arise again"

# %% [markdown]
# A snapshot says most where the strategies are about equally common. So for each rule we choose the
# cost whose density is closest to 1/2, and play the first replica there again.

# %%
snapshots = {}
for label, table in densities.items():
    curve = table[table.K == table.K.iloc[0]]  # the first, if K_shown is a list
    distance = (curve.rho - 0.5).abs()
    point = curve.loc[distance.idxmin()]
    run = pdlib.simulate(rules[label], point.K, point.r, relax=steps, **model)
    snapshots[f"{label}\n$r = {point.r:g}$"] = run

# %% [markdown]
# ## Solve the theory
#
# The [pair approximation](../book/pair-approximation.md) knows a graph only by the number $k$ of
# neighbours that each player has, so we count them. It needs the same $k$ for all, and players who
# update one at a time. pdlib derives its equations from the rule, and says why if it cannot. We
# treat all rules alike with `closure="averaged"`, so the local rule's lines differ from those of
# the paper's own equations in [Figure 1](fig1.ipynb).

# %%
# The last snapshot's `run` and `point` stand for all, since all have the same model.
degrees = set(run.adjacency.sum(axis=1).astype(int))
equations = dict(k=min(degrees), game=point.game, normalise=point.normalise, closure="averaged")
equations["start"] = (point.initial, point.initial)  # as the simulation starts

densities_in_theory, thresholds_in_theory = {}, {}
for label, rule in rules.items():
    if len(degrees) > 1:
        remarks["The theory"] = "the players differ in their number of neighbours"
    elif point.synchronous:
        remarks["The theory"] = "all players update at once"
    else:
        try:
            densities_in_theory[label] = pdlib.approximate(rule, K_shown, r, **equations)
            if label in thresholds:
                thresholds_in_theory[label] = pdlib.pair_threshold(rule, K, **search, **equations)
        except pdlib.InputError as refusal:
            remarks[f"The theory of {label}"] = str(refusal)

# %% [markdown]
# ## Draw
#
# We join the results into two tables, in which each rule goes by its label. `pdlib.plot` does the
# rest, in whatever matplotlib style is set. Each row of the figure is a subfigure, and `by` gives
# each value of a column its own panel.
#
# <!-- alt: Three rows. The first has each rule's density of cooperators against the cost, the
# second each rule's phase diagram in the plane of noise and cost, and the third a lattice of blue
# cooperators and red defectors for each rule. -->


# %%
def joined(simulated, theory):
    labelled = [*simulated.items(), *theory.items()]
    tables = [table.assign(rule=label) for label, table in labelled]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


curves = joined(densities, densities_in_theory)
phases = joined(thresholds, thresholds_in_theory)
network = point.network.partition(" #")[0]  # a network of your own has a digest there
if network in ("square", "triangular", "honeycomb", "kagome", "moore"):
    network = network.replace("moore", "Moore") + " lattice"
population = network if "players" in network else f"{network}, {point.N:,} players"

plt.rcParams.update({"font.size": 8, "lines.markersize": 2.8, "pdf.fonttype": 42})
inches = float(width)  # papermill may hand it over as text
heights = [2.7, 2.8, 0.9 + min(inches / len(rules), 1.5)]  # of the three rows, in inches
if inches < len(thresholds):
    heights[1] = 4.2  # phase diagrams of under an inch each stand in two rows
figure = plt.figure(figsize=(inches, sum(heights)), dpi=200, layout="constrained")
top, middle, bottom = figure.subfigures(3, 1, height_ratios=heights)

pdlib.plot(curves, top, x="r", by="K", title=f"(a) Densities: {population}")
if thresholds:
    pdlib.plot(phases, middle, x="K", by="rule", title="(b) Phase diagrams")
else:
    middle.text(0.5, 0.5, "(b) No rule has a threshold.", ha="center")
pdlib.plot(snapshots, bottom, title=f"(c) Snapshots at $K = {point.K:g}$")
plt.show()

# %% [markdown]
# In the phase diagrams, only cooperators last in the region "all C", only defectors in "all D", and
# both in "C + D". The shading follows the simulations, and is paler where they give only bounds.
# An open symbol marks a density that was
# still [drifting](../book/glossary.md#drifting), and needs more `steps`.
#
# ## Caption and files
#
# The caption is put together from the results, so it says what ran.

# %%
timing = "all at once" if point.synchronous else "one at a time"
earnings = "divided by the number of neighbours" if point.normalise else "summed"
print(f"Simulations of the game {point.game} ({population}), with the seed {point.seed}.")
print(f"A share of {point.initial} cooperates at first. Players update {timing}.")
print(f"Payoffs are {earnings}.")
print(f"Densities are means over {point.steps:,} Monte Carlo steps after {point.relax:,}.")
print("The snapshots show the end of one such run.")
if point.replicas == 1:
    print("There is one replica, so the scatter between runs is not known.")
else:
    print(f"The densities' bars are standard errors from {point.replicas} replicas.")
if thresholds and point.replicas > 1:
    print("The errors of the thresholds include their change with the size and length of the runs.")
if densities_in_theory:
    theory = joined(densities_in_theory, thresholds_in_theory)
    print(
        f"Lines without symbols are the pair approximation for {theory.k[0]} neighbours. "
        f"Of its {len(theory):,} values, {theory.settled.sum():,} had settled."
    )
for part, reason in remarks.items():
    print(f"{part} is left out: {reason}.")

# %%
if out:
    stem = Path(str(out), str(name).strip() or "study").expanduser()
    stem.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(f"{stem}.png", dpi=300)
    figure.savefig(f"{stem}.pdf", dpi=300, metadata={"CreationDate": None})
    numbers = pd.concat({"densities": curves, "thresholds": phases}, names=["series"])
    numbers.droplevel(1).to_csv(f"{stem}.csv")
