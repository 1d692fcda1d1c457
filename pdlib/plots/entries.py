"""Find what belongs in a key: each label once, and only for marks that can be seen.

A labelled artist without any points is a stand-in, which shows in the key how other marks look.
Where those marks carry its label as their `gid`, one of them has to be in view.
"""

from collections.abc import Iterable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.container import Container
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import BboxBase


def entries(panels: Iterable[Axes]) -> dict[str, Artist]:
    """Return the first handle of each label whose marks are in view."""
    found: dict[str, Artist] = {}
    for axes in panels:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            if label not in found and _is_listed(handle, label, axes):
                found[label] = handle
    return found


def _is_listed(handle: Artist, label: str, axes: Axes) -> bool:
    # Points with error bars are a container of artists.
    parts = handle.get_children() if isinstance(handle, Container) else [handle]
    marks = [part for part in parts if _has_points(part)]
    marks = marks or [each for each in axes.get_children() if each.get_gid() == label]
    return not marks or any(_is_in_view(mark, axes) for mark in marks)


def _has_points(artist: Artist) -> bool:
    if isinstance(artist, Collection):
        return any(len(path) for path in artist.get_paths())
    if isinstance(artist, Line2D | Patch):
        return len(artist.get_path()) > 0
    return True


def _is_in_view(artist: Artist, axes: Axes) -> bool:
    if not artist.get_visible():
        return False
    axes.get_xlim()  # settles limits that are still to be scaled to the data
    view = axes.bbox.padded(1)  # in pixels, so that a mark on the edge counts
    if isinstance(artist, Line2D):
        return touches(artist, view if artist.get_clip_on() else axes.figure.bbox)
    if isinstance(artist, Collection):
        extent = artist.get_datalim(axes.transData)
        is_known = np.isfinite(extent.get_points()).all()
        return not is_known or extent.transformed(axes.transData).overlaps(view)
    return artist.get_window_extent().overlaps(view)


def touches(line: Line2D, box: BboxBase) -> bool:
    """Say whether a line or one of its symbols reaches into a box, which is given in pixels."""
    path = line.get_transform().transform_path(line.get_path())
    if box.count_contains(path.vertices):
        return True
    is_joined = line.get_linestyle() != "None" and np.isfinite(path.vertices).all(axis=1).sum() > 1
    return bool(is_joined and path.intersects_bbox(box.frozen(), filled=False))
