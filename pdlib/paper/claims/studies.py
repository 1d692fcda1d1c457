"""What the paper asserts without showing it, and questions of our own."""

from collections.abc import Iterator

import pandas as pd

from pdlib.analysis.decay import BETA
from pdlib.paper.claims.densities import HIGH, LOW
from pdlib.paper.claims.verdicts import ALWAYS, SIGMAS, Cases, Claim, decide, exceeds, joined, where
from pdlib.paper.formatting import plus_minus
from pdlib.paper.slopes import DIRECTED_PERCOLATION, MEAN_FIELD

SYMBOLS = {"delta": "δ", "eta": "η", "z": "z", "beta": "β"}
NETWORKS = {  # how their names start
    "regular small-world networks": "small-world",
    "scale-free networks with normalised payoffs": "scale-free, normalised",
}


def on_networks(gain: pd.DataFrame) -> Iterator[Claim]:
    gain = gain.sort_values("r").set_index(["network", "K", "r"])
    points = Cases.positive(gain.advantage, gain.advantage_sem)
    where_they_differ = points.holds.where(points.holds | points.fails)
    last = where_they_differ.groupby(["network", "K"]).last()
    ahead, behind = last.eq(True), last.eq(False)
    criterion = "We take the highest cost at which the two rules' densities differ by 3σ. "
    for name, start in NETWORKS.items():
        chosen = last.index.get_level_values("network").str.startswith(start)
        cases = Cases(ahead[chosen], behind[chosen])
        yield Claim(
            f"The local rule promotes cooperation on {name}.",
            "It “always” does, in runs that the paper calls “preliminary”.",
            str(cases),
            f"Each network at each noise is a case. {criterion}There the local rule's density has "
            f"to be the higher one.{ALWAYS}",
            cases.verdict,
            "networks",
        )
    summed = behind["scale-free"]
    yield Claim(
        "With summed payoffs on scale-free networks, the gain can be lost.",
        "The gain “may be compromised”.",
        f"The pairwise rule comes out ahead at {where(summed)}.",
        f"{criterion}For some noise, the local rule's density has to be the lower one there.",
        decide(summed.any()),
        "networks",
    )
    is_named = gain.index.get_level_values("network").str.startswith(tuple(NETWORKS.values()))
    differs = is_named & (gain.advantage != 0)
    cases = Cases(points.holds[differs], points.fails[differs])
    yield Claim(
        "On small worlds, and with normalised payoffs, is the local rule ahead at every cost?",
        "",
        f"Of {len(cases.holds)} points, it is ahead at {cases.holds.sum()} and behind at "
        f"{cases.fails.sum()}.",
        "Wherever the densities differ at all, the local rule's has to be higher by 3σ." + ALWAYS,
        cases.verdict,
    )


def of_mechanism(shares: pd.DataFrame) -> Iterator[Claim]:
    """Judge by the share of the gain that each hybrid rule keeps."""
    shares = shares.set_index(["rule", "K"]).sort_index()

    def kept(rule: str, K: float) -> str:
        return plus_minus(shares.share[rule, K], shares.share_err[rule, K], digits=3)

    # The paper's own two noises decide, so that the verdict does not depend on our grid.
    is_main = Cases.positive(shares.share - 0.5, shares.share_err).holds
    by_averaging = is_main["averaging", LOW] and is_main["averaging", HIGH]
    by_sharing = is_main["sharing", LOW] and is_main["sharing", HIGH]
    yield Claim(
        "The gain comes from cooperators sharing in their neighbours' payoffs.",
        "It argues this from clusters at K → 0, a limit taken “without loss of generality”.",
        f"Averaging the payoffs on both sides gives {kept('averaging', LOW)} times the local "
        f"rule's gain at K = {LOW}, and {kept('averaging', HIGH)} times at K = {HIGH}. Averaging "
        f"on the cooperators' side alone gives {kept('sharing', LOW)} and "
        f"{kept('sharing', HIGH)} times that gain.",
        "At both of the paper's noises, each of these two changes has to give more than half of "
        "the gain, by 3σ. The check holds in part if only the first one does.",
        decide(by_averaging and by_sharing, by_averaging),
        "sharing",
        "Averaging payoffs gives most of the gain, but the defectors' average matters too."
        if by_averaging
        else "",
    )
    highest = shares.index.get_level_values("K").max()
    noisiest = shares.xs(highest, level="K")
    share, error = noisiest.share, noisiest.share_err
    yield Claim(
        "At high noise, does comparing more often help more than averaging payoffs?",
        "",
        "The rule seeking compares two players' payoffs, but never picks a neighbour of its own "
        f"strategy. At K = {highest:g} that gives {kept('seeking', highest)} of the gain, and "
        "averaging gives "
        f"{kept('averaging', highest)}.",
        "At our highest noise, seeking has to give the larger share of the gain, by 3σ.",
        decide(exceeds(share.seeking, share.averaging, error.seeking, error.averaging)),
    )


def of_followers(thresholds: pd.DataFrame, kinds: pd.DataFrame) -> Iterator[Claim]:
    lines = thresholds.set_index(["K", "follower"]).sort_index()
    by_noise = lines.r_c.groupby("K")
    with_none, with_all = by_noise.transform("first"), by_noise.transform("last")
    kept = (lines.r_c - with_none) / (with_all - with_none)
    off = (kept - lines.index.get_level_values("follower")).abs().max()
    yield Claim(
        "If only some players follow the local rule, is the gain in proportion to their share?",
        "",
        "Followers are the players who use the local rule. The share of the gain differs from "
        f"their share by {off:.2f} at most.",
        "The two shares may never differ by 0.1 or more. The answer is “in part” if they always "
        "differ by less than 0.2.",
        decide(off < 0.1, off < 0.2),
    )
    alive = kinds[kinds.rho > SIGMAS * kinds.rho_sem]
    lead = Cases.positive(alive.earnings, alive.earnings_sem)
    yield Claim(
        "Do those who follow the local rule earn more than the rest?",
        "",
        f"Of the {len(alive)} points with cooperators, followers clearly earn more at "
        f"{lead.holds.sum()}, and less at {lead.fails.sum() or 'none'}.",
        "We take each point at which the density of cooperators exceeds zero by 3σ. There the "
        "followers' mean payoff has to be higher by 3σ." + ALWAYS,
        lead.verdict,
    )


def of_universality(fits: pd.DataFrame) -> Iterator[Claim]:
    expected, mean_field = DIRECTED_PERCOLATION | {"beta": BETA}, MEAN_FIELD | {"beta": 1}
    for rule, rows in fits[fits.quantity.isin(expected)].groupby("rule", sort=False):
        ours, known, agrees = [], [], True
        for fit in rows.itertuples():
            symbol, reach = SYMBOLS[fit.quantity], SIGMAS * fit.error
            ours.append(f"{symbol} = {plus_minus(fit.value, fit.error, digits=3)}")
            known.append(f"{symbol} = {expected[fit.quantity]}")
            agrees &= abs(fit.value - expected[fit.quantity]) <= reach
            agrees &= abs(fit.value - mean_field[fit.quantity]) > reach
        yield Claim(
            f"Are the exponents under the {rule} rule consistent with directed percolation?",
            "",
            f"We measure {joined(ours)}.",
            f"Directed percolation has {joined(known)}. Each of our exponents has to be within 3σ "
            "of its value there, and more than 3σ from its value in mean-field theory.",
            decide(agrees),
        )
