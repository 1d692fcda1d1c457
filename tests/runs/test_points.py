"""A table of points says so if it asks for more than a noise and a game."""

import warnings

import pandas as pd
import pytest

import pdlib

JOB = {"L": 6, "relax": 0, "steps": 2, "replicas": 1, "store": False}
TABLE = pd.DataFrame({"K": [0.5, 0.5], "r": [0.1, 0.2]})


def ignored(points, **changes):
    """Return the columns that a sweep warns of."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        pdlib.sweep("local", points=points, **JOB | changes)
    messages = [str(each.message) for each in caught if each.category is pdlib.InputWarning]
    assert all("of points is ignored" in message for message in messages)
    return [message.split()[2] for message in messages]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("L", [6, 8]),
        ("N", 50),
        ("seed", [1, 2]),
        ("graph", "moore"),
        ("rule", "pairwise"),
        ("game", "snowdrift"),
        ("steps", 9),
        ("relax", 9),
        ("initial", [[0, 1], [1, 0]]),
        ("synchronous", True),
        ("normalise", True),
        ("replicas", 5),
        ("occupancy", 0.5),
        ("T", 1.5),
    ],
)
def test_a_column_that_asks_for_another_setting(name, values):
    assert ignored(TABLE.assign(**{name: values})) == [name]


def test_every_form_of_table():
    table = TABLE.assign(L=[6, 8])
    records = table.to_dict("records")
    forms = table.to_dict("list"), table.to_records(), table.itertuples(), records, tuple(records)
    assert [ignored(each) for each in forms] == [["L"]] * len(forms)
    assert ignored(pd.DataFrame({"T": ["3/2"], "S": [0], "L": [8]}), K=1) == ["L"]


@pytest.mark.parametrize(
    "games",
    [{"r": [0.1, 0.2]}, {"r": 0.1, "game": "snowdrift"}, {"T": [1.1, 1.2], "S": 0}],
    ids=str,
)
def test_the_table_of_a_sweep_goes_back_in_without_a_word(games):
    table = pdlib.sweep("local", K=0.5, **games, **JOB)
    assert ignored(table.assign(note="mine"), game=games.get("game")) == []
