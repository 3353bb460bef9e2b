import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from lab_frames import GALLERY
from playwright.sync_api import expect

from tests.browser.labs import FABENS, HOME, assert_shows, find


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


def test_without_javascript_the_first_frame_shows(visit):
    box = find(visit("book/welcome", java_script_enabled=False), FABENS)
    assert box.locator(".gl-verdict").inner_text() == FABENS.frame().verdict
    assert box.locator("[data-mark=estimates]").first.get_attribute("d").count("M") > 100


def test_a_control_in_hand_waits_for_no_file(visit):
    box = find(visit(HOME["fabens_bias"]), FABENS)
    slider = box.locator("[name=linf]")
    slider.focus()
    loaded = box.page.locator("script[src*='/labs/']").count()
    for key, linf in [("Home", 220), ("End", 420)]:
        slider.press(key)
        assert_shows(box, FABENS, {"linf": linf})
    assert box.page.locator("script[src*='/labs/']").count() == loaded


def test_the_instructors_own_lab_works_on_the_site(visit):
    box = visit("book/back/instructors").locator(".gl-lab")
    assert json.loads(box.get_attribute("data-lab"))["name"] == "birth_length"
    box.get_by_role("button", name="A large sample").click()
    expect(box.locator(".gl-verdict")).to_contain_text(re.compile(r"^9[5-9]%"))  # |z| < 2.24


def test_labs_work_under_a_sub_path_of_a_server(open_from, site):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = open_from(f"http://127.0.0.1:{server.server_port}/_build/html", "book/welcome")
            find(page, FABENS).locator("[name=linf]").press("Home")
            assert_shows(find(page, FABENS), FABENS, {"linf": 220})
        finally:
            server.shutdown()
