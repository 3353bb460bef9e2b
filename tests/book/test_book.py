import ast
import html
import re
from urllib.parse import unquote, urlparse

import jupytext
import pytest
from chapter_runs import DRIFTS, chapter_key
from growthlab_site import launch_address
from lab_frames import GALLERY

from growthlab.course.source import ROOT, notebook_names, pages
from tests.chapter_cells import faults

CHAPTERS = [page for page in pages()[1:] if "/back/" not in page]


def source(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", notebook_names())
def test_each_checked_number_is_in_the_prose(page):
    cells = jupytext.reads(source(page), "md:myst").cells
    prose = " ".join(" ".join(c.source for c in cells if c.cell_type == "markdown").split())
    code = ast.parse("\n".join(c.source for c in cells if c.cell_type == "code"))
    calls = [n for n in ast.walk(code) if isinstance(n, ast.Call) and ast.unparse(n.func) == "says"]
    assert [call.args[0].value for call in calls if call.args[0].value not in prose] == []


def test_ruff_sees_a_fault_in_a_solution():
    page = "book/tags/fabens"
    assert "F821" in faults(page, source(page).replace("k_without=without", "k_without=undefined"))


def test_every_lab_is_in_a_chapter():
    text = "".join(map(source, [pages()[0], *CHAPTERS]))
    assert [name for name in GALLERY if f"gl.labs.{name}()" not in text] == []


@pytest.mark.parametrize("page", pages())
def test_a_built_page_has_whole_links_alt_text_and_no_widgets(site, page):
    path = site / f"{page}.html"
    text = path.read_text(encoding="utf-8")
    for link in re.findall(r'<(?:a|link|img|script)\b[^>]*?\b(?:href|src)="([^"]+)"', text):
        address = urlparse(html.unescape(link))
        if not address.scheme:
            target = path.parent / unquote(address.path) if address.path else path
            assert target.is_file(), link
            assert not address.fragment or f'id="{address.fragment}"' in target.read_text(
                "utf-8"
            ), link
    for image in re.findall(r"<img\b[^>]*>", text):
        assert re.search(r'alt="[^" ]+ [^"]{20,}"', image), image[:200]
    assert "widget-state" not in text
    assert "mybinder.org/v2" not in text
    assert str(ROOT) not in text
    assert ("as a notebook</a>" in text) == (page in notebook_names())


@pytest.mark.parametrize("page", [p for p in notebook_names() if "{code-cell}" in source(p)])
def test_the_build_found_no_drifted_number(site, page):
    run = site.parent / "cache" / "chapters" / page / chapter_key(ROOT / f"{page}.md")
    assert run.exists(), "The site is out of date. Run: make book"
    assert (run / DRIFTS).read_text("utf-8") == ""


def test_the_site_is_under_100_mb(site):
    assert sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) < 100e6


def test_a_launch_link_needs_a_repository():
    assert launch_address("", "main", "00_welcome.ipynb") is None
    assert "/gh/owner/name/main?" in launch_address(
        "https://github.com/owner/name.git", "main", "x"
    )
