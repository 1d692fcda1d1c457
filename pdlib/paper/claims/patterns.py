"""What the paper says about small clusters without noise."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from pdlib.clusters.patterns import Range
from pdlib.model.rules import RULES
from pdlib.paper.claims.verdicts import (
    ALWAYS,
    MISPRINT,
    Cases,
    Claim,
    decide,
    exceeds,
    joined,
    where,
)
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


class _Rim(NamedTuple):
    """What a cooperator on the rim compares, and the cost below which it keeps cooperating."""

    of_C: set[Exact]
    of_D: set[Exact]  # less 4r
    limit: Fraction

    def __str__(self) -> str:
        cooperators = " or ".join(map(str, sorted(self.of_C)))
        defectors = " or ".join(f"{payoff} + 4r" for payoff in sorted(self.of_D))
        choice = f"sees that cooperators earn {cooperators} and defectors {defectors}"
        return f"{choice}, so it keeps cooperating for r < {self.limit}"


def _described(rims: dict[str, _Rim]) -> str:
    pairwise, local = rims["pairwise"], rims["local"]
    if pairwise == local:
        return f"Under either rule a cooperator on the rim {local}."
    return (
        f"Under the pairwise rule a cooperator on the rim {pairwise}. "
        f"Under the local rule it {local}."
    )


def _arithmetic(pattern: str, players: pd.DataFrame) -> Claim:
    """Check the paper's own test, which asks only whether the cooperators keep their strategy."""
    paper, ours = {}, {}
    for rule in RULES:
        of_C, of_D, limit = PRINTED[pattern, rule]
        paper[rule] = _Rim({of_C}, of_D, limit)
        rows = players[players.rule == rule]
        cooperators, defectors = rows[rows.strategy == "C"], rows[rows.strategy == "D"]
        earned = cooperators.P_D if rule == "local" else defectors.payoff
        limit = min(keeps.high for keeps in cooperators.keeps)
        ours[rule] = _Rim(set(cooperators.P_C), set(earned), limit)
    is_slip = all(ours[rule] == rim._replace(limit=-rim.limit) for rule, rim in paper.items())
    slip = (
        f"Its cooperators hold for r < {ours['local'].limit}, which is printed with a minus sign."
    )
    return Claim(
        f"The {SHAPE[pattern]} has the payoffs and the limits that are given.",
        _described(paper),
        _described(ours),
        "We infer the shape from the paper's payoffs, and all our values have to equal the paper's "
        "exactly. If only the sign of the limits differs, we call it a misprint.",
        MISPRINT if is_slip else decide(paper == ours),
        SHAPE[pattern],
        slip if is_slip else "",
    )


def _survival(fates: pd.DataFrame) -> str:
    """Word how the runs from one shape end under each rule."""
    sentences = []
    for rule in RULES:
        runs = fates[fates.rule == rule].set_index("r").survival.sort_index()
        if runs.any():
            last = runs[runs > 0].index[-1]
            if (runs > 0.5).any():
                sentences.append(f"Under the {rule} rule most survive at {where(runs > 0.5)}.")
            else:
                sentences.append(f"Under the {rule} rule at most {runs.max():.0%} survive.")
            sentences.append(f"None survives above r = {last:g}.")
        else:
            sentences.append(f"Under the {rule} rule no run survives.")
    return " ".join(sentences)


def figure_5(players: pd.DataFrame, fates: pd.DataFrame) -> Iterator[Claim]:
    """Judge the paper's arithmetic on the `players`, and its conclusions on the `fates` of runs."""
    fates = fates[(fates.r > 0) & (fates.r < 1)]
    block, plus = fates[fates.pattern == BLOCK], fates[fates.pattern == PLUS]
    survives = "We run the shape without noise, and a run survives if it ends with cooperators. "
    yield _arithmetic(BLOCK, players[players.pattern == BLOCK])
    yield Claim(
        "The block has no chance of survival under either rule.",
        "It has “no chances of survival”.",
        _survival(block),
        survives + "No run may do so at any of our costs above zero. The check holds in part if "
        "some do, but never more than half.",
        decide(block.survival.max() == 0, block.survival.max() <= 0.5),
        "block",
    )
    yield _arithmetic(PLUS, players[players.pattern == PLUS])
    best = plus.groupby("rule").survival.max()
    yield Claim(
        "The plus can survive under the local rule only.",
        "It “cannot prevail” under the pairwise rule, but can under the local rule.",
        _survival(plus),
        survives + "Under the pairwise rule no run may do so at any of our costs above zero. "
        "Under the local rule more than half have to at some cost.",
        decide(best["pairwise"] == 0 and best["local"] > 0.5),
        "plus",
    )
    yield _range_of_the_plus(plus[plus.rule == "local"])


def _range_of_the_plus(fates: pd.DataFrame) -> Claim:
    runs = fates.set_index("r").sort_index()
    is_below = runs.index < float(PRINTED[PLUS, "local"][2])
    below, above = runs[is_below], runs[~is_below]
    survives = Cases.positive(below.survival - 0.5, below.get("survival_sem", 0))
    ends_there = not (above.survival > 0.5).any()
    ours, rely = str(survives), ""
    if (below.survival == 0).any():
        ours += f" At {where(below.survival == 0)} not a single run survives."
    if not ends_there:
        ours += f" Most runs also survive at {where(above.survival > 0.5)}, which is above 5/24."
    elif survives.holds.any() and survives.fails.any():
        rely = f"It does at some of these costs, but at {where(survives.fails)} most runs die out."
    return Claim(
        "Without noise, the plus survives at every cost below 5/24.",
        "A cluster whose rim holds “will survive”, and the rim of the plus holds for r < 5/24.",
        ours,
        "Above 5/24 no more than half of the runs may survive. Each of our costs between 0 and "
        "5/24 is a case, at which more than half have to survive, by 3σ." + ALWAYS,
        survives.verdict if ends_there else decide(False),
        "no noise",
        rely,
    )


def limit_of_small_noise(
    last: pd.DataFrame,
    thresholds: pd.DataFrame,
    frozen: Range,
    history: pd.DataFrame | None = None,
    offspring: pd.DataFrame | None = None,
) -> Iterator[Claim]:
    """Judge 5/24 by the `last` densities of runs, and by what becomes of pluses just below it.

    `history` is their density by K and time, and `offspring` the `pluses` that a mistake leaves.
    """
    noiseless = last[last.K == 0]
    alive = noiseless.r[noiseless.rho > 0].max()
    dead = noiseless.r[noiseless.r > alive].min()
    yield Claim(
        "Without noise, the last cooperators vanish at r = 5/24.",
        "It derives this limit from the payoffs of the plus.",
        f"From a random start, they vanish between r = {alive:g} and {dead:g}.",
        "The value 5/24 has to lie between our highest cost with survivors and the next one.",
        decide(alive < float(frozen.high) < dead),
        "no noise",
    )
    if history is None:
        nearest = last.r.iloc[(last.r - 0.2).abs().argmin()]
        history = last[last.r == nearest]
    yield _with_a_little_noise(history, offspring, thresholds)


def _with_a_little_noise(
    history: pd.DataFrame, offspring: pd.DataFrame | None, thresholds: pd.DataFrame
) -> Claim:
    K, lasts = _fate_of_pluses(history)
    ours = (
        f"At r = {history.r.iloc[0]:g}, the lowest noise that breaks pluses within our runs is "
        f"K = {K:g}. There the cooperators {'last' if lasts else 'die out'}."
    )
    multiply = lasts
    if offspring is not None:
        best = offspring.iloc[offspring.pluses.argmax()]
        multiply = bool(exceeds(best.pluses, 1, best.pluses_sem))
        left = plus_minus(best.pluses, best.pluses_sem)
        ours += f" On average a mistake leaves at best {left} pluses in the place of one."
    found = thresholds[(thresholds.K > 0) & (thresholds.kind == "estimate")]
    if len(found):
        lowest = found.iloc[found.K.argmin()]
        r_c = plus_minus(lowest.r_c, lowest.r_c_err)
        ours += f" A search at lower costs gives the threshold {r_c} at K = {lowest.K:g}."
    return Claim(
        "With a little noise, cooperators last at a cost just below 5/24.",
        "It estimates the threshold 5/24 ≈ 0.21 for K → 0, and reports “excellent agreement” with "
        "its simulation.",
        ours,
        "At this cost only pluses are left, and any noise breaks them in the end. So they have to "
        "renew themselves, and we ask for two signs of that. At the lowest noise that breaks them "
        "within our runs, their density has to stop falling and stay above zero by 3σ. And some "
        "kind of mistake has to leave more than one plus on average, by 3σ. The check holds in "
        "part if we see only one of the two signs.",
        decide(lasts and multiply, lasts or multiply),
        "5/24",
        ""
        if lasts or multiply
        else "Any noise breaks the pluses, and they have too few offspring.",
    )


def _fate_of_pluses(history: pd.DataFrame) -> tuple[float, bool]:
    """Find the lowest noise that changes the final density, and say whether cooperators last."""
    curves = {K: rows.sort_values("time") for K, rows in history.groupby("K")}
    frozen = curves[0].iloc[-1]
    for K, curve in curves.items():
        end, before = curve.iloc[-1], curve.iloc[-2:].iloc[0]
        if exceeds(abs(end.rho - frozen.rho), 0, end.rho_sem, frozen.rho_sem):
            is_falling = exceeds(before.rho, end.rho, before.rho_sem, end.rho_sem)
            return K, bool(exceeds(end.rho, 0, end.rho_sem) and not is_falling)
    return max(curves), bool(frozen.rho > 0)


def of_survivors(shapes: pd.DataFrame, fates: pd.DataFrame | None = None) -> Iterator[Claim]:
    frozen = shapes[shapes.frozen & (shapes.rule == "local") & (shapes.high > 0)]
    smallest = frozen[frozen["size"] == frozen["size"].min()]
    names = joined(f"the {SHAPE.get(each, each)}" for each in smallest.pattern)
    ours = (
        f"There are {shapes.pattern.nunique():,} shapes with up to {shapes['size'].max()} "
        "cooperators. "
    )
    if len(frozen) == 1:
        ours += f"Only {names} can be frozen."
    else:
        ours += f"Of these, {len(frozen)} can be frozen. The smallest: {names}."
    yield Claim(
        "The plus is the smallest cluster that persists under the local rule.",
        "No smaller one lasts “under the most hostile conditions”.",
        ours,
        "The plus has to be frozen at some cost above zero, and every other such shape has to be "
        "larger. No shape may be frozen at a higher cost than the plus.",
        decide(list(smallest.pattern) == [PLUS] and frozen.high.max() == smallest.high.max()),
        "plus",
    )
    if fates is not None:
        yield _core(fates[fates.r > 0])


def _core(fates: pd.DataFrame) -> Claim:
    coreless = fates[~fates.core]
    lasting = (coreless.survival > 0.5).groupby(coreless.r).sum()
    harshest = fates.r[fates.survival > 0.5].max()
    ours, rely = f"We ran {coreless.pattern.nunique()} shapes that have no core. ", ""
    if lasting.any():
        counts = joined(f"{count} at r = {r:g}" for r, count in lasting[lasting > 0].items())
        last = lasting.index[lasting > 0].max()
        ours += f"Of these, the number that survive is {counts}."
        if not lasting.iloc[-1]:
            ours += " None survives at a higher cost."
        most = lasting.idxmax()
        rely = (
            "Clusters can survive without a core, that is, without a member who touches no "
            f"defector. At r = {most:g}, {lasting[most]} of our {coreless.pattern.nunique()} such "
            f"shapes do, and none does above r = {last:g}."
        )
    else:
        ours += "None of them survives."
    return Claim(
        "A cluster survives only if it has a core that touches no defector.",
        "The local rule is said to help “only if” the core is cut off from defectors.",
        ours,
        "A shape survives if most runs from it do, without noise. No shape without a core may "
        "survive at any of our costs above zero. The check holds in part if that is true at least "
        "at the highest cost at which any shape survives.",
        decide(not lasting.any() and harshest > 0, lasting.get(harshest) == 0),
        "sharing",
        rely,
    )
