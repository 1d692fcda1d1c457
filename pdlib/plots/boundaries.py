"""Draw a table of thresholds as the boundaries of a phase diagram."""

from typing import Unpack

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pdlib.plots import style
from pdlib.plots.contrast import paper, visible
from pdlib.plots.draw import BOUNDS
from pdlib.plots.looks import name_of_theory
from pdlib.plots.regions import clear_phases
from pdlib.plots.regions import shade_phases as shade_phases
from pdlib.plots.series import SIMULATION, Parts, distinct, method_of, model_of
from pdlib.plots.style import COOPERATOR, DEFECTOR, Dashes, Look

# A lone model's boundary has the colour of the pure phase beyond it.
BOUNDARY: dict[str, Look] = {
    "C": {"color": DEFECTOR, "label": "cooperators die above"},
    "D": {"color": COOPERATOR, "label": "defectors die below"},
}
SYMBOL = {"C": "o", "D": "s"}
# Among several models, the defectors' boundary has open symbols and a more broken line.
BROKEN: dict[Dashes, Dashes] = {
    "": "",
    "-": (0, (4, 3)),
    "--": (0, (3, 6)),
    ":": (0, (1, 5)),
    "-.": (0, (5, 4, 1, 4)),
}


def boundary(axes: Axes, thresholds: pd.DataFrame, x: str = "K", **look: Unpack[Look]) -> None:
    """Draw one boundary: estimates as joined points, and bounds as pale bars."""
    table = thresholds.sort_values(x)
    bounds = table[table.kind == "bounds"]
    # The line also passes through narrow bounds, or it would seem to contradict them.
    is_narrow = table.r_c_err < (table.r_c.max() - table.r_c.min()) / 10
    joined = table[(table.kind == "estimate") | is_narrow]
    marked = (joined.kind == "estimate").to_numpy()
    symbol = style.looks([table])[0]["marker"] if len(table) else ""
    look = Look(marker=symbol, markevery=marked) | look
    if len(joined) == 1 and not look["marker"]:  # or it would not be seen
        look["marker"] = "_"
    bars = Look(label=BOUNDS, linestyle="", color=look["color"], alpha=0.45, capsize=3)
    if not marked.any() and look.get("label"):  # the key must not show a symbol that is not drawn
        bars["label"], look["label"] = f"{look['label']}, {BOUNDS}", None
    errors = joined.r_c_err * marked if symbol else None  # an approximation has none
    style.curve(axes, joined[x], joined.r_c, errors, "", **look)
    if len(bounds):
        axes.errorbar(bounds[x], bounds.r_c, bounds.r_c_err, **bars)


def draw_boundaries(
    axes: Axes, parts: Parts, looks: dict[str, Look], x: str, **wanted: Unpack[Look]
) -> tuple[str, list[pd.DataFrame]]:
    """Draw one model's boundaries or several models'. Return a title, and the series to shade."""
    table = pd.concat(parts.values())
    found = {label: _found(rows, x) for label, rows in parts.items()}
    had_data, main = axes.has_data(), _main_series(parts)
    clear_phases(axes)  # those of an earlier call need not hold for these models
    if main is None or had_data:
        _draw_several(axes, found, looks, x, wanted)
        title, shaded = "", [] if had_data else list(found.values())
        if table.strategy.nunique() == 1:
            title = str(BOUNDARY[table.strategy.iloc[0]]["label"])
    else:
        _draw_one(axes, found, main, looks, x, wanted)
        is_simulated = method_of(parts[main]) == SIMULATION
        title, shaded = model_of(main, parts[main]) if is_simulated else main, [found[main]]

    axes.set(xlabel=style.named(x), ylabel=style.named("r", table), ymargin=0.25)
    if x == "K":
        style.noise_axis(axes, [*table.K, *filter(np.isfinite, axes.dataLim.intervalx)])
    if table.r_c.isna().all():
        style.say(axes, "no threshold in the range")
    return title, shaded


def _found(rows: pd.DataFrame, x: str) -> pd.DataFrame:
    kinds = rows.reindex(columns=["kind"]).kind.astype(object)
    rows = rows.assign(kind=kinds.fillna("estimate"))  # an approximation has no kind
    return distinct(rows.dropna(subset="r_c"), [x, "strategy"], "r_c")


def _main_series(parts: Parts) -> str | None:
    """Return the label of the only series, or of a simulation beside nothing but its theories."""
    if len(parts) == 1:
        return next(iter(parts))
    models = {model_of(label, rows) for label, rows in parts.items()}
    simulations = [label for label, rows in parts.items() if method_of(rows) == SIMULATION]
    return simulations[0] if len(models) == len(simulations) == 1 else None


def _draw_one(
    axes: Axes, found: Parts, main: str, looks: dict[str, Look], x: str, wanted: Look
) -> None:
    for label, rows in found.items():
        for strategy, line in rows.groupby("strategy"):
            look = BOUNDARY[strategy] | Look(color=visible(BOUNDARY[strategy]["color"], axes))
            if label != main:
                method = method_of(line)
                name = name_of_theory(method) if len(found) == 2 else method
                dashes = looks[label]["linestyle"]
                look |= Look(label=None, linestyle=dashes, linewidth=1.2)
                style.stand_in(axes, name, linestyle=dashes)
            elif method_of(line) == SIMULATION:
                look["marker"] = SYMBOL[strategy]
                look["linestyle"] = "-" if len(found) == 1 else ""  # lines are then for theory
            elif strategy == "D":
                look["linestyle"] = "--"
            boundary(axes, line, x, **look | wanted)


def _draw_several(axes: Axes, found: Parts, looks: dict[str, Look], x: str, wanted: Look) -> None:
    strategies = {strategy for rows in found.values() for strategy in rows.strategy}
    for label, rows in found.items():
        for strategy, line in rows.groupby("strategy"):
            look = looks[label].copy()
            if look["label"] and rows.strategy.nunique() < len(strategies):
                look["label"] = f"{look['label']}: {BOUNDARY[strategy]['label']}"
            if strategy == "D" and len(strategies) == 2:
                look |= Look(markerfacecolor=paper(axes), linestyle=BROKEN[look["linestyle"]])
            boundary(axes, line, x, **look | wanted)
            if "gid" in look:
                style.stand_in(axes, look["gid"])
    if len(strategies) == 2:
        symbol = "o" if any(looks[label]["marker"] for label in found) else ""
        style.stand_in(axes, str(BOUNDARY["C"]["label"]), marker=symbol)
        hollow = Look(marker=symbol, markerfacecolor=paper(axes), linestyle=BROKEN["-"])
        style.stand_in(axes, str(BOUNDARY["D"]["label"]), **hollow)
