"""The scorecard: the paper's conclusions, the claims behind them, and a run with another seed."""

import json
from collections import Counter
from dataclasses import replace
from pathlib import Path

from builder.markup import badge, slug
from pdlib.paper.claims.catalogue import CONCLUSIONS, Headline, headlines, outcome_of
from pdlib.paper.claims.verdicts import (
    CAVEAT,
    MISPRINT,
    NOT_CHECKABLE,
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
    joined,
)
from pdlib.paper.notebooks import NOTEBOOKS
from pdlib.paper.record import outcome

# It has the `seed`, and by notebook the `checks` in their order, each with headline and verdict.
RESEEDED = NOTEBOOKS / "judged" / "reseeded.json"
_HOW_FAR = {
    REPRODUCED: "in full",
    MISPRINT: "apart from a misprint",
    CAVEAT: "with a caveat",
    NOT_REPRODUCED: "not at all",
}


def conclusions(claims: list[Headline]) -> str:
    """List the conclusions with their outcomes, in plain Markdown that the README can repeat."""
    by_key = {claim.key: claim for claim in claims}
    lines = []
    for number, conclusion in enumerate(CONCLUSIONS, start=1):
        lines.append(f"{number}. **{conclusion.statement}** {outcome_of(conclusion, by_key)}")
    return "\n".join(lines)


def tally(claims: list[Headline]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    shares = joined(
        f"{counts[verdict]} {_HOW_FAR[verdict]}" for verdict in _HOW_FAR if counts[verdict]
    )
    text = f"Behind these conclusions we count {len(claims)} claims. We reproduce {shares}."
    if counts[NOT_CHECKABLE]:
        text += " The rest we could not check."
    return text


def scorecard(claims: list[Headline], cards: dict[Claim, str]) -> str:
    """Give each conclusion a section, with its claims and the `cards` of their checks."""
    by_key = {claim.key: claim for claim in claims}
    blocks = []
    for number, conclusion in enumerate(CONCLUSIONS, start=1):
        blocks += [f"### {number}. {conclusion.statement}", outcome_of(conclusion, by_key)]
        blocks += [_folded(by_key[key], cards) for key in conclusion.decisive]
        if conclusion.details:
            blocks.append(":::{div} sd-mt-4\nIn more detail, the paper also says:\n:::")
            blocks += [_folded(by_key[key], cards) for key in conclusion.details]
    return "\n\n".join(blocks)


def _folded(claim: Headline, cards: dict[Claim, str]) -> str:
    title = f"{badge(claim.verdict)} **{claim.statement}** {claim.note}"
    body = [f"In the paper: {claim.place}.", *(cards[check] for check in claim.checks)]
    return "\n".join(
        [f"(claim-{slug(claim.key)})=", f"::::{{dropdown}} {title}", "\n\n".join(body), "::::"]
    )


def second_run(found: dict[str, list[Claim]], path: Path = RESEEDED) -> str:
    """Say which of the checks that each notebook has `found` ended otherwise with another seed."""
    if not path.exists():
        return ""
    other = json.loads(path.read_bytes())
    again = {}  # by each check that was repeated, the same with its second verdict
    for name, outcomes in other["checks"].items():
        if [each["headline"] for each in outcomes] != [check.headline for check in found[name]]:
            raise ValueError(f"{path.name} has other checks than {name}; judge its seed again")
        for check, second in zip(found[name], outcomes, strict=True):
            again[check] = replace(check, verdict=second["verdict"])
    changed = [check for check, second in again.items() if outcome(second) != outcome(check)]

    checks = [check for own in found.values() for check in own]
    before, after = headlines(checks), headlines(again.get(check, check) for check in checks)
    tested = {check.headline for check in again if check.headline}
    moved = [
        (old, new) for old, new in zip(before, after, strict=True) if old.verdict != new.verdict
    ]

    blocks = [
        "### Do the verdicts stand with another seed?",
        f"Once the criteria were fixed, we simulated Figures 1 to 5 again with the seed "
        f"{other['seed']}, which had no part in them. Of their {len(again)} checks, "
        f"{len(again) - len(changed)} ended as they do here. Those checks bear on {len(tested)} "
        f"claims, and the verdict stood for {len(tested) - len(moved)} of them.",
    ]
    if changed:
        blocks.append("This is what changed:")
    for check in changed:
        outcomes = f"“{outcome(check)}” to “{outcome(again[check])}”"
        blocks.append(f"- The check “{check.statement}” went from {outcomes}.")
    for old, new in moved:
        blocks.append(
            f"- The claim “{old.statement}” went from “{old.verdict}” to “{new.verdict}”."
        )
    blocks.append(
        "We did not repeat the checks of the other chapters and appendices. Only the outcome of "
        "the second run ships with the book, and it is not recomputed when the book is built."
    )
    return "\n\n".join(blocks)
