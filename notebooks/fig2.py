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
# **Answer.** Under the pairwise rule they live together only in a thin strip around $r = 0$, and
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
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pdlib
from pdlib.paper import boundaries, comparisons, formatting
from pdlib.paper.claims.phases import BEST_K, figure_2
from pdlib.paper.record import Parameters, Record
from pdlib.plots import draw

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
read = Parameters(dir())  # keep this line last

# %% tags=["hide-input"]
# papermill may hand a value over as text. Each is read here, and a bad one is refused.
K, r = sorted(read.numbers("K", K, least=0)), read.interval("r", r)
L, steps = read.side("L", L), read.count("steps", steps, least=16)
replicas, follow = read.count("replicas", replicas), read.count("follow", follow, most=10**9)
seed, points = read.seed("seed", seed), read.count("points", points, least=6, most=1024)
trials = read.count("trials", trials)
read.refuse_others(dir())

record = Record("fig2", read, name, out)
running = record.running(store, fresh, workers)

# %% [markdown]
# ## Find the boundaries
#
# `pdlib.threshold` [finds a threshold](thresholds.ipynb) from the way in which a strategy's density
# decays. The paper does not say from which state it starts its equations, and that matters for the
# local rule, so we try a random and a clustered start.

# %%
rules = ["pairwise", "local"]
search = dict(L=L, steps=steps, replicas=replicas, seed=seed, points=points, r=r, **running)
upper = {rule: pdlib.threshold(rule, K, "C", resampled=True, **search) for rule in rules}
lower = {rule: boundaries.defectors_boundary(rule, K, follow=follow, **search) for rule in rules}

theory = {rule: pdlib.pair_threshold(rule, K, ["C", "D"], r=r) for rule in rules}
clustered = pdlib.pair_threshold("local", K, "C", r=r, start="clustered")

# %% [markdown]
# The boundaries tend to limits as the noise vanishes, and to straight lines as it grows. [An
# appendix](limits.ipynb) explains both.

# %%
limits = {rule: boundaries.limits(upper[rule], trials, **running) for rule in rules}

# %% [markdown]
# ## Draw

# %% tags=["remove-output"]
colours = {"pairwise": draw.GOLD, "local": draw.GREEN}
markers = {"pairwise": "o", "local": "s"}
mixed_tint = "#e9e1ee"

figure, panels = plt.subplots(2, 2, figsize=(6.8, 6), dpi=160, sharex=True)
for rule, (left, right) in zip(rules, panels, strict=True):
    look = dict(color=colours[rule], marker=markers[rule], label=rule)
    for line in (upper[rule], lower[rule]):
        draw.boundary(left, line, **look)
        right.plot(line.K, line.r_c, color="0.72", linewidth=2.5, label="simulation")
    lines = theory[rule].pivot(index="K", columns="strategy", values="r_c")
    right.plot(K, lines.loc[K], color=colours[rule], marker="_" * (len(K) == 1))

    both = {left: (lower[rule].r_c, upper[rule].r_c), right: (lines.D, lines.C)}
    for axes, (low, high) in both.items():
        axes.fill_between(K, low, high, color=mixed_tint, linewidth=0, label="mixed phase")
        axes.text(0.5, 0.98, "only defectors", ha="center", va="top", transform=axes.transAxes)
        axes.text(0.5, 0.035, "only cooperators", ha="center", transform=axes.transAxes)
        axes.axhline(0, color=draw.GREY, linewidth=0.5, zorder=1)
        axes.margins(y=0.14)
        draw.noise_axis(axes, K)
    left.set(title=f"{rule}, simulation, $L = {L}$", ylabel="cost-to-benefit ratio $r$")
    right.set(title=f"{rule}, pair approximation")

    if 0 < min(K) <= 0.05:
        at_the_edge = dict(transform=left.get_yaxis_transform(), clip_on=False, zorder=3)
        ends = [limits[rule].lower, limits[rule].upper[0]]
        left.plot([0, 0], ends, "k<", label=r"limit as $K \to 0$", **at_the_edge)
    if max(K) >= 2:
        high_K = np.geomspace(max(K) / 2, max(K) * 1.3)
        slope, error = limits[rule].slope
        straight = np.outer(high_K, [1, -1]) * (slope if slope > 3 * error else 0)
        left.plot(high_K, straight, "k:", label="limit at high noise")

dip = upper["local"].query("r_c < 1.12 * r_c.min()")
if len(dip) > 4:  # it is too shallow to see in the panel itself
    close = panels[1, 0].inset_axes((0.14, 0.74, 0.42, 0.14))
    draw.boundary(close, dip, color=colours["local"], marker=markers["local"], markersize=2)
    draw.noise_axis(close, dip.K)
    close.set(xlabel="", ymargin=0.2)
    close.tick_params(labelsize=6.5, pad=1, length=2)
if (clustered.r_c.to_numpy() - theory["local"].query("strategy == 'C'").r_c).abs().max() > 0.005:
    panels[1, 1].plot(K, clustered.r_c, "--", color=colours["local"], label="theory from clusters")
panels[0, 0].axvline(BEST_K, color="k", linestyle="-.", linewidth=0.7, ymin=0.09, ymax=0.91)
panels[0, 0].plot([], [], "k-.", linewidth=0.7, label="the paper's best noise")
for axes in panels[0]:
    axes.set_xlabel("")
draw.letter(panels)
draw.key(figure, ncols=3)
plt.show()

# %% tags=["hide-input", "hide-output"]
caption = (
    "Phase diagrams from simulation (left) and from the pair approximation (right). Each panel has "
    "its own range of r. Error bars include the change with the size and duration of the runs."
)
if len(dip) > 4:
    caption += " The inset enlarges the dip in the local rule's upper line."
alt = "Phase boundaries in the plane of noise K and cost r, for the pairwise and the local rule."

simulated = pd.concat([*upper.values(), *lower.values()]).drop(columns="resampled")
approximated = pd.concat(
    [
        pd.concat(theory.values()).assign(variant="printed"),
        clustered.assign(variant="printed, clustered start"),
    ]
)
settings = {
    "method": "decay of the density, or spreading",
    "side L": L,
    "steps": f"{steps:,}; {follow:,} for a lone defector",
    "replicas": replicas,
    "unsettled approximations": f"{(~approximated.settled).sum()} of {len(approximated)}",
}
in_the_paper = ["stationary runs", "100 to 400", "10,000 measured", "50"]
record.protocol(settings, paper=dict(zip(settings, in_the_paper, strict=False)))
is_theory = simulated.kind == "theory"
numbers = dict(simulation=simulated[~is_theory], rare_defectors=simulated[is_theory])
best = comparisons.turning_point(upper["pairwise"], highest=True)
worst = comparisons.turning_point(upper["local"], highest=False)
turns = pd.DataFrame([best, worst], columns=["K", "K_err"]).assign(rule=rules)
record.figure(figure, caption, alt, **numbers, approximation=approximated, turning_points=turns)

# %% [markdown]
# ## Try it yourself
#
# Go on to $K = 2$, 4 and 8. Does the local rule's upper boundary ever turn down again?

# %% tags=["hide-cell"]
ends = pdlib.threshold("local", K=[2, 4, 8], r=[0, 3], L=48, steps=1024, replicas=3, points=16)
print(ends[["K", "r_c", "r_c_err"]].round(3))

# %% [markdown] tags=["hide-cell"]
# No, it goes on rising, and it nearly doubles when the noise does. With so much noise the payoffs
# from neighbours hardly count, and only the ratio $r/K$ is left to matter.

# %% [markdown]
# ## Checks
#
# A parabola in $\log K$ through the nearest thresholds gives the best and the worst noise. In the
# last table a star marks a result from following single defectors, and a dagger one from theory.

# %% tags=["hide-input"]
summary = {
    rule: {
        "best or worst K": formatting.plus_minus(*turn),
        "upper line as K → 0": formatting.plus_minus(*limits[rule].upper),
        "lower line as K → 0": str(limits[rule].lower),
        "r/K at high noise": formatting.plus_minus(*limits[rule].slope),
    }
    for rule, turn in zip(rules, [best, worst], strict=True)
}
record.table("landmarks", pd.DataFrame(summary).reset_index(names=""))

# %% tags=["hide-input", "hide-output"]
text = formatting.threshold_text(simulated)
wide = text.pivot(index="K", columns=["rule", "strategy"], values="r_c")
wide.columns = [f"{rule}: {strategy} dies" for rule, strategy in wide.columns]
record.table("boundaries", wide.reset_index())

# %% tags=["hide-input", "remove-output"]
record.judge(figure_2, simulated, approximated, best, worst)
