"""Any edit of a rule changes its key in the store, and nothing else does."""

import ast
import builtins
import functools
import importlib
import itertools
import linecache
import math
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import compiler

import pdlib
from pdlib import InputError
from pdlib._released.identities import released_identity
from pdlib.custom import source
from pdlib.custom.identity import read_rule
from pdlib.networks.reading import read_graph
from pdlib.runs.ledger import Ledger

PROGRAM = """
import math
import numpy as np
import pdlib
from math import remainder

SHARES = np.array([0.25, 0.5])

def adopt(gain, K, rate=1.0, bias=0.0, *, floor=0.125):
    return max(floor, rate * pdlib.fermi(gain + bias, K))

def make(weight):
    def rule(x, y, neighbours, cooperates, payoff, K):
        if pdlib.count_unlike(x, neighbours, cooperates) == 0 or x == y:
            return 0.0
        ahead = lambda a, b: payoff[a] - payoff[b]
        others = [payoff[z] for z in neighbours[1:] if not cooperates[z]]
        gain = ahead(y, x) + remainder(len(others), 3) * math.exp(-weight)
        return adopt(gain, K, rate=SHARES[1])
    return rule

rule = make(0.75)
"""
KEY = "rule:bc4f6e3d9a72308707cad22112fe4447"
SWAPS = {
    "rate": "bias", "a": "b", "b": "a", "x": "y", "y": "x", "exp": "sin", "max": "min",
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Eq: ast.NotEq, ast.Or: ast.And,
    ast.USub: ast.UAdd, ast.Not: ast.USub,
}  # fmt: skip


def edits(program):
    """Yield the program with one constant, operator, name, keyword or order changed."""
    tree = ast.parse(program)
    for node in list(ast.walk(tree)):
        for field in ("value", "op", "ops", "id", "attr", "arg", "args"):
            old = getattr(node, field, None)
            if isinstance(old, int | float):
                new = old + 1
            elif isinstance(old, str) and not isinstance(node, ast.arg):
                new = SWAPS.get(old)
            elif field == "ops" and old:
                new = [SWAPS[type(old[0])]()]
            elif field == "args" and isinstance(old, list) and len(old) > 1:
                new = [old[1], old[0], *old[2:]]
            else:
                new = type(old) in SWAPS and SWAPS[type(old)]()
            if new:
                setattr(node, field, new)
                yield ast.unparse(tree)
                setattr(node, field, old)
    yield program.replace("from math import", "from numpy import")


def from_file(program, path):
    path.write_text(program)
    return runpy.run_path(str(path))["rule"]


def without_source(program, path):
    exec(program, scope := {"__name__": "typed"})
    return scope["rule"]


def as_jupyter_runs_it(program, path):
    name, scope = f"<cell {hash(program)}>", {"__name__": "__main__"}
    linecache.cache[name] = len(program), None, program.splitlines(keepends=True), name
    for statement in ast.parse(program).body:
        exec(compile(ast.Module([statement], []), name, "exec"), scope)
    return scope["rule"]


pytestmark = pytest.mark.filterwarnings("ignore::pdlib.InputWarning")  # of x and y swapped


@pytest.mark.parametrize("load", [from_file, without_source, as_jupyter_runs_it])
def test_every_generated_edit_changes_the_key(load, tmp_path):
    programs = [PROGRAM, *dict.fromkeys(edits(PROGRAM))]
    assert len(programs) > 40
    keys = [read_rule(load(each, tmp_path / f"{at}.py"))[1] for at, each in enumerate(programs)]
    assert len(set(keys)) == len(programs)


def test_an_edit_that_was_saved_but_not_imported_lends_no_key(tmp_path):
    for at, edited in enumerate(edits(PROGRAM)):
        old = from_file(PROGRAM, tmp_path / f"{at}.py")
        new = from_file(edited + "\n", tmp_path / f"{at}.py")
        assert read_rule(old)[1] != read_rule(new)[1], edited


@pytest.mark.parametrize("load", [from_file, as_jupyter_runs_it])
def test_comments_layout_and_the_place_of_a_rule_leave_its_key(load, tmp_path):
    reworded = PROGRAM.replace("K):\n", 'K):\n        """Mine."""  # new\n\n').replace(", ", ",  ")
    for at, program in enumerate((PROGRAM, reworded)):
        assert read_rule(load(program, tmp_path / f"{at}.py"))[1] == KEY  # under any Python


def other_pythons():
    folders = [*os.get_exec_path(), *Path.home().glob(".pyenv/versions/*/bin")]
    for folder, minor in itertools.product(folders, range(11, 20)):
        path = Path(folder, f"python3.{minor}")
        if minor != sys.version_info.minor and path.exists() and "shims" not in path.parts:
            yield path


@pytest.mark.parametrize("python", list(other_pythons()), ids=lambda path: path.name)
def test_other_versions_of_python_read_the_same_text(python, tmp_path):
    program = PROGRAM.replace("import numpy as np\nimport pdlib", "import os as pdlib").replace(
        "np.array", ""
    )
    rule = from_file(program, tmp_path / "mine.py")
    script = f"import runpy; text = runpy.run_path({source.__file__!r})['text']\n"
    script += "print(text(runpy.run_path('mine.py')['rule']), end='')"
    assert subprocess.check_output([python, "-c", script], cwd=tmp_path, text=True) == source.text(
        rule
    )


def test_a_released_key_that_two_rules_could_share_is_not_used(tmp_path):
    program = PROGRAM.replace("lambda a, b: payoff[a] - payoff[b]", "max")
    for at, call in enumerate(("rate=0.2", "0.2")):
        rule = from_file(program.replace("rate=SHARES[1]", call), tmp_path / f"{at}.py")
        was_blind = "=" in call and sys.version_info < (3, 12)
        assert (released_identity(rule) is None) == was_blind


def test_a_wrapper_is_not_taken_for_the_function_that_it_wraps():
    from pdlib.model.rules import local

    def scaled(share):
        return functools.wraps(local)(lambda x, y, n, c, p, K: share * local(x, y, n, c, p, K))

    assert len({read_rule(each)[1] for each in (scaled(0.5), scaled(0.6), local)}) == 3


@pytest.mark.parametrize(
    "program",
    [
        "rule = lambda x, y, n, c, p, K, f=lambda gain: 0.25 * gain: f(K)",
        "def inner(K, f=lambda gain: 0.25 * gain): return f(K)\n"
        "def rule(x, y, n, c, p, K): return inner(K)",
        "inner = lambda K, *, f=lambda gain: 0.25 * gain: f(K)\n"
        "def rule(x, y, n, c, p, K): return inner(K)",
        "def rule(x, y, n, c, p, K):\n"
        "    def inner(f=lambda gain: 0.25 * gain): return f(K)\n    return inner()",
    ],
)
def test_a_lambda_among_defaults_is_part_of_every_key(program, tmp_path):
    old = from_file(program, tmp_path / "old.py")
    new = from_file(program.replace("0.25", "0.75"), tmp_path / "new.py")
    assert not {read_rule(old)[1], released_identity(old)} - {None} & {
        read_rule(new)[1],
        released_identity(new),
    }


def test_namesakes_from_two_libraries_have_two_keys():
    program = "from {} import sqrt\ndef rule(x, y, n, c, p, K): return abs(sqrt(K - 1))"
    rules = [without_source(program.format(library), None) for library in ("math", "cmath")]
    assert read_rule(rules[0])[1] != read_rule(rules[1])[1]


def test_a_value_kept_in_a_library_is_in_the_key_or_refused(monkeypatch):
    keys = set()
    for value in (0.1, 0.2):
        monkeypatch.setattr(builtins, "MU", value, raising=False)
        keys.add(read_rule(without_source("rule = lambda x, y, n, c, p, K: MU", None))[1])
    assert len(keys) == 2
    monkeypatch.setattr(math, "MU", 0.1, raising=False)
    with pytest.raises(InputError, match=r"uses math\.MU"):
        read_rule(without_source("import math\nrule = lambda x, y, n, c, p, K: math.MU", None))


@pytest.mark.parametrize("module", ["params", "settings.params"])
def test_each_study_gets_the_modules_beside_it(module, tmp_path, monkeypatch):
    def study(name, value):
        file = tmp_path / name / f"{module.replace('.', '/')}.py"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"MU = {value}")
        program = f"from {module} import MU\ndef rule(x, y, n, c, p, K): return MU"
        (tmp_path / name / "study.py").write_text(program)
        return read_rule(f"{tmp_path / name / 'study.py'}:rule")[0](*range(6))

    assert [study("a", 0.1), study("b", 0.2), study("a", 0.3)] == [0.1, 0.2, 0.3]
    monkeypatch.syspath_prepend(tmp_path / "a")
    imported = importlib.import_module(module)  # by the program that calls pdlib
    assert study("b", 0.4) == 0.4
    assert sys.modules.pop(module) is imported
    sys.modules.pop("settings", None)


JOB = {"K": 0.5, "r": 0.02, "relax": 0, "steps": 8, "replicas": 1}


def origins(rule, store, **model):
    pdlib.sweep(rule, **JOB, **model, store=store, ledger=(ledger := Ledger()))
    return set(ledger.origins())


@pytest.mark.parametrize("name", ["floor", "ceil", "trunc", "exp"])
def test_another_library_makes_another_run(name, tmp_path):
    program = "from {} import {} as f\ndef rule(x, y, n, c, p, K): return 0.1 * f(K)"
    rules = [without_source(program.format(each, name), None) for each in ("math", "numpy")]
    assert read_rule(rules[0])[1] != read_rule(rules[1])[1]
    if name == "floor":
        found = [origins(rule, tmp_path, L=4) for rule in (*rules, *rules)]
        assert found == [{"simulated"}] * 2 + [{"stored"}] * 2


def test_the_key_does_not_depend_on_the_proof(tmp_path, monkeypatch):
    def broken(*arguments, **named):
        raise AttributeError("renamed")

    monkeypatch.setattr(compiler, "run_frontend", broken)
    assert read_rule(from_file(PROGRAM, tmp_path / "a.py"))[1] == KEY


GRAPH = """
import networkx as nx
SIZES = {"players": 12}
def degree(): return 3
def rule(seed): return nx.random_regular_graph(degree(), SIZES["players"], seed=seed)
"""


def test_a_graphs_function_has_one_key_from_its_source(tmp_path):
    rare = GRAPH.replace("degree(), ", "degree() + (seed == 7), ")  # which no sample would show
    functions = [load(GRAPH, tmp_path / "a.py") for load in (from_file, as_jupyter_runs_it)]
    names = [read_graph(each).name for each in (*functions, from_file(rare, tmp_path / "b.py"))]
    assert names[0] == names[1] != names[2]
    assert origins("local", tmp_path / "store", graph=functions[0]) == {"simulated"}
    assert pdlib.verify(tmp_path / "store", graphs=functions[1:]).rows.sum() == 1
