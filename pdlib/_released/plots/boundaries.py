import pandas as pd
from matplotlib.axes import Axes

from pdlib.plots.results import plot


def draw_phases(axes: Axes, thresholds: pd.DataFrame, x: str, **wanted: object) -> None:
    plot(thresholds, axes, x=x, value=None, by=None, kind=None, mark=None, **wanted)
