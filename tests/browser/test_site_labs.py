import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlparse

import pytest
from lab_frames import GALLERY
from playwright.sync_api import expect

from growthlab.course.source import ROOT, pages
from growthlab.labs import Slider, static
from growthlab.labs.placing import place
from growthlab.labs.static import outline

HOME = {
    name: page
    for page in pages()[1:]
    for name in re.findall(r"^gl\.labs\.(\w+)\(", (ROOT / f"{page}.md").read_text("utf-8"), re.M)
}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
FABENS = GALLERY["fabens_bias"]


def find(page, lab):
    return page.get_by_role("group", name=f"Lab: {lab.title}")


def numbers(path):
    return [float(text) for text in re.findall(r"-?[\d.]+", path)]


def assert_shows(box, lab, settings):
    """The verdict and every mark are what Python computes for these settings."""
    frame = lab.frame(**settings)
    expect(box.locator(".gl-verdict")).to_have_text(frame.verdict)
    expect(box).not_to_have_attribute("aria-busy", "true")
    drawn = box.locator("[data-mark]").evaluate_all(
        "paths => paths.map(p => [p.getAttribute('d'), p.dataset.glyph])"
    )
    layers = [layer for panel in place(lab, frame) for layer in panel.layers]
    for (path, glyph), layer in zip(drawn, layers, strict=True):
        assert numbers(path) == pytest.approx(numbers(outline(layer, glyph)), abs=0.07)


@pytest.mark.parametrize("name", GALLERY)
def test_every_control_and_preset_shows_what_python_computes(visit, name):
    lab = GALLERY[name]
    box, settings = find(visit(HOME[name]), lab), lab.settings()
    for control in lab.controls:
        element, last = (
            box.locator(f"[name={control.name}]"),
            settings[control.name] == control.stops[-1],
        )
        if isinstance(control, Slider):
            element.press("Home" if last else "End")
        else:
            element.select_option(index=0 if last else len(control.stops) - 1)
        settings[control.name] = control.stops[0 if last else -1]
        assert_shows(box, lab, settings)
    for label, preset in [*lab.presets.items(), ("Reset", {})]:
        box.get_by_role("button", name=label, exact=True).press("Enter")
        assert_shows(box, lab, preset)


@pytest.mark.parametrize("name", GALLERY)
def test_on_a_phone_a_tap_works_and_the_picture_shares_the_screen(visit, name):
    lab = GALLERY[name]
    box = find(visit(HOME[name], **PHONE), lab)
    slider = next(c for c in lab.controls if isinstance(c, Slider) and c.default != c.stops[0])
    first, second = box.locator("svg").all()
    for panel in (second, first):
        panel.evaluate(
            "svg => scrollBy({top: svg.getBoundingClientRect().top - 60, behavior: 'instant'})"
        )
        picture, desk = panel.bounding_box(), box.locator(".gl-desk").bounding_box()
        assert picture["width"] > 290
        assert picture["y"] + picture["height"] <= desk["y"] + 1
        assert desk["y"] + desk["height"] <= 668
    box.locator(f"[name={slider.name}]").tap(position={"x": 2, "y": 10})
    assert_shows(box, lab, {slider.name: slider.stops[0]})


def test_settings_go_into_the_address_and_come_back(visit):
    page = visit(HOME["fabens_bias"])
    find(page, FABENS).get_by_role("button", name="The two cancelling").click()
    page.wait_for_url(re.compile("error_sd=8"))
    again = find(visit(HOME["fabens_bias"], "?" + urlparse(page.url).query), FABENS)
    assert_shows(again, FABENS, FABENS.presets["The two cancelling"])
    expect(again).to_be_in_viewport()
    assert_shows(find(visit(HOME["fabens_bias"], "?fabens_bias.k=<b>"), FABENS), FABENS, {})


def test_a_fast_drag_ends_on_the_last_value(visit):
    box = find(visit(HOME["fabens_bias"]), FABENS)
    box.locator("[name=linf]").evaluate(
        """slider => { for (const at of [0, 6, 1, 5, 2, 4]) {
            slider.value = at; slider.dispatchEvent(new Event('input', {bubbles: true})); } }"""
    )
    box.page.wait_for_load_state("networkidle")
    assert_shows(box, FABENS, {"linf": 360})


def test_two_labs_on_a_page_share_no_state(visit):
    page = visit(HOME["readers"])
    find(page, GALLERY["readers"]).get_by_role("button", name="Noisy").click()
    assert_shows(find(page, GALLERY["margins"]), GALLERY["margins"], {})


def test_one_lab_shown_twice_shares_no_state(browser, site, tmp_path):
    shown = static.page(FABENS, FABENS.settings(), "")
    script = f'<meta charset="utf-8"><script src="{site.as_uri()}/_static/lab.js"></script>'
    (tmp_path / "twice.html").write_text(script + shown + shown, encoding="utf-8")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((tmp_path / "twice.html").as_uri())
        first, second = find(page, FABENS).all()
        second.locator("[name=cv]").press("Home")
        page.wait_for_url(re.compile(r"\?fabens_bias-2.cv=0$"))
        assert_shows(second, FABENS, {"cv": 0})
        assert_shows(first, FABENS, {})


def test_without_javascript_the_first_frame_shows(visit):
    box = find(visit("book/welcome", java_script_enabled=False), FABENS)
    assert box.locator(".gl-verdict").inner_text() == FABENS.frame().verdict
    assert box.locator("[data-mark=estimates]").first.get_attribute("d").count("M") > 150


@pytest.mark.parametrize("name", GALLERY)
def test_little_lab_data_loads_before_the_first_move(visit, name):
    page = visit(HOME[name])
    expect(find(page, GALLERY[name])).to_have_attribute("aria-busy", "false")
    scripts = page.locator("script[src*='/labs/']").evaluate_all("all => all.map(s => s.src)")
    assert 0 < sum(Path(urlparse(src).path).stat().st_size for src in scripts) < 1_500_000


def test_the_instructors_own_lab_works_on_the_site(visit):
    box = visit("book/back/instructors").locator(".gl-lab")
    assert json.loads(box.get_attribute("data-lab"))["name"] == "birth_length"
    box.get_by_role("button", name="A large sample").click()
    expect(box.locator(".gl-verdict")).to_contain_text(re.compile(r"^9[5-9]%"))  # |z| < 2.24


def test_labs_work_under_a_sub_path_of_a_server(visit, site):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = visit("book/welcome", base=f"http://127.0.0.1:{server.server_port}/_build/html")
            find(page, FABENS).locator("[name=linf]").press("Home")
            assert_shows(find(page, FABENS), FABENS, {"linf": 220})
        finally:
            server.shutdown()
