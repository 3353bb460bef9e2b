import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from source_pages import place_of

import growthlab as gl
from growthlab.course.source import pages

OPTIONS = {"resultTypes": ["violations"], "preload": False}  # it cannot fetch from a folder
LOOKS = {"light": {"width": 1280, "height": 900}, "dark": {"width": 375, "height": 667}}
SOURCES = [place_of(thing).page for thing in (gl.fabens, gl.francis, gl.Fit)]  # a sample


@pytest.mark.parametrize("name", [*pages(), "search", *SOURCES])
def test_each_page_is_typeset_fits_and_passes_axe(visit, name):
    """First on a desktop in the light theme, and then on a phone in the dark one."""
    page = visit(name, viewport=LOOKS["light"], color_scheme="light", reduced_motion="reduce")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    page.evaluate(
        "document.querySelectorAll('.toggle-hidden .toggle-button').forEach(b => b.click())"
    )
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    for theme, screen in LOOKS.items():
        page.set_viewport_size(screen)
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        page.wait_for_timeout(450)  # for the solutions to unfold, and the colours to change
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), theme
        grave = [
            (found["id"], found["nodes"][0]["html"][:200], found["nodes"][0]["failureSummary"])
            for found in Axe().run(page, options=OPTIONS).response["violations"]
            if found["impact"] in ("serious", "critical")
        ]
        assert not grave, theme


def test_a_reader_goes_from_a_chapter_to_its_source_and_on_to_what_that_imports(visit):
    page = visit("book/tags/fabens", viewport=LOOKS["dark"])
    page.locator(".gl-source-links").get_by_role("link", name="gl.fabens").click()
    expect(page.locator("#increment")).to_contain_text("def increment(")
    page.locator(".gl-source").get_by_role("link", name="Fit", exact=True).first.click()
    expect(page.locator(".gl-source #Fit")).to_be_in_viewport()


def test_search_works_offline(visit):
    expect(visit("search", "?q=tetracycline").locator("#search-results")).to_contain_text(
        "Reading a vertebra"
    )


def test_a_self_check_explains_a_wrong_answer(visit):
    quiz = visit("book/foundations/sharks").locator(".gl-quiz").first
    why = quiz.get_by_text("A tag says nothing of its age")
    expect(why).to_be_hidden()
    quiz.get_by_text("It is two years old.").press("Enter")
    expect(why).to_be_visible()


def test_a_numeric_answer_checks_itself_as_a_notebook_would(visit, capsys):
    form = visit("book/since/individuals").locator("#answer-individuals-5")
    box, said = form.get_by_label("the SD at 175 cm"), form.get_by_role("status")
    for typed, value in {
        "12.9": 12.9,
        " 12,9": 12.9,
        "22.6": 22.6,
        "−3": -3,
        "1,290": 1290,
    }.items():
        box.fill(typed)
        expect(said).to_be_empty()
        box.press("Enter")
        gl.check_answer("individuals-5", value)
        expect(said).to_have_text(capsys.readouterr().out.strip())
    for typed in ("", "13 cm", "<b>"):
        box.fill(typed)
        form.get_by_role("button", name="Check").click()
        expect(said).to_have_text("Type one number, with no unit.")


def test_a_page_loads_the_frames_of_its_own_labs_alone(visit):
    page = visit("book/since/individuals")
    page.get_by_role("button", name="Forty aged").click()
    expect(page.locator(".gl-verdict")).to_contain_text("With 40 aged")
    scripts = page.evaluate("[...document.scripts].map(script => script.src)")
    assert {src.split("/")[-2] for src in scripts if "/_static/labs/" in src} == {"into_focus"}
