"""A time course is made of the very runs of `simulate`, and observers see them rightly."""

import tracemalloc

import numpy as np
import pytest
from own_rules import teaching

import pdlib
from pdlib.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::pdlib.ShortRunWarning")
MODEL = {"L": 8, "traits": {"teacher": 0.4}, "occupancy": 0.8, "seed": 3}


def test_the_course_is_the_mean_of_the_single_runs():
    seen = {
        "teachers": lambda cooperates, teacher: cooperates[teacher].mean(),
        "earned": lambda payoff: payoff.sum(),
        "links": lambda degree, half=0.5: half * degree.sum(),
    }
    times, expected = [0, 1, 5, 12], []
    table = pdlib.time_course(teaching, 0.5, [0, 0.2], times=times, observe=seen, **MODEL)
    for replica in range(4):
        single = {"relax": 0, "steps": 12, "replica": replica, "snapshot_times": times}
        run = pdlib.simulate(teaching, 0.5, 0.2, **single, **MODEL)
        degree = run.adjacency.sum(axis=1)
        for time, state in run.snapshots.items():
            earned = degree @ np.where(state.ravel(), 1, 0.2)  # what each gives, or saves
            teachers = state[run.traits["teacher"]].mean()
            expected.append([run.density[time], teachers, earned, degree.sum() / 2])
    expected, rows = np.reshape(expected, (4, 4, 4)), table[table.r == 0.2]
    np.testing.assert_allclose(rows[["rho", *seen]], expected.mean(axis=0))
    errors = rows[[f"{name}_sem" for name in ("rho", *seen)]]
    np.testing.assert_allclose(errors, expected.std(axis=0, ddof=1) / 2)
    each = pdlib.time_course(teaching, 0.5, 0.2, times=times, per="replica", **MODEL)
    np.testing.assert_allclose(each.pivot(index="replica", columns="time").rho, expected[..., 0])


@pytest.mark.parametrize("model", [MODEL, {"L": 8, "traits": {"teacher": 0.4}}], ids=str)
def test_the_adjacency_is_in_the_order_of_the_other_arrays(model):
    def spoils_its_copy(adjacency):
        adjacency.data[:] = 0
        return adjacency.shape[0]

    seen = {
        "players": spoils_its_copy,
        "contested": lambda cooperates, adjacency: cooperates @ adjacency @ ~cooperates,
        "misfits": lambda degree, adjacency: (adjacency.sum(axis=1) != degree).sum(),
        "own": lambda adjacency=7: adjacency,
    }
    table = pdlib.time_course(teaching, 0.5, 0.2, times=3, replicas=1, observe=seen, **model)
    run = pdlib.simulate(teaching, 0.5, 0.2, relax=0, steps=3, **model)
    defects = run.occupied & ~run.final
    beside = [np.roll(defects, step, axis) for step in (1, -1) for axis in (0, 1)]
    contested = (run.final & np.array(beside)).sum()
    assert contested > 0
    assert table[[*seen]].iloc[0].tolist() == [run.occupied.sum(), contested, 0, 7]


@pytest.mark.parametrize(
    ("times", "rounded"),
    [
        (np.logspace(0, 2, 10), [1, 2, 3, 5, 8, 13, 22, 36, 60, 100]),
        ("0:100:4", [0, 33, 67, 100]),
        ([100.000001, 0.9, 1.1], [1, 100]),
    ],
)
def test_times_are_rounded_to_whole_steps(times, rounded):
    job = {"rule": "local", "K": 1, "r": 0, "L": 8, "steps": 100}
    course = pdlib.time_course(**job, times=times, replicas=1)
    run = pdlib.simulate(**job, relax=0, snapshot_times=times)
    assert course.time.tolist() == list(run.snapshots) == list(run.replay(times)) == rounded
    assert course.rho.tolist() == [state.mean() for state in run.snapshots.values()]


def test_other_lists_that_are_too_long_are_refused_before_they_are_read():
    with pytest.raises(pdlib.InputError, match="the number of snapshot_times"):
        pdlib.simulate("local", 1, 0, relax=0, steps=10**9, snapshot_times=range(10**9))
    with pytest.raises(pdlib.InputError, match="times holds more than"):
        pdlib.pair_trajectory("local", 1, 0, times=range(10**9))


def test_the_default_times_rise_evenly_in_the_logarithm():
    times = pdlib.time_course("local", 1, 0, L=4, steps=1500).time.to_numpy()
    assert (times[:3].tolist(), times[-1], len(times) < 40) == ([0, 1, 2], 1500, True)
    np.testing.assert_allclose(np.diff(np.log10(times[-12:-1])), 0.1, atol=0.005)


def test_memory_does_not_grow_with_the_steps():
    peaks = []
    for steps in (2000, 2000, 200_000):
        tracemalloc.start()
        table = pdlib.time_course("local", 5, 0, L=8, times=[steps], replicas=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert 0 < table.rho[0] < 1
    assert peaks[2] < peaks[1] + 200_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"observe": {"a": lambda payoffs: 0}}, "Did you mean 'payoff'"),
        ({"observe": {"a": lambda payoff: payoff}}, "one number, not an array"),
        ({"observe": {"a": lambda payoff: None}}, "one number, not None"),
        ({"observe": {"a": lambda payoff: 1 / 0}}, "a in observe failed.*ZeroDivisionError"),
        ({"observe": {"rho": lambda payoff: 0}}, "rename it"),
        ({"observe": {"a": 3}}, "needs a function"),
        ({"observe": len}, "by name"),
        ({"times": [-1]}, "times"),
        ({"times": [2.6]}, "times must be at most 2"),
        ({"times": range(10**9)}, "times must be at most 2"),
        ({"times": range(10**9), "steps": None}, "GB of memory.*the number of times"),
        ({"times": range(10**30), "steps": None}, "times must be at most"),
        ({"times": [10], "steps": 5}, "times"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(pdlib.InputError, match=message):
        pdlib.time_course("local", 1, 0, L=4, **{"steps": 2} | arguments)


def test_the_command(capsys):
    line = "time-course --rule local --K 1 --r 0 --L 8 --times [0,7] --initial 1 --json"
    main(line.split())
    assert '"time": 7, "rho": 1.0' in capsys.readouterr().out
