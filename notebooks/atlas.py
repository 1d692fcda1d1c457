# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The atlas
#
# The phase diagram of [Figure 2](fig2.ipynb) says where cooperators survive. How many of them are
# there, at each [noise](../book/glossary.md#noise) and each [cost](../book/glossary.md#cost)?
#
# **Answer.** Under the pairwise rule, either everybody cooperates or nobody does, except in a thin
# strip around zero cost. Under the local rule the share of cooperators falls gradually as the cost
# rises, and the more noise there is, the more gradual the fall.

# %% [markdown]
# ## What the figure shows
#
# Each small cell is one choice of the noise $K$ and the cost $r$. Blue means that all players end
# up cooperating, and red that all defect. The colours in between show the
# [mixed phase](../book/glossary.md#mixed-phase), in which both strategies live side by side.
#
# Follow one column upwards, from a negative cost to a high one. In panel (a) the colour turns from
# blue to red almost at once. In panel (b) the change is spread out, and the band in which it
# happens opens like a fan towards high noise. The local rule thus keeps cooperators alive at a
# higher cost, but at high noise it also keeps defectors alive at a lower one.
# [Why does it work?](mechanism.ipynb) explains both effects.
#
# The lines are the thresholds of Figure 2. At low noise the map looks fully blue well above the
# white line. Defectors are so rare there that the colour cannot show them, and only
# [following them one by one](rare.ipynb) tells whether they last.
#
# The opposite happens too. At the lowest noises, panel (b) has a few per cent of defectors far
# below the white line. They sit in small groups that only a rare mistake can break up, so they
# [outlast these runs](../book/live.md#why-defectors-linger), although they die out in the end. Most
# of the points that were still [drifting](../book/glossary.md#drifting) lie in that corner.
#
# You can [explore this map](../book/live.md), and run the lattices at any point of it.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.patheffects import withStroke

import pdlib
from pdlib.paper import ran
from pdlib.paper.boundaries import defectors_boundary
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # dots mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L` and
# `L_lines` to 32, `relax` and `steps_lines` to 256, and `K_lines = [0.3, 2]`.

# %% tags=["parameters", "hide-input"]
L = 100  # side of the lattice
K = [0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.07, 0.085, 0.1, 0.12, 0.15, 0.17, 0.2, 0.25,
     0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.83, 1, 1.2, 1.4, 1.7, 2]  # fmt: skip
r = "-0.4:0.45:171"  # cost-to-benefit ratios: a list, or first:last:how_many
relax = 4000  # Monte Carlo steps to discard
steps = 2000  # Monte Carlo steps to average over
replicas = 8
seed = 2012
K_lines = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.65, 0.83, 1.2, 2]
L_lines = 200  # the search for the boundaries, as in Figure 2
steps_lines = 16384
replicas_lines = 6
follow = 100000000  # steps for which a lone defector is followed
name = "atlas"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K = read.numbers("K", K, least=0)
r = read.numbers("r", r)
L = read.side("L", L)
relax = read.count("relax", relax, least=0)
steps = read.count("steps", steps)
replicas = read.count("replicas", replicas)
seed = read.seed("seed", seed)
K_lines = read.numbers("K_lines", K_lines, least=0)
L_lines = read.side("L_lines", L_lines)
steps_lines = read.count("steps_lines", steps_lines, least=8)
replicas_lines = read.count("replicas_lines", replicas_lines)
follow = read.count("follow", follow)
read.refuse_others(dir())

record = Record("atlas", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# The engine advances 64 points at once, in its [lanes](../book/glossary.md#lanes), and a point
# costs nothing more once a strategy has died out. That is why thousands of points take only
# minutes. The lines come from runs of their own.

# %%
rules = ["pairwise", "local"]
protocol = dict(L=L, relax=relax, steps=steps, replicas=replicas, seed=seed, **running)
densities = pd.concat(pdlib.sweep(rule, K, r, **protocol) for rule in rules)

search = dict(L=L_lines, steps=steps_lines, replicas=replicas_lines, points=16, follow=follow)
upper = [pdlib.threshold(rule, K_lines, "C", seed=seed, **search, **running) for rule in rules]
lower = [defectors_boundary(rule, K_lines, seed=seed, **search, **running) for rule in rules]
lines = pd.concat(upper + lower)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
outline = [withStroke(linewidth=2, foreground="black")]
looks = {
    "C": dict(color="black", label="cooperators die out above"),
    "D": dict(color="white", label="defectors die out below", path_effects=outline),
}


def edges(centres, first, last):
    """Let each cell reach halfway to the next one."""
    halfway = (centres[:-1] + centres[1:]) / 2
    return np.array([first, *halfway, last])


noises = np.unique(densities.K)
costs = np.unique(densities.r)
right_end = 1.1 * noises[-1] if noises[-1] > 0 else 1
K_edges = edges(noises, noises[0] / 1.1, right_end)
r_edges = edges(costs, costs[0] - 0.0025, costs[-1] + 0.0025)
sharp = lines[lines.kind != "bounds"].sort_values("K")

figure, panels = plt.subplots(1, 2, figsize=(6.8, 3.8), dpi=160, sharey=True)
for axes, rule in zip(panels, rules, strict=True):
    rows = densities[densities.rule == rule]
    grid = rows.pivot(index="r", columns="K", values="rho")
    cells = axes.pcolormesh(K_edges, r_edges, grid, cmap=draw.DENSITY, vmin=0, vmax=1)
    cells.set_rasterized(True)

    for strategy, line in sharp[sharp.rule == rule].groupby("strategy"):
        marker = "." if len(line) < 3 else ""  # so that a single point shows too
        axes.plot(line.K, line.r_c, marker=marker, linewidth=1, **looks[strategy])

    drifting = rows[~rows.stationary]
    if not drifting.empty:
        axes.scatter(drifting.K, drifting.r, s=1.5, c="0.7", linewidths=0, label="still drifting")

    draw.noise_axis(axes, noises)
    axes.set_xlim(K_edges[0], K_edges[-1])
    axes.set_ylim(r_edges[0], r_edges[-1])
    axes.set_title(f"{rule} rule, {ran.size(rows)}")

panels[0].set_ylabel("cost-to-benefit ratio $r$")
figure.colorbar(cells, ax=panels, label=r"cooperators $\rho_C$")
draw.letter(panels)
draw.key(figure, scatterpoints=3, markerscale=2)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = "The density of cooperators at each noise and cost, with the boundaries of Figure 2."
if (lines.kind == "theory").any():
    caption += " At the lowest noises the white line is theory, and not simulation."
if (lines.kind == "bounds").any():
    caption += " A line leaves out the noises at which its search gave only bounds."
alt = "Maps of the density of cooperators over noise K and cost r, for each rule."
relaxed = ran.listed("relax", densities)
measured = ran.listed("steps", densities)
record.protocol(
    {
        "points for each rule": f"{len(noises)} × {len(costs)}",
        "side L": ran.listed("L", densities),
        "steps": f"{relaxed} to relax, {measured} measured",
        "replicas": ran.listed("replicas", densities),
        "largest standard error": f"{densities.rho_sem.max():.1g}",
        "side L for the lines": ran.listed("L", lines),
        "steps for the lines": ran.listed("steps", lines),
        "replicas for the lines": ran.listed("replicas", lines),
    }
)
record.figure(figure, caption, alt, densities=densities, boundaries=lines)

# %% [markdown]
# ## Try it yourself
#
# At $r = 0$, cooperation costs nothing. Does everybody cooperate there? Try both rules at `K = 0.3`
# and `K = 1`.

# %% tags=["hide-cell"]
for rule in ["pairwise", "local"]:
    table = pdlib.sweep(rule, K=[0.3, 1], r=0, L=50, relax=1000, steps=500, seed=seed, **running)
    print(table[["rule", "K", "rho", "rho_sem"]].round(3))

# %% [markdown] tags=["hide-cell"]
# No. At zero cost a defector earns just what a cooperator would earn in its place, and defectors
# persist under both rules. Under the local rule they are a small minority at the lower noise, and
# about half of all players at the higher one.
