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
    joined,
    where,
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
    intervals = pd.concat([each[["low", "high"]] for each in candidates])
    highest = intervals.groupby(other.index.names).max()
    return Cases(highest.low > other.high, highest.high < other.low)


def _widens(width: pd.DataFrame, rule: str) -> Cases:
    """Decide at each K whether the phase is wider at the next noise than at the one before."""
    line = width.loc[rule]
    before, after = line.shift(1), line.shift(-1)
    before.iloc[0], after.iloc[-1] = line.iloc[0], line.iloc[-1]
    return Cases(after.low > before.high, after.high < before.low)


def _ends_and_turn(line: pd.DataFrame, K: float, extreme: str) -> str:
    """Give a boundary's two ends, and its highest or lowest point, which is at `K`."""

    def point(at: float) -> str:
        return f"{plus_minus(line.r_c[at], line.r_c_err[at])} at K = {at:g}"

    return (
        f"The threshold starts at {point(line.index[0])}, and ends at {point(line.index[-1])}. "
        f"Its {extreme} value is {point(K)}."
    )


def figure_2(
    simulated: pd.DataFrame, approximated: pd.DataFrame, best: Measured, worst: Measured
) -> Iterator[Claim]:
    upper, lower = _boundaries(simulated)
    yield from _upper_boundary(upper.loc["pairwise"], upper.loc["local"], best, worst)
    yield _widening(_width(upper, lower))
    yield from _lower_boundary(lower)

    printed = approximated[approximated.variant.str.startswith("printed")]
    printed = printed.sort_values("variant").assign(kind="")
    starts = [  # the random one, and the clustered one wherever it was solved
        _boundaries(printed.drop_duplicates(["rule", "strategy", "K"], keep=keep))
        for keep in ("first", "last")
    ]
    yield _gain_in_theory(starts)
    yield _features(starts)
    yield _too_wide((upper, lower), starts)


def _upper_boundary(
    pairwise: pd.DataFrame, local: pd.DataFrame, best: Measured, worst: Measured
) -> Iterator[Claim]:
    ahead, least = _beyond(pairwise, local), (local.r_c - pairwise.r_c).min()
    yield Claim(
        "The local rule has the higher threshold over a wide range of noise.",
        "The gain holds “across large regions” of K, so that the noise is not decisive.",
        f"{ahead} Where the gain in the threshold is smallest, it is {least:.3f}.",
        "Each noise is a case. The local rule's threshold has to be clearly higher than the "
        "pairwise rule's." + MOSTLY,
        ahead.in_general,
        "noise",
    )
    is_bell, is_near = has_peak(pairwise), abs(best[0] - BEST_K) <= 0.05 + SIGMAS * best[1]
    yield Claim(
        "Under the pairwise rule, the threshold rises and falls like a bell.",
        "The bell peaks at K ≈ 0.3.",
        _ends_and_turn(pairwise, pairwise.r_c.idxmax(), "highest") + _fitted("peak", best),
        "The highest threshold has to exceed those at both ends by 3σ. The fitted peak also has "
        "to be within 3σ of a noise that rounds to 0.3. If it is not, the check holds in part.",
        decide(is_bell and is_near, is_bell),
        "best K",
    )
    yield Claim(
        "Under the local rule, the threshold falls and rises again.",
        "The boundary is “an inverted bell”, so there is a worst noise.",
        _ends_and_turn(local, local.r_c.idxmin(), "lowest") + _fitted("dip", worst),
        "The lowest threshold has to lie below those at both ends by 3σ.",
        decide(has_peak(local, sign=-1)),
        "worst K",
    )


def _fitted(turn: str, K: Measured) -> str:
    return f" A fit puts the {turn} at K = {plus_minus(*K)}." if np.isfinite(K[0]) else ""


def _widening(width: pd.DataFrame) -> Claim:
    local, pairwise = _widens(width, "local"), _widens(width, "pairwise")
    is_usual = local.is_usual and not pairwise.is_usual
    interval = width.loc["local"]
    narrows = (interval.high < interval.low.cummax()).any()
    widths = (interval.low + interval.high) / 2
    landmarks = dict.fromkeys([widths.index[0], widths.idxmin(), widths.index[-1]])
    course = joined(f"{widths[K]:.2f} at K = {K:g}" for K in landmarks)
    return Claim(
        "Noise widens the mixed phase under the local rule, but not under the pairwise rule.",
        "The local rule's mixed phase widens “in general”, unlike the pairwise rule's.",
        f"The phase widens over {local.share:.0%} of the range of noise under the local rule, and "
        f"over {pairwise.share:.0%} under the pairwise rule. The local rule's width is {course}.",
        "The phase widens at a noise if it is clearly wider at the next noise than at the one "
        "before. It has to do so at most noises under the local rule, and not under the pairwise "
        "rule. The check holds only in part if the local rule's phase is anywhere clearly "
        "narrower than at a lower noise.",
        decide(is_usual and not narrows, is_usual),
        "widening",
        f"It first narrows, and widens only from K = {widths.idxmin():g} on." if is_usual else "",
    )


def _lower_boundary(lower: pd.DataFrame) -> Iterator[Claim]:
    criterion = (
        "The cost below which defectors die out has to be clearly no higher than zero. At the "
        "lowest noises that cost comes from the theory of rare defectors."
    )
    below = Cases(lower.high <= 0, lower.low > 0)
    remain = Cases(below.holds["local"], below.fails["local"])
    yield Claim(
        "Under the local rule, some defectors remain however small the cost is.",
        "The rule “often fails” to remove them, and the phase diagram is said to show this.",
        str(remain),
        criterion + MOSTLY,
        remain.in_general,
        "no all C",
    )
    yield Claim(
        "Under both rules, do defectors die out only where the game is no dilemma?",
        "Its Methods give 0 < r < 1, but it does not say at which cost only cooperators are left.",
        str(below),
        criterion + ALWAYS,
        below.verdict,
    )


def _gain_in_theory(starts: list[Boundaries]) -> Claim:
    uppers = [upper for upper, _ in starts]
    ahead = _beyond(uppers[0].loc["pairwise"], *(upper.loc["local"] for upper in uppers))
    reversed_at = f"At {where(ahead.fails)} the approximation favours the pairwise rule instead."
    return Claim(
        "In the pair approximation, the local rule has the higher threshold at most noises.",
        "Simulation and approximation “both indicate” that the gain is robust against noise.",
        str(ahead),
        "Each noise is a case. The local rule's threshold has to be the higher one, from at least "
        "one of the two starts." + MOSTLY,
        ahead.in_general,
        "in theory",
        reversed_at if ahead.fails.any() else "",
    )


def _features(starts: list[Boundaries]) -> Claim:
    uppers, widths = [upper for upper, _ in starts], [_width(*each) for each in starts]
    features = {
        "the pairwise rule has a best noise": has_peak(uppers[0].loc["pairwise"]),
        "the local rule has a worst noise": any(has_peak(top.loc["local"], -1) for top in uppers),
        "noise widens the local rule's mixed phase": any(
            _widens(width, "local").is_usual for width in widths
        ),
        "noise does not widen the pairwise rule's": not _widens(widths[0], "pairwise").is_usual,
    }
    missed = [f"that {feature}" for feature, is_there in features.items() if not is_there]
    ours = f"The approximation has {len(features) - len(missed)} of the {len(features)} features."
    if missed:
        ours += f" It does not show {joined(missed)}."
    return Claim(
        "The pair approximation has the main features of the phase diagrams.",
        "The approximation captures them “fairly accurately”.",
        ours,
        "We look for four features: the pairwise rule's best noise, the local rule's worst noise, "
        "a mixed phase that widens under the local rule, and one that does not under the pairwise "
        "rule. Each has to pass the same test as in the simulation. For the local rule, either "
        "start will do." + ALWAYS,
        all_or_most(features.values()),
        "features",
    )


def _too_wide(simulated: Boundaries, starts: list[Boundaries]) -> Claim:
    def is_wider(floor: float) -> Cases:
        return _beyond(_width(*simulated, floor), *(_width(*each, floor) for each in starts))

    wider, in_dilemma = is_wider(-np.inf), is_wider(0)
    ours = str(wider)
    if in_dilemma.fails.any():
        ours += f" If we left out negative costs, it would fail at {where(in_dilemma.fails)}."
    return Claim(
        "The pair approximation's mixed phase is too wide.",
        "The extent of that phase is “overestimated”.",
        ours,
        "Each rule at each noise is a case. The phase has to be clearly wider in the approximation "
        "than in the simulation. For the local rule, either start will do." + ALWAYS,
        wider.verdict,
        "too wide",
    )
