"""Run a notebook without a kernel, which would take longer to start than a small run takes."""

import linecache
import warnings

import jupytext
import matplotlib
from matplotlib import pyplot


def run_cells(path, values, skip=()):
    """`values` gives each parameter's value, or None. Cells with a tag in `skip` are left out."""
    scope = {}
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        for at, cell in enumerate(jupytext.read(path).cells):
            tags = set(cell.metadata.get("tags", ()))
            if cell.cell_type == "code" and tags.isdisjoint(skip):
                # The store knows a rule by its source, which has to be found as in a kernel.
                file = f"<{path} {at}>"
                linecache.cache[file] = 0, None, cell.source.splitlines(keepends=True), file
                source = cell.source.replace("%matplotlib inline", "")
                exec(compile(source, file, "exec"), scope)
                pyplot.close("all")
            if "parameters" in tags:
                scope |= {key: values(key) for key in scope if values(key) is not None}
    return scope
