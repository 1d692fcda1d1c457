"""The paper's claims in our words, and the main conclusions that they belong to."""

from collections.abc import Iterable
from typing import NamedTuple

from pdlib.paper.claims.verdicts import (
    CAVEAT,
    GRAVITY,
    MISPRINT,
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
)

# Each claim has a key, a statement, and its paragraph of the paper's Results.
CATALOGUE = {
    "gain": ("The local rule keeps cooperators alive at a higher cost.", "1; Fig. 1a, c"),
    "noise": ("The gain persists over a wide range of noise.", "1 and 3; Fig. 2a, c"),
    "dominance": ("The pairwise rule reaches full cooperation more easily.", "1; Fig. 1c"),
    "no all C": ("The local rule often leaves some defectors at a low cost.", "1 and 3; Fig. 2c"),
    "trends": ("The pair approximation has the trends of the densities.", "2; Fig. 1b, d"),
    "in theory": (
        "The approximation also predicts the gain at most levels of noise.",
        "4, and the Discussion",
    ),
    "too few": ("The approximation has too few cooperators at a low cost.", "2; Fig. 1b, d"),
    "accuracy": ("The approximation is better at the higher noise.", "2; Fig. 1b, d"),
    "best K": ("The pairwise rule has a best noise, near K = 0.3.", "3; Fig. 2a"),
    "worst K": ("The local rule has a worst noise.", "3; Fig. 2c"),
    "triangles": ("Like overlapping triangles, the local rule removes the best noise.", "3"),
    "widening": ("In general, noise widens only the local rule's mixed phase.", "3; Fig. 2a, c"),
    "features": ("The approximation has the main features of the phase diagrams.", "4; Fig. 2b, d"),
    "too wide": ("The approximation overestimates the mixed phase.", "4; Fig. 2b, d"),
    "edges": ("The approximation is worse near the phase boundaries.", "4"),
    "snapshots": ("The four snapshots are typical ones.", "5; caption of Fig. 3"),
    "compact": ("Clusters are compact, and more so at a low cost.", "5; Fig. 3"),
    "larger": ("At the same cost, pairwise clusters are the larger.", "5 and 6; Figs. 3 and 4"),
    "shrinking": ("As the cost rises clusters shrink, and their number peaks.", "6; Fig. 4"),
    "least": ("The local rule lets cooperators survive in far smaller clusters.", "6; Fig. 4a"),
    "block": ("A block, which we take to be 2 × 2, survives under neither rule.", "7; Fig. 5"),
    "plus": ("The plus is the smallest cluster to persist under the local rule.", "7; Fig. 5"),
    "no noise": ("With no noise at all, a plus survives at every cost below 5/24.", "7; Fig. 5"),
    "5/24": ("As the noise vanishes, the local rule's threshold tends to 5/24.", "7; Fig. 2c"),
    "sharing": ("The gain comes from a sheltered core, whose payoff the rim shares in.", "8"),
    "networks": ("The gain holds on small worlds, and on normalised scale-free networks.", "9"),
}


class Conclusion(NamedTuple):
    """What the paper's abstract and Discussion say, with the keys of the claims behind it."""

    statement: str
    decisive: list[str]  # the claims that say the same in the Results, and so decide it
    details: list[str]


CONCLUSIONS = [
    Conclusion(
        "The local rule lets cooperators survive a far higher cost.",
        decisive=["gain"],
        details=["dominance", "no all C", "networks"],
    ),
    Conclusion("This gain is robust against noise.", decisive=["noise"], details=[]),
    Conclusion(
        "Cooperators no longer have a best noise, as if the lattice had overlapping triangles.",
        decisive=["best K", "worst K", "triangles"],
        details=["widening"],
    ),
    Conclusion(
        "Very small clusters of cooperators can last.",
        decisive=["least", "plus"],
        details=["snapshots", "compact", "larger", "shrinking"],
    ),
    Conclusion(
        "A simple theory, the pair approximation, supports the simulations.",
        decisive=["in theory", "trends", "features"],
        details=["too few", "accuracy", "too wide", "edges"],
    ),
    Conclusion(
        "The payoffs in and around a small cluster explain the gain.",
        decisive=["sharing"],
        details=["block", "no noise", "5/24"],
    ),
]
_OUTCOMES = {
    REPRODUCED: "We find the same.",
    MISPRINT: "We find the same, apart from a misprint.",
    CAVEAT: "This holds in part.",
    NOT_REPRODUCED: "We do not find this.",
}


class Headline(NamedTuple):
    key: str
    statement: str
    place: str
    verdict: str
    note: str  # what a reader may still rely on
    checks: list[Claim]


def headlines(checks: Iterable[Claim]) -> list[Headline]:
    """Group checks under the paper's claims. A claim is as good as its worst check."""
    checks, found = list(checks), []
    for key, (statement, place) in CATALOGUE.items():
        own = [check for check in checks if check.headline == key]
        if not own:
            continue
        verdict = max((check.verdict for check in own), key=GRAVITY.index)
        notes = dict.fromkeys(check.note for check in own if check.verdict == verdict)
        numbers = place.partition(";")[0].partition(",")[0]
        section = "Results, paragraphs" if " and " in numbers else "Results, paragraph"
        found.append(Headline(key, statement, f"{section} {place}", verdict, " ".join(notes), own))
    return found


def outcome_of(conclusion: Conclusion, claims: dict[str, Headline]) -> str:
    """Say how a conclusion fares. It is as good as the worst of its decisive claims."""
    decisive = [claims[key] for key in conclusion.decisive]
    worst = max(decisive, key=lambda claim: GRAVITY.index(claim.verdict))
    text = f"{_OUTCOMES.get(worst.verdict, 'We could not check this.')} {worst.note}".strip()
    failed = sum(claims[key].verdict == NOT_REPRODUCED for key in conclusion.details)
    if failed:
        text += f" We could not reproduce {failed} of the smaller claims that belong here."
    return text
