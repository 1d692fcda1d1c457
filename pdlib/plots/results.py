"""Draw the picture that suits a result."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D

from pdlib.plots import legends, looks, runs, states, style, tables
from pdlib.plots.boundaries import draw_boundaries
from pdlib.plots.layout import Layout, fit_words, set_heading
from pdlib.plots.regions import mark_phases
from pdlib.plots.series import by_panel, series
from pdlib.plots.text import literal
from pdlib.runs.simulation import Trajectory
from pdlib.support import inputs
from pdlib.support.errors import InputError

OF_AXES = "title", "xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim"
OF_ERROR_BARS = "capsize", "capthick", "ecolor", "elinewidth", "errorevery"
Keywords = dict[str, Any]  # for matplotlib


def plot(
    result: pd.DataFrame | Trajectory | Mapping[str, Trajectory] | Sequence[Trajectory],
    ax: Axes | Sequence[Axes] | Figure | SubFigure | None = None,
    *,
    x: str | None = None,
    value: str | None = None,
    by: str | None = None,
    kind: str | None = None,
    mark: str | None = None,
    **look: object,
) -> Axes:
    """Draw a sweep, a time course, a table of thresholds or runs, and return the axes.

    A sweep gives curves with error bars, or a map if it fills a plane. Thresholds give a phase
    diagram. A run gives its density beside its last state, and a list of runs, or a dict of them
    by title, gives a row of their last states. A point that was still drifting has an open symbol,
    or on a map a slash. An approximation is a line without symbols.

    Join tables with `pandas.concat` to compare them. Only replicas are averaged: tables that
    differ in a setting, or in a column that you added, are drawn apart. Different results that no
    column tells apart are refused.

    The fonts, the size and the background are those of your matplotlib style.

    Parameters
    ----------
    ax : matplotlib Axes, a list of them, or a figure or subfigure, optional
        Where to draw; by default on a new figure. An empty figure gets as many panels as are
        needed. Each map needs axes of its own. A run takes two, or one for its density alone.
    x : str
        The column to draw against, such as "N" or a rule's own parameter; by default the axis of
        the sweep with the most values.
    value : str
        The column to show; by default the density, or for `spread` the survival.
    by : str, optional
        A column, such as "K" or "rule", each of whose values gets a panel of its own.
    kind : "curves", "map" or "snapshots", optional
        The first two overrule the choice for a sweep. The last draws a run's snapshots in a row.
    mark : str, optional
        A trait. In the pictures of a run, the players who lack it have paler colours.
    **look
        Keywords of matplotlib: those of a line, such as `color` and `label`; for a map `cmap`,
        `vmin` and `vmax`; `title`, `xlabel`, `xlim`, `xscale` and the same for y; `figsize`, `dpi`.
        The pictures of a run take a `cmap` too, or in its place the colours of a defector and a
        cooperator. With `mark` these may be four: each of the two without and then with the trait.

    Returns
    -------
    matplotlib.axes.Axes
        The first, if there are several. Save with ``.figure.savefig(FILE)``.
    """
    given: Keywords = dict(look)
    for name in ("title", "xlabel", "ylabel", "label"):
        if given.get(name) is not None:
            given[name] = literal(given[name])
    of_axes = {name: given.pop(name) for name in OF_AXES if name in given}
    layout = Layout(ax, given.pop("figsize", None), given.pop("dpi", None))
    with style.users_style():
        if isinstance(result, pd.DataFrame):
            if mark:
                raise InputError("mark is for the pictures of a run, and not for a table")
            return _table(_read_table(result), layout, x, value, by, kind, of_axes, given)
        if by:
            raise InputError("by is for the columns of a table, and not for a run")
        return _runs(result, layout, kind, mark, of_axes, given)


def _for_lines(look: Keywords) -> Keywords:
    look = normalize_kwargs(look, Line2D)
    for name in look:
        if not hasattr(Line2D, f"set_{name}") and name not in OF_ERROR_BARS:
            usual = "x", "value", "by", "kind", "mark", "color", "label", "marker", "linestyle"
            raise inputs.unknown("argument of plot", name, (*usual, *OF_AXES))
    return look


def _finish(panels: list[Axes], of_axes: Keywords, has_heading: bool) -> None:
    """Apply the user's labels and limits. A title goes above all panels, or else on the first."""
    settings = dict(of_axes)
    title = settings.pop("title", None)
    if title is not None and has_heading:
        set_heading(panels[0].figure, title)
    elif title is not None:
        panels[0].set_title(title)
    for axes in panels:
        axes.set(**settings)
        fit_words(axes)


def _read_runs(result: object) -> list[tuple[str, Trajectory]]:
    """Return each run with its title."""
    if isinstance(result, Mapping):
        titles, found = list(result), list(result.values())
    else:
        found = list(result) if isinstance(result, list | tuple) else [result]
        titles = [getattr(run, "title", "") for run in found]
    if not found or not all(isinstance(run, Trajectory) for run in found):
        raise InputError(
            "result must be a run, several runs, or a table from pdlib with its rows and columns; "
            "join several tables with pandas.concat"
        )
    return list(zip(map(literal, titles), found, strict=True))


def _runs(
    result: object,
    layout: Layout,
    kind: str | None,
    mark: str | None,
    of_axes: Keywords,
    look: Keywords,
) -> Axes:
    titled = _read_runs(result)
    found = [run for _, run in titled]
    for run in found:
        if mark and not run.traits:
            raise InputError(f"mark must be a trait of the run, which has none, not {mark!r}")
        mark = mark and inputs.choice("trait", mark, run.traits)
    cmap = look.pop("cmap", None)
    key, look = states.key_entries(found, mark, cmap), _for_lines(look)
    kinds = ("curves", "snapshots") if isinstance(result, Trajectory) else ("snapshots",)
    kind = kind and inputs.choice("kind", kind, kinds)

    if isinstance(result, Trajectory) and kind != "snapshots":
        first, *pictures = layout.panels(1 if isinstance(layout.place, Axes) else 2)
        runs.draw_density(first, result, **look)
        _finish([first], of_axes, has_heading=False)
        for axes in pictures:
            states.draw_state(axes, result, mark, cmap)
            fit_words(axes)
        needs_key = bool(mark) or cmap is not None or not result.occupied.all()
    else:
        shown = [(title, run, run.final) for title, run in titled]
        if isinstance(result, Trajectory):
            shown = [(f"step {at:,}", result, each) for at, each in runs.snapshots(result).items()]
        pictures = layout.panels(len(shown), are_pictures=True)
        for axes, (title, run, state) in zip(pictures, shown, strict=True):
            states.draw_state(axes, run, mark, cmap)(0, state)
            axes.set_title(title)
        _finish(pictures, of_axes, layout.has_the_figure)
        first, needs_key = pictures[0], layout.has_the_figure or bool(mark)
    if needs_key and layout.has_the_figure:
        legends.for_panels(first.figure, key)
    elif needs_key and pictures:
        legends.for_axes(pictures[0], key, may_be_inside=False)
    return first


def _read_table(table: pd.DataFrame) -> pd.DataFrame:
    if table.empty or not {"K", "time"} & {*table}:
        raise InputError("result must be a run, or a table from pdlib with its rows and columns")
    # The types of convert_dtypes have a missing value that numpy does not know.
    table = table.reset_index(drop=True).astype(object)
    table = table.where(table.notna(), np.nan).infer_objects()
    return table.fillna({"occupancy": 1.0})  # a table without that column is of a full graph


def _table(
    whole: pd.DataFrame,
    layout: Layout,
    x: str | None,
    value: str | None,
    by: str | None,
    kind: str | None,
    of_axes: Keywords,
    look: Keywords,
) -> Axes:
    table = whole.dropna(axis=1, how="all")
    found = [name for name in ("r_c", "survival", "reached", "rho") if name in table]
    if not value and len(found) > 1 and table[found].dropna().empty:
        raise InputError(f"some rows have {found[0]} and others {found[1]}; draw them in two calls")
    numbers = list(table.select_dtypes("number"))
    x = x and inputs.choice("x", x, numbers)
    by = by and inputs.choice("by", by, [str(name) for name in table if name != x])
    kind = kind and inputs.choice("kind", kind, ("curves", "map"))
    if "r_c" in table or ("r_c" in whole and "r" not in table):
        return _phases(whole, layout, x or tables.abscissa(table, by), by, of_axes, look)

    value = inputs.choice("value", value or [*found, "rho"][0], [n for n in numbers if n != x])
    sides = None if kind == "curves" or x else tables.plane(table, kind == "map", by)
    if sides:
        return _maps(table, layout, sides, value, of_axes, look)
    if kind == "map":
        raise InputError("a map needs no x, and several values on two axes, such as K and r")
    return _curves(table, layout, x or tables.abscissa(table, by), value, by, of_axes, look)


def _curves(
    table: pd.DataFrame,
    layout: Layout,
    x: str,
    value: str,
    by: str | None,
    of_axes: Keywords,
    look: Keywords,
) -> Axes:
    wanted, titled = _for_lines(look), by_panel(table, [x], value, by)
    panels = layout.panels(len(titled), share_y=True)
    chosen = looks.by_label(titled.values(), panels[0], by)
    for axes, (title, parts) in zip(panels, titled.items(), strict=True):
        tables.draw_curves(axes, parts, chosen, x, value, **wanted)
        tables.scale_curves(axes, table, x, value)
        if title:
            axes.set_title(title)
    _finish(panels, of_axes, layout.has_the_figure and bool(by))
    _add_key(panels, layout, may_be_inside=True)
    return panels[0]


def _phases(
    table: pd.DataFrame, layout: Layout, x: str, by: str | None, of_axes: Keywords, look: Keywords
) -> Axes:
    wanted, titled = _for_lines(look), by_panel(table, [x], "strategy", by)
    panels = layout.panels(len(titled), share_y=True)
    chosen, shaded = looks.by_label(titled.values(), panels[0], by), []
    for axes, (title, parts) in zip(panels, titled.items(), strict=True):
        words, models = draw_boundaries(axes, parts, chosen, x, **wanted)
        axes.set_title(", ".join(filter(None, [title, words])))
        shaded.append(models)
        if table.r_c.isna().all() and not axes.has_data():
            axes.set_yticks([])  # they would show costs that mean nothing
    _finish(panels, of_axes, layout.has_the_figure and bool(by))
    _add_key(panels, layout, may_be_inside=False)
    for axes, models in zip(panels, shaded, strict=True):
        mark_phases(axes, models, x)
    return panels[0]


def _add_key(panels: list[Axes], layout: Layout, may_be_inside: bool) -> None:
    entries = style.key_entries(panels)
    if len(panels) > 1 and layout.has_the_figure:
        legends.for_panels(panels[0].figure, entries)
    else:
        legends.for_axes(panels[0], entries, may_be_inside, layout.may_grow)
    for axes in panels:  # the key may have taken some of their room
        fit_words(axes)


def _maps(
    table: pd.DataFrame,
    layout: Layout,
    sides: tuple[str, str],
    value: str,
    of_axes: Keywords,
    look: Keywords,
) -> Axes:
    ends = look.pop("vmin", None), look.pop("vmax", None)
    for name in look:
        if not hasattr(QuadMesh, f"set_{name}"):
            allowed = "cmap", "vmin", "vmax", *OF_AXES
            raise inputs.unknown("argument of plot for a map", name, allowed)
    parts = series(table, list(sides), value)
    panels = layout.panels(len(parts))
    meshes = []
    for axes, (title, rows) in zip(panels, parts.items(), strict=True):
        mesh = tables.draw_map(axes, rows, sides, value)
        mesh.set(**tables.colour_scale(table, value))  # one for all panels
        mesh.set(clim=ends, **look)
        meshes.append(mesh)
        axes.set_title(title)
    panels[0].figure.colorbar(meshes[0], ax=panels, label=style.named(value))
    _finish(panels, of_axes, layout.has_the_figure and len(panels) > 1)
    return panels[0]
