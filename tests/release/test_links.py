"""Links that each release's own pages wrote, and what each one opened.

tests/browser/test_lab_links.py opens the same links in a browser.
"""

import re
from urllib.parse import parse_qsl

import pytest

import growthlab as gl
from growthlab.course.source import ROOT
from growthlab.labs.links import left_out
from tests.release.record_course import recorded

RELEASED = recorded("links")
LINKS = [link for record in RELEASED.values() for link in record["links"]]
STOPS = [(name, stops) for record in RELEASED.values() for name, stops in record["stops"].items()]
IN_A_PAGE = "birth_length"  # the instructors' page defines it, so only the browser can check it


def lost_stops(released, now):
    return [(name, stop) for name in released for stop in released[name] if stop not in now[name]]


@pytest.mark.parametrize("name", sorted({name for name, _ in STOPS} - {IN_A_PAGE}))
def test_every_released_stop_is_still_a_stop(name):
    now = {control.name: control.stops for control in getattr(gl.labs, name).controls}
    for released in [stops for lab, stops in STOPS if lab == name]:
        assert lost_stops(released, now) == []


@pytest.mark.parametrize("release", RELEASED)
def test_a_released_link_finds_its_labs_and_what_it_left_out_is_known(release):
    for link in RELEASED[release]["links"]:
        text, given = (ROOT / f"{link['page']}.md").read_text("utf-8"), parse_qsl(link["query"])
        for name in link["opened"].keys() - {IN_A_PAGE}:
            assert re.search(rf"^gl\.labs\.{name}\(\)$", text, re.M)
            opened = link["opened"][name]
            unsaid = {key: opened[key] for key in opened if f"{name}.{key}" not in dict(given)}
            assert unsaid.items() <= left_out(getattr(gl.labs, name), {}).items()


def test_a_page_that_opens_a_lab_elsewhere_keeps_its_own_start():
    settings = left_out(gl.labs.fabens_bias, {"cv": 0.1})
    assert (settings["cv"], settings["error_sd"]) == (0.1, 2.35)
