# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 4: cluster size and count
#
# How do the clusters of cooperators change as the cost of cooperating rises, and how small are they
# just before they die out?
#
# **Answer.** They shrink under both rules, while their number first rises and then falls. Under the
# pairwise rule they die out while they still have dozens of members. Under the local rule they last
# until they have only a handful.

# %% [markdown]
# ## What the figure shows
#
# Each rule has its own range of the cost $r$, and the pairwise rule's is about ten times narrower.
#
# - **The top row** shows the weighted size of [Figure 3](fig3.ipynb), which is how we read the
#   paper's "cluster size". Pairwise clusters start far larger, but they shrink far faster. Just
#   before they die out they cross the grey line, and are smaller than the local rule's at the same
#   cost. The local rule carries on down to clusters that are little larger than
#   [the plus of five](fig5.ipynb).
# - **The bottom row** shows the number of clusters. At first a rising cost breaks large clusters
#   into pieces, so there are more of them. Later the pieces die, and their number falls.
#
# At an open point the cooperators were still dying out, and only the snapshots that had some are
# counted.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import curves, formatting
from pdlib.paper.claims.clusters import LEAST_SIZE, PANELS, figure_4
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 50` and
# `replicas = 2`.

# %% tags=["parameters", "hide-input"]
K = 0.83  # noise
r = "0:0.252:64"  # cost-to-benefit ratios: a list, or first:last:how_many
zoom = 32  # further values of r, across the pairwise rule's narrow mixed phase
L = 100  # side of the lattice
relax = 10000  # Monte Carlo steps to discard
steps = 10000  # Monte Carlo steps over which the snapshots are spread
snapshots = 10  # in each replica
replicas = 50
seed = 2012
name = "fig4"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.number("K", K, least=0), read.numbers("r", r)
zoom, L = read.count("zoom", zoom, least=0, most=100_000), read.side("L", L)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
snapshots = read.count("snapshots", snapshots, most=steps)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("fig4", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# The argument `snapshots` says how many times in each run a sweep analyses the clusters.

# %%
protocol = dict(L=L, relax=relax, steps=steps, snapshots=snapshots, replicas=replicas, seed=seed)
costs = {
    "pairwise": curves.sweep_with_zoom("pairwise", K, r, zoom, **protocol, **running).r,
    "local": sorted(r),
}
samples = pd.concat(
    [pdlib.sweep(rule, K, costs[rule], per="snapshot", **protocol, **running) for rule in costs],
    ignore_index=True,
)
summary = curves.summarise_clusters(samples)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
quantities = {"weighted_size": "weighted size", "clusters": "number of clusters"}

width, height = 6.8, 5.6  # inches
figure, panels = plt.subplots(2, 2, figsize=(width, height), dpi=160, sharex="col")
living = {rule: summary[(summary.rule == rule) & (summary.alive > 0)] for rule in colours}
for (rule, rows), (sizes, counts) in zip(living.items(), panels.T, strict=True):
    for axes, column in zip((sizes, counts), quantities, strict=True):
        axes.set(title=f"{rule}, $K = {K:g}$, $L = {L}$", ylabel=quantities[column])
        mean, spread, colour = rows[column], rows[f"{column}_sd"], colours[rule]
        look = dict(color=colour, marker=markers[rule], markersize=2.6, label=rule)
        draw.curve(axes, rows.r, mean, drifting=~rows.stationary, **look)
        band = dict(color=colour, alpha=0.2, linewidth=0)
        axes.fill_between(rows.r, np.maximum(mean - spread, 1), mean + spread, **band)
        if rows.empty:
            axes.text(0.5, 0.5, "no cooperators are left", ha="center", transform=axes.transAxes)
        axes.set_xlim(axes.get_xlim())  # what follows does not widen the range

        if (K, L) == (0.83, 100):
            quoted = [(at, each[column]) for of, at, each, _ in PANELS.values() if of == rule]
            axes.plot(*np.transpose(quoted), "kx", ms=5, zorder=3, label="the paper's snapshots")
    if (K, L) == (0.83, 100):
        sizes.axhline(LEAST_SIZE[rule], color="k", ls=":", lw=0.8, label="the paper's least size")
    sizes.set(yscale="log", ylim=(1, 2 * np.max(summary.weighted_size.fillna(1))))
    sizes.yaxis.set(major_formatter="{x:g}", minor_formatter="")
    counts.set(xlabel="cost-to-benefit ratio $r$", ylim=(0, None))
    counts.locator_params(axis="x", nbins=5)

grey = dict(color="0.65", linewidth=2, zorder=1, label="local, for comparison")
panels[0, 0].plot(living["local"].r, living["local"].weighted_size, **grey)
panels[0, 0].fill([], [], color="0.85", linewidth=0, label="standard deviation")
draw.letter(panels)
draw.key(figure)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    f"The weighted size and the number of the clusters of cooperators on a {L} × {L} lattice at "
    f"K = {K:g}. Points are means over the snapshots, and bands are their standard deviations."
)
alt = "Cluster size and cluster count against r, in a column for each of the two rules."

settings = {
    "side L": L,
    "steps to relax": relax,
    "steps measured": f"{steps:,}, with {snapshots} snapshots",
    "replicas": replicas,
}
in_the_paper = ["100", "until stationary", "10,000", "50"]
record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=True)))
record.figure(figure, caption, alt, clusters=summary.assign(K=K, **protocol))

# %% [markdown]
# ## Try it yourself
#
# Double the side `L` of the lattice at $r = 0.004$. Under which rule does the cluster size change
# the most, and what does that say about its clusters?

# %% tags=["hide-cell"]
short = dict(relax=1000, steps=1000, replicas=4, snapshots=10, per="snapshot")
for rule in ["pairwise", "local"]:
    for side in [50, 100]:
        table = pdlib.sweep(rule, K=0.83, r=0.004, L=side, **short)
        by_run = table.groupby("replica").weighted_size.mean()
        print(f"{rule}, L = {side}: {by_run.mean():.0f} ± {by_run.sem():.0f}")

# %% [markdown] tags=["hide-cell"]
# The pairwise size grows with the lattice. Its largest cluster is as wide as the lattice itself, so
# that size says as much about `L` as about the rule. The local rule's clusters have a size of their
# own, which hardly changes.

# %% [markdown]
# ## Checks
#
# The table gives two landmarks of each curve, with standard deviations. The second is the last cost
# at which every run keeps its cooperators.

# %% tags=["hide-input"]
landmarks = curves.cluster_landmarks(summary)
text = landmarks.round({"r": 4})
for column in quantities:
    text = formatting.with_errors(text, column, f"{column}_sd")
record.table("landmarks", text[["rule", "landmark", "r", *quantities]].rename(columns=quantities))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_4, summary, landmarks)
