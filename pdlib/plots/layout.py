"""Make the panels that a picture needs, at the user's size, and fit their words to them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase, SubFigure

from pdlib.plots.style import WIDTH, is_chosen
from pdlib.plots.text import wrap
from pdlib.support.errors import InputError

Place = Axes | Sequence[Axes] | Figure | SubFigure | None
ALONE = 4.8, 3.8  # inches, for a single panel
MOST_CHARTS, MOST_PICTURES = 3, 6  # in a row of a new figure


@dataclass
class Layout:
    """Where a user wants a picture, and how large."""

    place: Place
    size: tuple[float, float] | None = None
    dpi: float | None = None

    @property
    def has_the_figure(self) -> bool:
        """Whether the figure holds nothing else, so that a key or a title may span its panels."""
        return self.place is None or isinstance(self.place, FigureBase)

    @property
    def may_grow(self) -> bool:
        return self.place is None and self.size is None and not is_chosen("figure.figsize")

    def panels(self, count: int, are_pictures: bool = False, share_y: bool = False) -> list[Axes]:
        """Return the user's axes, or make some. Pictures are square, and have no scales."""
        if self.place is None:
            return _grid(self._new_figure(count, are_pictures), count, are_pictures, share_y)
        if isinstance(self.place, Figure | SubFigure):
            whole = self._resized(self.place)
            if whole.get_layout_engine() is None:
                whole.set_layout_engine("constrained")
            return _grid(self.place, count, are_pictures, share_y)
        given = list(np.asarray(self.place, object).ravel())
        if len(given) != count or not all(isinstance(axes, Axes) for axes in given):
            raise InputError(f"ax must be {count} matplotlib Axes for this result, or a figure")
        self._resized(given[0].figure)
        return given

    def _new_figure(self, count: int, are_pictures: bool) -> Figure:
        from matplotlib import pyplot  # which shows the figure in a notebook, or in a window

        size = _usual_size(count, are_pictures) if self.size is None else self.size
        return pyplot.figure(figsize=size, dpi=self.dpi, layout="constrained")

    def _resized(self, figure: Figure | SubFigure) -> Figure:
        whole = whole_figure(figure)
        if self.size is not None:
            whole.set_size_inches(self.size)
        if self.dpi is not None:
            whole.set_dpi(self.dpi)
            vars(whole)["_original_dpi"] = self.dpi  # savefig reads this, and set_dpi leaves it
        return whole


def whole_figure(figure: Figure | SubFigure) -> Figure:
    return cast(Figure, figure.canvas.figure)


def em(figure: Figure | SubFigure) -> float:
    """Return the size of the font in pixels."""
    return float(matplotlib.rcParams["font.size"] * figure.dpi / 72)


def _usual_size(count: int, are_pictures: bool) -> tuple[float, float]:
    columns = min(count, MOST_PICTURES if are_pictures else MOST_CHARTS)
    rows = math.ceil(count / columns)
    if is_chosen("figure.figsize"):
        width, height = matplotlib.rcParams["figure.figsize"]
    elif count == 1:
        width, height = ALONE
    else:
        width, height = WIDTH, WIDTH / columns + 0.2
    if are_pictures and count > 1:
        return width, rows * (width / columns + 0.3) + 0.3  # with room for titles and a key
    return width, rows * height


def _grid(figure: Figure | SubFigure, count: int, are_pictures: bool, share_y: bool) -> list[Axes]:
    """Choose the rows and columns that leave the panels largest."""
    width, height = figure.bbox.width / em(figure), figure.bbox.height / em(figure)
    beside, below = (0, 1.5) if are_pictures else (4.5, 5)  # the room that words take, in em

    def side(columns: int) -> float:  # a heading and a key take 4 em
        return min((width - beside) / columns, (height - 4) / math.ceil(count / columns) - below)

    columns = max(range(1, count + 1), key=side)
    # The layout comes only when the figure is drawn. Until then these margins stand in for it.
    left, bottom = min(beside / width, 0.5), min(below / height, 0.5)
    margins = {"left": left, "right": 0.99, "bottom": bottom, "top": 0.95, "wspace": 0.04}
    grid = figure.add_gridspec(math.ceil(count / columns), columns, **margins)
    panels: list[Axes] = []
    for n in range(count):
        shared = panels[0] if share_y and panels else None
        panels.append(figure.add_subplot(grid[n], sharey=shared))
        if shared and n % columns:
            panels[n].tick_params(labelleft=False)
            panels[n].yaxis.label.set_visible(False)
    return panels


def fit_words(axes: Axes) -> None:
    """Break the title and the labels of the axes into lines, if they are too long."""
    width, height = np.multiply(axes.get_position(original=True).size, axes.figure.bbox.size)
    wrap(axes.xaxis.label, width)
    if axes.yaxis.label.get_visible():
        wrap(axes.yaxis.label, height + 3 * em(axes.figure))  # it may reach past the corners
    for side in ("left", "center", "right"):
        if words := axes.get_title(side):
            wrap(axes.set_title(words, loc=side), width)


def set_heading(figure: Figure | SubFigure, words: str) -> None:
    """Put a title above all panels, in the style of a panel's own."""
    side = matplotlib.rcParams["axes.titlelocation"]
    x = {"left": 0.01, "center": 0.5, "right": 0.99}[side]
    size = matplotlib.rcParams["axes.titlesize"]
    wrap(figure.suptitle(words, x=x, ha=side, size=size), 0.98 * figure.bbox.width)
