"""The notebook `study`, changed as a reader would change it."""

import ast

import pandas as pd
import pytest
from cells import run_cells
from PIL import Image

import pdlib
from pdlib.paper.notebooks import NOTEBOOKS

SOURCE = (NOTEBOOKS / "study.py").read_text("utf-8")
MUTATING = """
def mutating(x, y, neighbours, cooperates, payoff, K):
    return 0.01 + 0.9 * pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[y] != cooperates[x])
"""
TINY = {"L": "8", "steps": "16", "replicas": "2", "K": "[0.5, 1]", "r": "0:0.1:3"}  # as typed


def run_with(rules, folder, **values):
    """Run a copy in which this code stands in place of the dict of rules."""
    before, _, rest = SOURCE.partition("rules = {")
    copy = folder / "copy.py"
    copy.write_text(before + rules + rest.partition("}")[2], "utf-8")
    run_cells(copy, (TINY | {"out": str(folder), **values}).get)
    return pd.read_csv(folder / "study.csv")


def test_it_uses_only_public_names():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    used = {node.attr for node in attributes if ast.unparse(node.value) == "pdlib"}
    assert {"sweep", "plot"} <= used <= set(pdlib.__all__)
    assert "from pdlib" not in SOURCE


@pytest.mark.slow
def test_a_rule_without_a_threshold_on_another_lattice_in_one_column(tmp_path, capsys):
    rules = MUTATING + 'rules = {"pairwise": "pairwise", "_mine $": mutating}'
    table = run_with(rules, tmp_path, graph="triangular", width="3.4")
    assert Image.open(tmp_path / "study.png").width == 3.4 * 300
    assert (tmp_path / "study.pdf").exists()
    assert set(table.k.dropna()) == {6}
    drawn = table.groupby("series").rule.unique().map(list).to_dict()
    assert drawn == {"densities": ["pairwise", "_mine $"], "thresholds": ["pairwise"]}
    caption = capsys.readouterr().out
    assert "triangular lattice, 64 players" in caption
    assert "The phase diagram of _mine $ is left out" in caption


@pytest.mark.slow
def test_a_network_gets_no_theory_and_a_bad_noise_is_refused(tmp_path, capsys):
    rules = 'rules = {"pairwise": "pairwise"}'
    assert "closure" not in run_with(rules, tmp_path, graph="scale-free", K=1)
    assert "The theory is left out: the players differ" in capsys.readouterr().out
    with pytest.raises(pdlib.InputError, match="K must be at least 0"):
        run_with(rules, tmp_path, K=-1)
