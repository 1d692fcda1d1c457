"""Stop a rule at the powers of whole numbers that numba gets wrong: it has 0 for 2 ** -1."""
# ruff: noqa: ANN401 (numba's own values)

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from pdlib.support.errors import InputWarning, warn

_POWERS = operator.pow, operator.ipow, pow, np.power
_FAULT = "a power of whole numbers is a fraction or is too large; use a float, as in 2.0 ** -n"


@register_jitable
def _is_wrong(base: Any, exponent: Any) -> Any:
    size = np.abs(1.0 * base)
    is_fraction = (exponent < 0) & (size != 1)
    return is_fraction | (size**exponent >= 2.0**63)


def _check(base: Any, exponent: Any) -> None:
    """In compiled code, raise if both are whole numbers and their power is none of 64 bits."""


@overload(_check, strict=False)
def _compile_check(base: Any, exponent: Any) -> Callable[[Any, Any], None]:
    kinds = [getattr(each, "dtype", each) for each in (base, exponent)]
    are_whole = all(isinstance(each, types.Integer | types.Boolean) for each in kinds)
    is_any = bool if kinds == [base, exponent] else np.any  # older numba has that for arrays only

    def check(base: Any, exponent: Any) -> None:
        if is_any(_is_wrong(base, exponent)):
            raise ValueError(_FAULT)

    return check if are_whole else lambda base, exponent: None


@contextmanager
def _or_warn() -> Iterator[None]:
    try:
        yield
    except Exception:  # the parts used below are numba's own, and may change in any way
        warn(f"with this numba, nothing notices if {_FAULT}", InputWarning)


@cache
@_or_warn()
def guard(module: str) -> None:
    """Have numba put a check before each power in the functions of this module."""
    from numba.core import errors, ir, rewrites

    def insert_checks(code: Any, block: Any) -> None:
        for step in list(block.find_exprs()):
            function = step.fn if step.op in ("binop", "inplace_binop") else None
            if step.op == "call" and len(step.args) == 2:
                with suppress(errors.ConstantInferenceError):
                    function = code.infer_constant(step.func)
            if any(function is each for each in _POWERS):
                check = ir.Expr.binop(operator.pow, *step.list_vars()[-2:], step.loc)
                check.fn = _check
                at = [getattr(each, "value", None) is step for each in block.body].index(True)
                block.body.insert(at, ir.Assign(check, block.scope.make_temp(step.loc), step.loc))

    @rewrites.register_rewrite("before-inference")
    class Checks(rewrites.Rewrite):
        @_or_warn()
        def __init__(self, state: Any) -> None:  # once for each function that is compiled
            if state.func_ir.func_id.func.__module__ == module:
                for block in state.func_ir.blocks.values():
                    insert_checks(state.func_ir, block)
