import re
from urllib.parse import parse_qsl, urlparse

import pytest
from lab_frames import GALLERY
from playwright.sync_api import expect

from tests.browser.labs import FABENS, HOME, assert_shows, bare_page, find
from tests.release.record_course import SETTINGS, SPECS
from tests.release.test_links import LINKS, STOPS, lost_stops

AS_BUILT = """text => [...new DOMParser().parseFromString(text, 'text/html')
    .querySelectorAll('.gl-lab')].map(lab => lab.outerHTML).join('')"""


@pytest.mark.parametrize("name", sorted({link["page"] for link in LINKS}))
def test_a_released_link_opens_the_settings_that_it_opened_then(name, site, open_from, tmp_path):
    """One link is tried on the whole page, and all on its labs alone, which load quickly."""
    links = [link for link in LINKS if link["page"] == name]
    whole = open_from(site.as_uri(), name, f"?{links[0]['query']}")
    if (linked := links[0]["query"].split(".")[0]) in GALLERY:
        assert_shows(find(whole, GALLERY[linked]), GALLERY[linked], links[0]["opened"][linked])
        expect(find(whole, GALLERY[linked])).to_be_in_viewport()
    for spec in whole.evaluate(SPECS):
        now = {control["name"]: control["stops"] for control in spec["controls"]}
        assert not any(lost_stops(stops, now) for lab, stops in STOPS if lab == spec["name"])

    bare_page(tmp_path, whole.evaluate(AS_BUILT, (site / f"{name}.html").read_text("utf-8")))
    (tmp_path / "labs").symlink_to(site / "_static" / "labs")
    page = open_from(tmp_path.as_uri(), "labs")
    address = page.url
    for link in links:
        page.goto(f"{address}?{link['query']}")
        shown = page.evaluate(SETTINGS)
        for lab, opened in link["opened"].items():
            assert opened.items() <= shown[lab].items(), link


def test_every_setting_goes_into_the_address_and_comes_back(visit):
    page, preset = visit(HOME["fabens_bias"]), FABENS.presets["The two cancelling"]
    find(page, FABENS).get_by_role("button", name="The two cancelling").click()
    page.wait_for_url(re.compile("error_sd=8"))
    query = urlparse(page.url).query
    assert [key for key, _ in parse_qsl(query)] == [f"fabens_bias.{k}" for k in FABENS.settings()]
    again = find(visit(HOME["fabens_bias"], f"?{query}"), FABENS)
    assert_shows(again, FABENS, preset)
    expect(again).to_be_in_viewport()


def test_the_link_of_an_untouched_lab_opens_todays_defaults_at_that_lab(visit):
    page = visit("book/welcome")
    find(page, FABENS).get_by_role("link", name="Link").click()
    page.wait_for_url(re.compile(r"\?fabens_bias.*tape_measure"))
    assert_shows(find(page, FABENS), FABENS, {})
    assert_shows(find(page, GALLERY["tape_measure"]), GALLERY["tape_measure"], {})
    expect(find(page, FABENS)).to_be_in_viewport()


def test_what_is_no_setting_changes_nothing(visit):
    assert_shows(find(visit(HOME["fabens_bias"], "?from=course"), FABENS), FABENS, {})
    box = find(visit(HOME["fabens_bias"], "?fabens_bias.k=<b>&fabens_bias.error_sd=1"), FABENS)
    assert_shows(box, FABENS, {"error_sd": 1})
