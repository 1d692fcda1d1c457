# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 5: which small clusters survive?
#
# Take away the noise, so that a player always chooses the strategy that earns more. Can a handful
# of cooperators then hold out among defectors, and at which cost $r$?
#
# **Answer.** Under the pairwise rule neither of the paper's two shapes does. Under the local rule a
# plus of five cooperators stays exactly as it is for $3/16 < r < 5/24$. At a low cost both shapes
# grow into a lasting population, even the block, to which the paper gives no chance.

# %% [markdown]
# ## What the figure shows
#
# **On the left** are the paper's shapes, as we infer them from the payoffs in its text. Every
# player earns 1 for each neighbour who cooperates. A defector earns $4r$ on top, because it saves
# the cost in each of its four games.
#
# An arm $C_2$ of the plus earns only 1, so under the pairwise rule it soon copies a defector. Under
# the local rule it compares two averages. It and the sheltered core $C_1$ earn $(1 + 4)/2 = 5/2$,
# and its three defecting neighbours earn $5/3 + 4r$. So it keeps cooperating for $r < 5/24$.
#
# The defectors compare too. $D_2$ sees a cooperator who earns 1, and defectors, itself included,
# who earn $1/4 + 4r$. It starts to cooperate if $r < 3/16$. Between these two costs nobody changes,
# and we call the shape *frozen*. The block is never frozen: its cooperators hold for $r < 1/4$, but
# at every such cost its neighbours join them.
#
# **On the right** is what becomes of each shape. The curves are exact steps, because a choice
# changes only at a cost where two averages tie.
#
# Below $1/6$ the local rule's cooperators can multiply, above all by filling in corners. Take a
# defector between two cooperators who earn 2 each. If it and its two defecting neighbours earn
# $4/3 + 4r$ on average, it joins the cooperators just when $r < 1/6$.
# [Five other ways to grow or hold on](limits.ipynb) stop at $1/6$ too. Even below it, many young
# clusters die.
#
# Just above $1/6$ the plus still grows, but always into shapes that die. So it does not survive at
# every cost below $5/24$. In the shaded range it can no longer grow, and for that very reason it
# survives. A few blocks survive there too, by turning into a plus, which is
# [the only small shape that is frozen](survivors.ipynb).

# %% tags=["hide-input"]
import warnings
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

import pdlib
from pdlib.clusters.patterns import drawing, extent, read_pattern
from pdlib.paper import ran
from pdlib.paper.claims.patterns import BLOCK, PLUS, SHAPE, figure_5
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # survival is counted at a fixed time

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib. For a quick run with others, set `steps = 300`.

# %% tags=["parameters", "hide-input"]
patterns = ["CC/CC", ".C./CCC/.C."]  # rows of C and . with / between them
K = 0.0  # noise in the simulation; the exact analysis has none
r = "0.005:0.395:40"  # cost-to-benefit ratios: a list, or first:last:how_many
L = 40  # side of the lattice on which each pattern is simulated
steps = 4000  # Monte Carlo steps to relax; a run ends 8 steps later
replicas = 50
seed = 2012
name = "fig5"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
patterns = read.words("patterns", patterns, lambda each: drawing(read_pattern(each)))
K, r = read.number("K", K, least=0), read.numbers("r", r)
widest = max(extent(pattern) for pattern in [*patterns, "CCC"])
L = read.side("L", L, least=widest + 2)
steps, replicas = read.count("steps", steps), read.count("replicas", replicas)
seed = read.seed("seed", seed)
read.refuse_others(dir())

record = Record("fig5", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## The plain version
#
# `pdlib.place` puts a shape on a lattice of defectors, and `pdlib.sweep` starts its runs from that.
# A sweep has to measure for some steps after it relaxes, so a run lasts 8 steps more than `steps`.
# Only its end matters. The column `all_D` is the share of runs that end with only defectors.
#
# <!-- alt: The share of runs that die out, against the cost, in a panel for each shape. All die
# under the pairwise rule. Under the local rule none dies at a low cost. -->

# %%
protocol = dict(relax=steps, steps=8, replicas=replicas, seed=seed, **running)
tables = []
for pattern in patterns:
    for rule in ["pairwise", "local"]:
        table = pdlib.sweep(rule, K, r, initial=pdlib.place(pattern, L), **protocol)
        tables.append(table.assign(pattern=pattern))
plain = pd.concat(tables).drop(columns="stationary")
pdlib.plot(plain, x="r", value="all_D", by="pattern", marker=".", ylabel="share of runs that die")
plt.show()

# %% [markdown]
# ## Add a smaller shape
#
# A row of three shows whether any handful of cooperators would do as well. It appears only in the
# last table of this page.

# %%
with_row = plain
if "CCC" not in patterns:
    for rule in ["pairwise", "local"]:
        table = pdlib.sweep(rule, K, r, initial=pdlib.place("CCC", L), **protocol)
        with_row = pd.concat([with_row, table.assign(pattern="CCC")], join="inner")

# %% [markdown]
# ## Count the survivors
#
# A run either survives or does not, so the share of survivors has the error of a coin's tosses.

# %%
fates = with_row.sort_values("r", kind="stable", ignore_index=True)
fates["survival"] = 1 - fates.all_D
fates["survival_sem"] = np.sqrt(fates.survival * fates.all_D / fates.replicas)
fates["time"] = fates.relax + fates.steps

# %% [markdown]
# ## Work out the payoffs
#
# Simulation tells what happens, and the payoffs tell why. `pdlib.boundary_players` gives them in
# exact fractions, with the costs at which each player keeps its strategy. This analysis knows only
# the paper's game on its lattice, so the figure leaves it out if the runs had another model.

# %%
tables = []
for pattern in patterns:
    for rule in ["pairwise", "local"]:
        tables.append(pdlib.boundary_players(pattern, rule).assign(pattern=pattern, rule=rule))
players = pd.concat(tables)

departures = ran.departures(fates.drop(columns="initial"))  # we meant to change the start
is_exact = not departures and (fates.K == 0).all()

# %% [markdown]
# ## Draw
#
# Without noise, two averages can tie only at a multiple of $1/48$. Nothing changes between two such
# costs, so if the runs lie close enough together, we draw steps and not points.

# %%
looks = {
    "pairwise": dict(color=draw.GOLD, linewidth=2.8),
    "local": dict(color=draw.GREEN, linewidth=1.3),
}
strategies = {"cooperator": draw.BLUE, "defector": draw.RED}
names = {  # of the players in the paper, by their payoff
    BLOCK: {"2": "C", "1+4r": "D"},
    PLUS: {"4": "C_1", "1": "C_2", "2+4r": "D_1", "1+4r": "D_2"},
}
xlim = (fates.r.min() - 0.025, fates.r.max() + 0.025)
width, row_height = 6.8, 2.5  # inches

ties = 48  # for each unit of r
gaps = np.diff(ran.values("r", fates))
has_steps = is_exact and len(gaps) > 1 and gaps.max() < 1 / ties


def write_payoffs(axes, pattern, grid):
    """Write each player's payoff on it, below its name if it has one."""
    helpers = np.zeros(grid.shape, int)
    for shift in [(1, 0), (-1, 0), (0, 1), (0, -1)]:
        helpers += np.roll(grid, shift, axis=(0, 1))
    for (row, column), count in np.ndenumerate(helpers):
        if grid[row, column]:
            payoff, ink = f"{count}", "white"
        elif count == 0:
            payoff, ink = "4r", "black"
        else:
            payoff, ink = f"{count}+4r", "black"
        text = payoff.replace("r", "$r$")
        if payoff in names.get(pattern, {}):
            text = f"${names[pattern][payoff]}$\n{text}"
        look = dict(color=ink, size=40 / (widest + 2), ha="center", va="center")
        axes.text(column + 0.5, row + 0.5, text, **look)


def draw_shape(axes, pattern):
    grid = pdlib.place(pattern, extent(pattern) + 2)
    colours = ListedColormap([strategies["defector"], strategies["cooperator"]])
    axes.pcolormesh(grid, cmap=colours, edgecolor="white")
    if not departures:
        write_payoffs(axes, pattern, grid)
    axes.set(title=SHAPE.get(pattern, "a shape"), aspect="equal")
    axes.set(xlim=(0, widest + 2), ylim=(widest + 2, 0))  # one scale for all the shapes
    axes.set_axis_off()


def draw_steps(axes, rows, **look):
    """Draw the survival between each two ties, and return the costs at which it jumps."""
    position = ties * rows.r
    is_on_a_tie = (position - position.round()).abs() < 1e-9
    between_ties = rows[~is_on_a_tie]
    step = np.floor(position).astype(int)  # the number of the last tie below each cost
    levels = between_ties.groupby(step).first()  # all costs of a step have the same runs
    edges = np.append(levels.index, levels.index[-1] + 1) / ties
    axes.stairs(levels.survival, edges, baseline=None, **look)

    if levels.survival_sem.any():
        low, high = levels.survival - levels.survival_sem, levels.survival + levels.survival_sem
        band = dict(color=look["color"], alpha=0.3, linewidth=0, label="standard error")
        axes.stairs(high, edges, baseline=low, fill=True, **band)
    has_jumped = levels.survival.diff().abs() > 0
    return [Fraction(n, ties) for n in levels.index[has_jumped]]


def name_the_jumps(axes, jumps):
    """Put a tick with its fraction at each jump, and at each multiple of 1/8."""
    eighths = [Fraction(n, 8) for n in range(-8, 9)]
    ticks = sorted({*jumps, *eighths})
    labels = []
    for tick in ticks:
        if tick.denominator == 1:
            labels.append(f"{tick}")
        else:
            labels.append(rf"$\frac{{{tick.numerator}}}{{{tick.denominator}}}$")
    axes.set_xticks([float(tick) for tick in ticks], labels, fontsize=11)


def draw_fate(axes, pattern):
    """Draw the share of the runs from a shape that survive, for each rule."""
    jumps = []
    for rule, rows in fates[fates.pattern == pattern].groupby("rule", sort=False):
        if has_steps:
            jumps += draw_steps(axes, rows, label=rule, **looks[rule])
        else:
            draw.curve(axes, rows.r, rows.survival, rows.survival_sem, label=rule, **looks[rule])
    if jumps and xlim[1] - xlim[0] < 0.55:  # or else the fractions would crowd
        name_the_jumps(axes, jumps)

    frozen = pdlib.frozen_range(pattern, "local")
    if is_exact and not frozen.is_empty:
        low, high = max(frozen.low, xlim[0]), min(frozen.high, xlim[1])
        if low < high:
            tint = dict(color="0.5", alpha=0.25, linewidth=0, zorder=0)
            axes.axvspan(low, high, **tint, label="frozen (local rule)")
    axes.set(title=f"its fate after {ran.listed('time', fates)} steps")
    axes.set(xlabel=ran.cost_label(fates), ylabel="share of runs that survive")
    axes.set(xlim=xlim, ylim=(-0.05, 1.05))


# %% tags=["hide-input", "remove-output"]
size = (width, 0.7 + row_height * len(patterns))
figure, panels = plt.subplots(
    len(patterns), 2, figsize=size, dpi=160, width_ratios=(1, 2.1), squeeze=False
)
for pattern, (left, right) in zip(patterns, panels, strict=True):
    draw_shape(left, pattern)
    draw_fate(right, pattern)

for strategy, colour in strategies.items():
    panels[0, 0].plot([], [], "s", color=colour, markersize=9, label=strategy)
model = [f"$K$ = {ran.listed('K', fates)}", ran.size(fates), *departures]
draw.letter(panels)
draw.key(figure, ncols=3, title=", ".join(model))
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = "Left: clusters of cooperators among defectors"
caption += "." if departures else ", with every player's payoff."
caption += (
    f" Right: the share of {ran.listed('replicas', fates)} runs from each cluster that still have "
    f"cooperators after {ran.listed('time', fates)} steps at K = {ran.listed('K', fates)}, with "
    "standard errors."
)
if has_steps:
    caption += " Runs at a cost that lies exactly on a tie are not drawn."
alt = "Small clusters of cooperators with their payoffs, and how often each survives against r."

settings = {
    "method": "simulation" if departures else "exact analysis, and simulation",
    "side L": ran.listed("L", fates),
    "steps": ran.listed("time", fates),
    "replicas": ran.listed("replicas", fates),
    "points still drifting": "does not apply to survival at a fixed time",
}
numbers = {"fates": fates}
if not departures:
    numbers["players"] = players
record.protocol(settings, paper={"method": "exact analysis"})
record.figure(figure, caption, alt, **numbers)

# %% [markdown]
# ## Try it yourself
#
# The cooperators of a square of nine, `"CCC/CCC/CCC"`, hold out to a higher cost than those of the
# plus. Why is the square never frozen?

# %% tags=["hide-cell"]
rim = pdlib.boundary_players("CCC/CCC/CCC", "local")
for player in rim.drop_duplicates(["strategy", "keeps"]).itertuples():
    payoffs = f"cooperators earn {player.P_C} and defectors {player.P_D} + 4r"
    print(f"{player.strategy}: {payoffs}, so it stays for {player.keeps}")

# %% [markdown] tags=["hide-cell"]
# A cooperator in the middle of an edge earns so well that the defector next to it starts to
# cooperate, unless the cost is very high. But at such a cost the corners give up. No cost suits
# them both.

# %% [markdown]
# ## Checks
#
# The first table has the payoffs that each kind of player on a border compares in the paper's
# model, and the costs at which it keeps its strategy. The second counts the runs that survive.

# %% tags=["hide-input"]
kinds = players[["pattern", "rule", "strategy", "P_C", "P_D", "keeps"]].drop_duplicates()
kinds["pattern"] = kinds.pattern.replace(SHAPE)
kinds["P_D"] = [f"{payoff} + 4r" for payoff in kinds.P_D]
headings = {"pattern": "shape", "strategy": "player", "P_C": "C earns", "P_D": "D earns"}
record.table("players", kinds.rename(columns=headings))


def last_cost(rows):
    return f"{rows.r.max():g}" if len(rows) else "none"


counts = []
for (pattern, rule), rows in fates.groupby(["pattern", "rule"], sort=False):
    first = rows.iloc[0]
    counts.append(
        {
            "shape": SHAPE.get(pattern, pattern),
            "rule": rule,
            f"at r = {first.r:g}": f"{first.survival * first.replicas:.0f} of {first.replicas}",
            "most survive up to r": last_cost(rows[rows.survival > 0.5]),
            "some survive up to r": last_cost(rows[rows.survival > 0]),
        }
    )
record.table("fates", pd.DataFrame(counts))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_5, players, fates)
