# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Overlapping triangles
#
# Under the pairwise rule, cooperators on the square lattice do best at a middling
# [noise](../book/glossary.md#noise). Under the local rule there is no such best noise. The paper
# explains this by saying that the local rule acts as if the lattice had overlapping triangles,
# which are groups of three players who are all neighbours of each other. Does a lattice that really
# has such triangles lack a best noise too?
#
# **Answer.** Yes, as the paper says, although the local rule's own curve has a slight peak at very
# low noise. We also compared the whole curves, which is a test of our own, and there the likeness
# ends. High noise wipes out the advantage of real triangles, whereas under the local rule it lets
# cooperators bear a higher cost.

# %% [markdown]
# ## What the figure shows
#
# Each point is a [threshold](../book/glossary.md#threshold): the highest cost $r$ at which
# cooperators survive. Every player has four neighbours on all three networks.
#
# Panel (a) shows the pairwise rule on two networks with no triangles or hardly any. On the square
# lattice the curve rises and falls like a bell, and its peak is the best noise. The same shape
# appears on a random regular graph, whose links are drawn at random. At low noise a few cooperators
# linger on that graph, and our runs cannot tell whether they would last for ever. There we know
# only a cost at which they surely die. The threshold may lie anywhere below it, even at zero.
#
# Panel (b) shows the two cases that the paper likens to each other. On the kagome lattice, which is
# drawn in the panel, every player belongs to two triangles that touch corner to corner. There the
# pairwise rule has no bell, and its cooperators do best at the lowest noise, as [Szabó, Vukov and
# Szolnoki](../book/references.md#szabo2005) found. The local rule's curve is nearly flat, with a
# slight peak and a slight dip, and then it climbs. That climb has [a cause of its
# own](mechanism.ipynb), which has nothing to do with triangles. The peak shows only because we
# followed that curve to lower noises than the other, so the kagome lattice may have one too.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import formatting
from pdlib.paper.claims.triangles import with_triangles
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set all three
# sides to 32, and both numbers of steps to 256.

# %% tags=["parameters", "hide-input"]
K = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.83, 2]  # noise
K_low = [0.0002, 0.001, 0.005]  # further noises, for the local rule
r_low = [0.15, 0.18]  # the range to search there; it leaves out the frozen pluses
L = 116  # the kagome lattice has 3 L^2 players
L_regular = 200  # a random regular graph has L^2
steps = 8192  # Monte Carlo steps of the longest runs
replicas = 4
seed = 2012
seed_regular = 3001
points = 16  # values of r in each grid of the search
r = [-1, 1]  # the range to search
L_square = 200  # the same for the square lattice, as in Figure 2
steps_square = 16384
replicas_square = 6
points_square = 16
name = "triangles"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.interval("r", r)
K_low, r_low = read.numbers("K_low", K_low, least=0), read.interval("r_low", r_low)
L, L_regular = read.side("L", L), read.side("L_regular", L_regular)
L_square, steps = read.side("L_square", L_square), read.count("steps", steps, least=16)
steps_square = read.count("steps_square", steps_square, least=16)
replicas = read.count("replicas", replicas)
replicas_square = read.count("replicas_square", replicas_square)
seed, seed_regular = read.seed("seed", seed), read.seed("seed_regular", seed_regular)
points = read.count("points", points, least=6, most=1024)
points_square = read.count("points_square", points_square, least=6, most=1024)
read.refuse_others(dir())

record = Record("triangles", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## With and without triangles
#
# A small world in which every link has been rewired is a random regular graph of degree four. We
# decided to treat its unresolved thresholds apart from the others after we had seen a first run, so
# the run that is shown uses a new seed.

# %%
search = dict(steps=steps, replicas=replicas, points=points, r=r, **running)
kagome = pdlib.threshold("pairwise", K, graph="kagome", L=L, seed=seed, **search)
regular = pdlib.threshold(
    "pairwise", K, graph="small-world:1", L=L_regular, seed=seed_regular, **search
).assign(graph="random regular")

# %% [markdown]
# The square lattice's thresholds are those of Figure 2, and of [the appendix on its
# limits](limits.ipynb).

# %%
square = dict(L=L_square, steps=steps_square, replicas=replicas_square, points=points_square)
square |= dict(seed=seed, **running)
pairwise = pdlib.threshold("pairwise", K, r=r, **square)
local = pdlib.threshold("local", K, r=r, **square)
local = pd.concat([pdlib.threshold("local", K_low, r=r_low, **square), local]).drop_duplicates("K")

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
figure, (without, with_) = plt.subplots(1, 2, figsize=(6.8, 3.4), dpi=160)
draw.boundary(without, pairwise, color=draw.GOLD, label="pairwise, square")
look = dict(color=draw.BROWN, marker="P", linestyle=":", label="pairwise, random regular")
draw.boundary(without, regular[regular.kind == "estimate"], **look)
open_below = regular[regular.kind == "bounds"]
if len(open_below):
    at_most = open_below.r_c + open_below.r_c_err
    without.plot(open_below.K, at_most, "v", color=draw.BROWN, mfc="white", label="upper bound")
without.set(title="no triangles", ylabel="threshold $r_c$", ylim=(0, None))
draw.noise_axis(without, K)

draw.boundary(with_, kagome, color=draw.GOLD, marker="^", linestyle="--", label="pairwise, kagome")
draw.boundary(with_, local, color=draw.GREEN, marker="s", label="local, square")
with_.set(title="triangles, real or as if", ylim=(0, None))
draw.noise_axis(with_, local.K)

sketch = with_.inset_axes((0.05, 0.66, 0.45, 0.32), aspect="equal")
sketch.set_axis_off()
corners = np.array([0, 1, np.exp(1j * np.pi / 3)])  # of a triangle, as complex numbers
for row, column, turned in np.ndindex(2, 3, 2):
    triangle = 2 * column + row + 1j * np.sqrt(3) * row + (-1) ** turned * corners
    sketch.fill(triangle.real, triangle.imag, facecolor="0.88", edgecolor=draw.GREY, linewidth=0.6)
    sketch.plot(triangle.real, triangle.imag, "ko", markersize=2)

draw.letter([without, with_])
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The cost above which cooperators die out, against the noise. The two panels have different "
    "scales, and (b) has a sketch of the kagome lattice. Error bars, most of them smaller than the "
    "symbols, include the change with the size and duration of the runs."
)
alt = (
    "Thresholds against noise. Without triangles the pairwise rule has a peak. On the kagome "
    "lattice its threshold falls steadily, and the local rule's rises at high noise."
)
settings = {
    "kagome lattice": f"{3 * L**2:,} players, {steps:,} steps, {replicas} replicas",
    "random regular graph": f"{L_regular**2:,} players, {steps:,} steps, {replicas} replicas",
    "square lattice": f"L = {L_square}, {steps_square:,} steps, {replicas_square} replicas",
}
record.protocol(settings)
found = pd.concat([kagome, regular, pairwise, local], ignore_index=True)
record.figure(figure, caption, alt, thresholds=found)

# %% [markdown]
# ## Try it yourself
#
# At low noise, triangles help cooperators and so does the local rule. Put the local rule on the
# kagome lattice, at `K = 0.1`. Do the two effects add up?

# %% tags=["hide-cell"]
small = dict(K=0.1, r=[0, 0.3], L=48, steps=1024, points=16)
cases = [(rule, graph) for rule in ["pairwise", "local"] for graph in ["square", "kagome"]]
table = pd.concat(pdlib.threshold(rule, graph=graph, **small) for rule, graph in cases)
print(table[["rule", "graph", "r_c", "r_c_err"]].round(3).to_string(index=False))

# %% [markdown] tags=["hide-cell"]
# No. Each change raises the threshold on its own, but with both the threshold is lower than with
# either one alone.

# %% [markdown]
# ## Checks

# %% tags=["hide-input"]
text = formatting.threshold_text(found)
is_open = (found.graph == "random regular") & (found.kind == "bounds")
text.loc[is_open, "r_c"] = (found.r_c + found.r_c_err)[is_open].map("below {:.3f}".format)
wide = text.pivot(index="K", columns=["rule", "graph"], values="r_c").fillna("")
wide.columns = [", ".join(each) for each in wide.columns]
record.table("thresholds", wide.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(with_triangles, found)
