"""The package, its metadata and its citation give one version."""

import tomllib
from pathlib import Path

import pytest
import yaml

import pdlib
from pdlib.cli import main

ROOT = Path(__file__).parents[2]


def test_the_version_is_the_same_everywhere(capsys):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert pdlib.__version__ == project["version"] == citation["version"]
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"pdlib {pdlib.__version__}\n"
