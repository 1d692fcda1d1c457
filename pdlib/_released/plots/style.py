"""What only the figures of earlier notebooks need."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from pdlib.plots.style import WIDTH, key_entries

R_C = "threshold $r_c$"


def panels(count: int, columns: int = 2, height: float = 2.6) -> tuple[Figure, list[Axes]]:
    """Make a figure with `count` axes, row by row."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, n + 1) for n in range(count)]


def finish(
    figure: Figure,
    columns: int = 4,
    lettered: Sequence[Axes] = (),
    where: Literal["outside upper center", "outside lower center"] | None = "outside upper center",
) -> Figure:
    """Letter the panels, by default all, and put one legend of their labels above or below."""
    for n, axes in enumerate((lettered or figure.axes) if len(figure.axes) > 1 else ()):
        letter = ascii_lowercase[n % 26] * (n // 26 + 1)
        axes.set_title(rf"$\bf{{({letter})}}$ {axes.get_title('left')}")
    if (entries := key_entries(lettered or figure.axes)) and where:
        figure.legend(entries.values(), entries, loc=where, ncols=columns)
    return figure


def mark_quoted(axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "the paper's value") -> None:
    """Mark values that are somebody else's."""
    if np.size(x):
        axes.plot(x, y, "kx", markersize=6, mew=1.2, zorder=5, clip_on=False, label=label)


def inset(axes: Axes, box: tuple[float, float, float, float]) -> Axes:
    """Make small axes for a close-up; `box` is their left, bottom, width and height in `axes`."""
    close = axes.inset_axes(box, zorder=6)
    close.spines[:].set(visible=True, linewidth=0.5)
    close.tick_params(which="both", labelsize=7, length=2, width=0.5, pad=1.5)
    return close
