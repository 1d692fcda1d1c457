"""Make a user's words safe for matplotlib, and break lines where they would not fit."""

import re

from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

_DOLLAR = r"(?<!\\)\$"
_FORMULA = re.compile(rf"{_DOLLAR}(.*?){_DOLLAR}")
# A line may break at a space, but neither inside a formula nor around the sign in "r = 0.1".
_WORD = re.compile(rf"(?:{_DOLLAR}.*?{_DOLLAR}| [=<≥] |\S)+")


def literal(name: object) -> str:
    r"""Escape the dollar signs of a name, unless they enclose formulas, as in "$\alpha$"."""
    lines = []
    for line in str(name).split("\n"):  # matplotlib reads each by itself
        is_safe = not re.search(_DOLLAR, line) or _has_formulas(line)
        lines.append(line if is_safe else re.sub(_DOLLAR, r"\\$", line))
    return "\n".join(lines)


def _has_formulas(text: str) -> bool:
    if len(re.findall(_DOLLAR, text)) % 2:
        return False
    for inside in _FORMULA.findall(text):
        if inside != inside.strip() and not re.search(r"[\\^_=]", inside):  # as in "$5 or $10"
            return False
    try:
        MathTextParser("path").parse(text)
    except ValueError:
        return False
    return True


def wrap(text: Text, room: float) -> None:
    """Break a text into lines that are at most `room` pixels long, as far as its words allow."""
    if _length(text) <= room:
        return
    lines: list[str] = []
    for line in text.get_text().split("\n"):
        first, *others = _WORD.findall(line) or [""]
        lines.append(first)
        for word in others:
            text.set_text(f"{lines[-1]} {word}")
            if _length(text) <= room:
                lines[-1] = text.get_text()
            else:
                lines.append(word)
    text.set_text("\n".join(lines))


def _length(text: Text) -> float:
    extent = text.get_window_extent()
    return extent.height if text.get_rotation() == 90 else extent.width
