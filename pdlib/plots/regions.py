"""Shade and name the phases between the boundaries of a phase diagram."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from pdlib.plots.contrast import is_dark, visible
from pdlib.plots.layout import em
from pdlib.plots.style import COOPERATOR, DEFECTOR, GREY
from pdlib.support.hints import Floats

Span = tuple[float, float]
PHASE = "phase"  # the gid of all that is drawn here
HEIGHTS = np.linspace(0, 1, 51)  # at which a name may stand, as shares of the axes
# The name of a pure phase stands far out, and leaves room for that of a thin mixed one.
AIMS = {"all D": 0.92, "all C": 0.08}


def shade_phases(axes: Axes, thresholds: pd.DataFrame, name_at: float = 0.5, x: str = "K") -> None:
    """Shade the pure phases as far as they are sure, and name all at this share of the way."""
    mark_phases(axes, [thresholds.dropna(subset="r_c")], x, name_at)


def clear_phases(axes: Axes) -> None:
    for artist in axes.get_children():
        if artist.get_gid() == PHASE:
            artist.remove()


def mark_phases(axes: Axes, models: Sequence[pd.DataFrame], x: str, name_at: float = 0.5) -> None:
    """Shade and name the phases in which all the `models` agree. Set the axes' limits first."""
    if not models:
        return
    table = pd.concat(models)
    is_bounds = table.reindex(columns=["kind"]).kind == "bounds"
    doubt = table.r_c_err.where(is_bounds, 0)  # a single replica has no error, but still a phase
    table = table.assign(low=table.r_c - doubt, high=table.r_c + doubt)
    edges = {}
    for strategy, rows in table.groupby("strategy"):
        spans = rows.groupby(x).agg(low=("low", "min"), high=("high", "max"), count=("r_c", "size"))
        spans = spans[spans["count"] == len(models)]
        if len(spans):
            edges[strategy] = spans
    if not edges:
        return
    far = 10 * (1 + table.r_c.abs().max())  # beyond any limits that a user may set later
    for strategy, spans in edges.items():
        beyond = pd.Series(far if strategy == "C" else -far, spans.index)
        colour = DEFECTOR if strategy == "C" else COOPERATOR
        _shade(axes, spans.high if strategy == "C" else spans.low, beyond, colour, 0.16)
        if len(models) == 1:  # between mere bounds the phase is in doubt
            _shade(axes, spans.low, spans.high, colour, 0.07)
    _name_phases(axes, edges, name_at, may_point=len(models) == 1)


def _shade(axes: Axes, edge: pd.Series, other: pd.Series, colour: str, alpha: float) -> None:
    corners = [*edge.items(), *other.iloc[::-1].items()]
    alpha *= 2 if is_dark(axes) else 1
    region = Polygon(corners, color=visible(colour, axes), alpha=alpha, linewidth=0, gid=PHASE)
    axes.add_artist(region).set(in_layout=False, zorder=0.6)  # add_patch would widen the limits


def _name_phases(
    axes: Axes, edges: dict[str, pd.DataFrame], name_at: float, may_point: bool
) -> None:
    axes.get_ylim()  # settles limits that are still to be scaled to the data
    to_shares = axes.transData - axes.transAxes
    places = [to_shares.transform([*spans.low.items()])[:, 0] for spans in edges.values()]
    left = max(0, *(each.min() for each in places))
    right = min(1, *(each.max() for each in places))
    across = left + name_at * (right - left)

    def height(edge: pd.Series) -> float:
        return float(np.interp(across, *to_shares.transform([*edge.items()]).T))

    names, top, bottom = {}, 1.0, 0.0
    if "C" in edges:
        names["all D"] = height(edges["C"].high), 1.0
        top = min(top, height(edges["C"].low))
    if "D" in edges:
        names["all C"] = 0.0, height(edges["D"].low)
        bottom = max(bottom, height(edges["D"].high))
    between = "C + D" if len(edges) == 2 else f"{next(iter(edges))} survives"
    names[between] = bottom, top

    if left <= right:
        _place_names(axes, names, across, may_point)


def _place_names(axes: Axes, names: dict[str, Span], across: float, may_point: bool) -> None:
    """Write each name into its span of heights, clear of the lines and of the other names."""
    width = 1.5 * em(axes.figure) / axes.bbox.width  # half that of a name
    clearance = 0.7 * em(axes.figure) / axes.bbox.height
    lines = _crossings(axes, across - width, across + width)
    vacant = HEIGHTS[(HEIGHTS > clearance) & (HEIGHTS < 1 - clearance)]
    for name, (low, high) in names.items():
        if max(low, 0) >= min(high, 1):
            continue
        middle = (max(low, 0) + min(high, 1)) / 2
        within = vacant[(vacant > low + clearance) & (vacant < high - clearance)]
        choices = [_clear_of(within, lines, clearance), within]  # the better first
        if may_point:
            apart = _clear_of(vacant, np.array([middle]), 2.3 * clearance)  # room for an arrow
            choices.insert(2 if name in AIMS else 1, _clear_of(apart, lines, clearance))
            choices.append(apart)
        best = next((heights for heights in choices if len(heights)), None)
        if best is None:
            continue
        at = best[np.abs(best - AIMS.get(name, middle)).argmin()]
        to_data = axes.transAxes - axes.transData
        target, place = to_data.transform([(across, middle), (across, at)])
        _name(axes, name, place, None if low < at < high else target)
        vacant = _clear_of(vacant, np.array([at]), 1.7 * clearance)


def _crossings(axes: Axes, left: float, right: float) -> Floats:
    """Return the heights at which lines pass between `left` and `right`, as shares of the axes."""
    heights = [np.empty(0)]
    for line in axes.lines:
        points = (line.get_transform() - axes.transAxes).transform(line.get_xydata())
        if len(points):
            heights.append(np.interp(np.linspace(left, right, 9), *points.T))
    return np.concatenate(heights)


def _clear_of(heights: Floats, taken: Floats, clearance: float) -> Floats:
    is_near = np.abs(heights[:, None] - taken) < clearance
    return heights[~is_near.any(axis=1)]


def _name(axes: Axes, name: str, place: Floats, target: Floats | None) -> None:
    """Write a name, with an arrow to its `target` if the phase is too thin to hold it."""
    grey = "0.85" if is_dark(axes) else GREY
    if target is None:
        text = axes.text(place[0], place[1], name, clip_on=True)
    else:
        arrow = {"arrowstyle": "->", "color": grey, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
        text = axes.annotate(name, (target[0], target[1]), (place[0], place[1]), arrowprops=arrow)
    text.set(ha="center", va="center", color=grey, gid=PHASE, in_layout=False)
