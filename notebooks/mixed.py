# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # If only some follow the local rule
#
# In the paper all players use the same rule. Suppose that only some of them, the **followers**, use
# the local rule, and that the rest use the pairwise rule. How many followers does it take to keep
# cooperation alive, and do they fare better than the rest?
#
# **Answer.** The higher the cost, the more it takes, roughly in proportion: half of the players
# bring about half of the local rule's gain. And the followers do earn more than the rest.

# %% [markdown]
# ## What the figure shows
#
# Each player is made a follower at random, and stays one for the whole run. Players pass on their
# strategy, but not their rule.
#
# Panel (a) shows the [threshold](../book/glossary.md#threshold), the highest cost that cooperators
# can bear. It rises steadily from the pairwise rule's value to the local rule's. To find how many
# followers a given cost needs, go across from that cost to the curve.
#
# Panels (b) and (c) look along the dotted line. With too few followers everybody defects, and
# so all earn the same. With enough of them the followers earn more. They cooperate more often than
# the rest, as the last table shows, and so they are more often found inside the clusters.

# %% tags=["hide-input"]
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.model.rules import local, pairwise
from pdlib.paper import followers, formatting, ran
from pdlib.paper.claims.studies import of_followers
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take some minutes. For a quick run, set
# `L = 32`, `steps = 256`, `relax = 200` and `replicas_scan = 4`.

# %% tags=["parameters", "hide-input"]
K = [0.1, 0.83]  # noise
shares = "0:1:11"  # of followers, for the thresholds
L = 100  # side of the lattice
steps = 4096  # Monte Carlo steps of the search's longest runs
points = 16  # values of r in each grid of the search
r = 0.1  # the cost in panels (b) and (c)
shares_scan = "0.05:0.95:19"  # of followers, in those panels
relax = 2000  # Monte Carlo steps to discard there; half as many are then measured
replicas = 4  # in the search
replicas_scan = 64  # in panels (b) and (c)
seed = 2012
seed_scan = 4001
name = "mixed"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.number("r", r)
shares = read.numbers("shares", shares, least=0, most=1)
shares_scan = read.numbers("shares_scan", shares_scan, least=0, most=1)
L, points = read.side("L", L), read.count("points", points, least=6, most=1024)
steps, relax = read.count("steps", steps, least=8), read.count("relax", relax, least=0)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
replicas_scan = read.count("replicas_scan", replicas_scan)
seed_scan = read.seed("seed_scan", seed_scan)
read.refuse_others(dir())

record = Record("mixed", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Simulate
#
# To be a follower is a [trait](../book/manual/rules.md), which the rule asks for by its name.


# %%
def mixed(x, y, neighbours, cooperates, payoff, K, follower):
    if follower[x]:
        return local(x, y, neighbours, cooperates, payoff, K)
    return pairwise(x, y, neighbours, cooperates, payoff, K)


search = dict(r=[0, 0.5], L=L, steps=steps, points=points, replicas=replicas, seed=seed, **running)
found = pdlib.threshold(mixed, K, traits={"follower": shares}, **search)

# %% [markdown]
# To compare the two kinds of player, we look at each run eleven times after it has settled. Four
# replicas were too few to decide whether followers always earn more. So we chose a larger number
# and a new seed, and kept the criterion.


# %%
def lead(values, follower):
    """Return the followers' mean less that of the rest."""
    if follower.all() or not follower.any():
        return np.nan
    return values[follower].mean() - values[~follower].mean()


observe = {
    "earnings": lambda payoff, follower: lead(payoff, follower),
    "cooperation": lambda cooperates, follower: lead(cooperates, follower),
}
times = np.linspace(relax, 1.5 * relax, 11).round()
measured = ["rho", *observe]


def time_course(replicas):
    model = dict(L=L, traits={"follower": shares_scan}, replicas=replicas, seed=seed_scan)
    looking = dict(times=times, observe=observe, per="replica", workers=running["workers"])
    return pdlib.time_course(mixed, K, r, **model, **looking)


def mean_over_time(course):
    by_run = course.groupby(["K", "follower", "replica"])
    return by_run[measured].mean().round(6).reset_index()


# %% [markdown]
# These runs take minutes, and a store does not keep what is observed. So we simulate the first
# replica, and load the others only if it equals the first of those that ship with pdlib.

# %%
first = time_course(replicas=1)
runs = followers.shipped_like(mean_over_time(first), replicas_scan)
is_loaded = runs is not None and not running["fresh"]
if not is_loaded:
    runs = mean_over_time(time_course(replicas_scan))

by_point = runs.groupby(["K", "follower"])[measured]
means, errors = by_point.mean(), by_point.sem().add_suffix("_sem")
kinds = ran.labelled(means.join(errors).reset_index(), first, by=["K", "follower"])
kinds = kinds.assign(r=first.r.iloc[0], replicas=runs.replica.nunique())

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = plt.cm.BuPu(np.linspace(1, 0.5, len(K)))
markers = cycle("os^Dv")

figure, panels = plt.subplots(1, 3, figsize=(6.8, 2.8), dpi=160, sharex=True)
bearable, density, earnings = panels
for noise, colour, marker in zip(K, colours, markers, strict=False):
    look = dict(color=colour, marker=marker, markersize=3, label=f"$K = {noise:g}$")
    rows = found[found.K == noise].sort_values("follower")
    draw.curve(bearable, rows.follower, rows.r_c, rows.r_c_err, **look)
    rows = kinds[kinds.K == noise].sort_values("follower")
    draw.curve(density, rows.follower, rows.rho, rows.rho_sem, **look)
    draw.curve(earnings, rows.follower, rows.earnings, rows.earnings_sem, **look)

cost = kinds.r.iloc[0]
bearable.axhline(cost, color="0.5", linestyle=":", linewidth=1, label="the cost in (b) and (c)")
bearable.set(title=f"extinction, {ran.size(found)}", ylabel="threshold $r_c$")
density.set(title=f"density, $r = {cost:g}$", ylabel=r"cooperators $\rho_C$")
earnings.set(title=f"earnings, $r = {cost:g}$", ylabel="followers' lead in payoff")
for axes in panels:
    axes.set(xlabel="share of followers", xticks=[0, 0.5, 1], xlim=(-0.04, 1.04))
draw.letter(panels)
draw.key(figure)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Populations in which a share of the players follows the local rule. The bars in (a) are full "
    "errors, and the others standard errors."
)
if is_loaded:
    caption += " In (b) and (c) the first replica was simulated, and the others ship with pdlib."
else:
    caption += " Panels (b) and (c) were simulated for this figure."
alt = "The threshold, the density and the followers' lead in payoff against the share of followers."

looks = ran.values("time", first)
settings = {
    "side L": ran.listed("L", found, kinds),
    "replicas in (a)": ran.listed("replicas", found),
    "steps of their longest runs": ran.listed("steps", found),
    "replicas in (b) and (c)": runs.replica.nunique(),
    "states observed there": f"{len(looks)}, at steps {looks[0]:,} to {looks[-1]:,}",
}
record.protocol(settings)
record.figure(figure, caption, alt, thresholds=found, kinds=kinds)

# %% [markdown]
# ## Try it yourself
#
# Followers earn more on average. Do the defectors among them earn more than other defectors? Try a
# share of 0.7.


# %% tags=["hide-cell"]
def among_defectors(cooperates, payoff, follower):
    return lead(payoff[~cooperates], follower[~cooperates])


job = dict(L=64, times=[500], replicas=8, seed=seed, workers=running["workers"])
late = pdlib.time_course(
    mixed, K=0.83, r=0.1, traits={"follower": 0.7}, observe={"lead": among_defectors}, **job
)
print(late[["lead", "lead_sem"]].round(2))

# %% [markdown] tags=["hide-cell"]
# Hardly. Among the defectors the lead is about as small as its error, and far below that in panel
# (c). A follower who defects has no advantage to speak of.

# %% [markdown]
# ## Checks
#
# The first table reads the least share of followers off panel (a), by linear interpolation. Its
# error comes from moving the curve up and down by its own. Because the followers are scattered
# unevenly, cooperators can linger in lucky patches, so these thresholds hold for runs of our
# length. The second table gives the followers' lead in the share of them who cooperate.

# %% tags=["hide-input"]
costs = [0.05, 0.1, 0.15]
needed = pd.DataFrame({"cost r": costs})
for noise, rows in found.sort_values("follower").groupby("K"):
    fewest = np.interp(costs, rows.r_c + rows.r_c_err, rows.follower, left=np.nan, right=np.nan)
    most = np.interp(costs, rows.r_c - rows.r_c_err, rows.follower, left=np.nan, right=np.nan)
    share, error = (fewest + most) / 2, (most - fewest) / 2
    needed[f"least share at K = {noise:g}"] = list(map(formatting.plus_minus, share, error))
record.table("needed", needed)

alive = kinds[kinds.rho > 3 * kinds.rho_sem.fillna(0)]
alive = formatting.with_errors(alive, "cooperation", "cooperation_sem")
leads = alive.pivot(index="follower", columns="K", values="cooperation").fillna("")
every_other = leads[::2].add_prefix("lead at K = ")
record.table("leads", every_other.reset_index(names="share"))

# %% tags=["hide-input", "remove-output"]
record.judge(of_followers, found, kinds)
