"""The columns by which a table says what ran, so that joined tables can be told apart."""

import hashlib

import numpy as np

from pdlib.custom import identity
from pdlib.model.experiment import Experiment
from pdlib.model.games import named
from pdlib.model.options import GameLike
from pdlib.model.points import Point
from pdlib.model.population import UNIFORM
from pdlib.support.errors import InputError

Record = dict[str, object]


def name_of(game: GameLike | None) -> str:
    """Return what a table calls a game: its name in `GAMES`, its function's, or "fixed"."""
    if name := named(game):
        return name
    if callable(game):
        return str(getattr(game, "__name__", None) or identity.title(game))
    return "prisoners-dilemma" if game is None else "fixed"


def point_labels(point: Point, shared: Record) -> Record:
    """Add a point's own values to the `experiment_labels`."""
    r = np.nan if point.r is None else point.r
    place = {"rule": shared["rule"], "K": point.K, "r": r, "L": shared["L"]}
    payoffs = dict(zip("RSTP", point.game or (), strict=False))
    if point.r is None and shared["game"] == name_of(None):
        shared = shared | {"game": "T-S"}
    return {**place, **payoffs, **shared, **dict(point.parameters)}


def experiment_labels(experiment: Experiment, game: GameLike | None) -> Record:
    """Describe what all the points of a call share, in words and then as a `fingerprint`."""
    graph, seeds = experiment.graph, experiment.spreading
    initial: object = experiment.initial
    if isinstance(initial, np.ndarray):
        initial = f"a start with {np.count_nonzero(initial):,} cooperators"
    short_name = graph.name[:14] if graph.name.startswith("given:") else graph.name
    columns: Record = {"game": name_of(game), "graph": short_name}
    columns |= {"synchronous": experiment.synchronous, "normalise": experiment.normalise}
    columns |= rule_labels(experiment) | {"L": graph.L, "network": graph.title, "N": graph.players}
    columns |= dict.fromkeys(experiment.uniform, UNIFORM)
    columns |= {"initial": f"seed {seeds.pattern}" if seeds else initial}
    columns |= {"relax": experiment.relax, "steps": experiment.steps, "seed": experiment.seed}
    if seeds:
        columns["stop_at"] = seeds.largest if seeds.largest <= graph.players else np.nan
    return columns | {"experiment": fingerprint(experiment, game)}


def rule_labels(experiment: Experiment) -> Record:
    """Name the rule, alone and with the values that it was given, and list its parameters."""
    variant = identity.title(experiment.rule, [*experiment.parameters, *experiment.uniform])
    names = {"rule": experiment.rule.__name__, "variant": variant}
    varied = {"parameters": " ".join(experiment.parameters)} if experiment.parameters else {}
    return {**names, **varied}


def fingerprint(experiment: Experiment, game: GameLike | None) -> str:
    """Digest all that decides a run, apart from its point and its replica."""
    try:
        game_id = identity.digest(game) if callable(game) else name_of(game)
    except InputError:  # unlike a rule, a game may use anything
        game_id = str(id(game))
    described = repr((sorted(experiment.describe().items()), game_id))
    return hashlib.sha256(described.encode()).hexdigest()[:12]
