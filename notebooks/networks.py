# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Networks
#
# People do not live on a grid. Does the local rule still help cooperators when the players form an
# irregular network? The paper reports, without a figure, that it does on *small-world* networks, in
# which some links reach far away. It reports the same for *scale-free* networks, in which a few
# players have very many neighbours, provided that each payoff is divided by the number of
# neighbours.
#
# **Answer.** Yes. On all of these the local rule keeps cooperators alive at a much higher cost than
# the pairwise rule does. Without that division the pairwise rule does better on a scale-free
# network, which is the exception that the paper foresaw.

# %% [markdown]
# ## What the figure shows
#
# Each panel is one kind of network. It shows the share of cooperators as their cost $r$ rises, for
# both rules and at two levels of [noise](../book/glossary.md#noise) $K$. The further to the right a
# curve falls, the higher the cost that cooperators can bear. The axis of $r$ is logarithmic.
#
# A **small world**, in panels (a) to (d), starts as the square lattice, and then random pairs of
# links swap their ends. Every player keeps four neighbours, but some of them are now far away. The
# title gives the share of links that were rewired, and at 1 nothing is left of the lattice.
# Rewiring moves all the curves a little to the right, but those of the local rule always fall far
# later than those of the pairwise rule. Only at the smallest costs and the higher noise is the
# local rule slightly behind, as it is on the lattice.
#
# ## Hubs change the answer
#
# A **scale-free network** grows one player at a time. Each newcomer links to two others, and
# prefers those who already have many links
# ([Barabási and Albert, 1999](../book/references.md#barabasi1999)). The average player again has
# about four neighbours, but a few *hubs* have very many.
#
# If payoffs are summed, a hub earns far more than those around it, and they copy it. A cooperating
# hub thereby surrounds itself with cooperators and grows richer, while a defecting hub ruins its
# own neighbourhood. That is the usual explanation of why cooperators do so well on these networks.
# Panel (e) shows that the pairwise rule gains far more from the hubs than the local rule does, and
# overtakes it.
#
# A *normalised* payoff is divided by the player's number of neighbours. That takes the hubs' lead
# away, and in panel (f) the local rule is ahead again. It also shrinks all differences in payoff,
# which acts like a higher noise, so this panel cannot be compared directly with the others.

# %% tags=["hide-input"]
import math
import warnings

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd

import pdlib
from pdlib.analysis.resampling import summarise
from pdlib.networks.reading import read_graph
from pdlib.paper import formatting, ran
from pdlib.paper.claims.studies import on_networks
from pdlib.paper.curves import advantage
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L` and
# `L_irregular` to 20, `relax = 200` and `steps = 100`.

# %% tags=["parameters", "hide-input"]
graphs = ["small-world:0.01", "small-world:0.1", "small-world:0.3", "small-world:1", "scale-free"]
L = 100  # a network has L^2 players
L_irregular = 100  # the same for the scale-free network
K = [0.1, 0.83]  # noise
r = [0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.05,
     0.06, 0.07, 0.085, 0.1, 0.115, 0.13, 0.15, 0.165, 0.18, 0.2, 0.225,
     0.25, 0.275, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]  # fmt: skip
relax = 3000  # Monte Carlo steps to discard
steps = 1000  # Monte Carlo steps to average over
replicas = 10
seed = 2012
name = "networks"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
graphs = read.words("graphs", graphs, lambda graph: read_graph(graph, 30).name)
L, L_irregular = read.side("L", L), read.side("L_irregular", L_irregular)
K, r = read.numbers("K", K, least=0), read.numbers("r", r)
relax, steps = read.count("relax", relax, least=0), read.count("steps", steps)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
read.refuse_others(dir())

record = Record("networks", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# Each [replica](../book/glossary.md#replica) draws a new network, and both rules play on that same
# network from the same start. The scale-free network is run once more, with normalised payoffs.

# %%
networks = {}
for graph in graphs:
    title = graph.replace("small-world:", "small-world, ").removesuffix(".0")
    side = L_irregular if graph == "scale-free" else L
    networks[title] = dict(graph=graph, L=side)
if "scale-free" in networks:
    networks["scale-free, normalised"] = networks["scale-free"] | dict(normalise=True)

protocol = dict(relax=relax, steps=steps, replicas=replicas, seed=seed, per="replica", **running)
tables = []
for title, network in networks.items():
    for rule in ["pairwise", "local"]:
        table = pdlib.sweep(rule, K, r, **network, **protocol)
        tables.append(table.assign(network=title))
runs = pd.concat(tables)

point = ["network", "rule", "K", "r"]
curves = ran.labelled(summarise(runs, point), runs, point)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
shades = {"pairwise": ["#7d5200", draw.GOLD], "local": [draw.GREEN, "#62cfa8"]}  # for each noise
markers = ["o", "^", "s"]
line_styles = ["-", "--", ":"]
most_columns = 3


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


columns = min(len(networks), most_columns)
lines = math.ceil(len(networks) / columns)
figure = plt.figure(figsize=(6.8, 0.8 + 2.1 * lines), dpi=160)
for n, title in enumerate(networks):
    axes = figure.add_subplot(lines, columns, n + 1, title=title)
    draw_densities(axes, curves[curves.network == title])
    if n % columns == 0:
        axes.set_ylabel(r"cooperators $\rho_C$")
draw.letter(figure.axes)
draw.key(figure, ncols=3, handlelength=3, title=f"{ran.listed('N', curves)} players")
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The density of cooperators against the cost, with standard errors. A small world's number is "
    "its share of rewired links. Payoffs are summed unless a panel says that they are normalised."
)
alt = "Density of cooperators against r for both rules on small-world and scale-free networks."
settings = {
    "players": ran.listed("N", curves),
    "steps to relax": ran.listed("relax", curves),
    "steps measured": ran.listed("steps", curves),
    "replicas, each on a new network": ran.listed("replicas", curves),
}
record.protocol(settings)
record.figure(figure, caption, alt, densities=curves)

# %% [markdown]
# ## Try it yourself
#
# `graph=` also takes [a network of your own](../book/manual/graphs.md). Zachary's karate club,
# which comes with networkx, records the friendships among the members of a real club. Two of them
# are hubs. Which rule do you expect to keep more cooperators there, at $K = 0.1$ and $r = 0.05$?

# %% tags=["hide-cell"]
club = nx.Graph(list(nx.karate_club_graph().edges))  # without the weights of its links
many = dict(relax=5000, steps=8, replicas=60, seed=seed, **running)
for rule in ["pairwise", "local"]:
    table = pdlib.sweep(rule, 0.1, 0.05, graph=club, **many)
    print(table[["rule", "rho", "rho_sem", "absorbed"]].round(2))

# %% [markdown] tags=["hide-cell"]
# The pairwise rule does, as on scale-free networks with summed payoffs. So small a network ends
# with only cooperators or only defectors, so `rho` is here the chance that the cooperators win.

# %% [markdown]
# ## Checks
#
# The local rule's advantage is its density minus the pairwise rule's, taken replica by replica. The
# table gives its least and its greatest value, each with its cost.

# %% tags=["hide-input"]
gain = advantage(runs, ["network", "K", "r"])
text = formatting.with_errors(gain, "advantage", "advantage_sem")
extremes = []
for (network, noise), rows in gain.groupby(["network", "K"], sort=False):
    least = text.loc[rows.advantage.idxmin()]
    greatest = text.loc[rows.advantage.idxmax()]
    extremes.append(
        {
            "network": network,
            "K": noise,
            "least": f"{least.advantage} at {least.r:g}",
            "greatest": f"{greatest.advantage} at {greatest.r:g}",
        }
    )
record.table("advantage", pd.DataFrame(extremes))

# %% tags=["hide-input", "remove-output"]
record.judge(on_networks, gain)
