"""Find the labs of the built site, and compare them with what Python computes."""

import re
import shutil

import pytest
from lab_frames import GALLERY
from playwright.sync_api import expect

from growthlab.course.source import ROOT, pages
from growthlab.labs.backdrop import sheet_for
from growthlab.labs.placing import layers, place
from growthlab.labs.static import outline

HOME = {  # a lab that is on the welcome page too is at home in its chapter
    name: page
    for page in pages()
    for name in re.findall(r"^gl\.labs\.(\w+)\(", (ROOT / f"{page}.md").read_text("utf-8"), re.M)
}
FABENS = GALLERY["fabens_bias"]
SHOWN = """svgs => svgs.map(svg => ({
    wide: svg.classList.contains('gl-wide'),
    view: Number(svg.querySelector('[data-view][display=inline]').dataset.view),
    note: svg.querySelector('.gl-note').textContent,
    layers: [...svg.querySelectorAll('[data-mark]')].map(layer => [
        layer.getAttribute('d'), layer.dataset.glyph, [...layer.children].map(t => t.textContent)]),
}))"""


def find(page, lab):
    return page.get_by_role("group", name=f"Lab: {lab.title}")


def bare_page(folder, labs):
    """Write labs.html, with these labs and the site's own script and styles, but no book."""
    for name in ("lab.js", "lab.css"):
        shutil.copy(ROOT / "book" / "_static" / name, folder)
    head = '<!DOCTYPE html><meta charset="utf-8"><link rel="stylesheet" href="lab.css">'
    (folder / "labs.html").write_text(f'{head}<script src="lab.js"></script>{labs}', "utf-8")


def numbers(path):
    return [float(text) for text in re.findall(r"-?[\d.]+", path)]


def assert_shows(box, lab, settings):
    """The verdict, the axes and every mark are what Python computes for these settings."""
    frame = lab.frame(**settings)
    expect(box.locator(".gl-verdict")).to_have_text(frame.verdict)
    expect(box).not_to_have_attribute("aria-busy", "true")
    svgs = box.locator("svg:visible").evaluate_all(SHOWN)
    computed = place(lab, frame, lab.settings(**settings))
    for panel, placed, svg in zip(lab.panels, computed, svgs, strict=True):
        assert (svg["view"], svg["note"]) == (placed.view, placed.note)
        assert [words for _, _, words in svg["layers"]] == placed.words
        sheet = sheet_for(panel, lab.panels, svg["wide"])
        for (_, shape), xy, (path, glyph, _) in zip(
            layers(panel), placed.layers, svg["layers"], strict=True
        ):
            if shape != "text":
                wanted = numbers(outline(sheet, xy, shape, glyph))
                assert numbers(path) == pytest.approx(wanted, abs=0.2)
