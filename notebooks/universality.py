# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Do both rules lose their cooperators in the same way?
#
# Near the point at which a population dies out, very different models follow the same power laws:
# their populations change as $t^a$ with the time $t$, and with the same *exponents* $a$. This is
# called universality. Under the pairwise rule, cooperators are known to die out with the exponents
# of [directed percolation](../book/glossary.md#directed-percolation), the simplest model of a
# population that spreads and dies ([Szabó and Tőke, 1998](../book/references.md#szabo1998)). Do
# they under the local rule too?
#
# **Answer.** Our runs are consistent with that. Under both rules, a small patch of cooperators
# spreads with exponents that lie within three of our errors of directed percolation's. That is no
# proof: the pairwise rule's exponent $\delta$ levels off below the expected value, and only longer
# runs could show whether it gets there.

# %% [markdown]
# ## What the figure shows
#
# We put a small seed of cooperators into a sea of defectors, many thousands of times, and follow
# its [spreading](../book/glossary.md#spreading). The cost $r$ is at the
# [threshold](../book/glossary.md#threshold), above which cooperators always die out. There the
# share of seeds that are alive at time $t$ falls as $t^{-\delta}$. The mean number of cooperators,
# with dead seeds counted as zero, grows as $t^\eta$, and their mean squared distance from the start
# grows as $t^{2/z}$. On the logarithmic axes of the top row, such power laws are straight lines,
# and the dashed ones have the slopes of directed percolation.
#
# The bottom row shows the exponent that each curve's slope gives at each time. Once the shape of
# the seed is forgotten, both rules come near the dashed values of directed percolation, which we
# [quote second-hand](../book/references.md). The slowest to do so is $\delta$. Mean-field theory,
# which ignores that offspring crowd each other, would give $\delta = 1$, $\eta = 0$ and $z = 2$,
# and our runs rule that out.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

import pdlib
from pdlib.analysis.resampling import summarise
from pdlib.paper import formatting, ran
from pdlib.paper.claims.studies import SYMBOLS, of_universality
from pdlib.paper.record import Parameters, Record
from pdlib.paper.slopes import DIRECTED_PERCOLATION, best_known, local_exponents
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 32`,
# `steps = 512`, `duration = 128` and `trials = 100`.

# %% tags=["parameters", "hide-input"]
K = 0.83  # noise
duration = 1024  # Monte Carlo steps of a trial; twice as many for the pairwise rule
trials = 1000  # in each batch
batches = 20  # at each r
seed_trials = 4002
L = 400  # the search for the threshold
steps = 16384  # again twice as many for the pairwise rule
replicas = 4
points = 32
r = [-1, 1]
seed = 2012
name = "universality"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r, L = read.number("K", K, least=0), read.interval("r", r), read.side("L", L)
duration = read.count("duration", duration, least=8)
trials, batches = read.count("trials", trials), read.count("batches", batches)
steps, replicas = read.count("steps", steps, least=8), read.count("replicas", replicas)
points = read.count("points", points, least=6, most=1024)
seed, seed_trials = read.seed("seed", seed), read.seed("seed_trials", seed_trials)
read.refuse_others(dir())

record = Record("universality", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Sow seeds near the threshold
#
# `pdlib.threshold` [assumes an exponent](thresholds.ipynb), so here it only tells us where to look.
# We sow at its estimate, and at two of its errors on either side.

# %%
search = dict(L=L, replicas=replicas, points=points, r=r, seed=seed, **running)
many = dict(trials=trials, replicas=batches, seed=seed_trials, per="time", **running)
found, seeds = {}, {}
for rule, longer in [("pairwise", 2), ("local", 1)]:
    found[rule] = pdlib.threshold(rule, K, steps=longer * steps, **search).iloc[0]
    if not 0 < found[rule].r_c_err < 0.02:
        raise pdlib.PdlibError(f"the {rule} threshold is too rough; raise L, steps or replicas")
    near = found[rule].r_c + found[rule].r_c_err * np.array([-2, 0, 2])
    seeds[rule] = pdlib.spread(rule, K, near.round(6), "C", steps=longer * duration, **many)

# %% [markdown]
# ## Find the threshold and the exponents together
#
# An effective exponent is the power that a curve has between $t/4$ and $t$. A little below the
# threshold the mean size bends upwards, and a little above it the size bends down. So we take as
# the threshold the $r$ at which its exponent is the same at the end of the trials as at a quarter
# of their length, whatever its value. A straight line through the three values of $r$ gives that
# place, and the exponents there.

# %%
tables = []
for rule, table in seeds.items():
    exponents = local_exponents(table).assign(rule=rule)
    tables.append(ran.labelled(exponents, table, ["rule"]))
slopes = pd.concat(tables, ignore_index=True)
fits = best_known(slopes)
if fits.value.isna().any():
    raise pdlib.PdlibError("too few seeds lasted for an exponent; raise duration or trials")

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
looks = {"pairwise": dict(color=draw.GOLD), "local": dict(color=draw.GREEN, marker="s")}
ink = plt.rcParams["text.color"]  # black, or white in a dark style
reference = dict(color=ink, linestyle="--", linewidth=0.8, label="directed percolation")
columns = {"delta": "survival", "eta": "size", "z": "radius2"}  # the curve of each exponent
titles = {"delta": "survival", "eta": "mean size", "z": "squared radius"}
expected_slopes = {
    "delta": -DIRECTED_PERCOLATION["delta"],
    "eta": DIRECTED_PERCOLATION["eta"],
    "z": 2 / DIRECTED_PERCOLATION["z"],
}
first_time = slopes.time.max() / 64  # earlier slopes remember the seed


def draw_spreading(axes, exponent):
    """Draw a curve for each rule at its middle cost, and a line of the expected slope above."""
    column = columns[exponent]
    slope = expected_slopes[exponent]
    heights = []  # of a line with that slope through the end of each curve, at t = 1
    for rule, table in seeds.items():
        mean = summarise(table[table.r == table.r.median()], ["time"], column)
        draw.curve(axes, mean.time, mean[column], mean[f"{column}_sem"], label=rule, **looks[rule])
        heights.append(mean[column].iloc[-1] / mean.time.iloc[-1] ** slope)
    times = np.array([first_time, slopes.time.max()])
    axes.plot(times, 1.5 * max(heights) * times**slope, **reference)

    axes.set(title=titles[exponent], xscale="log", yscale="log", xlabel="Monte Carlo steps $t$")
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter="")
    if exponent != "z":  # these span few powers of ten
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def draw_exponent(axes, exponent):
    """Draw each rule's effective exponent against time, beside the expected value."""
    late = slopes[(slopes.quantity == exponent) & (slopes.time >= first_time)]
    for rule, rows in late.groupby("rule", sort=False):
        draw.curve(axes, rows.time, rows.value, rows.statistical, **looks[rule])
        low, high = rows.value - rows.threshold, rows.value + rows.threshold
        axes.fill_between(rows.time, low, high, color=looks[rule]["color"], alpha=0.2, linewidth=0)
    if late.threshold.notna().any():
        axes.fill_between([], [], color="0.85", linewidth=0, label="error from the threshold")
    axes.axhline(DIRECTED_PERCOLATION[exponent], **reference)
    axes.set(title=f"exponent ${SYMBOLS[exponent]}$", xscale="log", xlabel="Monte Carlo steps $t$")


figure, panels = plt.subplots(2, 3, figsize=(6.8, 4.9), dpi=160)
for n, exponent in enumerate(columns):
    draw_spreading(panels[0, n], exponent)
    draw_exponent(panels[1, n], exponent)

draw.letter(panels)
draw.key(figure, title=f"$K$ = {ran.listed('K', slopes)}, $L$ = {ran.listed('L', slopes)}")
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "A seed of 3 × 3 cooperators near their threshold. Top: how it spreads at the middle one of "
    "three values of r. Bottom: the exponents at the threshold. Bars are standard errors, and a "
    "band is the effect of finding the threshold from shorter trials."
)
alt = "Survival, size and radius of a seed against time, and the exponents of these curves."
record.protocol(
    {
        "trials at each of three r": trials * batches,
        "steps of a trial": f"{duration:,} (pairwise: {2 * duration:,})",
        "search for where to sow": f"L = {L}, {steps:,} steps (pairwise: {2 * steps:,})",
        "its replicas": replicas,
    }
)
record.figure(figure, caption, alt, exponents=slopes)

# %% [markdown]
# ## Try it yourself
#
# Follow seeds under the local rule at $K = 0.83$, at the cost 0.225 and a hundredth to either side.
# By what factor does their mean size grow with each doubling of time?

# %% tags=["hide-cell"]
few = dict(steps=256, trials=100, per="time", seed=seed_trials, **running)
table = pdlib.spread("local", 0.83, [0.215, 0.225, 0.235], "C", **few)
sizes = table.pivot_table("size", index="time", columns="r")
print((sizes / sizes.shift()).tail(4).round(2))

# %% [markdown] tags=["hide-cell"]
# A power law would give the same factor each time, and only the middle cost comes close to that.
# Below the threshold the factor keeps rising, and above it the factor falls under 1. That is why
# the error of the threshold has to enter those of the exponents.

# %% [markdown]
# ## Checks
#
# An exponent's error has three parts, which are added in quadrature:
#
# - The **statistical** part is the scatter when whole batches of trials are resampled. Each
#   resample finds its own threshold, so the scatter of the threshold is included.
# - The **threshold** part is the change when the threshold is found from trials of half the length.
# - The **drift** is the change over the last doubling of time. A correction in $1/t$ would leave
#   just that much, and a slower one more.
#
# The drift fades with time, but an error in the threshold matters more and more for $\delta$ and
# $\eta$. So we read those two at a quarter of the trials' length, and $z$ at the end. The method
# was chosen on earlier runs, and the run shown has a seed that had no part in that choice.

# %% tags=["hide-input"]
text = formatting.with_errors(fits, "value", "error").assign(
    exponent=fits.quantity.map(SYMBOLS), expected=fits.quantity.map(DIRECTED_PERCOLATION)
)
parts = ["statistical", "threshold", "drift"]
text[parts] = text[parts].map("{:.3f}".format)
record.table("exponents", text[["rule", "exponent", "time", "value", "expected", *parts]])

# %% [markdown]
# Our usual search, which does assume an exponent, gives an independent threshold to compare with.

# %% tags=["hide-input"]
thresholds = []
for rule, usual in found.items():
    own = fits[fits.rule == rule].iloc[0]
    thresholds.append(
        {
            "rule": rule,
            "no exponent assumed": formatting.plus_minus(own.r_c, own.r_c_err, digits=5),
            "the usual search": formatting.plus_minus(usual.r_c, usual.r_c_err, digits=5),
        }
    )
record.table("thresholds", pd.DataFrame(thresholds))

# %% tags=["hide-input", "remove-output"]
record.judge(of_universality, fits)
