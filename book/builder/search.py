"""Let the search find the glossary's entries and numbers such as 5/24, and give it its scripts."""

import re

from sphinx.application import Sphinx
from sphinx.domains.std import StandardDomain
from sphinx.search.en import SearchEnglish

NUMBER = r"\d+(?:[./]\d+)+"


class EnglishWithNumbers(SearchEnglish):
    """The pages are split in Python and the query in the browser, so both need the pattern."""

    js_splitter_code = (
        rf"var splitQuery = (query) => query.match(/{NUMBER}|[\p{{L}}\p{{N}}_]+/gu) ?? [];"
    )

    def split(self, input: str) -> list[str]:
        return re.findall(rf"{NUMBER}|\w+", input)


def add_scripts(app: Sphinx, page: str, *_: object) -> None:
    """Deferred scripts run after the theme's search, and by their priority before MathJax."""
    app.add_js_file("search-words.js", priority=100, defer="defer")
    if page == "search":
        app.add_js_file("search-results.js", priority=100, defer="defer")
        app.add_js_file(app.config.mathjax_path, defer="defer")  # for formulas in the excerpts


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_search_language(EnglishWithNumbers)
    app.connect("html-page-context", add_scripts)
    StandardDomain.object_types["term"].attrs["searchprio"] = 0  # the highest
    return {"parallel_read_safe": True}
