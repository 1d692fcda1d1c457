"""What the paper says about small clusters without noise."""

from collections.abc import Iterator
from fractions import Fraction

import pandas as pd

from pdlib.clusters.patterns import Range
from pdlib.model.rules import RULES
from pdlib.paper.claims.verdicts import ALWAYS, MISPRINT, SIGMAS, Cases, Claim, decide
from pdlib.paper.formatting import plus_minus

BLOCK, PLUS = "CC/CC", ".C./CCC/.C."  # inferred from the payoffs in the paper's text
SHAPE = {BLOCK: "block", PLUS: "plus", "CCC": "row of three"}
Exact = int | Fraction
# The paper's values: the cooperators' payoff, the defectors' less 4r, and the r to stay below.
PRINTED: dict[tuple[str, str], tuple[Exact, set[Exact], Fraction]] = {
    (BLOCK, "pairwise"): (2, {1}, Fraction(-1, 4)),
    (BLOCK, "local"): (2, {1}, Fraction(-1, 4)),
    (PLUS, "pairwise"): (1, {1, 2}, Fraction(-1, 4)),
    (PLUS, "local"): (Fraction(5, 2), {Fraction(5, 3)}, Fraction(5, 24)),
}


def _payoffs(of_C: set[Exact], of_D: set[Exact]) -> str:
    defectors = " and ".join(f"{payoff} + 4r" for payoff in sorted(of_D))
    return f"C: {' and '.join(map(str, sorted(of_C)))}; D: {defectors}"


def _arithmetic(pattern: str, players: pd.DataFrame) -> Claim:
    """Check the paper's own test, which asks only whether the cooperators keep their strategy."""
    paper, ours, limits = [], [], []
    for rule in RULES:
        rows, (of_C, of_D, limit) = players[players.rule == rule], PRINTED[pattern, rule]
        cooperators, defectors = rows[rows.strategy == "C"], rows[rows.strategy == "D"]
        earned = cooperators.P_D if rule == "local" else defectors.payoff
        paper.append(f"{rule}: {_payoffs({of_C}, of_D)}")
        ours.append(f"{rule}: {_payoffs(set(cooperators.P_C), set(earned))}")
        limits.append((limit, min(keeps.high for keeps in cooperators.keeps)))
    printed, found = zip(*limits, strict=True)
    is_slip = paper == ours and found == tuple(-limit for limit in printed)
    return Claim(
        f"The payoffs of the {SHAPE[pattern]}, and the r at which its cooperators hold.",
        ". ".join(map("{}; r < {}".format, paper, printed)),
        ". ".join(map("{}; r < {}".format, ours, found)),
        "For the shape that we infer from the paper's payoffs, all values are exactly equal. It is "
        "a misprint if the payoffs are, and the limits differ in their sign alone.",
        MISPRINT if is_slip else decide(paper == ours and printed == found),
        SHAPE[pattern],
        f"Its cooperators hold for r < {found[0]}, printed with the wrong sign." * is_slip,
    )


def _survival(fates: pd.DataFrame) -> str:
    """Word how the runs from one shape end under each rule."""
    found = []
    for rule in RULES:
        runs = fates[fates.rule == rule].set_index("r").survival.sort_index()
        if runs.any():
            best = f"{runs.max():.0%} of the runs survive at r = {runs.idxmax():g}"
            last = runs[runs > 0].index[-1]
            found.append(f"under the {rule} rule {best}, and none above {last:g}")
        else:
            found.append(f"under the {rule} rule no run survives")
    return "; ".join(found)


def figure_5(players: pd.DataFrame, fates: pd.DataFrame) -> Iterator[Claim]:
    """Judge the paper's arithmetic on the `players`, and its conclusions on the `fates` of runs."""
    fates = fates[(fates.r > 0) & (fates.r < 1)]
    best = fates.groupby(["pattern", "rule"]).survival.max()
    survives = "A run from the shape survives if it ends with cooperators, at K = 0. "
    yield _arithmetic(BLOCK, players[players.pattern == BLOCK])
    yield Claim(
        "The block has no chance of survival under either rule.",
        "it has “no chances of survival”",
        _survival(fates[fates.pattern == BLOCK]),
        survives + "None may do so at any of our r > 0, or for a caveat no more than half.",
        decide(best[BLOCK].max() == 0, best[BLOCK].max() <= 0.5),
        "block",
        f"In our runs from the block, {_survival(fates[fates.pattern == BLOCK])}.",
    )
    yield _arithmetic(PLUS, players[players.pattern == PLUS])
    yield Claim(
        "The plus can survive under the local rule only.",
        "it “cannot prevail” under the pairwise rule, but can under the local rule",
        _survival(fates[fates.pattern == PLUS]),
        survives + "Under the pairwise rule none may do so at any of our r > 0, and under the "
        "local rule more than half must at some r.",
        decide(best[PLUS, "pairwise"] == 0 and best[PLUS, "local"] > 0.5),
        "plus",
    )
    yield _range_of_the_plus(fates[(fates.pattern == PLUS) & (fates.rule == "local")])


def _range_of_the_plus(fates: pd.DataFrame) -> Claim:
    runs = fates.set_index("r").sort_index()
    is_below = runs.index < float(PRINTED[PLUS, "local"][2])
    below, above = runs[is_below], runs[~is_below]
    survives = Cases.positive(below.survival - 0.5, below.get("survival_sem", 0))
    ends_there = not (above.survival > 0.5).any()
    return Claim(
        "Without noise, the plus survives at every cost below 5/24.",
        "it derives that the plus survives for r < 5/24",
        f"{survives}",
        "At each of our costs between 0 and 5/24 more than half of the runs survive, by 3σ, and "
        "they do so at no higher cost." + ALWAYS,
        survives.verdict if ends_there else decide(False),
        "no noise",
    )


def limit_of_small_noise(
    last: pd.DataFrame, thresholds: pd.DataFrame, frozen: Range
) -> Iterator[Claim]:
    limit, noiseless = float(frozen.high), last[last.K == 0]
    alive = noiseless.r[noiseless.rho > 0].max()
    dead = noiseless.r[noiseless.r > alive].min()
    lowest = (
        thresholds[(thresholds.K > 0) & (thresholds.kind == "estimate")].sort_values("K").iloc[0]
    )
    yield Claim(
        "At K = 0 cooperators are left up to r = 5/24.",
        "it derives that the plus survives for r < 5/24",
        f"without noise the last cooperators vanish between r = {alive:g} and {dead:g}",
        "5/24 lies between the last r with survivors and the next.",
        decide(alive < limit < dead),
        "no noise",
    )
    ours = f"at K = {lowest.K:g} the threshold is {plus_minus(lowest.r_c, lowest.r_c_err)}"
    yield Claim(
        "As K → 0 the threshold tends to 5/24.",
        "it estimates 5/24 ≈ 0.21, and reports “excellent agreement” with its simulation",
        ours,
        "The estimate at the lowest K > 0 is within 3σ of a value that rounds to 0.21.",
        decide(abs(lowest.r_c - 0.21) <= 0.005 + SIGMAS * lowest.r_c_err),
        "5/24",
        f"Any noise breaks the pluses in the end, and {ours}.",
    )


def of_survivors(shapes: pd.DataFrame, fates: pd.DataFrame | None = None) -> Iterator[Claim]:
    frozen = shapes[shapes.frozen & (shapes.rule == "local") & (shapes.high > 0)]
    smallest = frozen[frozen["size"] == frozen["size"].min()]
    yield Claim(
        "The plus is the smallest cluster that persists under the local rule.",
        "no smaller one lasts “under the most hostile conditions”",
        f"of {shapes.pattern.nunique():,} shapes with up to {shapes['size'].max()} cooperators, "
        f"{len(frozen)} can be frozen, and the smallest is "
        + " or ".join(f"the {SHAPE.get(each, each)}" for each in smallest.pattern),
        "It is the only smallest shape that is frozen at some r > 0, and no shape is frozen at a "
        "higher r.",
        decide(list(smallest.pattern) == [PLUS] and frozen.high.max() == smallest.high.max()),
        "plus",
    )
    if fates is not None:
        yield _core(fates[fates.r > 0])


def _core(fates: pd.DataFrame) -> Claim:
    coreless = fates[~fates.core]
    lasting = (coreless.survival > 0.5).groupby(coreless.r).sum()
    harshest = fates.r[fates.survival > 0.5].max()
    counts = ", ".join(f"{count} at r = {r:g}" for r, count in lasting.items())
    return Claim(
        "A cluster survives only if it has a core that touches no defector.",
        "it argues that the local rule helps “only if” the core is cut off from defectors",
        f"of {coreless.pattern.nunique()} shapes with no core, most runs survive for {counts}",
        "At no r > 0 do most runs survive from a shape with no core, at K = 0. Such a shape may "
        "grow a core before it survives, so a caveat needs this only at the highest r at which "
        "most runs survive from any shape.",
        decide(not lasting.any() and harshest > 0, lasting.get(harshest) == 0),
        "sharing",
        f"Up to r = {lasting.index[lasting > 0].max():g}, shapes with no core survive too."
        * bool(lasting.any()),
    )
