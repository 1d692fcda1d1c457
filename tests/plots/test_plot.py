"""Each kind of result gets its kind of picture, with the numbers in the right places."""

import io
from itertools import cycle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import ListedColormap, to_rgb, to_rgba
from own_rules import teaching
from PIL import Image

import pdlib
from pdlib.cli import main
from pdlib.plots.states import TILES
from pdlib.plots.style import COOPERATOR, DEFECTOR, DENSITY, OTHERS, RULE

SHORT = {"L": 8, "relax": 0, "steps": 16}


@pytest.mark.parametrize("per", ["point", "replica"])
def test_curves_have_the_densities_and_their_errors(per):
    job = {"K": [0.1, 1], "r": [0.2, 0, 0.1]} | SHORT
    mine = pyplot.figure().add_subplot()
    assert pdlib.plot(pdlib.sweep("local", per=per, **job), mine) is mine
    labels = [text.get_text() for text in mine.get_legend().texts]
    assert labels == ["$K = 0.1$", "$K = 1$", "still drifting"]
    opened = [line.get_xydata() for line in mine.lines if line.get_markerfacecolor() == "white"]
    drifting = pdlib.sweep("local", **job).query("~stationary").sort_values(["K", "r"])
    np.testing.assert_allclose(np.concatenate(opened), drifting[["r", "rho"]])
    rows = pdlib.sweep("local", **job).query("K == 1").sort_values("r")
    line, _, (bars,) = mine.containers[1]
    np.testing.assert_allclose(line.get_xydata(), rows[["r", "rho"]])
    np.testing.assert_allclose([np.ptp(bar[:, 1]) / 2 for bar in bars.get_segments()], rows.rho_sem)


@pytest.mark.parametrize(
    ("job", "x", "y"),
    [
        ({"K": 0.5, "T": "0:2:3", "S": [1, -1]}, "T", "S"),
        ({"K": np.geomspace(0.1, 2, 7), "r": "0:0.3:8"}, "K", "r"),
    ],
)
def test_a_plane_is_a_map_for_each_rule(job, x, y):
    tables = [pdlib.sweep(rule, **job, **SHORT) for rule in ("pairwise", "local")]
    *panels, _ = pdlib.plot(pd.concat(tables)).figure.axes
    for axes, table in zip(panels, tables, strict=True):
        assert axes.get_title("left") == table.rule[0]
        mesh = axes.collections[0]
        corners = mesh.get_coordinates()
        for _, row in table.iterrows():
            cell = (
                np.searchsorted(corners[:, 0, 1], row[y]),
                np.searchsorted(corners[0, :, 0], row[x]),
            )
            assert mesh.get_array()[cell[0] - 1, cell[1] - 1] == row.rho


def test_the_density_darkens_steadily_from_the_defectors_to_the_cooperators():
    colours = DENSITY(np.linspace(0, 1, 11))[:, :3]
    np.testing.assert_allclose(colours[[0, -1]], [to_rgb(DEFECTOR), to_rgb(COOPERATOR)])
    assert (np.diff(colours**2.2 @ [0.2126, 0.7152, 0.0722]) < 0).all()


def test_no_two_rules_share_a_colour_or_a_symbol():
    looks = [*RULE.values(), *OTHERS]
    assert len({look["color"] for look in looks} - {COOPERATOR, DEFECTOR}) == len(looks)
    assert len({look["marker"] for look in looks}) == len(looks)


@pytest.mark.parametrize("K", [[0], [0, 0.5, 1], [0, 0.01, 0.1, 1], [0.01, 0.5, 1]])
def test_the_noise_is_never_negative(K):
    table = pd.DataFrame({"K": K, "rho": 0.5, "r": 0.1})
    lines = table.drop(columns=["rho", "r"]).assign(strategy="C", r_c=0.1, r_c_err=0.01)
    drawn = [pdlib.plot(table), pdlib.plot(lines)]
    if len(K) > 1:
        drawn.append(pdlib.plot(pd.concat([table, table.assign(r=0.2)]), kind="map"))
    for axes in drawn:
        left, right = axes.get_xlim()
        assert 0 <= left <= min(K) <= max(K) < right


def test_thresholds_name_the_phases_in_their_order():
    axes = pdlib.plot(pdlib.pair_threshold("pairwise", [0.3, 0.5, 1], ["C", "D"]))
    upwards = sorted(axes.texts, key=lambda text: text.get_position()[1])
    assert [text.get_text() for text in upwards] == ["all C", "C + D", "all D"]


@pytest.mark.parametrize(
    "graph", ["square", "kagome", "triangular", "scale-free", nx.path_graph(5)]
)
def test_a_run_shows_its_density_and_its_players(graph):
    size = {"L": 8} if isinstance(graph, str) else {}
    run = pdlib.simulate("local", 1, 0, graph=graph, relax=0, steps=5, **size)
    density, players = pdlib.plot(run).figure.axes
    np.testing.assert_array_equal(density.lines[0].get_ydata(), run.density)
    drawn = (players.images or players.collections)[-1]
    np.testing.assert_array_equal(drawn.get_array().ravel(), run.final.ravel())


def test_a_film_shows_the_run_and_appears_in_a_notebook(tmp_path):
    run = pdlib.simulate("local", 0.83, 0.3, L=20, relax=0, steps=8)
    pdlib.animate(run, tmp_path / "run.gif")
    film = Image.open(tmp_path / "run.gif")
    assert film.n_frames == 9
    for time in (0, 8):
        film.seek(time)
        pixels = np.asarray(film.convert("RGB"))[-400:] / 255
        is_blue = np.abs(pixels - to_rgb(COOPERATOR)).max(axis=2) < 0.1
        assert is_blue.mean() == pytest.approx(run.density[time], abs=0.01)
    assert "data:image/gif;base64" in run._repr_mimebundle_()["text/html"]


@pytest.mark.parametrize("L", [200, 900])
@pytest.mark.parametrize(("rare", "colour"), [(True, COOPERATOR), (False, DEFECTOR)])
def test_a_film_shows_a_lone_player_in_its_colour(L, rare, colour):
    start = pdlib.place("C", L) == rare
    run = pdlib.simulate("local", 0, 0.1, initial=start, relax=0, steps=1)
    first = Image.open(io.BytesIO(pdlib.animate(run))).convert("RGB")
    assert tuple(bytes.fromhex(colour[1:])) in {each for _, each in first.getcolors()}


def test_a_film_makes_its_folder_and_refuses_what_it_cannot_write(tmp_path):
    run = pdlib.simulate("local", 1, 0, L=8, relax=0, steps=1)
    film = pdlib.animate(run, tmp_path / "new" / "a.GIF")
    assert (tmp_path / "new" / "a.GIF").read_bytes() == film
    with pytest.raises(pdlib.InputError, match="must be a path"):
        pdlib.animate(run, 3)
    for name, cause in {"a.mp4": "end in .gif", "new": "folder", "new/a.GIF/b": "folder"}.items():
        with pytest.raises(pdlib.InputError, match=cause):
            pdlib.animate(run, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize(
    ("line", "name", "kind"),
    [
        ("simulate --r 0:0.2:3 --L 8 --relax 0 --steps 8", "a.png", "PNG"),
        ("simulate --r 0.1 --L 8 --relax 0 --steps 8", "new/a.gif", "GIF"),
        ("threshold --K 0.5 --L 8 --steps 32 --r [-1,1]", "a.png", "PNG"),
        ("approximate --r 0:0.2:3", "a.png", "PNG"),
    ],
)
def test_the_command_draws(line, name, kind, tmp_path):
    main([*line.split(), "--rule", "local", "--K", "1", "--plot", str(tmp_path / name)])
    assert Image.open(io.BytesIO((tmp_path / name).read_bytes())).format == kind


@pytest.mark.parametrize(("name", "cause"), [("a.doc", "must end in"), ("a.gif", "of one run")])
def test_a_picture_that_cannot_be_made_is_refused_before_the_work(name, cause, tmp_path, capsys):
    line = "simulate --rule local --K 1 --r 0:1:9 --plot"
    with pytest.raises(SystemExit):
        main([*line.split(), str(tmp_path / name)])
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_time_course_has_a_logarithmic_axis_that_holds_the_start():
    seen = {"earned": lambda payoff: payoff.mean()}
    course = pdlib.time_course("local", 1, [0, 0.1], L=8, steps=100, observe=seen)
    axes = pdlib.plot(course, value="earned")
    assert (axes.get_xscale(), axes.get_yscale(), len(axes.containers)) == ("symlog", "linear", 2)
    expected = course[course.r == 0.1][["time", "earned"]]
    np.testing.assert_allclose(axes.containers[1][0].get_xydata(), expected)
    assert pdlib.plot(course[course.time > 0]).get_xscale() == "log"


def colours_of(axes):
    return axes.images[0].to_rgba(axes.images[0].get_array())


def colours_in_key(figure):
    (key,) = figure.legends
    squares = zip(key.texts, key.legend_handles, strict=True)
    return {text.get_text(): to_rgba(square.get_markerfacecolor()) for text, square in squares}


@pytest.mark.parametrize("cmap", ["gray", ["black", "white"], ListedColormap(["k", "w"])])
def test_several_runs_stand_in_a_row_in_the_users_colours(cmap):
    runs = {rule: pdlib.simulate(rule, 1, 0, L=8, relax=0, steps=2) for rule in ("local", "best")}
    figure = pdlib.plot(runs, cmap=cmap).figure
    for axes, (title, run) in zip(figure.axes, runs.items(), strict=True):
        assert axes.get_title("left") == title
        np.testing.assert_array_equal(colours_of(axes)[..., 0], run.final)
    assert colours_in_key(figure) == {"cooperator": (1, 1, 1, 1), "defector": (0, 0, 0, 1)}
    with pytest.raises(pdlib.InputError, match="cmap must be"):
        pdlib.plot(runs, cmap="grays")


@pytest.mark.parametrize("graph", TILES)
def test_two_tiles_share_a_side_just_if_their_players_are_neighbours(graph):
    run = pdlib.simulate("local", 1, 0, graph=graph, L=6, relax=0, steps=1)
    (tiles,) = pdlib.plot([run]).collections
    shapes = cycle(path.vertices for path in tiles.get_paths())
    period = np.array([6, 99])  # the picture wraps from left to right
    corners = [
        {*map(tuple, ((place + shape + 0.01) % period).round(5))}
        for place, shape in zip(np.array(tiles.get_offsets()), shapes, strict=False)
    ]
    middle = len(corners) // 2  # away from the top and the bottom
    for player in range(middle, middle + 6):
        touching = [n for n, each in enumerate(corners) if len(each & corners[player]) == 2]
        assert touching == np.flatnonzero(run.adjacency.toarray()[player]).tolist()


def test_a_row_of_snapshots_shows_empty_sites_and_marks_a_trait():
    model = {"traits": {"teacher": 0.3}, "occupancy": 0.7, "snapshot_times": [0, 4, 16]}
    run = pdlib.simulate(teaching, 1, 0, **model, **SHORT)
    panels = pdlib.plot(run, kind="snapshots", mark="teacher").figure.axes
    key = colours_in_key(panels[0].figure)
    for axes, state in zip(panels, run.snapshots.values(), strict=True):
        pixels, teaches = colours_of(axes), run.traits["teacher"]
        assert not pixels[~run.occupied, 3].any()
        kinds = {
            "cooperator, teacher": state & teaches,
            "cooperator, not teacher": state & ~teaches,
            "defector, teacher": ~state & teaches,
            "defector, not teacher": ~state & ~teaches & run.occupied,
        }
        for name, where in kinds.items():
            assert {*map(tuple, pixels[where])} <= {key[name]}
    assert len({*key.values()}) == 5
    with pytest.raises(pdlib.InputError, match="Did you mean 'teacher'"):
        pdlib.plot(run, mark="teachers")


def test_matplotlibs_keywords_are_passed_on():
    table = pdlib.sweep("local", [0.5, 1], [0, 0.1], **SHORT)
    axes = pdlib.plot(table[:2], c="red", lw=3, label="mine", ylim=(0, 2), figsize=(3, 2))
    (curve,) = axes.containers
    assert (curve[0].get_color(), curve[0].get_linewidth(), curve.get_label()) == ("red", 3, "mine")
    assert (axes.get_ylim(), tuple(axes.figure.get_size_inches())) == ((0, 2), (3, 2))
    mesh = pdlib.plot(table, kind="map", cmap="viridis", vmax=0.8).collections[0]
    assert (mesh.get_cmap().name, mesh.get_clim()) == ("viridis", (0, 0.8))
    with pytest.raises(pdlib.InputError, match="Did you mean 'color'"):
        pdlib.plot(table, colour="red")


@pytest.mark.parametrize("count", [2, 6, 8])
def test_an_own_rules_curves_differ_in_colour(count):
    table = pdlib.sweep("local", np.arange(count) + 1, [0, 0.1], **SHORT).assign(rule="mine")
    axes = pdlib.plot(table, x="r")
    colours = np.array([to_rgb(each[0].get_color()) for each in axes.containers])
    assert np.linalg.norm(np.diff(colours, axis=0), axis=1).min() > 0.18
    again = pdlib.plot(table[:2], pdlib.plot(table[2:4]))
    assert len({each[0].get_color() for each in again.containers}) == 2


@pytest.mark.parametrize(
    ("game", "words"), [(None, "cost-to-benefit"), ("weak", "T - 1"), ("stag-hunt", "parameter")]
)
def test_the_axis_says_what_r_is_in_this_game(game, words):
    assert words in pdlib.plot(pdlib.sweep("local", 1, [0, 0.1], game=game, **SHORT)).get_xlabel()
