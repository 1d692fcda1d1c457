"""The identities that earlier releases gave a rule. `keys.py` says how they differ."""

import ast
import inspect
import sys
import textwrap
from types import CodeType, FunctionType

from pdlib.custom import source
from pdlib.custom.copying import python
from pdlib.custom.identity import Describer
from pdlib.model.rules import NAMED_RULES


class _NoTextError(Exception):
    pass


class UpTo12(Describer):
    rivals_of_math = False


class _In10(UpTo12):
    def text(self, function: FunctionType) -> str:
        if (text := released_text(function)) is None:
            raise _NoTextError
        return text


def released_identity(rule: object) -> str | None:
    """Return the identity that version 1.0 gave a rule, unless other rules could have had it."""
    function = python(rule)
    if not isinstance(function, FunctionType) or function in NAMED_RULES.values():
        return None
    try:
        return _In10().identity(function)
    except _NoTextError:
        return None


def released_text(function: FunctionType) -> str | None:
    """Return the text that version 1.0 keyed `function` by, or None if others could share it."""
    code, steps = function.__code__, _bytecode(function.__code__)
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
        compiled = source._inner(compile(tree, "", "exec"))[-1:]
    except (OSError, SyntaxError, TypeError):  # the last if it wraps a partial
        compiled = []
    if steps in map(_bytecode, compiled) and isinstance(tree.body[0], ast.FunctionDef):
        return None if source._has_keywords(tree.body[0]) else source._unparsed(tree.body[0])
    return None if "<unknown>" in steps or _hides_arguments(code) else sys.version + steps


def _bytecode(code: CodeType) -> str:
    steps = [(each.opname, each.argval) for each in source.instructions(code)]
    return repr((code.co_varnames, steps))


def _hides_arguments(code: CodeType) -> bool:
    return any(each.co_argcount > 1 or _hides_arguments(each) for each in source._inner(code))
