"""A chapter runs again after an edit to any file that it can reach, and only then."""

import inspect
from pathlib import Path

import pytest
from chapter_runs import chapter_key, used_files

import growthlab as gl
from growthlab.course.drawings import diagrams
from growthlab.course.source import PACKAGE
from growthlab.labs import static
from growthlab.plots import results, style


def file_of(thing):
    return Path(inspect.getfile(thing))


@pytest.mark.parametrize(
    ("code", "used"),
    [
        ("gl.shepherd(lengths)", gl.shepherd),
        ("gl.fabens(tags).plot()", results),  # it is imported inside a function
        ("gl.plots.diagram('fabens_gap')", diagrams),
        ("gl.datasets.load('sevengill')", gl.datasets.load),
        ("gl.labs.gear()", gl.labs.gear.compute),
        ("gl.labs.gear()", static),
        ("seen('gear', 'linf')", gl.labs.gear.compute),
        ("from growthlab.plots.style import INK", style),
        ("from growthlab.labs import Lab", static),
    ],
)
def test_a_chapter_depends_on_what_it_uses(code, used):
    assert {file_of(used), PACKAGE / "datasets" / "sevengill.csv"} <= used_files(code)


def test_a_chapter_does_not_depend_on_another_lab_or_on_the_first_analysis():
    used = used_files("gl.fabens(tags).plot()\ngl.labs.fabens_bias()")
    assert not {file_of(gl.labs.gear.compute), file_of(gl.first_analysis)} & used


def test_a_chapter_runs_again_for_a_cell_or_an_answer_and_not_for_its_prose(tmp_path):
    def key(text):
        (tmp_path / "page.md").write_text(text, "utf-8")
        return chapter_key(tmp_path / "page.md")

    page = "Prose.\n```{answer} a-1: k\n+ 1 ± 1\n```\nMore.\n```{code-cell} ipython3\nx = 2\n```\n"
    assert key(page) == key(page.replace("More", "Less"))
    assert len({key(page), key(page.replace("+ 1", "+ 3")), key(page.replace("2", "3"))}) == 3
