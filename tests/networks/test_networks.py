"""A link is a link, and one network gives one result however it is held or saved."""

import gzip
import re
import warnings
from itertools import islice
from pathlib import Path

import link_lists
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

import pdlib
from pdlib.networks import files as network_files
from pdlib.networks.reading import read_graph
from pdlib.support import text

CLUB = nx.karate_club_graph()
KEY = read_graph(nx.Graph(nx.to_numpy_array(CLUB, weight=None))).name
SHUFFLED = nx.Graph()
SHUFFLED.add_weighted_edges_from(list(CLUB.edges(data="weight"))[::-1])
TABLE = nx.to_pandas_edgelist(SHUFFLED)


def lines(form, head=""):
    rows = (form.format(x, y, w, n=n) for n, (x, y, w) in enumerate(TABLE.to_numpy()))
    return head + "\n".join(rows) + "\n"


def test_one_warning_counts_weights_parallel_links_and_loops():
    graph = nx.MultiGraph([(0, 1), (1, 0), (0, 1), (2, 2), (1, 2, {"weight": 7})])
    with pytest.warns(pdlib.InputWarning) as caught:
        assert read_graph(graph) == read_graph(nx.path_graph(3))
    assert [str(each.message) for each in caught] == [
        "graph has 3 nodes and 2 links: 1 weights other than 1 ignored, 2 parallel links merged, "
        "1 self-loops dropped"
    ]
    assert caught[0].filename == __file__


def test_a_link_of_weight_zero_is_a_link(tmp_path):
    ring = nx.cycle_graph(10)
    ring.edges[0, 1]["weight"] = ring.edges[4, 5]["weight"] = 0
    io.mmwrite(tmp_path / "ring.mtx", nx.to_scipy_sparse_array(ring))
    for graph in (ring, tmp_path / "ring.mtx"):
        assert pdlib.cluster_sizes(np.ones(10), graph).tolist() == [10]
    with pytest.warns(pdlib.InputWarning, match="2 stored zeros taken for no link"):
        read_graph(nx.to_scipy_sparse_array(ring))


def test_matrices_and_tables():
    dense, labelled = nx.to_numpy_array(CLUB), nx.to_pandas_adjacency(CLUB)
    forms = [CLUB, dense, dense.tolist(), dense > 0, labelled.iloc[:, ::-1], TABLE.iloc[:, ::-1]]
    assert {read_graph(form).name for form in forms} == {KEY}


def test_the_advice_on_directed_graphs_works():
    arcs = nx.MultiDiGraph(list(CLUB.edges) * 2)
    matrix = sparse.triu(nx.to_scipy_sparse_array(CLUB))
    for graph, advice in ((arcs, r"to_undirected\(\)"), (matrix, r"abs\(A\) \+ abs\(A.T\)")):
        with pytest.raises(pdlib.InputError, match=advice):
            read_graph(graph)
    assert read_graph(arcs.to_undirected()).link_ends == 2 * 78
    assert read_graph(abs(matrix) + abs(matrix.T)).name == KEY


def test_states_with_labels_go_by_them():
    graph, start = nx.path_graph("abcd"), pd.Series({"d": 0, "c": 0, "a": 1, "b": 0})
    for initial in (start, start.to_dict()):
        run = pdlib.simulate("local", 1, 0, graph=graph, initial=initial, steps=1, snapshot_times=0)
        assert dict(zip(run.nodes, run.snapshots[0], strict=True)) == start.to_dict()
    assert pdlib.cluster_sizes({"a": 1, "c": 1, "b": 0, "d": 0}, graph).tolist() == [1, 1]
    with pytest.raises(pdlib.InputError, match="nodes as its labels"):
        pdlib.cluster_sizes(start.rename({"a": "z"}), graph)


WRITERS = {
    "default.edgelist": lambda path: nx.write_edgelist(SHUFFLED, path),
    "commas.csv": lambda path: nx.write_edgelist(SHUFFLED, path, delimiter=","),
    "packed.txt.gz": lambda path: nx.write_weighted_edgelist(SHUFFLED, path),
    "a.adjlist": lambda path: nx.write_adjlist(SHUFFLED, path),
    "a.gml": lambda path: nx.write_gml(SHUFFLED, path),
    "a.graphml": lambda path: nx.write_graphml(SHUFFLED, path),
    "graphml.xml": lambda path: nx.write_graphml(SHUFFLED, path),
    "a.gexf": lambda path: nx.write_gexf(SHUFFLED, path),
    "a.net": lambda path: nx.write_pajek(SHUFFLED, path),
    "sparse.mtx": lambda path: io.mmwrite(path, nx.to_scipy_sparse_array(CLUB)),
    "dense.mtx": lambda path: io.mmwrite(path, nx.to_numpy_array(CLUB)),
    "pandas.csv": lambda path: TABLE.to_csv(path),
    "unnamed.csv": lambda path: TABLE.iloc[:, :2].set_axis([0, 1], axis=1).to_csv(path),
    "floats.csv": lambda path: TABLE.astype({"target": float}).to_csv(path, index=False),
    "excel.csv": lambda path: (TABLE / [1, 1, 2]).to_csv(path, sep=";", decimal=",", index=False),
    "unicode.txt": lambda path: TABLE.to_csv(path, sep="\t", encoding="utf-16", index=False),
    "a.npy": lambda path: np.save(path, nx.to_numpy_array(CLUB)),
    "dense.npz": lambda path: np.savez(path, nx.to_numpy_array(CLUB)),
    "sparse.npz": lambda path: sparse.save_npz(path, nx.to_scipy_sparse_array(CLUB)),
    "numpy.txt": lambda path: np.savetxt(path, TABLE),
}
TEXTS = {
    "snap": lines("{0}\t{1}\n{1}\t{0}", "# Directed graph: a.txt\n# FromNodeId\tToNodeId\n"),
    "gephi": lines("{},{},Undirected,{n},,,{}", "Source,Target,Type,Id,Label,timeset,Weight\n"),
    "id first": lines("{n},{2},{1},{0}", "Id,Weight,Target,Source\n"),
    "own header": lines("{} {}", "member friend\n"),
    "title": lines('"{}", "{}",', "Karate club, 1977,\n,,\nfrom,to,\n"),
    "exponents": lines("{:.4E},{}"),
    "decimal commas": lines("{} {} {},5"),
    "joined": lines("{},{}", "u,v\n") * 2,
    "pajek": "*Vertices 34\n*Arcs\n*Edgeslist\n"
    + "\n".join(f"{x + 1} {y + 1}" for x, y in CLUB.edges),
}


@pytest.mark.parametrize("name", WRITERS | TEXTS)
def test_one_network_however_it_was_saved(name, tmp_path):
    WRITERS.get(name, lambda path: path.write_text(TEXTS[name]))(tmp_path / name)
    assert read_graph(str(tmp_path / name)).name == KEY
    assert read_graph(pdlib.read_network(tmp_path / name)).name == KEY


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("header", ["", "Source,Target\r\n"])
def test_names_come_in_the_files_order(tmp_path, encoding, header):
    content = header + 'Zoé,Jean Valjean\r\n"Doe, J.",Zoé\r\nNA,Jean Valjean\r\n'
    (tmp_path / "a.csv").write_bytes(content.encode(encoding))
    graph = read_graph(tmp_path / "a.csv")
    assert (graph.nodes, graph.link_ends) == (["Zoé", "Jean Valjean", "Doe, J.", "NA"], 6)


def saved(tmp_path, content, name="a.txt"):
    (tmp_path / name).write_text(content)
    return tmp_path / name


def links(graph):
    return {"-".join(sorted(map(str, link))) for link in graph.edges}


TRIANGLE = {"1-2", "2-3", "1-3"}
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns/graphml">
<key id="WHO" for="node" attr.name="WHO" attr.type="double"/><graph edgedefault="undirected">
<node id="turtle 0"><data key="WHO">0.0</data></node><node id="turtle 1"/>
<edge source="turtle 0" target="turtle 1" directed="false"/></graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="1"/><node id="2"/>
</nodes><edges><edge source="1" target="2"/></edges></graph></gexf>"""
GML = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("t i j\n100 1 2\n120 2 3\n140 3 1", TRIANGLE),
        ("time,pupil,friend\n1,1,2\n2,2,3\n3,3,1", TRIANGLE),
        ("a,b,start,end\n1,2,10,20\n2,3,30,40\n3,1,50,60", TRIANGLE),
        ("id,a,b\n1,1,2\n2,2,3\n3,3,1", TRIANGLE),
        ("id,friend,since\n1,2,1999\n1,3,2001\n2,3,2001", TRIANGLE),
        ("1 2 2\n1 3 1\n2 3 3", TRIANGLE),
        ("1 2 100\n2 3 120\n3 1 140", TRIANGLE),
        ("1 2 3.0\n2 3 3.0\n3 1 2.0", TRIANGLE),
        ("1 2 0.5\n2 3\n3 1 2", TRIANGLE),
        ("1,2,friend\n2,3,kin\n3,1,friend", TRIANGLE),
        ("% sym positive\n% 3 3 3\n1 2\t3 9\n2 3\t1 9\n3 1\t2 9", TRIANGLE),
        ("% bip\n1 1\n1 2\n2 1", {"(0, 1)-(1, 1)", "(0, 1)-(1, 2)", "(0, 2)-(1, 1)"}),
        ("#cat #dog\n#dog #eel\nann #cat", {"#cat-#dog", "#dog-#eel", "#cat-ann"}),
        ("#from to\nann bob\n# cy ann\nbob dan", {"ann-bob", "bob-dan"}),
        ("#my links\n1 2\n#7 8\n2 3\n3 1", TRIANGLE),
        ("# a comment\n" * 3000 + "% another\n" * 3000 + "1 2\n2 3\n3 1", TRIANGLE),
        (GRAPHML, {"turtle 0-turtle 1"}),
        (GEXF, {"1-2"}),
        ("Creator Jo's program on Monday\nVersion 1\n" + GML, {"1-2"}),
        ("*Network a\n*Description of\nsomething\n*Vertices 3\n*Edges\n1 2\n2 3\n3 1", TRIANGLE),
        ("*Vertices 3\n*Matrix\n0 1 1\n1 0 1\n1 1 0", TRIANGLE),
        ("*Vertices 3 1\n*Matrix\n1 1", {"1-2", "1-3"}),
        ("%%matrixmarket MATRIX coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2", TRIANGLE),
    ],
    ids=lambda each: each[:24] if isinstance(each, str) else "",
)
def test_the_links_of_an_ordinary_download(tmp_path, content, expected):
    assert links(pdlib.read_network(saved(tmp_path, content))) == expected


@pytest.mark.parametrize("further", ["", " 1A 1B"])
def test_contacts_in_time_are_read_or_the_call_is_shown(tmp_path, capsys, further):
    path = saved(tmp_path, f"100 1 2{further}\n120 2 3{further}\n140 3 1{further}")
    with pytest.raises(pdlib.InputError, match=r"columns=\(1, 2\)\) or add --columns 1,2"):
        pdlib.read_network(path)
    assert links(pdlib.read_network(path, (1, 2))) == TRIANGLE
    assert read_graph(path, columns="1,2") == read_graph(nx.cycle_graph(3))
    capsys.readouterr()
    ring = "".join(f"{1000 + 20 * n} {n} {(n + 1) % 50}{further}\n" for n in range(50))
    assert read_graph(saved(tmp_path, ring)) == read_graph(nx.cycle_graph(50))
    said = f"pdlib: read 50 players and 50 links from {path} (columns 1 and 2)\n"
    assert capsys.readouterr() == ("", said)


def test_two_kinds_of_node_that_are_both_numbered_from_one(tmp_path):
    rows, path = "\n1,1\n1,2\n2,1", nx.path_graph([(1, 2), (0, 1), (1, 1), (0, 2)])
    for header in ("user,item", "userId,movieId", "% bip\nplant,bee"):
        assert links(pdlib.read_network(saved(tmp_path, header + rows))) == links(path)
    table = read_graph(pd.read_csv(saved(tmp_path, "user,item" + rows)), columns="user,item")
    assert (table.nodes, table.attribute("kind").tolist()) == (sorted(path), [0, 0, 1, 1])
    with pytest.warns(pdlib.InputWarning, match="link to themselves.*'% bip'"):
        pdlib.read_network(saved(tmp_path, "plant,bee" + rows))
    assert links(pdlib.read_network(tmp_path / "a.txt", "plant,bee")) == {"1-2"}


def test_columns_by_name_settle_a_header_in_a_file_and_in_a_table(tmp_path):
    path = saved(tmp_path, "day,pupil,friend\nMon,Ann,Bob\nTue,Bob,Cy\n")
    for graph in (path, pd.read_csv(path)):
        assert read_graph(graph, columns=["pupil", "friend"]).nodes == ["Ann", "Bob", "Cy"]
        for columns in ("pupil,foe", "1,1", (1, 3), "pupil", 1):
            with pytest.raises(pdlib.InputError, match="columns must be two"):
                read_graph(graph, columns=columns)
    for graph in ("square", CLUB, saved(tmp_path, GML)):
        with pytest.raises(pdlib.InputError, match="columns is for"):
            read_graph(graph, columns="0,1")


@pytest.mark.parametrize("delimiter", [" ", ","])
def test_an_adjacency_list_may_have_tuples_but_no_spaces_in_its_names(tmp_path, delimiter):
    grid, path = nx.grid_2d_graph(3, 4), tmp_path / "a.adjlist"
    nx.write_adjlist(grid, path, delimiter=delimiter)
    assert links(pdlib.read_network(path)) == links(grid)
    nx.write_adjlist(nx.path_graph(["Ann Lee", "Bob", "Cy"]), path, delimiter=delimiter)
    with pytest.raises(pdlib.InputError, match="GraphML"):
        pdlib.read_network(path)


@pytest.mark.parametrize(
    "content",
    [
        "% asym unweighted\n1 2\n2 3\n3 1",
        "# Directed graph\n1 2\n2 3\n3 1",
        "Source,Target,Type\n1,2,Directed\n2,3,Directed\n3,1,Directed",
        "*Vertices 3\n*Arcs\n1 2\n2 3\n3 1",
        "\n".join(nx.generate_gml(nx.cycle_graph([1, 2, 3], nx.DiGraph))),
    ],
    ids=range(5),
)
def test_the_advice_on_a_directed_file_works(tmp_path, content):
    with pytest.raises(pdlib.InputError, match="is directed") as caught:
        read_graph(saved(tmp_path, content))
    call = re.search(r"pass (.*) as the graph", str(caught.value))[1]
    assert read_graph(eval(call)) == read_graph(nx.cycle_graph(3))


def test_a_directed_table_is_refused_like_its_file():
    table = pd.DataFrame({"Source": [1, 2], "Target": [2, 3], "Type": "Directed"})
    with pytest.raises(pdlib.InputError, match="directed"):
        read_graph(table)
    assert read_graph(table.drop(columns="Type")) == read_graph(nx.path_graph(3))


@pytest.mark.parametrize("ending", ["gml", "graphml", "gexf"])
def test_attributes_follow_their_labels_through_a_file(tmp_path, ending):
    graph, path = SHUFFLED.copy(), tmp_path / f"a.{ending}"
    nx.set_node_attributes(graph, {n: {"twice": 2 * n, **CLUB.nodes[n]} for n in graph})
    getattr(nx, f"write_{ending}")(graph, path)
    for read in map(read_graph, (graph, path, pdlib.read_network(path))):
        assert read.attribute("twice").tolist() == [2 * n for n in read.nodes]
        assert read.attribute("club").tolist() == [CLUB.nodes[n]["club"] for n in read.nodes]


def test_an_attribute_that_makes_no_array_is_refused_only_when_asked_for():
    graph = nx.path_graph("ab")
    graph.nodes["a"].update(age=3, mixed=1)
    graph.nodes["b"].update(mixed="one")
    causes = {"age": "missing at node 'b'", "mixed": "every node", "size": "it has age, mixed"}
    for name, cause in causes.items():
        with pytest.raises(pdlib.InputError, match=cause):
            read_graph(graph).attribute(name)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("pupil,friend\nAnn,Bob\nBob,Cy\n", "line 1 .* header or a link"),
        ("Ann Bob\nBob Mary Jo\n", "Quote names"),
        ("0 1\n1 2\n3\n", "line 3 .* two nodes"),
        ("0,1\n1,NA\n1,2\n", "line 2 .* other nodes are numbers"),
        (lines("{},{}") + "Total,78", "line 79"),
        (lines("{} {}", "34 78\n"), "line 1 .* counts the nodes and links"),
        ("0 1 1\n1 0 1\n1 1 0\n", "line 1 .* matrix"),
        ("3\n0 1 1\n1 0 1\n1 1 0\n", "matrix.*skiprows"),
        ("DL n=3\nformat=fullmatrix\ndata:\n0 1 1\n1 0 0\n1 0 0", "UCINET"),
        (nx.to_pandas_adjacency(nx.path_graph("abcd")).to_csv(), "line 1 .* matrix"),
        (nx.to_pandas_adjacency(nx.path_graph(3)).to_csv(), "line 1 .* matrix"),
        (nx.to_pandas_adjacency(CLUB, weight=None, dtype=int).to_csv(header=False), "matrix"),
        (nx.to_pandas_adjacency(CLUB, dtype=int)[:20].to_csv(header=False, index=False), "matrix"),
        ("0\t1,2\n1\t0,2\n2\t0,1", "adjlist"),
        ("ann\tbob,cy\nbob\tann\ncy\tann", "adjlist"),
        ("\n".join(nx.generate_adjlist(CLUB)), "adjlist"),
        (lines("{n} {0} {1}"), "--columns"),
        ("1 2\n01 3\n", "nodes 1 and 01"),
        ("0,1\n#REF!,2\n" + lines("{},{}"), "line 2 .* other nodes are numbers"),
        (lines("{},{}", "source,target\n-,?\n"), "line 2 .* other nodes are numbers"),
        (lines("{},{}", "source,target\n-,-\n"), "line 2 .* other nodes are numbers"),
        ('source,target\nAnn,"Bob\nby",Cy\n', "line 2 .* quote is not closed"),
        ("\t1\n0\t2\n1\t2\n", "line 1 .* two nodes"),
        ("Ann,\nAnn,Bob\nBob,Cy\n", "line 1 .* two nodes"),
        (lines("{},{},{}", ",1,4\n"), "line 1 .* two nodes|not clear"),
        (lines("{} {}", "36 78\n"), "line 1 .* counts the nodes and links"),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0", "matrix"),
        (nx.to_pandas_adjacency(CLUB, dtype=int).to_csv(header=False, index=False), "matrix"),
        ("c a remark\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("# nothing\n", "no links"),
        ("graph [ node [ id 0 ]", "not a valid .gml file"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n99999999 99999999 0", "pdlib reads"),
    ],
    ids=lambda each: each[:24],
)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "a.txt").write_text(content)
    with pytest.raises(pdlib.InputError, match=cause):
        read_graph(tmp_path / "a.txt")


@pytest.mark.parametrize(
    ("content", "size", "doubt"),
    [
        ("".join(f"0 {k} {k % 20 + 1}\n" for k in range(1, 21)), (21, 20), "--columns 1,2"),
        ("0 1 2\n0 2 1\n0 3 1\n0 4 3", (5, 4), "columns 0,1 were taken"),
        ("# source, target, weight\n0,4,1\n0,5,2\n1,4,3\n2,5,1", (5, 4), None),
        ("ann bob 2\nbob cy\ncy ann 3", (3, 3), None),
        ("#without ann\nann bob\nbob cy\ncy ann", (3, 3), "line 1 .* taken for a comment"),
        ("ann,bob\n#bob,cy\nann,cy\n", (3, 2), "line 2 .* taken for a comment"),
        ("source,target\nann,bob\n#cat,ann\nbob,dan", (3, 2), "line 3 .* quote the name"),
        ('source,target\nann,bob\n"#cat",ann\nbob,dan', (4, 3), None),
        ("4 3\n1 2\n2 3\n3 4", (4, 3), "counts the nodes and links"),
        ("3 3\n0 .5 .2\n.1 0 .5\n.2 .3 0\n", (6, 3), "matrix.*skiprows"),
        ("100 1 2.0\n120 2 3.0\n140 3 1.0", (6, 3), "--columns 1,2"),
        ("a,b,c\n100,1,2\n120,2,\n140,3,1", (6, 3), "--columns b,c"),
        ("0 1 2\n1 2\n2 3\n", (4, 3), "adjlist"),
        ("day,pupil,friend\n1,2,3\n1,3,4\n", (3, 2), "--columns pupil,friend"),
        ("Ann Lee E1 {}\nAnn Lee E2 {}\nBo Day E1 {}", (4, 2), "Quote names"),
        ("1 knows 2\n2 knows 3\n1 knows 3", (3, 2), "--columns 0,2"),
    ],
    ids=lambda each: each[:24] if isinstance(each, str) else "",
)
def test_any_other_doubt_gets_a_warning_and_changes_nothing(tmp_path, content, size, doubt):
    graph, doubts = read_with_doubts(saved(tmp_path, content))
    assert (len(graph), graph.number_of_edges()) == size
    assert re.search(doubt, doubts) if doubt else not doubts


def read_with_doubts(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph = pdlib.read_network(path)
    return graph, "".join(str(each.message) for each in caught if "line" in str(each.message))


def test_generated_lists_are_read_rightly_unless_a_first_column_leaves_a_doubt(tmp_path):
    pinned = (Path(__file__).parents[1] / "release" / "lists-read-rightly.txt").read_text()
    marks = "".join(pinned.partition("\n\n")[2].split())
    cases = zip(link_lists.lists(), marks, strict=True)
    for (choice, content, expected), was_right in islice(cases, 0, None, 3):
        _, labels, layout, header, _ = choice
        is_told = header.startswith("usual")
        starts_otherwise = not link_lists.LAYOUTS[layout][0].startswith("x")
        hides_header = labels == "names" and header == "unusual"  # words above words
        try:
            graph, doubts = read_with_doubts(saved(tmp_path, content))
        except pdlib.InputError:
            assert was_right == "0", choice
            assert hides_header or (starts_otherwise and not is_told), choice
            continue
        if {frozenset(map(str, link)) for link in graph.edges} != expected:
            assert (starts_otherwise, is_told, was_right) == (True, False, "0"), choice
            assert doubts or layout == "row first", choice  # row numbers can be just like nodes


def test_a_header_in_a_comment_serves_for_columns(tmp_path):
    path = saved(tmp_path, "# weight, pupil, friend\n9,1,2\n9,2,3\n8,3,1")
    assert links(pdlib.read_network(path, "pupil,friend")) == TRIANGLE


@pytest.mark.parametrize("content", ["1 2 3 #rest\n2 3", "1 2\n2 3\n1 3", "#rest\n1 2 3\n2 3\n3"])
def test_an_adjacency_list_may_have_comments_and_a_node_on_two_lines(tmp_path, content):
    assert links(pdlib.read_network(saved(tmp_path, content, "a.adjlist"))) == TRIANGLE


def test_formats_that_are_not_read_are_named(tmp_path):
    with pytest.raises(pdlib.InputError, match=r"\.lgl files"):
        pdlib.read_network(saved(tmp_path, "# 1\n2 0.5\n3 0.5\n# 2\n3 1", "a.lgl"))
    path = saved(tmp_path, "1 pp 2\n2 pp 3\n3 pd 1", "a.sif")
    with pytest.raises(pdlib.InputError, match=r"columns=\(0, 2\)"):
        pdlib.read_network(path)
    assert links(pdlib.read_network(path, (0, 2))) == TRIANGLE


def test_files_beyond_the_limits_are_refused_before_they_are_parsed(tmp_path, monkeypatch):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"0 1\n" * 1000))
    with pytest.raises(pdlib.InputError, match="holds more than"):
        text.read_bytes(tmp_path / "a.gz", largest=3999)
    monkeypatch.setattr(network_files, "MOST_LINKS", 500)
    with pytest.raises(pdlib.InputError, match="more than the 500 nodes or links"):
        read_graph(tmp_path / "a.gz")
