"""Audit stored results by running a random sample of them again."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pdlib._released import keys
from pdlib.calls.reading import read_experiment
from pdlib.custom.identity import read_rule
from pdlib.engines.choice import Kind, able, candidates, sharing
from pdlib.model import hybrids
from pdlib.model.experiment import Experiment, Spreading
from pdlib.model.graphs import FAMILIES, Graph
from pdlib.model.options import GraphLike, RuleLike
from pdlib.model.population import UNIFORM
from pdlib.model.rules import NAMED_RULES
from pdlib.networks.reading import read_graph
from pdlib.runs.measure import Row, drawn_alike, measure
from pdlib.runs.progress import progress_bar
from pdlib.runs.store import Entry, Store
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.folders import SHIPPED
from pdlib.support.hints import Count, FilePath, Flag, Number

COLUMNS = ["rule", "graph", "L", "steps", "replica", "rows", "different", "engines"]


def verify(
    store: FilePath | None = None,
    *,
    seconds: Number = 40,
    seed: Count | None = None,
    rules: Iterable[RuleLike] = (),
    graphs: Iterable[GraphLike] = (),
    progress: Flag = True,
) -> pd.DataFrame:
    """Simulate a random sample of stored rows again, and compare every number exactly.

    Each batch runs on two engines, so at least one of them did not make it, and an engine's fault
    cannot confirm itself. Spreading, and a rule that cannot be tabulated, have one engine only.

    Parameters
    ----------
    store : path, optional
        By default, the results that ship with the package.
    seconds : float
        Roughly how long to take. Runs that alone would take longer are left out.
    seed : int, optional
        Fixes the sample; by default it is new each time.
    rules, graphs : list
        Your own rules and graphs, as you gave them to `sweep`, if the store holds their runs. Runs
        from your own initial state cannot be rebuilt from the store and are left out.

    Returns
    -------
    pandas.DataFrame
        A line for each batch, with how many `rows` it had, how many came out `different`, and the
        `engines` that ran. ``attrs["damaged"]`` lists the files that failed their checksum, and
        ``attrs["unreadable"]`` those that could not be opened; every file is checked.
    """
    if store is not None and not isinstance(inputs.folder("store", store), str):
        raise InputError(f"store must be the folder to audit, not {store!r}")
    source = Store(SHIPPED if store is None else Path(store).expanduser(), read_only=True)
    budget = inputs.number("seconds", seconds, least=0)
    random = np.random.default_rng(None if seed is None else inputs.count("seed", seed, 0, 2**64))
    known = [*NAMED_RULES.values(), hybrids.averaging, hybrids.seeking, *rules]
    named = [(read_rule(rule)[0].__name__, rule) for rule in known]
    own_graphs = [read_graph(graph) for graph in graphs]
    groups = []
    for folder in source.experiments():
        entries = list(source.entries(folder))
        if entries and (experiment := _rebuilt(entries[0], named, own_graphs)):
            by_replica = defaultdict(list)
            for entry in entries:
                is_sound = keys.is_sound(experiment, entry.experiment, entry.software["pdlib"])
                for row in entry.rows if is_sound else ():
                    by_replica[row.replica].append(row)
            groups.append((experiment, by_replica))

    sample = []
    # Round after round, one batch of each experiment, so that cheap experiments do not crowd it.
    turns = [(turn, random.random(), experiment, by_replica[replica])
             for experiment, by_replica in groups
             for turn, replica in enumerate(random.permutation(list(by_replica)))]  # fmt: skip
    for *_, experiment, rows in sorted(turns, key=lambda turn: turn[:2]):
        alike = sharing(experiment, [row.point for row in rows])
        rows = [rows[index] for index in alike[random.integers(len(alike))]]
        kinds = _two_of(candidates(experiment, [row.point for row in rows]))
        rows = [rows[index] for index in random.permutation(len(rows))[: kinds[0].width]]
        cost = sum(kind.seconds(experiment, min(kind.width, len(rows))) for kind in kinds)
        cost = 0.05 + (rows[0].seconds if experiment.spreading else cost)  # which ends when it will
        if cost <= budget and (rows := drawn_alike(experiment, rows)):
            budget -= cost
            sample.append((experiment, rows))
    if not sample and not source.damaged and not source.unreadable:
        raise InputError(
            f"{source.folder} holds no run that can be repeated in {seconds} seconds; if its runs "
            "used rules or graphs of your own, give those too"
        )

    lines = []
    with progress_bar("verifying", len(sample), inputs.flag("progress", progress)) as bar:
        for experiment, rows in sample:
            where = experiment.rule.__name__, experiment.graph.title, experiment.graph.L
            duration = experiment.relax + experiment.steps
            lines.append((*where, duration, rows[0].replica, *_repeated(experiment, rows)))
            bar.update()
    table = pd.DataFrame(lines, columns=COLUMNS)
    table.attrs["damaged"] = [str(path) for path in source.damaged]
    table.attrs["unreadable"] = [str(path) for path in source.unreadable]
    return table


def _two_of(kinds: Iterable[Kind]) -> list[Kind]:
    return sorted(islice(kinds, 2), key=lambda kind: -kind.width)


def _repeated(experiment: Experiment, rows: list[Row]) -> tuple[int, int, str]:
    """Return how many rows ran again, how many of them differed, and on which engines."""
    kinds = _two_of(able(experiment, [row.point for row in rows]))
    # An engine for one point gets the row that tests it most.
    rows = sorted(rows, key=lambda row: -row.switches)[: kinds[0].width]
    different = set()
    for kind in kinds:
        points = [row.point for row in rows[: kind.width]]
        again = measure(experiment, points, rows[0].replica, engine=kind.name)
        different |= {at for at, row in enumerate(again) if row != rows[at]}
    return len(rows), len(different), " and ".join(kind.name for kind in kinds)


def _rebuilt(
    entry: Entry, rules: list[tuple[str, RuleLike]], graphs: list[Graph]
) -> Experiment | None:
    """Return the experiment whose key is the entry's, if the `rules` and `graphs` make one."""
    key: dict[str, Any] = dict(entry.experiment)  # as read from a file
    namesakes = [rule for name, rule in rules if name == key["rule"].partition(":")[0]]
    if isinstance(key["initial"], str):
        return None
    derived = {"rule", "model", "spreading", "attributes", "diluted", "uniform"}
    derived |= {"trimmed", "keeps_numbers"}
    options = {name: key[name] for name in key.keys() - derived}
    options["parameters"] = axes = dict(entry.rows[0].point.parameters)
    options["traits"] = {name: axes.pop(name, UNIFORM) for name in key.get("traits", "").split()}
    options["occupancy"] = axes.pop("occupancy") if "diluted" in key else None
    seeds = Spreading.from_text(key["spreading"]) if "spreading" in key else None
    is_built_in = key["graph"].partition(":")[0] in FAMILIES
    for rule, graph in product(namesakes, [key["graph"]] if is_built_in else graphs):
        options["graph"] = graph
        with contextlib.suppress(InputError):  # a graph without the attribute, or a newer release
            experiment = read_experiment(rule, **options)
            experiment = replace(experiment, spreading=seeds, trimmed="trimmed" in key)
            experiment = replace(experiment, keeps_numbers="keeps_numbers" in key)
            if key in keys.of(experiment):
                return experiment
    return None
