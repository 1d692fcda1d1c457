"""Check a user's own rule, and give a function an identity that any edit changes."""

import hashlib
import inspect
import math
from collections.abc import Callable, Collection, Iterator
from enum import IntEnum
from fractions import Fraction
from functools import partial
from types import FunctionType, ModuleType
from typing import cast

import numba
import numpy as np

from pdlib.custom import order, source
from pdlib.custom.copying import frozen, is_helper, library_of, python, surroundings
from pdlib.custom.files import is_in_a_file, load_function
from pdlib.model import rules
from pdlib.model.experiment import further
from pdlib.support import inputs
from pdlib.support.errors import InputError

_DIGESTIBLE = (bool, int, float, complex, str, bytes, Fraction, type(None), type(...))
_HOMONYMS = {"remainder", "pow", "round"}  # math, numpy and operator disagree on these
_CONSTANTS = {"pi", "e", "tau", "inf", "nan", "euler_gamma", "True_", "False_", "TIE"}
MARK = "\n# with signed players"  # in the stored keys of rules with arguments left to fill


def read_rule(rule: object) -> tuple[rules.Rule, str]:
    """Return the rule as it is right now, and its identity in the store."""
    if is_in_a_file(rule):
        rule = load_function(str(rule))
    if isinstance(rule, str) or not callable(rule):
        rule = rules.NAMED_RULES[inputs.choice("rule", rule, rules.NAMED_RULES)]
    for name, known in rules.NAMED_RULES.items():
        if rule is known:
            return known, name
    function = python(rule)
    try:
        if not isinstance(function, FunctionType | partial):
            raise TypeError(f"it is a {type(function).__name__}")
        inspect.signature(function, follow_wrapped=False).bind_partial(*range(6))
    except (TypeError, ValueError) as error:
        raise InputError(
            "rule must be a name, or a plain function of (x, y, neighbours, cooperates, payoff, "
            f"K), but {error}"
        ) from None
    is_complete = all(further(function).values())
    identity = Describer().identity(function, "" if is_complete else MARK)
    copy = frozen(cast(rules.Rule, rule))
    order.check(copy)
    return copy, identity


def digest(value: object) -> str:
    """Digest a function, a number, an array or a tuple of them."""
    return hashlib.sha256(Describer().describe(value).encode()).hexdigest()[:32]


def title(function: Callable[..., object], without: Collection[str] = ()) -> str:
    """Name a function with the numbers that it was given, as in "mutating(mu=0.05)"."""
    inner = python(getattr(function, "func", function))
    if not isinstance(inner, FunctionType) or not is_helper(inner):
        return getattr(inner, "__name__", "function")
    arguments = inspect.signature(inner, follow_wrapped=False).parameters
    values = dict(sorted(surroundings(inner).items()))
    values |= {name: each.default for name, each in arguments.items()}
    if isinstance(function, partial):
        values |= dict(zip(arguments, function.args, strict=False)) | function.keywords
    shown = [
        f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in values.items()
        if isinstance(value, int | float | str | np.number) and name not in without
    ]
    return f"{inner.__name__}({', '.join(shown)})" if shown else inner.__name__


def _name(function: Callable[..., object]) -> str:
    return getattr(python(getattr(function, "func", function)), "__name__", "rule")


class Describer:
    """Writes out a function with all that it uses, and refuses what could change unnoticed."""

    rivals_of_math = True  # whether numpy's floor and its like are told from math's

    def identity(self, function: Callable[..., float], mark: str = "") -> str:
        described = self.describe(function) + mark
        return f"{_name(function)}:{hashlib.sha256(described.encode()).hexdigest()[:32]}"

    def describe(self, value: object, callers: tuple[object, ...] = ()) -> str:
        value = python(value)
        if type(value) is partial:  # a subclass may call in another way
            bound = (value.func, value.args, *sorted(value.keywords.items()))
            return "partial" + self.describe(bound, callers)
        if isinstance(value, FunctionType) and is_helper(value):
            return value.__name__ if value in callers else self.function(value, callers)
        if isinstance(value, tuple):
            parts = ", ".join(self.describe(item, callers) for item in value)
            return f"{getattr(value, '_fields', '')}({parts})"
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if type(value) in _DIGESTIBLE or isinstance(value, IntEnum):
            return repr(value)
        if value is rules:
            return "pdlib.rules"  # its name in the first keys
        if library := library_of(value):
            name = cast(FunctionType, value).__name__
            rivals = {"math": {}, "numpy": vars(math) if self.rivals_of_math else {}}
            has_rival = name in rivals.get(library, vars(math) | vars(np))
            return f"{library}.{name}" if has_rival or name in _HOMONYMS else name
        return self.unknown(value, callers)

    def function(self, function: FunctionType, callers: tuple[object, ...]) -> str:
        seen = surroundings(function)
        for name, value in _taken_from_libraries(function, seen):
            self.unknown(value, callers, name)
        keywords = {f"{name}=": value for name, value in (function.__kwdefaults__ or {}).items()}
        context = (function.__defaults__, *sorted((seen | keywords).items()))
        return self.text(function) + self.describe(context, (*callers, function))

    def text(self, function: FunctionType) -> str:
        return source.text(function)

    def unknown(self, value: object, callers: tuple[object, ...], name: str = "") -> str:
        seen = surroundings(cast(FunctionType, callers[-1])) if callers else {}
        names = [name, *(key for key in seen if seen[key] is value), getattr(value, "__name__", "")]
        thing = ", ".join([*[each for each in names if each][:1], f"a {type(value).__name__}"])
        owner = getattr(value, "__self__", value)
        home = owner.__name__ if isinstance(owner, ModuleType) else type(owner).__module__
        if "random" in home.split("."):
            raise InputError(
                f"rule draws random numbers with {thing}; return a probability and let pdlib draw"
            )
        raise InputError(
            f"rule uses {thing}, whose changes the store could not notice; it may use numbers, "
            "tuples, arrays, math, numpy, and functions imported by name"
        )


class Sketcher(Describer):
    """Writes out any function, as far as it can: what a rule may not use goes by its name."""

    def function(self, function: FunctionType, callers: tuple[object, ...]) -> str:
        # networkx rewrites its functions when they are first called, and libraries get updates.
        is_of_networkx = str(function.__globals__.get("__name__")).startswith("networkx.")
        is_installed = is_of_networkx or "site-packages" in function.__code__.co_filename
        return function.__name__ if is_installed else super().function(function, callers)

    def unknown(self, value: object, callers: tuple[object, ...], name: str = "") -> str:
        if isinstance(value, dict) and len(callers) < 8 and not name:
            return self.describe(tuple(value.items()), (*callers, None))
        return str(getattr(value, "__name__", ""))


def _taken_from_libraries(
    function: FunctionType, seen: dict[str, object]
) -> Iterator[tuple[str, object]]:
    """A library enters the key by its name, so yield what is taken from it but is not its own."""
    value = None
    for step in source.instructions(function.__code__):
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
            module, value = value, getattr(value, step.argval, None)
            is_constant = step.argval in _CONSTANTS or isinstance(value, numba.types.Type)
            if not (value is None or is_constant or library_of(value)):
                yield f"{module.__name__}.{step.argval}", value
        elif step.opname != "EXTENDED_ARG":
            value = seen.get(step.argval) if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") else None
