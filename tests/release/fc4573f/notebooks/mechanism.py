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
from pdlib.paper import formatting
from pdlib.paper.claims.studies import of_mechanism
from pdlib.paper.comparisons import shares_of_gain
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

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
read = Parameters(dir())  # keep this line last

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
# ## Simulate
#
# Like [a rule of your own](../book/manual/study.md), a hybrid is a function that gives the chance
# that player `x` switches, where `y` is a random neighbour.


# %%
def sharing(x, y, neighbours, cooperates, payoff, K):
    if cooperates[y] == cooperates[x]:
        return 0.0
    own, other = pdlib.mean_payoffs(x, neighbours, cooperates, payoff)
    # With averaging this would be other - own. Here the defector stands alone.
    return pdlib.fermi(payoff[y] - own if cooperates[x] else other - payoff[x], K)


hybrids = [averaging, sharing, seeking]
search = dict(L=L, steps=steps, replicas=replicas, points=points, r=r, seed=seed, **running)
larger = dict(L=L_square, steps=steps_square, replicas=replicas_square, points=points_square)
found = pd.concat(
    [pdlib.threshold(rule, K, **search | larger) for rule in ["pairwise", "local"]]
    + [pdlib.threshold(rule, K, **search) for rule in hybrids]
)

protocol = dict(L=L, relax=steps // 4, steps=steps // 4, replicas=replicas, seed=seed, **running)
rules = ["pairwise", "local", *hybrids]
densities = pd.concat(pdlib.sweep(rule, max(K), r_scan, **protocol) for rule in rules)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
looks = {
    "pairwise": dict(color=draw.GOLD, marker="o", linewidth=1.6),
    "local": dict(color=draw.GREEN, marker="s", linewidth=1.6),
    "averaging": dict(color=draw.BROWN, marker="^"),
    "sharing": dict(color="0.55", marker="D", markersize=2.8),
    "seeking": dict(color=draw.LILAC, marker="v"),
}
figure, (by_noise, by_cost) = plt.subplots(1, 2, figsize=(6.8, 3.3), dpi=160)
for rule, look in looks.items():
    draw.boundary(by_noise, found[found.rule == rule], label=rule, **look)
    rows = densities[densities.rule == rule].sort_values("r")
    draw.curve(by_cost, rows.r, rows.rho, rows.rho_sem, ~rows.stationary, **look)

draw.noise_axis(by_noise, K)
sides = " and ".join(str(side) for side in sorted({L, L_square}))
by_noise.set(title=f"extinction, $L$ = {sides}", ylabel="threshold $r_c$")
by_cost.set(title=f"high noise, $K = {max(K):g}$, $L = {L}$", ylim=(-0.04, 1.04))
by_cost.set(xlabel="cost-to-benefit ratio $r$", ylabel=r"cooperators $\rho_C$")
draw.letter([by_noise, by_cost])
draw.key(figure, ncols=6 if (found.kind == "estimate").all() else 4)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The paper's two rules (thick lines) and three hybrids. Most errors are smaller than the "
    "symbols."
)
alt = "The threshold against the noise, and the density against the cost, for five update rules."
record.protocol(
    {
        "thresholds of the hybrids": f"L = {L}, {steps:,} steps, {replicas} replicas",
        "pairwise and local": f"L = {L_square}, {steps_square:,} steps, {replicas_square} replicas",
        "densities": f"L = {L}, {steps // 4:,} steps after as many to relax, {replicas} replicas",
    }
)
record.figure(figure, caption, alt, thresholds=found, densities=densities)

# %% [markdown]
# ## Try it yourself
#
# With `strategy="D"`, `pdlib.threshold` finds the cost below which the defectors die out. How wide
# is the [mixed phase](../book/glossary.md#mixed-phase) at `K = 2`, with and without seeking?

# %% tags=["hide-cell"]
for rule in [averaging, "local"]:
    ends = pdlib.threshold(rule, K=2, strategy=["D", "C"], L=48, steps=512, points=16, replicas=2)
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
