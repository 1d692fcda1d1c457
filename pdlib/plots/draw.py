"""What the book's figures share: a style sheet, the colours, and a few things to draw.

Blue is for cooperators and red for defectors, and no rule has either. Colours that meet in a
figure differ in lightness too, so that they can be told apart in greyscale and by the colour-blind.
"""

from collections.abc import Iterable
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from pdlib.plots.contrast import paper, visible
from pdlib.plots.entries import entries

STYLE = Path(__file__).with_name("paper.mplstyle")  # for matplotlib's style.use

BLUE, RED = "#0b4f9c", "#ee6a50"  # cooperators and defectors
GOLD, GREEN = "#e0a400", "#00795a"  # the pairwise and the local rule
BROWN, LILAC, PURPLE = "#5c3310", "#c77cdb", "#7a1f6e"  # the rules averaging, seeking and best
GREY = "#555555"
# The density darkens steadily from red to blue. A difference is white where there is none.
DENSITY = LinearSegmentedColormap.from_list("density", [RED, "#86708e", BLUE])
DIFFERENCE = LinearSegmentedColormap.from_list("difference", [RED, "white", BLUE])
DRIFTING, BOUNDS, RARE = "still drifting", "bounds only", "theory of rare defectors"
PALE_BAR: dict[str, Any] = {"alpha": 0.4, "elinewidth": 3}


def curve(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    error: ArrayLike | None = None,
    drifting: ArrayLike = False,
    **look: Any,
) -> Line2D:
    """Draw measured points with error bars, and with open symbols where they were `drifting`.

    `look` takes the keywords of matplotlib's `errorbar`, such as color, marker and label.
    """
    x, y = np.asarray(x), np.asarray(y)
    errors = None if error is None else np.nan_to_num(np.array(error, float))
    usual: dict[str, Any] = {"marker": "o", "linewidth": 0.8, "elinewidth": 0.9}
    look = usual | normalize_kwargs(look, Line2D)
    is_known = pd.notna(x) & pd.notna(y)
    if not is_known.any():
        look["label"] = None
    line = axes.errorbar(x, y, errors, **look).lines[0]
    is_open = np.asarray(drifting, bool) & is_known
    if is_open.any():
        symbol = line.get_marker()
        hollow: dict[str, Any] = {"markerfacecolor": paper(axes), "markeredgewidth": 0.7}
        (opened,) = axes.plot(x[is_open], y[is_open], color=line.get_color(), linestyle="")
        opened.set(marker="o" if symbol in ("", "None") else symbol, zorder=line.get_zorder())
        opened.set(markersize=line.get_markersize(), gid=DRIFTING, **hollow)
        if _lacks(axes, DRIFTING):
            axes.plot([], [], "o", color=visible(GREY, axes), label=DRIFTING, **hollow)
    return line


def boundary(axes: Axes, thresholds: pd.DataFrame, **look: Any) -> Line2D:
    """Draw rows of `threshold` against K, with each `kind` of result in a way of its own.

    Estimates are joined points, values from theory open diamonds, and mere bounds pale bars.
    """
    table = thresholds.sort_values("K")
    found, theory, bounds = (table[table.kind == kind] for kind in ("estimate", "theory", "bounds"))
    line = curve(axes, found.K, found.r_c, found.r_c_err, **look)
    colour, grey = line.get_color(), visible(GREY, axes)
    label = None if len(found) else look.get("label")  # it goes to the first mark that is drawn
    if len(theory):
        joined = pd.concat([theory, found[:1]])
        axes.plot(joined.K, joined.r_c, color=colour, linewidth=0.8, zorder=1.9)
        diamonds: dict[str, Any] = {"fmt": "D", "color": colour, "mfc": paper(axes), "gid": RARE}
        axes.errorbar(theory.K, theory.r_c, theory.r_c_err, label=label, **diamonds)
        label = None
        if _lacks(axes, RARE):
            axes.plot([], [], "D", color=grey, mfc=paper(axes), label=RARE)
    if len(bounds):
        bars: dict[str, Any] = {"fmt": "none", "color": colour, "gid": BOUNDS, **PALE_BAR}
        axes.errorbar(bounds.K, bounds.r_c, bounds.r_c_err, label=label, **bars)
        if _lacks(axes, BOUNDS):
            axes.errorbar([], [], [], fmt="none", color=grey, label=BOUNDS, **PALE_BAR)
    return line


def _lacks(axes: Axes, label: str) -> bool:
    return label not in axes.get_legend_handles_labels()[1]


def lattice(
    axes: Axes, state: ArrayLike, cooperator: ColorType = BLUE, defector: ColorType = RED
) -> AxesImage:
    """Draw a square lattice with a cell for each player. `state` is true for cooperators."""
    colours = ListedColormap([defector, cooperator])
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    return axes.imshow(state, colours, vmin=0, vmax=1, interpolation="nearest")


def letter(panels: Iterable[Axes]) -> None:
    """Put (a), (b) and so on before the titles of the panels."""
    for n, axes in enumerate(np.ravel(np.array(list(panels), object))):
        mark = ascii_lowercase[n % 26] * (n // 26 + 1)
        axes.set_title(rf"$\bf{{({mark})}}$ {axes.get_title('left')}", loc="left")


def key(figure: Figure, **look: Any) -> Legend:
    """Put one legend above all panels, with each label once and the curves with errors first.

    Marks that have no value or lie outside their axes are left out, so set the limits first.
    `look` takes the keywords of matplotlib's `legend`, such as ncols and loc.
    """
    handles = entries(figure.axes)
    # Points with errors are a container of artists, and no artist.
    labels = sorted(
        handles, key=lambda label: (isinstance(handles[label], Artist), label == BOUNDS)
    )
    fitting = max(1, int(figure.get_figwidth() / 1.6))  # columns, at 1.6 inches each
    look = {"loc": "outside upper center", "ncols": fitting, **look}
    return figure.legend([handles[label] for label in labels], labels, **look)


def noise_axis(axes: Axes, K: ArrayLike) -> None:
    """Put the noises `K` on a logarithmic x axis, which is linear near 0 if K = 0 is among them."""
    K = np.asarray(K)
    if K.min() > 0:
        span = K.max() / K.min()
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=_ticks_in_a_decade(span)))
        axes.set_xlim(K.min() / 1.3, K.max() * 1.3)
        if span < 3:  # so short a range may hold no round value
            axes.set_xticks(np.unique([K.min(), K.max()]))
    else:
        axes.set_xscale("symlog", linthresh=K[K > 0].min() if K.max() > 0 else 1, linscale=0.3)
        axes.set_xlim(0, K.max() * 1.3 or 1)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel("noise $K$")


def _ticks_in_a_decade(span: float) -> tuple[int, ...]:
    if span > 500:
        return (1,)
    return (1, 3) if span > 10 else (1, 2, 5)
