"""Integrate Eqs. (24) and (25), or another closure, to the state of the paper's Fig. 1b and d."""

import warnings
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from scipy.integrate import ODEintWarning, odeint
from scipy.special import expit

from pdlib.calls import labels
from pdlib.calls.labels import name_of
from pdlib.calls.reading import read_experiment
from pdlib.custom.arguments import call_of
from pdlib.custom.neighbourhoods import obstacle
from pdlib.model.experiment import Experiment
from pdlib.model.options import RuleLike
from pdlib.model.points import Point
from pdlib.model.rules import RULES
from pdlib.pair import equations, squares, stars
from pdlib.pair.options import ApproximationOptions
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.hints import Floats, Numbers
from pdlib.support.options import part

STARTS = {"random": (0.5, 0.5), "clustered": (0.3, 0.8)}  # (p_C, q_C|C)
CLOSURES = {"printed": equations.printed, "averaged": equations.averaged, "square": squares.square}
DECADES = np.append(0, np.logspace(0, 12, 13))
# The solver's tolerance, and its steps between two output times, so that it cannot stall.
Effort = tuple[float, int]
FINE, ROUGH = (1e-9, 5000), (1e-5, 400)
SETTLED, EXTINCT, ROUNDING = 1e-7, 1e-9, 1e-13


@dataclass(frozen=True)
class System:
    experiment: Experiment
    closure: str
    k: int
    start: Floats
    columns: labels.Record  # that tell this system's tables from any other's

    def solve(self, point: Point, times: Floats, effort: Effort = FINE) -> tuple[Floats, Floats]:
        """Return p_C and q_C|C at `times`, as far as the solver gets."""
        change, arguments = CLOSURES[self.closure](self.experiment, point, self.k)
        limits = {"rtol": effort[0], "atol": effort[0], "mxstep": effort[1]}
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            states, report = odeint(
                change, self.start, times, arguments, full_output=True, **limits
            )
        is_reached = (report["tcur"] >= times[1:]) & np.isfinite(states[1:]).all(axis=1)
        states = states[: 1 + np.logical_and.accumulate(is_reached).sum()]
        # A state at rest stays. Where the density is conserved, rounding would move it in the end.
        speeds = np.array([max(map(abs, change(state, 0.0, *arguments))) for state in states])
        if (speeds < ROUNDING).any():
            states = states[np.minimum(np.arange(len(times)), np.argmax(speeds < ROUNDING))]
        like_C, like_D = (squares.to_links(states) if self.closure == "square" else states).T
        return expit(np.logaddexp(0, like_C) - np.logaddexp(0, like_D)), expit(like_C)

    def stationary(self, point: Point, effort: Effort = FINE) -> tuple[float, bool]:
        """Return the last density, and whether a whole decade of time has left it unchanged."""
        rho, _ = self.solve(point, DECADES, effort)
        is_over = len(rho) > 6 and min(rho[-1], 1 - rho[-1]) == 0  # long gone, if the solver is too
        has_rested = len(rho) == len(DECADES) or is_over
        last = 0.0 if rho[-1] < EXTINCT else 1.0 if rho[-1] > 1 - EXTINCT else float(rho[-1])
        return last, bool(has_rested and abs(rho[-1] - rho[-2]) < SETTLED)

    def can_arise(self, strategy: str, point: Point) -> bool:
        """Say whether a strategy appears where nobody plays it, as it does under mutation."""
        others = np.full((1, self.k + 1), strategy == "D")
        return stars.rates((others, self.k * others), self.experiment, point).item() > 0

    def labels(self, point: Point) -> labels.Record:
        """Return a point's columns, as in the table of a sweep."""
        record = labels.point_labels(point, self.columns | {"L": None})
        return {name: value for name, value in record.items() if name != "L"}


def read_system(rule: RuleLike, **options: Unpack[ApproximationOptions]) -> System:
    """Check what a user gave."""
    given = part(ApproximationOptions, options)
    experiment = read_experiment(rule, parameters=given["parameters"], normalise=given["normalise"])
    name = experiment.rule_id
    if cause := obstacle(call_of(experiment)):
        raise InputError(
            f"rule {experiment.rule.__name__} cannot be approximated: {cause}. Only a local rule "
            "can, which sees just the strategies and payoffs of a player and its neighbours"
        )
    closure = inputs.choice("closure", given["closure"], CLOSURES)
    if closure == "printed" and name != "local":
        if "closure" in options and name != "pairwise":  # whose printed curves are averaged ones
            raise InputError(
                "closure printed is the paper's, for its rule local alone; use averaged or square"
            )
        closure = "averaged"
    most = _most_neighbours(experiment, closure)
    k = inputs.count(f"k (for this rule and the closure {closure})", given["k"], 2, most)
    if closure == "square" and k != 4:
        raise InputError(f"closure square is for the square lattice, so k must be 4, not {k}")
    start, title = _read_start(given["start"])
    columns = {"game": name_of(given["game"]), "normalise": experiment.normalise}
    columns |= {"closure": closure, "start": title, "k": k, **labels.rule_labels(experiment)}
    columns["experiment"] = labels.fingerprint(experiment, given["game"])
    start = squares.from_links(start) if closure == "square" else start
    return System(experiment, closure, k, start, columns)


def _most_neighbours(experiment: Experiment, closure: str) -> int:
    """Return the largest k at which a rule's stars are still few enough to list."""
    if experiment.rule_id not in RULES:
        return 8 if stars.reads_two_payoffs(experiment) else 6
    return 16 if (experiment.rule_id, closure) == ("local", "averaged") else 200


def _read_start(start: Numbers) -> tuple[Floats, str]:
    """Return the state of the pair approximation, and what a table calls it."""
    if isinstance(start, str) and start.strip()[:1].isalpha():
        start = STARTS[inputs.choice("start", start, STARTS)]
    values = inputs.numbers("start", inputs.fields("start", start, ("p_C", "q_CC")), 0, 1)
    p_C, q_CC = values if len(values) == 2 else (0, 0)
    p_CC, p_CD = p_C * q_CC, p_C * (1 - q_CC)
    p_DD = 1 - p_CC - 2 * p_CD
    if min(p_CC, p_CD, p_DD) <= 0:
        raise InputError(f"start must be (p_C, q_C|C) with CC, CD and DD links, not {start!r}")
    title = next((name for name in STARTS if STARTS[name] == (p_C, q_CC)), f"{p_C}, {q_CC}")
    return np.log([p_CC / p_CD, p_DD / p_CD]), title
