"""A rule that some release ran rightly gives the same rows today, and its stored runs are found.

The folder `rules` has the rules, what each release made of them, and what they were meant to give.
Add to it; never edit it to pass.
"""

import json
import sys
import warnings
import zipfile
from itertools import product
from pathlib import Path

import pytest
from rules import meant
from rules.record import job
from rules.typed import CALLS

import pdlib
from pdlib.custom import agreement
from pdlib.runs.ledger import Ledger

FOLDER = Path(__file__).parent / "rules"
RESULTS = json.loads((FOLDER / "results.json").read_text())
RELEASES = "c4bc5f0", "ec7d2af", "ec9c766", "fc4573f"
MISTAKES = {
    "swapped": "payoff stands in the place of cooperates",
    "unset": "UnboundLocalError.*'gain'.*set it first",
    "whole_halving": "a power of whole numbers is a fraction",
    "past_the_end": "past the end",
}
SOUND = [name for name in CALLS if name not in MISTAKES]
RAN_WRONGLY = {("with_defaults", "c4bc5f0")}  # which ignored the default after the bare *
DOUBTS = {
    "strategies_called_x": "x stands in the place of cooperates",
    "payoffs_called_y": "x stands in the place of cooperates",
    "model_called_x": "x stands in the place of y",
    "warm": "temp gets K and not its default",
    "selection": "beta gets K and not its default",
    "noise_called_r": "r gets the noise K",
    "noise_called_S": "S gets the noise K",
    "log_odds": "Python raises ValueError",
    "inverse_square": "Python raises ValueError",
    "entropy": "Python raises ValueError",
    "root": "Python raises ValueError",
    "fractional_power": "Python raises TypeError",
    "matlab": "Python returns 0.05 where the compiled rule returns 0.6",
    "whole_mean": "integer division or modulo by zero",
    "scored": "write a | b or 1 * a + b",
}
# The first two releases gave unsigned players, and pdlib cannot prove that these rules ignore that.
COMPUTED_ANEW = set(product(("imitate_best", "global_mood"), RELEASES[:2]))


def right_rows(name):
    """Return the densities by release, for each one that ran the rule and ran it rightly."""
    ran = {release: rows for release, rows in RESULTS[name].items() if isinstance(rows, list)}
    return {release: rows for release, rows in ran.items() if (name, release) not in RAN_WRONGLY}


def can_repeat_keys(release):
    """Old keys that hold bytecode need the version, or even the build, of the recording Python."""
    recorded_with = (FOLDER / "python.txt").read_text().strip()
    if release == "c4bc5f0":
        return sys.version == recorded_with
    return release == "fc4573f" or sys.version.split(".")[:2] == recorded_with.split(".")[:2]


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stores")
    for release in RELEASES:
        with zipfile.ZipFile(FOLDER / f"{release}.zip") as archive:
            archive.extractall(folder / release)
    return folder


@pytest.mark.parametrize("name", SOUND)
def test_the_recorded_rows_are_what_the_rule_means(name):
    expected = pytest.approx(meant.densities(name, CALLS[name]), abs=1e-12)
    assert right_rows(name)
    for release, rows in RESULTS[name].items():
        assert (rows == expected) == (release in right_rows(name)), release


@pytest.mark.slow
@pytest.mark.parametrize("name", SOUND)
def test_a_rule_gives_its_rows_again_and_finds_its_stored_runs(name, stores, monkeypatch):
    monkeypatch.setattr(agreement, "_doubted", set())  # as in a new program
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pdlib.InputWarning)
        today = pdlib.sweep(**job(CALLS[name]), store=False).rho.tolist()
    messages = [str(each.message) for each in caught if each.category is pdlib.InputWarning]
    assert len(messages) == (name in DOUBTS), messages
    assert all(DOUBTS[name] in each and "of typed.py" in each for each in messages)

    for release in RELEASES:
        ledger = Ledger()
        table = pdlib.sweep(**job(CALLS[name]), store=stores / release, ledger=ledger)
        assert table.rho.tolist() == today, release
        if release in right_rows(name):
            assert right_rows(name)[release] == today, release
            if (name, release) not in COMPUTED_ANEW and can_repeat_keys(release):
                assert set(ledger.origins()) == {"stored"}, release


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_stops_even_where_a_release_has_stored_its_runs(name, stores):
    for release in RELEASES:
        with pytest.raises(pdlib.InputError, match=MISTAKES[name]):
            pdlib.sweep(**job(CALLS[name]), store=stores / release)
