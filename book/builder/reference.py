"""Link each public name in the prose to the reference, and print the commands' help as typed."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.nodes import make_refnode, traverse_parent

NAME_OR_CALL = re.compile(r"([\w.]+)(\(.*\))?", re.DOTALL)
NO_PLACE_FOR_A_LINK = (nodes.reference, nodes.title, addnodes.desc_signature)


def link_names(app: Sphinx, tree: nodes.document, page: str) -> None:
    entries = app.env.domaindata["py"]["objects"]
    for code in list(tree.findall(nodes.literal)):
        written = NAME_OR_CALL.fullmatch(code.astext())
        if not written:
            continue
        if any(isinstance(parent, NO_PLACE_FOR_A_LINK) for parent in traverse_parent(code)):
            continue
        known = [name for name in _full_names(written[1], page) if name in entries]
        if known:
            entry = entries[known[0]]
            link = make_refnode(app.builder, page, entry.docname, entry.node_id, code.deepcopy())
            code.replace_self(link)


def _full_names(name: str, page: str) -> list[str]:
    """Return what a name may stand for. Outside the manual, a bare word may be any variable."""
    if "." not in name and not page.startswith("book/manual/"):
        return []
    return [name, f"pdlib.{name}", f"pdlib.plots.{name}"]


class HelpAsTyped(SphinxTransform):
    """Keep Sphinx from turning the two hyphens of a flag into a dash, or curling a quote."""

    default_priority = 700  # it does so at 750

    def apply(self, **_: object) -> None:
        for options in self.document.findall(nodes.option_list):
            options["support_smartquotes"] = False


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", link_names)
    app.add_transform(HelpAsTyped)
    return {"parallel_read_safe": True}
