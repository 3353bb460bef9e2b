"""The Fabens lab in a browser, with only the frames that are tried. It needs no built site."""

import re
from itertools import product

import pytest

from growthlab.labs import static
from growthlab.labs.packing import CHUNK, pack
from tests.browser.labs import FABENS, assert_shows, bare_page, find

PRESETS = ["Perfect data", "The two cancelling"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("headline")
    bare_page(folder, 2 * static.page(FABENS, {}, ""))
    (frames := folder / "labs" / FABENS.name).mkdir(parents=True)
    order = list(product(*(control.stops for control in FABENS.controls)))
    tried = [FABENS.settings(**FABENS.presets[label]) for label in PRESETS]
    for chunk in {order.index(tuple(settings.values())) // CHUNK for settings in tried}:
        (frames / f"{chunk}.js").write_text(pack(FABENS, chunk), "utf-8")
    return folder.as_uri()


def test_the_lab_follows_its_sliders_presets_and_links(open_from, home):
    box = find(open_from(home, "labs"), FABENS).first
    assert_shows(box, FABENS, {})
    box.locator("[name=error_sd]").press("End")
    box.locator("[name=cv]").press("ArrowLeft")
    assert_shows(box, FABENS, {"error_sd": 8, "cv": 0.27})
    for label in PRESETS:
        box.get_by_role("button", name=label).click()
        assert_shows(box, FABENS, FABENS.presets[label])
    box.page.wait_for_url(re.compile("fabens_bias.sample=all"))
    box.page.reload()
    assert_shows(box, FABENS, FABENS.presets[PRESETS[-1]])


def test_one_lab_shown_twice_shares_no_state(open_from, home):
    page = open_from(home, "labs")
    first, second = find(page, FABENS).all()
    second.locator("[name=cv]").press("Home")
    page.wait_for_url(re.compile(r"fabens_bias-2.cv=0&.*fabens_bias.cv=0.34$"))
    assert_shows(second, FABENS, {"cv": 0})
    assert_shows(first, FABENS, {})
