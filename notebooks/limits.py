# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The two ends of the phase diagram
#
# Cooperators die out above a certain cost $r$, which we call their
# [threshold](../book/glossary.md#threshold). It depends on the [noise](../book/glossary.md#noise)
# $K$, which sets how often players copy a strategy that earns less. What becomes of it when there
# is almost no noise, and when the noise is so high that it drowns nearly everything else?
#
# **Answer.** As the noise vanishes, the local rule's threshold tends to $1/6$ in all our runs. The
# last cooperators reach the paper's $5/24$ only with no noise at all, or for a limited time with
# very little. As the noise grows, the local rule becomes a model that shelters whichever strategy
# is rare, so the range of $r$ in which both survive widens in proportion to $K$. Under the pairwise
# rule that range closes.

# %% [markdown]
# ## What the figure shows
#
# Panel (a) shows the [density](../book/glossary.md#density) of cooperators, which is their share of
# all players. Without noise it falls in steps. Below $r = 1/6$ cooperators are plentiful, and just
# above it they all die. From $3/16$ to $5/24$ a few are left again. These are the pluses of
# [Figure 5](fig5.ipynb), which are [frozen](../book/glossary.md#frozen). Any noise breaks them in
# the end. At the two lowest noises that mostly takes longer than our runs, so their points lie on
# the grey band for $K = 0$.
#
# The threshold in panel (b) is the cost up to which cooperators keep renewing themselves. It
# approaches $1/6$ from above, whether half or nine tenths of the players start as cooperators.
#
# Panels (c) and (d) show the other end. The local rule's two boundaries open along straight lines,
# and the pairwise rule's close.

# %% tags=["hide-input"]
import math
from fractions import Fraction
from itertools import cycle, product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.analysis.resampling import summarise
from pdlib.clusters.patterns import around
from pdlib.paper import ran
from pdlib.paper.claims.patterns import PLUS, limit_of_small_noise
from pdlib.paper.formatting import plus_minus, threshold_text, with_errors
from pdlib.paper.record import Parameters, Record
from pdlib.paper.voter import high_noise_slope
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 24`,
# `steps = 512`, `L_high = 16` and `steps_high = 64`.

# %% tags=["parameters", "hide-input"]
K = [0, 0.0002, 0.001, 0.005, 0.02]  # low noise
r_scan = "0.1525:0.2275:31"  # cost-to-benefit ratios for the densities
r_history = 0.2  # the ratio at which to follow the pluses
r = [0.15, 0.18]  # the range to search at low noise; it leaves out the frozen pluses
starts = [0.5, 0.9]  # shares of cooperators at the start of a search
L = 200  # side of the lattice
steps = 16384  # Monte Carlo steps
r_seeds = [0.165, 0.166, 0.167, 0.168, 0.17]  # the ratios at which to follow a seed
trials = 100  # seeds in each replica
trials_plus = 10000  # damaged pluses in each replica
K_high = [1, 2, 4, 8, 16, 32, 64, 128]  # high noise
L_high = 128
steps_high = 4096
trials_high = 2000  # single seeds in each replica, for the slope at high noise
replicas = 6
seed = 2012
points = 16  # values of r in each grid of a search
name = "limits"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, K_high = read.numbers("K", K, least=0), read.numbers("K_high", K_high, least=1e-6)
r_scan, r_history = read.numbers("r_scan", r_scan), read.number("r_history", r_history)
r, starts = read.interval("r", r), read.numbers("starts", starts, least=0, most=1)
L, steps = read.side("L", L), read.count("steps", steps, least=16)
r_seeds, trials = read.numbers("r_seeds", r_seeds), read.count("trials", trials)
L_high, steps_high = read.side("L_high", L_high), read.count("steps_high", steps_high, least=16)
trials_plus = read.count("trials_plus", trials_plus)
trials_high = read.count("trials_high", trials_high)
replicas, seed = read.count("replicas", replicas), read.seed("seed", seed)
points = read.count("points", points, least=6, most=1024)
read.refuse_others(dir())

record = Record("limits", read, name, out)
running = record.running(store, fresh, workers)
repeats = dict(replicas=replicas, seed=seed, **running)

# %% [markdown]
# ## Low noise
#
# We follow the density from a random start, and search for the threshold from two such starts. The
# search keeps below $3/16$, where it would take long-lived pluses for survivors. The table shows
# how many of those are left at the end. A seed is followed until it dies or founds a population.

# %%
runs = pdlib.decay_curves("local", K, [*r_scan, r_history], L=L, steps=steps, **repeats)
means = summarise(runs, ["K", "r", "time"]).sort_values(["K", "r", "time"])
curves = ran.labelled(means, runs, by=["K", "r"])
last = curves[curves.time == curves.time.max()]
history = curves[curves.r == r_history]

noisy = [noise for noise in K if noise > 0] or K
search = dict(L=L, steps=steps, points=points, r=r, **repeats)
low = pd.concat(pdlib.threshold("local", noisy, initial=start, **search) for start in starts)

sowing = dict(steps=100_000, largest=4096, trials=trials, **repeats)
seeds = pdlib.spread("local", [0, 0.001], r_seeds, "C", **sowing)

pluses = with_errors(last[last.r == r_history], "rho", "rho_sem")[["K", "rho"]]
record.table("pluses", pluses.rename(columns={"rho": f"density at r = {r_history:g}"}))

# %% [markdown]
# ## The offspring of a plus
#
# At very low noise a plus makes one mistake at a time, and has long settled before the next. So we
# make each of the four possible mistakes by hand, let the shape settle without noise, and count the
# pluses that are left.

# %%
mistakes = {
    "a defector between two arms joins": "CC./CCC/.C.",
    "a defector at a tip joins": ".C./.C./CCC/.C.",
    "an arm defects": "CCC/.C.",
    "the core defects": ".C./C.C/.C.",
}
settling = dict(steps=1024, trials=trials_plus, per="time", **repeats)
rows = []
for mistake, pattern in mistakes.items():
    course = pdlib.spread("local", 0, r_history, "C", pattern=pattern, **settling)
    cooperators = course["size"][course.time == course.time.max()]
    left = cooperators / PLUS.count("C")
    rows.append({"mistake": mistake, "pluses": left.mean(), "pluses_sem": left.sem()})
offspring = pd.DataFrame(rows).assign(r=r_history)

# %% [markdown]
# ## Every neighbourhood
#
# The local rule sees a player, its neighbours and their neighbours, which are 13 sites. We count
# payoffs at $r = 0$ in twelfths, so that every mean is a whole number. A move's `code` tells it
# apart from the others at the same tie.

# %%
SIXTH, CENTRE = Fraction(1, 6), (0, 0)
SEEN = [site for site in product(range(-2, 3), repeat=2) if abs(site[0]) + abs(site[1]) <= 2]
NEIGHBOURS = list(around(CENTRE))
GROUP = [CENTRE, *NEIGHBOURS]

found = {}
for marks in sorted(product([False, True], repeat=len(SEEN)), key=sum):
    cooperates = dict(zip(SEEN, marks, strict=True))
    unlike = pdlib.count_unlike(CENTRE, NEIGHBOURS, cooperates)
    if unlike == 0:
        continue
    twelfths = {x: 12 * sum(cooperates[z] for z in around(x)) for x in GROUP}
    own, other = map(int, pdlib.mean_payoffs(CENTRE, NEIGHBOURS, cooperates, twelfths))
    of_C, of_D = (own, other) if cooperates[CENTRE] else (other, own)
    code = 1000 * cooperates[CENTRE] + 100 * unlike + of_C
    found.setdefault((code, of_C, of_D), cooperates)  # the example with fewest cooperators

# The means tie where of_C / 12 = of_D / 12 + 4r.
tie_of = {(code, of_C, of_D): Fraction(of_C - of_D, 48) for code, of_C, of_D in found}
ties = sorted(set(tie_of.values()))
moves = sorted(move for move, tie in tie_of.items() if tie == SIXTH)
print("ties from r = 0 to 1/4:", *(tie for tie in ties if 0 <= tie <= 1 / 4))

# %% [markdown]
# ## One move at a time
#
# At $r = 0.175$ and $K = 0$ all the moves go to defection. This rule adds a bonus to the
# cooperators' mean payoff that turns one of them round, and is too small to change anything else.
# With a negative code it turns all the others instead.


# %%
def one_move(x, y, neighbours, cooperates, payoff, K, move):
    unlike = pdlib.count_unlike(x, neighbours, cooperates)
    if unlike == 0:
        return 0.0
    own, other = pdlib.mean_payoffs(x, neighbours, cooperates, payoff)
    code = 1000 * cooperates[x] + 100 * unlike + 12 * (own if cooperates[x] else other)
    bonus = 0.06 if (abs(code - abs(move)) < 0.5) == (move > 0) else 0.0
    return pdlib.fermi(other - own + (-bonus if cooperates[x] else bonus), K)


codes = [code for code, _, _ in moves] + [1]  # no move has the code 1
both_ways = {"move": codes + [-code for code in codes]}
halved = dict(L=max(L // 2, 3), steps=steps // 2, initial=0.9, **repeats)
altered = pdlib.decay_curves(one_move, 0, 0.175, parameters=both_ways, **halved)
turned = summarise(altered[altered.time == altered.time.max()], ["move"])

# %% [markdown]
# ## High noise
#
# The last section derives the rule that the local rule becomes at high noise. Its threshold at
# $K = 1$ is the slope $r/K$ of the boundaries, and we find it by following single seeds.

# %%
for_the_slope = dict(trials=trials_high, replicas=20)
slope, slope_err = high_noise_slope(**for_the_slope, seed=seed, **running)

search = dict(L=L_high, steps=steps_high, points=points, **repeats)
reach = max(*K_high, 4) / 4
high = pd.concat(
    pdlib.threshold(rule, K_high, ["C", "D"], r=[-reach, reach], **search)
    for rule in ["local", "pairwise"]
)
scaled = high.assign(r_c=high.r_c / high.K, r_c_err=high.r_c_err / high.K)

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
thin = dict(color=draw.GREY, linewidth=0.6, zorder=0)

# The ties and the limits are those of the paper's model. Any start will do.
is_papers_model = not ran.departures(curves, high, low.drop(columns="initial"))
has_limit = is_papers_model and np.isfinite(slope)


def draw_what_is_left(axes):
    # The lowest noises give nearly the densities of K = 0, so that is a broad band beneath them.
    quiet, with_noise = last[last.K == 0], last[last.K > 0]
    band = dict(color="0.8", marker="", linewidth=6, solid_capstyle="butt", zorder=-1)
    draw.curve(axes, quiet.r, quiet.rho, label="0", **band)
    shades = plt.colormaps["magma"](np.linspace(0.75, 0.05, with_noise.K.nunique()))
    series = zip(with_noise.groupby("K"), shades, cycle("sov^"), strict=False)
    for (noise, rows), shade, marker in series:
        look = dict(color=shade, marker=marker, markersize=2.2, label=f"{noise:g}")
        draw.curve(axes, rows.r, rows.rho, rows.rho_sem, **look)
    for tie in ties:
        if is_papers_model and last.r.min() < tie < last.r.max():
            axes.axvline(float(tie), **thin)
            axes.text(float(tie), 0.98, f" {tie}", transform=axes.get_xaxis_transform(), va="top")
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.6)
    axes.set(title=f"low noise: what is left, {ran.size(last)}", ylim=(-1e-3, 1))
    axes.set(xlabel="cost-to-benefit ratio $r$", ylabel=r"cooperators $\rho_C$")
    axes.yaxis.set_major_formatter("{x:g}")
    tight = dict(fontsize=7, title_fontsize=8, labelspacing=0.3, borderaxespad=0)
    axes.legend(title="noise $K$", loc="center right", handlelength=1.4, **tight)


def draw_low_thresholds(axes):
    shades = plt.colormaps["summer"](np.linspace(0, 0.65, low.initial.nunique(), endpoint=False))
    series = zip(low.groupby("initial"), shades, cycle("sv^o"), strict=False)
    for (start, rows), shade, marker in series:
        draw.boundary(axes, rows, color=shade, marker=marker, label=f"{start:.0%} at the start")
    if is_papers_model:
        axes.axhline(float(SIXTH), label="1/6", **thin)
    draw.noise_axis(axes, low.K)
    axes.set(title="low noise: the threshold", ylabel="threshold $r_c$")
    axes.xaxis.set_major_locator(plt.LogLocator())
    axes.legend(loc="upper left")


def draw_both_boundaries(axes, thresholds):
    for (rule, strategy), rows in thresholds.groupby(["rule", "strategy"]):
        label = rule if strategy == "C" else None
        draw.boundary(axes, rows, color=colours[rule], marker=markers[rule], label=label)


figure, panels = plt.subplots(2, 2, figsize=(6.8, 5.8), dpi=160)
by_cost, by_noise, widening, slopes = panels.flat
draw_what_is_left(by_cost)
draw_low_thresholds(by_noise)
draw_both_boundaries(widening, high[high.K <= 8 * high.K.min()])
draw_both_boundaries(slopes, scaled)
if has_limit:
    widening.axline((0, 0), slope=slope, label="limit", **thin)
    widening.axline((0, 0), slope=-slope, **thin)
    slopes.axhline(slope, **thin)
    slopes.axhline(-slope, **thin)
widening.set(title="high noise: both boundaries", xlabel="noise $K$", ylabel="threshold $r_c$")
widening.set_xlim(left=0)
widening.legend(loc="upper left")
draw.noise_axis(slopes, high.K)
slopes.set(title="high noise: divided by $K$", ylabel="$r_c / K$")
draw.letter(panels)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "The two ends of the phase diagram. (a) The density of cooperators that the local rule leaves "
    "at the end of a run, with standard errors; the axis is logarithmic above 0.01. (b) Its "
    "threshold, by the share of cooperators at the start. (c, d) At high noise, cooperators die "
    "out above a rule's upper curve and defectors below its lower one."
)
if has_limit:
    caption += (
        " The grey lines there are the local rule's limit, from the measured threshold of the "
        "threshold voter model."
    )
alt = (
    "At low noise the density of cooperators drops at r = 1/6 and the threshold approaches that "
    "value. At high noise the local rule's boundaries open along two straight lines, and the "
    "pairwise rule's close."
)

settings = {}
for part, table in {"low noise": runs, "one move at a time": altered, "high noise": high}.items():
    settings[part] = f"L = {ran.listed('L', table)}, {ran.listed('steps', table)} steps"
settings |= {
    "replicas": runs.replica.nunique(),
    "seeds at each point": ran.listed("trials", seeds),
    "pluses for each mistake": settling["trials"] * settling["replicas"],
    "seeds for the slope": "{replicas} replicas of {trials:,} at each cost".format(**for_the_slope),
    "a density": "the mean over the second half of the run, stationary or not",
}
record.protocol(settings)
voter = pd.DataFrame({"r_c": [slope], "r_c_err": [slope_err]})
numbers = dict(densities=curves, low_noise=low, high_noise=high, threshold_voter=voter)
record.figure(figure, caption, alt, **numbers, offspring=offspring)

# %% [markdown]
# ## The approach to 1/6
#
# The last column of this table shows that, at the lowest noises, the threshold's distance from
# $1/6$ is in proportion to $K$.

# %% tags=["hide-input"]
table = threshold_text(low)[["initial", "K", "r_c"]]
excess, error = (low.r_c - float(SIXTH)) / low.K, low.r_c_err / low.K
table["(threshold − 1/6) / K"] = list(map(plus_minus, excess, error))
names = {"initial": "cooperators at the start", "r_c": "threshold"}
record.table("low_noise", table.rename(columns=names))

# %% [markdown]
# A quite different start agrees. Here we place a square of nine cooperators in a sea of defectors,
# and count how often it grows into a population of 4,096.

# %% tags=["hide-input"]
seeds["text"] = [f"{row.founded * row.trials:.0f} of {row.trials}" for row in seeds.itertuples()]
table = seeds.pivot(index="r", columns="K", values="text")
table = table.rename(columns="K = {:g}".format)
record.table("seeds", table.rename_axis(columns=None).reset_index())

# %% [markdown]
# ## Why 1/6?
#
# A player earns 1 for each cooperating neighbour, and a defector earns $4r$ on top. Without noise,
# a player under the [local rule](../book/glossary.md#local-rule) takes the strategy that has the
# higher mean [payoff](../book/glossary.md#payoff) among itself and its four neighbours. Its choice
# therefore changes only at a cost where the two means tie. We went through all possible
# neighbourhoods, and the ties nearest to the threshold are at $r = 1/8$, $1/6$, $3/16$ and $5/24$.
# These six situations are the ones that tie at $1/6$.
#
# <!-- alt: Six neighbourhoods on the square lattice, each with the payoffs of the middle player and
# its four neighbours. In three of them the middle player is a defector, and in three a cooperator.
# -->


# %% tags=["hide-input"]
def draw_neighbourhood(axes, cooperates):
    for (row, column), is_C in cooperates.items():
        is_compared = (row, column) in GROUP
        look = dict(facecolor=draw.BLUE if is_C else draw.RED, alpha=1 if is_compared else 0.4)
        axes.add_patch(plt.Rectangle((column - 0.5, row - 0.5), 1, 1, edgecolor="white", **look))
        if is_compared:
            helpers = sum(cooperates[z] for z in around((row, column)))
            earned, ink = (f"{helpers}", "white") if is_C else (f"{helpers}+4r", "black")
            axes.text(column, row, earned, color=ink, ha="center", va="center", size=8.5)
    axes.add_patch(plt.Rectangle((-0.5, -0.5), 1, 1, fill=False, linewidth=2))
    axes.set(xlim=(-2.6, 2.6), ylim=(2.6, -2.6), aspect="equal")
    axes.set_axis_off()


pictures, grid = plt.subplots(2, 3, figsize=(6.8, 5), dpi=160)
for number, (axes, move) in enumerate(zip(grid.flat, moves, strict=True), start=1):
    _, of_C, of_D = move
    draw_neighbourhood(axes, found[move])
    what = "a cooperator stays" if found[move][CENTRE] else "a defector converts"
    means = f"{Fraction(of_C, 12)} > {Fraction(of_D, 12)} + 4r"
    axes.set_title(f"Move {number}: {what}\nif {means}")
plt.show()

# %% [markdown]
# The framed player is the one who decides. Cooperators are blue and defectors red, the numbers are
# payoffs, and the pale players matter only through those payoffs. Each picture stands for all the
# similar ones with the same two means. Below $1/6$ the framed player ends as a cooperator,
# and above it as a defector.
#
# Which of these moves keeps cooperators alive? Just above $1/6$ all six end in defection. We took
# such a cost, and changed the rule so that some of them end in cooperation again: first one move
# alone, and then all but that one. The table gives the density at the end of these runs. In its
# last row, the two columns are for no move and for all six.

# %% tags=["hide-input"]
density = with_errors(turned, "rho", "rho_sem").set_index("move").rho
table = {"move": [*range(1, len(codes)), "none"], "with this alone": density[codes].to_list()}
table["with all but this"] = density[[-code for code in codes]].to_list()
record.table("moves", pd.DataFrame(table))

# %% [markdown]
# Move 1 matters most. In it a defector joins the two cooperators beside it, which fills in a
# corner or a gap. That move alone keeps cooperators alive, and taking it away costs them the most.
# But it is not the only way: move 5 alone will do too, and move 3 alone is on the verge of doing
# so. No single move is indispensable. The threshold is $1/6$ because all of these are lost at the
# same cost.
#
# **Pluses have too few offspring.** Noise does not only break a plus. It can also add a member to
# it, and so pluses might multiply above $1/6$. But each of the four possible mistakes leaves fewer
# than one plus on average. Less noise only makes the mistakes rarer, so pluses die out at any noise
# above zero.

# %% tags=["hide-input"]
left = list(map(plus_minus, offspring.pluses, offspring.pluses_sem))
record.table("offspring", pd.DataFrame({"mistake": offspring.mistake, "pluses left": left}))

# %% [markdown]
# **What is proven, and what is measured.** Without noise, players make the same choices at every
# $r$ between $1/8$ and $1/6$. They also make the same choices at every $r$ between $1/6$ and
# $3/16$, and the two ranges differ only in these six moves. That much is exact. It is only measured
# that cooperators last in the first range, and slowly die out in the second. It is also only
# measured that a little noise does not overturn this. The limits of the defectors' boundary are
# worked out in [Rare defectors](rare.ipynb).
#
# ## Why noise widens the mixed phase
#
# A player switches with a probability that depends on a payoff difference divided by $K$. Now let
# $K$ and $r$ grow together. What players earn from their cooperating neighbours is at most 4, so it
# ceases to matter, and only the defectors' $4r$ is left. A player who compares the strategies then
# ends as a defector with the probability $1/(1 + e^{-4r/K})$, whichever rule it uses. The rules
# differ only in how often a player compares.
#
# Under the [pairwise rule](../book/glossary.md#pairwise-rule) a player compares when one random
# neighbour has the other strategy. That is the [voter model](../book/glossary.md#voter-model), with
# a bias. Each link between a cooperator and a defector is then more likely to lose its cooperator
# if $r > 0$, and its defector if $r < 0$. One strategy always wins, so there is no [mixed
# phase](../book/glossary.md#mixed-phase), no range of $r$ in which both last.
#
# Under the local rule a player compares whenever any neighbour has the other strategy. That is the
# *threshold voter model*. In it, one neighbour of the other strategy has as much effect as four. At
# $r = 0$ a lone cooperator thus converts each of its four neighbours as fast as they together
# convert it, and so does a lone defector. So a rare strategy multiplies. Without a bias the two
# strategies are proven to coexist on the square lattice ([Liggett,
# 1994](../book/references.md#liggett1994); [Handjani, 1999](../book/references.md#handjani1999)),
# and we find that they do up to a certain bias $r/K$. The limit treats them alike, so its
# boundaries are two straight lines that mirror each other. Panels (c) and (d) and this table of
# $r/K$ show the simulated boundaries approaching them.

# %% tags=["hide-input"]
table = threshold_text(scaled).pivot(index="K", columns=["rule", "strategy"], values="r_c")
table.columns = [f"{rule}: {strategy} dies" for rule, strategy in table.columns]
limit = plus_minus(slope, slope_err)
table = table.rename("{:g}".format)
table.loc["limit"] = [limit, f"-{limit}", "0 (exact)", "0 (exact)"]
record.table("high_noise", table.reset_index())

# %% [markdown]
# ## Try it yourself
#
# Each of the four arms of a frozen plus gives in at a rate of about $e^{-(5/6 - 4r)/K}$, and a
# broken plus seldom mends. Predict how long the pluses last at `K = 0.004` and `r = 0.2`, and then
# watch their density with `pdlib.decay_curves`.

# %% tags=["hide-cell"]
print(f"predicted life: {math.exp((5 / 6 - 0.8) / 0.004) / 4:.0f} steps")
decay = pdlib.decay_curves("local", 0.004, 0.2, L=64, steps=4096, replicas=4, seed=seed, **running)
print(decay.groupby("time").rho.agg(["mean", "sem"]).round(4))

# %% [markdown] tags=["hide-cell"]
# A plus lasts a quarter as long as one arm would. The density halves in a time of that order, and
# a few such times later little is left.

# %% [markdown]
# ## Checks

# %% tags=["hide-input", "remove-output"]
frozen = pdlib.frozen_range(PLUS, "local")
from_the_first_start = low[low.initial == starts[0]]
record.judge(limit_of_small_noise, last, from_the_first_start, frozen, history, offspring)
