"""Give the live lattices their scripts, and the atlas its numbers."""

import json

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from sphinx.application import Sphinx

from builder.folders import FILES
from builder.running import Summary
from pdlib.plots.draw import DENSITY

_LATTICES = ["live-stream.js", "live-model.js", "live-settings.js", "live-views.js", "live-page.js"]
_EXPLORER = ["atlas-data.js", "live-atlas.js", "live-brush.js"]
SCRIPTS = {"book/index": _LATTICES, "book/live": [*_EXPLORER, *_LATTICES]}
# The atlas's caption gains this in the book alone, since a reader's copy draws other maps.
INVITATION = " You can {doc}`pick any point of these maps </book/live>` and watch it run."


def add_scripts(app: Sphinx, page: str, *_: object) -> None:
    for script in SCRIPTS.get(page, ()):
        app.add_js_file(script)


def atlas_data(summary: Summary) -> str:
    """Return the atlas as a script, since a page that is opened from disk may not fetch a file."""
    table = pd.read_csv(FILES / "atlas.csv")
    points, lines = (table[table.series == name] for name in ("densities", "boundaries"))
    data = {side: np.unique(points[side].round(9)).tolist() for side in ("K", "r")}
    data["colours"] = [to_hex(each) for each in DENSITY(range(256))]
    data["L"] = summary["parameters"]["L"]
    for rule, rows in points.sort_values(["K", "r"]).groupby("rule"):
        found = lines[lines.rule == rule].dropna(subset="r_c").sort_values("K")
        data[str(rule)] = {
            "rho": rows.rho.round(6).tolist(),
            "error": rows.rho_sem.round(6).tolist(),
            "drifts": (~rows.stationary.astype(bool)).astype(int).tolist(),
            "boundaries": {
                strategy: each[["K", "r_c", "r_c_err", "kind"]].round(5).to_numpy().tolist()
                for strategy, each in found.groupby("strategy")
            },
        }
    return f"const ATLAS = {json.dumps(data, separators=(',', ':'))};\n"
