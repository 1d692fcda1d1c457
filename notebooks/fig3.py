# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 3: what do the clusters look like?
#
# Cooperators survive by staying together in [clusters](../book/glossary.md#cluster), where they
# help each other. Do the two rules arrange the same number of cooperators in different ways?
#
# **Answer.** The pairwise rule builds a few large clusters, and the local rule a fine lace of small
# ones. Every count and size that the paper gives is an ordinary one among our snapshots.

# %% [markdown]
# ## What the figure shows
#
# Each small square is a player. A cluster is a group of cooperators who are joined through their
# four nearest neighbours, also across the edges of the lattice. Pick a cooperator at random, and
# the *weighted size* is how large its cluster is on average. For clusters of sizes $s$ it is
# $\sum s^2 / \sum s$, which is our reading of the paper's "weighted average size".
#
# - **Panels (a) and (c)** have the same cost $r$, and nearly the same density of cooperators
#   $\rho_C$. But the local rule has several times as many clusters, and they are much smaller.
# - **Panels (b) and (d)** lie just below the cost at which each rule loses its cooperators. Under
#   the pairwise rule the survivors are still sizeable islands. Under the local rule, at a far
#   higher cost, a handful of cooperators is enough.

# %% tags=["hide-input"]
import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import curves, formatting
from pdlib.paper.claims.clusters import PANELS, figure_3
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib. For a quick run with others, set `replicas = 2`.

# %% tags=["parameters", "hide-input"]
K = 0.83  # noise
r_pairwise = [0.004, 0.019]  # a panel for each of these cost-to-benefit ratios
r_local = [0.004, 0.221]
r = None  # one list for both rules, in place of the two above
L = 100  # side of the lattice
relax = 10000  # Monte Carlo steps to discard
steps = 10000  # Monte Carlo steps over which the snapshots are spread
longest = 5000  # a run that is drawn stops after this many steps, if not before
snapshots = 20  # in each replica
replicas = 50
seed = 2012
name = "fig3"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, L = read.number("K", K, least=0), read.side("L", L)
r_pairwise, r_local = read.numbers("r_pairwise", r_pairwise), read.numbers("r_local", r_local)
r = None if r is None else read.numbers("r", r)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
longest, snapshots = read.count("longest", longest), read.count("snapshots", snapshots, most=steps)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("fig3", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# Each panel is the last state of one run, so none is picked for its looks. One snapshot says
# little, so a sweep analyses many more.

# %%
costs = {"pairwise": r or r_pairwise, "local": r or r_local}
sampling = dict(L=L, relax=relax, steps=steps, snapshots=snapshots, replicas=replicas, seed=seed)
samples = pd.concat(
    [pdlib.sweep(rule, K, costs[rule], per="snapshot", **sampling, **running) for rule in costs],
    ignore_index=True,
)

end = min(relax + steps, longest)
times = np.linspace(end // 2, end, 6).round()
one_run = dict(L=L, relax=end // 2, steps=end - end // 2, seed=seed, snapshot_times=times)
runs = {
    (rule, cost): pdlib.simulate(rule, K, cost, **one_run) for rule in costs for cost in costs[rule]
}
grids = {panel: run.final for panel, run in runs.items()}

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"cooperator": draw.BLUE, "defector": draw.RED}
quoted = {(rule, cost): (rho, *values.values()) for rule, cost, values, rho in PANELS.values()}

columns = 3 if len(grids) > 4 else 2
rows = math.ceil(len(grids) / columns)
width, height = 3.4 * columns, 0.3 + 4.1 * rows  # inches
figure = plt.figure(figsize=(width, height), dpi=160)
figure.get_layout_engine().set(hspace=0.07)
for n, ((rule, cost), grid) in enumerate(grids.items()):
    axes = figure.add_subplot(rows, columns, n + 1)
    draw.lattice(axes, grid, **colours)
    axes.set_title(f"{rule}, $r = {cost:g}$, $K = {K:g}$, $L = {L}$")

    numbers = {"here": (grid.mean(), *pdlib.cluster_statistics(grid))}
    if (K, L) == (0.83, 100) and (rule, cost) in quoted:
        numbers["paper"] = quoted[rule, cost]
    cells = [["", r"$\rho_C$", "clusters", "largest", "weighted size"]]
    for source, (rho, count, largest, size) in numbers.items():
        cells.append([source, f"{rho:.2f}", count, largest, f"{size:.1f}"])
    below = (0, -0.01 - 0.06 * len(cells), 1, 0.06 * len(cells))
    table = axes.table(cells, colWidths=[3, 3, 4, 4, 6.5], bbox=below, edges="open")
    table.auto_set_font_size(False)
    table.set_fontsize(9)

for strategy, colour in colours.items():
    axes.plot([], [], "s", color=colour, markersize=9, label=strategy)
draw.letter(figure.axes)
draw.key(figure)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    f"Snapshots of a {L} × {L} lattice at K = {K:g}, after {end:,} steps from a random "
    "start. Beneath each are its density of cooperators, its number of clusters, the size of the "
    "largest, and their weighted size."
)
alt = "Square lattices of blue cooperators and red defectors under the pairwise and the local rule."

settings = {
    "side L": L,
    "pictures": "replica 0, always simulated anew",
    "statistics": f"{snapshots} snapshots in each of {replicas} replicas",
    "steps": f"{relax:,} to relax, {steps:,} for the snapshots",
    "compactness": "six states from the second half of each picture's run",
}
drawn = pd.DataFrame(
    dict(rule=rule, K=K, r=cost, L=L, time=end, seed=seed, rho=grid.mean())
    | pdlib.cluster_statistics(grid)._asdict()
    | dict(smallest=min(pdlib.cluster_sizes(grid), default=0))
    for (rule, cost), grid in grids.items()
)
record.protocol(settings, paper={"side L": "100", "statistics": "one snapshot"})
compactness = curves.compactness(runs)
record.figure(figure, caption, alt, drawn=drawn, snapshots=samples, compactness=compactness)

# %% [markdown]
# ## Try it yourself
#
# How far does the density of a single snapshot stray in panel (b)? Look at the last state of eight
# independent runs.

# %% tags=["hide-cell"]
ends = pdlib.sweep("pairwise", K=0.83, r=0.019, relax=3000, steps=8, replicas=8, per="replica")
print(f"from {ends.final.min():.2f} to {ends.final.max():.2f}")

# %% [markdown] tags=["hide-cell"]
# It strays far. A lattice of side 100 holds only a few independent patches of cooperators here, so
# one picture is a poor guide to the mean.

# %% [markdown]
# ## Checks
#
# The table gives means and standard deviations over all snapshots that have cooperators. The
# paper's density for panel (b) is an ordinary value for one snapshot, although our mean is lower.

# %% tags=["hide-input"]
text = curves.summarise_clusters(samples)
names = dict(rho="density", clusters="clusters", largest="largest", weighted_size="weighted size")
for column in names:
    text = formatting.with_errors(text, column, f"{column}_sd")
record.table("snapshots", text[["rule", "r", *names]].rename(columns=names))

# %% [markdown]
# A compact cluster has little border. We measure *compactness* as the share of a cooperator's
# neighbours who cooperate. If the cooperators were scattered at random, that share would equal
# their density. The errors are standard errors.

# %% tags=["hide-input"]
text = formatting.with_errors(compactness, "like", "like_sem")
text = formatting.with_errors(text, "rho", "rho_sem")[["rule", "r", "like", "rho"]]
record.table("compactness", text.rename(columns={"like": "compactness", "rho": "by chance"}))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_3, samples, drawn, compactness)
