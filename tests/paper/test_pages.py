"""Each notebook reads from top to bottom, and draws its own figure."""

import ast
import re
from functools import cache
from itertools import pairwise

import jupytext
import pytest
from builder.pages import ALT

from pdlib.paper.notebooks import NAMES, NOTEBOOKS, defaults, tags

USUAL_TAGS = {"parameters", "hide-input", "hide-output", "hide-cell", "remove-output"}
each_notebook = pytest.mark.parametrize("name", NAMES)


@cache
def cells(name):
    return jupytext.read(NOTEBOOKS / f"{name}.ipynb").cells


def keeps_a_record(name):
    return any("Record(" in cell.source for cell in cells(name))


@pytest.mark.parametrize("name", list(filter(keeps_a_record, NAMES)))
def test_a_page_runs_from_its_question_through_its_drawing_to_its_checks(name):
    assert re.match(r"# .+?\n\n.+\?.*\n\n\*\*Answer\.\*\* ", cells(name)[0].source, re.DOTALL)
    text = "\n".join(cell.source for cell in cells(name))
    steps = "## Parameters", "## Draw", "plt.show()", "record.figure(", "## Try it"
    assert re.search(".*".join(map(re.escape, steps)), text, re.DOTALL)
    assert "record.judge(" not in text.rpartition("## Checks")[0]
    assert "a quick run" in " ".join(text.split())


@each_notebook
def test_a_notebook_needs_no_markup_of_our_own(name):
    assert set().union(*map(tags, cells(name))) <= USUAL_TAGS
    prose = "".join(cell.source for cell in cells(name) if cell.cell_type == "markdown")
    assert not re.search(r"{\w+(:\w+)?}`|```{", prose)


@each_notebook
def test_no_cell_changes_a_parameter_after_it_has_been_read(name):
    code = [cell for cell in cells(name) if cell.cell_type == "code"]
    start = next(at for at, cell in enumerate(code) if "parameters" in tags(cell))
    for cell in code[start + 2 :]:
        body = [each for each in ast.parse(cell.source).body if type(each) is not ast.FunctionDef]
        stored = {
            node.id
            for each in body
            for node in ast.walk(each)
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        }
        assert not stored & set(defaults(name))


@each_notebook
def test_each_picture_has_a_fingerprint_and_alt_text_and_no_cell_warns(name):
    pictures = 0
    for before, cell in pairwise(cells(name)):
        for output in cell.get("outputs", ()):
            assert output.get("name") != "stderr"
            assert "<matplotlib." not in str(output), "end the cell with plt.show()"
            if "image/png" in output.get("data", ()):
                pictures += 1
                assert "fingerprint" in output.data["text/plain"]
                if "remove-output" not in tags(cell):  # that one stands at the top of the page
                    assert ALT.search(before.source), "say what it shows: <!-- alt: ... -->"
    assert pictures
