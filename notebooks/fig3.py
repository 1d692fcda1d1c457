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
from pdlib.paper import curves, formatting, ran
from pdlib.paper.claims.clusters import PANELS, figure_3
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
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
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, L = read.number("K", K, least=0), read.side("L", L)
r_pairwise, r_local = read.numbers("r_pairwise", r_pairwise), read.numbers("r_local", r_local)
if r is not None:
    r = read.numbers("r", r)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
longest, snapshots = read.count("longest", longest), read.count("snapshots", snapshots, most=steps)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("fig3", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## The plain version
#
# With `per="snapshot"`, `pdlib.sweep` analyses the clusters several times in each run, and returns
# a row for each time. `pdlib.plot` draws the mean of any column.
#
# <!-- alt: The mean weighted size at two costs for each rule. At the lower cost the pairwise rule's
# is over ten times the local rule's. -->

# %%
protocol = dict(L=L, seed=seed)
sampling = dict(relax=relax, steps=steps, snapshots=snapshots, replicas=replicas, **running)
pairwise = pdlib.sweep("pairwise", K, r or r_pairwise, per="snapshot", **protocol, **sampling)
local = pdlib.sweep("local", K, r or r_local, per="snapshot", **protocol, **sampling)
samples = pd.concat([pairwise, local], ignore_index=True)

pdlib.plot(samples, x="r", value="weighted_size", yscale="log", linestyle="")
plt.show()

# %% [markdown]
# ## Look at the lattices
#
# Numbers do not show a shape. A sweep keeps no lattices, so we play one run again for each rule and
# cost, with `pdlib.simulate`. It is always the first replica, so none is picked for its looks.

# %%
end = min(relax + steps, longest)
times = np.linspace(end // 2, end, 6)  # the checks also look at five earlier states
one_run = dict(relax=end, steps=0, snapshot_times=times, **protocol)

runs = {}
for rule, rows in samples.groupby("rule", sort=False):
    for cost in rows.r.unique():
        runs[rule, cost] = pdlib.simulate(rule, K, cost, **one_run)

# %% [markdown]
# ## Count their clusters
#
# The paper gives its numbers for single pictures, so we count the clusters in ours too. A single
# picture can be unusual, so the checks compare the paper's numbers with all of `samples`.

# %%
counted = []
for run in runs.values():
    row = ran.of_run(run)  # its rule, its cost and its other settings
    row["rho"] = run.density[-1]
    row |= pdlib.cluster_statistics(run.final, run.adjacency)._asdict()
    row["smallest"] = min(pdlib.cluster_sizes(run.final, run.adjacency), default=0)
    counted.append(row)
drawn = pd.DataFrame(counted)

# %% [markdown]
# ## Draw
#
# These settings decide how the figure looks. The paper's numbers are given only for a panel that
# has the paper's model, size, noise and cost.

# %%
colours = {"cooperator": draw.BLUE, "defector": draw.RED}
headings = {
    "rho": r"$\rho_C$",
    "clusters": "clusters",
    "largest": "largest",
    "weighted_size": "weighted size",
}
panel_width, panel_height = 3.4, 4.3  # inches

quoted = {}
if not ran.departures(drawn) and (drawn.K[0], drawn.L[0]) == (0.83, 100):
    for rule, cost, numbers, density in PANELS.values():
        quoted[rule, cost] = pd.Series({"rho": density, **numbers})


def draw_lattice(axes, run, row):
    pdlib.plot([run], ax=[axes], cmap=[colours["defector"], colours["cooperator"]])
    axes.set_title(f"{row.rule}, $r = {row.r:g}$")


def write_numbers(axes, sources):
    """Put a table beneath a lattice, with a line for each source of numbers."""
    cells = [["", *headings.values()]]
    for source, row in sources.items():
        sizes = [f"{row.clusters:.0f}", f"{row.largest:.0f}", f"{row.weighted_size:.1f}"]
        cells.append([source, f"{row.rho:.2f}", *sizes])
    height = 0.06 * len(cells)
    below = (0, -0.01 - height, 1, height)  # left, bottom, width and height, as shares of the panel
    table = axes.table(cells, colWidths=[3, 3, 4, 4, 6.5], bbox=below, edges="open")
    table.auto_set_font_size(False)
    table.set_fontsize(9)


# %% tags=["hide-input", "remove-output"]
columns = 3 if len(runs) > 4 else 2
lines = math.ceil(len(runs) / columns)
figure = plt.figure(figsize=(panel_width * columns, 0.5 + panel_height * lines), dpi=160)
figure.get_layout_engine().set(hspace=0.07)
for n, (panel, run) in enumerate(runs.items()):
    axes = figure.add_subplot(lines, columns, n + 1)
    draw_lattice(axes, run, drawn.iloc[n])
    sources = {"here": drawn.iloc[n]}
    if panel in quoted:
        sources["paper"] = quoted[panel]
    write_numbers(axes, sources)

for strategy, colour in colours.items():
    axes.plot([], [], "s", color=colour, markersize=9, label=strategy)
model = [f"$K$ = {ran.listed('K', drawn)}", ran.size(drawn), *ran.departures(drawn)]
draw.letter(figure.axes)
draw.key(figure, title=", ".join(model))
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    f"Snapshots of {ran.listed('N', drawn)} players at K = {ran.listed('K', drawn)}, after "
    f"{ran.listed('relax', drawn)} steps. Beneath each are its density of cooperators, its number "
    "of clusters, the size of the largest, and their weighted size."
)
alt = "Lattices of blue cooperators and red defectors under the pairwise and the local rule."

per_run = samples.time.nunique()
settings = {
    "side L": ran.listed("L", drawn, samples),
    "pictures": "replica 0, always simulated anew",
    "statistics": f"{per_run} snapshots in each of {samples.replica.nunique()} replicas",
    "steps to relax": ran.listed("relax", samples),
    "steps for the snapshots": ran.listed("steps", samples),
    "compactness": f"{len(run.snapshots)} states from the second half of each picture's run",
}
record.protocol(settings, paper={"side L": "100", "statistics": "one snapshot"})
compactness = curves.compactness(runs)
record.figure(figure, caption, alt, drawn=drawn, snapshots=samples, compactness=compactness)

# %% [markdown]
# ## Try it yourself
#
# How far does the density of a single snapshot stray in panel (b)? Look at the last state of eight
# independent runs.

# %% tags=["hide-cell"]
eight = dict(relax=3000, steps=8, replicas=8, per="replica", seed=seed, **running)
ends = pdlib.sweep("pairwise", K=0.83, r=0.019, **eight)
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
# their density. We measure both on six states of each panel's run, so this density is not the
# mean of all snapshots in the table above. The errors are standard errors.

# %% tags=["hide-input"]
text = formatting.with_errors(compactness, "like", "like_sem")
text = formatting.with_errors(text, "rho", "rho_sem")[["rule", "r", "like", "rho"]]
record.table("compactness", text.rename(columns={"like": "compactness", "rho": "by chance"}))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_3, samples, drawn, compactness)
