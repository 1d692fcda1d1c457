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
from pdlib.paper.claims.patterns import SHAPE, of_survivors
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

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
read = Parameters(dir())  # keep this line last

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
small = shapes.pattern[shapes["size"] <= largest_run].unique()
runs = {each: pdlib.spread("local", 0, r, "C", pattern=each, **sowing) for each in small}
fates = pd.concat(rows.assign(pattern=each, core=has_core(each)) for each, rows in runs.items())

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
kinds = {False: ("shapes with no core", draw.LILAC, "v"), True: ("with a core", draw.BROWN, "^")}

figure, (plane, by_cost) = plt.subplots(1, 2, figsize=(6.8, 3.5), dpi=160)
for rule, rows in shapes.groupby("rule", sort=False):
    ends = rows[["low", "high"]].drop_duplicates().astype(float)
    plane.plot(ends.low, ends.high, markers[rule], color=colours[rule], ms=2.5, label=rule)
for shape in shapes[shapes.frozen].itertuples():
    label, arrow = f"the {SHAPE.get(shape.pattern, 'shape')}", {"arrowstyle": "->"}
    at = float(shape.low), float(shape.high)
    plane.annotate(label, at, (-55, 14), textcoords="offset points", arrowprops=arrow)
span = float(min(*shapes.low, *shapes.high)) - 0.05, float(max(shapes.low)) + 0.05
plane.fill_between(span, span, span[1], color="0.9", linewidth=0, zorder=0, label="frozen")
plane.set(title=f"shapes of up to {largest}, exactly", xlim=span, ylim=span)
plane.set(xlabel="grows below this $r$", ylabel="shrinks above this $r$")

for core, rows in fates.groupby("core"):
    label, colour, marker = kinds[core]
    survival = rows.groupby("r").survival.agg(["mean", "min", "max"])
    spread = np.abs([survival["mean"] - survival["min"], survival["max"] - survival["mean"]])
    beside = survival.index + np.ptp(r) * (0.01 if core else -0.01)
    look = dict(color=colour, marker=marker, linestyle="", label=label)
    draw.curve(by_cost, beside, survival["mean"], spread, **look)
by_cost.set(title=f"shapes of up to {min(largest, largest_run)}, local rule", ylim=(-0.04, 1.04))
by_cost.set(xlabel="cost-to-benefit ratio $r$", ylabel="share of runs that survive")
by_cost.locator_params(axis="x", nbins=4)
draw.letter([plane, by_cost])
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Small clusters without noise. (a) The cost below which a shape grows, and that above which it "
    f"shrinks. (b) The share of {trials} runs from a shape that survive. A point is the mean over "
    "the shapes, and its bar reaches from the worst shape to the best."
)
alt = "The two limiting costs of every small cluster, and how often small clusters survive."

settings = {
    "shapes analysed": shapes.pattern.nunique(),
    "shapes simulated": fates.pattern.nunique(),
    "runs from each": trials,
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
counts = by_fate.groupby(["size", "rule"])[["frozen", "grows"]].sum().unstack()
counts.columns = [f"{fate}, {rule}" for fate, rule in counts.columns]
counts.insert(0, "shapes", shapes.groupby("size").pattern.nunique())
record.table("counts", counts.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(of_survivors, shapes, fates)
