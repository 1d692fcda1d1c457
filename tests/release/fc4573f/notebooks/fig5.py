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
# changes only at a cost where two averages tie. Below $1/6$ the local rule's cooperators can
# multiply. Just above it the plus still grows, but into shapes that die. In the shaded range it can
# no longer grow, and for that very reason it survives. A few blocks survive there too, by turning
# into a plus, which is [the only small shape that is frozen](survivors.ipynb).

# %% tags=["hide-input"]
import warnings
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

import pdlib
from pdlib.clusters.patterns import drawing, extent, read_pattern
from pdlib.paper.claims.patterns import BLOCK, PLUS, SHAPE, figure_5
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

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
steps = 4000  # Monte Carlo steps
replicas = 50
seed = 2012
name = "fig5"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
patterns = read.words("patterns", patterns, lambda each: drawing(read_pattern(each)))
K, r = read.number("K", K, least=0), read.numbers("r", r)
L = read.side("L", L, least=2 + max(3, *map(extent, patterns)))
steps, replicas = read.count("steps", steps), read.count("replicas", replicas)
seed = read.seed("seed", seed)
read.refuse_others(dir())

record = Record("fig5", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# We place each shape on a lattice of defectors, and add a row of three for comparison.

# %%
protocol = dict(relax=steps, steps=8, replicas=replicas, seed=seed, **running)
fates = pd.concat(
    pdlib.sweep(rule, K, r, initial=pdlib.place(pattern, L), **protocol).assign(pattern=pattern)
    for pattern in dict.fromkeys([*patterns, "CCC"])
    for rule in ["pairwise", "local"]
).sort_values("r", kind="stable", ignore_index=True)
fates["survival"] = 1 - fates.all_D
fates["survival_sem"] = np.sqrt(fates.survival * fates.all_D / replicas)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
strategies = {"defector": draw.RED, "cooperator": draw.BLUE}
labels = {
    BLOCK: {"2": "C", "1+4r": "D"},
    PLUS: {"4": "C_1", "1": "C_2", "2+4r": "D_1", "1+4r": "D_2"},
}
side = 2 + max(3, *map(extent, patterns))  # of the largest picture, in cells


def draw_shape(axes, pattern):
    grid = pdlib.place(pattern, extent(pattern) + 2)
    helpers = sum(np.roll(grid, step, axis) for step in (1, -1) for axis in (0, 1))
    axes.pcolormesh(grid, cmap=ListedColormap([*strategies.values()]), edgecolor="white")
    for (row, column), count in np.ndenumerate(helpers):
        payoff = f"{count}" if grid[row, column] else f"{count}+4r".removeprefix("0+")
        label = labels.get(pattern, {}).get(payoff)
        text = f"${label}$\n" * bool(label) + payoff.replace("r", "$r$")
        look = dict(color="white" if grid[row, column] else "black", size=40 / side)
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", **look)
    axes.set(title=SHAPE.get(pattern, "a shape"), xlim=(0, side), ylim=(side, 0), aspect="equal")
    axes.set_axis_off()


def draw_steps(axes, rows, **look):
    """Draw survival between the ties, which are all multiples of 1/48. Return where it jumps."""
    rows = rows[~np.isclose(48 * rows.r, np.round(48 * rows.r), rtol=0, atol=1e-9)]
    levels = rows.groupby(np.floor(48 * rows.r).astype(int)).first()
    edges = np.append(levels.index, levels.index[-1] + 1) / 48
    axes.stairs(levels.survival, edges, baseline=None, **look)
    low, high = levels.survival - levels.survival_sem, levels.survival + levels.survival_sem
    axes.stairs(high, edges, baseline=low, fill=True, color=look["color"], alpha=0.3, linewidth=0)
    axes.plot([], [], color=colours["local"], alpha=0.3, linewidth=6, label="standard error")
    return [Fraction(n, 48) for n in levels.index[levels.survival.diff().abs() > 0]]


has_steps = K == 0 and len(r) > 2 and np.diff(sorted(r)).max() < 0.02
width, height = 6.8, 0.5 + 2.5 * len(patterns)  # inches
figure, panels = plt.subplots(
    len(patterns), 2, figsize=(width, height), dpi=160, width_ratios=(1, 2.1), squeeze=False
)
for pattern, (picture, axes) in zip(patterns, panels, strict=True):
    draw_shape(picture, pattern)
    jumps = []
    for rule, rows in fates[fates.pattern == pattern].groupby("rule", sort=False):
        look = dict(color=colours[rule], linewidth=2.8 if rule == "pairwise" else 1.3, label=rule)
        if has_steps:
            jumps += draw_steps(axes, rows, **look)
        else:
            draw.curve(axes, rows.r, rows.survival, rows.survival_sem, **look)
    axes.set(title=f"its fate after {steps:,} steps, $K = {K:g}$, $L = {L}$")
    axes.set(ylim=(-0.05, 1.05), xlim=axes.get_xlim())
    axes.set(xlabel="cost-to-benefit ratio $r$", ylabel="share of runs that survive")
    if jumps and np.ptp(r) < 0.5:  # or else the fractions would crowd
        ticks = sorted({*jumps, *(Fraction(n, 8) for n in range(-8, 9))})
        ticks = [tick for tick in ticks if min(r) - 0.01 < tick < max(r) + 0.01]
        text = [rf"$\frac{{{n.numerator}}}{{{n.denominator}}}$" if n else "0" for n in ticks]
        axes.set_xticks([*map(float, ticks)], text, fontsize=11)
    frozen = pdlib.frozen_range(pattern, "local")
    if K == 0 and not frozen.is_empty and frozen.low < max(r) and frozen.high > min(r):
        axes.axvspan(*map(float, frozen), color="0.88", zorder=0, label="frozen (local rule)")

for strategy, colour in reversed(strategies.items()):
    panels[0, 0].plot([], [], "s", color=colour, markersize=9, label=strategy)
draw.letter(panels)
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Left: clusters of cooperators among defectors, with every player's payoff. Right: the share "
    f"of {replicas} runs from each cluster that still have cooperators after {steps + 8:,} steps "
    f"at K = {K:g}, with standard errors."
)
if has_steps:
    caption += " Runs at a cost that lies exactly on a tie are not drawn."
alt = "Small clusters of cooperators with their payoffs, and how often each survives against r."

settings = {
    "method": "exact analysis, and simulation",
    "side L": L,
    "steps": steps + 8,
    "replicas": replicas,
    "points still drifting": "does not apply to survival at a fixed time",
}
players = pd.concat(
    pdlib.boundary_players(pattern, rule).assign(pattern=pattern, rule=rule)
    for pattern in patterns
    for rule in colours
)
numbers = fates[["pattern", "rule", "K", "r", "L", "survival", "survival_sem", "replicas", "seed"]]
record.protocol(settings, paper={"method": "exact analysis"})
record.figure(figure, caption, alt, fates=numbers.assign(steps=steps + 8), players=players)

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
# The first table has the payoffs that each kind of player on a border compares, and the costs at
# which it keeps its strategy. The second counts the runs that survive.

# %% tags=["hide-input"]
kinds = players[["pattern", "rule", "strategy", "P_C", "P_D", "keeps"]].drop_duplicates()
kinds = kinds.assign(pattern=kinds.pattern.replace(SHAPE), P_D=kinds.P_D.map("{} + 4r".format))
names = {"pattern": "shape", "strategy": "player", "P_C": "C earns", "P_D": "D earns"}
record.table("players", kinds.rename(columns=names))

counts = [
    {
        "shape": SHAPE.get(pattern, pattern),
        "rule": rule,
        f"at r = {min(r):g}": f"{rows.survival.iloc[0] * replicas:.0f} of {replicas}",
        "last r with most": f"{rows.r[rows.survival > 0.5].max():g}".replace("nan", "none"),
        "last r with any": f"{rows.r[rows.survival > 0].max():g}".replace("nan", "none"),
    }
    for (pattern, rule), rows in fates.groupby(["pattern", "rule"], sort=False)
]
record.table("fates", pd.DataFrame(counts))

# %% tags=["hide-input", "remove-output"]
record.judge(figure_5, players, fates)
