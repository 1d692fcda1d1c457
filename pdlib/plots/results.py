"""Draw the picture that suits a result."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pdlib.plots import runs, tables
from pdlib.plots.boundaries import draw_phases
from pdlib.plots.series import series
from pdlib.plots.style import DENSITY, DIFFERENCE, WIDTH, named, styled
from pdlib.runs.simulation import Trajectory
from pdlib.support import inputs
from pdlib.support.errors import InputError

MOST_INSIDE = 5  # entries of a legend; more would hide the curves
OF_AXES = "title", "xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim"
OF_ERROR_BARS = "capsize", "capthick", "ecolor", "elinewidth", "errorevery"
Place = Axes | Sequence[Axes] | None
Keywords = dict[str, Any]  # for matplotlib


@styled
def plot(
    result: pd.DataFrame | Trajectory,
    ax: Axes | Sequence[Axes] | None = None,
    *,
    x: str | None = None,
    value: str | None = None,
    kind: str | None = None,
    mark: str | None = None,
    **look: object,
) -> Axes:
    """Draw a sweep, a time course, a table of thresholds or a run, and return the axes.

    A sweep gives curves with error bars, or a map if it fills a plane. Thresholds give a phase
    diagram, and a run its density beside its last state. A point that was still drifting has an
    open symbol, or on a map a slash. An approximation is a line without symbols.

    Join tables with `pandas.concat` to compare them. Only replicas are averaged: tables that
    differ in a setting, or in a column that you added, are drawn apart. Different results that no
    column tells apart are refused.

    Parameters
    ----------
    ax : matplotlib Axes or a list of them, optional
        Where to draw; by default on a new figure. Each map needs axes of its own. A run takes two,
        or one for its density alone.
    x : str
        The column to draw against, such as "N" or a rule's own parameter; by default the axis of
        the sweep with the most values.
    value : str
        The column to show; by default the density, or for `spread` the survival.
    kind : "curves", "map" or "snapshots", optional
        The first two overrule the choice for a sweep. The last draws a run's snapshots in a row.
    mark : str, optional
        A trait, whose players get a dot in the pictures of a run.
    **look
        Keywords of matplotlib: those of a line, such as `color` and `label`; for a map `cmap`,
        `vmin` and `vmax`; `title`, `xlabel`, `xlim`, `xscale` and the same for y; `figsize`, `dpi`.

    Returns
    -------
    matplotlib.axes.Axes
        The first, if there are several. Save with ``.figure.savefig(FILE)``.
    """
    of_axes = {name: look.pop(name) for name in OF_AXES if name in look}
    size, dpi = look.pop("figsize", None), look.pop("dpi", None)
    if isinstance(result, Trajectory):
        axes = _run(result, ax, kind, mark, look)
    elif mark:
        raise InputError("mark is for the pictures of a run, and not for a table")
    else:
        axes = _table(result, ax, x, value, kind, look)
    axes.set(**of_axes)
    if size is not None:
        cast(Figure, axes.figure).set_size_inches(cast(tuple[float, float], size))
    if dpi is not None:
        axes.figure.set_dpi(cast(float, dpi))
    return axes


def _for_lines(look: Keywords) -> Keywords:
    look = normalize_kwargs(look, Line2D)
    for name in look:
        if not hasattr(Line2D, f"set_{name}") and name not in OF_ERROR_BARS:
            usual = "x", "value", "kind", "mark", "color", "label", "marker", "linestyle", *OF_AXES
            raise inputs.unknown("argument of plot", name, usual)
    return look


def _run(run: Trajectory, ax: Place, kind: str | None, mark: str | None, look: Keywords) -> Axes:
    if mark and not run.traits:
        raise InputError(f"mark must be a trait of the run, which has none, not {mark!r}")
    mark, look = mark and inputs.choice("trait", mark, run.traits), _for_lines(look)
    if mark and run.traits[mark].dtype != bool:
        raise InputError(f"mark must be a trait with a share, but {mark} is a uniform number")
    if kind and inputs.choice("kind", kind, ("curves", "snapshots")) == "snapshots":
        states = runs.snapshots(run)
        panels = _axes(ax, len(states), most_columns=6)
        for axes, (time, state) in zip(panels, states.items(), strict=True):
            runs.draw_state(axes, run, mark)(time, state)
            axes.set_title(f"step {time:,}", loc="left")
    else:
        panels = _axes(ax, 1 if isinstance(ax, Axes) else 2)
        runs.draw_density(panels[0], run, **look)
        for axes in panels[1:]:
            runs.draw_state(axes, run, mark)
    if ax is None and (kind or mark or not run.occupied.all()):
        runs.name_players(panels[0], run, mark)
    return panels[0]


def _table(
    result: pd.DataFrame,
    ax: Place,
    x: str | None,
    value: str | None,
    kind: str | None,
    look: Keywords,
) -> Axes:
    if not isinstance(result, pd.DataFrame) or result.empty or not {"K", "time"} & {*result}:
        raise InputError("result must be a run, or a table from pdlib with its rows and columns")
    # The types of convert_dtypes have a missing value that numpy does not know.
    result = result.reset_index(drop=True).astype(object)
    result = result.where(result.notna(), np.nan).infer_objects()
    result = result.fillna({"occupancy": 1.0})  # a table without that column is of a full graph
    table = result.dropna(axis=1, how="all")
    found = [name for name in ("r_c", "survival", "reached", "rho") if name in table]
    if not value and len(found) > 1 and table[found].dropna().empty:
        raise InputError(f"some rows have {found[0]} and others {found[1]}; draw them in two calls")
    numbers = list(table.select_dtypes("number"))
    x = x and inputs.choice("x", x, numbers)
    kind = kind and inputs.choice("kind", kind, ("curves", "map"))
    if "r_c" in table or ("r_c" in result and "r" not in table):
        (axes,) = _axes(ax, 1)
        draw_phases(axes, result, x or tables.abscissa(table), **_for_lines(look))
    else:
        value = inputs.choice("value", value or [*found, "rho"][0], [n for n in numbers if n != x])
        if kind != "curves" and not x and (sides := tables.plane(table, is_wanted=kind == "map")):
            return _maps(ax, table, sides, value, look)
        if kind == "map":
            raise InputError("a map needs no x, and several values on two axes, such as K and r")
        (axes,) = _axes(ax, 1)
        tables.draw_curves(axes, table, x or tables.abscissa(table), value, **_for_lines(look))
    if ax is None and (legend := axes.get_legend()) and len(legend.texts) > MOST_INSIDE:
        legend.set(loc="center left", bbox_to_anchor=(1, 0.5))
        figure = cast(Figure, axes.figure)
        width, height = np.divide(legend.get_window_extent().size, figure.dpi)
        figure.set_size_inches(figure.get_figwidth() + width, max(figure.get_figheight(), height))
    return axes


def _maps(
    ax: Place, table: pd.DataFrame, sides: tuple[str, str], value: str, look: Keywords
) -> Axes:
    ends = look.pop("vmin", None), look.pop("vmax", None)
    for name in (name for name in look if not hasattr(QuadMesh, f"set_{name}")):
        raise inputs.unknown("argument of plot for a map", name, ("cmap", "vmin", "vmax", *OF_AXES))
    parts = series(table, list(sides), value)
    panels = _axes(ax, len(parts))
    for axes, (title, rows) in zip(panels, parts.items(), strict=True):
        tables.draw_map(axes, rows, sides, value)
        axes.set_title(title, loc="left")
    meshes, most = [axes.collections[-1] for axes in panels], table[value].abs().max()
    for mesh in meshes:  # one scale for all
        if (table[value] < 0).any():
            mesh.set(cmap=DIFFERENCE, clim=(-most, most))
        elif value in ("rho", "final"):
            mesh.set(cmap=DENSITY, clim=(0, 1))
        else:
            mesh.set(cmap="Greys", clim=(0, most))
        mesh.set(clim=ends, **look)
    panels[0].figure.colorbar(meshes[0], ax=panels, label=named(value))
    return panels[0]


def _axes(given: Place, count: int, most_columns: int = 3) -> list[Axes]:
    if given is None:
        from matplotlib import pyplot  # which shows the figure in a notebook, or in a window

        columns, rows = min(count, most_columns), -(-count // most_columns)
        height = WIDTH / columns + (0.4 if most_columns > 3 else -0.3)
        size = (4.8, 3.8) if count == 1 else (WIDTH, rows * height + 0.2)
        figure = pyplot.figure(figsize=size, layout="constrained")
        return [figure.add_subplot(rows, columns, n + 1) for n in range(count)]
    found = list(np.asarray(given, object).ravel())
    if len(found) != count or not all(isinstance(axes, Axes) for axes in found):
        raise InputError(f"ax must be {count} matplotlib Axes for this result")
    return found
