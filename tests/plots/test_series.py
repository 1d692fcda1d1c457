"""Only replicas are averaged, and a legend says what tells the series apart."""

import io
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pdlib
from pdlib.plots.style import LINE, RULE

COSTS = [0, 0.1, 0.2]
sweep = partial(pdlib.sweep, "local", 1, COSTS, relax=0, steps=8, replicas=2)
lattice = partial(sweep, L=8)
spread = partial(pdlib.spread, "local", 1, COSTS, L=16, steps=8, trials=8, replicas=2)
decay = partial(pdlib.decay_curves, "local", 1, 0.1, L=8, steps=8, replicas=2)
approximate = partial(pdlib.approximate, "pairwise", 1, COSTS)
plane = partial(pdlib.sweep, "local", [0.5, 1], COSTS, L=8, relax=0, steps=8, per="replica")


def drawn(axes):
    return {each.get_label(): each[0].get_xydata() for each in axes.containers}


def released(*tables):
    """Join tables as a release saved them, with nothing on their start or their protocol."""
    columns = ["rule", "K", "r", "replica", "rho", "rho_sem", "L", "game", "graph", "stationary"]
    return pd.read_csv(io.StringIO(pd.concat(tables).filter(columns).to_csv()))


@pytest.mark.parametrize(
    ("make", "first", "second", "labels"),
    [
        (lattice, {"initial": 0.2}, {"initial": 0.8}, ["initial = 0.2", "initial = 0.8"]),
        (lattice, {"steps": 8}, {"steps": 16}, ["steps = 8", "steps = 16"]),
        (partial(lattice, per="replica"), {"seed": 1}, {"seed": 2}, ["seed = 1", "seed = 2"]),
        (sweep, {"L": 8}, {"L": 10}, ["$L = 8$", "$L = 10$"]),
        (
            lattice,
            {"game": lambda r: (1, 0, 1 + r, 0)},
            {"game": lambda r: (1, -r, 2 + r, 0)},
            ["local (1)", "local (2)"],
        ),
        (
            sweep,
            {"graph": nx.cycle_graph(9)},
            {"graph": nx.path_graph(9)},
            ["9 players, 9 links", "9 players, 8 links"],
        ),
        (
            spread,
            {"strategy": "C"},
            {"strategy": "D"},
            ["seed of cooperators", "seed of defectors"],
        ),
        (decay, {"graph": "square"}, {"graph": "kagome"}, ["square", "kagome"]),
        (approximate, {"k": 4}, {"k": 6}, ["pairwise, pairs, $k = 4$", "pairwise, pairs, $k = 6$"]),
    ],
)
def test_experiments_are_drawn_apart_as_each_is_alone(make, first, second, labels):
    tables = [make(**first), make(**second)]
    together = drawn(pdlib.plot(pd.concat(tables)))
    assert list(together) == labels
    for table, points in zip(tables, together.values(), strict=True):
        np.testing.assert_array_equal([points], list(drawn(pdlib.plot(table)).values()))


def test_each_experiment_gets_a_map():
    tables = [plane(initial=share) for share in (0.2, 0.8)]
    *panels, _ = pdlib.plot(pd.concat(tables), kind="map").figure.axes
    assert [axes.get_title("left") for axes in panels] == ["initial = 0.2", "initial = 0.8"]
    for axes, table in zip(panels, tables, strict=True):
        np.testing.assert_allclose(
            axes.collections[0].get_array(), table.pivot_table("rho", "r", "K")
        )


@pytest.mark.parametrize(
    ("make", "kind"), [(lattice, None), (partial(lattice, per="replica"), None), (plane, "map")]
)
def test_results_that_nothing_tells_apart_are_refused(make, kind):
    with pytest.raises(pdlib.InputError, match=r"several values of rho at .* table\.assign"):
        pdlib.plot(released(make(initial=0.2), make(initial=0.8)), kind=kind)


def test_thresholds_are_drawn_apart_or_refused():
    table = pd.DataFrame({"K": [0.1, 1], "strategy": "C", "r_c": 0.1, "r_c_err": 0.01})
    with pytest.raises(pdlib.InputError, match=r"several values of r_c at K = 0\.1"):
        pdlib.plot(pd.concat([table, table.assign(r_c=0.2)]))
    lines = drawn(pdlib.plot(pd.concat([table.assign(mu=1), table.assign(r_c=0.2, mu=2)])))
    assert {label: {*xy[:, 1]} for label, xy in lines.items()} == {"mu = 1": {0.1}, "mu = 2": {0.2}}


@pytest.mark.parametrize(
    ("column", "values", "labels"),
    [("method", ["a", "b"], ["a", "b"]), ("size", [0.2, 0.8], ["size = 0.2", "size = 0.8"])],
)
def test_a_users_setting_splits_a_table_and_a_users_result_does_not(column, values, labels):
    table = released(lattice(initial=0.2), lattice(initial=0.8))
    table = table.assign(**{column: np.repeat(values, 3)}, defectors=1 - table.rho, b=1 + table.r)
    lines = drawn(pdlib.plot(table, x="b", value="defectors"))
    assert list(lines) == labels
    np.testing.assert_array_equal(np.concatenate([*lines.values()]), table[["b", "defectors"]])


def test_overlapping_sweeps_of_one_experiment_make_one_curve():
    whole = lattice(per="replica")
    joined = pd.concat([whole[whole.r < 0.15], whole[whole.r > 0.05]])
    ((line, _, (bars,)),) = pdlib.plot(joined).containers
    np.testing.assert_allclose(line.get_xydata()[:, 1], lattice().rho)
    np.testing.assert_allclose(np.ptp(bars.get_segments(), axis=1)[:, 1] / 2, lattice().rho_sem)


def test_a_run_is_the_mean_of_its_snapshots():
    table = lattice(snapshots=4, per="snapshot")
    (points,) = drawn(pdlib.plot(table, value="clusters")).values()
    np.testing.assert_allclose(points[:, 1], table.groupby("r").clusters.mean())


def test_a_rules_parameter_is_an_axis():
    table = lattice().rename(columns={"r": "mu"}).assign(r=0.1, parameters="mu")
    lines = table.drop(columns="r").rename(columns={"rho": "r_c", "rho_sem": "r_c_err"})
    lines = lines.filter(["rule", "K", "mu", "parameters", "r_c", "r_c_err"]).assign(strategy="C")
    for axes in (pdlib.plot(table), pdlib.plot(lines)):
        assert axes.get_xlabel() == "mu"
        np.testing.assert_array_equal([*drawn(axes).values()], [table[["mu", "rho"]]])
    with pytest.raises(pdlib.InputError, match="some rows have no mu"):
        pdlib.plot(pd.concat([table, lattice()]), x="mu")


def test_the_size_is_an_axis():
    table = pd.concat(sweep(L=L) for L in (6, 8, 10))
    lines = drawn(pdlib.plot(table, x="N"))
    assert list(lines) == ["$r = 0$", "$r = 0.1$", "$r = 0.2$"]
    np.testing.assert_array_equal(lines["$r = 0$"], table[table.r == 0][["N", "rho"]])
    assert pdlib.plot(table[table.r == 0]).get_xlabel() == "side $L$"


def test_a_simulation_has_symbols_and_its_approximation_a_line():
    axes = pdlib.plot(pd.concat([lattice(), pdlib.approximate("local", 1, COSTS)]))
    assert list(drawn(axes)) == ["local, simulation", "local, pairs as printed"]
    looks = [(each[0].get_marker(), each[0].get_linestyle()) for each in axes.containers]
    assert looks == [(RULE["local"]["marker"], "None"), ("", LINE["printed"])]
    assert {each[0].get_color() for each in axes.containers} == {RULE["local"]["color"]}


def test_a_legend_has_the_users_names_and_no_digests():
    table = sweep(graph=nx.cycle_graph(9))
    renamed = pd.concat([table.assign(rule="a", graph="ring"), table.assign(rule="b")])
    assert list(drawn(pdlib.plot(renamed))) == ["a, ring", "b, 9 players, 9 links"]
    old = released(table, sweep(graph=nx.path_graph(9)))
    assert list(drawn(pdlib.plot(old))) == ["local (1)", "local (2)"]


def test_a_renamed_density_keeps_its_series_whole():
    table = lattice(per="replica").rename(columns={"rho": "gain"})
    table["stationary"] = table.r > 0
    assert list(drawn(pdlib.plot(table, value="gain"))) == ["local"]


def test_a_lone_boundary_says_whose_it_is():
    table = pd.DataFrame({"K": [0.1, 1], "r_c": 0.1, "r_c_err": 0.01})
    both = pd.concat([table.assign(rule="a", strategy="C"), table.assign(rule="b", strategy="D")])
    assert list(drawn(pdlib.plot(both))) == ["a: cooperators die above", "b: defectors die below"]


def test_tables_of_different_quantities_are_refused():
    with pytest.raises(pdlib.InputError, match="survival and others rho"):
        pdlib.plot(pd.concat([lattice(), spread()]))


@pytest.mark.parametrize(("mu", "scale"), [([1e-3, 1e-2, 0.1], "log"), ([0, 1e-2, 0.1], "linear")])
def test_a_parameter_that_spans_decades_gets_a_log_axis(mu, scale):
    table = lattice().assign(r=0.1, mu=mu, parameters="mu")
    assert pdlib.plot(table).get_xscale() == scale


def test_one_curve_against_a_networks_parameter_whose_name_is_like_a_payoffs():
    def on(p, rule):
        model = {"graph": f"small-world:{p}", "L": 8, "game": "weak"}
        return pdlib.sweep(rule, 1, 0.1, relax=0, steps=8, **model).assign(p=p)

    table = pd.concat(on(p, rule) for rule in ("pairwise", "local") for p in (0.1, 0.2, 0.4))
    lines = drawn(pdlib.plot(table, x="p"))
    assert list(lines) == ["pairwise", "local"]
    np.testing.assert_array_equal(np.concatenate([*lines.values()]), table[["p", "rho"]])


@pytest.mark.parametrize(
    "handled",
    [
        lambda table: pd.read_csv(io.StringIO(table.to_csv())),
        lambda table: table.reset_index().reset_index(),
        lambda table: table.convert_dtypes(),
    ],
)
def test_what_pandas_does_to_a_table_changes_no_curve(handled):
    whole = pdlib.sweep("local", 1, "0:0.3:4", L=8, relax=0, steps=8, replicas=1)
    halves = [handled(whole[at::2].reset_index(drop=True)) for at in (0, 1)]
    (points,) = drawn(pdlib.plot(pd.concat(halves))).values()
    np.testing.assert_allclose(points, whole[["r", "rho"]])


def test_a_full_lattice_beside_a_diluted_one_has_an_occupancy_of_one():
    job = {"K": 0.1, "r": [0, 0.02], "L": 8, "relax": 0, "steps": 8}
    joined = pd.concat([pdlib.sweep("local", occupancy=0.8, **job), pdlib.sweep("local", **job)])
    labels = [text.get_text() for text in pdlib.plot(joined).get_legend().texts]
    assert {"occupancy = 0.8", "occupancy = 1"} <= set(labels)


def test_an_observation_that_each_replica_keeps_does_not_split_a_time_course():
    job = {"L": 8, "steps": 4, "replicas": 3, "occupancy": 0.7, "per": "replica"}
    observe = {"players": lambda payoff: len(payoff)}
    course = pdlib.time_course("local", 1, 0, observe=observe, **job)
    assert course.players.nunique() > 1
    for table in (course, course.assign(share=course.players / 64)):
        (points,) = drawn(pdlib.plot(table)).values()
        np.testing.assert_allclose(points[:, 1], course.groupby("time").rho.mean())
    copies = pd.concat(course.assign(rho=factor * course.rho, factor=factor) for factor in (0.5, 1))
    assert list(drawn(pdlib.plot(copies))) == ["factor = 0.5", "factor = 1"]


def made_up(rules, noises=(0.1, 1), **columns):
    rows = [
        {"rule": rule, "K": K, "r": r, "rho": r + K / 2, "rho_sem": 0.01, **columns}
        for rule in rules
        for K in noises
        for r in COSTS
    ]
    return pd.DataFrame(rows)


def test_each_value_of_by_gets_a_panel_and_a_series_looks_the_same_in_all():
    table = made_up(["a", "b"]).query("rule == 'b' or K == 0.1")
    figure = pdlib.plot(table, by="K").figure
    left, right = figure.axes
    assert [axes.get_title("left") for axes in figure.axes] == ["$K = 0.1$", "$K = 1$"]
    assert (list(drawn(left)), list(drawn(right))) == (["a", "b"], ["b"])
    np.testing.assert_array_equal(drawn(right)["b"], table[table.K == 1][["r", "rho"]])
    assert left.containers[1][0].get_color() == right.containers[0][0].get_color()
    assert [text.get_text() for text in figure.legends[0].texts] == ["a", "b"]


def test_a_theory_has_the_colour_of_its_simulation_and_all_share_one_entry():
    theory = made_up(["a"], noises=(1, 0.1), closure="averaged")
    axes = pdlib.plot(pd.concat([made_up(["a"]), theory]))
    labels = [text.get_text() for text in axes.get_legend().texts]
    assert labels == ["a, $K = 0.1$", "a, $K = 1$", "pair approximation"]
    low, high, theory_high, theory_low = (each[0].get_color() for each in axes.containers)
    assert (theory_low, theory_high) == (low, high)
    assert low != high


def test_a_theory_of_another_model_keeps_its_own_entry():
    axes = pdlib.plot(pd.concat([made_up("ab", [1]), made_up("c", [1], closure="averaged")]))
    assert list(drawn(axes)) == ["a, simulation", "b, simulation", "c, pairs"]
