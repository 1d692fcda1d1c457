"""The book's figures stay readable after a dark style, and their keys list only what is drawn."""

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from pdlib.plots import draw


def listed(axes):
    return [text.get_text() for text in draw.key(axes.figure).texts]


def picture():
    figure, axes = pyplot.subplots(figsize=(2, 2), dpi=50)
    draw.curve(axes, [0, 1], [0, 1], [0.1, 0.1], [True, False], label="curve")
    axes.set(title="title", xlabel="x")
    axes.text(0.5, 0.2, "text")
    draw.key(figure)
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())


def test_the_style_sheet_undoes_a_dark_style():
    with matplotlib.style.context(draw.STYLE):
        usual = picture()
    with matplotlib.style.context(["dark_background", draw.STYLE]):
        np.testing.assert_array_equal(picture(), usual)


def test_a_key_leaves_out_what_has_no_value_or_lies_outside_the_axes():
    axes = pyplot.figure().add_subplot(xlim=(0, 1), ylim=(0, 1))
    draw.curve(axes, [], [], label="empty")
    draw.curve(axes, [0, 1], [np.nan, np.nan], drifting=True, label="unknown")
    draw.curve(axes, [0.5, 2], [0.5, 0.5], drifting=[False, True], label="partly inside")
    axes.plot([-1, 2], [0.5, 0.5], label="passing through")
    axes.plot([-1, 2], [0.5, 0.5], "x", label="on both sides")
    axes.plot([0.5], [np.nan], label="no value")
    axes.plot([], [], label="stand-in")
    axes.axhline(3, label="line above")
    axes.axvspan(-2, -1, label="band beside")
    axes.fill_between([2, 3], 0, 1, label="area beside")
    axes.scatter([0.5], [0.5], label="dot")
    assert listed(axes) == ["partly inside", "passing through", "stand-in", "dot"]
    axes.set_xlim(0, 3)
    assert {"still drifting", "on both sides", "area beside"} <= {*listed(axes)}


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        ("estimate", ["rule"]),
        ("theory", ["rule", draw.RARE]),
        ("bounds", ["rule", draw.BOUNDS]),
        ("none", []),
    ],
)
def test_a_boundary_is_listed_by_a_mark_that_it_has(kind, labels):
    axes = pyplot.figure().add_subplot()
    table = pd.DataFrame({"K": [0.1, 1], "r_c": 0.1, "r_c_err": 0.01, "kind": kind})
    draw.boundary(axes, table, label="rule")
    assert listed(axes) == labels
