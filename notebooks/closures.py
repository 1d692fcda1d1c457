# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How good is the theory?
#
# The paper's [pair approximation](../book/pair-approximation.md) follows only pairs of neighbours.
# Does it predict the highest cost that cooperators can bear, which is their
# [threshold](../book/glossary.md#threshold)? And does a theory that follows square blocks of four
# players do better?
#
# **Answer.** Pairs miss that the pairwise rule works best at a middling noise, and at low noise
# they rank the two rules in the wrong order. Squares get both of these right. Their thresholds are
# still only approximate, and they have only a trace of the local rule's worst noise.

# %% [markdown]
# ## What the figure shows
#
# Cooperators survive below each curve. A theory is good where its line runs through the symbols.
#
# **Pairs** get the broad picture at high noise: the local rule lets cooperators bear a much higher
# cost than the pairwise rule. At low noise they fail. In (a) their line keeps rising as the noise
# falls, while the simulated threshold goes towards zero. It even ends higher than their line in
# (b), as if the pairwise rule were the better one. The pair approximation treats the lattice as a
# tree, which is a network without loops. So it cannot know that two neighbours of a player may have
# another neighbour in common, which closes a loop of four.
#
# **Squares** contain that loop, and it changes the answer. The pairwise rule's threshold now rises
# and falls like a [bell](../book/glossary.md#bell), and the local rule's stays above it at every
# noise.
#
# **Larger patterns** are still missing, and so the numbers are not exact. For the pairwise rule the
# squares are too low at low noise and too high at high noise. They put the local rule's threshold
# too high everywhere. Its dip lies at too low a noise and is far too shallow, as the last table on
# this page shows.
#
# ## Can the pairs be mended?
#
# Panel (b) also tries two changes that stay with pairs. At low noise the paper's equations for the
# local rule can end in two different states, depending on where they begin. If the cooperators
# start in clusters and not at random, they survive to a higher cost, and the curve has a dip. That
# is nearer to the simulation, but both starts give too low a threshold there.
#
# The other change is to average the rule over all possible neighbourhoods, where the paper applies
# it once, to an average neighbourhood. This [closure](../book/glossary.md#closure) gives too high a
# threshold at every noise. It cannot mend the pairwise rule's equations either, because those are
# averaged in this way already.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

import pdlib
from pdlib.paper import formatting, ran
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.UnsettledWarning)  # the protocol counts those points

# %% [markdown]
# ## Parameters
#
# These are the runs of Figure 2, which ship with pdlib, and others take long. For a quick run, set
# `L = 40`, `steps = 512` and `K = [0.1, 0.4, 0.83]`.

# %% tags=["parameters", "hide-input"]
K = [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.5, 0.83, 1.2, 2]  # noise
L = 200  # side of the largest lattice
steps = 16384  # Monte Carlo steps of the longest runs
replicas = 6
seed = 2012
points = 16  # values of r in each grid of the simulation's search
r = [0, 1]  # the range in which the approximations are searched
name = "closures"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.interval("r", r)
L, steps = read.side("L", L), read.count("steps", steps, least=8)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
points = read.count("points", points, least=6, most=1024)
read.refuse_others(dir())

record = Record("closures", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate and approximate
#
# Near some thresholds the paper's equations for the local rule oscillate and do not settle, so
# those values are rougher than the others. A theory is left out if it cannot describe what ran.

# %%
rules = ["pairwise", "local"]
search = dict(L=L, steps=steps, replicas=replicas, seed=seed, points=points, **running)
simulated = pd.concat(pdlib.threshold(rule, K, **search) for rule in rules)

theories = {
    "pairs": (rules, {}),
    "squares": (rules, {"closure": "square"}),
    "pairs, from clusters": (["local"], {"start": "clustered"}),
    "pairs, averaged": (["local"], {"closure": "averaged"}),
}
model = ran.theory_for(simulated)  # the degree and the game
if model is None:
    theories = {}
elif ran.values("network", simulated) != ["square"]:
    del theories["squares"]

tables = []
for method, (its_rules, options) in theories.items():
    for rule in its_rules:
        table = pdlib.pair_threshold(rule, sorted(K), r=r, **model, **options)
        tables.append(table.assign(method=method))
nothing = pd.DataFrame(columns=["rule", "method", "K", "r_c", "settled"])
approximated = pd.concat(tables) if tables else nothing

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
ink = plt.rcParams["text.color"]  # black, or white in a dark style
looks = {
    "pairs": dict(color=ink),
    "squares": dict(color=draw.PURPLE, linewidth=2),
    "pairs, from clusters": dict(color=ink, linestyle="--"),
    "pairs, averaged": dict(color="0.5", linestyle=":"),
}
symbols = {"pairwise": dict(color=draw.GOLD), "local": dict(color=draw.GREEN, marker="s")}

is_a_curve = simulated.K.nunique() > 1
marker = "" if is_a_curve else "_"  # a line of one point would not show

figure, panels = plt.subplots(1, 2, figsize=(6.8, 3.5), dpi=160)
for axes, rule in zip(panels, rules, strict=True):
    ours, lines = simulated[simulated.rule == rule], approximated[approximated.rule == rule]
    draw.boundary(axes, ours, ls="", label=f"{rule} rule, simulated", **symbols[rule])
    for method, rows in lines.groupby("method", sort=False):
        axes.plot(rows.K, rows.r_c, marker=marker, label=method, **looks[method])
    draw.noise_axis(axes, ours.K)
    axes.set(title=f"{rule} rule, {ran.size(ours)}", ylabel="threshold $r_c$")

if (simulated.r_c > 0).all() and is_a_curve:  # the pairwise thresholds span two decades
    panels[0].set_yscale("log")
    panels[0].yaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}")
    panels[0].yaxis.set_minor_formatter("")
draw.letter(panels)
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = "The cost above which cooperators die out. Note the two different axes."
settings = {
    "side L": ran.listed("L", simulated),
    "steps": ran.listed("steps", simulated),
    "replicas": ran.listed("replicas", simulated),
}
if theories:
    caption += " Symbols are from the simulation, and lines from the approximations."
    settings["unsettled approximations"] = f"{(~approximated.settled).sum()} of {len(approximated)}"
else:
    caption += " The approximations do not describe this model, and are left out."
alt = "Thresholds against noise for both rules: the simulation, pairs and 2 × 2 squares."
record.protocol(settings)
record.figure(figure, caption, alt, simulation=simulated, approximation=approximated)

# %% [markdown]
# ## Try it yourself
#
# Solve the local rule's equations at `K = 0.1` and `r = 0.1`, from the random and from the
# clustered start. For which closures does the start matter?

# %% tags=["hide-cell"]
for closure in ("printed", "averaged", "square"):
    for start in ("random", "clustered"):
        rho = pdlib.approximate("local", 0.1, 0.1, closure=closure, start=start).rho[0]
        print(f"{closure}, {start} start: density {rho:.3f}")

# %% [markdown] tags=["hide-cell"]
# It matters only for the printed equations. From the random start they lose all their cooperators,
# and from the clustered start they keep them. The other two closures forget where they began.

# %% [markdown]
# ## The numbers
#
# Here are the thresholds at some of the noises.

# %% tags=["hide-input"]
measured = formatting.threshold_text(simulated).assign(method="simulated")
computed = approximated.assign(r_c=approximated.r_c.map("{:.3f}".format))
both = pd.concat([measured, computed])
shown = both[both.K.isin([K[0], K[len(K) // 2], K[-1]])]
wide = shown.pivot_table("r_c", ["rule", "method"], "K", aggfunc="first", sort=False)
wide.columns = [f"K = {noise:g}" for noise in wide.columns]
wide = wide.reset_index()
record.table("thresholds", wide.sort_values("rule", ascending=False, kind="stable"))

# %% [markdown]
# The depth of the local rule's dip says how far its lowest threshold lies below that at the lowest
# noise.

# %% tags=["hide-input"]
both = pd.concat([simulated.assign(method="simulated"), approximated])
local = both[both.rule == "local"].dropna(subset="r_c")
dips = []
for method, rows in local.groupby("method", sort=False):
    first, lowest = rows.iloc[rows.K.argmin()], rows.iloc[rows.r_c.argmin()]
    depth, error = 1 - lowest.r_c / first.r_c, 0
    if method == "simulated":
        error = np.hypot(first.r_c_err, lowest.r_c_err) / first.r_c
    text = formatting.plus_minus(100 * depth, 100 * error, digits=2)
    dips.append({"method": method, "lowest at K": lowest.K, "depth in %": text})
record.table("dips", pd.DataFrame(dips))
