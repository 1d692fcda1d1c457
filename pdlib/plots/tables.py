"""Draw a table of densities: as curves with error bars, or as a map of a plane."""

from typing import Unpack

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from pdlib.plots import draw, style
from pdlib.plots.series import Parts, averaged, own_parameters
from pdlib.plots.style import Look

FEWEST_FOR_A_MAP = 7  # values along each side; fewer read better as curves


def variables(table: pd.DataFrame) -> list[str]:
    """Return the axes of a sweep that vary, the one with the most values first."""
    payoffs = ["r"] if "r" in table and table.r.notna().any() else ["T", "S"]
    names = [name for name in (*payoffs, "K", *own_parameters(table)) if name in table]
    counts = {name: table[name].nunique() for name in names if table[name].notna().all()}
    varying = sorted((name for name in counts if counts[name] > 1), key=lambda name: -counts[name])
    if "reached" in table:
        return ["size", *varying]
    return ["time", *varying] if "time" in table and "clusters" not in table else varying


def abscissa(table: pd.DataFrame, by: str | None = None) -> str:
    """Choose what to draw against: an axis of the sweep, or else the size of the population."""
    sizes = [name for name in ("L", "N") if name in table and table[name].notna().all()]
    varying = [*variables(table), *(name for name in sizes if table[name].nunique() > 1)]
    return next(
        (name for name in varying if name != by), "r" if by == "K" and "r" in table else "K"
    )


def plane(
    table: pd.DataFrame, is_wanted: bool = False, by: str | None = None
) -> tuple[str, str] | None:
    """Return the sides of the plane that the table fills, if it does. `by` is for the panels."""
    varying = [name for name in variables(table) if name != by]
    if {"T", "S"} <= {*varying}:
        return "T", "S"
    if len(varying) < 2 or varying[0] in ("time", "size"):
        return None
    x, y = sorted(varying[:2], key=lambda name: (name != "K", name == "r"))
    sizes, pairs = table[[x, y]].nunique(), len(table[[x, y]].drop_duplicates())
    is_full = len(varying) == 2 and sizes.min() >= FEWEST_FOR_A_MAP and pairs > sizes.prod() / 2
    return (x, y) if is_wanted or is_full else None


def draw_curves(
    axes: Axes, parts: Parts, looks: dict[str, Look], x: str, value: str, **wanted: Unpack[Look]
) -> None:
    for label, rows in parts.items():
        points, look = averaged(rows, [x], value), looks[label].copy()
        errors = points.get(f"{value}_sem") if look["marker"] else None
        if len(points) == 1:
            look["marker"] = look["marker"] or "_"  # or it would not be seen
        elif errors is None and look["linestyle"]:
            look["marker"] = ""
        drifting = points.filter(["stationary", "settled"]).eq(False).any(axis=1)
        draw.curve(axes, points[x], points[value], errors, drifting, **look | wanted)
        if "gid" in look:
            style.stand_in(axes, look["gid"])


def scale_curves(axes: Axes, table: pd.DataFrame, x: str, value: str) -> None:
    """Label the axes, and choose their limits and which of them are logarithmic."""
    axes.set(xlabel=style.named(x, table), ylabel=style.named(value))
    is_course = x == "time" and "rho" in table and ("replicas" in table or "replica" in table)
    if x in ("time", "size") and table[x].min() > 0 and not (is_course and "replicas" in table):
        axes.set(xscale="log", yscale="log" if (table[value] > 0).any() else "linear")
    else:
        if value == "rho":
            axes.set_ylim(-0.04, 1.04)
        if is_course and table.time.min() > 0:
            axes.set_xscale("log")
        elif is_course:  # linear up to the first step, so that the start has a place
            axes.set_xscale("symlog", linthresh=1, linscale=0.4)
            axes.set_xlim(left=-0.1)
    if x == "K" and _is_geometric(table.K):
        style.noise_axis(axes, [*table.K, *axes.dataLim.intervalx])
    elif x == "K":
        axes.set_xlim(left=max(axes.get_xlim()[0], 0), auto=None)
    elif x in own_parameters(table) and table[x].min() > 0 and _is_geometric(table[x]):
        axes.set_xscale("log")


def draw_map(axes: Axes, table: pd.DataFrame, sides: tuple[str, str], value: str) -> QuadMesh:
    x, y = sides
    points = averaged(table, [x, y], value)
    grid = points.pivot(index=y, columns=x, values=value)
    is_log = x == "K" and grid.columns.min() > 0 and _is_geometric(table.K)
    across = np.exp(_edges(np.log(grid.columns))) if is_log else _edges(grid.columns)
    mesh = axes.pcolormesh(across, _edges(grid.index), grid, rasterized=True)
    style.mark_drift(axes, points, x, y, on_map=True)
    if is_log:
        style.noise_axis(axes, table.K)
    left = max(across[0], 0) if x == "K" else across[0]
    axes.set(xlabel=style.named(x, table), ylabel=style.named(y, table), xlim=(left, across[-1]))
    if sides == ("T", "S"):  # the four games meet at T = R and S = P
        axes.set(aspect="equal", ylim=axes.get_ylim())
        axes.axvline(1, color="black", linewidth=0.5)
        axes.axhline(0, color="black", linewidth=0.5)
    return mesh


def colour_scale(table: pd.DataFrame, value: str) -> dict[str, object]:
    """Choose the colours and the limits of a map."""
    most = table[value].abs().max()
    if (table[value] < 0).any():
        return {"cmap": draw.DIFFERENCE, "clim": (-most, most)}
    if value in ("rho", "final"):
        return {"cmap": draw.DENSITY, "clim": (0, 1)}
    return {"cmap": "Greys", "clim": (0, most)}


def _edges(centres: pd.Index) -> list[float]:
    middles = (centres[1:] + centres[:-1]) / 2 if len(centres) > 1 else centres + 0.5
    first, last = 2 * centres[0] - middles[0], 2 * centres[-1] - middles[-1]
    return [first, *middles[: len(centres) - 1], last]


def _is_geometric(values: pd.Series) -> bool:
    steps = np.diff(np.unique(values))
    return len(steps) > 1 and bool(steps[-1] > 3 * steps[0])
