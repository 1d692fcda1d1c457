"""A Sphinx extension that runs the notebooks, and makes pages of them.

All measured numbers in the book come through here, from the notebooks or from the benchmarks.
"""

import gc

from sphinx.application import Sphinx

from builder import buttons, drawings, live, pages, parts, running
from builder.folders import GENERATED, PARTS, update
from pdlib.paper.notebooks import NAMES


def generate(fresh: bool = False) -> None:
    summaries = running.notebooks(fresh)
    summaries["atlas"]["caption"] += live.INVITATION
    made = {f"{name}.ipynb": pages.download(name) for name in NAMES}
    pieces = parts.of_notebooks(summaries) | parts.of_benchmarks() | drawings.parts(summaries)
    made |= {f"{PARTS.name}/{name}.md": text + "\n" for name, text in pieces.items()}
    made["static/atlas-data.js"] = live.atlas_data(summaries["atlas"])
    for name, text in made.items():
        update(GENERATED / name, text.encode())
    for path in (*GENERATED.glob("*.ipynb"), *PARTS.iterdir()):
        if path.relative_to(GENERATED).as_posix() not in made:
            path.unlink()  # or a chapter could go on quoting what no code computes


def setup(app: Sphinx) -> dict[str, bool]:
    gc.set_threshold(100_000)  # Sphinx makes millions of objects, and keeps most of them
    app.connect("config-inited", lambda *_: generate())
    app.connect("config-inited", buttons.configure)
    # "Figure 1" to "Figure 5" are the paper's. Jupyter Book turns numbering on, whatever is set.
    app.connect("config-inited", lambda _, config: setattr(config, "numfig", False), priority=900)
    app.connect("source-read", pages.make_chapter)
    app.connect("html-page-context", buttons.point_at_sources, priority=600)
    app.connect("html-page-context", live.add_scripts)
    return {"parallel_read_safe": True}
