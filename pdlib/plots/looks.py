"""Give each series of a `plot` its colour, its symbol and its entry in the key."""

from collections.abc import Iterable

from matplotlib.axes import Axes

from pdlib.plots import style
from pdlib.plots.contrast import visible
from pdlib.plots.series import SIMULATION, Parts, method_of, model_of
from pdlib.plots.style import Look

PAIRS = "pair approximation"
THEORY = {"pairs": PAIRS, "pairs as printed": PAIRS, "squares": "2 × 2 approximation"}


def by_label(panels: Iterable[Parts], axes: Axes, by: str | None) -> dict[str, Look]:
    """Return a look for each label, which is the same in all panels."""
    parts = {label: rows for panel in panels for label, rows in panel.items()}
    if by == "rule":  # a label then serves all rules, and cannot have the colour of one
        parts = {label: rows.assign(rule="") for label, rows in parts.items()}
    chosen = style.looks([*parts.values()], len(axes.containers))
    looks = dict(zip(parts, chosen, strict=True))
    for label, look in looks.items():
        look["color"] = visible(look["color"], axes)
        look["label"] = style.listed(label)
    twins = _twins(parts)
    for label, rows in parts.items():
        if twins and method_of(rows) == SIMULATION:
            looks[label]["label"] = style.listed(model_of(label, rows))
    for theory, simulation in twins.items():
        looks[theory] |= Look(color=looks[simulation]["color"], linestyle="-", label=None)
        looks[theory]["gid"] = name_of_theory(method_of(parts[theory]))
    return looks


def name_of_theory(method: str) -> str:
    return THEORY.get(method, method)


def _twins(parts: Parts) -> dict[str, str]:
    """Pair each theory with its simulation, if one entry of the key can then serve them all."""
    simulations, theories = {}, {}
    for label, rows in parts.items():
        if method_of(rows) == SIMULATION:
            simulations[model_of(label, rows)] = label
        else:
            theories[label] = model_of(label, rows)
    kinds = {name_of_theory(method_of(parts[label])) for label in theories}
    models = set(theories.values())
    is_paired = len(models) == len(theories) and models <= simulations.keys()
    if len(simulations) < 2 or len(kinds) != 1 or not is_paired:
        return {}
    return {label: simulations[model] for label, model in theories.items()}
