"""The theories of the paper's model are never handed out for another one."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from cells import run_cells

import pdlib
from pdlib.calls.labels import experiment_labels
from pdlib.calls.reading import read_experiment
from pdlib.model import rules
from pdlib.paper import boundaries, curves, notebooks, ran
from pdlib.paper.splitting import limit_without_noise

MODELS = [
    {"graph": "triangular"},
    {"game": "snowdrift"},
    {"game": lambda r: (1, 0, 1 + 2 * r, r)},
    {"synchronous": True},
    {"normalise": True},
    {"occupancy": 0.9},
]


def local(x, y, neighbours, cooperates, payoff, K):
    """A reader's rule, which has the name of one of the paper's."""
    return 0.5 * pdlib.fermi(payoff[y] - payoff[x], K) if cooperates[x] != cooperates[y] else 0.0


OTHERS = [("best", {}), (local, {}), *(("pairwise", model) for model in MODELS)]


def thresholds(rule, K, strategy="C", game=None, r=None, replicas=None, points=None, **model):
    """Stand in for `threshold`, with its labels but without its runs."""
    experiment = read_experiment(rule, relax=0, windows="doubling", **model)
    found = {"K": np.atleast_1d(K), "r_c": 0.01, "r_c_err": 0.001, "kind": "estimate"}
    return pd.DataFrame(found | experiment_labels(experiment, game))


@pytest.mark.parametrize(("rule", "model"), OTHERS)
def test_another_model_is_simulated_at_every_noise(rule, model, monkeypatch):
    monkeypatch.setattr(boundaries, "threshold", thresholds)
    found = boundaries.defectors_boundary(rule, [0.02, 0.5], L=8, **model)
    pd.testing.assert_frame_equal(found, thresholds(rule, [0.02, 0.5], L=8, **model))


@pytest.mark.parametrize("rule", ["local", " Local", rules.local])
def test_the_papers_model_is_known_in_any_spelling_and_from_any_start(rule):
    search = {"graph": "Square", "game": "prisoners dilemma", "initial": 0.9}
    assert boundaries._papers_rule(rule, search) == "local"


@pytest.mark.parametrize(("rule", "model"), OTHERS)
def test_another_model_has_no_limits(rule, model):
    with pytest.warns(pdlib.InputWarning, match="known only for") as caught:
        found = boundaries.limits(thresholds(rule, [0.05, 0.1], L=8, **model), trials=1)
    assert len(caught) == 1
    assert np.isnan([found.lower, *found.upper, *found.slope]).all()


def test_the_parts_of_the_theory_are_not_lent_to_another_model():
    with pytest.warns(pdlib.InputWarning, match="paper's model"):
        assert math.isnan(boundaries.fitted_constant(graph="triangular").best)
    with pytest.warns(pdlib.InputWarning, match="paper's two rules"):
        assert math.isnan(limit_without_noise("best")[2])


@pytest.mark.parametrize("rule", ["pairwise", "local"])
def test_the_limits_are_simulated_with_the_seed_of_their_table(rule, monkeypatch):
    seeds = []

    def noting(result):
        def stand_in(*_, seed, **__):
            seeds.append(seed)
            return result

        return stand_in

    upper = thresholds(rule, [0.05, 0.1], L=8, steps=16, seed=7, initial=0.9)
    survivors = pd.DataFrame({"time": [1], "r": 7.5 / 48, "rho": 0.1})
    monkeypatch.setattr(boundaries, "threshold", noting(upper))
    monkeypatch.setattr(boundaries, "decay_curves", noting(survivors))
    monkeypatch.setattr(boundaries, "high_noise_slope", noting((0.2, 0.01)))
    monkeypatch.setattr(boundaries, "limit_without_noise", lambda _: (None, None, Fraction(-1, 9)))
    found = boundaries.limits(upper, trials=1)
    assert set(seeds) == {7}
    assert found.upper[0] == pytest.approx(1 / 6 if rule == "local" else 0.01)


def test_each_rule_gets_the_theory_of_its_runs_or_a_sentence(capsys):
    table = thresholds("local", 0.1, L=8, graph="moore", initial=0.8)
    found = ran.theories(["local", "best"], table)
    assert list(found) == ["local"]
    assert (found["local"]["k"], found["local"]["start"]) == (8, (0.8, 0.8))
    assert "rule best is left out" in capsys.readouterr().out
    assert ran.theories(["local"], table.assign(synchronous=True)) == {}
    assert "left out" in capsys.readouterr().out


def test_curves_are_compared_as_far_as_they_exist():
    falling = pd.DataFrame({"K": 1, "r": [0, 0.5, 1], "rho": [1, 0.5, 0], "rho_sem": 0.01})
    simulated = pd.concat(falling.assign(rule=rule) for rule in ("pairwise", "local", "best"))
    assert list(curves.compare_curves(simulated, pd.DataFrame())) == ["crossing, simulated"]
    found = curves.compare_curves(simulated, falling.assign(rule="best"))
    assert list(found) == ["distance, best", "crossing, simulated"]
    assert found["distance, best"][1][0] == 0


@pytest.mark.parametrize(
    ("edit", "words", "degrees"),
    [('graph="honeycomb"', "honeycomb graph", [3]), ("synchronous=True", "synchronous steps", [])],
)
def test_a_copy_of_figure_1_says_what_ran(edit, words, degrees, tmp_path):
    source = (notebooks.NOTEBOOKS / "fig1.py").read_text("utf-8")
    source = source.replace("protocol = dict(", f"protocol = dict({edit}, ")
    source = source.replace("+ 0.15, 150)", "+ 0.15, 3)")  # fewer points of theory
    (tmp_path / "copy.py").write_text(source, "utf-8")
    tiny = {"K": 0.83, "r": [0, 0.3], "L": 8, "relax": 0, "steps": 16, "replicas": 2}
    tiny |= {"zoom": 0, "enlarge": 1}
    scope = run_cells(tmp_path / "copy.py", tiny.get, skip={"hide-cell"})
    assert scope["key"].get_title().get_text() == f"$L$ = 8, {words}"
    assert "the paper's values" not in scope["in_the_key"]
    assert ran.values("k", scope["theory"]) == degrees
    assert scope["record"].summary["protocol"]["here"][0] == "8"


def test_a_larger_lattice_replaces_only_the_same_point():
    point = {"rule": "local", "K": 1, "r": 0, "parameters": "occupancy"}
    small = pd.DataFrame(point | {"L": 8, "occupancy": [0.8, 0.9]})
    assert curves.best_lattice(small, small[1:].assign(L=16)).L.tolist() == [8, 16]
