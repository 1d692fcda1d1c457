"""How `plot` words and colours what it draws. The colours themselves are in `draw.py`."""

import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from itertools import cycle
from typing import ParamSpec, TypedDict, TypeVar, Unpack, cast

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from pdlib.plots import draw
from pdlib.plots.contrast import ink, visible
from pdlib.plots.draw import DENSITY as DENSITY
from pdlib.plots.draw import DIFFERENCE as DIFFERENCE
from pdlib.plots.draw import GREY as GREY
from pdlib.plots.draw import noise_axis as noise_axis
from pdlib.plots.entries import entries
from pdlib.plots.text import literal, wrap
from pdlib.support.hints import Bools

Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")
Dashes = str | tuple[float, Sequence[float]]


class Look(TypedDict, total=False):
    """The properties of a line that our figures set."""

    color: ColorType
    label: str | None
    linestyle: Dashes
    linewidth: float
    marker: str
    markersize: float
    markerfacecolor: ColorType | None
    markeredgewidth: float
    markevery: Bools | int
    elinewidth: float
    capsize: float
    alpha: float
    gid: str


WIDTH = 6.8  # inches: two journal columns
COOPERATOR, DEFECTOR = draw.BLUE, draw.RED
RULE: dict[str, Look] = {
    "pairwise": {"color": draw.GOLD, "marker": "o"},
    "local": {"color": draw.GREEN, "marker": "s"},
    "averaging": {"color": draw.BROWN, "marker": "^"},
    "seeking": {"color": draw.LILAC, "marker": "v"},
    "best": {"color": draw.PURPLE, "marker": "D"},
}
OTHERS: list[Look] = [  # for the curves of a user's own rules
    {"color": "#222222", "marker": "p"},
    {"color": "#29b0d9", "marker": "<"},
    {"color": "#d6249f", "marker": ">"},
    {"color": "#8aa62f", "marker": "P"},
    {"color": "#b0662a", "marker": "X"},
    {"color": "#999999", "marker": "h"},
]
DASHES = "-", "--", ":", "-."
LINE = {"printed": "-", "printed, clustered start": "--", "averaged": ":", "square": "-."}
R = "cost-to-benefit ratio $r$"
R_IN_GAME = {"prisoners-dilemma": R, "snowdrift": R, "weak": "excess temptation $r = T - 1$"}
RHO, NOISE = r"cooperators $\rho_C$", "noise $K$"
DRIFT = draw.DRIFTING
_ASIDES = DRIFT, draw.BOUNDS, "the paper's", "quoted"
LABELS = {
    "r": R,
    "rho": RHO,
    "K": NOISE,
    "T": "temptation $T$",
    "S": "sucker's payoff $S$",
    "time": "Monte Carlo steps",
    "size": "players",
    "N": "players $N$",
    "L": "side $L$",
}

_SHEET = matplotlib.rc_params_from_file(draw.STYLE, use_default_template=False)
_USERS = "figure.figsize", "figure.dpi", "figure.constrained_layout.use"
SETTINGS = {name: value for name, value in _SHEET.items() if name not in _USERS}
# What `plot` borrows from the book's style. No font or colour is among them.
_BORROWED = (
    "axes.titlelocation", "axes.spines.top", "axes.spines.right", "lines.linewidth",
    "lines.markersize", "legend.frameon", "legend.columnspacing", "legend.handletextpad",
)  # fmt: skip


def is_chosen(setting: str) -> bool:
    """Say whether the user's style differs from matplotlib's default in a setting."""
    users = cast(Mapping[str, object], matplotlib.rcParams)
    defaults = cast(Mapping[str, object], matplotlib.rcParamsDefault)
    return users[setting] != defaults[setting]


def users_style() -> AbstractContextManager[None]:
    """Keep all that the user has chosen, and fill in a few settings from the book's style."""
    borrowed = {name: SETTINGS[name] for name in SETTINGS if name in _BORROWED}
    borrowed["axes.titlesize"] = "medium"  # as large as the user's font
    return matplotlib.rc_context({name: borrowed[name] for name in borrowed if not is_chosen(name)})


def styled(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Apply the book's whole style while `draw` runs, and then put the user's settings back."""

    @wraps(draw)
    def with_style(*args: Arguments.args, **keywords: Arguments.kwargs) -> Drawn:
        with matplotlib.rc_context(SETTINGS):
            return draw(*args, **keywords)

    return with_style


def listed(label: str) -> str:
    """Return a label that a legend will list. matplotlib skips those that start with _."""
    return f" {label}" if label.startswith("_") else label


def stand_in(axes: Axes, name: str, **look: Unpack[Look]) -> None:
    """Give the key one grey entry for marks of many colours."""
    if name not in axes.get_legend_handles_labels()[1]:
        (line,) = axes.plot([], [], color=visible(GREY, axes), label=name)
        line.set(**look)


def legend(axes: Axes) -> None:
    """Put a legend inside the axes, where it hides least."""
    if found := key_entries([axes]):
        axes.legend(found.values(), found)


def key_entries(panels: Sequence[Axes]) -> dict[str, Artist]:
    """Collect each label once: first the series, then the stand-ins, and last the asides."""
    found = entries(panels)

    def rank(label: str) -> tuple[bool, bool]:
        return label.startswith(_ASIDES), not isinstance(found[label], Container)

    return {label: found[label] for label in sorted(found, key=rank)}


def named(column: str, table: pd.DataFrame | None = None) -> str:
    """Return what an axis calls a column. What r stands for depends on the `table`'s game."""
    if column == "r" and table is not None and "game" in table:
        meanings = {R_IN_GAME.get(game) for game in table.game.dropna()} or {R}
        meaning = meanings.pop() if len(meanings) == 1 else None
        return meaning or "parameter $r$ of the game"
    if "$" in column:  # in a formula, _ makes a subscript
        return literal(column)
    return LABELS.get(column, column.replace("_", " "))


def curve(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    error: ArrayLike | None,
    rule: str,
    **changes: Unpack[Look],
) -> None:
    """Draw measured points with their error bars, in a rule's colour and marker."""
    look = Look(label=rule, linewidth=0.8, elinewidth=0.9) | RULE.get(rule, Look()) | changes
    axes.errorbar(x, y, None if error is None else np.nan_to_num(np.array(error, float)), **look)


def mark_drift(axes: Axes, rows: pd.DataFrame, x: str, y: str, on_map: bool = False) -> None:
    """Put a slash through each point that was not stationary. Many in a row make a hatching."""
    if len(drifting := rows[rows.filter(["stationary", "settled"]).eq(False).any(axis=1)]):
        look = Look(color=ink(axes), linestyle="", markeredgewidth=0.45, markersize=10, label=DRIFT)
        (slashes,) = axes.plot(drifting[x], drifting[y], marker=(2, 2, -45), zorder=3, **look)
        if on_map:
            outline = withStroke(linewidth=0.8, foreground=GREY)
            slashes.set(color="white", markersize=4, path_effects=[outline], label=None)
        elif drifting[x].nunique() > 10:  # points that crowd together share a slash
            slashes.set_markevery(0.014)  # of the axes' diagonal


def looks(parts: Sequence[pd.DataFrame], drawn: int = 0) -> list[Look]:
    """Give each part of a table its rule's colour and symbol, and dashes and a shade of its own.

    Each curve of a user's own rule gets another colour, also than those that are `drawn` already.
    An approximation is a line without symbols, and a simulation beside it has only symbols.
    """
    firsts = pd.concat([rows[:1] for rows in parts], ignore_index=True)
    firsts = firsts.reindex(columns=["rule", "closure"])
    rules, is_theory = firsts.rule.map(str), firsts.closure.notna()
    numbers = rules.groupby([rules, is_theory]).cumcount().map(str)
    names = rules.where(rules.isin(list(RULE)), rules + " " + numbers)
    own = names[~names.isin(list(RULE))].unique()
    base = RULE | dict(zip(own, _others(drawn + len(own))[drawn:], strict=True))
    found = {}
    for (colour, is_line), alike in firsts.groupby([[base[n]["color"] for n in names], is_theory]):
        shades = LinearSegmentedColormap.from_list("", ["black", colour, "white"], 255)
        second, palest = (0.3, 0.58) if sum(to_rgb(colour)) > 1.3 else (0.72, 0.78)  # on white
        levels = np.linspace(0.2, palest, len(alike)) if len(alike) > 2 else (0.5, second)
        for (at, closure), level, dashes in zip(alike.closure.items(), levels, cycle(DASHES)):
            look = base[names[at]] | Look(color=to_hex(shades(level)), linestyle=dashes)
            if closure in LINE and alike.closure.is_unique:
                is_usual = closure == "averaged" and "printed" not in {*alike.closure}
                look |= Look(color=colour, linestyle=LINE["printed" if is_usual else closure])
            if is_theory[rules == rules[at]].any():
                look |= Look(marker="", linewidth=1.2) if is_line else Look(linestyle="")
            found[at] = look
    return [found[at] for at in firsts.index]


def _others(count: int) -> list[Look]:
    """Beyond a few curves, a scale of colours is easier to follow than a choice of them."""
    if count <= len(OTHERS):
        return OTHERS[:count]
    colours = matplotlib.colormaps["plasma"](np.linspace(0, 0.88, count))
    return [look | Look(color=to_hex(each)) for each, look in zip(colours, cycle(OTHERS))]


def say(axes: Axes, text: str) -> None:
    """Explain why a panel is empty."""
    words = axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center")
    words.set_color(visible(GREY, axes))
    wrap(words, axes.bbox.width)


def render(figure: Figure, kind: str, dpi: int = 220) -> bytes:
    """Return the figure as a PNG or PDF file that holds no date."""
    file = io.BytesIO()
    with matplotlib.rc_context(SETTINGS):
        figure.savefig(
            file, format=kind, dpi=dpi, metadata={"CreationDate": None} if kind == "pdf" else None
        )
    return file.getvalue()
