"""Each job gets the quickest engine that can run it, and the user is told which."""

import pytest

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.engines import choice
from pdlib.engines.batch import Batch
from pdlib.engines.general import GeneralEngine
from pdlib.engines.tabulated import TableEngine
from pdlib.model.hybrids import averaging
from pdlib.model.points import Point

POINTS = [Point(0.83, r / 100) for r in range(8)]


@pytest.mark.parametrize(
    ("rule", "job", "points", "engine", "reason"),
    [
        ("pairwise", {"graph": "kagome"}, 8, "lanes", "degree four"),
        ("pairwise", {"normalise": True}, 1, "graph lanes", "built-in rule"),
        ("best", {"graph": "scale-free"}, 8, "graph lanes", "any graph"),
        ("best", {"L": 50}, 8, "graph lanes", "built-in rule"),
        ("best", {"L": 200}, 8, "tables", "proven"),
        (averaging, {}, 8, "tables", "proven"),
        (averaging, {}, 1, "general", "too few points"),
        (averaging, {"L": 5}, 8, "general", "or steps"),
        (averaging, {"graph": "moore"}, 8, "general", "two players only"),
        (averaging, {"graph": "moore"}, 2, "general", "too few points"),
        (averaging, {"graph": "ring:10"}, 8, "general", "not 10"),
        ("best", {"graph": "moore"}, 8, "graph lanes", "built-in rule"),
        (averaging, {"graph": "scale-free"}, 8, "general", "differ"),
    ],
)
def test_the_choice_and_its_reason(rule, job, points, engine, reason):
    experiment = read_experiment(rule, relax=0, steps=1000, **job)
    chosen = choice.choose(experiment, POINTS[:points])
    assert chosen.engine == engine
    assert reason in chosen.reason


def test_a_sweep_says_which_engine_ran():
    job = {"r": "0:1:8", "L": 5, "relax": 0, "steps": 8, "game": "snowdrift"}
    assert list(pdlib.sweep("pairwise", 1, **job).attrs["engines"]) == ["graph lanes"]
    assert pdlib.sweep("pairwise", 1, **job).attrs["engines"] == {}  # now all is stored


def test_any_able_engine_can_be_demanded_and_no_other():
    experiment = read_experiment("local", L=5, normalise=True)
    names = {kind.name for kind in choice.able(experiment, POINTS)}
    assert names == {"graph lanes", "tables", "general"}
    ((engine, _),) = Batch(experiment, POINTS, 0, engine="tables").engines
    assert type(engine) is TableEngine
    with pytest.raises(pdlib.InputError, match="lanes cannot run"):
        Batch(experiment, POINTS, 0, engine="lanes")


def test_tables_hand_their_last_point_over_and_its_run_is_unchanged():
    experiment = read_experiment(averaging, L=20, relax=0, steps=10**7)
    points = [Point(0.83, 0.0), *(Point(0.1, r) for r in (0.7, 0.8, 0.9))]
    run, alone = Batch(experiment, points, 0), Batch(experiment, points[:1], 0, engine="general")
    assert [type(engine) for engine, _ in run.engines] == [TableEngine]
    for time in (50, 100):
        run.advance_to(time)
        alone.advance_to(time)
        assert [type(engine) for engine, _ in run.engines] == [GeneralEngine]
    assert (run.summed[0], run.state(0).tolist()) == (alone.summed[0], alone.state(0).tolist())
