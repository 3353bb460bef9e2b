"""The book's drawings: that they draw, and that the sharks and the map are true to life."""

import re
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.text import Text

import growthlab as gl
from growthlab.course.drawings.diagrams import DIAGRAMS, PARTS
from growthlab.course.drawings.outlines import DUSKY, NIGHT, SEVENGILL, SHARKS, draw, trace
from growthlab.course.drawings.places import SITES, coastlines
from growthlab.course.source import ROOT, pages

each_shark = pytest.mark.parametrize("shark", SHARKS, ids=lambda shark: shark.name)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def parts(ax, name):
    """The drawn points of each such part, in the units of the axes."""
    found = [patch for patch in ax.patches if patch.get_gid() == name]
    return [(patch.get_transform() - ax.transData).transform(patch.xy) for patch in found]


def alone(shark):
    _, ax = plt.subplots()
    ax.set_xlim(0, 100)
    draw(ax, shark)
    return ax


def fork(shark):
    """The foremost point of the tail's trailing edge."""
    x, y = trace(shark.body).T
    return x[(x > 80) & (y > -4) & (y < 0)].min()


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_diagram_draws_without_warnings(name):
    figure = gl.plots.diagram(name).figure
    figure.canvas.draw()  # pytest makes any warning an error
    assert np.asarray(figure.canvas.buffer_rgba()).std() > 0


def test_no_two_drawings_share_a_name():
    names = [drawing.__name__ for part in PARTS for drawing in part.DRAWINGS]
    assert len(set(names)) == len(names)


def test_the_book_asks_only_for_diagrams_that_exist():
    text = "".join((ROOT / f"{page}.md").read_text("utf-8") for page in pages())
    assert set(re.findall(r'diagram\("(\w+)"', text)) <= set(DIAGRAMS)


@pytest.mark.parametrize("name", ["four_sharks", "sharks_to_scale", "three_lengths", "study_map"])
def test_labels_are_legible_apart_and_on_the_page(name):
    ax = gl.plots.diagram(name)
    ax.figure.canvas.draw()
    labels = [text for text in ax.texts if text.get_text()]
    boxes = [Text.get_window_extent(text) for text in labels]  # without their pointers
    assert min(text.get_fontsize() for text in labels) >= 10
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_each_shark_is_as_long_on_the_scale_as_its_label_says():
    ax = gl.plots.diagram("sharks_to_scale")
    said = [int(n) for text in ax.texts for n in re.findall(r"(\d+) cm", text.get_text())]
    ends = np.array([(body[:, 0].min(), body[:, 0].max()) for body in parts(ax, "body")])
    assert len(said) == 12
    assert ends[:, 0] == pytest.approx(0, abs=0.5)
    assert ends[:, 1] == pytest.approx(said, abs=0.5)
    assert ax.get_aspect() == 1


@each_shark
def test_gill_slits_and_fins_are_counted_right(shark):
    ax = alone(shark)
    counts = [len(parts(ax, name)) for name in ("slit", "dorsal", "pectoral", "pelvic", "anal")]
    assert counts == ([7, 1, 1, 1, 1] if shark is SEVENGILL else [5, 2, 1, 1, 1])


@each_shark
def test_fins_are_attached_and_in_their_places(shark):
    ax = alone(shark)
    body = Path(parts(ax, "body")[0])
    fins = [fin for name in ("pectoral", "pelvic", "anal", "dorsal") for fin in parts(ax, name)]
    assert all(body.contains_points(fin[[0, -1]]).all() for fin in fins)
    pectoral, pelvic, anal, dorsal = (fin[0, 0] for fin in fins[:4])
    last_slit = parts(ax, "slit")[-1][:, 0].max()
    assert pectoral < pelvic < anal
    if shark is SEVENGILL:
        assert last_slit < pectoral and pelvic < dorsal < anal
    else:
        assert pectoral < last_slit < dorsal < pelvic


@pytest.mark.parametrize(("shark", "name"), [(DUSKY, "dusky"), (NIGHT, "night")])
def test_the_fork_is_where_the_published_conversion_puts_it(shark, name):
    to_total = gl.Conversion.published(name, "fork_length", "total_length").convert
    assert to_total(2.5 * fork(shark)) == pytest.approx(250, rel=0.01)


def test_the_three_lengths_agree_with_the_published_conversions():
    ax = gl.plots.diagram("three_lengths")
    ends = [line.get_xdata()[0] for line in ax.lines if line.get_gid()]
    precaudal, to_fork, total = 2.5 * np.array(ends)
    published = gl.Conversion.published("dusky", "precaudal_length", "fork_length")
    assert published.convert(precaudal) == pytest.approx(to_fork, rel=0.01)
    assert (to_fork, total) == pytest.approx((2.5 * fork(DUSKY), 250), abs=0.5)


def test_the_tag_is_in_the_first_dorsal_fin():
    ax = gl.plots.diagram("three_lengths")
    (tag,) = (patch for patch in ax.patches if patch.get_gid() == "tag")
    assert Path(parts(ax, "dorsal")[0]).contains_points(tag.get_bbox().corners()).all()


@pytest.mark.parametrize("site", SITES)
def test_a_site_is_near_a_coast_and_wild_sharks_are_at_sea(site):
    kind, *place = SITES[site]
    lands = coastlines()
    assert np.hypot(*(np.vstack(lands) - place).T).min() < 2.5  # degrees
    assert kind == "Aquarium" or not any(Path(land).contains_point(place) for land in lands)
