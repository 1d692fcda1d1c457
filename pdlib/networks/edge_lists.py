"""Read a list of links. Their ends are the `columns`, or what the header names, or the first two.

The one exception is a first column that evidently holds no nodes, but a time or a row number.
"""

import re
from collections.abc import Sequence
from itertools import combinations, takewhile

import numpy as np
import pandas as pd

from pdlib.networks.cells import NUMBER, Row, read_rows
from pdlib.networks.objects import Network, Pair, find_columns, of_links, plain
from pdlib.support.errors import InputError

_ENDS = re.compile(  # the usual names of a link's two ends
    r"((?P<first>source|src|from|sender|origin|start|ego)|target|tgt|dst|dest|destination|to|"
    r"receiver|recipient|end|alter)(node|vertex)?(id|name|label)?|(node|vertex|id|name|v)[12ab]"
)
_DETAIL = re.compile("|unnamed0|index|weight|value|type|label|time(stamp)?|date")
_WEIGHT = re.compile(rf"|{{.*}}|{NUMBER.pattern}", re.IGNORECASE)  # or networkx's dict, or nothing
_MISSING = {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"}
_ELSE = (
    "Quote names with spaces. If each line lists a node and its neighbours, end the file's name "
    "with .adjlist. If it is a matrix, pass numpy.loadtxt(path, skiprows=...) as the graph, or "
    "pandas.read_csv(path, index_col=0) if it has labels"
)
_CALL = "call pdlib.read_network(path, columns=({0!r}, {1!r})) or add --columns {0},{1}"
_IF_LINK = "if it is a link, put a header above it that names the columns source and target"
MANY = 20  # labels; two columns that share so many, but none within a line, are seldom unrelated


def read_edge_list(text: str, columns: Pair | None) -> tuple[Network, Pair]:
    """Return the links with their labels as text, and the columns that they came from."""
    rows, comments = read_rows(text)
    header, rows = _split_header(rows, columns or ())
    if not rows:
        raise InputError("it holds no links")
    width = len(header.cells) if header else np.clip(max(len(row.cells) for row in rows), 2, 20)
    above = [row for row in comments if row.line < rows[0].line and len(row.cells) == width]
    heading = header or next((row for row in above if _is_heading(row, columns or ())), None)
    titles = heading.cells if heading else range(width)
    cells = [row.cells[:width] + ("",) * (width - len(row.cells)) for row in rows]
    table = pd.DataFrame(cells, columns=plain(titles), dtype=object)
    konect = re.match(r"\s*% *(a?sym|bip)\b", text)  # which puts the ends first
    named = find_columns(columns, titles) if columns else _named_pair(list(table))
    if header or not named:
        _refuse_other_tables(table, rows, header)
    is_plain = width == 2 or (konect and not header)
    a, b = named or ((0, 1) if is_plain else _first_pair(table, titles, heading or rows[0]))
    if not (header or columns):  # a comment leaves the players in the order of the file
        a, b = sorted((a, b))
    if (gaps := np.flatnonzero((table.iloc[:, [a, b]] == "").any(axis=1))).size:
        raise InputError(f"{rows[gaps[0]]}: a link needs two nodes. {_ELSE}")
    network = of_links(table.rename(columns={} if heading else {str(b + 1): "weight"}), (a, b))
    _refuse_strays(network, rows, bool(header))
    if re.search(r'(?im)^[ \t"]*[#%][^\w\n]*(directed|asym)\b', text):
        network = network._replace(is_directed=True)
    if konect and konect[1] == "bip":
        network = network._replace(has_two_kinds=True)
    if header and not (named or network.has_two_kinds) and np.equal(*network.ends.T).any():
        header.warn("some labels link to themselves. For two kinds of node, put '% bip' on top")
    return network, (titles[a], titles[b])


def _split_header(rows: list[Row], asked: Sequence[str | int]) -> tuple[Row | None, list[Row]]:
    """Take off the lines at the top that are unlike the links. The last may be a header."""
    top = list(takewhile(lambda row: _numbers(row.cells[:2]) < 2, rows[:10]))
    if not (named := [row for row in top if {*asked} & {*row.cells} or _names_ends(row, rows)]):
        top = list(takewhile(lambda row: _is_title(row, rows), top))
        names, below = {cell for row in top for cell in row.cells[:2]}, rows[len(top) :]
        again = (row for row in below if row.cells != top[-1].cells and names & {*row.cells[:2]})
        if not top or (top[-1].cells[0] and any(again)):
            return None, rows
        if not 1 < len(top[-1].cells) <= max(len(row.cells) for row in below):
            return None, below
    header = named[0] if named else top[-1]  # which comes again where files were joined
    return header, [row for row in rows if row.line > header.line and row.cells != header.cells]


def _is_heading(comment: Row, asked: Sequence[str | int]) -> bool:
    """Tell "# source target weight" from a remark such as "# from 1990 to"."""
    a, b = _named_pair(plain(comment.cells)) or (0, 0)
    return bool({*asked} & {*comment.cells}) or (abs(a - b) == 1 and ":" not in comment.cells[0])


def _numbers(cells: Sequence[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells)


def _names_ends(row: Row, rows: list[Row]) -> bool:
    """v1 and v2 name two columns, unless the lines go on with such names."""
    later = {name.rstrip("0123456789") for name in plain(rows[-1].cells) if name[-1:].isdigit()}
    return sum(bool(_ENDS.fullmatch(x)) and x[:-1] not in later for x in plain(row.cells)) > 1


def _is_title(row: Row, rows: list[Row]) -> bool:
    """A title is one cell or words above numbers; pandas leaves its index without a name."""
    if not row.cells[0]:
        return len(row.cells) > 2 and len({each.cells[0] for each in rows}) == len(rows)
    above, link = row.cells[: len(rows[-1].cells)], rows[-1].cells
    return not _numbers(above) and (len(above) < 2 <= len(link) or _numbers(link[: len(above)]) > 0)


def _named_pair(names: list[str]) -> tuple[int, int] | None:
    for first, second in (("source", "target"), "ij", "uv"):
        if first in names and second in names:
            return names.index(first), names.index(second)
    found = {at: end for at, name in enumerate(names) if (end := _ENDS.fullmatch(name))}
    ends = sorted(found, key=lambda at: not found[at]["first"])
    # After two other columns, a start and an end are more likely times.
    before = names[: names.index("start")] if "start" in names else []
    are_times = sum(not _DETAIL.fullmatch(name) for name in before) > 1
    return (ends[0], ends[1]) if len(ends) == 2 and not are_times else None


def _first_pair(table: pd.DataFrame, titles: Sequence[str | int], top: Row) -> tuple[int, int]:
    """Take the first two columns that the header does not call a weight, a time or the like."""
    places = [at for at, name in enumerate(table.columns[:20]) if not _DETAIL.fullmatch(name)]
    if len(places) > 2 and (table.columns[places[0]] != "id" or table.iloc[:, places[0]].is_unique):
        places = [at for at in places if table.columns[at] != "id"]  # a link's, as it never repeats
    first = (places[0], places[1]) if len(places) > 1 else (0, 1)
    cells = table.to_numpy().T[:20]
    labels = [{cell.rstrip(":") for cell in set(column)} for column in cells]

    def overlap(a: int, b: int) -> float:
        return len(labels[a] & labels[b]) / len(labels[a] | labels[b])

    # The ends of a link draw on the same labels, but not on the same one within a line.
    pairs = [(a, b) for a, b in combinations(places, 2) if not (cells[a] == cells[b]).any()]
    many = [(a, b) for a, b in pairs if len(labels[a] & labels[b]) >= MANY]
    start = len(list(takewhile(lambda at: _is_time(table.iloc[:, at]), places[:-2])))
    later = [pair for pair in pairs if start and pair[0] > places[0] and "" not in labels[pair[1]]]
    a, b = other = max(later or many or pairs, key=lambda pair: overlap(*pair), default=first)
    words = [not all(map(_WEIGHT.fullmatch, own)) for own in labels]
    if many == [(a, a + 1)] and not overlap(*first) and (later or words[b]):
        return other
    advice = f"If {titles[a]} and {titles[b]} hold the nodes, {_CALL.format(titles[a], titles[b])}"
    taken = f"{titles[first[0]]},{titles[first[1]]}"
    is_better = overlap(a, b) > overlap(*first) and (many or words[b] or overlap(a, b) >= 1 / 2)
    if later and is_better and not (first in pairs and overlap(*first) >= 1 / 2):
        cause = "it may start with a time or a row number"
        raise InputError(f"{top}: {cause}. {advice}; else name {taken}")
    is_rival = later and (first not in pairs or overlap(a, b) >= overlap(*first))
    is_odd = words[first[1]] > words[first[0]] and other != first and overlap(a, b)  # 1 knows 2
    may_be_split = words[2] and not overlap(*first)  # names with spaces
    may_be_neighbours = "" in labels[2] and overlap(1, 2)
    if is_better or is_rival or is_odd:
        top.warn(f"the columns {taken} were taken for the nodes. {advice}. {_ELSE}")
    elif titles != top.cells and (len(titles) > 4 or may_be_split or may_be_neighbours):
        top.warn(f"the columns {taken} were taken for the nodes. {_ELSE}")
    return first


def _is_time(column: pd.Series) -> bool:
    """Tell dates, times and row numbers from sorted nodes, which repeat and go up one by one."""
    if column.name in ("t", "day", "year") or all(re.search(r"\d[-/:]\d", x) for x in column):
        return True
    steps = np.diff(pd.to_numeric(column.str.rstrip(":"), errors="coerce"))
    rises = steps[steps > 0]
    return len(rises) > 1 and (steps >= 0).all() and (steps.all() or np.median(rises) != 1)


def _refuse_other_tables(table: pd.DataFrame, rows: list[Row], header: Row | None) -> None:
    """Refuse a matrix, and lines that are longer than others by more than a weight or two."""
    size = min(table.shape)
    square = table.to_numpy()[-size:, -size:]  # without the labels before it
    has_labels = header and list(header.cells[1:]) == list(table.iloc[:, 0])
    is_binary = {*square.diagonal()} == {"0"} and len({*square.flat}) == 2
    is_matrix = table.shape == square.shape and (is_binary or (square == square.T).all())
    if size > 2 and (has_labels or is_matrix):
        raise InputError(f"{header or rows[0]}: it looks like a matrix. {_ELSE}")
    usual = len(header.cells) if header else max(2, min(len(row.cells) for row in rows))
    if header and all(len(row.cells) > usual for row in rows):  # as R writes row numbers
        raise InputError(f"{header}: the lines are longer than this header; name each column")
    longest = table.shape[1] + 2 if header else table.shape[1]
    for row in rows:
        further = row.cells[usual:]
        are_weights = len(further) <= 2 and all(map(_WEIGHT.fullmatch, further))
        if not are_weights or len(row.cells) > longest:
            raise InputError(f"{row}: it is too long for a link. {_ELSE}")


def _refuse_strays(network: Network, rows: list[Row], has_header: bool) -> None:
    """Refuse a line that reads as a link but may be a header, a count, a total, a gap or a list."""
    labels, ends = list(map(str, network.labels)), network.ends
    words, known = {label for label in labels if not NUMBER.fullmatch(label)}, set(labels)
    counts = np.bincount(ends[ends[:, 0] != ends[:, 1]].ravel(), minlength=len(labels))
    lone = {labels[at] for at in np.flatnonzero(counts < 2)} & words
    are_stray = words <= _MISSING or (words == lone and len(words) <= min(4, len(labels) / 5))
    for at, label in enumerate(labels):
        parts = re.split(r"[,;|](?!0+$) ?|(?<=\d) (?=\d)", label.strip("[]"))
        if (is_list := len(parts) > 1 and known >= set(parts)) or (are_stray and label in words):
            cause = _ELSE if is_list else "the other nodes are numbers; mend or delete it"
            raise InputError(f"{rows[np.argwhere(ends == at)[0, 0]]}: {cause}")
    if has_header or len(rows) < 2:
        return
    first, later = tuple(labels[at] for at in ends[0]), pd.unique(ends[1:].ravel())
    if first[1] == str(len(rows) - 1) and first[0].isdecimal() and int(first[0]) >= len(later):
        cause = f"if it counts the nodes and links, start it with '# '; {_IF_LINK}"
        if ends[0, 1] not in later:
            raise InputError(f"{rows[0]}: {cause}")
        rows[0].warn(f"it was read as a link, but {cause}")
    if lone >= set(first):
        cause = "it may be a header or a link, as neither name comes again"
        raise InputError(f"{rows[0]}: {cause}. For a header, pass columns={first}; {_IF_LINK}")
