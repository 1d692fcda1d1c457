# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 1: how many cooperate?
#
# Cooperating has a cost $r$. How many players still cooperate as that cost rises, if each copies a
# single neighbour (the pairwise rule), and how many if each weighs its whole neighbourhood (the
# local rule)?
#
# **Answer.** Under the local rule cooperators survive a cost that is many times higher, at both of
# the paper's values of the [noise](../book/glossary.md#noise) $K$.

# %% [markdown]
# ## What the figure shows
#
# Each point on the left is the density of cooperators, that is, their share of all players once the
# lattice has settled. It is a mean over independent runs, called replicas. An open point was still
# changing when its runs ended.
#
# - **The pairwise rule** falls almost like a step. Even a very small cost wipes out its
#   cooperators.
# - **The local rule** keeps cooperators much further to the right. Where its curve seems to be at 1
#   although $r > 0$, a few defectors remain.
# - **At high noise** the local rule protects whichever strategy is rare. That helps cooperators
#   when the cost is high, but it also helps defectors when the cost is low. The two curves
#   therefore cross.
#
# On the right is the paper's theory, the [pair approximation](../book/pair-approximation.md). At
# high noise it has the right picture, crossing included. At low noise it wrongly lets the pairwise
# rule's cooperators survive the higher cost.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import curves, formatting
from pdlib.paper.claims.densities import QUOTED, figure_1
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 40`,
# `enlarge = 1` and `replicas = 4`.

# %% tags=["parameters", "hide-input"]
K = [0.1, 0.83]  # noise
r = "-0.196:0.245:64"  # cost-to-benefit ratios: a list, or first:last:how_many
zoom = 64  # further values of r, where a curve is steep
L = 100  # side of the lattice
relax = 10000  # Monte Carlo steps to discard
steps = 10000  # Monte Carlo steps to average over
replicas = 50
enlarge = 4  # near a transition the side is this many times longer; 1 is off
relax_near = 10000  # steps to discard there
replicas_near = 50
replicas_drop = 6  # across the local rule's last drop
seed = 2012
name = "fig1"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.numbers("r", r)
zoom = read.count("zoom", zoom, least=0, most=100_000)
L, enlarge = read.side("L", L), read.count("enlarge", enlarge)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
relax_near = read.count("relax_near", relax_near, least=0)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
replicas_near = read.count("replicas_near", replicas_near)
replicas_drop = read.count("replicas_drop", replicas_drop)
read.refuse_others(dir())

record = Record("fig1", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# A small lattice can lose a rare strategy by chance, so a larger one takes over near a transition.

# %%
protocol = dict(L=L, relax=relax, steps=steps, replicas=replicas, seed=seed, **running)
pairwise = curves.sweep_with_zoom("pairwise", K, r, zoom, **protocol)
local = pdlib.sweep("local", K, r, **protocol)
simulated = pd.concat([pairwise, local])

near = protocol | dict(L=enlarge * L, relax=relax_near, replicas=replicas_near)
for rule, table in simulated.groupby("rule"):
    if enlarge > 1 and (doubtful := curves.near_transitions(table)):
        simulated = curves.best_lattice(simulated, pdlib.sweep(rule, points=doubtful, **near))

drawn = simulated
for noise, curve in local.groupby("K"):
    drops = curve.rho.min() == 0 and curve.rho[curve.rho > 0].min() > 0.1  # from there to nothing
    if drops and (costs := curves.zoom_in(curve[curve.rho < 0.3], zoom // 4)):
        closer = pdlib.sweep("local", noise, costs, **near | dict(replicas=replicas_drop))
        drawn = curves.best_lattice(drawn, closer)

# %% [markdown]
# ## Solve the pair approximation
#
# At low noise the local rule's equations have a second stable state, which they reach from
# clustered cooperators.

# %%
r_wide = np.linspace(min(r) - 0.15, max(r) + 0.15, 150)
cases = [("pairwise", "random"), ("local", "random"), ("local", "clustered")]
theory = pd.concat(pdlib.approximate(rule, K, r_wide, start=start) for rule, start in cases)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
r_limits = min(r) - 0.01, max([*r, *theory.r[theory.rho > 0]]) + 0.01  # of the axis only
inset_box = 0.72, 0.6, 0.27, 0.39  # left, bottom, width and height, as shares of a panel

width, height = 6.8, 0.7 + 2.5 * len(K)  # inches
figure, panels = plt.subplots(
    len(K), 2, figsize=(width, height), dpi=160, sharex=True, sharey=True, squeeze=False
)
for noise, (left, right) in zip(K, panels, strict=True):
    points, views = drawn[drawn.K == noise], [left]
    steep = points.r[(points.rule == "pairwise") & points.rho.between(0.001, 0.99)]
    if 0 < steep.max() - steep.min() < np.ptp(r_limits) / 4:  # too narrow to see, so enlarge it
        views.append(left.inset_axes(inset_box, xlim=(steep.min(), steep.max())))
        views[1].tick_params(labelsize=7, pad=1.5)
        views[1].xaxis.set(major_locator=plt.MaxNLocator(2), major_formatter="{x:g}")
        views[1].axvspan(-1, 0, color="0.94", zorder=0)
    for axes in views:
        for rule, rows in points.groupby("rule", sort=False):
            look = dict(color=colours[rule], marker=markers[rule], markersize=2.6, label=rule)
            draw.curve(axes, rows.r, rows.rho, rows.rho_sem, drifting=~rows.stationary, **look)
        if noise in QUOTED:
            axes.plot(*QUOTED[noise], "kx", markersize=5, zorder=3, label="the paper's values")

    for _, rows in points.groupby("rule"):
        right.plot(rows.r, rows.rho, color="0.75", linewidth=2.5, label="simulation")
    rows = theory[theory.K == noise]
    lines = rows.assign(rho=rows.rho.where(rows.settled)).set_index(["start", "rule", "r"]).rho
    for rule, line in lines["random"].unstack("rule").items():
        right.plot(line, color=colours[rule], label=f"{rule}, in theory")
    second = lines["clustered"]["local"]
    if (second - lines["random"]["local"]).abs().max() > 0.01:
        right.plot(second, "--", color=colours["local"], label="theory from clusters")

    left.set(title=f"simulation, $K = {noise:g}$", ylabel=r"cooperators $\rho_C$")
    right.set(title=f"theory, $K = {noise:g}$", xlim=r_limits, ylim=(-0.04, 1.04))

for axes in panels.flat if r_limits[0] < 0 else ():
    axes.axvspan(r_limits[0], 0, color="0.94", zorder=0, label="no dilemma")
for axes in panels[-1]:
    axes.set_xlabel("cost-to-benefit ratio $r$")
draw.letter(panels)
draw.key(figure, title="side $L$ = " + " and ".join(map(str, sorted(set(drawn.L)))))
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The density of cooperators against the cost, from simulation (left) and from the pair "
    "approximation (right). Standard errors are mostly smaller than the symbols."
)
if any(axes.child_axes for axes in figure.axes):
    caption += " An inset enlarges the pairwise rule's fall."
if any(noise in QUOTED for noise in K):
    caption += " The crosses are the densities in the caption of the paper's Figure 3."
if not theory.settled.all():
    caption += " A line has a gap where the approximation does not settle."
alt = "Curves of the density of cooperators against r for the pairwise and the local rule."

settings = {
    "side L": f"{L}; {enlarge * L} near a transition",
    "steps to relax": f"{relax:,}; {relax_near:,} near a transition",
    "steps measured": steps,
    "replicas": f"{replicas}; {replicas_near} near a transition; {replicas_drop} across a drop",
    "points still drifting": f"{(~drawn.stationary).sum()} of {len(drawn)}",
    "largest standard error": f"{drawn.rho_sem.max():.1g}",
}
in_the_paper = ["100 to 400", "until stationary", "10,000", "50"]
record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=False)))
record.figure(figure, caption, alt, simulation=drawn, approximation=theory)

# %% [markdown]
# ## Try it yourself
#
# Take the cost $r = 0.1$, and raise the noise from 0.83 to 2 and to 5. Does more noise help the
# cooperators of the local rule?

# %% tags=["hide-cell"]
table = pdlib.sweep("local", K=[0.83, 2, 5], r=0.1, L=50, relax=1500, steps=1000, replicas=4)
print(table[["K", "rho", "rho_sem"]].round(3))

# %% [markdown] tags=["hide-cell"]
# It helps them here. The more noise there is, the less the payoffs matter, and the closer the
# density comes to one half. By the same token, noise would harm cooperators who were in the
# majority.

# %% [markdown]
# ## Checks
#
# The distance is the root-mean-square difference between the theory and the simulation, over
# $0 < r < 1$. At a crossing the local rule overtakes the pairwise rule.

# %% tags=["hide-input"]
comparison = curves.compare_curves(drawn, theory)
with_errors = comparison.map(lambda pair: formatting.plus_minus(*pair, digits=3))
record.table("comparison", with_errors.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(figure_1, drawn, theory)
