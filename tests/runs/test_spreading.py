"""Drawing only contested players is the lattice's own process."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pdlib
from pdlib.analysis import rare
from pdlib.calls.reading import read_experiment
from pdlib.cli import main
from pdlib.engines import spreading
from pdlib.engines.batch import Batch
from pdlib.model.experiment import Spreading
from pdlib.model.hybrids import averaging
from pdlib.model.points import Point
from pdlib.runs.measure import measure
from pdlib.runs.store import Store
from pdlib.runs.tasks import share_out

L, STEPS, RUNS = 20, 6, 2500
ACCEPT, REJECT = 1e-3, 1e-6
TINY = {"L": 32, "steps": 64, "trials": 20, "replicas": 3}


def on_the_lattice(rule, r, strategy, pattern):
    seed = pdlib.place(pattern, L)
    start = seed if strategy == "C" else ~seed
    experiment = read_experiment(rule, initial=start, relax=0, steps=STEPS)
    batches = [Batch(experiment, [Point(0.5, r)], replica) for replica in range(RUNS)]
    for batch in batches:
        batch.advance_to(STEPS)
    final = np.array([batch.cooperators[0] for batch in batches])
    return final if strategy == "C" else L**2 - final


def by_spreading(rule, r, strategy, pattern):
    lattice = read_experiment(rule, L=L, relax=0, steps=STEPS)
    experiment = replace(lattice, spreading=Spreading(strategy, pattern, 1, L**2 + 1))
    runs = (spreading.follow(experiment, Point(0.5, r), n, lambda _: None) for n in range(RUNS))
    sizes = [by_time[-1, 2] for by_time, _ in runs]
    job = {"L": L, "steps": STEPS, "trials": 1, "replicas": 20, "per": "time", "store": False}
    table = pdlib.spread(rule, 0.5, r, strategy, pattern=pattern, workers=1, **job)
    assert table["size"][table.time == STEPS].tolist() == sizes[:20]
    return sizes


def agreement(first, second):
    edges = np.append(np.unique(np.quantile([*first, *second], np.linspace(0, 0.95, 12))), np.inf)
    return stats.chi2_contingency([np.histogram(each, edges)[0] for each in (first, second)]).pvalue


@pytest.mark.parametrize(
    ("rule", "strategy", "pattern"),
    [("pairwise", "D", "C"), ("local", "D", "C"), ("local", "C", "CCC/CC.")],
)
def test_sizes_are_distributed_as_on_the_lattice_and_a_wrong_r_is_not(rule, strategy, pattern):
    expected = on_the_lattice(rule, 0.02, strategy, pattern)
    assert agreement(expected, by_spreading(rule, 0.02, strategy, pattern)) > ACCEPT
    assert agreement(expected, by_spreading(rule, -0.03, strategy, pattern)) < REJECT


def test_a_seed_that_can_only_die_decays_exponentially_where_it_stands():
    def fades(x, y, neighbours, cooperates, payoff, K):
        return 0.25 * (cooperates[y] and not cooperates[x])

    table = pdlib.spread(fades, 1, 0, L=9, steps=8, trials=20_000, replicas=1, per="time")
    expected = np.exp(-0.25 * table.time)
    assert (np.abs(table.survival - expected) < 4 * np.sqrt(expected / 20_000)).all()
    assert table.time.tolist() == [1, 2, 4, 8]
    assert (table.radius2 == 0).all()


def test_a_frozen_plus_keeps_its_size_and_radius():
    table = pdlib.spread("local", 0, 0.2, "C", pattern=".C./CCC/.C.", per="time", **TINY)
    assert set(zip(table.survival, table["size"], table.radius2, strict=True)) == {(1, 5, 4 / 5)}


def test_a_trial_ends_at_the_largest_size_and_may_fill_the_lattice():
    row = pdlib.spread("pairwise", 0.1, 0.5, largest=16, **TINY).iloc[0]
    assert row.founded == row.survival > 0.9
    assert pdlib.spread("pairwise", 0.1, 0.5, largest=16, per="time", **TINY)["size"].isna().any()
    filled = pdlib.spread("pairwise", 0.1, 0.9, per="time", **TINY | {"L": 5}).iloc[-1]
    assert filled["size"] == 25 * filled.survival > 0


def test_it_is_seeded_stored_audited_and_unmoved_by_pauses(tmp_path, monkeypatch, capsys):
    first = pdlib.spread(averaging, 0.3, [0, 0.05], store=tmp_path, per="time", **TINY)
    again = pdlib.spread(averaging, 0.3, [0, 0.05], store=tmp_path, per="time", **TINY)
    assert (list(first.attrs["engines"]), again.attrs["engines"]) == (["spreading"], {})
    pd.testing.assert_frame_equal(first, again, check_exact=True)
    assert not first.equals(pdlib.spread(averaging, 0.3, [0, 0.05], seed=1, per="time", **TINY))
    audit = pdlib.verify(tmp_path, seconds=60)
    assert (len(audit), audit.different.sum()) == (3, 0)

    monkeypatch.setattr(spreading, "DRAWS", 37)
    paused = pdlib.spread(averaging, 0.3, [0, 0.05], store=False, per="time", workers=1, **TINY)
    pd.testing.assert_frame_equal(first, paused, check_exact=True)

    line = "spread --rule local --K 0.3 --r 0 --L 32 --steps 64 --trials 20 --replicas 3 --json"
    main([*line.split(), "--plot", str(tmp_path / "a.png")])
    (row,) = json.loads(capsys.readouterr().out)
    assert row["survival"] == pdlib.spread("local", 0.3, 0, **TINY).survival[0]


def trials_of(rule, strategy, trials=50):
    lattice = read_experiment(rule, L=32, relax=0, steps=64)
    return replace(lattice, spreading=Spreading(strategy, "C", trials, 64))


def test_a_run_that_is_shared_out_equals_the_whole_and_is_stored_whole(tmp_path):
    experiment, points = trials_of("local", "D"), [Point(0.3, r) for r in (-0.1, 0.1)]
    shares = []
    runner = pdlib.Runner(workers=3, store=tmp_path)
    rows = runner.rows(experiment, points, 2, on_progress=shares.append)
    assert rows == {
        point: [measure(experiment, [point], replica)[0] for replica in (0, 1)] for point in points
    }
    stored = Store(tmp_path).entries_of(experiment.describe())
    assert sum(len(entry.rows) for entry in stored) == 4
    assert sum(shares) == pytest.approx(1)
    assert max(shares) < 0.02


def test_few_runs_fill_many_workers_and_the_points_take_turns():
    points = [Point(0.3, r) for r in (-0.1, 0, 0.1)]
    tasks, _ = share_out(trials_of("local", "D", trials=8), {0: points, 1: points}, 16)
    assert [len(task.trials) for task in tasks] == [1] * 48
    assert [task.points[0] for task in tasks] == points * 16


@pytest.mark.parametrize("strategy", "CD")
@pytest.mark.parametrize("rule", ["pairwise", "local"])
def test_a_lone_players_lifetime_is_that_in_the_table(rule, strategy):
    experiment, point = trials_of(rule, strategy), Point(0.4, -0.05)
    tickets = spreading.switch_tickets(experiment, point)[:, spreading.LONE_SEED].mean()
    assert spreading.lone_lifetime(experiment, point) == pytest.approx(2**53 / tickets)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda x, y, neighbours, cooperates, payoff, K: 0.01, "among its own kind"),
        (lambda x, y, neighbours, cooperates, payoff, K: 0.5 * cooperates[0], "can be tabulated"),
    ],
)
def test_rules_that_need_every_player_are_refused(rule, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.spread(rule, 1, 0, **TINY)


@pytest.mark.parametrize(
    ("few", "many", "unfinished", "verdict", "most_trials"),
    [
        (4, 4, 0, "lives", 16),
        (0, 0, 0, "dies", 96),
        (3, 0, 0, "dies", 96),
        (3, 0, 0, "fading", 32),
        (3, 1, 0, "close", 48),
        (3, 0, 2, "too slow", 16),
    ],
)
def test_trials_are_added_only_until_the_fate_is_clear(few, many, unfinished, verdict, most_trials):
    row = SimpleNamespace(by_size=[few, many, many], by_time=[[many + unfinished, many]])
    asked = []

    def trials(r, replicas):
        asked.append(replicas)
        return [row] * replicas

    assert rare.fate(0, trials, is_patient=verdict != "fading") == verdict
    assert asked[-1] * rare.TRIALS == most_trials


@pytest.mark.parametrize("slow_above", [1, -0.04, -0.09])
def test_a_bracket_holds_the_threshold_and_claims_only_what_was_seen(slow_above):
    def fate(r, is_patient=True):
        if r > slow_above:
            return "too slow"
        if not is_patient and -0.0732 < r < -0.0712:
            return "fading"
        return "close" if abs(r + 0.0712) < 0.002 else "dies" if r < -0.0712 else "lives"

    dies, lives = rare.bracket(-0.2, 0.07, fate)
    assert fate(dies) == "dies"
    assert lives - dies <= 0.009 if slow_above > -0.07 else lives == np.inf
    assert lives == np.inf or fate(lives) == "lives"


@pytest.mark.slow
def test_a_threshold_turns_to_spreading_and_agrees_with_a_separate_program():
    table = pdlib.threshold("pairwise", [0.1, 0.83], "D", L=64, steps=2048, replicas=3, points=16)
    assert table.method.tolist() == ["spreading", "decay"]
    # That program saw no lone defector found a population at -0.075, and half of them at -0.065.
    assert -0.075 < table.r_c[0] < -0.065
    assert table.r_c_err[0] <= 0.004


@pytest.mark.slow
def test_trials_that_are_too_short_give_no_estimate():
    row = pdlib.threshold("pairwise", 0.1, "D", L=32, steps=512, points=16, follow=100).iloc[0]
    assert row.method != "spreading"
    assert abs(row.r_c + 0.07) < row.r_c_err
    with pytest.raises(pdlib.InputError, match="follow"):
        pdlib.threshold("pairwise", 0.1, "D", follow=0)
