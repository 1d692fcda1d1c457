"""The live lattices and their maps, in Chromium."""

import re
from fractions import Fraction

import literal
import numpy as np
import pandas as pd
import pytest
from browsing import (
    CHROMIUM,
    LAPTOP,
    REDS,
    REPLAYS,
    SITE,
    address,
    assert_repeats,
    cooperators,
    needs,
)
from playwright.sync_api import expect

import pdlib

pytestmark = needs(CHROMIUM, "Chromium")


def visit(page, query="", name="live"):
    page.goto(address(f"book/{name}") + query)
    expect(page.locator("#live-time")).not_to_be_empty()
    return page


def paused_at(page, step):
    expect(page.locator("#live-play")).to_have_text("Play", timeout=60_000)
    expect(page.locator("#live-time")).to_have_text(str(step))


def reds(page, rule):
    return page.locator(f"#live-{rule}").evaluate(REDS)


def shown(page, rule):
    return cooperators(reds(page, rule))


def assert_python_repeats(page):
    canvases = {rule: reds(page, rule) for rule in ("pairwise", "local")}
    assert_repeats(page.inner_text("#live-python"), canvases)


def enter(page, name, value):
    page.fill(f"#live-{name}", value)
    page.press(f"#live-{name}", "Enter")


def swipe_up(page, name):
    """Playwright can only tap, so the browser gets the finger's events one by one."""
    page.locator(name).scroll_into_view_if_needed()
    box, browser = page.locator(name).bounding_box(), page.context.new_cdp_session(page)
    for n, kind in enumerate(["touchStart", *["touchMove"] * 5, "touchEnd"]):
        finger = [{"x": box["x"] + 20, "y": box["y"] + 130 - 20 * n}] * (kind != "touchEnd")
        browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": finger})


@pytest.fixture
def live(page):
    visit(page).click("#live-reset")
    paused_at(page, 0)
    return page


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_the_first_page_shows_the_result_by_itself(page, motion):
    page.emulate_media(reduced_motion=motion)
    visit(page, name="index").locator("#live").scroll_into_view_if_needed()
    expect(page.locator("#live-pairwise-density")).to_have_text("0.000", timeout=120_000)
    assert 0.3 < shown(page, "local").mean() < 0.6
    assert page.inner_text("#live-play") == ("Play" if motion == "reduce" else "Pause")
    expect(page.locator("#live-caption")).to_contain_text("r = 0.05 and the noise K = 0.83")


@pytest.mark.parametrize(("query", "steps"), REPLAYS)
def test_an_address_replays_the_run_of_pdlib_cell_for_cell(page, query, steps):
    paused_at(visit(page, f"?{query}&steps={steps}"), steps)
    assert 0 < shown(page, "local").mean() < 1
    assert_python_repeats(page)
    given = dict(each.split("=") for each in query.split("&"))
    assert f"L={given['L']}, seed={given.get('seed', 1)}," in page.inner_text("#live-python")


def test_a_pause_gives_an_address_that_replays(live):
    live.fill("#live-seed", "77")
    live.click("#live-play")
    expect(live.locator("#live-time")).to_have_text(re.compile(r"\d\d+"))
    live.click("#live-play")
    step, lattice = live.inner_text("#live-time"), shown(live, "local")
    assert "seed=77" in live.url
    assert_python_repeats(live)
    live.reload()
    paused_at(live, step)
    np.testing.assert_array_equal(shown(live, "local"), lattice)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("K=-1", "K must be a number from 0"),
        ("r=0,1", "r must be a number"),
        ("r=", "r must be a number"),
        ("r=1/0", "r must be a number"),
        ("L=1e9", "L must be a whole number from 5 to 400"),
        ("seed=1.5", "seed must be a whole number"),
        ("ref=x", "“ref” is none of K, r"),
        ("k=0.3", "“k” is none of K, r"),
        ("constructor=1", "“constructor” is none of"),
        ("start=<b id=bold>x</b>", "not “<b id=bold>x</b>”"),
    ],
)
def test_a_bad_address_gets_a_message_and_stays_text(page, query, cause):
    visit(page, f"?steps=3&{query}")
    paused_at(page, 3)
    expect(page.locator("#live-message")).to_contain_text(cause)
    assert page.url.endswith("?K=0.83&r=0.05&L=100&seed=1&start=random&steps=3")
    assert page.locator("#live-message *, #bold").count() == 0
    page.click("#live-step")
    assert page.url.endswith("&steps=4")
    assert_python_repeats(page)


def test_a_refused_value_keeps_its_fault_and_stays_out_of_the_address(live):
    enter(live, "K", "-2")
    enter(live, "L", "3")
    enter(live, "r", "0.1")
    expect(live.locator("#live-caption")).to_contain_text("r = 0.1 ")
    live.click("#live-step")
    expect(live.locator("#live-K-fault")).to_contain_text("The run keeps K = 0.83")
    expect(live.locator("#live-L-fault")).to_contain_text("The run keeps L = 100")
    assert live.url.endswith("?K=0.83&r=0.1&L=100&seed=1&start=random&steps=1")
    enter(live, "K", "0.5")
    expect(live.locator("#live-K-fault")).to_be_hidden()
    expect(live.locator("#live-L-fault")).to_be_visible()


def test_a_field_reads_text_as_the_address_does(live):
    for text, value in [("−0.1", -0.1), ("5/24", 5 / 24), (" 1e-3", 0.001)]:
        live.fill("#live-r", "")
        live.locator("#live-r").press_sequentially(f"{text}\n")
        expect(live.locator("#live-python")).to_contain_text(f"r={value},")


def test_a_slip_or_a_stray_click_does_not_cost_the_run(live):
    live.click("#live-step")
    before = live.url
    for name, text, cause in [("r", "0,1", "a point"), ("K", "", "a number"), ("L", "7x", "whole")]:
        kept = live.input_value(f"#live-{name}")
        enter(live, name, text)
        expect(live.locator(f"#live-{name}-fault")).to_contain_text(cause)
        enter(live, name, kept)
        expect(live.locator(f"#live-{name}-fault")).to_be_hidden()
    live.click("#live-r")
    live.mouse.wheel(0, 10)
    live.click("#live-atlas-local", position={"x": 5, "y": 50})  # a label of the axis
    live.click("#live-step")
    paused_at(live, 2)
    assert live.url == before.replace("steps=1", "steps=2")


def test_a_button_is_not_moved_from_under_a_click_by_a_fault(live):
    live.fill("#live-K", "-2")
    live.get_by_role("button", name="Fig. 3d").click()
    expect(live.locator("#live-r")).to_have_value("0.221")
    expect(live.locator("#live-K-fault")).to_be_hidden()


def test_the_page_says_where_the_maps_end_and_where_defectors_linger(live):
    lingering = live.locator("#live-lingering")
    expect(lingering).to_be_hidden()
    enter(live, "K", "0.02")
    enter(live, "r", "-0.255")
    expect(lingering).to_be_visible()
    enter(live, "r", "-0.39")
    expect(lingering).to_be_hidden()
    enter(live, "K", "0")
    expect(live.locator("#live-caption")).to_contain_text("off the maps")
    expect(live.locator("#live-readout")).to_contain_text("no ring")


def test_defectors_linger_in_groups_that_share_a_neighbour():
    """This is the reason that the page gives."""
    setting = {"r": -0.255, "L": 30, "relax": 4000, "steps": 0}
    state = pdlib.simulate("local", K=0.02, **setting).final
    defects = state == 0
    shifts = [(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 2), (0, -2), (2, 0), (-2, 0)]
    partners = sum(np.roll(defects, shift, axis=(0, 1)) for shift in shifts)
    assert defects.mean() > 0.03
    assert partners[defects].all()
    without_noise = pdlib.simulate("local", K=0, initial=state, **setting)
    np.testing.assert_array_equal(without_noise.final, state)
    assert pdlib.simulate("local", K=0.05, **setting).final.all()


def test_with_reduced_motion_the_steps_are_counted_and_the_lattices_stand_still(page):
    page.emulate_media(reduced_motion="reduce")
    first = reds(visit(page, "?steps=1e9"), "local")
    expect(page.locator("#live-time")).to_have_text(re.compile(r"\d\d+"))
    assert reds(page, "local") == first
    page.click("#live-play")


def test_back_and_forward_within_the_page_keep_the_address_of_the_run(live):
    live.locator("#things-to-try .headerlink").dispatch_event("click")
    live.wait_for_url("**#things-to-try")
    for move, seed in ((live.go_back, 5), (live.go_forward, 6)):
        enter(live, "seed", str(seed))
        expect(live.locator("#live-python")).to_contain_text(f"seed={seed}")
        move()
        expect(live).to_have_url(re.compile(f"seed={seed}&"))


def test_a_link_shows_its_way_to_its_step_and_a_pause_keeps_the_target(page):
    visit(page, "?L=60&steps=1500")
    seen = page.wait_for_function(f"""() => {{
        const element = (name) => document.getElementById(`live-${{name}}`), red = {REDS};
        if (Number(element("time").textContent) < 20) return false;
        const canvases = {{ pairwise: red(element("pairwise")), local: red(element("local")) }};
        const step = element("time").textContent, python = element("python").textContent;
        element("play").click();
        return {{ canvases, step, python }};
    }}""").json_value()
    assert f"relax={seen['step']}," in seen["python"]
    assert_repeats(seen["python"], seen["canvases"])
    assert page.url.endswith(f"&steps={seen['step']}")
    expect(page.locator("#live-target")).to_contain_text("on the way to 1500")
    page.click("#live-play")
    paused_at(page, 1500)
    expect(page.locator("#live-target")).to_be_empty()


def test_the_replay_prints_the_shares_at_step_0_and_can_be_copied(live, capsys):
    assert_python_repeats(live)
    printed = [f"{float(each):.3f}" for each in capsys.readouterr().out.split()[-2:]]
    assert printed == live.locator("#live .density span").all_inner_texts()
    live.context.grant_permissions(["clipboard-read", "clipboard-write"])
    python = live.inner_text("#live-python")
    label_after_a_step = """async () => {
        const copy = document.getElementById("live-copy");
        copy.click();
        await new Promise((done) => new MutationObserver(done).observe(copy, { childList: true }));
        document.getElementById("live-step").click();
        await null; // the step comes first
        return copy.textContent;
    }"""
    assert live.evaluate(label_after_a_step) == "Copied"
    assert live.evaluate("navigator.clipboard.readText()") == python


def test_a_laptop_shows_maps_controls_and_lattices_together(page):
    page.set_viewport_size(LAPTOP)
    enter(visit(page), "K", "-2")
    expect(page.locator("#live-K-fault")).to_contain_text("K must be")
    field, fault = (page.locator(name).bounding_box() for name in ("#live-K", "#live-K-fault"))
    assert 0 <= fault["y"] - field["y"] - field["height"] < 20
    assert page.evaluate("scrollY") == 0
    for each in page.locator("#live :is(canvas, .panel :is(button, input, select))").all():
        expect(each).to_be_in_viewport(ratio=0.99)
    for width in (320, 1100, 1150, 1200):
        page.set_viewport_size(LAPTOP | {"width": width})
        for label in page.locator("#live .fields label").all():
            assert label.evaluate("(label) => label.scrollWidth <= label.clientWidth"), width
        left, right = (each.bounding_box() for each in page.locator(".lattices canvas").all())
        assert left["y"] == right["y"], width


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_atlas_reads_the_shipped_values_and_runs_the_lattices_there(live, theme):
    table = pd.read_csv(SITE.parents[1] / "book/generated/files/atlas.csv")
    table = table[table.series == "densities"].round({"r": 9})
    live.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
    box = live.locator("#live-atlas-local").bounding_box()
    live.tap("#live-atlas-local", position={"x": box["width"] * 0.8, "y": box["height"] * 0.4})
    expect(live.locator("#live-play")).to_have_text("Pause")
    K, r = (float(live.input_value(f"#live-{name}")) for name in "Kr")
    assert 0.3 < K < 1.2
    assert 0 < r < 0.15
    for key in ("ArrowUp", "ArrowLeft"):
        live.press("#live-atlas-local", key)
    K, r = table.K[table.K < K].max(), table.r[table.r > r].min()
    expect(live.locator("#live-python")).to_contain_text(f"K={K:g}, r={r:g}, L=100")

    row = table.query("rule == 'local' and K == @K and r == @r").iloc[0]
    rho, error = map(
        float, re.search(r"local (\S+) ± (\d\.\d+)", live.inner_text("#live-caption")).groups()
    )
    assert rho == pytest.approx(row.rho, abs=0.00051)
    assert row.rho_sem <= error < row.rho_sem + 0.0011

    live.click("#live-reset")
    paused_at(live, 0)
    script = """(rho) => {
        const canvas = document.getElementById("live-history");
        const y = 8 + (1 - rho) * (canvas.height - 30);
        const { data } = canvas.getContext("2d").getImageData(40, Math.floor(y), 200, 1);
        const [red, alpha] = [0, 3].map((channel) => data.filter((_, at) => at % 4 == channel));
        return [alpha.filter((each) => each > 80).length, Math.max(...red)];
    }"""
    dots, red = live.evaluate(script, row.rho)
    assert 40 < dots < 160  # the dotted line, in the theme's ink
    assert (red > 128) == (theme == "dark")

    caption = live.inner_text("#live-caption")
    live.hover("#live-atlas-pairwise", position={"x": 40, "y": 8})
    expect(live.locator("#live-readout")).to_contain_text("pairwise 0 in every run")
    assert live.inner_text("#live-caption") == caption


@pytest.mark.parametrize("rule", ["pairwise", "local"])
@pytest.mark.parametrize(("K", "r"), [(0.83, 0.1), (0, Fraction(5, 24)), (0.05, -0.03)])
def test_the_live_lattice_switches_as_pdlib_does_in_every_neighbourhood(live, rule, K, r):
    states = list(literal.all_neighbourhoods())
    sites = [[5 * (i % 5) + j % 5 for (i, j), is_C in state.items() if is_C] for state in states]
    script = """([rule, K, r, states]) => states.map((cooperators) => {
        const lattice = new Lattice(rule, 5);
        for (const x of cooperators) lattice.set(x, 1);
        const around = [...lattice.links.subarray(0, 4)];
        const chances = around.map((y) => lattice.switchProbability(0, y, K, r));
        return chances.reduce((sum, each) => sum + each) / 4;
    })"""
    around, game = literal.plane_neighbours, literal.dilemma(Fraction(r))
    expected = [literal.switch_probability(rule, (0, 0), each, around, K, game) for each in states]
    found = live.evaluate(script, [rule, K, float(r), sites])
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_presets_and_fields(live):
    live.get_by_role("button", name="Fig. 3d").click()
    expect(live.locator("#live-r")).to_have_value("0.221")
    expect(live.locator("#live-caption")).to_contain_text("no point")
    live.select_option("#live-speed", "20")
    live.get_by_role("button", name="The plus").click()
    expect(live.locator("#live-pairwise-density")).to_have_text("0.000")
    expect(live.locator("#live-local-density")).to_have_text("0.013")
    for _ in range(9):
        live.press("#live-r", "ArrowUp")  # past 5/24
    expect(live.locator("#live-local-density")).to_have_text("0.000")


def test_drawing_by_finger_mouse_and_keyboard(page):
    paused_at(visit(page, "?L=20&start=empty&steps=1"), 1)
    assert_python_repeats(page)
    density = page.locator("#live-pairwise-density")
    page.tap("#live-local", position={"x": 3, "y": 3})
    expect(density).to_have_text("0.003")
    page.click("#live-local", position={"x": 30, "y": 3})
    expect(density).to_have_text("0.005")
    for key in ("Space", "ArrowLeft", "Space"):
        page.press("#live-local", key)
    expect(density).to_have_text("0.010")


def test_the_address_and_the_page_say_that_they_cannot_repeat_a_drawing(live):
    live.click("#live-local")
    expect(live.locator("#live-drawn")).to_be_visible()
    expect(live.locator("#live-python")).to_be_hidden()
    drawn = live.url
    assert drawn.endswith("&drawn=yes")
    live.click("#live-reset")
    expect(live.locator("#live-drawn")).to_be_hidden()
    assert live.url.endswith("&start=random&steps=0")
    live.goto(drawn)
    expect(live.locator("#live-message")).to_contain_text("cannot hold the drawing")
    assert "drawn" not in live.url


def test_other_buttons_of_the_mouse_do_not_draw(live):
    before = reds(live, "local")
    for how in ({"button": "right"}, {"button": "middle"}, {"modifiers": ["Control"]}):
        live.click("#live-local", **how)
    assert reds(live, "local") == before


def test_a_swipe_scrolls_unless_the_finger_is_asked_to_draw(page):
    paused_at(visit(page, "?L=20&start=empty&steps=0"), 0)
    page.locator("#live-local").scroll_into_view_if_needed()
    top = page.evaluate("scrollY")
    swipe_up(page, "#live-local")
    page.wait_for_function(f"scrollY > {top} + 30")
    assert not shown(page, "local").any()
    page.check("#live-finger")
    swipe_up(page, "#live-local")
    assert shown(page, "local").sum() > 8


def test_a_stroke_pauses_the_run_has_no_gaps_and_outlasts_a_new_cost(page):
    visit(page, "?L=20&start=empty&r=0.9")
    expect(page.locator("#live-play")).to_have_text("Pause")
    page.locator("#live-local").scroll_into_view_if_needed()
    box = page.locator("#live-local").bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + 2)
    page.mouse.up()
    expect(page.locator("#live-play")).to_have_text("Play")
    drawn = shown(page, "local")
    assert drawn[0].sum() == drawn.sum() == 20
    page.click("#live-step")
    assert (shown(page, "local") != drawn).any()
    enter(page, "r", "0.1")
    paused_at(page, 0)
    np.testing.assert_array_equal(shown(page, "local"), drawn)
