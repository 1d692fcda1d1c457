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
import pandas as pd

import pdlib
from pdlib.paper import curves, formatting, ran
from pdlib.paper.claims.clusters import LEAST_SIZE, PANELS, figure_4
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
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
read = Parameters(globals())  # keep this line last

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
# ## The plain version
#
# The argument `snapshots` says how many times in each run `pdlib.sweep` analyses the clusters. With
# `per="snapshot"` it returns a row for each of them.
#
# <!-- alt: The mean number of clusters against the cost. It rises and falls under both rules, but
# the pairwise rule's curve has only a few points before it reaches zero. -->

# %%
protocol = dict(L=L, relax=relax, steps=steps, snapshots=snapshots, replicas=replicas, seed=seed)
pairwise = pdlib.sweep("pairwise", K, r, per="snapshot", **protocol, **running)
local = pdlib.sweep("local", K, r, per="snapshot", **protocol, **running)
plain = pd.concat([pairwise, local], ignore_index=True)

pdlib.plot(plain, x="r", value="clusters")
plt.show()

# %% [markdown]
# ## Look closer at the pairwise rule
#
# Its cooperators die out so soon that only a few points have any. `zoom_in` picks further costs,
# below the first at which no run has cooperators.

# %%
densities = pdlib.sweep("pairwise", K, r, **protocol, **running)  # the same runs, a row for each r
costs = curves.zoom_in(densities, zoom)

samples = plain
if costs:
    closer = pdlib.sweep("pairwise", K, costs, per="snapshot", **protocol, **running)
    samples = pd.concat([plain, closer], ignore_index=True)

# %% [markdown]
# ## Leave out the empty lattices
#
# A lattice without cooperators has no cluster to measure, and its size of 0 would pull the mean
# down. `summarise_clusters` averages over the other snapshots only. Its column `alive` says what
# share of all snapshots they are.

# %%
summary = curves.summarise_clusters(samples).sort_values(["rule", "r"], ignore_index=True)
summary = ran.labelled(summary, samples, ["rule", "r"])  # so that the table says what ran
living = summary[summary.alive > 0]

# %% [markdown]
# ## Draw
#
# These settings decide how the figure looks. The paper's values are marked only if the runs have
# its model, size and noise.

# %%
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
quantities = {"weighted_size": "weighted size", "clusters": "number of clusters"}
ink = plt.rcParams["text.color"]  # black, or white in a dark style
width, height = 6.8, 5.8  # inches

has_papers_scale = ran.values("K", summary) == [0.83] and ran.values("L", summary) == [100]
is_as_in_the_paper = has_papers_scale and not ran.departures(summary)


def draw_quantity(axes, rule, column):
    """Draw the mean of a column against the cost, in a band of one standard deviation."""
    axes.set(title=rule, ylabel=quantities[column])
    rows = living[living.rule == rule]
    if rows.empty:
        tried = summary.r[summary.rule == rule]
        axes.text(0.5, 0.5, "no cooperators are left", ha="center", transform=axes.transAxes)
        axes.set_xticks(sorted({tried.min(), tried.max()}))
        axes.set_xlim(tried.min() - 0.001, tried.max() + 0.001)
        return
    mean, spread = rows[column], rows[f"{column}_sd"]
    look = dict(color=colours[rule], marker=markers[rule], markersize=2.6, label=rule)
    draw.curve(axes, rows.r, mean, drifting=~rows.stationary, **look)
    low, high = (mean - spread).clip(lower=1), mean + spread
    axes.fill_between(rows.r, low, high, color=colours[rule], alpha=0.2, linewidth=0)
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlim(axes.get_xlim())  # later marks do not widen the range


def mark_the_papers_values(axes, rule, column):
    for its_rule, cost, numbers, _ in PANELS.values():
        if its_rule == rule:
            cross = dict(color=ink, markersize=5, zorder=3, label="the paper's snapshots")
            axes.plot(cost, numbers[column], "x", **cross)
    if column == "weighted_size":
        axes.axhline(LEAST_SIZE[rule], color=ink, ls=":", lw=0.8, label="the paper's least size")


# %% tags=["hide-input", "remove-output"]
figure, panels = plt.subplots(2, 2, figsize=(width, height), dpi=160, sharex="col")
for line, column in zip(panels, quantities, strict=True):
    for axes, rule in zip(line, colours, strict=True):
        draw_quantity(axes, rule, column)
        if is_as_in_the_paper and rule in set(living.rule):
            mark_the_papers_values(axes, rule, column)

sizes, counts = panels
for axes in sizes:
    axes.set(yscale="log", ylim=(1, 2 * max(living.weighted_size, default=1)))
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter="")
for axes in counts:
    axes.set(xlabel=ran.cost_label(summary), ylim=(0, None))

compared = living[living.rule == "local"]
if len(compared) > 1 and "pairwise" in set(living.rule):
    grey = dict(color="0.65", linewidth=2, zorder=1, label="local, for comparison")
    sizes[0].plot(compared.r, compared.weighted_size, **grey)
if living.clusters_sd.notna().any():
    sizes[0].fill([], [], color="0.85", linewidth=0, label="standard deviation")
model = [f"$K$ = {ran.listed('K', summary)}", ran.size(summary), *ran.departures(summary)]
draw.letter(panels)
draw.key(figure, title=", ".join(model))
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The weighted size and the number of the clusters of cooperators among "
    f"{ran.listed('N', summary)} players at K = {ran.listed('K', summary)}. Points are means over "
    "the snapshots, and bands are their standard deviations."
)
alt = "Cluster size and cluster count against r, in a column for each of the two rules."

settings = {
    "side L": ran.listed("L", summary),
    "steps to relax": ran.listed("relax", summary),
    "steps measured": f"{ran.listed('steps', summary)}, with {samples.time.nunique()} snapshots",
    "replicas": ran.listed("replicas", summary),
}
in_the_paper = ["100", "until stationary", "10,000", "50"]
record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=True)))
record.figure(figure, caption, alt, clusters=summary)

# %% [markdown]
# ## Try it yourself
#
# Double the side `L` of the lattice at $r = 0.004$. Under which rule does the cluster size change
# the most, and what does that say about its clusters?

# %% tags=["hide-cell"]
short = dict(relax=1000, steps=1000, replicas=4, snapshots=10, per="snapshot", seed=seed)
for rule in ["pairwise", "local"]:
    for side in [50, 100]:
        table = pdlib.sweep(rule, K=0.83, r=0.004, L=side, **short, **running)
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
dying = summary.rule[summary.alive < 1]  # the rules whose cooperators die at one of our costs
is_known = (landmarks.landmark == "most clusters") | landmarks.rule.isin(dying)
text = landmarks[is_known].round({"r": 4})
for column in quantities:
    text = formatting.with_errors(text, column, f"{column}_sd")
record.table("landmarks", text[["rule", "landmark", "r", *quantities]].rename(columns=quantities))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_4, summary, landmarks)
