"""The notebooks as files and under papermill. nbval compares their outputs."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import children
import jupytext
import pandas as pd
import papermill
import psutil
import pytest
from cells import run_cells
from jupytext.cli import jupytext as jupytext_command
from PIL import Image

import pdlib
from pdlib.paper import notebooks
from pdlib.paper.execution import Kernel
from pdlib.paper.notebooks import NAMES, NOTEBOOKS
from pdlib.support.folders import PACKAGE

ROOT = Path(__file__).parents[2]
OUTPUTS = {".png", ".pdf", ".csv", ".json"}
TINY = {"relax": 10, "steps": 16, "replicas": 1, "follow": 100, "searches": 1, "L": 8, "points": 8}


def inputs(path):
    cells = jupytext.read(path).cells
    return [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in cells]


@pytest.mark.parametrize("name", NAMES)
def test_each_source_agrees_with_its_executed_notebook(name):
    assert inputs(NOTEBOOKS / f"{name}.py") == inputs(NOTEBOOKS / f"{name}.ipynb")
    listed = papermill.inspect_notebook(NOTEBOOKS / f"{name}.ipynb")
    assert set(listed) - {"read"} == set(notebooks.defaults(name))


@pytest.mark.parametrize(("edited", "other"), [("py", "ipynb"), ("ipynb", "py")])
def test_an_edit_to_either_file_reaches_the_other(edited, other, tmp_path):
    for name in ("jupytext.toml", "fig3.py", "fig3.ipynb"):
        shutil.copy(NOTEBOOKS / name, tmp_path)
        os.utime(tmp_path / name, (1e9, 1e9))
    path = tmp_path / f"fig3.{edited}"
    path.write_text(path.read_text("utf-8").replace("## Draw", "## Paint"), "utf-8")
    jupytext_command(["--sync", "--quiet", str(path)])
    assert "## Paint" in (tmp_path / f"fig3.{other}").read_text("utf-8")
    assert "image/png" in (tmp_path / "fig3.ipynb").read_text("utf-8")


def test_every_notebook_is_in_the_book():
    listed = re.findall(r"generated/(\w+)", (NOTEBOOKS.parent / "_toc.yml").read_text())
    assert sorted(listed) == sorted(NAMES)
    assert {path.stem for path in NOTEBOOKS.glob("*.py")} == set(NAMES)


def assert_nbval_finds_a_mismatch(folder):
    """Type the README's command in a `folder` that has a copy of one notebook."""
    for name in ("conftest.py", "tests/nbval.cfg", "notebooks/fig3.ipynb"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    command = [sys.executable, "-m", "pytest", "--nbval", "notebooks/", "-x"]
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 1
    assert "mismatch" in result.stdout
    return result.stdout


@pytest.mark.slow
def test_a_changed_rule_fails_nbval(tmp_path, monkeypatch):
    shutil.copytree(PACKAGE, tmp_path / "pdlib")
    shutil.copytree(NOTEBOOKS / "judged", tmp_path / "notebooks" / "judged")
    path = tmp_path / "pdlib" / "model" / "rules.py"
    path.write_text(path.read_text().replace("-abs(gain) / K", "-abs(gain) / (1.01 * K)"))
    monkeypatch.setenv("PDLIB_CACHE", str(tmp_path / "cache"))  # away from the user's own
    assert_nbval_finds_a_mismatch(tmp_path)


@pytest.mark.slow
def test_a_changed_picture_fails_nbval(tmp_path, monkeypatch):
    swap = "from pdlib.plots import draw; draw.BLUE, draw.RED = draw.RED, draw.BLUE"
    (tmp_path / "swap.py").write_text(swap)
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "swap.py"))  # the kernel runs it first
    assert "plt.show()" in assert_nbval_finds_a_mismatch(tmp_path)  # the cell that fails


@pytest.mark.slow
def test_plain_papermill_reads_typed_values_and_gives_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    typed = {
        "L": 12.0,
        "K": "5e-1",
        "r": "[0.01, 0.02]",
        "relax": "1e1",
        "steps": 20,
        "fresh": "false",
    }
    typed |= {"out": str(tmp_path), "PAPERMILL_INPUT_PATH": "as with --inject-paths"}
    executed = tmp_path / "executed.ipynb"
    done = papermill.execute_notebook(NOTEBOOKS / "fig3.ipynb", executed, typed, progress_bar=False)
    summary = json.loads((tmp_path / "fig3.json").read_text())
    assert "144 players at K = 0.5, after 30 steps" in summary["caption"]
    assert (summary["parameters"]["r"], summary["parameters"]["fresh"]) == ([0.01, 0.02], False)
    assert summary["claims"] == []
    assert "No verdict on the paper" in str(done.cells)

    made = pdlib.reproduce(executed, parameters={"steps": 30}, out=tmp_path / "again")
    summary = json.loads((tmp_path / "again" / "executed.json").read_text())
    assert "144 players at K = 0.5, after 40 steps" in summary["caption"]
    assert "image/png" in next(path for path in made if path.suffix == ".ipynb").read_text("utf-8")


@pytest.mark.slow
def test_plain_papermill_refuses_a_misspelt_parameter():
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean 'K'"):
        papermill.execute_notebook(NOTEBOOKS / "fig1.ipynb", None, {"k": 0.5}, progress_bar=False)


@pytest.mark.slow
def test_a_copy_has_its_own_name_parameters_and_look(tmp_path):
    mine = (NOTEBOOKS / "fig3.py").read_text("utf-8")
    mine = mine.replace("out = None", "shares = [0.5]\nnormalise = False\nout = None", 1)
    mine = mine.replace("seed=seed", "seed=seed, initial=shares[1], normalise=normalise")
    mine = re.sub(r"figsize=\(.*?\), dpi=\d+", "figsize=(9, 8), dpi=50", mine, count=1)
    (tmp_path / "my copy.py").write_text(mine, "utf-8")
    typed = {"L": 8, "relax": 0, "steps": 200, "replicas": 2, "shares": "[0.2, 1]"}
    out = tmp_path / "out"
    pdlib.reproduce(tmp_path / "my copy.py", parameters=typed | {"normalise": "yes"}, out=out)
    assert (pd.read_csv(out / "my copy.csv").rho == 1).all()
    assert Image.open(out / "my copy.png").size == (450, 400)
    with pytest.raises(pdlib.InputError, match="normalise"):
        pdlib.reproduce(tmp_path / "my copy.py", parameters={"normalise": "perhaps"}, out=out)


def run_without_a_kernel(name, values):
    """A parameter such as L_square is as tiny as L."""
    quick = notebooks.profile("quick", name)

    def value_of(key):
        return values.get(key, TINY.get(key.partition("_")[0], quick.get(key)))

    return run_cells(notebooks.path_of(name), value_of, skip={"hide-cell"})


@pytest.mark.parametrize(
    ("names", "extreme"),
    [
        (
            "fig1 fig2 fig3 fig4 fig5 thresholds limits closures atlas",
            {"K": 0.1, "r": [2, 3], "r_scan": 2},
        ),
        ("fig1 fig2 fig4 triangles", {"K": 0, "r": [-3, -2]}),
        ("fig1 networks known mixed", {"K": 5, "r": 0, "replicas": 2}),
    ],
    ids=["all die", "all cooperate", "none die"],
)
@pytest.mark.slow
def test_extreme_parameters_give_figures_and_no_invented_threshold(tmp_path, names, extreme):
    for name in names.split():
        run_without_a_kernel(name, extreme | {"out": str(tmp_path)})
        assert {path.suffix for path in tmp_path.glob(f"{name}.*")} == OUTPUTS
    if "fig2" in names:
        assert pd.read_csv(tmp_path / "fig2.csv").r_c.isna().all()


def single_values(name):
    values = notebooks.defaults(name) | notebooks.profile("quick", name)
    lists = {key: each for key, each in values.items() if isinstance(each, list)}
    is_interval = re.compile(r'read\.interval\("(\w+)"|"(\w+)", \w+, .*fewest=')
    source = notebooks.path_of(name).with_suffix(".py").read_text("utf-8")
    several = {key for found in is_interval.findall(source) for key in found}
    return {key: each[-1:] for key, each in lists.items() if each and key not in several}


@pytest.mark.parametrize("name", list(filter(single_values, NAMES)))
@pytest.mark.slow
def test_a_single_value_for_each_list_draws(name):
    assert run_without_a_kernel(name, single_values(name))["figure"].axes


@pytest.mark.slow
def test_reproduce_gives_each_notebook_the_parameters_that_it_has(tmp_path, monkeypatch):
    other = tmp_path / "jupyter" / "kernels" / "python3"  # another Python has taken that name
    other.mkdir(parents=True)
    (other / "kernel.json").write_text(
        '{"argv": ["false"], "display_name": "x", "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    values = {"L": 8, "relax": 10, "steps": 16, "replicas": 2}
    made = pdlib.reproduce("fig4 fig5", parameters=values, out=tmp_path)
    assert {path.name for path in made} == {
        name + suffix for name in ("fig4", "fig5") for suffix in OUTPUTS | {".ipynb"}
    }
    fig4, fig5 = (json.loads((tmp_path / f"fig{n}.json").read_text())["parameters"] for n in (4, 5))
    assert (fig4["L"], fig5["L"], fig4["relax"], fig5.get("relax")) == (8, 8, 10, None)
    protocol = json.loads((tmp_path / "fig4.json").read_text())["protocol"]
    assert "points still drifting" in protocol["protocol"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.slow
def test_the_paper_profile_loads_its_runs_and_does_not_ask_for_longer_ones(tmp_path, capsys):
    pdlib.reproduce("fig4", profile="paper", out=tmp_path)
    summary = json.loads((tmp_path / "fig4.json").read_text())
    assert "simulated" not in summary["provenance"]
    assert "points still drifting" in summary["protocol"]["protocol"]
    assert capsys.readouterr().err == "[1/1] fig4\n"


@pytest.mark.parametrize(("name", "axis"), [("games", "T"), ("games", "S")])
def test_one_value_for_the_axis_of_a_map_is_refused_before_any_run(name, axis, tmp_path):
    with pytest.raises(pdlib.InputError, match=f"{axis} is an axis"):
        pdlib.reproduce(["fig3", name], parameters={axis: [0.5, 0.5]}, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("paper", ["{'L': 2 * 50}", "{'l': 100}", "dict(L=100)"])
def test_a_paper_profile_that_cannot_be_read_does_not_become_the_quick_one(paper, tmp_path):
    cells = f'# %% tags=["parameters"]\nL = 8\n\n# %% tags=["paper-profile"]\nPAPER = {paper}\n'
    jupytext.write(jupytext.reads(cells, "py:percent"), tmp_path / "mine.ipynb")
    with pytest.raises(pdlib.InputError, match="must be a dict of its parameters"):
        pdlib.reproduce(tmp_path / "mine.ipynb", profile="paper", out=tmp_path / "out")


def test_a_notebook_answers_to_its_earlier_name(tmp_path, monkeypatch):
    def pretend(kernel, notebook, values, target):
        target.with_suffix(".png").write_text(f"{target.stem} {values['r_history']}")

    monkeypatch.setattr(Kernel, "run", pretend)
    (made,) = pdlib.reproduce("small_noise", parameters={"r_history": 0.19}, out=tmp_path)
    assert (made.name, made.read_text()) == ("small_noise.png", "small_noise 0.19")


@pytest.fixture
def pretended(monkeypatch):
    """In place of a kernel, this writes two files under the name that the notebook is given."""

    def run(kernel, notebook, values, target):
        for suffix in ("csv", "png"):
            (target.parent / f"{values['name']}.{suffix}").write_text("new")

    monkeypatch.setattr(Kernel, "run", run)
    monkeypatch.setattr(Kernel, "__enter__", lambda kernel: kernel)
    monkeypatch.setattr(Kernel, "__exit__", lambda kernel, *_: kernel.spare.cleanup())


@pytest.mark.parametrize(
    ("name", "stem"),
    [(" ", "out/fig3"), ("a/b", "out/a/b"), ("a/", "out/a/fig3"), ("../b", "b"), (7, "out/7")],
)
def test_a_name_may_be_blank_or_start_with_folders(name, stem, tmp_path, pretended):
    made = pdlib.reproduce("fig3", parameters={"name": name}, out=tmp_path / "out")
    assert made == [tmp_path / f"{stem}.{x}" for x in ("csv", "png")]
    assert all(path.exists() for path in made)


def test_a_file_that_cannot_be_replaced_loses_nothing(tmp_path, pretended):
    (tmp_path / "fig3.csv").mkdir()  # fails as an open file does on Windows
    with pytest.raises(pdlib.PdlibError, match=r"cannot replace .*fig3\.csv.*fig3-unfinished"):
        pdlib.reproduce("fig3", out=tmp_path)
    assert (tmp_path / "fig3.png").read_text() == "new"
    assert (tmp_path / "fig3-unfinished" / "fig3.csv").read_text() == "new"


def stub(path, code):
    """Write a notebook that imports nothing, and so starts at once."""
    cells = f'# %% tags=["parameters"]\nout = None\n\n# %%\n{code}\n'
    jupytext.write(jupytext.reads(cells, "py:percent"), path)
    return path


@pytest.mark.slow
def test_each_copy_imports_the_module_beside_it_and_sees_no_names_of_another(tmp_path):
    code = (
        "import mine\nopen('{}.txt', 'w').write(mine.NAME + str(globals().get('left')))\nleft = 1"
    )
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "mine.py").write_text(f"NAME = {folder!r}")
    paths = [stub(tmp_path / f"{a}/{b}.ipynb", code.format(b)) for a, b in ("ax", "ay", "bz")]
    made = pdlib.reproduce(list(map(str, paths)), out=tmp_path / "out")
    assert [path.read_text() for path in made[1::2]] == ["aNone", "aNone", "bNone"]


@pytest.mark.parametrize(
    ("code", "cause", "place"),
    [
        ("1 / 0", "ZeroDivisionError", "in cell [3], line 2: 1 / 0"),
        ("import os; os._exit(1)", "Kernel died", "in cell [3]"),
    ],
)
@pytest.mark.slow
def test_a_failed_run_names_its_cause_and_leaves_earlier_outputs_whole(
    tmp_path, code, cause, place
):
    (out := tmp_path / "out").mkdir()
    (out / "mine.png").write_text("earlier")
    mine = stub(tmp_path / "mine.ipynb", f"open('mine.png', 'w').write('later')\n{code}")
    with pytest.raises(pdlib.PdlibError, match=f"mine failed: {cause}") as failure:
        pdlib.reproduce(mine, out=out)
    assert (out / "mine.png").read_text() == "earlier"
    assert (out / "mine-unfinished" / "mine.png").read_text() == "later"
    assert f"kept in {out / 'mine-unfinished'}" in str(failure.value)
    assert place in str(failure.value)
    assert jupytext.read(out / "mine-unfinished" / "mine.ipynb").cells[-1].source.endswith(code)


@pytest.mark.slow
def test_a_refused_or_interrupted_run_leaves_earlier_outputs_whole(tmp_path, pdlib_command):
    out, store = tmp_path / "out", tmp_path / "store"
    out.mkdir()
    for suffix in OUTPUTS | {".ipynb"}:
        (out / f"fig4{suffix}").write_text("earlier")
    before = contents(out)

    (tmp_path / "file").touch()
    failed = pdlib_command("reproduce fig4 --out", out, "-p", "store", tmp_path / "file")
    assert failed.returncode == 2
    assert "Traceback" not in failed.stderr
    assert contents(out) == before

    command = ["-m", "pdlib", "reproduce", "fig4", "-p", "replicas", 500, "-p", "store", store]
    with children.python(*command, "--out", out) as process:
        while not store.exists():
            assert process.poll() is None
            time.sleep(0.05)
        kernels = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        _, complaint = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in complaint
    assert not any(kernel.is_running() for kernel in kernels)
    assert contents(out) == before
