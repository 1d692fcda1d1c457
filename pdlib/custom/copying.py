"""Find all that a user's function uses, and copy the function together with it."""

import builtins
import sys
from collections.abc import Callable
from functools import partial
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, cast

import numpy as np
from numba.extending import is_jitted

from pdlib.custom import source
from pdlib.model import rules
from pdlib.support.errors import InputError

# Their functions mean the same tomorrow, and their results follow from their arguments.
LIBRARIES = (
    *("math", "numpy", "cmath", "operator", "builtins", "numpy.linalg"),
    *("numba", "numba.typed", "numba.core.types"),
    *("pdlib", "pdlib.model", "pdlib.model.rules", "pdlib.rules"),
    *("numpy.polynomial", "numpy.polynomial.polynomial", "numpy.polynomial.polyutils"),
    *("numpy.lib", "numpy.lib.stride_tricks"),
)
Finish = Callable[[FunctionType | partial[float]], object]


def python(value: object) -> object:
    """Return the function inside one that numba has compiled."""
    # Not whatever has a py_func: functools.wraps copies that to a wrapper.
    return vars(value)["py_func"] if is_jitted(value) else value


def library_of(value: object) -> str | None:
    """Name the library that holds this very object, or that it is."""
    name = str(getattr(value, "__name__", ""))
    if isinstance(value, ModuleType):
        return name if name in LIBRARIES else None
    loaded = (each for each in LIBRARIES if each in sys.modules)
    return next((each for each in loaded if vars(sys.modules[each]).get(name, ...) is value), None)


def is_helper(value: object) -> bool:
    return isinstance(python(value), FunctionType) and not library_of(python(value))


def surroundings(function: FunctionType) -> dict[str, object]:
    """Return the globals and the enclosed variables that `function` reads."""
    code = function.__code__
    names = {each.argval for each in source.instructions(code) if each.opname == "LOAD_GLOBAL"}
    added = {name: vars(builtins)[name] for name in names & vars(builtins).keys()}
    found = {name: value for name, value in added.items() if not library_of(value)}
    found |= {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            found[name] = cell.cell_contents
        except ValueError:
            raise InputError(f"rule uses {name}, which has no value yet") from None
    return found


def frozen(rule: rules.Rule) -> rules.Rule:
    """Return a copy that later edits cannot reach, and that travels to Dask workers by value."""
    return cast(rules.Rule, rebuilt(rule, lambda copy: copy, ()))


def codes(rule: rules.Rule) -> list[CodeType]:
    """Return the code of a rule, and of all the helpers that it can reach."""
    found: list[CodeType] = []

    def note(copy: FunctionType | partial[float]) -> object:
        if isinstance(copy, FunctionType):
            found.append(copy.__code__)
        return copy

    rebuilt(rule, note, ())
    return found[::-1]


def _copied(value: object) -> object:
    return value.copy() if isinstance(value, np.ndarray) else value


def rebuilt(
    function: object,
    finish: Finish,
    callers: tuple[object, ...],
    convert: Callable[[object], object] = _copied,
) -> object:
    """Copy a function and each of its helpers, and `finish` each copy before its caller's.

    Every other value that they use goes through `convert`.
    """

    # The copy takes any types, so remember a function whose types were declared.
    is_declared = is_jitted(function) and not getattr(function, "_can_compile", True)
    declared, function = function if is_declared else None, python(function)

    def carried(value: Any) -> Any:  # noqa: ANN401 (whatever a user's rule refers to)
        if is_helper(value) or isinstance(value, partial):
            return rebuilt(value, finish, (*callers, function), convert)
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(carried, value))
        return convert(value)

    if isinstance(function, partial):
        keywords = {name: carried(value) for name, value in function.keywords.items()}
        bound = partial(carried(function.func), *carried(function.args), **keywords)
        vars(bound)["__name__"] = getattr(bound.func, "__name__", "rule")
        return finish(bound)
    assert isinstance(function, FunctionType)
    if function in callers:
        raise InputError(f"rule calls {function.__name__} recursively, which cannot be compiled")
    seen = {name: carried(value) for name, value in surroundings(function).items()}
    cells = tuple(CellType(seen[name]) for name in function.__code__.co_freevars)
    scope = {"__name__": function.__globals__.get("__name__"), "__builtins__": builtins} | seen
    defaults = carried(function.__defaults__)
    copy = FunctionType(function.__code__, scope, function.__name__, defaults, cells)
    copy.__kwdefaults__ = {
        name: carried(value) for name, value in (function.__kwdefaults__ or {}).items()
    } or None
    if declared := declared or vars(function).get("declared"):
        vars(copy)["declared"] = declared
    return finish(copy)
