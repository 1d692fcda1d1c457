"""The notebook `method` needs no pdlib for its figure, and its checks against pdlib can fail."""

import sys

import jupytext
import pytest
from cells import run_cells

from pdlib.paper.notebooks import NOTEBOOKS

SOURCE = (NOTEBOOKS / "method.py").read_text("utf-8")
TINY = {"K": [0.83], "r": [0.1], "L": 6, "relax": 4, "steps": 4}
# The solver tries states far outside the range. Compiled, exp overflows there without a word.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered in exp")


def run_method(folder, source, **values):
    """At this size plain Python is done before numba has compiled, and two costs make a line."""
    source = source.replace("@njit\n", "").replace("0.02, 60)", "0.02, 2)")
    source = source.replace("50 * 50", "8 * 8").replace("torus(50)", "torus(8)")
    path = folder / "method.ipynb"
    jupytext.write(jupytext.reads(source, "py:percent"), path)
    return run_cells(path, (TINY | values).get, skip={"hide-cell"})


def test_the_figure_is_made_without_pdlib(tmp_path, monkeypatch):
    for module in list(sys.modules):
        if module.partition(".")[0] == "pdlib":
            monkeypatch.setitem(sys.modules, module, None)
    made = run_method(tmp_path, SOURCE.partition("# ## Checks")[0])
    assert "record" not in made
    assert [len(axes.get_legend_handles_labels()[1]) for axes in made["figure"].axes] == [2, 0]


@pytest.mark.parametrize(("replicas", "outcome"), [(8, "agree within"), (1, "too few replicas")])
@pytest.mark.slow
def test_a_tiny_lattice_raises_no_false_alarm(tmp_path, capsys, replicas, outcome):
    run_method(tmp_path, SOURCE, replicas=replicas)
    assert outcome in capsys.readouterr().out


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("payoff[x], 1\n", "0.0, 1\n", "the local rule"),
        ("(a_C + 1) + n)", "a_C + n)", "the local rule at K"),
        ("cooperates[x] = not cooperates[x]", "cooperates[x] = True", "rule differs at K"),
    ],
    ids=["rule", "theory", "loop"],
)
@pytest.mark.slow
def test_a_mistake_fails_its_check(tmp_path, right, wrong, complaint):
    with pytest.raises(AssertionError, match=complaint):
        run_method(tmp_path, SOURCE.replace(right, wrong))
