# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 2: the phase diagrams
#
# For which [cost](../book/glossary.md#cost) $r$ and which [noise](../book/glossary.md#noise) $K$
# can cooperators and defectors live side by side? And is there an amount of noise that suits
# cooperators best?
#
# **Answer.** Under the pairwise rule they live together only up to a very small cost, and
# cooperators do best at a middling noise. Under the local rule cooperators survive a much higher
# cost at every noise that we tried, and they do worst at a middling noise.

# %% [markdown]
# ## What the figure shows
#
# A phase diagram is a map of what is left in the long run. Pick a noise and move upwards, so that
# the cost rises. At first only cooperators are left. Between the two lines both strategies last,
# which is the mixed phase. Above it only defectors are left. The cost at which a strategy dies out
# is its threshold.
#
# - **The upper line** is far higher under the local rule, as the scales of (a) and (c) show. That
#   is the paper's main result. Under the pairwise rule the line rises and falls like a bell. Under
#   the local rule it has a shallow dip instead, at nearly the same noise.
# - **The lower line** lies at a negative cost, or too close to zero to tell. As far as we can see,
#   some defectors remain in any true dilemma. At the lowest noises the last defectors outlive any
#   simulation, so the diamonds come from [a theory of rare defectors](rare.ipynb).
# - **The right column** is the paper's theory, the [pair
#   approximation](../book/pair-approximation.md). It shows correctly that high noise narrows the
#   pairwise rule's mixed phase and widens the local rule's. But it has no bell, and at low noise it
#   favours the wrong rule.

# %% tags=["hide-input"]
import math
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import boundaries, comparisons, formatting, ran
from pdlib.paper.claims.phases import BEST_K, figure_2
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

# %matplotlib inline
plt.style.use(draw.STYLE)
warnings.simplefilter("ignore", pdlib.UnsettledWarning)  # the protocol counts those points

# %% [markdown]
# ## Parameters
#
# The runs for these values ship with pdlib, and others take long. For a quick run, set `L = 32`,
# `steps = 512` and `follow = 10000`.

# %% tags=["parameters", "hide-input"]
K = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.65, 0.83, 1.2, 2]  # noise
L = 200  # side of the largest lattice
steps = 16384  # Monte Carlo steps of the longest runs
replicas = 6
follow = 100000000  # steps for which a lone defector is followed, at low noise
trials = 2000  # single seeds in each replica, for the slope at high noise
seed = 2012
points = 16  # values of r in each grid of the search
r = [-1, 1]  # the range to search
name = "fig2"  # of the PNG, PDF and CSV files
out = None  # a folder for them
store = True  # for finished runs: a folder, True for the default, or False
fresh = False  # ignore every stored result
workers = None  # threads; None is one a core
read = Parameters(globals())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = read.numbers("K", K, least=0), read.interval("r", r)
L, steps = read.side("L", L), read.count("steps", steps, least=16)
replicas, follow = read.count("replicas", replicas), read.count("follow", follow, most=10**9)
seed, points = read.seed("seed", seed), read.count("points", points, least=6, most=1024)
trials = read.count("trials", trials)
read.refuse_others(dir())

record = Record("fig2", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## The plain version
#
# `pdlib.threshold` [finds the cost](thresholds.ipynb) above which the cooperators, `"C"`, die out.
# It returns a table with a row for each noise, in which `r_c` is that cost and `r_c_err` its error.
# `resampled=True` keeps the scatter behind that error, for a fit further down. `**running` only
# says where runs are kept, and how many threads work on them.
#
# <!-- alt: The cooperators' threshold against the noise. The local rule's line lies far above the
# pairwise rule's, and rises at high noise. -->

# %%
rules = ["pairwise", "local"]  # a further one can be a name, or a function of your own
search = dict(L=L, steps=steps, replicas=replicas, seed=seed, points=points, r=r, **running)
upper = {}
for rule in rules:
    upper[rule] = pdlib.threshold(rule, K, "C", resampled=True, **search)

pdlib.plot(pd.concat(upper.values()), x="K")
plt.show()

# %% [markdown]
# These are the upper lines of the phase diagrams. Each of the next steps adds something to them.
#
# ## Add the lower line
#
# The defectors' threshold is `pdlib.threshold(rule, K, "D")`. But at the lowest noises a lone
# defector outlives any simulation, and a search gives only wide bounds. There `defectors_boundary`
# turns to [a theory of rare defectors](rare.ipynb), if the rule and the model are the paper's.
#
# At the book's noises, five points come from that theory. Their errors leave out the error of the
# theory itself, which is tested only to about 0.003.

# %%
lower = {}
for rule in rules:
    lower[rule] = boundaries.defectors_boundary(rule, K, follow=follow, **search)

simulated = pd.concat([*upper.values(), *lower.values()]).drop(columns="resampled")

# %% [markdown]
# ## Add the limits
#
# No simulation reaches the ends of the axis of noise. But the lines tend to fixed costs as the
# noise vanishes, and to $r = \pm\,\text{slope} \times K$ as it grows. [An appendix](limits.ipynb)
# explains both. We know them only for the paper's rules and model, and others get NaN.

# %%
limits = {}
for rule in rules:
    limits[rule] = boundaries.limits(upper[rule], trials, **running)

# %% [markdown]
# ## Find the best and the worst noise
#
# The top of a bell lies between two of our noises. So `turning_point` fits a parabola in $\log K$
# to the five thresholds round the highest one, or round the lowest. It gives the noise at the
# parabola's vertex with its error, or NaN if the line has no such turn.

# %%
best, worst = {}, {}
for rule in rules:
    best[rule] = comparisons.turning_point(upper[rule], highest=True)
    worst[rule] = comparisons.turning_point(upper[rule], highest=False)

# %% [markdown]
# ## Add the theory
#
# `pdlib.pair_threshold` finds both lines in the [pair
# approximation](../book/pair-approximation.md). `ran.theories` reads the number of neighbours, the
# game and the start from our table, so that the theory describes the model that ran.

# %%
theories = ran.theories(rules, simulated)  # for each rule that has a theory, the keywords to use
theory = {}
for rule, model in theories.items():
    theory[rule] = pdlib.pair_threshold(rule, K, ["C", "D"], r=r, **model)

# %% [markdown]
# The paper does not say from which state it starts its equations. That matters for the local rule,
# as in [Figure 1](fig1.ipynb), so we also start its cooperators in clusters.

# %%
clustered = {}
if "local" in theories:
    from_clusters = theories["local"] | dict(start="clustered")
    clustered["local"] = pdlib.pair_threshold("local", K, "C", r=r, **from_clusters)

# %% [markdown]
# ## Draw
#
# These settings decide how the figure looks.

# %%
looks = [  # for the rules, in their order
    dict(color=draw.GOLD, marker="o"),
    dict(color=draw.GREEN, marker="s"),
    dict(color=draw.BROWN, marker="^"),
    dict(color=draw.LILAC, marker="v"),
]
ink = plt.rcParams["text.color"]  # black, or white in a dark style
mixed_tint = "#e9e1ee"
width, row_height = 6.8, 2.7  # inches
inset_box = 0.21, 0.74, 0.42, 0.14  # left, bottom, width and height, as shares of a panel

look_of = dict(zip(rules, looks, strict=False))
name_of = {rule: upper[rule].rule.iloc[0] for rule in rules}  # what the tables call them

# %% [markdown]
# Both kinds of panel shade and name the phases between a lower and an upper line. A phase is named
# only if its line was found.


# %%
def draw_phases(axes, below, above):
    below, above = below.sort_values("K"), above.sort_values("K")
    low, high = below.r_c.to_numpy(), above.r_c.to_numpy()
    is_mixed = low < high
    for line in (below, above):  # between mere bounds the phase is in doubt
        if "kind" in line:
            is_mixed &= line.kind.to_numpy() != "bounds"
    if is_mixed.sum() > 1:
        tint = dict(color=mixed_tint, linewidth=0, label="mixed phase")
        axes.fill_between(above.K, low, high, where=is_mixed, **tint)

    centred = dict(ha="center", transform=axes.transAxes)
    if above.r_c.notna().any():
        axes.text(0.5, 0.98, "only defectors", va="top", **centred)
    if below.r_c.notna().any():
        axes.text(0.5, 0.035, "only cooperators", **centred)
    if above.r_c.isna().all() and below.r_c.isna().all():
        axes.text(0.5, 0.6, "no threshold in this range", **centred)
        axes.set_ylim(r)
    if r[0] <= 0 <= r[1]:
        axes.axhline(0, color=draw.GREY, linewidth=0.5, zorder=1)
    axes.margins(y=0.14)


# %% [markdown]
# A panel of the simulation has the two lines and their limits. An inset enlarges a dip that is too
# shallow to see.


# %%
def draw_simulation(axes, rule):
    draw.boundary(axes, upper[rule], label=name_of[rule], **look_of[rule])
    draw.boundary(axes, lower[rule], label=name_of[rule], **look_of[rule])
    draw_phases(axes, lower[rule], upper[rule])
    if rule == "pairwise" and not ran.departures(upper[rule]):
        dashes = dict(color=ink, linestyle="-.", linewidth=0.7, label="the paper's best noise")
        axes.axvline(BEST_K, ymin=0.09, ymax=0.91, **dashes)


def draw_limits(axes, limit):
    if 0 < min(K) <= 0.05:
        at_the_edge = dict(transform=axes.get_yaxis_transform(), clip_on=False, zorder=3)
        upper_limit, _ = limit.upper  # it is measured, and comes with an error; the lower is exact
        for cost in (limit.lower, upper_limit):
            if r[0] <= cost <= r[1]:  # never true of NaN
                axes.plot(0, cost, "<", color=ink, label=r"limit as $K \to 0$", **at_the_edge)
    slope, error = limit.slope
    is_precise = error < 0.02  # too few trials give a rough slope, or NaN
    if slope < 3 * error:  # it cannot be told from zero
        slope = 0
    if is_precise and max(K) >= 2 and r[0] <= slope * max(K) <= r[1]:
        high_K = np.geomspace(max(K) / 2, max(K) * 1.3)
        axes.plot(high_K, slope * high_K, ":", color=ink, label="limit at high noise")
        if slope > 0:
            axes.plot(high_K, -slope * high_K, ":", color=ink)


def draw_inset(axes, rule):
    line = upper[rule]
    dip = line[line.r_c < 1.12 * line.r_c.min()]  # within 12% of the lowest threshold
    has_a_turn = not math.isnan(worst[rule][0])
    is_dwarfed = line.r_c.max() > 2 * line.r_c.min()
    if has_a_turn and is_dwarfed and len(dip) > 4:
        inset = axes.inset_axes(inset_box, ymargin=0.2)
        draw.boundary(inset, dip, markersize=2, **look_of[rule])
        draw.noise_axis(inset, dip.K)
        inset.tick_params(labelsize=7, pad=1, length=2)
        inset.set_ylabel("$r$", fontsize=8, labelpad=1)
        inset.set_xlabel("$K$", fontsize=8)
        inset.xaxis.set_label_coords(1.06, 0.1)  # beside the axis, clear of the line below


# %% [markdown]
# A panel of the theory repeats the measured lines in grey, without the diamonds, and adds its own.


# %%
def draw_theory(axes, rule):
    grey = dict(color="0.7", linewidth=2.5, marker="o", markersize=2.5, markeredgewidth=0)
    for line in (lower[rule].sort_values("K"), upper[rule].sort_values("K")):
        measured = line.r_c.where(line.kind == "estimate")  # NaN, and so a gap, for all others
        axes.plot(line.K, measured, zorder=1.5, label="simulation", **grey)

    look = dict(color=look_of[rule]["color"])
    if len(K) == 1:  # a line through one point would not be seen
        look |= dict(marker="_", markersize=14)
    lines = theory[rule].sort_values("K")
    below, above = lines[lines.strategy == "D"], lines[lines.strategy == "C"]
    for line in (below, above):
        axes.plot(line.K, line.r_c, label=f"{name_of[rule]}, in theory", **look)
    if rule in clustered:
        second = clustered[rule].sort_values("K")
        if not np.allclose(second.r_c, above.r_c, atol=0.005, equal_nan=True):
            axes.plot(second.K, second.r_c, "--", label="theory from clusters", **look)
    draw_phases(axes, below, above)


# %% [markdown]
# The layout has a row for each rule. Its key names any change to the model.

# %% tags=["hide-input", "remove-output"]
columns = 2 if theory else 1
comma = ", " if width > 5 else ",\n"  # a narrow figure has titles of two lines
size = width, 0.9 + row_height * len(rules)
figure, panels = plt.subplots(
    len(rules), columns, figsize=size, dpi=160, sharex=True, squeeze=False
)
for rule, row in zip(rules, panels, strict=True):
    draw_simulation(row[0], rule)
    draw_limits(row[0], limits[rule])
    draw_inset(row[0], rule)
    row[0].set_title(f"{name_of[rule]}{comma}simulation, {ran.size(upper[rule])}")
    row[0].set_ylabel(ran.cost_label(simulated))
    if rule in theory:
        draw_theory(row[1], rule)
        row[1].set_title(f"{name_of[rule]}{comma}pair approximation")
    elif theory:
        row[1].set(title=f"{name_of[rule]}{comma}no pair approximation", yticks=[])

for axes in panels.flat:
    draw.noise_axis(axes, K)
for axes in panels[:-1].flat:
    axes.set_xlabel("")
draw.letter(panels)
draw.key(figure, ncols=3 if width > 5 else 2, title=", ".join(ran.departures(simulated)))
plt.show()

# %% tags=["hide-input", "hide-output"]
is_theory = simulated.method == "walkers"  # the theory of rare defectors
caption = "Phase diagrams from simulation"
if theory:
    caption += " (left) and from the pair approximation (right)"
caption += ". Each panel has its own range of r. Error bars include the change with the size and "
caption += "duration of the runs."
if (simulated.kind == "theory").any():
    caption += " Those of the diamonds leave out their theory's own error, which is tested to about"
    caption += " 0.003."
if any(axes.child_axes for axes in figure.axes):
    caption += " The inset enlarges the dip in the upper line."
if len(theory) < len(rules):
    caption += " The pair approximation is left out where it does not apply."
alt = f"Phase boundaries in the plane of K and r, for the rules {ran.listed('rule', simulated)}."

approximated = pd.DataFrame()
for lines in theory.values():
    approximated = pd.concat([approximated, lines.assign(variant="printed")])
for lines in clustered.values():
    approximated = pd.concat([approximated, lines.assign(variant="printed, clustered start")])
turns = []
for rule in rules:
    turns.append([*best[rule], name_of[rule], "best"])
    turns.append([*worst[rule], name_of[rule], "worst"])
turns = pd.DataFrame(turns, columns=["K", "K_err", "rule", "turn"]).dropna(subset="K")

settings = {
    "method": "decay of the density",
    "side L": ran.listed("L", simulated),
    "steps": ran.listed("steps", simulated),
    "replicas": ran.listed("replicas", simulated),
}
if simulated.method.isin(["spreading", "both"]).any():
    settings["method"] += ", or spreading"
    settings["steps"] += f"; {follow:,} for a lone defector"
if theory:
    settings["unsettled approximations"] = f"{(~approximated.settled).sum()} of {len(approximated)}"
in_the_paper = ["stationary runs", "100 to 400", "10,000 measured", "50"]
record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=False)))
numbers = dict(simulation=simulated[~is_theory], rare_defectors=simulated[is_theory])
record.figure(figure, caption, alt, **numbers, approximation=approximated, turning_points=turns)

# %% [markdown]
# ## Try it yourself
#
# Go on to $K = 4$, 8 and 16. Does the local rule's upper boundary ever turn down again?

# %% tags=["hide-cell"]
small = dict(L=48, steps=1024, replicas=3, points=16, seed=seed, **running)
ends = pdlib.threshold("local", K=[4, 8, 16], r=[0, 5], **small)
print(ends[["K", "r_c", "r_c_err"]].round(3))

# %% [markdown] tags=["hide-cell"]
# No, it goes on rising, and it nearly doubles when the noise does. With so much noise the payoffs
# from neighbours hardly count, and only the ratio $r/K$ is left to matter.

# %% [markdown]
# ## Checks
#
# The first table has the turns and the limits of the lines, or "none" where we found none. In the
# second a star marks a result from following single defectors. A dagger marks one from the theory
# of rare defectors, whose error leaves out the theory's own.

# %% tags=["hide-input"]
landmarks = {}
for rule, limit in limits.items():
    landmarks[name_of[rule]] = {
        "best K": formatting.plus_minus(*best[rule]),
        "worst K": formatting.plus_minus(*worst[rule]),
        "upper line as K → 0": formatting.plus_minus(*limit.upper),
        "lower line as K → 0": "none" if math.isnan(limit.lower) else str(limit.lower),
        "r/K at high noise": formatting.plus_minus(*limit.slope),
    }
record.table("landmarks", pd.DataFrame(landmarks).reset_index(names=""))

# %% tags=["hide-input", "hide-output"]
text = formatting.threshold_text(simulated)
wide = text.pivot(index="K", columns=["rule", "strategy"], values="r_c")
wide.columns = [f"{rule}: {strategy} dies" for rule, strategy in wide.columns]
record.table("boundaries", wide.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(figure_2, simulated, approximated, best.get("pairwise"), worst.get("local"))
