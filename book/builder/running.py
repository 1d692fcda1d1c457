"""Run the notebooks, unless an earlier build ran the same code."""

import contextlib
import hashlib
import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from queue import SimpleQueue
from typing import Any

from nbformat import NotebookNode
from sphinx.errors import SphinxError

from builder.folders import FILES
from pdlib.paper.execution import Kernel
from pdlib.paper.notebooks import NAMES, NOTEBOOKS, defaults, read
from pdlib.support.errors import PdlibError
from pdlib.support.folders import PACKAGE, SHIPPED

Summary = dict[str, Any]  # as read from a notebook's JSON file


def notebooks(fresh: bool) -> dict[str, Summary]:
    """Run what has changed, and return the summary of each notebook that writes one."""
    package = _package()
    sources = {name: read(name) for name in NAMES}
    digests = {name: _digest(notebook, package) for name, notebook in sources.items()}
    due = [name for name in sources if fresh or _stamp(name)[0] != digests[name]]
    FILES.mkdir(parents=True, exist_ok=True)
    count = min(len(due), 1 if fresh else 2)  # a fresh notebook fills the cores itself

    def run(name: str) -> None:
        kernel, stamp, started = idle.get(), FILES / f"{name}.stamp", time.monotonic()
        try:
            print(f"running {name}\n", end="", flush=True)  # in one piece, as two threads print
            stamp.unlink(missing_ok=True)
            _run(kernel, name, sources[name], fresh)
            stamp.write_text(f"{digests[name]} {time.monotonic() - started:.1f}")
        finally:
            idle.put(kernel)

    with ThreadPoolExecutor(count or 1) as pool, _kernels(count, is_quiet=not fresh) as idle:
        list(pool.map(run, due))
    return {name: found for name in NAMES if (found := summary(name)) is not None}


def summary(name: str) -> Summary | None:
    """Return what a notebook's `Record` wrote. One without a record writes only its figure."""
    path = FILES / f"{name}.json"
    if not path.exists():
        return None
    return json.loads(path.read_bytes()) | {"elapsed": elapsed(name)}


def elapsed(name: str) -> float:
    """Return the seconds that a notebook took."""
    return _stamp(name)[1]


def _run(kernel: Kernel, name: str, notebook: NotebookNode, fresh: bool) -> None:
    values: dict[str, object] = {"out": "."}
    if fresh and "fresh" in defaults(name):
        values["fresh"] = True
    (FILES / f"{name}.json").unlink(missing_ok=True)  # the notebook may write none any more
    try:
        kernel.run(notebook, values, FILES / f"{name}.ipynb")
    except PdlibError as error:
        raise SphinxError(error) from None
    if (found := summary(name)) and not found["is_paper"]:
        advice = f"Run `make notebooks ONLY={name}` to make them the book's."
        raise SphinxError(f"{name} has new parameters, and gives no verdicts. {advice}")


@contextlib.contextmanager
def _kernels(count: int, is_quiet: bool) -> Iterator[SimpleQueue[Kernel]]:
    idle: SimpleQueue[Kernel] = SimpleQueue()
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            idle.put(stack.enter_context(Kernel(NOTEBOOKS, quiet=is_quiet)))
        yield idle


def _stamp(name: str) -> tuple[str, float]:
    """Return the digest of what last ran under this name, and the seconds that it took."""
    if not all((FILES / f"{name}.{suffix}").exists() for suffix in ("stamp", "png")):
        return "", 0
    digest, _, seconds = (FILES / f"{name}.stamp").read_text().partition(" ")
    return digest, float(seconds or 0)


def _digest(notebook: NotebookNode, package: bytes) -> str:
    cells = [(cell.source, cell.metadata.get("tags")) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode() + package).hexdigest()


def _package() -> bytes:
    """Return all that can change a notebook's output, apart from the notebook."""
    files = *PACKAGE.rglob("[!.]*.py"), *PACKAGE.rglob("*.mplstyle")
    sources = [path.read_bytes() for path in sorted(files)]
    results = sorted(path.name for path in SHIPPED.glob("*/*"))  # named by their content
    versions = [version(name) for name in ("numba", "numpy", "scipy", "pandas", "matplotlib")]
    return b"".join(sources) + repr((results, versions)).encode()
