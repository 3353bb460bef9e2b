"""Each lab on its own page: what it loads, how it looks, and that it shows Python's numbers."""

from pathlib import Path
from urllib.parse import urlparse

import pytest
from lab_frames import GALLERY
from playwright.sync_api import expect

from growthlab.labs import Slider
from tests.browser.labs import HOME, assert_shows, find

SCREENS = {
    "laptop": {"viewport": {"width": 1366, "height": 700}},
    "phone": {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True},
}
HEADER = 50  # pixels that the theme's bar may cover
TO_THE_TOP = (
    f"e => scrollBy({{top: e.getBoundingClientRect().top - {HEADER}, behavior: 'instant'}})"
)
CLASHES = """svgs => svgs.flatMap(svg => {
    const sheet = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll('text')]
        .map(text => [text.textContent, text.getBoundingClientRect()]).filter(([_, a]) => a.width);
    return texts.flatMap(([words, a], i) => [
        ...(a.left < sheet.left - 1 || a.right > sheet.right + 1 ? [`${words} is cut off`] : []),
        ...texts.slice(i + 1).filter(([_, b]) =>
            Math.min(a.right, b.right) > Math.max(a.left, b.left)
            && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top) + 4,
        ).map(([other]) => `${words} touches ${other}`)]);
})"""
on_each_screen = pytest.mark.parametrize("screen", SCREENS)


def bottom(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


def bytes_of_frames(page):
    scripts = page.locator("script[src*='/labs/']").evaluate_all("all => all.map(s => s.src)")
    return sum(Path(urlparse(src).path).stat().st_size for src in scripts)


def move_each_control_by_keyboard(box, lab):
    settings = lab.settings()
    for control in lab.controls:
        element = box.locator(f"[name={control.name}]")
        last = settings[control.name] == control.stops[-1]
        if isinstance(control, Slider):
            element.press("Home" if last else "End")
        else:
            element.select_option(index=0 if last else len(control.stops) - 1)
        settings[control.name] = control.stops[0 if last else -1]
        assert_shows(box, lab, settings)


@on_each_screen
@pytest.mark.parametrize("name", GALLERY)
def test_a_lab_loads_little_fits_the_screen_and_shows_what_python_computes(visit, name, screen):
    lab, height = GALLERY[name], SCREENS[screen]["viewport"]["height"]
    page = visit(HOME[name], **SCREENS[screen])
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    box, text = find(page, lab), page.locator(".bd-article").bounding_box()
    expect(box).to_have_attribute("aria-busy", "false")
    assert 0 < bytes_of_frames(page) < 1_500_000
    assert box.bounding_box()["width"] > (1.2 if screen == "laptop" else 0.9) * text["width"]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    panels, desk = box.locator("svg:visible"), box.locator(".gl-desk")
    for panel in panels.all()[::-1]:
        panel.evaluate(TO_THE_TOP)
        assert panel.bounding_box()["width"] > 300
        assert bottom(panel) <= desk.bounding_box()["y"] + 1
        assert bottom(desk) <= height + 1

    slider = next(c for c in lab.controls if isinstance(c, Slider))
    control = box.locator(f"[name={slider.name}]")
    (control.tap if screen == "phone" else control.click)(position={"x": 2, "y": 10})
    assert_shows(box, lab, {slider.name: slider.stops[0]})
    for label, preset in [*lab.presets.items(), ("Reset", {})]:
        box.get_by_role("button", name=label, exact=True).press("Enter")
        assert_shows(box, lab, preset)
        assert panels.evaluate_all(CLASHES) == [], label
    if screen == "laptop":
        move_each_control_by_keyboard(box, lab)


@on_each_screen
def test_the_first_screen_has_one_picture_and_one_slider(visit, screen):
    box = visit("book/welcome", **SCREENS[screen]).locator(".gl-lab").first
    picture, slider = box.locator("svg:visible"), box.get_by_role("slider")
    assert bottom(picture) <= box.locator(".gl-desk").bounding_box()["y"] + 1
    expect(picture).to_be_in_viewport(ratio=1)
    expect(slider).to_be_in_viewport(ratio=1)


def test_the_answers_stay_folded_until_asked_for(visit):
    page = visit(HOME["fabens_bias"])
    answer = page.get_by_text("The line tilts down.")
    expect(answer).to_be_hidden()
    page.get_by_text("What you should have seen").click()
    expect(answer).to_be_visible()
