"""Where marks go, on axes from 0 to 10. A unit is then 400 positions."""

import numpy as np
import pytest

from growthlab.labs import Choice, Frame, Lab, Mark, Panel
from growthlab.labs.backdrop import HEAD, with_heads
from growthlab.labs.placing import BREAK, SPAN, place
from growthlab.labs.static import page
from tests.said import refused

X, Y = ("x", 0, 10), ("y", 0, 10)
ZOOM = Choice("zoom", "Zoom", {"near": "Near", "far": "Far"})


def lab_of(kind, values, **more):
    panel = Panel("", [Mark("it", kind, "data")], X, Y, **more)
    return Lab("it", "", [ZOOM], [panel], lambda zoom: Frame({"it": values}, ""))


def placed(kind, values, zoom="near", **more):
    lab = lab_of(kind, values, **more)
    return place(lab, lab.frame(), lab.settings(zoom=zoom))[0]


def test_points_outside_are_counted_and_marked_at_the_edge():
    found = placed("points", ([5, 20, np.inf], [5, 5, 0]))
    assert [layer.tolist() for layer in found.layers] == [
        [[2000], [2000]],
        [[SPAN, SPAN], [2000, 0]],
    ]
    assert found.note == "× off the axes: 2 points"


@pytest.mark.parametrize(
    ("kind", "values", "crosses", "note"),
    [
        ("line", ([0, 10], [0, 20]), [[2000], [SPAN]], "1 line"),
        ("line", ([0, 10], [[5, -5], [5, 6], [12, 12]]), [[2000, SPAN], [0, SPAN]], "2 lines"),
        ("line", ([15, 15], [-1e6, 1e6]), [[SPAN], [SPAN]], "1 line"),
        ("area", ([2, 4, 4, 2], [0, 0, 30, 30]), [[1600], [SPAN]], "1 area"),
        ("arrows", ([[5, 15]], [[5, 5]]), [[SPAN], [2000]], "1 arrow"),
    ],
)
def test_what_the_axes_cut_off_gets_a_cross_where_it_leaves(kind, values, crosses, note):
    found = placed(kind, values)
    assert found.layers[1].tolist() == crosses
    assert found.note == f"× off the axes: {note}"


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("line", ([5, 5], [-1e6, 1e6])),
        ("line", ([-1e3, 1e3], [5, 5])),
        ("line", ([0, 10], [0, 10 + 1e-12])),
        ("area", ([2, 4, 4, 2], [-1e6, -1e6, 1e6, 1e6])),
    ],
)
def test_a_guide_across_the_panel_is_not_cut_off(kind, values):
    assert placed(kind, values).note == ""


def test_a_range_on_a_named_row_is_cut_off_at_either_side():
    assert placed("line", ([-5, 15], [5, 5]), rows=["a"]).note == "× off the axes: 1 line"


def test_an_area_keeps_its_shape_where_it_is_cut_off():
    corners = placed("area", ([0, 10, 0], [0, 0, 20])).layers[0].T.tolist()
    assert {*map(tuple, corners)} - {(BREAK, BREAK)} == {(0, 0), (SPAN, 0), (2000, SPAN), (0, SPAN)}
    assert (placed("area", ([20, 30, 20], [0, 0, 5])).layers[0] == BREAK).all()


def test_a_choice_can_switch_the_axes():
    switched = [({"zoom": "far"}, ("x", 0, 100), Y)]
    near, far = (placed("points", (5, 5), zoom, switched=switched) for zoom in ZOOM.stops)
    assert (near.view, near.layers[0].tolist()) == (0, [[2000], [2000]])
    assert (far.view, far.layers[0].tolist()) == (1, [[200], [2000]])
    with refused("bad_setting"):
        lab_of("points", (5, 5), switched=[({"size": "far"}, X, Y)])


def test_an_arrows_head_points_along_it():
    _, barb, tip, other = with_heads(np.array([[0.0, 30], [0, 40]]))[:, 2:].T
    assert tip.tolist() == [30, 40]
    assert (barb + other) / 2 == pytest.approx(tip - HEAD * np.array([0.6, 0.8]))


def test_text_stays_text_and_goes_with_its_position():
    values = ([1, np.nan, 5], [1, 1, 5], ["<b>#0072b2", "lost", "kept"])
    assert placed("text", values).words[0] == ["<b>#0072b2", "kept"]
    assert ">&lt;b&gt;#0072b2</text>" in page(lab_of("text", values), {}, "")
