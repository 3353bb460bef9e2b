import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import growthlab as gl

curves = st.builds(gl.VonBertalanffy, st.floats(30, 600), st.floats(0.02, 1), st.floats(-6, 0))


def test_published_dusky_curve():
    dusky = gl.VonBertalanffy(334, 0.047, -5.18)
    assert dusky.age([218, 235, 252]) == approx([17.3, 20.7, 24.7], abs=0.05)
    assert dusky.birth_length == approx(72.2, abs=0.05)
    assert gl.VonBertalanffy(177, 0.111, birth_length=75.3).t0 == approx(-4.99, abs=0.005)
    assert dusky.age(400) == np.inf


def test_curve_solves_its_own_growth_rate():
    curve = gl.VonBertalanffy(270, 0.11, birth_length=67)
    grown = solve_ivp(lambda _, length: curve.growth_rate(length), (0, 12), [67], rtol=1e-9)
    assert grown.y[0, -1] == approx(curve.length(12))


@given(curves, st.floats(0.1, 12))
def test_age_undoes_length_and_quarters_make_a_year(curve, age):
    length = start = curve.length(age)
    assert curve.age(length) == approx(age, rel=1e-5)
    for _ in range(4):
        length = length + curve.increment(length, 0.25)
    assert length == approx(start + curve.increment(start))


@pytest.mark.parametrize(
    "arguments", [{}, {"t0": -1, "birth_length": 50}, {"birth_length": 400}, {"t0": "old"}]
)
def test_impossible_curves_are_refused(arguments):
    with pytest.raises(gl.DataError):
        gl.VonBertalanffy(300, 0.1, **arguments)


@pytest.mark.parametrize(
    ("values", "linf", "t0"),
    [
        ((83.9, 117.2, 0.007, 3.99), 219.9, -0.087),
        ((82.2, 109.3, 0.229, 1.57), 112.9, -1.082),
        ((73.1, 115.1, 0.121, 2.16), 130.7, 0.23),
        ((73.0, 106.6, 0.261, 1.53), 109.8, 0.063),
    ],
)
def test_what_follows_from_the_published_schnute_curves(values, linf, t0):
    curve = gl.Schnute(*values, (3, 12))
    assert curve.linf == approx(linf, abs=0.06)
    assert curve.t0 == approx(t0, abs=0.003)
    assert curve.length(t0 - 0.1) == 0


def test_schnute_meets_its_limiting_cases():
    age, share = np.array([2, 5, 9.0]), np.array([1, 4, 8]) / 9
    slowing = (1 - np.exp(-0.2 * (age - 1))) / (1 - np.exp(-0.2 * 9))
    for a, b, expected in [
        (0, 1, 50 + 100 * share),
        (0, 0, 50 * 3**share),
        (0.2, 0, 50 * 3**slowing),
        (0, 2, np.sqrt(50**2 + (150**2 - 50**2) * share)),
    ]:
        for nudge in (-1e-8, 0, 1e-8):
            assert gl.Schnute(50, 150, a + nudge, b + nudge, (1, 10)).length(age) == approx(
                expected
            )


def test_schnute_says_what_it_lacks():
    assert "no L∞" in gl.Schnute(50, 150, -0.1, 2, (1, 10)).describe()
    assert "no t₀" in gl.Schnute(50, 150, 0.3, -1, (1, 10)).describe()
