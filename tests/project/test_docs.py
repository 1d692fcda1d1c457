"""The examples in the prose run, and what it lists is up to date."""

import ast
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import matplotlib
import pytest
import yaml

import pdlib
from pdlib import cli

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```(python|bash)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("book/*.md")),
    *sorted(ROOT.glob("book/manual/*.md")),
]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
@pytest.mark.slow
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    monkeypatch.setenv("PDLIB_STORE", str(tmp_path.parent / "examples"))  # pages repeat some runs
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "notebooks").symlink_to(ROOT / "notebooks")
    scope = {"__name__": "example"}
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, remembered(code, tmp_path), "exec"), scope)
        elif all(line[0] == "pdlib" for line in commands(code)):
            for line in commands(code):  # a new process would take longer than the command
                cli.main(line[1:])
        else:
            result = subprocess.run(["bash", "-ec", code], capture_output=True, text=True)
            assert result.returncode == 0, result.stderr


def remembered(code, folder):
    """Put an example in a file, since the shipped results know a rule by its source."""
    path = folder / f"example-{len(list(folder.iterdir()))}.py"
    path.write_text(code, "utf-8")
    return str(path)


def commands(code):
    lines = code.replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def test_each_block_of_python_has_its_own_imports():
    blocks = []
    for page in PAGES:
        for language, code in EXAMPLE.findall(page.read_text("utf-8")):
            if language == "python":
                blocks.append((page.name, list(ast.walk(ast.parse(code)))))

    def imported(nodes):
        return {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}

    importable = set().union(*(imported(nodes) for _, nodes in blocks))
    lacking = []
    for name, nodes in blocks:
        used = {node.id for node in nodes if isinstance(node, ast.Name)}
        lacking += [(name, each) for each in (used & importable) - imported(nodes)]
    assert lacking == []


def test_the_reference_lists_every_public_name():
    listed = set(
        re.findall(r":: pdlib\.(\w+)$", (ROOT / "book/manual/api.md").read_text(), re.MULTILINE)
    )
    assert listed == set(pdlib.__all__)


@pytest.mark.slow
def test_the_readme_repeats_the_scorecard():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    for name in ("conclusions", "tally"):
        part = (ROOT / f"book/generated/parts/{name}.md").read_text("utf-8")
        assert " ".join(part.split()) in readme


def test_the_conda_environment_has_the_ranges_of_the_package():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    named = {each.replace("-base", "").replace("_", "-") for each in conda}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert {*project["dependencies"], "jupyterlab>=4"} <= named
    assert pip["pip"][-1] == "-e ."
    assert "://" not in (ROOT / "requirements.lock").read_text()
