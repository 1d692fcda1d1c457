"""Make a user's words safe for matplotlib, and break lines where they would not fit."""

import re

from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

_DOLLAR = r"(?<!\\)\$"
_FORMULA = re.compile(rf"{_DOLLAR}(.*?){_DOLLAR}")
# A line may break at a space, but neither inside a formula nor around the sign in "r = 0.1".
_WORD = re.compile(rf"(?:{_DOLLAR}.*?{_DOLLAR}| = |\S)+")


def literal(name: object) -> str:
    r"""Escape the dollar signs of a name, unless they enclose formulas, as in "$\alpha$"."""
    text = str(name)
    if not re.search(_DOLLAR, text) or _has_formulas(text):
        return text
    return re.sub(_DOLLAR, r"\\$", text)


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
    if not text.get_text() or "\n" in text.get_text() or _length(text) <= room:
        return
    lines: list[str] = []
    for word in _WORD.findall(text.get_text()):
        text.set_text(" ".join([*lines[-1:], word]))
        if lines and _length(text) <= room:
            lines[-1] = text.get_text()
        else:
            lines.append(word)
    text.set_text("\n".join(lines))


def _length(text: Text) -> float:
    extent = text.get_window_extent()
    return extent.height if text.get_rotation() == 90 else extent.width
