"""Run notebooks through papermill, one after another in a kernel that Ctrl-C can end."""

import ast
import copy
import logging
import os
import re
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import nbformat
import papermill
from jupyter_client.blocking.client import BlockingKernelClient as Client
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode
from papermill.execute import ERROR_MARKER_TAG
from papermill.parameterize import parameterize_notebook

from pdlib.paper.notebooks import INJECTED, Values, tags
from pdlib.support import errors
from pdlib.support.folders import cache_folder, is_writable

_WRITTEN = "PDLIB_CACHE", "MPLCONFIGDIR", "IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "XDG_CACHE_HOME"
_KEPT = "tags", "mystnb"  # of a cell's metadata
_LAST_CALL = 5  # seconds for a sweep to store its runs after Ctrl-C, before the kernel is killed
_START = """import gc, os, sys
gc.set_threshold(100_000)  # or it looks for cycles again and again while stored rows load
os.chdir({folder!r})
sys.path.insert(0, {home!r})
if "matplotlib" in sys.modules:  # a notebook's style sheet is not for the next one
    sys.modules["matplotlib"].rc_file_defaults()
get_ipython().reset()"""


class Kernel(KernelManager):
    """This Python, which imports from `home` too. Its notebooks pay only once for their imports."""

    def __init__(self, home: Path, variables: Mapping[str, str] = {}, quiet: bool = False) -> None:
        super().__init__(client_class="jupyter_client.asynchronous.AsyncKernelClient")
        self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])  # their python3 may be any
        self.home, self.variables, self.stderr = home, variables, None if quiet else sys.stderr
        self.clients: list[Client] = []
        self.thread = ThreadPoolExecutor(1)  # keeps papermill's event loop away from Ctrl-C
        self.spare = TemporaryDirectory(prefix="pdlib-")  # also stands in for a home that is closed

    def __enter__(self) -> Self:
        variables = {**self.variables, **os.environ}
        variables.pop("MPLBACKEND", None)  # only the kernel's own puts pictures in the notebook
        if not (is_writable(cache_folder()) and os.access(Path.home(), os.W_OK)):
            variables = {name: str(Path(self.spare.name, name)) for name in _WRITTEN} | variables
        for name in ("PDLIB_STORE", "PDLIB_CACHE"):  # they may be relative
            if folder := variables.get(name, "").strip():
                variables[name] = str(Path(folder).expanduser().absolute())
        logging.getLogger("papermill").setLevel(logging.ERROR)
        options = ["--log-level=CRITICAL", "--HistoryManager.enabled=False"]
        self.start_kernel(env=variables, extra_arguments=options)
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self.spare, self.thread:
            self.shutdown_kernel(now=failure is not None)
        for client in self.clients:
            client.stop_channels()

    def client(self, **options: object) -> Client:
        """Keep the client that papermill asks for, since it does not close it."""
        self.clients.append(super().client(**options))
        return self.clients[-1]

    def run(self, notebook: NotebookNode, values: Values, target: Path, first: str = "") -> None:
        """Run the code `first` and then `notebook` in the folder of `target`, and save it.

        A notebook that fails is saved too, as far as it got. The error's note names the cell.
        """
        working = _with_values(notebook, values)
        start = _START.format(home=str(self.home), folder=str(target.parent))
        working.cells.insert(0, nbformat.v4.new_code_cell(f"{start}\n{first}"))
        progress = Path(self.spare.name, "progress.ipynb")
        progress.unlink(missing_ok=True)
        execute = partial(papermill.execute_notebook, kernel_name="python3", language="python")
        options = {"km": self, "progress_bar": False, "stderr_file": self.stderr}
        running = self.thread.submit(execute, working, progress, **options)
        try:
            done = running.result()
        except KeyboardInterrupt:
            self.interrupt_kernel()
            wait([running], _LAST_CALL)
            raise
        except papermill.PapermillExecutionError as error:
            place = _save_unfinished(progress, target) + _line(error.traceback)
            kind = getattr(errors, error.ename, None)
            cause = error.evalue if kind else f"{error.ename}: {error.evalue}"
            failure = (kind or errors.PdlibError)(f"{target.stem} failed: {cause}")
        except RuntimeError as error:  # the kernel has died, perhaps for want of memory
            place = _save_unfinished(progress, target)
            failure = errors.PdlibError(f"{target.stem} failed: {error}")
        else:
            del done.cells[0]
            nbformat.write(tidy(done), target)
            return
        failure.add_note(place)
        raise failure


def _with_values(notebook: NotebookNode, values: Values) -> NotebookNode:
    """Inject the `values` as papermill does, but keep the others that an earlier run injected."""
    working = nbformat.v4.upgrade(copy.deepcopy(notebook))
    if not values:
        return working
    earlier = "\n".join(cell.source for cell in working.cells if INJECTED in tags(cell))
    kept = []
    for statement in ast.parse(earlier).body:
        source = ast.unparse(statement)
        if source.partition(" = ")[0] not in values:
            kept.append(source + "\n")

    working.metadata["papermill"] = {}
    for cell in working.cells:
        cell.metadata.setdefault("tags", [])
    working = parameterize_notebook(working, values, kernel_name="python3", language="python")
    injected = next(cell for cell in working.cells if INJECTED in tags(cell))
    heading, _, assignments = injected.source.partition("\n")
    injected.source = heading + "\n" + "".join(kept) + assignments
    return working


def _save_unfinished(progress: Path, target: Path) -> str:
    """Save what papermill had run, and name the last cell that it started."""
    if not progress.exists():
        return "before its first cell"
    notebook = nbformat.read(progress, 4)
    notebook.cells = [cell for cell in notebook.cells if ERROR_MARKER_TAG not in tags(cell)][1:]
    place, count, section = "before its first cell", 0, ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            for heading in re.findall(r"^#+ (.*)", cell.source, re.MULTILINE):
                section = f' of the section "{heading}"'
        elif cell.cell_type == "code" and cell.metadata.papermill.get("start_time"):
            count += 1
            place = f"in cell [{count}]{section}"
    nbformat.write(tidy(notebook), target)
    return place


def _line(traceback: list[str]) -> str:
    """Quote the line at which IPython's first arrow points, which is that of the cell itself."""
    text = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback))  # without its colours
    if arrow := re.search(r"^-*> *(\d+) (.*)", text, re.MULTILINE):
        return f", line {arrow[1]}: {arrow[2].strip()}"
    return ""


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop the progress bars, and papermill's record of paths and clock times."""
    kept = notebook.metadata.keys() & {"kernelspec", "language_info"}
    notebook.metadata = {name: notebook.metadata[name] for name in kept}
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        cell.metadata = {key: cell.metadata[key] for key in _KEPT if cell.metadata.get(key)}
    for count, cell in enumerate((each for each in notebook.cells if "outputs" in each), 1):
        for output in cell.outputs:
            if output.get("name") == "stderr":
                output.text = "".join(re.findall(r"Warning: .*\n", output.text))
        cell.outputs = [output for output in cell.outputs if output.get("text") != ""]
        cell.execution_count = count
    return notebook
