"""What the paper says about Figure 2."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pdlib.paper.claims.verdicts import (
    ALWAYS,
    MOSTLY,
    SIGMAS,
    Cases,
    Claim,
    all_or_most,
    decide,
    exceeds,
)
from pdlib.paper.formatting import plus_minus
from pdlib.support.hints import Measured

BEST_K = 0.3  # for the pairwise rule, as the paper gives it
Boundaries = tuple[pd.DataFrame, pd.DataFrame]  # the upper and the lower one, by rule and K


def has_peak(line: pd.DataFrame, sign: int = 1) -> bool:
    """Say whether `r_c` (times `sign`) rises above its value at both ends of K, by 3σ."""
    value, error = sign * line.r_c.to_numpy(), line.r_c_err.to_numpy()
    top = np.nanargmax(value)
    return all(exceeds(value[top], value[end], error[top], error[end]) for end in (0, -1))


def _boundaries(table: pd.DataFrame) -> Boundaries:
    """Give each threshold an interval from `low` to `high`: ±3σ, or else its bracket."""
    is_bracket = (table.kind == "bounds") | (table.get("method", "decay") == "spreading")
    reach = table.r_c_err * np.where(is_bracket, 1, SIGMAS)
    table = table.assign(low=(table.r_c - reach).round(12), high=(table.r_c + reach).round(12))
    lines = table.set_index(["strategy", "rule", "K"]).sort_index()
    return lines.loc["C"], lines.loc["D"]


def _width(upper: pd.DataFrame, lower: pd.DataFrame, floor: float = -np.inf) -> pd.DataFrame:
    """Return the interval for the width of the mixed phase above r = `floor`."""
    top, bottom = (line[["low", "high"]].clip(floor) for line in (upper, lower))
    return pd.DataFrame({"low": top.low - bottom.high, "high": top.high - bottom.low})


def _beyond(other: pd.DataFrame, *candidates: pd.DataFrame) -> Cases:
    """Decide where the interval of one of the `candidates` lies wholly above the `other` one."""
    highest = (
        pd.concat([each[["low", "high"]] for each in candidates]).groupby(other.index.names).max()
    )
    return Cases(highest.low > other.high, highest.high < other.low)


def _widens(width: pd.DataFrame, rule: str) -> Cases:
    """Decide at each K whether the phase is wider at the next noise than at the one before."""
    line = width.loc[rule]
    before, after = line.shift(1), line.shift(-1)
    before.iloc[0], after.iloc[-1] = line.iloc[0], line.iloc[-1]
    return Cases(after.low > before.high, after.high < before.low)


def _turn(line: pd.DataFrame, K: float) -> str:
    first, turn, last = (
        f"{plus_minus(line.r_c[at], line.r_c_err[at])} at K = {at:g}"
        for at in (line.index[0], K, line.index[-1])
    )
    return f"the threshold goes from {first} through {turn} to {last}"


def figure_2(
    simulated: pd.DataFrame, approximated: pd.DataFrame, best: Measured, worst: Measured
) -> Iterator[Claim]:
    upper, lower = _boundaries(simulated)
    yield from _upper_boundary(upper.loc["pairwise"], upper.loc["local"], best, worst)
    yield from _lower_boundary(lower, _width(upper, lower))
    printed = approximated[approximated.variant.str.startswith("printed")].sort_values("variant")
    starts = [  # the random one, and the clustered one wherever it was solved
        _boundaries(printed.drop_duplicates(["rule", "strategy", "K"], keep=keep).assign(kind=""))
        for keep in ("first", "last")
    ]
    yield from _approximation((upper, lower), starts)


def _upper_boundary(
    pairwise: pd.DataFrame, local: pd.DataFrame, best: Measured, worst: Measured
) -> Iterator[Claim]:
    ahead = _beyond(pairwise, local)
    yield Claim(
        "The gain from the local rule persists over a wide range of K.",
        "the gain holds “across large regions” of K, so that the noise is not decisive",
        f"{ahead}; the least gain in the threshold is {(local.r_c - pairwise.r_c).min():.3f}",
        "At a given K the interval of its threshold lies above the pairwise rule's." + MOSTLY,
        ahead.in_general,
        "noise",
    )
    is_bell, is_near = has_peak(pairwise), abs(best[0] - BEST_K) <= 0.05 + SIGMAS * best[1]
    yield Claim(
        "The pairwise rule's upper boundary is a bell.",
        "it peaks at K ≈ 0.3",
        f"{_turn(pairwise, pairwise.r_c.idxmax())}, and peaks at K = {plus_minus(*best)}",
        "The highest threshold exceeds both ends by 3σ, and the fitted peak is within 3σ of a K "
        "that rounds to 0.3. A caveat needs only the first.",
        decide(is_bell and is_near, is_bell),
        "best K",
    )
    yield Claim(
        "The local rule's upper boundary is an inverted bell.",
        "it has a worst K",
        f"{_turn(local, local.r_c.idxmin())}, and is lowest at K = {plus_minus(*worst)}",
        "The lowest threshold lies below both ends by 3σ.",
        decide(has_peak(local, sign=-1)),
        "worst K",
    )


def _lower_boundary(lower: pd.DataFrame, width: pd.DataFrame) -> Iterator[Claim]:
    local, pairwise = (_widens(width, rule) for rule in ("local", "pairwise"))
    widths = (width.loc["local"].low + width.loc["local"].high) / 2
    landmarks = widths.index[0], widths.idxmin(), widths.index[-1]
    course = (f"{widths[K]:.2f} at K = {K:g}" for K in dict.fromkeys(landmarks))
    is_usual = local.is_usual and not pairwise.is_usual
    narrows = (width.loc["local"].high < width.loc["local"].low.cummax()).any()
    yield Claim(
        "The mixed phase widens with K under the local rule, but not under the pairwise rule.",
        "it widens “in general”, and the pairwise rule's does not",
        f"the local rule's width is {', '.join(course)}. It widens over {local.share:.0%} of the "
        f"range of K, and the pairwise rule's over {pairwise.share:.0%}",
        "The phase widens at a noise if it is clearly wider at the next noise than at the one "
        "before. It has to do so at most noises under the local rule, and not under the pairwise "
        "rule. We add a caveat if the local rule's phase is anywhere narrower than at a lower K.",
        decide(is_usual and not narrows, is_usual),
        "widening",
        f"It widens from K = {widths.idxmin():g} on, but narrows up to there." * is_usual,
    )
    criterion = "The interval of the lower boundary lies at r ≤ 0, at a given K."
    below = Cases(lower.high <= 0, lower.low > 0)
    remain = Cases(below.holds["local"], below.fails["local"])
    yield Claim(
        "The local rule does not lead to an all-C phase at a low cost.",
        "it “often fails” to, and the phase diagram is said to show this",
        f"{remain}",
        criterion + " At the lowest noises it comes from the theory of rare defectors." + MOSTLY,
        remain.in_general,
        "no all C",
    )
    yield Claim(
        "Under both rules, do defectors die out only where the game is no dilemma?",
        "its Methods give 0 < r < 1, but it does not say at which r the all-C phase lies",
        f"{below}",
        criterion + ALWAYS,
        below.verdict,
    )


def _approximation(simulated: Boundaries, starts: list[Boundaries]) -> Iterator[Claim]:
    pairwise = starts[0][0].loc["pairwise"]
    ahead = _beyond(pairwise, *(upper.loc["local"] for upper, _ in starts))
    yield Claim(
        "The pair approximation has the local rule's gain over a wide range of K.",
        "simulation and approximation “both indicate” that the gain is robust to noise",
        f"{ahead}",
        "At a given K the local rule, from at least one start, has the higher threshold." + MOSTLY,
        ahead.in_general,
        "in theory",
    )
    widths = [_width(*each) for each in starts]
    features = {
        "the pairwise rule's best noise": has_peak(pairwise),
        "the local rule's worst noise": any(has_peak(top.loc["local"], -1) for top, _ in starts),
        "the local rule's widening": any(_widens(each, "local").is_usual for each in widths),
        "the pairwise rule's lack of widening": not _widens(widths[0], "pairwise").is_usual,
    }
    has, lacks = (
        ", and ".join(name for name, holds in features.items() if holds == wanted) or "nothing"
        for wanted in (True, False)
    )
    yield Claim(
        "The pair approximation has the phase diagrams' qualitative features.",
        "it has them “fairly accurately”",
        f"it lacks {lacks}. It has {has}",
        "A feature passes the simulation's test. The local rule may use either start." + ALWAYS,
        all_or_most(features.values()),
        "features",
    )
    wider, in_dilemma = (
        _beyond(_width(*simulated, floor), *(_width(*each, floor) for each in starts))
        for floor in (-np.inf, 0)
    )
    yield Claim(
        "The pair approximation overestimates the mixed phase.",
        "its extent is “overestimated”",
        f"{wider}. Within 0 < r < 1 alone, {in_dilemma}",
        "The width between the boundaries lies above the simulated interval, for each rule and K. "
        "The local rule may use either start." + ALWAYS,
        wider.verdict,
        "too wide",
        f"We find that {wider}. If only r > 0 counts, it holds in {in_dilemma.holds.sum()}.",
    )
