"""Make a chapter of each executed notebook, and the notebook that its reader downloads.

The cells keep their order, and Jupyter Book's own tags say what is folded or left out. The chapter
gains a way to run it. If the notebook keeps a record, it also gains the figure at its top, and the
checks with the verdicts of the whole book.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

from builder import links, running
from builder.folders import FILES
from builder.markup import duration
from pdlib.paper.notebooks import NAMES, tags

ALT = re.compile(r"<!--\s*alt:(.*?)-->", re.DOTALL)


def download(name: str) -> str:
    """Return the notebook as it was written, with its outputs."""
    notebook = _executed(name)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = links.removed(cell.source)
    return nbformat.writes(notebook)


def make_chapter(app: Sphinx, page: str, source: list[str]) -> None:
    """Sphinx offers a page's source for download, so the chapter takes its place only now."""
    folder, _, name = page.rpartition("/")
    if folder == "book/generated" and name in NAMES:
        app.env.note_dependency(str(FILES / f"{name}.ipynb"))
        source[0] = nbformat.writes(chapter(name))


def chapter(name: str) -> NotebookNode:
    notebook = _executed(name)
    for before, cell in pairwise(notebook.cells):
        if cell.cell_type == "code":
            cell.metadata["mystnb"] = _prompts(cell)
            if written := ALT.search(before.source):
                cell.metadata["mystnb"]["image"] = {"alt": " ".join(written[1].split())}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = links.in_the_book(cell.source)
    opening, *rest = _with_folded_answers(notebook.cells)
    if running.summary(name) is None:
        notebook.cells = [opening, *rest, _how_to_run(name)]
        return notebook
    figure, checks, run = (_part(f"{name}.page-{each}") for each in ("figure", "checks", "run"))
    notebook.cells = [opening, figure, *rest, checks, run]
    return notebook


def _how_to_run(name: str) -> NotebookNode:
    """Offer a notebook without a record, and whichever of the usual files it has made."""
    offers = [f"Download the notebook {{download}}`{name}.ipynb </book/generated/{name}.ipynb>`."]
    for what, file in {"numbers are": f"{name}.csv", "figure is": f"{name}.pdf"}.items():
        if (FILES / file).exists():
            offers.append(f"The {what} in {{download}}`{file} </book/generated/files/{file}>`.")
    command = f"```bash\npdlib reproduce {name} --profile paper\n```"
    cost = f"That took {duration(running.elapsed(name))} for this book."
    more = "You can also {doc}`change its parameters </book/manual/rerun>`."
    parts = ["## Run this page", command, f"{cost} {more}", " ".join(offers)]
    return new_markdown_cell("\n\n".join(parts))


def _executed(name: str) -> NotebookNode:
    notebook = nbformat.read(FILES / f"{name}.ipynb", as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in tags(cell)]
    return notebook


def _prompts(cell: NotebookNode) -> dict[str, object]:
    """Say what a fold holds, where Jupyter Book would call it a cell's source or content."""
    holds = "the parameters" if "parameters" in tags(cell) else "the code"
    if cell.source.startswith(("import ", "from ")):
        holds = "the imports"
    elif "read.refuse_others(" in cell.source:
        holds = "how they are checked"
    elif {"hide-input", "hide-output"} <= tags(cell):
        holds = "the protocol" if "record.protocol(" in cell.source else "the table"
        cell.metadata["tags"] = ["hide-cell"]  # one fold for the code and its table
    return {"code_prompt_show": f"Show {holds}", "code_prompt_hide": f"Hide {holds}"}


def _with_folded_answers(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Fold an answer's code and text together. By itself, hide-cell would fold only the code."""
    for is_hidden, run in groupby(cells, lambda cell: "hide-cell" in tags(cell)):
        group = list(run)
        if not (is_hidden and any(cell.cell_type == "markdown" for cell in group)):
            yield from group
            continue
        yield new_markdown_cell('<details class="fold"><summary>Show the answer</summary>')
        for cell in group:
            cell.metadata["tags"] = sorted(tags(cell) - {"hide-cell"})
            yield cell
        yield new_markdown_cell("</details>")


def _part(name: str) -> NotebookNode:
    return new_markdown_cell(f"```{{include}} parts/{name}.md\n```")
