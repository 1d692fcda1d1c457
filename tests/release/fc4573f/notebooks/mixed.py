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
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.model.rules import local, pairwise
from pdlib.paper import formatting
from pdlib.paper.claims.studies import of_followers
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The searches for these values ship with pdlib, and others take some minutes. For a quick run, set
# `L = 32`, `steps = 256` and `relax = 200`.

# %% tags=["parameters", "hide-input"]
K = [0.1, 0.83]  # noise
shares = "0:1:11"  # of followers, for the thresholds
L = 100  # side of the lattice
steps = 4096  # Monte Carlo steps of the search's longest runs
points = 16  # values of r in each grid of the search
r = 0.1  # the cost in panels (b) and (c)
shares_scan = "0.05:0.95:19"  # of followers, in those panels
relax = 2000  # Monte Carlo steps to discard there; half as many are then measured
replicas = 4
seed = 2012
name = "mixed"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.number("r", r)
shares = read.numbers("shares", shares, least=0, most=1)
shares_scan = read.numbers("shares_scan", shares_scan, least=0, most=1)
L, points = read.side("L", L), read.count("points", points, least=6, most=1024)
steps, relax = read.count("steps", steps, least=8), read.count("relax", relax, least=0)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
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


model = dict(L=L, replicas=replicas, seed=seed)
search = dict(r=[0, 0.5], steps=steps, points=points, **model, **running)
found = pdlib.threshold(mixed, K, traits={"follower": shares}, **search)

# %% [markdown]
# To compare the two kinds of player, we look at each run eleven times after it has settled.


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
scan = dict(traits={"follower": shares_scan}, workers=running["workers"], **model)
course = pdlib.time_course(mixed, K, r, times=times, observe=observe, per="replica", **scan)

runs = course.groupby(["K", "follower", "replica"])[["rho", *observe]].mean()
by_point = runs.groupby(["K", "follower"])
kinds = by_point.mean().join(by_point.sem().add_suffix("_sem")).reset_index()

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = plt.cm.BuPu(np.linspace(1, 0.5, len(K)))
figure, panels = plt.subplots(1, 3, figsize=(6.8, 2.8), dpi=160, sharex=True)
bearable, density, earnings = panels
for at, noise in enumerate(K):
    look = dict(color=colours[at], marker="os^Dv"[at % 5], markersize=3, label=f"$K = {noise:g}$")
    rows = found[found.K == noise].sort_values("follower")
    draw.curve(bearable, rows.follower, rows.r_c, rows.r_c_err, **look)
    rows = kinds[kinds.K == noise]
    draw.curve(density, rows.follower, rows.rho, rows.rho_sem, **look)
    draw.curve(earnings, rows.follower, rows.earnings, rows.earnings_sem, **look)

bearable.axhline(r, color="0.5", linestyle=":", linewidth=1, label="the cost in (b) and (c)")
bearable.set(title=f"extinction, $L = {L}$", ylabel="threshold $r_c$")
density.set(title=f"density, $r = {r:g}$", ylabel=r"cooperators $\rho_C$")
earnings.set(title=f"earnings, $r = {r:g}$", ylabel="followers' lead in payoff")
for axes in panels:
    axes.set(xlabel="share of followers", xlim=(-0.04, 1.04), xticks=[0, 0.5, 1])
draw.letter(panels)
draw.key(figure)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Populations in which a share of the players follows the local rule. The bars in (a) are full "
    "errors, and the others standard errors. Panels (b) and (c) are simulated each time."
)
alt = "The threshold, the density and the followers' lead in payoff against the share of followers."
record.protocol(
    {
        "side L": L,
        "replicas": replicas,
        "steps of the search's longest runs": steps,
        "states observed in (b) and (c)": f"{len(set(times))}, at steps {relax} to {times[-1]:.0f}",
    }
)
record.figure(figure, caption, alt, thresholds=found, kinds=kinds)

# %% [markdown]
# ## Try it yourself
#
# Followers earn more on average. Do the defectors among them earn more than other defectors? Try a
# share of 0.7.

# %% tags=["hide-cell"]
of_defectors = {
    "lead": lambda cooperates, payoff, follower: lead(payoff[~cooperates], follower[~cooperates])
}
job = dict(traits={"follower": 0.7}, times=[500], replicas=8, L=64)
late = pdlib.time_course(mixed, K=0.83, r=0.1, observe=of_defectors, **job)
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
costs, needed = [0.05, 0.1, 0.15], {}
for noise, rows in found.sort_values("follower").groupby("K"):
    edges = (rows.r_c + sign * rows.r_c_err for sign in (1, -1))
    few, many = (np.interp(costs, edge, rows.follower, np.nan, np.nan) for edge in edges)
    pairs = zip((few + many) / 2, (many - few) / 2, strict=True)
    needed[f"least share at K = {noise:g}"] = [formatting.plus_minus(*pair) for pair in pairs]
record.table("needed", pd.DataFrame({"cost r": costs, **needed}))

alive = formatting.with_errors(kinds[kinds.rho > 0], "cooperation", "cooperation_sem")
leads = alive.pivot(index="follower", columns="K", values="cooperation").fillna("")[::2]
record.table("leads", leads.add_prefix("lead at K = ").reset_index(names="share"))

# %% tags=["hide-input", "remove-output"]
record.judge(of_followers, found, kinds)
