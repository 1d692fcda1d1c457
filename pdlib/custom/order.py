"""The first six arguments of a rule go by position. Notice names that suggest another order."""

import inspect
from pathlib import Path

from pdlib.custom.copying import codes
from pdlib.model.experiment import OF_GAME, further
from pdlib.model.rules import Rule
from pdlib.support.errors import InputError, InputWarning, warn

USUAL = "x", "y", "neighbours", "cooperates", "payoff", "K"
_WORDS = {"neighbours", "cooperates", "payoff"}  # a single letter can stand for anything
_SPELLINGS = {"neighbors": "neighbours", "payoffs": "payoff", "pay": "payoff", "coop": "cooperates"}
_NOISE = "K", "k", "noise", "kappa", "temperature"


def check(rule: Rule) -> None:
    """Refuse the usual names in another order, and warn of any other name that raises a doubt."""
    if not (cause := doubt(rule)):
        return
    code = codes(rule)[0]
    message = (
        f"rule {rule.__name__}, line {code.co_firstlineno} of {Path(code.co_filename).name}: "
        f"{cause}. The first six arguments go by position, and are {', '.join(USUAL)}; put your "
        "own after them"
    )
    names = [_SPELLINGS.get(each.name, each.name) for each in _first_six(rule)]
    moved = {name for name, usual in zip(names, USUAL, strict=False) if name != usual}
    # Some papers do call the player who may switch y, and its neighbour x.
    is_shuffled = set(names) == set(USUAL) and moved - {"x", "y"}
    if is_shuffled or len(moved & _WORDS) > 1:
        raise InputError(message)
    warn(message, InputWarning)


def doubt(rule: Rule) -> str | None:
    """Say why one of the first six arguments may get something else than was meant."""
    for usual, argument in zip(USUAL, _first_six(rule), strict=False):
        name = _SPELLINGS.get(argument.name, argument.name)
        if name != usual and name in USUAL:
            return f"{argument.name} stands in the place of {usual}"
        is_temperature = name == "T" and "S" not in further(rule)
        if usual == "K" and name in OF_GAME and not is_temperature:
            return f"{name} gets the noise K and not the game's value"
        if argument.default is not argument.empty and name not in (usual, *_NOISE):
            return f"{argument.name} gets {usual} and not its default"
    return None


def _first_six(rule: Rule) -> list[inspect.Parameter]:
    signature = inspect.signature(rule, follow_wrapped=False)
    return [signature.parameters[name] for name in signature.bind_partial(*range(6)).arguments]
