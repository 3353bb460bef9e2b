"""A chapter runs again after an edit to any file that it can reach, and only then."""

import inspect
from pathlib import Path

import pytest
from chapter_runs import used_files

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
