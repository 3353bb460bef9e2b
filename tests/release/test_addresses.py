"""Each page, download and anchor of a released site is still on the built one."""

import re

import pytest

from tests.release.record_course import recorded

RELEASED = recorded("addresses")


@pytest.mark.parametrize("release", RELEASED)
def test_every_released_address_still_leads_somewhere(site, release):
    lost = []
    for address, anchors in RELEASED[release]["anchors"].items():
        if not (site / address).is_file():
            lost.append(address)
            continue
        ids = set(re.findall(r' id="([^"]+)"', (site / address).read_text("utf-8")))
        lost += [f"{address}#{anchor}" for anchor in anchors if anchor not in ids]
    assert lost == []
