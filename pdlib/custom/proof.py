"""The proof that a rule reads its neighbourhood alone, and cannot tell one player from another.

The proof follows the rule's arguments through numba's intermediate code, in which each variable
is assigned once, and through its helpers. It gives each variable a kind. Players and the arrays
over all players are *hidden*, and all else is plain. Anything may be done with plain values. A
hidden one may be copied, packed into a tuple or a list, zipped, and handed to a helper. Beyond
that, only the operations in `ALLOWED` may touch it. Any other stops the proof.

That list is enough. Give the players other numbers, and change the arrays outside the
neighbourhood at will. Each operation on the list then yields the same plain value as before, or
the same players under their new numbers. The other operations see plain values alone, and have no
other source of knowledge (`identity.py` sees to that). So, statement by statement, every plain
value stays the same, and with them every branch and the result. This holds at every K, in every
game and for any value of a parameter, since the proof never looks at their values.

A table needs more of some arrays: that the rule looks them up at `x` or `y`, and nowhere else. So
the proof follows those two players by name, for as long as they are only copied. An array that is
`OfPair` appears in no operation on the list, and can only be looked up at a player with a name.
"""

import inspect
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from numba.extending import is_jitted

from pdlib.custom.copying import python
from pdlib.model import rules

Kind = object  # one of the next three, a tuple of kinds, or one of the classes below
PLAIN = "a plain value"
PLAYERS = "a player"  # or an array, a list or an iterator of them
BY_PLAYER = "an array over all players"


@dataclass(frozen=True)
class _Named:
    """One of these players. Where its path meets that of another, it becomes just a player."""

    names: frozenset[str]


@dataclass(frozen=True)
class OfPair:
    """An array over all players that may be looked up at `x` and `y` alone."""

    name: str


X, Y = _Named(frozenset("x")), _Named(frozenset("y"))

ALLOWED: dict[tuple[object, ...], Kind] = {
    (operator.getitem, BY_PLAYER, PLAYERS): PLAIN,  # payoff[z], cooperates[neighbours]
    (operator.getitem, PLAYERS, PLAIN): PLAYERS,  # neighbours[0], neighbours[1:]
    (operator.eq, PLAYERS, PLAYERS): PLAIN,
    (operator.ne, PLAYERS, PLAYERS): PLAIN,
    (operator.contains, PLAYERS, PLAYERS): PLAIN,
    (len, PLAYERS): PLAIN,
    (".size", PLAYERS): PLAIN,
    (".shape", PLAYERS): PLAIN,
    ("getiter", PLAYERS): PLAYERS,
    ("iternext", PLAYERS): (PLAYERS, PLAIN),  # the next one, and whether there is one
    ("exhaust_iter", PLAYERS): PLAYERS,
}
Operations = frozenset[tuple[object, ...]]
Read = tuple[str, str]  # an array, and whose entry: "x" or "y"


class NotLocalError(Exception):
    """Says why a rule could not be proven to be local."""


@dataclass(frozen=True, eq=False)
class Constant:
    """A plain value that is known before the rule runs."""

    value: Any


EVERYONE = Constant(None)  # the number of players, which only a lenient proof lets a rule see


@dataclass(eq=False)
class _List:
    """A list that holds whichever kind is first put in it. Its method `append` shares this."""

    kind: Kind = None


@dataclass(frozen=True)
class _Zipped:
    """What `zip` or `enumerate` makes of players: tuples of these kinds."""

    kinds: tuple[Kind, ...]


def settled(kind: Kind) -> Kind:
    """Forget a constant's value, close a list to other kinds, and simplify a uniform tuple."""
    if isinstance(kind, _List):
        kind.kind = kind.kind or PLAIN
        return kind.kind
    if isinstance(kind, tuple):
        parts = tuple(map(settled, kind))
        return next((each for each in (PLAIN, PLAYERS) if set(parts) <= {each}), parts)
    return PLAIN if isinstance(kind, Constant) else PLAYERS if isinstance(kind, _Named) else kind


def _either(kinds: Sequence[Kind]) -> _Named | None:
    """Join the kinds of paths that meet, if each of them brings `x` or `y`."""
    named = [each.names for each in kinds if isinstance(each, _Named)]
    if not named or len(named) < len(kinds):
        return None
    return _Named(frozenset().union(*named))


def _type_if_known(kind: Kind) -> object:
    if isinstance(kind, tuple) and settled(kind) == PLAIN:
        return tuple
    return type(kind.value) if isinstance(kind, Constant) else settled(kind)


class Proof:
    """The kinds of the variables in one call of one function.

    A helper of pdlib's own is `called_at` a line of the user's, which stands for all its lines.
    """

    def __init__(self, lenient: Operations = frozenset(), called_at: str = "") -> None:
        self.lenient, self.called_at = lenient, called_at
        self.reads: set[Read] = set()
        self.kinds: dict[str, Kind] = {}
        self.attributes: dict[str, str] = {}  # of the variables that were set to one
        self.place = ""

    def result(self, function: Any, arguments: Sequence[Kind], named: dict[str, Kind]) -> Kind:
        """Return the kind of what `function` returns."""
        from numba.core import compiler, ir, ir_utils, ssa

        signature = inspect.signature(function)
        given = signature.bind(*arguments, **named).arguments
        taken = [
            given.get(name, Constant(each.default)) for name, each in signature.parameters.items()
        ]
        blocks = ssa.reconstruct_ssa(compiler.run_frontend(function, inline_closures=True)).blocks
        statements = [each for at in ir_utils.find_topo_order(blocks) for each in blocks[at].body]
        returned, joins = [], []
        for statement in statements:
            line, file = statement.loc.line, Path(statement.loc.filename).name
            self.place = self.called_at or f"line {line} of {file}"
            if isinstance(statement, ir.Return):
                returned.append(self.kinds[statement.value.name])
                continue
            if not isinstance(statement, ir.Assign):  # a branch, or a write into an array
                self._listed(type(statement).__name__, self._of(statement.list_vars()))
                continue
            value = statement.value
            if isinstance(value, ir.Arg):
                kind = taken[value.index]
            elif isinstance(value, ir.Const | ir.Global | ir.FreeVar):
                kind = Constant(value.value)
            elif isinstance(value, ir.Var):
                kind = self.kinds[value.name]
            elif value.op == "phi":  # where paths meet; those round a loop are not known yet
                names = [getattr(each, "name", "") for each in value.incoming_values]
                first = next((self.kinds[name] for name in names if name in self.kinds), PLAIN)
                kind = first if isinstance(first, _List) else settled(first)
                kind = _either([self.kinds.get(name) for name in names]) or kind
                joins.append((self.place, names))
            else:
                kind = self._expression(value)
                if value.op == "getattr":
                    self.attributes[statement.target.name] = f".{value.attr}"
            self.kinds[statement.target.name] = kind
        for self.place, names in joins:  # numba puts a zero in a variable that was never assigned
            self._common([self.kinds.get(name, PLAIN) for name in names])
        return _either(returned) or self._common(returned)

    def _of(self, variables: Sequence[Any]) -> list[Kind]:
        return [self.kinds[each.name] for each in variables]

    def _common(self, kinds: Sequence[Kind]) -> Kind:
        if len(distinct := set(map(settled, kinds))) > 1:
            raise NotLocalError(f"at {self.place}, one name holds players and other values or none")
        return next(iter(distinct), PLAIN)

    def _expression(self, expression: Any) -> Kind:
        step, operands = expression.op, self._of(expression.list_vars())
        if step == "call":
            arguments = self._of(expression.args)
            rest = self.kinds[expression.vararg.name] if expression.vararg else ()
            named = {name: self.kinds[each.name] for name, each in expression.kws}
            if isinstance(rest, tuple) and not expression.varkwarg:
                return self._call(expression.func.name, [*arguments, *rest], named)
        if step == "static_getitem" and expression.index_var is None:
            operands.append(Constant(expression.index))
        if step in ("pair_first", "pair_second") and isinstance(operands[0], tuple):
            return operands[0][step == "pair_second"]
        match step, *operands:
            case "build_tuple", *items:
                return tuple(items)
            case "build_list", *items if settled(tuple(items)) in (PLAIN, PLAYERS):
                return _List(settled(tuple(items)) if items else None)
            case ("cast", _) | ("exhaust_iter", tuple()) | ("getiter", _Zipped()):
                return operands[0]
            case "iternext", _Zipped(kinds):
                return kinds, PLAIN
            case "getitem" | "static_getitem", tuple(items), Constant(int(at)):
                return items[at]
            case "getitem", OfPair(array), _Named(players):
                self.reads |= {(array, player) for player in players}
                return PLAIN
            case "getattr", Constant(ModuleType() as module):
                return Constant(getattr(module, expression.attr))
            case "getattr", _List() as target if expression.attr == "append":
                return target
            case "getattr", _:
                return self._listed(f".{expression.attr}", operands)
        is_operator = step in ("unary", "binop", "inplace_binop", "getitem", "static_getitem")
        return self._listed(expression.fn if is_operator else step, operands)

    def _call(self, name: str, arguments: list[Kind], named: dict[str, Kind]) -> Kind:
        callee = self.kinds[name]
        function = callee.value if isinstance(callee, Constant) else None
        if isinstance(callee, _List) and settled(arguments[0]) in (PLAIN, PLAYERS):
            callee.kind = callee.kind or settled(arguments[0])
            self._common([callee, *arguments])
            return PLAIN
        operands = (*arguments, *named.values())
        if function is bool and len(operands) == 1 and isinstance(operands[0], _List):
            return PLAIN  # it asks only whether the list's length is 0
        if function is range and operands == (EVERYONE,) and (range, EVERYONE) in self.lenient:
            return PLAYERS
        if settled((callee, *operands)) == PLAIN:
            return PLAIN
        is_ours = isinstance(function, FunctionType) and function.__globals__ is vars(rules)
        if is_ours or is_jitted(function):
            inner = Proof(self.lenient, self.place if is_ours else "")
            kind = inner.result(python(function), arguments, named)
            self.reads |= inner.reads
            return kind
        kinds = tuple(map(settled, operands))
        if function is zip and set(kinds) <= {PLAIN, PLAYERS} and not named:
            return _Zipped(kinds)
        if function is enumerate and kinds in ((PLAYERS,), (PLAYERS, PLAIN)) and arguments:
            return _Zipped((PLAIN, PLAYERS))
        if function is None:
            return self._listed(
                self.attributes.get(name, "a variable function"), [callee, *operands]
            )
        return self._listed(function, operands)

    def _listed(self, operation: object, operands: Sequence[Kind]) -> Kind:
        kinds = tuple(map(settled, operands))
        if (operation, *kinds) in ALLOWED:
            return ALLOWED[operation, *kinds]
        spellings = {(operation, *kinds), (operation, *map(_type_if_known, operands))}
        if set(kinds) <= {PLAIN}:
            return PLAIN
        if spellings & self.lenient:
            return EVERYONE if operation in (len, ".size") else PLAIN
        for each in kinds:
            if isinstance(each, OfPair):
                raise NotLocalError(f"{self.place} may read {each.name} beyond x and y")
        name = "a truth test" if operation is bool else getattr(operation, "__name__", operation)
        shown = " and ".join(each if isinstance(each, str) else "a tuple" for each in kinds)
        raise NotLocalError(f"{self.place} applies {name} to {shown}")
