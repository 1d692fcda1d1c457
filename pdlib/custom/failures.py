"""Say in one line why a user's rule did not compile or run."""

import dis
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import CodeType

from pdlib.custom import source
from pdlib.custom.copying import codes
from pdlib.model.rules import Rule
from pdlib.support.errors import InputError

_UNSUPPORTED = {
    "IMPORT_NAME": "numba cannot compile an import; move it to the top of the file",
    "YIELD_VALUE": "numba cannot compile a generator here; use a for loop, and return a number",
    "STORE_GLOBAL": "a rule cannot change a global; keep to local variables",
}


def failure(rule: Rule, error: Exception) -> InputError:
    """Turn what numba or `rule` itself raised into a cause, a line and a remedy."""
    for code in codes(rule):
        for step, cause in _suspects(code, str(error)):
            line, file = step.positions and step.positions.lineno, Path(code.co_filename).name
            return InputError(f"rule {rule.__name__}, line {line} of {file}: {cause}")
    if isinstance(error, IndexError):
        return InputError(f"rule {rule.__name__} reads past the end of an array")
    place, reason = _where_and_why(rule, error)
    if not type(error).__module__.startswith("numba"):
        lines = _lines_of_powers(rule) if "**" in reason else ""
        return InputError(f"rule {rule.__name__}{lines} raised {type(error).__name__}: {reason}")
    if "readonly" in reason and re.search("setitem|modify", reason):
        reason = "it writes to an array that it may only read"
    if re.search(r"there is no \w+\((reflected )?list\(", reason):
        reason += "; make the list an array first, with np.array"
    if "getitem(float64" in reason:
        reason += "; a parameter is one number, so for an array by player use traits"
    return InputError(
        f"numba cannot compile rule {rule.__name__}{place}: {reason}. Use numbers, arrays and "
        "loops, and return one number"
    )


def _lines_of_powers(rule: Rule) -> str:
    """Compiled code knows no line, so name all those that have a power."""
    lines = {
        f"line {each.positions.lineno} of {Path(code.co_filename).name}": None
        for code in codes(rule)
        for each in source.instructions(code)
        if each.opname == "BINARY_OP" and each.argrepr in ("**", "**=") and each.positions
    }
    return f", at {' or '.join(lines)}," if lines else ""


def _where_and_why(rule: Rule, error: Exception) -> tuple[str, str]:
    """Pick the user's line and the first reason from a page of numba's text."""
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    files = {Path(code.co_filename).name for code in codes(rule)}
    places = re.findall(r'File "(?:.*[/\\])?(.*)", line (\d+)', report)
    place = next((f" at line {at} of {file}" for file, at in places if file in files), "")
    reasons = [each.strip() for each in report.splitlines() if each.strip()]
    reason = next((each for each in reasons if not each.startswith("Failed in")), "")
    signature = re.search(r">>> (.*)", report) if reason.startswith("No impl") else None
    return place, (f"there is no {signature[1]}" if signature else reason.rstrip(":."))[:200]


def _suspects(code: CodeType, report: str) -> Iterator[tuple[dis.Instruction, str]]:
    """Find the usual mistakes, which numba reports without their cause."""
    for each in source.instructions(code):
        if each.opname in _UNSUPPORTED:
            yield each, _UNSUPPORTED[each.opname]
        elif each.opname == "LOAD_GLOBAL" and f"name {each.argval!r} is not defined" in report:
            yield each, f"{each.argval!r} is not defined; define or import it"
    if re.search(r"\bnone\b|None\b", report):
        for before, each in pairwise(dis.get_instructions(code)):
            returned = each if each.opname == "RETURN_CONST" else before
            if "RETURN" in each.opname and "CONST" in returned.opname and returned.argval is None:
                yield each, "it can end here without a value; return a probability on every path"
