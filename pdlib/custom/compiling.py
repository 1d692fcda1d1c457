"""Compile a rule into the loops that call it, and keep the machine code under its identity."""
# ruff: noqa: ANN401 (numba's own values)

import hashlib
import inspect
import threading
import uuid
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from types import FunctionType
from typing import Any, cast

import numba
from numba import types
from numba.extending import intrinsic

from pdlib.custom import powers
from pdlib.custom.copying import python, rebuilt
from pdlib.model import rules
from pdlib.support.errors import InputError
from pdlib.support.jit import kernel

_COPIES = "pdlib.custom"  # the module of every compiled copy
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Call:
    """A rule as the engines call it: the usual six arguments, `parameters`, and arrays `asked`."""

    rule: rules.Rule = field(compare=False)
    identity: str
    parameters: tuple[str, ...] = ()
    asked: tuple[str, ...] = ()
    traits: tuple[str, ...] = ()  # those of the arrays that pdlib draws

    def inside(self, loop: Callable[..., Any], **constants: int) -> Callable[..., Any]:
        """Make a kernel of `loop`, with the rule as its global RULE and with these `constants`."""
        with _ONE_AT_A_TIME:
            return _specialised(self, loop, **constants)


@cache
def compiled(call: Call) -> rules.Rule:
    """Return the rule, which numba compiles when a kernel first needs it."""
    return compile_rule(call.rule, further=(*call.parameters, *call.asked))


@cache
def _specialised(call: Call, loop: FunctionType, **constants: int) -> Callable[..., Any]:
    # numba finds cached code by a function's name, and never finds that of a closure over a rule.
    copy = FunctionType(loop.__code__, loop.__globals__ | constants | {"RULE": compiled(call)})
    copy.__qualname__ += hashlib.sha256(f"{call.identity} {constants}".encode()).hexdigest()[:32]
    warnings.filterwarnings("ignore", f"Cannot cache .*{copy.__qualname__}")  # with a large array
    return kernel(copy)


@intrinsic
def lent(_: Any, values: Any) -> Any:
    """Return a tuple with read-only views of its arrays, valid while the caller holds those.

    The views count no references, which would cost as much as a rule does.
    """
    kinds = [each.copy(readonly=True) if isinstance(each, types.Array) else each for each in values]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items = [builder.extract_value(arguments[0], at) for at in range(len(kinds))]
        for at, kind in enumerate(kinds):
            if isinstance(kind, types.Array):
                try:
                    items[at] = _uncounted(context.make_array(kind)(context, builder, items[at]))
                except (AttributeError, KeyError):  # numba renamed them; counting is only slower
                    context.nrt.incref(builder, kind, items[at])
        return context.make_tuple(builder, signature.return_type, items)

    return types.Tuple(kinds)(values), emit


def _uncounted(array: Any) -> Any:
    array.meminfo = array.meminfo.type(None)
    return array._getvalue()


def compile_rule(
    function: rules.Rule, callers: tuple[object, ...] = (), further: Sequence[str] = ()
) -> rules.Rule:
    """Compile a copy of `function` and of its helpers, with the constants they see right now.

    After the usual six arguments, the result takes those that are named in `further`.
    """
    if isinstance(function, partial):  # a parameter takes the place of a bound value
        kept = {name: value for name, value in function.keywords.items() if name not in further}
        function = partial(function.func, *function.args, **kept)
    copy = rebuilt(function, _compiled, callers)
    if further:
        usual = [f"_{at}" for at in range(6)]
        passed = [*usual, *(f"{name}={name}" for name in further)]
        copy = _compiled(_lambda([*usual, *further], passed, {"_function": copy}))
    return cast(rules.Rule, copy)


def _compiled(copy: FunctionType | partial[float]) -> object:
    function = _calling(copy) if isinstance(copy, partial) else _without_keyword_only(copy)
    is_own = function.__module__ == rules.__name__
    if not is_own:
        powers.guard(_COPIES)
    # Cached code imports its functions' modules, and shares symbols with other cached code.
    function.__module__ = function.__globals__["__name__"] = _COPIES
    function.__qualname__ = f"{function.__name__}_{uuid.uuid4().hex}"
    return numba.njit(function, forceinline=True, error_model="numpy", boundscheck=not is_own)


def _lambda(taken: list[str], passed: list[str], scope: dict[str, object]) -> FunctionType:
    return eval(f"lambda {', '.join(taken)}: _function({', '.join(passed)})", scope)


def _calling(bound: partial[float]) -> FunctionType:
    """Write a partial out as the function that it stands for; numba knows no partials."""
    parameters = inspect.signature(partial(cast(rules.Rule, python(bound.func)), *bound.args))
    free = [each for name, each in parameters.parameters.items() if name not in bound.keywords]
    scope: dict[str, object] = {"_function": bound.func}
    scope |= {f"_{at}": value for at, value in enumerate(bound.args)}
    scope |= {f"_{name}": value for name, value in bound.keywords.items()}
    passed = [f"_{at}" for at in range(len(bound.args))]
    passed += [f"{each.name}={each.name}" for each in free]
    passed += [f"{name}=_{name}" for name in bound.keywords]
    function = _lambda([each.name for each in free], passed, scope)
    function.__defaults__ = tuple(each.default for each in free if each.default is not each.empty)
    return function


def _without_keyword_only(function: FunctionType) -> FunctionType:
    """Make ordinary arguments of those after a bare *, whose defaults numba does not find."""
    code, given = function.__code__, function.__kwdefaults__ or {}
    takes_any = code.co_flags & inspect.CO_VARARGS
    if code.co_flags & inspect.CO_VARKEYWORDS or (takes_any and code.co_kwonlyargcount):
        raise InputError(
            f"rule uses a function {code.co_name} that takes **keywords, or a keyword after "
            "*args, which numba cannot compile; name each of its arguments"
        )
    count = code.co_argcount + code.co_kwonlyargcount
    names = code.co_varnames[code.co_argcount : count]
    function.__code__ = code.replace(co_argcount=count, co_kwonlyargcount=0)
    function.__defaults__ = (*(function.__defaults__ or ()), *map(given.get, names))
    function.__kwdefaults__ = None
    return function
