"""The paper's distinct claims in our words, each with its paragraph of the paper's Results."""

from collections.abc import Iterable
from typing import NamedTuple

from pdlib.paper.claims.verdicts import GRAVITY, Claim

CATALOGUE = {
    "gain": ("The local rule keeps cooperators alive at a higher cost.", "1; Fig. 1a, c"),
    "noise": ("The gain persists over a wide range of noise.", "1 and 3; Fig. 2a, c"),
    "dominance": ("The pairwise rule reaches full cooperation more easily.", "1; Fig. 1c"),
    "no all C": ("The local rule often leaves some defectors at a low cost.", "1 and 3; Fig. 2c"),
    "trends": ("The pair approximation confirms the trends and the gain.", "2; Fig. 1b, d"),
    "in theory": ("The approximation's gain is robust to noise too.", "4, and the Discussion"),
    "too few": ("The approximation has too few cooperators at a low cost.", "2; Fig. 1b, d"),
    "accuracy": ("The approximation is better at the higher noise.", "2; Fig. 1b, d"),
    "best K": ("The pairwise rule has a best noise, near K = 0.3.", "3; Fig. 2a"),
    "worst K": ("The local rule has a worst noise.", "3; Fig. 2c"),
    "triangles": ("Like overlapping triangles, the local rule removes the best noise.", "3"),
    "widening": ("In general, noise widens only the local rule's mixed phase.", "3; Fig. 2a, c"),
    "features": ("The approximation has the phase diagrams' features.", "4; Fig. 2b, d"),
    "too wide": ("The approximation overestimates the mixed phase.", "4; Fig. 2b, d"),
    "edges": ("The approximation is worse near the phase boundaries.", "4"),
    "snapshots": ("The four snapshots are characteristic.", "5; caption of Fig. 3"),
    "compact": ("Clusters are compact, and more so at a low cost.", "5; Fig. 3"),
    "larger": ("At the same cost, pairwise clusters are the larger.", "5 and 6; Figs. 3 and 4"),
    "shrinking": ("As the cost rises clusters shrink, and their number peaks.", "6; Fig. 4"),
    "least": ("The local rule lets cooperators survive in far smaller clusters.", "6; Fig. 4a"),
    "block": ("A block, which we take to be 2 × 2, survives under neither rule.", "7; Fig. 5"),
    "plus": ("The plus is the smallest cluster to persist under the local rule.", "7; Fig. 5"),
    "no noise": ("With no noise at all, a plus survives at any r below 5/24.", "7; Fig. 5"),
    "5/24": ("As the noise vanishes, the local rule's threshold tends to 5/24.", "7; Fig. 2c"),
    "sharing": ("The gain comes from a sheltered core, whose payoff the rim shares in.", "8"),
    "networks": ("The gain holds on small worlds, and on normalised scale-free networks.", "9"),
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
        if own := [check for check in checks if check.headline == key]:
            verdict = max((check.verdict for check in own), key=GRAVITY.index)
            note = " ".join(dict.fromkeys(each.note for each in own if each.verdict == verdict))
            section = f"Results, paragraph{'s' * (' and ' in place[:6])} {place}"
            found.append(Headline(key, statement, section, verdict, note, own))
    return found
