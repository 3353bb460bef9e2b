"""Each chapter, and each entry of the reference, leads to the code that runs."""

import html
import inspect
import re
from functools import cache
from pathlib import Path

import pytest
from fingerprints import imported_files
from source_pages import Place, listing

import growthlab as gl
from growthlab.course.markup import pieces
from growthlab.course.notebooks import notebook
from growthlab.course.source import ROOT, notebook_names

CHAPTERS = [page for page, name in notebook_names().items() if name[0].isdigit()][1:]
each_chapter = pytest.mark.parametrize("page", CHAPTERS)


@cache
def read(path):
    return path.read_text("utf-8")


def named(page):
    (line,) = [piece for piece in pieces(read(ROOT / f"{page}.md")) if piece.kind == "source"]
    return line.title.split()


def links(text):
    return re.findall(r'<a [^>]*?href="([^"#]*)#?([^"]*)"', text)


def code_in(text):
    return text.split(' gl-source">')[1].split("</article>")[0]


def shown(path):
    lines = re.sub(r"<[^>]+>", "", code_in(read(path)).replace("</div>", "\n"))
    return html.unescape(lines).strip()


@each_chapter
def test_a_chapter_names_public_functions_that_it_uses_and_so_does_its_notebook(page):
    for name in named(page):
        assert name in gl.__all__
        assert f"gl.{name}" in read(ROOT / f"{page}.md")
        assert f"`gl.{name}`" in notebook(page)


@each_chapter
def test_a_chapter_links_to_the_whole_file_of_each_of_its_methods(site, page):
    path = site / f"{page}.html"
    line = re.search(r'<p class="gl-source-links">.*?</p>', read(path), re.S)[0]
    for name, (address, anchor) in zip(named(page), links(line), strict=True):
        file = Path(inspect.getfile(inspect.unwrap(getattr(gl, name))))
        assert shown(path.parent / address) == read(file).strip()
        assert anchor in ("", name)
        assert f' id="{name}"' in read(path.parent / address)


def test_each_function_and_class_of_the_reference_has_a_link_to_its_source(site):
    text = read(site / "book" / "back" / "library.html")
    entries = re.findall(r'<dl class="py (?:function|class|method|exception)">.*?</dt>', text, re.S)
    assert len(entries) > 100
    assert [entry[:200] for entry in entries if "[source]" not in entry] == []


def test_a_file_links_to_each_file_that_it_imports_from():
    file = Path(inspect.getfile(gl.francis))
    text = listing(file, imported_files([gl.francis.__module__]))
    linked = {(file.parent / address).resolve().with_suffix(".py") for address, _ in links(text)}
    modules = re.findall(r"^from (growthlab\.[\w.]+) import", read(file), re.M)
    assert modules
    assert set(modules) <= {Place(path).module for path in linked}


def test_no_link_among_the_source_pages_is_dead(site):
    for path in (site / "source").rglob("*.html"):
        for address, anchor in set(links(code_in(read(path)))):
            target = read((path.parent / address).resolve() if address else path)
            assert not anchor or f' id="{anchor}"' in target, (path.name, address, anchor)


def test_search_does_not_list_the_source_pages(site):
    assert '"source/' not in read(site / "searchindex.js")
