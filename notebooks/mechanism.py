# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Why does it work?
#
# The local rule makes two changes to the pairwise rule. A player compares the mean payoffs of two
# groups, which we call **averaging**. And it compares whenever any neighbour differs from it, which
# we call **seeking**. Which of them helps the cooperators?
#
# **Answer.** Mainly averaging, at both of the paper's noises. Seeking takes over only when the
# noise is higher still, and it helps rare defectors as much as rare cooperators.

# %% [markdown]
# ## What the figure shows
#
# We made hybrid rules that have only one change each. Panel (a) shows each rule's
# [threshold](../book/glossary.md#threshold), so a higher curve is better for the cooperators.
#
# **Averaging lets a cluster's core speak for its edge,** as in [Figure 5](fig5.ipynb). At low noise
# it does even better alone than in the local rule. It also works against defectors, whose mean is
# pulled down by the poor defectors behind them. To tell these two effects apart, the rule
# **sharing** averages only the cooperators' payoffs. It keeps part of the gain, but much less.
#
# **Seeking protects whoever is rare.** At very high noise every comparison is a coin toss, so a
# lone cooperator switches in half of its turns. Under the pairwise rule each of its four neighbours
# looks at it in one turn out of four. Together they gain $4 \times \frac14 \times \frac12$
# cooperators a turn, which just balances the loss. With seeking they all notice it in every turn,
# and gain four times as many. A lone defector spreads in the same way.
#
# Panel (b) shows the result. Without seeking, the cooperators fall from all to none in one step.
# With it there is a long slope, on which both strategies survive.

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import pandas as pd

import pdlib
from pdlib.model.hybrids import averaging, seeking
from pdlib.paper import formatting, ran
from pdlib.paper.claims.studies import of_mechanism
from pdlib.paper.comparisons import shares_of_gain
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.ShortRunWarning)  # open symbols mark those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L` and
# `L_square` to 32, and `steps` and `steps_square` to 256.

# %% tags=["parameters", "hide-input"]
K = [0.05, 0.1, 0.3, 0.83, 2]  # noise
L = 128  # side of the lattice for the hybrid rules, and for the densities
steps = 4096  # Monte Carlo steps of the longest runs
replicas = 4
seed = 2012
points = 16  # values of r in each grid of the search
r = [-1, 1]  # the range to search
r_scan = "-0.5:0.5:21"  # cost-to-benefit ratios for the densities
L_square = 200  # the search for the paper's two rules, as in Figure 2
steps_square = 16384
replicas_square = 6
points_square = 16
name = "mechanism"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.interval("r", r)
r_scan, seed = read.numbers("r_scan", r_scan), read.seed("seed", seed)
L, L_square = read.side("L", L), read.side("L_square", L_square)
steps = read.count("steps", steps, least=8)
steps_square = read.count("steps_square", steps_square, least=8)
replicas = read.count("replicas", replicas)
replicas_square = read.count("replicas_square", replicas_square)
points = read.count("points", points, least=6, most=1024)
points_square = read.count("points_square", points_square, least=6, most=1024)
read.refuse_others(dir())

record = Record("mechanism", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## The plain version
#
# We begin with the gain that we want to explain. `pdlib.threshold` finds the cost `r_c` above which
# a rule's cooperators die out, with a row for each noise. `**running` only says where runs are
# kept, and how many threads work on them.
#
# <!-- alt: The cooperators' threshold against the noise. The local rule's line lies far above the
# pairwise rule's. -->

# %%
common = dict(seed=seed, **running)  # a graph or a game that you add here holds for all runs
large = dict(L=L_square, steps=steps_square, replicas=replicas_square, points=points_square)
rules = ["pairwise", "local"]
plain = pd.concat([pdlib.threshold(rule, K, r=r, **large, **common) for rule in rules])

pdlib.plot(plain, x="K")
plt.show()

# %% [markdown]
# ## Make one change at a time
#
# To see which change opens the gap between those lines, we make each without the other. Like [a
# rule of your own](../book/manual/study.md), a hybrid is a function that gives the chance that
# player `x` switches, where `y` is a random neighbour. Two of them come with pdlib:
#
# - `averaging` acts only if `y` plays the other strategy, as the pairwise rule does. But then it
#   compares the mean payoffs of the two groups.
# - `seeking` compares the payoffs of two players, as the pairwise rule does. But it always picks a
#   neighbour who plays the other strategy, if there is one.
#
# The third is `sharing`. It is averaging for the cooperators only, so a defector counts with its
# own payoff.


# %%
def sharing(x, y, neighbours, cooperates, payoff, K):
    if cooperates[y] == cooperates[x]:
        return 0.0
    own, other = pdlib.mean_payoffs(x, neighbours, cooperates, payoff)
    # Averaging would give fermi(other - own, K). Here the defector stands alone:
    # - a cooperator x sets the payoff of y against the mean of its own group, payoff[y] - own;
    # - a defector x sets the mean of the cooperators against its own payoff, other - payoff[x].
    return pdlib.fermi(payoff[y] - own if cooperates[x] else other - payoff[x], K)


hybrids = [averaging, sharing, seeking]

# %% [markdown]
# Their thresholds join the same table. We only need to place them between the two lines, so a
# smaller search will do.

# %%
search = dict(L=L, steps=steps, replicas=replicas, points=points)
found = plain
for rule in hybrids:
    thresholds = pdlib.threshold(rule, K, r=r, **search, **common)
    found = pd.concat([found, thresholds])

# %% [markdown]
# ## Look at the densities
#
# A threshold says where the cooperators end, but not what becomes of the defectors. So at the
# highest noise, where seeking matters most, we also measure each rule's whole curve.

# %%
protocol = dict(L=L, relax=steps // 4, steps=steps // 4, replicas=replicas, **common)
densities = pd.concat([pdlib.sweep(rule, max(K), r_scan, **protocol) for rule in rules + hybrids])

# %% [markdown]
# ## Draw
#
# The settings come first, and then a function for each of the two panels.

# %%
looks = [  # for the rules and then the hybrids, in their order
    dict(color=draw.GOLD, marker="o", linewidth=1.6),
    dict(color=draw.GREEN, marker="s", linewidth=1.6),
    dict(color=draw.BROWN, marker="^"),
    dict(color="0.55", marker="D", markersize=2.8),
    dict(color=draw.LILAC, marker="v"),
    dict(color=draw.PURPLE, marker="P"),
    dict(color="0.3", marker="X"),
]
width, height = 6.8, 3.3  # inches

look_of = dict(zip(found.rule.unique(), looks, strict=False))


# %%
def draw_thresholds(axes, table):
    for rule, rows in table.groupby("rule", sort=False):
        draw.boundary(axes, rows, **look_of[rule])
    draw.noise_axis(axes, table.K)
    if table.r_c.isna().all():
        axes.text(0.5, 0.5, "no threshold in this range", ha="center", transform=axes.transAxes)
        axes.set_ylim(r)
    title = f"extinction, {ran.size(table)}"
    axes.set(title="\n".join([title, *ran.departures(table)]), ylabel="threshold $r_c$")


def draw_densities(axes, table):
    for rule, rows in table.groupby("rule", sort=False):
        curve = rows.sort_values("r")
        look = look_of[rule] | dict(label=rule)
        draw.curve(axes, curve.r, curve.rho, curve.rho_sem, drifting=~curve.stationary, **look)
    title = f"densities, $K$ = {ran.listed('K', table)}, {ran.size(table)}"
    axes.set(title="\n".join([title, *ran.departures(table)]), ylim=(-0.04, 1.04))
    axes.set(xlabel=ran.cost_label(table), ylabel=r"cooperators $\rho_C$")


# %% tags=["hide-input", "remove-output"]
figure, (by_noise, by_cost) = plt.subplots(1, 2, figsize=(width, height), dpi=160)
draw_thresholds(by_noise, found)
draw_densities(by_cost, densities)
draw.letter([by_noise, by_cost])
has_long_key = len(look_of) > 5 or (found.kind == "bounds").any()
draw.key(figure, ncols=4 if has_long_key else 6)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The paper's two rules (thick lines) and their hybrids. Error bars can be smaller than the "
    "symbols."
)
alt = (
    "The threshold against the noise, and the density against the cost, for the rules "
    f"{ran.listed('rule', found)}."
)
parts = {
    "thresholds of the hybrids": found[~found.rule.isin(plain.rule)],
    "pairwise and local": plain,
    "densities": densities,
}
settings = {}
for part, rows in parts.items():
    side, duration = ran.listed("L", rows), ran.listed("steps", rows)
    settings[part] = f"L = {side}, {duration} steps, {ran.listed('replicas', rows)} replicas"
settings["densities"] += f", after {ran.listed('relax', densities)} steps to relax"
record.protocol(settings)
record.figure(figure, caption, alt, thresholds=found, densities=densities)

# %% [markdown]
# ## Try it yourself
#
# With `strategy="D"`, `pdlib.threshold` finds the cost below which the defectors die out. How wide
# is the [mixed phase](../book/glossary.md#mixed-phase) at `K = 2`, with and without seeking?

# %% tags=["hide-cell"]
small = dict(L=48, steps=512, points=16, replicas=2, seed=seed, **running)
for rule in [averaging, "local"]:
    ends = pdlib.threshold(rule, K=2, strategy=["D", "C"], **small)
    print(ends[["rule", "strategy", "r_c", "r_c_err"]].round(3))

# %% [markdown] tags=["hide-cell"]
# With averaging alone the two thresholds lie close together, so there is hardly a mixed phase.
# Under the local rule they lie far apart, on either side of zero. The width comes from seeking, and
# [an appendix](limits.ipynb) works out its limit at high noise.

# %% [markdown]
# ## Checks
#
# A hybrid keeps a share 0 of the gain if its threshold is the pairwise rule's, and 1 if it is the
# local rule's. The changes interact, so the shares need not add up to 1.

# %% tags=["hide-input"]
shares = shares_of_gain(found)
text = formatting.with_errors(shares, "share", "share_err")
record.table("shares", text.pivot(index="K", columns="rule", values="share").reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(of_mechanism, shares)
