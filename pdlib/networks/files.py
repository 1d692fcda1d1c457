"""Read a network from a file, in any of the usual formats."""

import io
import os
import re
import sys
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.io import mminfo, mmread

from pdlib.model.families import MOST_LINKS
from pdlib.model.options import Columns
from pdlib.networks.cells import NUMBER, TUPLE
from pdlib.networks.edge_lists import read_edge_list
from pdlib.networks.objects import Network, of_matrix, of_networkx, read_columns
from pdlib.support import text
from pdlib.support.errors import InputError, InputWarning, warn
from pdlib.support.hints import FilePath

# numpy's savetxt writes 1.000e+00, and R writes 1e+05.
_WHOLE = re.compile(r"[-+]?\d+([.,]0*)?|\d(\.\d+)?[eE]\+(0\d|1[0-4])")
_PREAMBLE = rb"(?im)^[ \t]*(#|%(?!%?MatrixMarket)|creator|version).*"
_START = {  # how each format begins, whatever the file is called
    ".mtx": rb"%%?MatrixMarket",
    ".graphml": rb"(<.*)?<graphml",
    ".gexf": rb"(<.*)?<gexf",
    ".gml": rb"graph\s*\[",
    ".net": rb"(.*\n)?\*vertices",
    ".dl": rb"dl[\s,]+(n[rcm]?\s*=|n\s+\d|format\b)",
    "DIMACS": rb"(c\b[^\n]*\n+)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*\n",
}
_CONVERT = {  # formats that pdlib does not read, and what to pass in their place
    ".dl": "UCINET's export of it as a Pajek file, or the matrix below 'data:' as a numpy array",
    ".json": "networkx.node_link_graph(json.load(open(path)))",
    ".mat": "the adjacency matrix in scipy.io.loadmat(path)",
    ".xlsx": "the sheet saved as CSV",
    ".dot": "networkx.nx_pydot.read_dot(path)",
    ".lgl": "igraph.Graph.Read_Lgl(path, directed=False).to_networkx()",
    ".sif": "columns=(0, 2) to read it as a list of links, if each line has just one link",
    "DIMACS": "a copy that has only the lines of the links, with their numbers alone",
}


def read_network(path: FilePath, columns: Columns | None = None) -> nx.Graph:
    """Read a network from a file, and say on standard error what was read.

    Parameters
    ----------
    path : path
        A list of links, GML, GraphML, GEXF, Pajek, Matrix Market, .adjlist, .npy or .npz.
    columns : two names or numbers, optional
        The columns of a list that hold the ends of a link, by name or counted from 0.

    Returns
    -------
    networkx.Graph
        The players in their order, with their attributes and their links, but without weights.
        It is a `DiGraph` if some arc has none that leads back.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {type(path).__name__}")
    return of_file(Path(path).expanduser(), columns).to_networkx(Path(path).name)


def of_file(path: Path, columns: Columns | None = None) -> Network:
    """Return the network in a file. Whole-number labels put the nodes in numerical order."""
    content, pair = text.read_bytes(path), read_columns(columns)
    head = content[:100_000].replace(b"\0", b"").replace(b"\r", b"\n")
    head = re.sub(_PREAMBLE, b"", re.sub(rb"^[\x80-\xff]+", b"", head)).lstrip()
    begun = (kind for kind, start in _START.items() if re.match(start, head, re.I | re.DOTALL))
    kind = next(begun, text.kind_of(path))
    is_list = kind not in _START and (pair or re.match(rb"\d+[ \t,;]+\d", content))
    if kind in _CONVERT and not is_list:  # whatever its name, a file may be a list of links
        raise InputError(f"pdlib does not read {kind} files such as {path}; pass {_CONVERT[kind]}")
    if pair and kind in _READERS:
        raise InputError(f"columns is for a list of links, but {path} is a {kind} file")
    try:
        if kind in _READERS:
            network, source = _READERS[kind](content), f"a {kind} file"
        else:
            _require_size(content.count(b"\n") - 100)  # which leaves room for comments
            network, (a, b) = read_edge_list(text.decode(content), pair)
            source = f"columns {a!r} and {b!r}"
            if network.has_two_kinds:
                source += ", as two kinds of node"
        network = _in_order(network).with_kinds_apart()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # the readers raise a dozen kinds for a malformed file
        cause = " ".join(str(error).split())[:200] or "it ends too early"
        raise InputError(f"{path} is not a valid {kind or 'text'} file: {cause}") from None
    print(f"pdlib: read {network.size()} from {path} ({source})", file=sys.stderr)
    return network


def _in_order(network: Network) -> Network:
    labels = [str(label) for label in network.labels]
    if not all(map(_WHOLE.fullmatch, labels)):
        return network
    exact = [Decimal(label.replace(",", ".")) for label in labels]
    numbers = list(map(int, exact))
    if numbers != exact:
        return network
    spelt: dict[int, str] = {}
    for label, number in zip(labels, numbers, strict=True):
        other = spelt.setdefault(number, label)
        if other != label and any(re.match(r"0\d", each) for each in (label, other)):
            raise InputError(f"it has nodes {other} and {label}; spell one node in one way")
    return network._replace(labels=numbers).in_order(sorted(spelt))


def _require_size(*sizes: int) -> None:
    if max(sizes) > MOST_LINKS:
        raise InputError(f"it has more than the {MOST_LINKS:,} nodes or links that pdlib reads")


def _matrix_market(content: bytes) -> Network:
    rest = re.split(r"(?i)%MatrixMarket", text.decode(content), maxsplit=1)[-1]
    data = f"%%MatrixMarket{rest.lower()}".encode()
    rows, columns, entries, *_ = mminfo(io.BytesIO(data))
    if rows != columns:
        raise ValueError(f"an adjacency matrix is square, not {rows} by {columns}")
    _require_size(rows, entries)
    matrix = sparse.coo_array(mmread(io.BytesIO(data)))  # a listed entry is a link, even if 0
    weighted = np.count_nonzero((matrix.data != 1) & (matrix.row <= matrix.col))
    return Network(range(1, rows + 1), np.transpose(matrix.coords), int(weighted), True)


def _numpy(content: bytes) -> Network:
    matrix = np.load(io.BytesIO(content), allow_pickle=False)
    if not isinstance(matrix, np.ndarray) and "format" in matrix:
        matrix = sparse.load_npz(io.BytesIO(content))
    elif not isinstance(matrix, np.ndarray):
        if len(matrix) != 1:
            raise InputError(f"it holds the arrays {list(matrix)}; pass numpy.load(path)[NAME]")
        (matrix,) = matrix.values()
    _require_size(*matrix.shape)
    return of_matrix(matrix)


def _gml(content: bytes) -> Network:
    source = text.decode(content).encode("ascii", "xmlcharrefreplace").decode()
    source = re.sub(r"(?m)^[ \t]*#.*|\bmultigraph\s+\d", "", source)
    # networkx refuses an unquoted Creator above the graph, and repeats that are not announced.
    source = "graph [ multigraph 1 " + re.split(r"\bgraph\s*\[", source, maxsplit=1)[-1]
    graph = nx.parse_gml(source, None)
    labels = nx.get_node_attributes(graph, "label")
    is_labelled = len(set(labels.values())) == len(graph)
    return of_networkx(nx.relabel_nodes(graph, labels) if is_labelled else graph)


def _graphml(content: bytes) -> Network:
    content = content.replace(b"/xmlns/graphml", b"/xmlns")  # NetLogo's own namespace
    if b' directed="true"' in content:  # networkx refuses a mixture of arcs and links
        content = re.sub(rb' directed="\w+"', b"", content)
        content = content.replace(b'edgedefault="un', b'edgedefault="')
    return of_networkx(nx.read_graphml(io.BytesIO(content)))


def _gexf(content: bytes) -> Network:
    # Older releases of networkx know only version 1.2, whose nodes and links look the same.
    older = re.sub(rb"//(www\.)?gexf\.net/1\.[23](draft)?", b"//www.gexf.net/1.2draft", content)
    return of_networkx(nx.read_gexf(io.BytesIO(older)))


def _pajek(content: bytes) -> Network:
    """Read the sections ourselves: networkx skips some, merges namesakes and needs every vertex."""
    section, weighted, cell = "", 0, 0
    labels: list[str] = []
    arcs: list[tuple[int, int]] = []
    for line in map(str.strip, text.decode(content).split("\n")):
        if line.startswith("*"):
            (section, *sizes), cell = line.lower().split(), 0
            if section == "*vertices" and not labels:
                _require_size(int(sizes[0]))
                labels = [str(at + 1) for at in range(int(sizes[0]))]
                # With two kinds of vertex, a matrix has the first in its rows and the other across.
                skipped = int(sizes[1]) if sizes[1:] and sizes[1].isdigit() else 0
            elif not re.fullmatch(r"\*(network|description|matrix|(arcs|edges)(list)?)", section):
                raise InputError(f"it has a further section {section}; delete that from a copy")
        elif vertex := section == "*vertices" and re.match(r'(\d+)\s+("[^"]*"|\S+)', line):
            labels[int(vertex[1]) - 1] = vertex[2].strip('"')
        elif section == "*matrix" and line[:1] != "%":
            for weight in map(float, line.split()):
                (x, y), cell = divmod(cell, len(labels) - skipped), cell + 1
                if weight:
                    arcs.append((x, y + skipped))
                if weight and skipped:
                    arcs.append((y + skipped, x))
                weighted += weight not in (0, 1) and x <= y + skipped
        elif line and line[0] != "%" and section[:2] in ("*a", "*e"):
            first, *rest = line.split()
            is_list = section.endswith("list")
            weighted += (
                not is_list and len(rest) > 1 and bool(re.match(r"(?!1(\.0*)?$)[-.\d]", rest[1]))
            )
            others = rest if is_list else rest[:1]
            for other in others:
                x, y = int(first) - 1, int(other) - 1
                arcs += {(x, y), (y, x)} if section[1] == "e" else [(x, y)]
    ends = np.array(arcs, np.int64).reshape(-1, 2)
    if ((ends < 0) | (ends >= len(labels))).any():
        raise ValueError("a link names a vertex beyond those that it declares")
    nodes = labels if len(set(labels)) == len(labels) else range(1, len(labels) + 1)
    return Network(nodes, ends, weighted, is_directed=True)


def _adjlist(content: bytes) -> Network:
    source = text.decode(content)
    lines = re.sub(r"(?m)(^|[ \t])#.*", "", source).split("\n")
    rows = [row for line in lines if (row := line.split())]
    if not _is_whole(rows):  # so look for other separators, and for comments without a space
        names = re.compile(rf'{TUPLE}|"[^"]*"|[^\s,;]+').findall
        rows = [[name.strip('"').removesuffix(":") for name in names(line)] for line in lines]
        marked = Counter(name for row in rows for name in row if "#" in name)
        if set(marked.values()) == {1}:  # a name such as C# would come again
            warn(f"graph: the # in {next(iter(marked))} was taken to start a comment", InputWarning)
            rows = [names(line.partition("#")[0]) for line in lines]
        rows = [row for row in ([name for name in row if name] for row in rows) if row]
    graph = nx.MultiGraph()
    for node, *neighbours in rows:
        graph.add_node(node)
        graph.add_edges_from((node, other) for other in neighbours)
    # networkx, which signs with the time, gives each node a line but does not quote its name.
    is_signed, words = "\n# GMT" in source, {x for x in graph if not NUMBER.fullmatch(x)}
    if (is_signed and words - {row[0] for row in rows}) or any(x[0] == "{" for x in words):
        raise InputError("its names seem to hold spaces or marks; save the graph as GraphML")
    if is_signed and (tag := re.search(r"\s(#\w+)", source.partition("\n# GMT")[2])):
        warn(f"graph: {tag[1]} was taken for a comment; for such names use GraphML", InputWarning)
    return of_networkx(graph)


def _is_whole(rows: list[list[str]]) -> bool:
    """Say whether there are neighbours, and each has a line of its own."""
    neighbours = {name for row in rows for name in row[1:]}
    return bool(neighbours) and neighbours <= {row[0] for row in rows}


_READERS: dict[str, Callable[[bytes], Network]] = {
    ".mtx": _matrix_market,
    ".npy": _numpy,
    ".npz": _numpy,
    ".gml": _gml,
    ".graphml": _graphml,
    ".gexf": _gexf,
    ".net": _pajek,
    ".paj": _pajek,
    ".adjlist": _adjlist,
}
