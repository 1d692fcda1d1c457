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
# On the right is the paper's theory, the [pair approximation](../book/pair-approximation.md), over
# a pale copy of each simulated curve. At high noise it has the right picture, crossing included. At
# low noise it wrongly lets the pairwise rule's cooperators survive the higher cost.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import curves, formatting, ran
from pdlib.paper.claims.densities import QUOTED, figure_1
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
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
read = Parameters(globals())  # keep this line last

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
# ## The plain version
#
# `pdlib.sweep` simulates one rule at each noise and each cost. It returns a table with a row for
# each point, in which `rho` is the density of cooperators and `rho_sem` is its standard error.
# `**running` only says where runs are kept, and how many threads work on them.
#
# <!-- alt: The density of cooperators against the cost, for both rules and in a panel for each
# noise. The pairwise rule's curve falls in few points, and the local rule's falls later. -->

# %%
rules = ["pairwise", "local"]  # a further one can be a name, or a function of your own
protocol = dict(L=L, relax=relax, steps=steps, replicas=replicas, seed=seed, **running)
plain = pd.concat([pdlib.sweep(rule, K, r, **protocol) for rule in rules])

pdlib.plot(plain, x="r", by="K")
plt.show()

# %% [markdown]
# That is the paper's result already. The next three steps add better points to this table, where
# it is weakest.
#
# ## Look closer at the pairwise rule
#
# Its curve falls so fast that only a few points lie on the slope. `zoom_in` picks further costs,
# between the last at which all players cooperate and the first at which none does.

# %%
zoomed = plain
for noise, curve in plain[plain.rule == "pairwise"].groupby("K"):
    costs = curves.zoom_in(curve, zoom)
    if costs and "pairwise" in rules:  # and not a function of yours with that name
        closer = pdlib.sweep("pairwise", noise, costs, **protocol)
        zoomed = pd.concat([zoomed, closer])

# %% [markdown]
# ## Use a larger lattice near a transition
#
# A small lattice can lose a rare strategy by chance, although a large one would keep it. So we
# repeat a point on a larger lattice if one strategy is rare there, or died in some replicas, or was
# still drifting. `best_lattice` puts the new rows in the place of the old ones.

# %%
near = protocol | dict(L=enlarge * L, relax=relax_near, replicas=replicas_near)
names = plain.rule.unique()  # what the tables call the rules

enlarged = zoomed
for rule, rule_name in zip(rules, names, strict=True):
    doubtful = curves.near_transitions(zoomed[zoomed.rule == rule_name])
    if enlarge > 1 and doubtful:
        larger = pdlib.sweep(rule, points=doubtful, **near)
        enlarged = curves.best_lattice(enlarged, larger)

# %% [markdown]
# ## Follow the local rule's last drop
#
# At low noise the local rule goes from many cooperators to none between two neighbouring costs. Is
# that a jump, or a steep slope? A few more costs across the drop show that it is a slope.

# %%
across = near | dict(replicas=replicas_drop)

drawn = enlarged
for noise, curve in plain[plain.rule == "local"].groupby("K"):
    costs = curves.across_a_drop(curve, zoom // 4)  # few, since the large lattice is slow
    if costs and "local" in rules:
        closer = pdlib.sweep("local", noise, costs, **across)
        drawn = curves.best_lattice(drawn, closer)

# %% [markdown]
# ## Add the theory
#
# The [pair approximation](../book/pair-approximation.md) replaces the lattice by two numbers: the
# density of cooperators $p_C$, and the share $p_{CC}$ of links that join two of them. Among the
# players with $n$ cooperating neighbours, let $J(n)$ be the flow from defection to cooperation,
# less the flow back. The rule decides it. Each such switch makes or breaks $n$ links between
# cooperators, and so with $k$ neighbours
#
# $$
# \dot p_C = \sum_{n=0}^{k} J(n), \qquad \dot p_{CC} = \sum_{n=0}^{k} \frac{2n}{k} J(n) .
# $$
#
# `pdlib.approximate` follows these equations until they come to rest. `ran.theories` reads $k$, the
# game and the start from our table, so that the theory describes the model that ran.

# %%
theories = ran.theories(rules, drawn)  # for each rule that has a theory, the keywords to use
r_wide = np.linspace(min(r) - 0.15, max(r) + 0.15, 150)  # its curves reach further

theory = pd.DataFrame()
for rule, model in theories.items():
    solved = pdlib.approximate(rule, K, r_wide, **model)
    theory = pd.concat([theory, solved])

# %% [markdown]
# Where the equations come to rest can depend on where they start. At low noise the local rule's
# have a second resting state, which they reach if the cooperators start in clusters. The paper does
# not name its start, so we solve for that one too.

# %%
if "local" in theories:
    from_clusters = theories["local"] | dict(start="clustered")
    solved = pdlib.approximate("local", K, r_wide, **from_clusters)
    theory = pd.concat([theory, solved])

# %% [markdown]
# ## Draw
#
# These settings decide how the figure looks. The paper's own values are marked only if its rules
# ran in its model. `ran.departures` lists the ways in which a table's model differs from that.

# %%
looks = [  # for the rules, in their order
    dict(color=draw.GOLD, marker="o"),
    dict(color=draw.GREEN, marker="s"),
    dict(color=draw.BROWN, marker="^"),
    dict(color=draw.LILAC, marker="v"),
]
ink = plt.rcParams["text.color"]  # black, or white in a dark style
width, row_height = 6.8, 2.5  # inches
inset_box = 0.72, 0.6, 0.27, 0.39  # left, bottom, width and height, as shares of a panel

highest_cost = max(r)
if theories:
    highest_cost = max([*r, *theory.r[theory.rho > 0]])
r_limits = min(r) - 0.01, highest_cost + 0.01  # of the axis only

look_of = dict(zip(names, looks, strict=False))
is_the_papers = rules == ["pairwise", "local"] and not ran.departures(drawn)
is_prisoners_dilemma = ran.values("game", drawn) == ["prisoners-dilemma"]

# %% [markdown]
# There is a function for each kind of panel: the simulation, its inset, and the theory. Each gets
# the rows of one noise.


# %%
def draw_simulation(axes, points, noise):
    for rule in names:
        rows = points[points.rule == rule].sort_values("r")
        look = look_of[rule] | dict(markersize=2.6, label=rule)
        draw.curve(axes, rows.r, rows.rho, rows.rho_sem, drifting=~rows.stationary, **look)
    if is_the_papers and noise in QUOTED:
        costs, densities = QUOTED[noise]
        in_range = (min(r) <= costs) & (costs <= max(r))
        if in_range.any():
            cross = dict(color=ink, markersize=5, zorder=3, label="the paper's values")
            axes.plot(costs[in_range], densities[in_range], "x", **cross)


def draw_inset(axes, points, noise):
    """Enlarge the pairwise rule's fall, if it is too narrow to see and the corner is free."""
    falling = points[(points.rule == "pairwise") & points.rho.between(0.001, 0.99)]
    first, last = falling.r.min(), falling.r.max()
    is_narrow = 0 < last - first < np.ptp(r_limits) / 4
    corner_begins = r_limits[0] + 0.6 * np.ptp(r_limits)
    in_the_corner = (points.r > corner_begins) & (points.rho > 0.5)
    if is_narrow and not in_the_corner.any():
        inset = axes.inset_axes(inset_box, xlim=(first, last))
        draw_simulation(inset, points, noise)
        inset.tick_params(labelsize=7, pad=1.5)
        inset.xaxis.set(major_locator=plt.MaxNLocator(2), major_formatter="{x:g}")
        inset.set_xlabel("$r$", fontsize=8, labelpad=0)
        inset.set_ylabel(r"$\rho_C$", fontsize=8, labelpad=2)


def draw_theory(axes, solutions, points):
    for rule, rows in solutions.groupby("rule", sort=False):
        colour = look_of[rule]["color"]
        rho = rows.rho.where(rows.settled)  # NaN, and so a gap, where it did not come to rest
        usual, second = rows.start != "clustered", rows.start == "clustered"
        axes.plot(rows.r[usual], rho[usual], color=colour, label=f"{rule}, in theory")
        if second.any() and not np.allclose(rho[second], rho[usual], atol=0.01, equal_nan=True):
            axes.plot(rows.r[second], rho[second], "--", color=colour, label="theory from clusters")
    for rule in names:
        rows = points[points.rule == rule].sort_values("r")
        pale = dict(color=look_of[rule]["color"], alpha=0.3, linewidth=3.5, zorder=1)
        axes.plot(rows.r, rows.rho, label=f"{rule}, simulated", **pale)


# %% [markdown]
# The layout has a row for each noise. Its key names the lattice, and any change to the model.

# %% tags=["hide-input", "remove-output"]
columns = 2 if theories else 1
size = width, 0.8 + row_height * len(K)
figure, panels = plt.subplots(
    len(K), columns, figsize=size, dpi=160, sharex=True, sharey=True, squeeze=False
)
for noise, row in zip(K, panels, strict=True):
    points = drawn[drawn.K == noise]
    draw_simulation(row[0], points, noise)
    draw_inset(row[0], points, noise)
    row[0].set(title=f"simulation, $K = {noise:g}$", ylabel=r"cooperators $\rho_C$")
    row[0].set(xlim=r_limits, ylim=(-0.04, 1.04))
    if theories:
        draw_theory(row[1], theory[theory.K == noise], points)
        row[1].set(title=f"theory, $K = {noise:g}$")

if is_prisoners_dilemma and min(r) < 0:
    tint = dict(color=ink, alpha=0.06, linewidth=0, zorder=0)
    for axes in panels.flat:
        for inset in axes.child_axes:
            inset.axvspan(r_limits[0], 0, **tint)
        band = axes.axvspan(r_limits[0], 0, **tint)
    band.set_label("no dilemma")
for axes in panels[-1]:
    axes.set_xlabel(ran.cost_label(drawn))
draw.letter(panels)
key = draw.key(figure, title=", ".join([ran.size(drawn), *ran.departures(drawn)]))
plt.show()

# %% tags=["hide-input", "hide-output"]
in_the_key = [text.get_text() for text in key.get_texts()]
caption = "The density of cooperators against the cost, from simulation"
if theories:
    caption += " (left) and from the pair approximation (right)"
caption += ". Error bars are standard errors, and can be smaller than the symbols."
if any(axes.child_axes for axes in figure.axes):
    caption += " An inset enlarges the pairwise rule's fall."
if "the paper's values" in in_the_key:
    caption += " The crosses are the densities in the caption of the paper's Figure 3."
if "theory from clusters" in in_the_key:
    caption += " The dashed line is the theory for cooperators who start in clusters."
if len(theories) < len(rules):
    caption += " The pair approximation is left out where it does not apply."
if theories and not theory.settled.all():
    caption += " A line has a gap where the approximation does not settle."
alt = f"The density of cooperators against r, for the rules {ran.listed('rule', drawn)}."

kinds = []
for (_, count), rows in drawn.groupby(["N", "replicas"]):
    kinds.append(f"{len(rows)} at L = {ran.listed('L', rows)} with {count} replicas")
settings = {
    "side L": ran.listed("L", drawn),
    "steps to relax": ran.listed("relax", drawn),
    "steps measured": ran.listed("steps", drawn),
    "replicas": ran.listed("replicas", drawn),
    "points": "; ".join(kinds),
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
small = dict(L=50, relax=1500, steps=1000, replicas=4, seed=seed, **running)
table = pdlib.sweep("local", K=[0.83, 2, 5], r=0.1, **small)
print(table[["K", "rho", "rho_sem"]].round(4))

# %% [markdown] tags=["hide-cell"]
# It helps them here. The more noise there is, the less the payoffs matter, and the closer the
# density comes to one half. By the same token, noise would harm cooperators who were in the
# majority.

# %% [markdown]
# ## Checks
#
# The distance is the root-mean-square difference between the theory and the simulation, over
# $0 < r < 1$, so it needs both curves in all of that range. The last two columns give the cost at
# which the local rule overtakes the pairwise rule.

# %% tags=["hide-input"]
comparison = curves.compare_curves(drawn, theory)
with_errors = comparison.map(lambda pair: formatting.plus_minus(*pair, digits=3))
with_errors.columns = with_errors.columns.str.replace("crossing", "local overtakes")
record.table("comparison", with_errors.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(figure_1, drawn, theory)
