"""The pages of the built book, in Chromium at the size of a phone."""

import argparse
import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from browsing import CHROMIUM, LAPTOP, PHONE, SITE, address, needs
from playwright.sync_api import expect

import pdlib
from pdlib.cli import build_parser

pytestmark = needs(CHROMIUM, "Chromium")

# What hides a part of its content, to the side, without the sign that book.js adds.
CUT_OFF = """() => [...document.querySelectorAll("article *:not(mjx-container *, .scrolls)")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1 && box.clientWidth > 1)
    .filter((box) => getComputedStyle(box).overflowX !== "visible" && box.checkVisibility())
    .map((box) => box.outerHTML.slice(0, 200))"""
UNFOLD = """async () => {
    for (const fold of document.querySelectorAll("article details")) fold.open = true;
    for (let frames = 3; frames; frames--) await new Promise(requestAnimationFrame);
}"""
# Whether an element shows in full between the top bar and the lower edge of the window.
IS_CLEAR = """(element) => {
    const { top, bottom } = element.getBoundingClientRect();
    const bar = document.querySelector(".bd-header-article").getBoundingClientRect();
    return element.checkVisibility() && top >= bar.bottom && bottom <= innerHeight;
}"""


def load(page, name, rest=""):
    page.goto(address(name) + rest)
    page.evaluate("window.MathJax?.startup?.promise")
    return page


def wait_until_clear(locator):
    locator.page.wait_for_function(IS_CLEAR, arg=locator.element_handle())


def test_every_page_is_whole(page):
    paths = sorted(set((SITE / "book").rglob("*.html")) - {SITE / "book" / "differences.html"})
    assert len(paths) > 25
    for path in paths:
        page.goto(path.as_uri())
        page.evaluate("window.MathJax?.startup?.promise")
        page.evaluate(UNFOLD)
        assert page.evaluate(CUT_OFF) == [], path
        formulas = page.locator("article .math").count()
        assert page.locator("article .math mjx-container").count() == formulas, path
        assert page.locator("mjx-merror, .caption-number").count() == 0, path
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
        assert page.evaluate(
            "[...document.images].every(image => image.naturalWidth && image.alt)"
        ), path

        links = page.evaluate("[...document.querySelectorAll('a[href]')].map(link => link.href)")
        for link in (urlparse(link) for link in set(links) if link.startswith("file:")):
            target = Path(unquote(link.path))
            assert target.is_file(), (path, link)
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(
                "utf-8"
            ), (path, link)

        page.evaluate(
            "document.querySelectorAll('.highlight, code, .math').forEach(e => e.remove())"
        )
        prose = page.inner_text("article")
        assert not re.findall(r"\$|\\[a-z(]+|\{[a-z:-]+\}|\bnan\b|np\.float|`", prose), path


def test_the_scorecard_lists_each_claim_once(page):
    load(page, "book/scorecard")
    claims = page.locator("#the-main-conclusions details > summary").all_inner_texts()
    total = int(re.search(r"(\d+) claims", page.inner_text("article"))[1])
    assert len(set(claims)) == len(claims) == total


def test_a_link_from_the_scorecard_lands_on_its_numbers_unfolded(page):
    cards = (
        load(page, "book/scorecard")
        .locator(".claim")
        .evaluate_all(
            """(cards) => cards.map((card) => [
            card.querySelector("p:last-child a").href,
            [...card.children].map((line) => line.textContent).find((t) => /^We find/.test(t)),
        ])"""
        )
    )
    assert len(cards) > 24
    for link, found in sorted(cards):
        page.goto(link)
        check = page.locator(f'[id="{urlparse(link).fragment}"]')
        expect(check).to_be_in_viewport()
        assert found in check.text_content()
        wait_until_clear(check)


def test_a_finding_is_shown_below_its_own_claim(page):
    page.set_viewport_size(LAPTOP)
    load(page, "book/generated/fig1")
    for finding in page.locator(".verdicts .finding").all():
        page.goto(f"{address('book/generated/fig1')}#{finding.get_attribute('id')}")
        wait_until_clear(finding.locator("xpath=../p[1]"))


@pytest.mark.parametrize(
    ("name", "rest", "words"),
    [
        ("book/differences", "", "Where we differ"),
        ("book/model", "#drift", "With eight replicas or more"),
    ],
)
def test_an_old_address_leads_to_its_text(page, name, rest, words):
    page.goto(address(name) + rest)
    expect(page.locator("article").get_by_text(words).first).to_be_in_viewport()


def test_a_link_to_a_claim_opens_it(page):
    link = load(page, "book/generated/fig1").locator(".verdicts a").first
    statement = link.inner_text()
    link.click()
    expect(page.locator("article details[open] > summary")).to_contain_text(statement)
    expect(page.locator("article details[open] .claim").first).to_be_in_viewport()


def test_the_contents_open_and_close_on_a_choice(page):
    menu = load(page, "book/model").locator("#pst-secondary-sidebar-modal")
    for _ in range(2):  # the second time, the address stays the same
        page.locator(".secondary-toggle:visible").tap()
        menu.get_by_role("link", name="What a simulation measures").tap()
        expect(menu).to_be_hidden()
        expect(page.locator("#what-a-simulation-measures h2")).to_be_in_viewport()
    page.locator(".primary-toggle:visible").tap()
    page.locator("#pst-primary-sidebar-modal").get_by_role("link", name="Glossary").tap()
    expect(page.locator(".glossary")).to_be_visible()
    expect(page.locator(".secondary-toggle:visible")).to_have_count(0)  # it has no sections


@pytest.mark.parametrize(
    ("words", "target"),
    [
        ("5/24", "generated/fig5.html"),
        ("0.83", "generated/fig3.html"),
        ("prisoner's dilemma", "glossary.html#term-prisoner-s-dilemma"),
        ("prisoner’s dilemma", "glossary.html#term-prisoner-s-dilemma"),
        ("weighted size", "glossary.html#term-weighted-size"),
        ("pair_threshold", "api.html#pdlib.pair_threshold"),
    ],
)
def test_the_search_finds(page, words, target):
    assert any(link.endswith(target) for link in results_for(page, words))


def results_for(page, words):
    """Search on the page that is open, since loading it again would take longer."""
    if not page.url.startswith(address("search")):
        load(page, "search")
    page.evaluate("document.getElementById('search-results').replaceChildren()")
    page.evaluate("(words) => Search.performSearch(words)", words)
    links = page.locator("#search-results a").evaluate_all("(all) => all.map((link) => link.href)")
    assert len(set(links)) == len(links)
    return [re.sub(r"\?[^#]*", "", link) for link in links]


@pytest.mark.parametrize(
    ("words", "target"),
    [
        ("Figure 5", "fig5.html"),
        ("Fig. 3", "fig3.html"),
        ("replicas", "#term-replica"),
        ("densities", "#term-density"),
        ("pluses", "#term-plus"),
    ],
)
def test_the_search_puts_first_what_has_that_name(page, words, target):
    assert results_for(page, words)[0].endswith(target)


def test_an_excerpt_has_its_formulas_set_and_its_words_marked(page):
    results_for(page, "5/24")
    # The search fetches each page for an excerpt, which a browser allows only from a server.
    html = r"<article><p>No match.</p><p>Pluses last to \(r = 5/24\) &lt;b&gt;.</p></article>"
    item = page.locator("#search-results li").first
    item.evaluate("(item, html) => addExcerpt(item, html, new SearchWords('5/24'), '')", html)
    expect(item.locator(".highlighted mjx-container")).to_have_count(1)
    assert re.fullmatch(r"Pluses last to [^\\]* <b>\.", item.locator("p").text_content())


@pytest.mark.parametrize(("words", "marked"), [("LSODA", "LSODA"), ("halving", "halvings")])
def test_a_hit_is_unfolded_marked_and_in_view(page, words, marked):
    results_for(page, words)
    page.locator("#search-results a[href*='pair-approximation']").click()
    mark = page.locator("details .highlighted").first
    expect(mark).to_have_text(marked)
    wait_until_clear(mark)
    assert page.url == address("book/pair-approximation")


def test_the_manual_links_each_public_name_to_the_reference(page):
    load(page, "book/manual/start")
    names = [
        name for name in page.locator("article code").all_inner_texts() if name in pdlib.__all__
    ]
    links = page.locator("article a[href^='api.html#']:has(code)")
    assert len(names) >= 2
    assert [link.get_attribute("href") for link in links.all()] == [
        f"api.html#pdlib.{name}" for name in names
    ]


def test_the_commands_have_their_help_as_it_was_typed(page):
    printed = " ".join(load(page, "book/manual/commands").inner_text("article").split())
    (commands,) = build_parser()._subparsers._group_actions
    for command in commands.choices.values():
        for option in command._actions:
            if option.dest != "help" and option.help != argparse.SUPPRESS:
                assert (option.help % vars(option)).replace("`", "") in printed
