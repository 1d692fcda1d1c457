# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other games and rules
#
# Does the local rule help cooperators in other games than the prisoner's dilemma? And does it still
# help when all players move at once, or when each has eight neighbours?
#
# **Answer.** At the noise that we mapped, it helps on average in two other classic families of
# games, the snowdrift game and the stag hunt, though not in every such game. It also helps when all
# players move at once. With eight neighbours neither rule is ahead throughout: one has more
# cooperators at a low cost, and the other keeps them up to a higher cost. Which rule does which
# depends on the noise.

# %% [markdown]
# ## What the figure shows
#
# **The maps.** A game with two strategies is given by four [payoffs](../book/glossary.md#payoff).
# We fix the reward for mutual cooperation at $R = 1$ and the punishment for mutual defection at
# $P = 0$. That leaves the temptation $T$, which a defector earns against a cooperator, and the
# sucker's payoff $S$, which that cooperator gets. Each point of a map is thus one game, and panel
# (d) names the four families:
#
# - In the **harmony game** cooperating always pays more.
# - In the **snowdrift game** it pays to do the opposite of your partner.
# - In the **stag hunt** it pays to do the same as your partner.
# - In the **prisoner's dilemma** defecting always pays more.
#
# Panels (a) to (c) show the share of cooperators under three rules. The third, "best", compares the
# highest payoffs of the two strategies around a player, where the local rule compares their means.
# Panels (e) and (f) are blue where the local rule has more cooperators than the other rule, and red
# where it has fewer.
#
# The local rule gains in games where the pairwise rule has few cooperators or none, and loses in
# games where the pairwise rule has few defectors. That is partly because it protects whichever
# strategy is rare. The gains outweigh the losses in every family but the harmony game, where there
# is nothing to gain. The rule "best" has more cooperators than the local rule in the stag hunt, and
# fewer in snowdrift games with a high temptation.
#
# **The curves** return to the paper's game. In the paper the players move one at a time and have
# four neighbours (g). When they all move at once (h), the local rule is ahead of the pairwise rule
# at the same noise, wherever any cooperators survive.
#
# With eight neighbours (i) the curves of the two rules cross. At low noise the local rule has more
# cooperators while the cost is low, but it loses them at a lower cost than the pairwise rule does.
# At high noise it is the other way round. This lattice has
# [overlapping triangles](triangles.ipynb), which are known to help the pairwise rule at low noise.
# With both changes together (j), the local rule keeps cooperators to the higher cost at either
# noise.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import pandas as pd

import pdlib
from pdlib.analysis.resampling import summarise
from pdlib.paper import planes, ran
from pdlib.paper.curves import advantage
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 24`,
# `relax = 300` and `steps = 150`.

# %% tags=["parameters", "hide-input"]
L = 100  # side of the lattice
K = 0.83  # noise on the T-S plane
T = "0:2:41"  # temptations: a list, or first:last:how_many
S = "-1:1:41"  # sucker's payoffs
K_timing = [0.1, 0.83]  # noise for synchronous steps and eight neighbours
r = [0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4]
relax = 3000  # Monte Carlo steps to discard
steps = 1000  # Monte Carlo steps to average over
replicas = 6
seed = 2012
name = "games"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, K_timing = read.number("K", K, least=0), read.numbers("K_timing", K_timing, least=0)
T, S = read.numbers("T", T, fewest=2), read.numbers("S", S, fewest=2)
L, r = read.side("L", L), read.numbers("r", r)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("games", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# We sweep the $T$-$S$ plane under each rule. The rules share their random numbers, so we subtract
# their densities [replica](../book/glossary.md#replica) by replica.

# %%
protocol = dict(L=L, relax=relax, steps=steps, replicas=replicas, seed=seed, per="replica")
protocol |= running
pairwise = pdlib.sweep("pairwise", K, T=T, S=S, **protocol)
local = pdlib.sweep("local", K, T=T, S=S, **protocol)
best = pdlib.sweep("best", K, T=T, S=S, **protocol)
gains = [planes.difference(local, pairwise), planes.difference(local, best)]
games = pd.concat([pairwise, local, best, *gains])

cell = ["rule", "K", "T", "S"]
maps = ran.labelled(summarise(games, cell), games, cell)

# %% [markdown]
# Back in the paper's game, we change the timing, the lattice, or both. Payoffs are summed, so with
# eight neighbours they are larger, and the same $K$ disturbs the players less.

# %%
settings = {
    "the paper's": dict(),
    "all at once": dict(synchronous=True),
    "8 neighbours": dict(graph="moore"),
    "both changes": dict(synchronous=True, graph="moore"),
}
tables = []
for title, setting in settings.items():
    for rule in ["pairwise", "local"]:
        table = pdlib.sweep(rule, K_timing, r, **setting, **protocol)
        tables.append(table.assign(setting=title))
runs = pd.concat(tables)

point = ["setting", "rule", "K", "r"]
curves = ran.labelled(summarise(runs, point), runs, point)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
shades = {"pairwise": ["#7d5200", draw.GOLD], "local": [draw.GREEN, "#62cfa8"]}  # for each noise
markers = ["o", "^", "s"]
line_styles = ["-", "--", ":"]


def draw_map(axes, rule, **scale):
    """Colour each game by its density, and put an open dot on those that were still drifting."""
    rows = maps[maps.rule == rule]
    grid = rows.pivot(index="S", columns="T", values="rho")
    cells = axes.pcolormesh(grid.columns, grid.index, grid, rasterized=True, **scale)
    drifting = rows[~rows.stationary]
    axes.plot(drifting["T"], drifting["S"], "o", color=draw.GREY, mfc="white", ms=2, mew=0.4)
    axes.set_title(rule)
    return cells


def name_the_games(axes):
    """Write each family's name in the middle of its games."""
    for game, (right, up) in planes.QUARTERS.items():
        is_inside = (right * (maps["T"] - 1) > 0) & (up * maps["S"] > 0)
        if is_inside.any():
            x, y = maps["T"][is_inside].mean(), maps["S"][is_inside].mean()
            axes.text(x, y, game.replace(" ", "\n"), ha="center", va="center", size=8)
    axes.set(title="the four games", xlim=axes.get_xlim(), ylim=axes.get_ylim())


def draw_densities(axes, table):
    """Draw a curve for each rule and noise."""
    noises = sorted(table.K.unique())
    for (rule, noise), rows in table.sort_values("r").groupby(["rule", "K"]):
        n = noises.index(noise)
        look = dict(color=shades[rule][n % 2], marker=markers[n % 3], linestyle=line_styles[n % 3])
        look |= dict(markersize=2.6, label=f"{rule}, $K = {noise:g}$")
        draw.curve(axes, rows.r, rows.rho, rows.rho_sem, ~rows.stationary, **look)
    axes.set(xlabel="cost $r$", ylim=(-0.04, 1.04))
    if table.r.min() > 0:
        axes.set_xscale("log")
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")


figure = plt.figure(figsize=(6.8, 7.2), dpi=160)
sizes = f"$L$ = {ran.listed('L', maps, curves)}, and $K$ = {ran.listed('K', maps)} on the maps"
figure.suptitle(sizes, size=10)
above, below = figure.subfigures(2, height_ratios=(2.2, 1))

squares = above.subplots(2, 3, sharex=True, sharey=True)
for axes, rule in zip(squares[0], ["pairwise", "local", "best"], strict=True):
    cells = draw_map(axes, rule, cmap=draw.DENSITY, vmin=0, vmax=1)
above.colorbar(cells, ax=squares[0], label=r"cooperators $\rho_C$")
for axes, rule in zip(squares[1, 1:], ["local − pairwise", "local − best"], strict=True):
    cells = draw_map(axes, rule, cmap=draw.DIFFERENCE, vmin=-1, vmax=1)
above.colorbar(cells, ax=squares[1, 1:], label=r"difference in $\rho_C$")
name_the_games(squares[1, 0])
for axes in squares.flat:
    axes.axvline(1, color="black", linewidth=0.5)
    axes.axhline(0, color="black", linewidth=0.5)
    axes.set(xlabel="temptation $T$", ylabel="sucker's payoff $S$")
    axes.label_outer()

panels = below.subplots(1, len(settings), sharex=True, sharey=True, squeeze=False)[0]
for axes, title in zip(panels, settings, strict=True):
    draw_densities(axes, curves[curves.setting == title])
    axes.set_title(title)
panels[0].set_ylabel(r"cooperators $\rho_C$")

draw.letter([*squares.flat, *panels])
draw.key(figure, loc="outside lower center", ncols=3, handlelength=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Top: the density of cooperators in each game. Middle: the local rule's density minus that of "
    "each other rule. Bottom: the paper's game with other timings and lattices, with standard "
    "errors."
)
alt = "Maps of cooperation over all games for three rules, and curves for other timings."
record.protocol(
    {
        "side L": ran.listed("L", maps, curves),
        "steps to relax": ran.listed("relax", maps, curves),
        "steps measured": ran.listed("steps", maps, curves),
        "replicas": ran.listed("replicas", maps, curves),
    }
)
record.figure(figure, caption, alt, planes=maps, curves=curves)

# %% [markdown]
# ## Try it yourself
#
# At $T = 1$ and $S = 0.1$, panel (e) is red: the local rule has fewer cooperators than the pairwise
# rule. Is that still so at the lower noise `K = 0.3`?

# %% tags=["hide-cell"]
small = dict(L=40, relax=1000, steps=500, seed=seed, **running)
for rule in ["pairwise", "local"]:
    table = pdlib.sweep(rule, K=[0.83, 0.3], T=1, S=0.1, **small)
    print(table[["rule", "K", "rho", "rho_sem"]].round(3))

# %% [markdown] tags=["hide-cell"]
# No. The local rule protects rare defectors only with the help of noise, so at the lower noise it
# no longer falls behind.

# %% [markdown]
# ## The numbers
#
# Here is the mean density in each family of games, without the games on the two lines.

# %% tags=["hide-input"]
record.table("quarters", planes.by_game(games))

# %% [markdown]
# For each rule, the next table gives the highest $r$ of our grid at which every replica still ends
# with cooperators. Its last column gives the local rule's smallest lead in density, over the costs
# at which either rule has cooperators. A negative lead means that it is behind there.

# %% tags=["hide-input"]
gain = advantage(runs, ["setting", "K", "r"])
record.table("survival", planes.last_survival(runs, gain))
