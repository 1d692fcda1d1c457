"""What the tests of the claims share."""

import re

from pdlib.paper.claims.catalogue import headlines
from pdlib.paper.claims.verdicts import NOT_REPRODUCED, REPRODUCED


def assert_each_check_passes_and_fails(judge, wrongs):
    """All checks pass on `judge()`, and each fails with some of the `wrongs` as its arguments."""
    right = {claim.statement: claim.verdict for claim in judge()}
    assert right == dict.fromkeys(right, REPRODUCED)
    failed = [
        {claim.statement for claim in judge(**wrong) if claim.verdict == NOT_REPRODUCED}
        for wrong in wrongs
    ]
    assert all(failed)
    assert not any(claim.note for claim in judge())
    others = [claim for wrong in wrongs for claim in judge(**wrong)]
    assert all(claim.note for claim in others if claim.verdict != REPRODUCED)
    for claim in [*judge(), *others]:
        sentences = [claim.paper, claim.ours, claim.criterion, claim.note]
        assert all(re.fullmatch(r"([A-Z].*\.)?", each) for each in sentences), claim
    assert set().union(*failed) == set(right)


def verdicts(checks):
    return {each.key: each.verdict for each in headlines(checks)}


def answers(checks):
    return [each.answer for each in checks if not each.headline]
