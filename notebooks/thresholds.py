# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How sure are the thresholds?
#
# Many results in this book are [thresholds](../book/glossary.md#threshold): costs at which a
# strategy dies out. But a strategy that dies on a small lattice may live on a large one. Does the
# error bar of a threshold cover what a larger lattice finds?
#
# **Answer.** Yes, in all four cases in which we doubled the side of the lattice. Much shorter
# searches with new random numbers pass too: their error bars nearly always hold our best value.

# %% [markdown]
# ## What the figure shows
#
# Each panel is one search. Its result is the middle point, and the grey band is its error. The test
# is whether the point on the right, from a lattice of twice the side, lies inside the band.
#
# The pairwise rule's thresholds hardly move. The local rule's rise with the size of the lattice, so
# the bars alone, which show only the scatter between runs, would have been too small an error. The
# values on the largest lattice are our best ones, and they come from the default settings of
# `pdlib.threshold`.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import comparisons, formatting, ran
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 24`,
# `steps = 256` and `searches = 2`.

# %% tags=["parameters", "hide-input"]
K = [0.1, 0.83]  # noise
L = 200  # side of the lattice, which is then doubled
steps = 16384  # Monte Carlo steps of the longest runs
replicas = 16
replicas_doubled = 4
seed = 2012
points = 32  # values of r in each grid of the search
r = [-1, 1]  # the range to search
searches = 20  # short ones, each with its own seed
L_short = 100
steps_short = 1024
points_short = 16
seed_short = 7001  # the first of their seeds
name = "thresholds"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.interval("r", r)
L, L_short = read.side("L", L), read.side("L_short", L_short)
steps = read.count("steps", steps, least=16)
steps_short = read.count("steps_short", steps_short, least=16)
replicas, searches = read.count("replicas", replicas), read.count("searches", searches)
replicas_doubled = read.count("replicas_doubled", replicas_doubled)
seed, seed_short = read.seed("seed", seed), read.seed("seed_short", seed_short)
points = read.count("points", points, least=6, most=1024)
points_short = read.count("points_short", points_short, least=6, most=1024)
read.refuse_others(dir())

record = Record("thresholds", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## How a threshold is found
#
# Start from a random mixture, and watch the density of one strategy. It levels off if the strategy
# can survive, and falls exponentially if it cannot. At the threshold it falls as a power of time,
# $t^{-\delta}$. So the search looks for the cost at which the mean density between $t/2$ and $t$ is
# $4^{-\delta}$ times that between $t/8$ and $t/4$. It takes $\delta = 0.45$, the value for
# [directed percolation](../book/glossary.md#directed-percolation). Another value would shift each
# estimate, but not its limit at long times, and [a method that assumes no
# exponent](universality.ipynb) agrees with this one.
#
# The search runs at three scales, each with twice the side and four times the duration of the one
# before. Its error has two parts, and is the square root of the sum of their squares.
#
# - The **statistical** part comes from the scatter between replicas, which are independent runs,
#   and from the spacing of the costs that were tried.
# - The **systematic** part is the move of the estimate between the last two scales. The transition
#   sharpens about threefold from one scale to the next, so the bias that remains should be about
#   half of that move. Size and time can pull opposite ways, however, and the large lattice at a
#   quarter of the time tells their effects apart. If half their summed lengths is more than the
#   move, that counts instead.
#
# From the first scale to the last, the range of $r$ over which the decay changes should shrink to
# about a sixth. If it keeps more than three eighths, or the last survivors hardly ever switch,
# these runs cannot see the threshold, and the result is of the kind `bounds`. For defectors the
# search then [turns to spreading](rare.ipynb).


# %%
def both_rules(steps, **search):
    """The pairwise rule is slower to settle, so it gets twice the steps."""
    pairwise = pdlib.threshold("pairwise", K, steps=2 * steps, r=r, **search, **running)
    local = pdlib.threshold("local", K, steps=steps, r=r, **search, **running)
    return pd.concat([pairwise, local], ignore_index=True)


found = both_rules(steps, L=L, replicas=replicas, seed=seed, points=points)
doubled = both_rules(steps, L=2 * L, replicas=replicas_doubled, seed=seed, points=points)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}


def draw_search(axes, plain, large):
    """Draw the last two scales of one search, and the result of the `large` one beside them."""
    axes.set(title=f"{plain.rule}, $K = {plain.K:g}$", xlim=(-0.5, 2.5), ymargin=0.3)
    if plain.kind != "estimate":
        axes.text(0.5, 0.5, "no estimate", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    axes.set_xticks(range(3), [f"{plain.L // 2}, $t/4$", f"{plain.L}, $t$", f"{large.L}, $t$"])
    low, high = plain.r_c - plain.r_c_err, plain.r_c + plain.r_c_err
    axes.fill_between([-0.5, 2.5], low, high, color="0.89", linewidth=0, label="quoted error")

    values = [plain.r_c - plain.drift, plain.r_c, large.r_c]
    if large.kind != "estimate":
        values[2] = np.nan
    errors = [0, plain.statistical, large.statistical]
    look = dict(color=colours[plain.rule], marker=markers[plain.rule], label=plain.rule)
    draw.curve(axes, range(3), values, errors, linestyle="", markersize=5, capsize=3, **look)
    axes.ticklabel_format(axis="y", useOffset=False)


figure, panels = plt.subplots(len(K), 2, figsize=(6.8, 0.8 + 1.8 * len(K)), dpi=160, squeeze=False)
for n, axes in enumerate(panels.T.flat):  # a column for each rule
    draw_search(axes, found.iloc[n], doubled.iloc[n])
plt.setp(panels[:, 0], ylabel="threshold $r_c$")
plt.setp(panels[-1], xlabel="side $L$, and duration")
draw.letter(panels)
draw.key(figure, title=", ".join(ran.departures(found, doubled)))
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The cost at which cooperators die out, as found at the last two scales of a search, and on a "
    "lattice of twice the side. Bars are statistical errors, and the grey band is the full error "
    "that the search reports."
)
alt = "Estimates of each extinction threshold at three lattice sizes, against its error band."
settings = {
    "side L": f"{ran.listed('L', found)}; doubled, {ran.listed('L', doubled)}",
    "steps t, local rule": ran.listed("steps", found[found.rule == "local"]),
    "steps t, pairwise rule": ran.listed("steps", found[found.rule == "pairwise"]),
    "replicas": f"{replicas}; doubled, {replicas_doubled}",
}
record.protocol(settings)
record.figure(figure, caption, alt, thresholds=pd.concat([found, doubled]))

# %% tags=["hide-input"]
change = doubled.r_c - found.r_c
error = np.hypot(found.statistical, doubled.statistical)
table = found[["rule", "K"]].copy()
table["r_c at L"] = formatting.threshold_text(found).r_c
table["r_c at 2L"] = formatting.threshold_text(doubled).r_c
table["change"] = [formatting.plus_minus(*pair) for pair in zip(change, error, strict=True)]
table["covered"] = change.abs() <= found.r_c_err
record.table("thresholds", table)

# %% [markdown]
# ## A test on new random numbers
#
# The systematic error is a rule of thumb, and we shaped it on the four cases above. So we also
# repeat a short search many times, with random numbers that had no part in that, and take the value
# at $2L$ for the truth. The table counts the searches that give an estimate and not just bounds,
# and those whose error holds the truth. The errors are much larger than the scatter of the
# estimates. They have to be, because in three of the four cases so short a search tends to come out
# too high.

# %%
seeds = range(seed_short, seed_short + searches)
short = [both_rules(steps_short, L=L_short, points=points_short, seed=each) for each in seeds]
record.table("coverage", comparisons.coverage(pd.concat(short), doubled))
print(f"L = {L_short}, {steps_short:,} steps, 4 replicas. {record.provenance()}")

# %% [markdown]
# ## Try it yourself
#
# Search for the local rule's threshold at $K = 0.83$ with sides of 16, 32 and 64, each time with
# four times the steps. By what factor does the error shrink, and how much of it is statistical?

# %% tags=["hide-cell"]
tables = []
for side in [16, 32, 64]:
    small = dict(L=side, steps=side**2 // 4, points=16, seed=seed, **running)
    tables.append(pdlib.threshold("local", 0.83, **small))
ends = pd.concat(tables)
print(ends[["L", "r_c", "r_c_err", "statistical"]].round(4).to_string(index=False))
print(f"mean factor: {(ends.r_c_err.iloc[0] / ends.r_c_err.iloc[-1]) ** 0.5:.1f}")

# %% [markdown] tags=["hide-cell"]
# The error shrinks with each step, but unevenly, because the error of a single search is itself
# rough. On the two larger lattices most of it is systematic, so more replicas would help little.
# Each step to a larger scale costs sixteen times the work.
