"""What a record says, and whether it gives verdicts, follows from what ran."""

import json

import pandas as pd
import pytest
from matplotlib.figure import Figure

import pdlib
from pdlib.paper import notebooks, ran
from pdlib.paper.claims.verdicts import REPRODUCED, Claim
from pdlib.paper.record import Parameters, Record


def sweep(**changes):
    usual = {"rule": "local", "K": 0.5, "r": 0.1, "L": 6}
    usual |= {"relax": 1, "steps": 2, "replicas": 1, "seed": 1}
    return pdlib.sweep(**usual | changes, store=False)


@pytest.fixture(autouse=True)
def book(monkeypatch, tmp_path):
    noted = {"L": 6, "seed": 1, notebooks.WHAT_RAN: {"simulation": ran.settings(sweep())}}
    (tmp_path / "judged.json").write_text(json.dumps(noted))
    monkeypatch.setattr(notebooks, "judged_at", lambda name: tmp_path / "judged.json")


def checked(variables, name="page", out=None):
    read = Parameters(variables)
    read.side("L", variables["L"])
    read.seed("seed", variables["seed"])
    read.refuse_others(variables)
    return Record("page", read, name, out)


def summary_of(record, drawn, judged=None):
    record.figure(Figure((1, 1)), "A caption.", "", simulation=drawn)
    criteria = lambda table: [Claim("", "", "", "", REPRODUCED)]  # noqa: E731
    record.judge(criteria, drawn if judged is None else judged)
    return record.summary


@pytest.mark.parametrize("seed", [1, 2])
def test_the_books_protocol_gets_verdicts_with_any_seed(seed):
    summary = summary_of(checked({"L": "6", "seed": seed}), sweep(seed=seed))
    assert summary["claims"]
    assert summary["is_paper"] == (seed == 1)
    assert summary["caption"] == "A caption."


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"graph": "honeycomb"}, "honeycomb graph"),
        ({"game": "weak"}, "weak game"),
        ({"synchronous": True}, "synchronous steps"),
        ({"initial": 0.9}, "initial = 0.9"),
        ({"occupancy": 0.9}, "with occupancy"),
        ({"L": 7}, ""),
        ({"K": 0.4}, ""),
        ({"replicas": 2}, ""),
        ({"rule": "pairwise"}, ""),
    ],
)
def test_an_edit_to_the_code_is_named_and_gets_no_verdict(change, words, seed):
    summary = summary_of(checked({"L": 6, "seed": seed}), sweep(seed=seed, **change))
    assert (summary["claims"], summary["is_paper"]) == ([], False)
    assert (words in summary["caption"]) and bool(words) == ("model" in summary["caption"])


def test_runs_that_were_made_after_the_figure_get_no_verdict():
    assert not summary_of(checked({"L": 6, "seed": 1}), sweep(), judged=sweep(L=7))["claims"]


def test_a_parameter_that_was_edited_after_its_check_is_reported(capsys):
    variables = {"L": 6, "seed": 1, "out": None}
    record = checked(variables)
    variables |= {"L": 12, "out": "elsewhere"}
    summary = summary_of(record, pd.DataFrame({"rho": [0.5]}))
    assert (summary["parameters"]["L"], summary["claims"]) == (12, [])
    assert "L, out changed after the cell that checks" in capsys.readouterr().out


def test_results_from_before_the_last_check_are_reported():
    earlier, record = sweep(), checked({"L": 6, "seed": 1})
    assert "no simulation has used **running" in summary_of(record, earlier)["warning"]
    assert "warning" not in summary_of(record, sweep(ledger=record.ledger))


def test_a_table_of_two_models_does_not_pass_for_one():
    assert ran.departures(sweep(), sweep(graph="moore")) == ["moore graph in some runs"]


def test_a_readers_own_variable_is_no_unknown_parameter():
    read = Parameters(["L"])
    read.side("L", 6)
    read.refuse_others(["L", "my_rule"])
    assert read.values == {"L": 6}


@pytest.mark.parametrize(("name", "file"), [("", "page.png"), ("a/b", "a/b.png")])
def test_a_name_may_be_blank_or_start_with_a_folder(name, file, tmp_path):
    summary_of(checked({"L": 6, "seed": 1}, name, tmp_path), sweep())
    assert (tmp_path / file).exists()


@pytest.mark.parametrize(
    ("change", "degree"),
    [
        ({}, 4),
        ({"graph": "honeycomb"}, 3),
        ({"graph": "random-regular:5", "L": None, "N": 20}, 5),
        ({"graph": "scale-free"}, None),
        ({"graph": [(0, 1), (1, 2)], "L": None}, None),
        ({"synchronous": True}, None),
        ({"occupancy": 0.9}, None),
        ({"game": lambda r: (1, 0, 1, r)}, None),
    ],
)
def test_the_theory_follows_the_simulation(change, degree):
    theory = ran.theory_for(sweep(**change))
    assert (theory and theory["k"]) == degree


def test_values_are_listed_in_words():
    tables = sweep(), sweep(L=8, relax=1000)
    assert (ran.listed("L", *tables), ran.listed("relax", *tables)) == ("6 and 8", "1 and 1,000")
