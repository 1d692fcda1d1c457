# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Is the plus the smallest survivor?
#
# Cooperators survive by standing together in a [cluster](../book/glossary.md#cluster). How small
# can it be? The paper says that under the local rule a plus of five is the smallest cluster that
# lasts in the most hostile conditions, and that a cluster needs a *core*, a member who touches no
# defector. We try every small shape, without noise.
#
# **Answer.** The plus is the only small shape that is [frozen](../book/glossary.md#frozen), so that
# nobody in it or beside it ever switches. But at a lower cost many shapes survive by growing, and
# they need no core to start with.

# %% [markdown]
# ## What the figure shows
#
# Each shape lies in an endless sea of defectors. If the cost $r$ is too high, some cooperator gives
# in and the shape shrinks. If it is too low, some defector joins and the shape grows.
#
# **Panel (a)** places every shape by these two costs. A shape is frozen if there is room between
# them, which is so in the grey area. Only the plus lies there, and only just;
# [Figure 5](fig5.ipynb) works out its range. On the edge of that area some player faces a tie and
# tosses a coin, so the shape changes too.
#
# A shape that is not frozen turns into another, and that need not be the end of its cooperators.
# **Panel (b)** follows the smaller shapes by simulation, under the local rule. Below $r = 1/6$
# shapes with and without a core found lasting populations. In the plus's narrow range, a shape
# survives only if it happens to turn into a plus.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.clusters.patterns import around, read_pattern
from pdlib.paper import ran
from pdlib.paper.claims.patterns import SHAPE, of_survivors
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take some minutes. For a quick run, set
# `largest = 8` and `largest_run = 5`.

# %% tags=["parameters", "hide-input"]
largest = 10  # cooperators in the largest cluster; at most 12
largest_run = 7  # in the largest cluster that is simulated
r = [0.05, 0.1, 0.15, 0.18, 0.2]  # cost-to-benefit ratios for those runs
trials = 50  # runs from each shape
seed = 2012
name = "survivors"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
largest = read.count("largest", largest, most=12)
largest_run, r = read.count("largest_run", largest_run, most=12), read.numbers("r", r)
trials, seed = read.count("trials", trials), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("survivors", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## List every shape
#
# Connected clusters, counted once for all their rotations and reflections, are called free
# *polyominoes*. The tests compare their numbers with sequence A000105 of the On-Line Encyclopedia
# of Integer Sequences. The two costs of each are exact fractions.

# %%
shapes = pdlib.polyominoes(largest)

# %% [markdown]
# ## Simulate
#
# A run survives if it reaches 4,096 cooperators, or still has some after 20,000 steps. Smaller
# limits would not do: just above $r = 1/6$ a population can grow to hundreds and still die out.


# %%
def has_core(pattern):
    sites = read_pattern(pattern)
    return any(sites.issuperset(around(site)) for site in sites)


sowing = dict(steps=20000, largest=4096, L=1024, trials=trials, replicas=1, seed=seed, **running)
small = shapes[shapes["size"] <= largest_run]
tables = []
for pattern in small.pattern.unique():
    table = pdlib.spread("local", K=0, r=r, strategy="C", pattern=pattern, **sowing)
    tables.append(table.assign(pattern=pattern, core=has_core(pattern)))
fates = pd.concat(tables)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
looks = {
    False: dict(label="shapes with no core", color=draw.LILAC, marker="v"),
    True: dict(label="with a core", color=draw.BROWN, marker="^"),
}


def draw_costs(axes):
    """Place each shape by the cost below which it grows, and that above which it shrinks."""
    for rule, rows in shapes.groupby("rule", sort=False):
        ends = rows[["low", "high"]].drop_duplicates().astype(float)
        axes.plot(ends.low, ends.high, markers[rule], color=colours[rule], ms=2.5, label=rule)
    pointing = dict(xytext=(-55, 14), textcoords="offset points", arrowprops={"arrowstyle": "->"})
    for shape in shapes[shapes.frozen].itertuples():
        place = float(shape.low), float(shape.high)
        axes.annotate(f"the {SHAPE.get(shape.pattern, 'shape')}", place, **pointing)
    lowest, highest = min(*shapes.low, *shapes.high), max(shapes.low)
    span = float(lowest) - 0.05, float(highest) + 0.05
    axes.fill_between(span, span, span[1], color="0.9", linewidth=0, zorder=0, label="frozen")
    axes.set(title=f"shapes of up to {shapes['size'].max()}, exactly", xlim=span, ylim=span)
    axes.set(xlabel="grows below this $r$", ylabel="shrinks above this $r$")


def draw_survival(axes):
    offset = 0.01 * np.ptp(fates.r.to_numpy())  # so that the two kinds stand side by side
    for core, rows in fates.groupby("core"):
        by_cost = rows.groupby("r").survival
        mean = by_cost.mean()
        reach = np.abs([mean - by_cost.min(), by_cost.max() - mean])
        costs = mean.index + (offset if core else -offset)
        draw.curve(axes, costs, mean, reach, linestyle="", **looks[core])
    title = f"shapes of up to {small['size'].max()}, {ran.listed('rule', fates)} rule"
    axes.set(title=title, ylim=(-0.04, 1.04))
    axes.set(xlabel="cost-to-benefit ratio $r$", ylabel="share of runs that survive")
    axes.locator_params(axis="x", nbins=4)


figure, (left, right) = plt.subplots(1, 2, figsize=(6.8, 3.5), dpi=160)
draw_costs(left)
draw_survival(right)
draw.letter([left, right])
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
runs_from_each = ran.listed("trials", fates)
caption = (
    "(a) The cost below which a small shape grows without noise, and that above which it shrinks. "
    f"(b) The share of {runs_from_each} runs from a shape that survive at "
    f"K = {ran.listed('K', fates)}. A point is the mean over the shapes, and its bar reaches from "
    "the worst shape to the best."
)
alt = "The two limiting costs of every small cluster, and how often small clusters survive."

settings = {
    "shapes analysed": shapes.pattern.nunique(),
    "shapes simulated": fates.pattern.nunique(),
    "runs from each": runs_from_each,
    "steps of a run, at most": ran.listed("steps", fates),
}
record.protocol(settings)
record.figure(figure, caption, alt, shapes=shapes, fates=fates)

# %% [markdown]
# ## Try it yourself
#
# Clusters need not be connected to affect each other. Are two pluses that touch at a corner still
# frozen? `pdlib.frozen_range` takes any such pattern.

# %% tags=["hide-cell"]
print("one plus:", pdlib.frozen_range(".C./CCC/.C.", "local"))
print("two:", pdlib.frozen_range(".C..../CCC.C./.C.CCC/....C.", "local"))

# %% [markdown] tags=["hide-cell"]
# No. A defector between the two borders on both of them. It earns so much that an arm gives in at
# every cost at which the shape would not grow.

# %% [markdown]
# ## Checks
#
# The table counts the shapes of each size. A shape "grows" if there is a positive cost at which all
# its cooperators hold, but it then converts a neighbour.

# %% tags=["hide-input"]
by_fate = shapes.assign(grows=(shapes.high > 0) & ~shapes.frozen)
groups = by_fate.groupby(["size", "rule"])
counts = groups[["frozen", "grows"]].sum().unstack()
counts.columns = [f"{fate}, {rule}" for fate, rule in counts.columns]
counts.insert(0, "shapes", shapes.groupby("size").pattern.nunique())
record.table("counts", counts.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(of_survivors, shapes, fates)
