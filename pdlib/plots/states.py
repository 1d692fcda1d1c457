"""Draw the players of a run, each in the colour of its strategy and its trait."""

from collections.abc import Callable, Sequence
from typing import cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import Colormap, ListedColormap, is_color_like, to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2DBase, AffineDeltaTransform
from matplotlib.typing import ColorType

from pdlib.plots.style import COOPERATOR, DEFECTOR
from pdlib.plots.text import literal
from pdlib.runs.simulation import Trajectory
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats

Colours = str | Colormap | Sequence[ColorType]
MOST_LAID_OUT = 1000  # nodes; a larger network takes minutes to lay out, and shows as a blot
PALE = 0.68  # the share of white in the colour of a player who lacks the trait
# Each player of a cell: its place, and the corners of its tile from there. They are given in
# sixths of the two sides of a rhombus.
TILES = {
    "triangular": {(0, 0): [(2, 2), (4, -2), (2, -4), (-2, -2), (-4, 2), (-2, 4)]},
    "honeycomb": {(0, 0): [(-2, -2), (4, -2), (-2, 4)], (2, 2): [(2, 2), (-4, 2), (2, -4)]},
    "kagome": {
        (0, 0): [(1, 1), (3, -3), (-1, -1), (-3, 3)],
        (0, 3): [(1, -2), (3, 0), (-1, 2), (-3, 0)],
        (3, 0): [(-2, 1), (0, 3), (2, -1), (0, -3)],
    },
}
SIDES = np.array([(1 / 2, -np.sqrt(3) / 2), (1, 0)])  # one row down, and one column to the right


def palette(cmap: Colours | None, mark: str | None) -> Floats:
    """Return the colours of defectors and cooperators: with a trait, each without and with it."""
    count = 4 if mark else 2
    if isinstance(cmap, str) and cmap in matplotlib.colormaps:
        cmap = matplotlib.colormaps[cmap]
    if isinstance(cmap, Colormap):
        colours = cmap(np.linspace(0, 1, count if cmap.N >= count else 2))
    elif cmap is None:
        colours = to_rgba_array([DEFECTOR, COOPERATOR])
    elif np.iterable(cmap) and len(cmap) in (2, count) and all(map(is_color_like, cmap)):
        colours = to_rgba_array(list(cmap))
    else:
        raise InputError(
            "cmap must be a colour map of matplotlib or its name, or a list of two colours "
            f"(or four, with mark), not {cmap!r}"
        )
    if len(colours) == count:
        return colours
    defector, cooperator = colours
    pale_defector, pale_cooperator = PALE + (1 - PALE) * colours
    return np.array([pale_defector, defector, pale_cooperator, cooperator])


def draw_state(
    axes: Axes, run: Trajectory, mark: str | None = None, cmap: Colours | None = None
) -> Callable[[int, Bools], None]:
    """Draw the last state, and return a function that shows the state of another time instead.

    Empty sites are left blank. With `mark`, that trait splits each strategy into two colours.
    """
    graph, colours = run.graph, palette(cmap, mark)
    axes.set_axis_off()
    players: AxesImage | Collection
    if graph.L and graph.name.startswith(("square", "moore", "small-world")):
        shape: tuple[int, ...] = graph.L, graph.L
        players = axes.imshow(np.zeros(shape), interpolation="nearest")
    elif graph.L and graph.name in TILES:
        shape, players = (graph.players,), _tiles(axes, graph.name, graph.L)
    else:
        shape, players = (graph.players,), _dots(axes, run)
    axes.set_aspect("equal")
    players.set_cmap(ListedColormap(colours).with_extremes(bad="none"))
    players.set_clim(0, len(colours) - 1)
    is_empty = ~run.occupied.reshape(shape)
    has_trait = run.traits[mark].reshape(shape).astype(float) >= 0.5 if mark else None
    hint = ": blue cooperates" if cmap is None else ""

    def show(time: int, state: Bools) -> None:
        kinds = state.reshape(shape).astype(float)
        if has_trait is not None:
            kinds = 2 * kinds + has_trait
        players.set_array(np.ma.array(kinds, mask=is_empty))
        axes.set_title(f"step {time:,}{hint}")

    show(len(run.density) - 1, run.final)
    return show


def key_entries(
    runs: Sequence[Trajectory], mark: str | None, cmap: Colours | None
) -> dict[str, Line2D]:
    """Return a square of each colour, by what it stands for."""
    names = ["defector", "cooperator"]
    if mark:
        trait = literal(mark)
        is_number = runs[0].traits[mark].dtype != bool
        halves = (f"{trait} < 0.5", f"{trait} ≥ 0.5") if is_number else (f"not {trait}", trait)
        names = [f"{strategy}, {half}" for strategy in names for half in halves]
    colours: dict[str, ColorType] = dict(zip(names[::-1], palette(cmap, mark)[::-1], strict=True))
    if not all(run.occupied.all() for run in runs):
        colours["empty site"] = "none"
    return {name: _square(colour) for name, colour in colours.items()}


def _square(colour: ColorType) -> Line2D:
    square = Line2D([], [], linestyle="", marker="s", markersize=8, markerfacecolor=colour)
    square.set(markeredgecolor="grey", markeredgewidth=0.5)
    return square


def _tiles(axes: Axes, lattice: str, L: int) -> Collection:
    """Cover the plane with a tile for each player, and wrap the rhombus into a rectangle."""
    cells = np.column_stack(np.divmod(np.arange(L**2), L))
    in_cell = np.array(list(TILES[lattice])) / 6
    places = (cells[:, None] + in_cell).reshape(-1, 2) @ SIDES
    places[:, 0] = places[:, 0].round(9) % L
    shapes = [np.array(corners) / 6 @ SIDES for corners in TILES[lattice].values()]
    tiles = PolyCollection(shapes, offsets=places, offset_transform=axes.transData)
    to_pixels = AffineDeltaTransform(cast(Affine2DBase, axes.transData))
    tiles.set(transform=to_pixels, linewidth=0, antialiased=False)
    tiles.set_rasterized(True)  # a viewer of PDF files would show seams between them
    axes.add_collection(tiles, autolim=False)
    axes.set(xlim=(-0.5, L + 0.25), ylim=(L * SIDES[0, 1], 0.6))
    return tiles


def _dots(axes: Axes, run: Trajectory) -> Collection:
    """Draw a small network with its links, and a large one as a disc with its hubs inside."""
    players = run.graph.players
    if players <= MOST_LAID_OUT:
        import networkx as nx

        places = np.array(list(nx.spring_layout(nx.Graph(run.adjacency), seed=0).values()))
        links = places[np.column_stack(run.adjacency.nonzero())]
        axes.add_collection(LineCollection(list(links), color="0.65", linewidth=0.4, zorder=0))
    else:
        rank = np.argsort(np.argsort(-run.adjacency.sum(axis=1), kind="stable"))
        spiral = np.sqrt(rank) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * rank)
        places = np.column_stack([spiral.real, spiral.imag])
    width = 72 * min(axes.bbox.size) / axes.figure.dpi  # in points
    area = min(60, width**2 / players * (0.9 if players > MOST_LAID_OUT else 0.4))
    x, y = places.T
    return axes.scatter(x, y, area, np.zeros(players), linewidths=0, clip_on=False)
