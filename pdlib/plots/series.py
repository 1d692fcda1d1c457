"""Split a table into series, name them, and average each over its replicas.

Two rows share a series only if they agree in every column that is not known to hold a result.
"""

import re

import numpy as np
import pandas as pd

from pdlib.analysis.resampling import summarise
from pdlib.plots.text import literal
from pdlib.support.errors import InputError

# The columns that hold results, in a table that has the key's column. Any may have a NAME_sem.
RESULTS = {
    "K": ("rho", "final", "absorbed", "absorbed_at", "all_C", "all_D", "stationary", "settled"),
    "time": ("rho", "q_CC", "size", "radius2"),
    "clusters": ("clusters", "largest", "weighted_size", "time"),  # snapshots of one run
    "survival": ("survival", "founded", "trials"),
    "reached": ("reached",),
    "r_c": ("r_c", "r_c_err", "kind", "statistical", "drift", "method", "resampled"),
}
# A legend gives the model wherever it varies, and the protocol only to tell two series apart.
MODEL = "rule", "closure", "game", "graph", "synchronous", "normalise", "strategy", "L", *"KrRSTP"
PROTOCOL = "initial", "start", "k", "N", "relax", "steps", "stop_at", "seed", "time"
UNWORDED = "variant", "network", "parameters", "experiment"
ROW_NUMBERS = re.compile(r"Unnamed: [\d.]+|index|level_\d+")  # as pandas leaves them behind
WORDS: dict[str, dict[object, str]] = {
    "synchronous": {True: "synchronous", False: "one at a time"},
    "normalise": {True: "normalised", False: "summed"},
    "strategy": {"C": "seed of cooperators", "D": "seed of defectors"},
    "closure": {"printed": "pairs as printed", "averaged": "pairs", "square": "squares"},
}
SIMULATION = "simulation"
Parts = dict[str, pd.DataFrame]  # the series of a panel, by label


def own_parameters(table: pd.DataFrame) -> list[str]:
    """Return the columns that hold the rules' own parameters."""
    if "parameters" not in table:
        return []
    listed = table.parameters.dropna().unique()
    return [name for name in dict.fromkeys(" ".join(listed).split()) if name in table]


def series(table: pd.DataFrame, along: list[str], result: str) -> Parts:
    """Split a table into the named parts whose `result` is drawn `along` these columns."""
    return by_panel(table, along, result, None)[""]


def by_panel(
    table: pd.DataFrame, along: list[str], result: str, by: str | None
) -> dict[str, Parts]:
    """Split a table into series, and sort them under a title for each value of the column `by`."""
    for name in filter(None, [*along, by]):
        if table[name].isna().any():
            raise InputError(f"some rows have no {name}; draw them in another call")
    if "settled" in table and "closure" not in table:  # as a release saved it
        table = table.assign(closure=table.settled.notna().map({True: "pair approximation"}))
    names = [name for name in table if name != result and _is_setting(table, name, along)]
    settings = table[[name for name in table if name in names or name == by]].astype(object)
    if "r" in table:  # where there is an r, the payoffs follow from it
        payoffs = [name for name in "RSTP" if name in settings and name != by]
        settings.loc[table.r.notna(), payoffs] = None
    keys = [settings[name].astype(str).factorize()[0] for name in settings]
    groups = table.groupby([np.zeros(len(table)), *keys], sort=False)
    panels: dict[str, Parts] = {}
    labels = _labels(settings.loc[groups.head(1).index], by)
    for (title, label), (_, rows) in zip(labels, groups, strict=True):
        panels.setdefault(title, {})[label] = rows
    return panels


def method_of(rows: pd.DataFrame) -> str:
    """Return the word by which a label says whether a series is simulated, or which theory."""
    closure = rows.closure.iloc[0] if "closure" in rows else None
    return SIMULATION if pd.isna(closure) else WORDS["closure"].get(closure, str(closure))


def model_of(label: str, rows: pd.DataFrame) -> str:
    """Return a label without its method, so that a simulation and its theory have the same."""
    return ", ".join(words for words in label.split(", ") if words != method_of(rows))


def _is_setting(table: pd.DataFrame, name: str, along: list[str]) -> bool:
    own = own_parameters(table)
    results = {each for key in RESULTS if key in table for each in RESULTS[key]} - {*own}
    results |= {str(each).removesuffix("_sem") for each in table if str(each).endswith("_sem")}
    if str(name).removesuffix("_sem") in {*results, *along, "replica", "replicas"}:
        return False
    if ROW_NUMBERS.fullmatch(str(name)) and pd.api.types.is_numeric_dtype(table[name]):
        return False
    if not {*along} <= {*"KrTS", "time", "size", *own} and _follows(table, name, along[0]):
        return False
    if name in (*MODEL, *PROTOCOL, *UNWORDED, *own) or table[name].dtype.kind not in "fiu":
        return True
    if _is_observed(table, name):
        return False
    # A user's numbers are results, such as 1 - rho, if one of them holds at a single point.
    return bool(table.drop_duplicates([name, *along])[name].value_counts().min() != 1)


def _is_observed(table: pd.DataFrame, name: str) -> bool:
    """In a time course, a measurement may differ between the replicas and yet never change."""
    if not {"time", "replica", "experiment"} <= {*table} or table[name].dtype.kind != "f":
        return False
    point = [each for each in ("experiment", *"KrRSTP", *own_parameters(table)) if each in table]
    if table.groupby(point, dropna=False)[name].nunique().max() < 2:
        return False
    rows = table.drop_duplicates([*point, "replica", "time", name])
    return not rows.duplicated([*point, "replica", "time"]).any()  # or it tells copies apart


def _follows(table: pd.DataFrame, name: str, x: str) -> bool:
    """Against N or a user's column, each point is an experiment, perhaps with its own graph."""
    if name in (*"LNKr", "variant"):
        return bool(table.groupby(x)[name].nunique().max() == 1)
    if name in (*MODEL, *PROTOCOL, "network", *own_parameters(table)) and name != "rule":
        # Each of its values has one place on the axis, so it could not make a curve of its own.
        return table[x].nunique() > 1 and table.groupby(name)[x].nunique().max() == 1
    return name == "experiment"


def _labels(settings: pd.DataFrame, by: str | None) -> list[tuple[str, str]]:
    """Put each row into words, as a title and a label, and number those whose words agree."""
    users = [name for name in settings if name not in (*MODEL, *PROTOCOL, *UNWORDED)]
    words = pd.DataFrame([_words(row) for _, row in settings.iterrows()], dtype=object)
    titles = words[by].tolist() if by else [""] * len(settings)
    words = words.reindex(index=range(len(settings)), columns=[*MODEL, *users, *PROTOCOL])
    shown = [name for name in (*MODEL, *users) if words[name].nunique() > 1]
    if "closure" in settings:
        shown += ["rule", "closure"]
    if by in words:
        shown.append(by)
    for name in words:
        apart = len(words.drop_duplicates(shown)) if shown else 1
        if len(words.drop_duplicates([*shown, name])) > apart:
            shown.append(name)
    in_label = [name for name in words if name in (shown or ["rule"]) and name != by]
    labels = [", ".join(row.dropna()) for _, row in words[in_label].iterrows()]
    pairs, numbered = list(zip(titles, labels, strict=True)), []
    for n, (title, label) in enumerate(pairs):
        if pairs.count(pairs[n]) > 1:
            label = f"{label} ({pairs[: n + 1].count(pairs[n])})"
        numbered.append((title, label))
    return numbered


def _words(row: pd.Series) -> dict[str, str]:
    words = {"closure": SIMULATION} if "closure" in row else {}
    for name, value in row.dropna().items():
        text = f"{value:g}" if isinstance(value, float) else literal(value)
        if name in WORDS or (isinstance(value, str) and name not in PROTOCOL):
            words[name] = WORDS.get(name, {}).get(value, text)
        elif re.fullmatch(r"[^\W_]", str(name)) and "$" not in text:  # a single letter
            words[name] = f"${name} = {text}$"
        else:
            words[name] = f"{literal(name)} = {text}"
    if words.get("variant", "").startswith(f"{words.get('rule')}("):  # it has not been renamed
        words["rule"] = words["variant"]
    if words.get("graph", "").startswith("given:"):
        words["graph"] = words.get("network", "own network").partition(" #")[0]
    return words


def distinct(rows: pd.DataFrame, by: list[str], value: str) -> pd.DataFrame:
    """Drop repeated rows, and refuse different values at one place."""
    rows = rows.drop_duplicates([*by, value])
    if len(clashes := rows[rows.duplicated(by)]):
        place = ", ".join(f"{name} = {clashes[name].iloc[0]}" for name in by)
        raise InputError(
            f"the table has several values of {value} at {place}, and no column tells them apart; "
            'name each table before you join them, as in table.assign(case="first")'
        )
    return rows


def averaged(rows: pd.DataFrame, by: list[str], value: str) -> pd.DataFrame:
    """Give one row for each point of a series, with its standard error as `value`_sem."""
    if "replica" in rows and rows.replica.notna().all():
        runs = [*by, "replica", "time"] if "clusters" in rows else [*by, "replica"]
        rows = summarise(distinct(rows, runs, value), by, value)
    return distinct(rows, by, value).sort_values(by)
