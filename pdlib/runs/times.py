"""Read the times at which a user wants to look at a run."""

from pdlib.runs import memory
from pdlib.support import inputs
from pdlib.support.hints import Numbers


def read_times(name: str, times: Numbers, last: int, bytes_each: int) -> list[int]:
    """Return the nearest whole steps, in order and each once.

    A list whose results could not fit in memory is refused first, since reading it would take long.
    """
    if isinstance(times, range) and times:
        inputs.count(name, times[-1], 0, last)
    count = min(inputs.length(times), last + 1)
    memory.require(count * bytes_each, f"looking at {count:,} times", f"the number of {name}")
    asked = inputs.numbers(name, times, 0, inputs.MOST_STEPS)
    return sorted({inputs.count(name, round(time), 0, last) for time in asked})
