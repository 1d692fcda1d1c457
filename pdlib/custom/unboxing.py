"""Let an uncompiled rule work with Python's own numbers, wherever numpy would give it numpy's.

To numpy, True + True is True, and True - True is an error. To Python they are 2 and 0, as the
manual promises and as compiled code has it.
"""
# ruff: noqa: ANN401 (whatever a user's rule refers to)

from types import ModuleType
from typing import Any

import numpy as np


def unboxed(value: Any) -> Any:
    """Return a stand-in for `value`, from which every single number comes as one of Python's."""
    if isinstance(value, np.ndarray | np.generic):
        return np.asarray(value).view(Array) if value.ndim else value.item()
    if type(value) is tuple:
        return tuple(map(unboxed, value))
    if callable(value) or isinstance(value, ModuleType):
        return _Wrapped(value)
    return value


class Array(np.ndarray):
    """Unboxes its items, and what its methods and operators return."""

    def __getitem__(self, at: Any) -> Any:
        return unboxed(np.asarray(self)[at])

    def __getattribute__(self, name: str) -> Any:
        if name.startswith("_"):
            return super().__getattribute__(name)
        return unboxed(getattr(np.asarray(self), name))

    def __array_wrap__(self, result: Any, *_: Any) -> Any:
        return unboxed(result)

    def __add__(self, other: Any) -> Any:
        total = super().__add__(other)
        if total.dtype == bool:  # numba counts 1 and 0 inside a longer expression, and else not
            raise TypeError("the sum of boolean arrays a + b is unclear; write a | b or 1 * a + b")
        return total

    __radd__ = __add__

    def __invert__(self) -> Any:
        """Do as numpy does, but in a call that a profiler sees."""
        return super().__invert__()


class _Wrapped:
    """A module or a function, which unboxes what it holds and what it returns."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> Any:
        return unboxed(getattr(self._inner, name))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        named = {name: _unwrapped(each) for name, each in keywords.items()}
        return unboxed(self._inner(*map(_unwrapped, arguments), **named))


def _unwrapped(value: Any) -> Any:
    if isinstance(value, _Wrapped):
        return value._inner
    return np.asarray(value) if isinstance(value, Array) else value


def whole_range(*limits: Any) -> range:
    """Do as `range` does in compiled code, which takes a parameter such as 3.0 for 3."""
    return range(*(int(each) if each == int(each) else each for each in limits))
