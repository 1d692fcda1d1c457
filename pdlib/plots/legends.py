"""Put the key of a `plot` where it hides nothing, in as many columns as fit."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

from pdlib.plots.entries import touches
from pdlib.plots.layout import em, whole_figure
from pdlib.plots.text import wrap

Entries = Mapping[str, Artist]
COMPACT = {"handlelength": 1.6, "labelspacing": 0.25, "columnspacing": 1.0, "borderpad": 0.2}


def for_panels(figure: Figure | SubFigure, entries: Entries) -> None:
    """Put one key below all panels of a figure."""
    if entries:
        make = partial(figure.legend, loc="outside lower center")
        legend = _in_columns(make, entries, 0.98 * figure.bbox.width)
        rows = len({axes.get_position(original=True).y0 for axes in figure.axes})
        for axes in figure.axes:
            _make_room(axes, legend, rows)


def for_axes(axes: Axes, entries: Entries, may_be_inside: bool, may_grow: bool = False) -> None:
    """Put a key into a free corner of the axes, or else beside or below them."""
    if not entries:
        return
    legend = _made(axes.legend, entries)
    is_movable = axes.get_subplotspec() is not None  # axes that were placed by hand stay there
    if not is_movable or (may_be_inside and _is_clear(legend, axes)):
        return
    whole = whole_figure(axes.figure)
    has_layout = whole.get_layout_engine() is not None
    width, height = legend.get_window_extent().size
    is_small = width < 0.4 * axes.bbox.width and height < axes.bbox.height
    if may_grow or (has_layout and is_small):
        legend.set(loc="center left", bbox_to_anchor=(1, 0.5))
        if may_grow:
            tall_enough = max(whole.get_figheight(), height / whole.dpi + 1)
            whole.set_size_inches(whole.get_figwidth() + width / whole.dpi, tall_enough)
        return
    _make_room(axes, _below(axes, entries))


def _is_clear(legend: Legend, axes: Axes) -> bool:
    box = legend.get_window_extent()
    is_inside = axes.bbox.count_contains(box.corners()) == 4
    bars = [
        path
        for each in axes.collections
        if isinstance(each, LineCollection)
        for path in each.get_paths()
    ]
    in_data = box.transformed(axes.transData.inverted())
    hides_a_bar = any(bar.intersects_bbox(in_data, filled=False) for bar in bars)
    hides_a_line = any(touches(line, box) for line in axes.lines)
    return is_inside and not hides_a_bar and not hides_a_line


def _below(axes: Axes, entries: Entries) -> Legend:
    """Centre a key below the axes together with their scales."""
    beside, below = (_thickness(axes, side) for side in (0, 1))
    right, up = -beside / 2 / axes.figure.dpi, -below / axes.figure.dpi  # in inches
    moved = axes.transAxes + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0.5, 0), "bbox_transform": moved, "borderaxespad": 0.2}
    make = partial(axes.legend, loc="upper center", **anchor)
    return _in_columns(make, entries, axes.bbox.width + min(beside, axes.bbox.x0))


def _thickness(axes: Axes, side: int) -> float:
    """Measure the scale and the label on the left (0) or below (1), in pixels."""
    box = (axes.yaxis, axes.xaxis)[side].get_tightbbox() if axes.axison else None
    return axes.bbox.min[side] - box.min[side] if box else 0.0


def _make_room(axes: Axes, legend: Legend, rows: int = 1) -> None:
    """Shorten axes from below, as a colour bar does. A figure's layout later refines that."""
    box = axes.get_position(original=True)
    key, whole = legend.get_window_extent(), axes.figure.bbox
    needed = max(key.height, whole.y0 + 2 - key.y0)  # in pixels; it may stick out of the figure
    share = min(needed / whole.height / rows, box.height / 2)
    axes.set_position((box.x0, box.y0 + share, box.width, box.height - share))
    axes.set_in_layout(True)  # set_position takes them out of it


def _in_columns(make: Callable[..., Legend], entries: Entries, room: float) -> Legend:
    for rows in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / rows)
        legend = _made(partial(make, ncols=columns, **COMPACT), entries)
        if legend.get_window_extent().width <= room:
            return legend
        if rows < len(entries):
            legend.remove()
    for text in legend.texts:
        wrap(text, room - 2.5 * em(legend.figure))  # the rest is for the mark
    return legend


def _made(make: Callable[..., Legend], entries: Entries) -> Legend:
    legend = make(list(entries.values()), list(entries))
    for text in legend.texts:
        text.set_text(text.get_text().removeprefix(" "))  # see `style.listed`
    return legend
