"""Check a compiled rule against the plain Python function, on a sample of neighbourhoods.

numba's arithmetic is not quite Python's, and it reads 0 from a variable that was never set. The
engines therefore hand in some of the values that they get. Python has two readings of a rule, with
numpy's numbers and with its own, and a value that either of them gives is right. A rule is stopped
if it reads an unset variable, or if both give the same other value. All else is only a doubt.
"""

import re
import sys
import time
import traceback
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from pdlib.custom import order, source, unboxing
from pdlib.custom.compiling import Call
from pdlib.custom.copying import codes, rebuilt
from pdlib.model.rules import NAMED_RULES, Rule
from pdlib.support.errors import InputError, InputWarning, warn
from pdlib.support.hints import Bools, Floats, Indices, Ints

SAMPLE, FIRST_SAMPLE = 32, 512  # neighbourhoods; a rule that has passed once needs fewer
PATIENCE = 0.2  # seconds for one sample, as a rule may loop over all players
TOLERANCE = 1e-6  # leaves room for single precision
ROUGHLY = 0.01  # and for half precision, in which numpy takes exp(True)
Argument = float | NDArray[np.generic]
Outcome = float | Exception
_WHOLE_DIVISION = re.compile("integer (div|mod)|floor_divide|remainder")  # in messages on // and %
_passed: set[Call] = set()
_doubted: set[Call] = set()


class DisagreementError(InputError):
    """The compiled rule does not do what its source says."""


class Case(NamedTuple):
    """One call of the compiled rule."""

    x: int
    y: int
    neighbours: Indices | Ints
    cooperates: Bools
    payoff: Floats
    K: float
    further: tuple[Argument, ...]
    value: float


def sample_size(call: Call) -> int:
    if call.rule in NAMED_RULES.values():
        return 0
    return SAMPLE if call in _passed else FIRST_SAMPLE


def require(call: Call, cases: Iterable[Case]) -> None:
    """Raise a `DisagreementError` if a value is certainly wrong, and warn once of a doubt."""
    deadline, doubt = np.inf, None
    with np.errstate(all="ignore", divide="log", call=_Divisions()):
        for case in cases:
            doubt = _judge(call, case) or doubt
            deadline = min(deadline, time.thread_time() + PATIENCE)  # the first case may compile
            if time.thread_time() > deadline:
                break
    _passed.add(call)
    if doubt and call not in _doubted and not order.doubt(call.rule):  # which has had its warning
        _doubted.add(call)
        warn(f"{doubt}. The run goes on with the compiled value", InputWarning)


class _Divisions:
    """Hears of numpy's divisions by zero, and objects to those that give 0 and not infinity."""

    def write(self, message: str) -> None:
        if _WHOLE_DIVISION.search(message):
            raise ZeroDivisionError("integer division or modulo by zero")


def _judge(call: Call, case: Case) -> str | None:
    """Raise if the compiled value is certainly wrong, and else return any doubt about it."""
    if not 0 <= case.value <= 1:
        return None  # that is no probability, which is reported elsewhere
    numpys = _outcome(call, case, unboxed=False)
    if _are_equal(numpys, case.value) or _is_a_limit(numpys):
        return None
    own = _outcome(call, case, unboxed=True)
    if _are_equal(own, case.value):
        return None
    for outcome in (numpys, own):
        if isinstance(outcome, NameError):
            raise DisagreementError(f"{_raises(call, case, outcome)}; set it first")
    for outcome in (own, numpys):
        if isinstance(outcome, Exception):
            return _raises(call, case, outcome)
    if _is_a_tie(call, case):
        return None
    returns = _returns(call, case)
    difference = (
        f"rule {call.rule.__name__}, {_last_of(call, returns)}: Python returns {numpys:.6g} where "
        f"the compiled rule returns {case.value:.6g}"
    )
    is_clear = _are_equal(numpys, own) and not _are_equal(numpys, case.value, ROUGHLY)
    if is_clear and not _may_mislead_python(call, returns):
        raise DisagreementError(
            f"{difference}. Look for arithmetic on boolean arrays (use & and |, or 1.0 * array), "
            "very large whole numbers, and types declared in @njit (use int or float)"
        )
    return difference


def _are_equal(one: Outcome, other: Outcome, tolerance: float = TOLERANCE) -> bool:
    return isinstance(one, float) and isinstance(other, float) and abs(one - other) <= tolerance


def _is_a_limit(outcome: Outcome) -> bool:
    """Recognise such as math.exp(1000) and 1 / 0, for which compiled code has infinity."""
    is_arithmetic = isinstance(outcome, ArithmeticError | Warning)
    return is_arithmetic and not _WHOLE_DIVISION.search(str(outcome))


def _is_a_tie(call: Call, case: Case) -> bool:
    """Say whether the value hangs on a tie, which rounding or sorting may break either way."""
    random = np.random.default_rng(0)

    def shaken(value: Argument) -> Argument:
        if isinstance(value, np.ndarray) and value.dtype.kind in "if":
            noise = np.resize(random.uniform(-1e-13, 1e-13, 1024), value.shape)
            return value + noise * (1 + np.abs(value))  # zeros are tied too
        return value

    for unboxed in (False, True):
        before = _outcome(call, case, unboxed)
        for _ in range(16):
            payoff, *further = map(shaken, (case.payoff, *case.further))
            near = case._replace(payoff=cast(Floats, payoff), further=tuple(further))
            after = _outcome(call, near, unboxed)
            if isinstance(after, float) and not _are_equal(before, after):
                return True
    return False


def _may_mislead_python(call: Call, returns: list[tuple[CodeType, int]]) -> bool:
    """Look for `is` and `~`. To Python, 1000 need not be the same as 1000, and ~True is -2."""
    steps = [each.opname for code in codes(call.rule) for each in source.instructions(code)]
    inversions = steps.count("UNARY_INVERT")
    if unboxing.Array.__invert__.__code__ in dict(returns):
        inversions -= 1  # that one was of an array, which Python inverts rightly
    return "IS_OP" in steps or inversions > 0


def _outcome(call: Call, case: Case, unboxed: bool) -> Outcome:
    """Run the rule in Python, on numpy's numbers or on Python's own."""
    players = [np.int64(each) for each in (case.x, case.y, case.neighbours)]
    values = [*players, case.cooperates, case.payoff, np.float64(case.K), *case.further]
    if unboxed:
        values = [unboxing.unboxed(each) for each in values]
    named = dict(zip((*call.parameters, *call.asked), values[6:], strict=True))
    try:
        return float(_plain(call, unboxed)(*values[:6], **named))
    except Exception as error:  # a user's rule may raise anything
        return error


@cache
def _plain(call: Call, unboxed: bool) -> Callable[..., float]:
    """Copy the rule as Python would run it, in which a helper keeps its declared types."""

    def finish(copy: FunctionType | partial[float]) -> object:
        if isinstance(copy, FunctionType):
            copy.__globals__.setdefault("range", unboxing.whole_range)
        return vars(copy).get("declared", copy)

    if unboxed:
        return cast(Rule, rebuilt(call.rule, finish, (), unboxing.unboxed))
    return cast(Rule, rebuilt(call.rule, finish, ()))


def _returns(call: Call, case: Case) -> list[tuple[CodeType, int]]:
    """List the functions that return while Python runs the rule, each with its line."""
    returns = []

    def note(frame: FrameType, event: str, _: object) -> None:
        if event == "return":
            returns.append((frame.f_code, frame.f_lineno))

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        _outcome(call, case, unboxed=True)
    finally:
        sys.setprofile(before)
    return returns


def _raises(call: Call, case: Case, error: Exception) -> str:
    places = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    return (
        f"rule {call.rule.__name__}, {_last_of(call, places)}: where the compiled rule returns "
        f"{case.value:.6g}, Python raises {type(error).__name__}: {error}"
    )


def _last_of(call: Call, places: list[tuple[CodeType, int]]) -> str:
    """Name the last of these places that is in the user's own code."""
    files = {code.co_filename for code in codes(call.rule)}
    for code, line in reversed(places):
        if code.co_filename in files:
            return f"line {line} of {Path(code.co_filename).name}"
    return "as declared"
