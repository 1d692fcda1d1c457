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
# **Answer.** Yes, as the paper says. Over the noises at which we have both curves, neither has a
# peak. We also compared their shapes, which is a test of our own, and there the likeness ends. High
# noise wipes out the advantage of real triangles, whereas under the local rule it lets cooperators
# bear a higher cost.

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
# Szolnoki](../book/references.md#szabo2005) found. The local rule's curve has a slight dip, and
# then climbs. That climb has [a cause of its own](mechanism.ipynb), which has nothing to do with
# triangles.
#
# We followed the local rule to lower noises than the kagome lattice. There its threshold sinks a
# little, towards 1/6, so the whole curve does have a slight peak. The kagome lattice may have one
# too, and so the checks use only the range that both curves cover.

# %% tags=["hide-input"]
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import formatting, ran
from pdlib.paper.claims.triangles import with_triangles
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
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
read = Parameters(globals())  # keep this line last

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
rewired = dict(graph="small-world:1", L=L_regular, seed=seed_regular)
regular = pdlib.threshold("pairwise", K, **rewired, **search)
regular["graph"] = "random regular"

# %% [markdown]
# The square lattice's thresholds are those of Figure 2, and of [the appendix on its
# limits](limits.ipynb).

# %%
square = dict(L=L_square, steps=steps_square, replicas=replicas_square, points=points_square)
square |= dict(seed=seed, **running)
pairwise = pdlib.threshold("pairwise", K, r=r, **square)
local = pdlib.threshold("local", K, r=r, **square)
quieter = pdlib.threshold("local", K_low, r=r_low, **square)
local = pd.concat([quieter, local]).drop_duplicates("K")

# %% [markdown]
# ## Draw


# %% tags=["remove-output"]
def draw_without_triangles(axes):
    draw.boundary(axes, pairwise, color=draw.GOLD, label=label(pairwise))
    look = dict(color=draw.BROWN, marker="P", linestyle=":", label=label(regular))
    draw.boundary(axes, regular[regular.kind == "estimate"], **look)
    unresolved = regular[regular.kind == "bounds"]
    if len(unresolved):
        at_most = unresolved.r_c + unresolved.r_c_err
        axes.plot(unresolved.K, at_most, "v", color=draw.BROWN, mfc="white", label="upper bound")
    axes.set(title="no triangles", ylabel="threshold $r_c$", ylim=(0, None))
    draw.noise_axis(axes, pairwise.K)


def draw_with_triangles(axes):
    draw.boundary(axes, kagome, color=draw.GOLD, marker="^", linestyle="--", label=label(kagome))
    draw.boundary(axes, local, color=draw.GREEN, marker="s", label=label(local))
    axes.set(title="triangles, real or as if", ylim=(0, None))
    draw.noise_axis(axes, local.K)


def sketch_kagome(axes):
    """Draw pairs of triangles that share a corner. Points are complex numbers."""
    upright = np.array([0, 1, np.exp(1j * np.pi / 3)])
    for row, column in np.ndindex(2, 3):
        shared = 2 * column + row + 1j * np.sqrt(3) * row
        for corners in (shared + upright, shared - upright):
            axes.fill(corners.real, corners.imag, facecolor="0.88", edgecolor=draw.GREY, lw=0.6)
            axes.plot(corners.real, corners.imag, "ko", markersize=2)
    axes.set_axis_off()


def label(thresholds):
    return f"{ran.listed('rule', thresholds)}, {ran.listed('graph', thresholds)}"


figure, (left, right) = plt.subplots(1, 2, figsize=(6.8, 3.4), dpi=160)
draw_without_triangles(left)
draw_with_triangles(right)
has_sketch = ran.values("graph", kagome) == ["kagome"]
if has_sketch:
    sketch_kagome(right.inset_axes((0.05, 0.66, 0.45, 0.32), aspect="equal"))
draw.letter([left, right])
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The cost above which cooperators die out, against the noise. The two panels have different "
    "scales. Error bars include the change with the size and duration of the runs."
)
if has_sketch:
    caption += " The sketch in (b) shows the kagome lattice."
alt = (
    "Thresholds against noise. Without triangles the pairwise rule has a peak. On the kagome "
    "lattice its threshold falls steadily, and the local rule's rises at high noise."
)
settings = {}
for table in (pairwise, regular, kagome, local):
    size = f"{ran.listed('N', table)} players, {ran.listed('steps', table)} steps"
    settings[label(table)] = f"{size}, {ran.listed('replicas', table)} replicas"
record.protocol(settings)
found = pd.concat([kagome, regular, pairwise, local], ignore_index=True)
record.figure(figure, caption, alt, thresholds=found)

# %% [markdown]
# ## Try it yourself
#
# At low noise, triangles help cooperators and so does the local rule. Put the local rule on the
# kagome lattice, at `K = 0.1`. Do the two effects add up?

# %% tags=["hide-cell"]
small = dict(K=0.1, r=[0, 0.3], L=48, steps=1024, points=16, seed=seed, **running)
cases = product(["pairwise", "local"], ["square", "kagome"])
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
at_most = found.r_c + found.r_c_err
text.loc[is_open, "r_c"] = at_most[is_open].map("below {:.3f}".format)
wide = text.pivot(index="K", columns=["rule", "graph"], values="r_c").fillna("")
wide.columns = [", ".join(each) for each in wide.columns]
record.table("thresholds", wide.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(with_triangles, found)
