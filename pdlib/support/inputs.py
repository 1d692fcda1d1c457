"""Read parameters as people type them, and refuse the rest with a reason."""

import difflib
import math
import os
import re
import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from pdlib.support.errors import InputError, InputWarning, warn

MOST_VALUES = 100_000
LONGEST_LIST = 10**8  # a longer one would take a quarter of an hour, and gigabytes, to read
MOST_STEPS = 10**9
ROUNDING = 1e-12  # so far beyond a limit is the limit, as at the end of np.arange(0.3, -0.05, -0.1)
# "0,1, 0,2" and "0,01" inside a list: commas that stand for decimal points.
_DECIMAL_COMMA_IN_LIST = re.compile(r"(?<![\d.])\d+,\d+(,\s|;)|[,;]\s+-?\d+,\d|\d,0\d")


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray) and np.ndim(value) == 0:
        value = value.item()
    return value.strip().replace("−", "-") if isinstance(value, str) else value


def _is_list(value: Any) -> bool:
    """A mapping or a table would give its labels in place of its values."""
    is_labelled = isinstance(value, Mapping) or hasattr(value, "columns")
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and not is_labelled


def _is_bare_list(text: str) -> bool:
    """Tell "0,0.1" and "1,2,3" from "0,1", "1,500.5" and "0:0,2:5", which may be one value."""
    one_number = r"[-+]?(\d+,\d+|\d{1,3}(,\d{3})+(\.\d*)?)(e[-+]?\d+)?"
    one_range = r"[^:.]*:[^:.]*:[^:,]*"
    return "," in text and not re.fullmatch(f"{one_number}|{one_range}", text, re.IGNORECASE)


def _shown(value: object) -> str:
    return f"a {type(value).__name__}" if "\n" in repr(value) else repr(value)


def _comma_error(name: str, value: str) -> InputError:
    return InputError(
        f"{name} = {value!r} seems to have a decimal comma; write a point (0.5), no thousands "
        "separator, and lists as [0.1, 0.2]"
    )


def refuse_decimal_commas(name: str, text: str) -> None:
    """Refuse the text of a list whose commas cannot all be separators."""
    if _DECIMAL_COMMA_IN_LIST.search(text):
        raise _comma_error(name, text)


def number(name: str, value: Any, least: float = -1e6, most: float = 1e6) -> float:
    """Read one finite number."""
    value = _plain(value)
    if isinstance(value, str) and re.fullmatch(r"[-+]?\d+,\d+(e[-+]?\d+)?", value, re.IGNORECASE):
        raise _comma_error(name, value)
    try:
        if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
            raise TypeError
        is_fraction = isinstance(value, str) and "/" in value
        result = float(Fraction(str(value).replace(" ", "")) if is_fraction else value)
    except (TypeError, ValueError, OverflowError, ZeroDivisionError):
        raise InputError(f"{name} must be one number, not {_shown(value)}") from None
    if not math.isfinite(result):
        raise InputError(f"{name} must be a finite number, not {value}")
    if result < least - ROUNDING:
        raise InputError(f"{name} must be at least {least:g}, not {value}")
    if result > most + ROUNDING:
        raise InputError(f"{name} must be at most {most:g}, not {value}")
    return float(min(max(result, least), most)) + 0.0  # -0.0 and 0.0 are one point


def count(name: str, value: Any, least: int = 1, most: int = MOST_STEPS) -> int:
    """Read one whole number; 1e4 will do."""
    value = _plain(value)
    approximate = number(name, value, least, most)
    if not approximate.is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    is_exact = isinstance(value, Integral) or (isinstance(value, str) and value.isdecimal())
    return int(value) if is_exact else int(approximate)


def length(value: Any) -> int:
    """Count the items of a list without reading them. Anything that cannot tell has 0."""
    try:
        return len(value) if _is_list(_plain(value)) else 0
    except TypeError:
        return 0
    except OverflowError:  # as for range(10**20)
        return sys.maxsize


def numbers(name: str, value: Any, least: float = -1e6, most: float = 1e6) -> list[float]:
    """Read a number, a list, or a range ``first:last:how_many`` that includes both ends."""
    value = _plain(value)
    if isinstance(value, str):
        if value[:1] + value[-1:] in ("[]", "()") or _is_bare_list(value):
            refuse_decimal_commas(name, value)
            value = re.findall(r"[^\s,'\"]+", re.sub(r"\s*/\s*", "/", value).strip("[]()"))
        elif ":" in value:
            return _range(name, value, least, most)
    if hasattr(value, "columns") and value.shape[1] == 1:
        value = value.iloc[:, 0]
    if not _is_list(value):
        return [number(name, value, least, most)]
    if length(value) > LONGEST_LIST:
        raise InputError(f"{name} holds more than {LONGEST_LIST:,} values; give fewer")
    values = [each for item in value for each in numbers(name, item, least, most)]
    if not values:
        raise InputError(f"{name} is empty; give at least one value")
    return values


def _range(name: str, text: str, least: float, most: float) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"{name} = {text!r} is not a range; write first:last:how_many")
    first, last = (number(name, end, least, most) for end in parts[:2])
    form = "a range is first:last:how_many, and has no step"
    try:
        size = count(f"the number of values in the range {name} = {text}", parts[2], 1, MOST_VALUES)
    except InputError as error:
        raise InputError(f"{error}; {form}") from None
    if first > last:
        raise InputError(f"the range {name} = {text} is empty: it starts above its end; {form}")
    if size == 1 and first != last:
        raise InputError(f"the range {name} = {text} needs at least 2 values; {form}")
    if first == last:
        message = f"the range {name} = {text} holds only the value {first:g}; {form}"
        warn(message, InputWarning)
    # Rounded, so that 0.3 from a range is the same point as 0.3 typed.
    return [round(value, 14) + 0.0 for value in np.linspace(first, last, size).tolist()]


def interval(name: str, value: Any) -> tuple[float, float]:
    """Read the two ends of a range to search."""
    ends = numbers(name, value)
    if min(ends) == max(ends):
        raise InputError(f"{name} must be a range to search, such as [-1, 1], not {value!r}")
    return min(ends), max(ends)


def warn_of_empty_range(
    cases: Sequence[Mapping[Hashable, object]], span: tuple[float, float]
) -> None:
    """Warn that a search found no threshold for these rows of its table."""
    if cases:
        others = f", nor in {len(cases) - 1} more cases" if len(cases) > 1 else ""
        message = (
            f"r = {span[0]:g} to {span[1]:g} holds no threshold for {cases[0]['strategy']} at "
            f"K = {cases[0]['K']}{others}, so r_c is NaN; search another range of r"
        )
        warn(message, InputWarning)


def dimensions(value: Any) -> int:
    """Tell one value (0) from a list or a mapping (1) and from a grid (2)."""
    return 1 if isinstance(value, Mapping) else np.asarray(value, object).ndim


def labelled(value: Any) -> dict[str, Any] | None:
    """Return the parts of a mapping, a pandas object or a record by name; None if it has none."""
    names = getattr(value, "_fields", None) or getattr(getattr(value, "dtype", 0), "names", None)
    if names:
        return {
            name: getattr(value, name) if isinstance(value, tuple) else value[name]
            for name in names
        }
    if hasattr(value, "items") and list(value.keys()) != list(range(len(value.keys()))):
        return {str(label): part for label, part in value.items()}
    return None


def fields(name: str, value: Any, labels: Sequence[str], among_others: bool = False) -> Any:
    """Put the parts of a `labelled` value in the order of `labels`; leave other values alone."""
    if isinstance(value, Set):
        raise InputError(f"{name} is a set, which has no order; give ({', '.join(labels)})")
    if (parts := labelled(value)) is None:
        return [value[at] for at in range(len(value))] if isinstance(value, Mapping) else value
    if not set(labels) <= parts.keys():  # r and R can both be there
        parts = {label.strip().lower(): part for label, part in parts.items()}
        parts = {
            label: parts.pop(label.lower()) for label in labels if label.lower() in parts
        } | parts
    if not set(labels) <= parts.keys() or (len(parts) > len(labels) and not among_others):
        raise InputError(f"{name} must have the labels {', '.join(labels)}, not {', '.join(parts)}")
    return [parts[label] for label in labels]


def folder(name: str, value: Any) -> str | bool | None:
    """Read a folder, or true or false. A blank gives None, and never the working directory."""
    word = str(value).strip().lower()
    if word in ("", "none", "null", "~") and not isinstance(value, os.PathLike):
        return None
    if word in ("true", "yes", "on", "false", "no", "off") and not isinstance(value, os.PathLike):
        return flag(name, value)
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a folder, not {value!r}")
    return os.fspath(value)


def words(name: str, value: Any) -> list[str]:
    """Read one word or a list of words."""
    value = _plain(value)
    if isinstance(value, str):
        value = re.findall(r"[^\s,'\"]+", value.strip("[]()"))
    if not _is_list(value) or not (found := [str(word) for word in value]):
        raise InputError(f"{name} must be a name or a list of names, not {value!r}")
    return found


def strategies(value: Any) -> list[str]:
    """Read "C", "D" or both."""
    return [choice("strategy", name, ("C", "D")) for name in words("strategy", value)]


def flag(name: str, value: Any) -> bool:
    """Read true or false."""
    text = str(_plain(value)).lower()
    if text not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return text in ("true", "yes", "on", "1")


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """Read one of the `allowed` names, in any case. Where two differ only in that, it decides."""
    text = str(_plain(value))
    for option in sorted(allowed, key=lambda option: option != text):
        if option.lower() == text.lower():
            return option
    raise unknown(name, value, allowed)


def unknown(kind: str, value: Any, allowed: Collection[str]) -> InputError:
    """Make the error for a name that is not allowed, with the nearest one that is."""
    by_lower = {option.lower(): option for option in allowed}
    nearest = difflib.get_close_matches(str(value).lower(), by_lower, n=1)
    hint = f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""
    return InputError(f"unknown {kind} {value!r}.{hint} Choose from: {', '.join(allowed)}")
