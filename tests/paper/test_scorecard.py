"""The scorecard's sentences follow from the checks, which are made up here."""

import json

import pytest
from builder import scorecard

from pdlib.paper.claims.catalogue import CATALOGUE, CONCLUSIONS, headlines
from pdlib.paper.claims.verdicts import CAVEAT, NOT_REPRODUCED, REPRODUCED, Claim


def check(key, verdict=REPRODUCED):
    return Claim(f"Check {key}.", "", f"We see {key}.", "", verdict, key)


def claims(**verdicts):
    return headlines(check(key, verdicts.get(key, REPRODUCED)) for key in CATALOGUE)


def test_each_claim_belongs_to_one_conclusion():
    keys = [key for each in CONCLUSIONS for key in each.decisive + each.details]
    assert sorted(keys) == sorted(CATALOGUE)


@pytest.mark.parametrize(
    ("verdicts", "outcome"),
    [
        ({}, "We find the same."),
        ({"networks": CAVEAT}, "We find the same."),
        ({"gain": CAVEAT}, "This holds in part. We see gain."),
        ({"gain": NOT_REPRODUCED}, "We do not find this. We see gain."),
        (
            {"networks": NOT_REPRODUCED},
            "We find the same. We could not reproduce 1 of the smaller claims that belong here.",
        ),
    ],
)
def test_a_conclusion_follows_its_decisive_claims_and_hides_no_failed_detail(verdicts, outcome):
    first = scorecard.conclusions(claims(**verdicts)).splitlines()[0]
    assert first == f"1. **{CONCLUSIONS[0].statement}** {outcome}"


def test_the_tally_counts_every_claim():
    text = scorecard.tally(claims(gain=CAVEAT, plus=NOT_REPRODUCED))
    assert f"{len(CATALOGUE) - 2} in full, 1 with a caveat and 1 not at all." in text


def second_run(tmp_path, *outcomes):
    found = {"fig1": [check("gain"), check("plus"), check("")], "limits": [check("plus", CAVEAT)]}
    listed = [{"headline": headline, "verdict": verdict} for headline, verdict in outcomes]
    path = tmp_path / "reseeded.json"
    if outcomes:
        path.write_text(json.dumps({"seed": 7, "checks": {"fig1": listed}}))
    return scorecard.second_run(found, path)


def test_nothing_is_said_of_a_second_run_until_there_is_one(tmp_path):
    assert second_run(tmp_path) == ""


def test_a_second_run_that_agrees(tmp_path):
    text = second_run(tmp_path, ("gain", REPRODUCED), ("plus", REPRODUCED), ("", REPRODUCED))
    assert "seed 7" in text
    assert "Of their 3 checks, 3 ended" in text
    assert "did not repeat the checks of the other" in text
    assert "went from" not in text


def test_a_second_run_names_what_did_not_stand(tmp_path):
    text = second_run(tmp_path, ("gain", NOT_REPRODUCED), ("plus", CAVEAT), ("", CAVEAT))
    assert "Of their 3 checks, 0 ended" in text
    assert "on 2 claims, and the verdict stood for 1" in text  # the plus had a caveat already
    assert "“Check gain.” went from “holds” to “does not hold”" in text
    assert "from “yes” to “in part”" in text
    assert f"“{CATALOGUE['gain'][0]}” went from “reproduced” to “not reproduced”" in text


def test_a_second_run_of_other_checks_is_refused(tmp_path):
    with pytest.raises(ValueError, match="other checks than fig1"):
        second_run(tmp_path, ("plus", REPRODUCED), ("gain", REPRODUCED), ("", REPRODUCED))
