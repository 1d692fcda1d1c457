"""Figures 3 to 5 say what ran after a reader has edited their code."""

import pytest
from cells import run_cells
from matplotlib.text import Text

from pdlib.paper.notebooks import NOTEBOOKS

TINY = {"L": 9, "relax": 2, "steps": 20, "replicas": 2, "snapshots": 2, "zoom": 2, "store": False}


@pytest.fixture
def edited(tmp_path):
    def run(name, old, new, **values):
        source = (NOTEBOOKS / f"{name}.py").read_text("utf-8")
        assert old in source
        (tmp_path / "copy.py").write_text(source.replace(old, new), "utf-8")
        return run_cells(tmp_path / "copy.py", (TINY | values).get, skip={"hide-cell"})

    return run


def words_in(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "edit", "named", "absent"),
    [
        ("fig3", 'graph="honeycomb"', "honeycomb", "paper"),
        ("fig4", 'game="weak"', "weak game", "paper"),
        ("fig5", 'graph="moore"', "moore", "frozen"),
    ],
)
def test_another_model_is_named_and_the_papers_marks_go(edited, name, edit, named, absent):
    side = 9 if name == "fig5" else 100  # at which the paper's values would be drawn
    scope = edited(name, "protocol = dict(", f"protocol = dict({edit}, ", L=side)
    assert named in scope["record"].summary["caption"]
    assert named in words_in(scope["figure"])
    assert absent not in words_in(scope["figure"])


@pytest.mark.slow
def test_the_limits_of_an_axis_hold(edited):
    scope = edited("fig5", "width, row_height =", "xlim = (0.1, 0.22)\nwidth, row_height =")
    assert [axes.get_xlim() for axes in scope["panels"][:, 1]] == [(0.1, 0.22)] * 2


@pytest.mark.slow
def test_an_empty_panel_has_the_costs_that_ran_and_no_key(edited):
    scope = edited("fig4", "", "", r=[2, 3], relax=200)
    assert [round(each) for each in scope["panels"][1, 0].get_xlim()] == [2, 3]
    assert not scope["figure"].legends[0].texts
