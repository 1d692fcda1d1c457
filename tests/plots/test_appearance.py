"""`plot` draws at the user's size and in the user's style, and its words can be read."""

import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image

import pdlib

CURVE = pd.DataFrame({"rule": "mine", "K": 1, "r": [0, 0.1], "rho": [0.8, 0.2], "rho_sem": 0.01})


def thresholds(rule, upper, lower):
    table = pd.DataFrame({"rule": rule, "K": [0.1, 0.3, 1], "r_c_err": 0.002})
    return pd.concat([table.assign(strategy="C", r_c=upper), table.assign(strategy="D", r_c=lower)])


def words(figure):
    figure.draw_without_rendering()
    texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    axes = [axis for each in figure.axes for axis in (each.xaxis, each.yaxis)]
    ticks = {label for axis in axes for label in axis.get_ticklabels(which="both")}
    return [text for text in texts if text not in ticks]


def pixels(axes):
    axes.figure.savefig(file := io.BytesIO(), format="png")
    return Image.open(file).size


def test_the_users_size_and_dpi_reach_the_file():
    assert pixels(pdlib.plot(CURVE, figsize=(3.5, 3), dpi=60)) == (210, 180)
    assert pixels(pdlib.plot(CURVE, pyplot.subplots()[1], figsize=(3, 2), dpi=50)) == (150, 100)
    with matplotlib.rc_context({"figure.figsize": (3, 2), "figure.dpi": 40}):
        assert pixels(pdlib.plot(CURVE)) == (120, 80)


def test_the_users_fonts_hold_and_no_setting_is_changed():
    with matplotlib.rc_context({"font.size": 8, "font.family": "serif", "axes.labelsize": 7}):
        before = dict(matplotlib.rcParams)
        axes = pdlib.plot(CURVE, title="title")
        assert dict(matplotlib.rcParams) == before
    texts = [*words(axes.figure), *axes.get_xticklabels()]
    assert {text.get_family()[0] for text in texts} == {"serif"}
    labels = {axes.xaxis.label, axes.yaxis.label}
    assert {text.get_size() for text in labels} == {7}
    assert {text.get_size() for text in texts if text not in labels} == {8}


def lightness(colour):
    return np.dot(to_rgb(colour), [0.3, 0.59, 0.11])


@pytest.mark.parametrize("table", [CURVE, thresholds("mine", 0.1, -0.1)])
def test_words_and_lines_stand_out_from_a_dark_background(table):
    with matplotlib.style.context("dark_background"):
        axes = pdlib.plot(table)
    assert lightness(axes.figure.get_facecolor()) == 0
    assert min(lightness(each.get_color()) for each in (*words(axes.figure), *axes.lines)) > 0.4


@pytest.mark.parametrize(
    ("rules", "layout"), [(1, "own"), (3, "own"), (3, "constrained"), (1, "none")]
)
def test_a_narrow_phase_diagram_is_tidy(rules, layout):
    table = pd.concat(thresholds(f"rule {n}", 0.1 + n / 50, -0.1 - n / 50) for n in range(rules))
    given = None
    if layout != "own":
        _, given = pyplot.subplots(layout=layout, gridspec_kw={"left": 0.25, "top": 0.8})
    title = "A title that is much too long for so narrow a figure"
    axes = pdlib.plot(table, given, figsize=(3.375, 3), title=title)
    for text in words(axes.figure):
        assert axes.figure.bbox.count_contains(text.get_window_extent().corners()) == 4, text
    assert not axes.get_legend().get_window_extent().overlaps(axes.bbox)
    assert {text.get_text() for text in axes.texts} == {"all C", "C + D", "all D"}
    upper, lower = (each[0] for each in axes.containers[:2])
    assert upper.get_markerfacecolor() != lower.get_markerfacecolor()


def test_a_phase_is_named_only_where_it_is():
    table = thresholds("mine", 0.1, -0.1)
    (name,) = pdlib.plot(table, ylim=(-0.05, 0.05)).texts
    assert name.get_text() == "C + D"
    thin = pdlib.plot(thresholds("mine", 0.001, 0), ylim=(-1, 1))
    (pointer,) = (text for text in thin.texts if text.get_text() == "C + D")
    assert 0 < pointer.xy[1] < 0.001
    again = pdlib.plot(thresholds("other", 0.5, -0.5), pdlib.plot(table))
    assert not again.texts


def test_a_subfigure_gets_a_phase_diagram_for_each_rule():
    table = pd.concat([thresholds("a", 0.1, -0.1), thresholds("b", 0.2, 0)])
    theory = thresholds("a", 0.3, -0.2).assign(closure="averaged")
    _, below = pyplot.figure().subfigures(2)
    pdlib.plot(pd.concat([table, theory]), below, by="rule", title="phases")
    assert below.get_suptitle() == "phases"
    assert [axes.get_title("left") for axes in below.axes] == ["a", "b"]
    assert [(len(axes.containers), len(axes.texts)) for axes in below.axes] == [(4, 3), (2, 3)]
    assert below.legends[0].texts[-1].get_text() == "pair approximation"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("$", r"\$"),
        ("cost$_$", r"cost\$_\$"),
        ("$5 or $10", r"\$5 or \$10"),
        (r"$\alpha_1$", r"$\alpha_1$"),
        ("_mine", "_mine"),
    ],
)
def test_a_users_name_appears_as_it_was_meant(name, shown):
    joined = pd.concat([CURVE.assign(**{name: 1}), CURVE.assign(**{name: 2})])
    cases = {
        shown: pdlib.plot(CURVE.assign(rule=name)),
        f"{shown} = 2": pdlib.plot(joined),
    }
    for label, axes in cases.items():
        assert label in [text.get_text() for text in words(axes.figure)]
    if "$" in name:
        axes = pdlib.plot(CURVE.assign(**{name: CURVE.rho}), value=name, title=name, label=name)
        assert [text.get_text() for text in words(axes.figure)].count(shown) == 3
