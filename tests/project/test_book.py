"""How the book is built. The slow tests need `make book` first."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import jupytext
import pandas as pd
import papermill
import pytest
from builder import buttons, running
from sphinx.errors import ConfigError, SphinxError

from pdlib.paper import notebooks
from pdlib.paper.notebooks import NAMES, NOTEBOOKS

ROOT = Path(__file__).parents[2]
ADDRESS = "https://github.com/OWNER/NAME"


def pages_in(build):
    moved = {path.name for path in (ROOT / "book" / "_moved").rglob("*.html")}
    return [path for path in (build / "html" / "book").rglob("*.html") if path.name not in moved]


def test_only_what_has_changed_runs_again(tmp_path, monkeypatch):
    copies, files, ran = shutil.copytree(NOTEBOOKS, tmp_path / "notebooks"), tmp_path / "files", []

    def pretend(kernel, name, notebook, fresh):
        if "1 / 0" in str(notebook):
            raise SphinxError("it failed")
        ran.append(name)
        for suffix in ("png", "json"):
            (files / f"{name}.{suffix}").write_text("{}")

    def build(fresh=False):
        ran.clear()
        running.notebooks(fresh)
        return sorted(ran)

    def edit(name, code):
        notebook = jupytext.read(copies / name)
        notebook.cells[1].source += f"\n{code}"
        jupytext.write(notebook, copies / name)

    changes = {"FILES": files, "_run": pretend, "NAMES": NAMES[:3]}
    changes["Kernel"] = lambda *_, **__: contextlib.nullcontext()
    monkeypatch.setattr(notebooks, "NOTEBOOKS", copies)
    for name, value in changes.items():
        monkeypatch.setattr(running, name, value)
    assert build() == ["fig1", "fig2", "fig3"]
    (copies / "fig1.py").touch()
    assert build() == []
    edit("fig2.py", "a = 1")
    edit("fig3.ipynb", "a = 1")
    assert build() == ["fig2", "fig3"]
    edit("fig1.py", "1 / 0")
    for _ in range(2):
        with pytest.raises(SphinxError):
            build()
    shutil.copy(NOTEBOOKS / "fig1.py", copies)
    assert build() == ["fig1"]
    assert build(fresh=True) == ["fig1", "fig2", "fig3"]
    monkeypatch.setattr(running, "_package", lambda: b"edited")
    assert build() == ["fig1", "fig2", "fig3"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_a_page_offers_one_notebook_and_it_is_the_one_that_nbval_runs(name):
    page = ROOT / "_build" / "html" / "book" / "generated" / f"{name}.html"
    links = set(re.findall(r'href="([^"]+\.ipynb)"', page.read_text("utf-8")))
    (download,) = {(page.parent / link).read_text("utf-8") for link in links}

    def code(notebook):
        cells = (cell for cell in notebook.cells if cell.cell_type == "code")
        return [(cell.source, notebooks.tags(cell)) for cell in cells]

    assert code(jupytext.reads(download, "ipynb")) == code(notebooks.read(name))
    assert not re.search(r"{term}|\]\(\.\./", download)


@pytest.mark.slow
def test_a_download_runs_elsewhere_and_one_parameter_changes_only_that(tmp_path):
    download = shutil.copy(ROOT / "_build/html/_sources/book/generated/fig4.ipynb", tmp_path)
    papermill.execute_notebook(download, None, {"K": 0, "r": [2, 3], "out": "."}, cwd=tmp_path)
    used = json.loads((tmp_path / "fig4.json").read_text())["parameters"]
    book = notebooks.of_the_book("fig4")
    del book[notebooks.WHAT_RAN]
    assert {key for key in book if used[key] != book[key]} == {"K", "r"}
    assert set(pd.read_csv(tmp_path / "fig4.csv").L) == {book["L"]}


@pytest.mark.slow
def test_every_picture_of_the_book_has_alt_text_and_every_page_a_theme():
    pages = pages_in(ROOT / "_build")
    assert len(pages) > len(NAMES)
    for page in pages:
        text = page.read_text("utf-8")
        for picture in re.findall(r"<img\b[^>]*>", text):
            alt = re.search(r'alt="([^"]*)"', picture)
            assert alt, picture
            assert len(alt[1].split()) > 3, picture  # Sphinx would put in the name of the file
        assert text.count("<details") == text.count("</details>")
        assert 'data-default-mode="auto"' in text


@pytest.mark.parametrize("address", ["", "OWNER/NAME", "git@github.com:OWNER/NAME.git"])
def test_there_are_no_buttons_without_a_sound_address(address, monkeypatch):
    monkeypatch.setenv("BOOK_REPOSITORY", address)
    config = SimpleNamespace(html_theme_options={"repository_url": "the default"})
    if address:
        with pytest.raises(ConfigError, match="must have the form"):
            buttons.configure(None, config)
    else:
        buttons.configure(None, config)
        assert config.html_theme_options == {"repository_url": ""}


@pytest.mark.slow
def test_a_second_plain_build_runs_nothing_and_its_buttons_point_at_our_files(tmp_path):
    shutil.copytree(ROOT / "_build" / ".doctrees", tmp_path / "_build" / ".doctrees")
    command = [
        Path(sys.executable).with_name("jupyter-book"),
        "build",
        ROOT,
        "--path-output",
        tmp_path,
    ]
    environment = os.environ | {"BOOK_REPOSITORY": ADDRESS}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not re.findall(r"^running \w+$|WARNING.*", done.stdout + done.stderr, re.MULTILINE)

    launched = []
    for page in pages_in(tmp_path / "_build"):
        text = page.read_text("utf-8")
        assert f'href="{ADDRESS}"' in text
        (edited,) = re.findall(rf'href="{ADDRESS}/edit/main/([^"]+)"', text)
        assert (ROOT / edited).is_file()
        assert Path(edited).stem == page.stem
        assert "generated" not in edited
        launched += re.findall(r'/v2/gh/OWNER/NAME/main\?urlpath=lab/tree/([^"]+)"', text)
    assert sorted(launched) == sorted(f"notebooks/{name}.ipynb" for name in NAMES)
