from collections.abc import Iterable

from pdlib.paper.claims.verdicts import decide


def all_or_some(cases: Iterable[object]) -> str:
    """Answer whether something happens in all of the `cases`, or else in some."""
    cases = list(cases)
    return decide(cases and all(cases), any(cases))


def listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:g}" for value in values) or "none"
