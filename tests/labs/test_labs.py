import importlib
import re
from math import prod

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from lab_frames import GALLERY, imported_files
from pytest import approx

import growthlab as gl
from growthlab.labs import Slider
from growthlab.labs.gallery import tagging_study, two_groups
from growthlab.labs.live import LiveLab
from growthlab.labs.packing import settings_at
from growthlab.labs.placing import BREAK, SPAN, place
from growthlab.methods.ages.group_tests import left_out_errors
from growthlab.methods.tags.fabens import fabens_model
from tests.said import names

every_lab = pytest.mark.parametrize("lab", GALLERY.values(), ids=GALLERY)


@every_lab
def test_corners_and_settings_between_the_stops_all_work(lab):
    rng, size = np.random.default_rng(1), prod(len(c.stops) for c in lab.controls)
    chosen = [settings_at(lab, i) for i in (0, size - 1, *rng.integers(size, size=4))]
    sliders = [c for c in lab.controls if isinstance(c, Slider)]
    for settings in [*chosen, {c.name: c.stops[0] + c.step for c in sliders}]:
        frame = lab.frame(**settings)
        assert frame.verdict.endswith(".")
        assert not re.search(r"\b(nan|inf)\b", frame.verdict)
        panels = place(lab, frame, lab.settings(**settings))
        assert all(any(layer.size for layer in panel.layers) for panel in panels)


@every_lab
def test_every_control_matters_and_the_draws_stay_fixed(lab):
    def drawn(**settings):
        panels = place(lab, lab.frame(**settings), lab.settings(**settings))
        return [layer.tolist() for panel in panels for layer in panel.layers]

    start = drawn()
    for control in lab.controls:
        far = control.stops[0] if control.default != control.stops[0] else control.stops[-1]
        assert drawn(**{control.name: far}) != start
    assert drawn() == start


@every_lab
def test_a_simulation_shows_its_truth_and_nothing_else_is_called_one(lab):
    marks = [mark for panel in lab.panels for mark in panel.marks]
    roles = {mark.role for mark in marks}
    assert "estimate" in roles
    assert ("truth" in roles) == lab.simulated
    for mark in marks:
        assert mark.role != "truth" or not re.search(r"best|wild|rule|\b5%", mark.label, re.I)


@every_lab
def test_a_lab_opens_with_room_to_move_and_its_data_spread_over_the_first_panel(lab):
    for slider in [c for c in lab.controls if isinstance(c, Slider)]:
        assert slider.stops[0] < slider.default < slider.stops[-1]
        for stop in slider.stops:  # a kernel's slider can reach it
            steps = (stop - slider.stops[0]) / slider.step
            assert steps == approx(round(steps)), slider.name
    first = place(lab, lab.frame(), lab.settings())[0]
    drawn = [layer[:, layer[0] != BREAK] for layer in first.layers]
    data = np.hstack([layer for layer in drawn if layer.shape[1] > 6])  # no guide counts
    assert (np.ptp(data, axis=1) > SPAN / 2).all()


@pytest.mark.parametrize("lab", [gl.labs.gulland_holt, gl.labs.fabens_bias])
def test_the_two_main_labs_have_their_stops_and_presets(lab):
    sliders = {c.name: c.stops for c in lab.controls if isinstance(c, Slider)}
    assert set(sliders) == {"linf", "k", "error_sd", "cv"}
    assert min(map(len, sliders.values())) >= 7
    assert sliders["error_sd"][0] == sliders["cv"][0] == 0
    assert len(lab.presets) == 5


def test_a_lab_runs_the_same_estimator_as_a_single_fit():
    settings = gl.labs.fabens_bias.settings(sample="all")
    _, data = tagging_study.studies(**settings)
    linf, k = gl.labs.fabens_bias.frame(**settings).marks["estimates"]
    assert len(k) == 200
    for study in (0, 199):
        fit = gl.fabens(pd.DataFrame({name: rows[study] for name, rows in data.items()}))
        assert [linf[study], k[study]] == approx(list(fit.params))


def test_the_solver_settles_in_every_corner_of_the_fabens_lab():
    lab = gl.labs.fabens_bias
    for corner in np.ndindex(*[2] * len(lab.controls)):
        settings = {c.name: c.stops[-end] for c, end in zip(lab.controls, corner, strict=True)}
        best = fabens_model().solve(tagging_study.studies(**settings)[1])
        # Where error swamps growth, the best k can be infinite. Then it is the method that fails.
        assert (best.converged | (best.ended[:, 1] > 10)).all()


def test_the_labs_shortcut_to_kappenman_is_close():
    ages = gl.simulate_ages(n=25, error_sd=10, seed=1)
    quick = two_groups.fit_all({name: ages[name].to_numpy()[None] for name in ages})["left_out"]
    assert quick[0] == approx(np.sum(left_out_errors(gl.fit_curve(ages)) ** 2), rel=0.02)


def test_live_labs_share_no_state_and_open_no_figures():
    lab = gl.labs.gulland_holt
    moved, other = LiveLab(lab, lab.settings()), LiveLab(lab, lab.settings())
    moved.controls["cv"].value = 0.03
    assert lab.frame(cv=0.03).verdict in moved.verdict.value
    assert lab.frame().verdict in other.verdict.value
    assert moved.pictures[0].widget.value != other.pictures[0].widget.value
    moved.widget.children[1].children[-1].click()  # Reset
    assert moved.pictures[0].widget.value == other.pictures[0].widget.value
    assert not plt.get_fignums()


def test_wrong_settings_are_named():
    k = next(control for control in gl.labs.fabens_bias.controls if control.name == "k")
    for settings, facts in [
        ({"sigma": 1}, ["error_sd"]),
        ({"k": 9}, ["k", k.stops[0], k.stops[-1]]),
        ({"sample": "x"}, ["pups"]),
    ]:
        with pytest.raises(gl.DataError) as refusal:
            gl.labs.fabens_bias(**settings)
        assert names(refusal.value, *facts)


def test_frames_are_cached_on_the_source_that_they_use():
    names = {path.name for path in imported_files([gl.labs.fabens_bias.compute.__module__])}
    assert {"fabens.py", "solver.py", "sharks.py", "tagging_study.py"} <= names
    assert "shepherd.py" not in names


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("francis", {"p": 0.05}),
        ("francis", {"model": "vsm"}),
        ("schnute", {"each": 10}),
        ("gear", {}),
        ("gear", {"smallest": 150, "largest": 200}),
        ("age_error", {"cv": 0.2}),
    ],
)
def test_the_quick_search_gives_what_the_full_one_does(name, settings, monkeypatch):
    def full(model, data, start, **_):
        return model.search.from_starts(model.equation, model.errors, data, [start])

    module = importlib.import_module(GALLERY[name].compute.__module__)
    quick = GALLERY[name].frame(**settings).numbers
    monkeypatch.setattr(module, "quick_search", full)
    for attribute, thing in vars(module).copy().items():
        if hasattr(thing, "cache_clear"):
            monkeypatch.setattr(module, attribute, thing.__wrapped__)
    assert GALLERY[name].frame(**settings).numbers == approx(quick, rel=0.02, abs=0.011)
