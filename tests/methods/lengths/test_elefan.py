import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from growthlab.methods.lengths.elefan import available, explained, oldest, restructure
from growthlab.report import SIMULATED
from tests.said import codes, has, refused

GRID = {"linf": np.arange(230, 321, 5), "k": np.arange(0.15, 0.5, 0.01)}
CATCH = gl.simulate_lengths(k=0.3, k_cv=0.05, n=2000, seed=1)

# From TropFishR 1.6.5: ASP by window; ESP at (L∞, k, anchor); and the highest Rn on a grid.
TROPFISHR = {
    "alba": {
        "asp": {3: 9.5038645471, 5: 6.47290216974, 7: 5.77339248383},
        "esp": {
            (14.5, 1.1, 0.4): 2.22180898811,
            (11.0, 2.0, 0.25): 2.48483681093,
            (10.0, 0.8, 0.7): 1.51947032227,
        },
        "grid": {"linf": range(9, 16), "k": np.linspace(0.5, 2.5, 11)},
        "best": [15.0, 0.9, 0.2768],
        "near_tie": (12, 1.5),
        "rn": """
            0.16641 0.1654 0.17548 0.18159 0.19686 0.16661 0.19185 0.20146 0.22256 0.23296 0.25668
            0.16316 0.18235 0.23253 0.25009 0.27268 0.24951 0.29857 0.31106 0.29728 0.35723
            0.35723 0.22977 0.26301 0.29868 0.32438 0.30557 0.24366 0.26317 0.31081 0.32878
            0.29281 0.29281 0.24079 0.23119 0.24168 0.26878 0.27701 0.36776 0.32834 0.2716 0.26026
            0.21938 0.24365 0.18901 0.18206 0.27339 0.26137 0.29595 0.24165 0.23527 0.19205
            0.18691 0.19698 0.19698 0.17763 0.25337 0.28065 0.3661 0.24296 0.25132 0.19469 0.2385
            0.25689 0.20747 0.20747 0.25388 0.30139 0.3769 0.26218 0.20293 0.2024 0.2746 0.22869
            0.22869 0.20766 0.20766
        """,
        "restructured": """
            0 0 0 0.13322 -0.10917 -0.32412 -0.12803 0.64966 0.07483 0 0.18979 -0.01876 0 0 0
            0.1157 0.07093 0 0.1157 0 0 -0.00615 -0.01838 0.38872 -0.10155 0 -0.08257 0.1782 0
            -0.61474 -0.028 1.21031 0.52412 0.27526 -0.30787 -0.82806 -0.35085 0.11982 0 0 0 0
            0.19742 -0.29174 0.23901 -0.35914 -0.48047 0.04398 0.27467 0.67116 0.31329 -0.1584
            -0.19369 -0.26636 -0.03802 0.04828 0 0.22503 0 0 -0.10706 -0.15264 -0.11544 0.44114
            0.53352 -0.06709 -0.04719 -0.12251 -0.07141 0.03753 0.29666 -0.03378 -0.07306 -0.13854
            -0.19092 -0.04285 -0.05796 0.27998 0.35036 -0.14757 0 0 0.23944 0.05722 0 0 0 0 0 0
            -0.55005 0.01668 0.53337 0 0 0 0 0
        """,
    },
    "shepherd": {
        "asp": {3: 11.8398117239, 5: 10.196571843, 7: 8.18751960195},
        "esp": {
            (140.0, 0.16, 0.51): 2.12923512105,
            (120.0, 0.2, 0.57): 1.48203328308,
            (100.0, 0.3, 0.1): 2.18920146414,
        },
        "grid": {"linf": range(100, 151, 10), "k": np.linspace(0.1, 0.3, 11)},
        "best": [100.0, 0.24, 0.6443],
        "near_tie": (140, 0.16),
        "rn": """
            0.14624 0.23294 0.17459 0.1828 0.24813 0.20741 0.23938 0.29481 0.2715 0.22073 0.2179
            0.106 0.11036 0.1103 0.15771 0.13226 0.18093 0.22588 0.16867 0.17324 0.15261 0.15955
            0.16658 0.15491 0.22522 0.19163 0.24488 0.23416 0.16541 0.15132 0.15667 0.20721
            0.17536 0.20137 0.22706 0.18668 0.20325 0.27699 0.19906 0.18203 0.18271 0.16825
            0.20436 0.18926 0.20043 0.27533 0.22321 0.28491 0.16545 0.22845 0.17865 0.1733 0.1901
            0.17913 0.15688 0.23644 0.19214 0.25537 0.20711 0.19822 0.17137 0.18643 0.19194
            0.16336 0.16128 0.16555
        """,
        "restructured": """
            -0.63713 1.48124 -0.19394 -0.75325 -0.76517 -0.4194 0.4306 0.87719 -0.07389 -0.31185
            -0.14847 0.17552 0.11761 0.16529 -0.17361 -0.15264 0.15226 0.13328 -0.05456 -0.28801
            0.27021 0.11598 -0.1963 -0.05652 0.5645 0.20988 -0.15093 -0.54967 0.23178 0 0 0 0 0
            -0.02945 0.64348 -0.35425 0 -0.37608 -0.46195 0.15465 0.84911 0.02013 -0.19431
            -0.18782 0.46328 -0.18586 -0.06975 0.25087 0.15232 -0.06809 -0.04115 0.16964 -0.0668
            -0.15825 0.36459 0.15705 -0.07339 0.01697 -0.03684 -0.03134 0.36459 -0.20309 -0.49067
            -0.11744 0.16696 -0.55984 0.94661 -0.57444 0 -0.51061 -0.12386 1.27606 0.33565
            -0.31169 -0.3392 0.17739 0.31425 0.13228 -0.0139 -0.15254 0.11459 -0.04471 -0.1329
            0.19319 -0.06917 0.15801 0.03683 0.00754 -0.00723 0.06938 0.15167 0.11847 0.01905
            -0.11797 -0.09983 -0.33103 0 0
        """,
    },
}


@pytest.fixture(scope="module")
def tables(peer):
    clams = peer("alba")
    dates = pd.to_datetime(clams.columns[1:])
    times = dates.year + (dates.day_of_year - 1) / (365 + dates.is_leap_year)
    clams = clams.set_axis(["length", *times], axis=1).eval("length = length - 0.5")
    rays = peer("shepherd").set_axis(["length", 0.2, 0.45, 0.8], axis=1)
    wide = {"alba": clams, "shepherd": rays}
    return {name: t.melt("length", var_name="time", value_name="n") for name, t in wide.items()}


def edges_of(result):
    lower = result.restructured.index.to_numpy()
    return np.append(lower, 2 * lower[-1] - lower[-2])


def esp(result, linf, k, t0):
    """By the plain equation."""
    samples, edges = result.restructured.items(), edges_of(result)
    return sum(explained(linf, k, t0, edges, time, points.to_numpy()) for time, points in samples)


def floats(text):
    return [*map(float, text.split())]


@pytest.mark.parametrize("name", TROPFISHR)
def test_every_step_matches_tropfishr(tables, name):
    known = TROPFISHR[name]
    result = gl.elefan(tables[name], **known["grid"])
    assert list(result.restructured.T.stack()) == approx(floats(known["restructured"]), abs=6e-6)
    for window, asp in known["asp"].items():
        assert gl.elefan(tables[name], **known["grid"], window=window).asp == approx(asp, abs=1e-9)
    for point, expected in known["esp"].items():
        assert esp(result, *point) == approx(expected, abs=1e-9)
    assert list(result.surface.stack()) == approx(floats(known["rn"]), abs=6e-6)
    assert list(result.params) == approx(known["best"], abs=1e-3)
    assert not result.ok
    assert codes(result)[:2] == ["edge_of_grid", "near_tie"]
    assert has(result, "near_tie", *known["near_tie"])


def test_the_reported_scores_come_from_the_plain_equation(monkeypatch):
    right = gl.elefan(CATCH, **GRID)
    monkeypatch.setattr(f"{gl.elefan.__module__}.explained", lambda *given: explained(*given) / 2)
    broken = gl.elefan(CATCH, **GRID)
    assert broken.esp == approx(right.esp / 2)
    assert list(broken.peaks.score) == approx(list(np.sqrt(right.peaks.score / 10)))


def test_a_peak_pays_once_and_a_trough_every_time():
    """The age groups have lengths of 50, 75, 87.5, 93.75 and 96.875."""
    curve = 100, np.log(2), 0
    assert explained(*curve, np.array([40, 60, 70]), 0, np.array([1.0, 3])) == 1
    assert explained(*curve, np.array([40, 80, 85]), 0, np.array([1.0, 3])) == 3
    assert explained(*curve, np.array([40, 80, 100]), 0, np.array([-1.0, -10])) == -32
    assert explained(*curve, np.array([45, 50, 55]), 0, np.array([1.0, -1])) == -1  # on a limit


COUNTS = st.lists(st.integers(0, 3) | st.integers(0, 60), min_size=4, max_size=12).filter(any)


@st.composite
def small_catches(draw):
    times = draw(st.sets(st.integers(1, 15), min_size=1, max_size=3))
    rows = [(10 * i, t / 8, n) for t in sorted(times) for i, n in enumerate(draw(COUNTS))]
    table = pd.DataFrame(rows, columns=["length", "time", "n"]).eval("time = time + 2000")
    assume(table.query("n > 0").length.nunique() > 2)
    assume(any(available(restructure(n.to_numpy(), 5)) for _, n in table.groupby("time").n))
    return table


@given(small_catches(), st.integers(25, 150), st.floats(0.1, 3) | st.just(np.log(2)))
def test_the_fast_form_is_the_best_of_the_plain_scores(catch, linf, k):
    result = gl.elefan(catch, linf=[linf, linf + 10, linf + 20], k=[k, k + 0.3, k + 0.9])
    assert result.peaks.score[0] == approx(10 ** (result.esp / result.asp) / 10)
    for peak in result.peaks.itertuples():
        assert peak.score == approx(result.surface.loc[peak.linf, peak.k], abs=1e-9)

    # The plain score changes only when an age group is born, is dropped, or crosses a limit.
    edges = edges_of(result)
    ages = np.append(-np.log(1 - edges[edges < linf] / linf) / k, [0, oldest(k)])
    moments = np.sort((result.restructured.columns.to_numpy()[:, None] - ages) % 1, axis=None)
    gaps = np.diff(moments, append=moments[0] + 1)
    plain = max(esp(result, linf, k, t0) for t0 in (moments + gaps / 2)[gaps > 1e-7])
    assert result.surface.iloc[0, 0] == approx(10 ** (plain / result.asp) / 10, abs=1e-9)
    assert result.surface.max(axis=None) <= 1


@given(COUNTS, st.sampled_from([3, 5, 7]), st.floats(0.01, 1000))
def test_points_depend_on_the_shape_of_a_sample_alone(counts, window, raised):
    points = restructure(np.array(counts, float), window)
    assert restructure(raised * np.pad(counts, 2), window) == approx(np.pad(points, 2), abs=1e-9)
    assert (points[np.equal(counts, 0)] <= 0).all()
    assert points.sum() > -1e-9  # the troughs never outweigh the peaks


@given(small_catches(), st.sampled_from([0.01, 1 / 2.54, 10, 1 + 2.0**-51]), st.integers(-9, 9))
def test_no_outcome_hangs_on_the_unit_the_year_or_the_order_of_rows(catch, unit, years):
    linf, k = np.arange(60, 141, 20), [0.2, np.log(2), 1, 2]
    moved = catch.assign(length=catch.length * unit, time=catch.time + years, n=catch.n / 3)
    first, second = gl.elefan(catch, linf=linf, k=k), gl.elefan(moved[::-1], linf=linf * unit, k=k)
    assert second.surface.to_numpy() == approx(first.surface.to_numpy(), abs=1e-9)
    assert list(second.params / [unit, 1, 1]) == approx(list(first.params), abs=1e-6)
    by_counts = {"plus_group", "two_class_widths"}  # these need enough animals, so n matters
    assert (second.ok, {*codes(second)} - by_counts) == (first.ok, {*codes(first)} - by_counts)


def test_of_tied_curves_the_first_wins_and_a_plateau_is_one_peak():
    one_mode = pd.DataFrame({"length": [50, 55, 60], "time": 0.5, "n": [2, 30, 2]})
    result = gl.elefan(one_mode, linf=[120, 100, 110], k=[0.5, 0.6, 0.7])
    assert (result.surface == 1).all(axis=None)
    assert result.peaks[["linf", "k"]].to_numpy().tolist() == [[100, 0.5]]
    assert codes(result)[1] == "near_tie"


@pytest.mark.parametrize("seed", range(5))
def test_clear_modes_give_the_truth_with_no_alarm(seed):
    result = gl.elefan(gl.simulate_lengths(k=0.3, k_cv=0.02, n=8000, seed=seed), **GRID)
    assert list(result.params[:2]) == approx([270, 0.3], rel=0.07)
    anchor = gl.VonBertalanffy(270, 0.3, birth_length=70).t0
    assert (result.params["t0"] - anchor + 0.5) % 1 == approx(0.5, abs=0.07)
    assert (result.ok, result.problems) == (True, ())


def test_a_row_for_each_shark_gives_what_the_counts_give():
    sharks = CATCH.loc[CATCH.index.repeat(CATCH.n)].assign(n=1)
    before = sharks.copy()
    assert gl.elefan(sharks, **GRID).surface.equals(gl.elefan(CATCH, **GRID).surface)
    assert sharks.equals(before)


@pytest.mark.parametrize(
    ("table", "options", "problem"),
    [
        (CATCH.assign(species=np.resize(["dusky", "night"], len(CATCH))), {}, "several_species"),
        (CATCH, {"width": 1}, "sparse_classes"),
        (CATCH.eval("length = length / 100"), {}, "linf_extrapolated"),
        (CATCH, {"linf": [240, 250, 260]}, "edge_of_grid"),
    ],
)
def test_doubts_are_said(table, options, problem):
    assert problem in codes(gl.elefan(table, **GRID | options).problems)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (CATCH.drop(columns="time"), {}, ["missing_column", "'time'"]),
        (CATCH.eval("n = n - 1"), {}, ["negative_values"]),
        (CATCH.eval("time = time * 8"), {}, ["time_not_in_years"]),
        (CATCH.eval("length = length * 10"), {}, ["unit_slip"]),
        (CATCH.eval("n = n * (time > 0.2)"), {}, ["no_animals", 0.125]),
        (CATCH.query("length < 75"), {}, ["too_few_classes"]),
        (CATCH, {"width": 10}, ["uneven_classes", 10]),
        (CATCH, {"width": 1e-300}, ["over_limit", "1e-300", "1,000"]),
        (CATCH, {"window": 4}, ["bad_setting", "window", 4]),
        (CATCH, {"window": 1}, ["bad_setting", "window", 3]),
        (CATCH, {"window": "5"}, ["bad_setting", "window", "'5'"]),
        (CATCH, {"k": 0.3}, ["too_few_values", "k"]),
        (CATCH, {"k": [1e-12, 0.1, 0.2]}, ["bad_setting", "k", "1e-12"]),
        (CATCH, {"linf": range(1, 10**12)}, ["over_limit", "linf", "1,000,000"]),
        (
            pd.concat([CATCH, CATCH.eval("time = time + 1")]),
            {"linf": range(1, 28_000)},
            ["over_limit", "200,000,000"],
        ),
        (
            pd.concat([CATCH] * 8).assign(time=lambda t: np.arange(len(t)) / 365),
            {},
            ["over_limit", "1,000"],
        ),
        (pd.DataFrame({"length": [50, 55, 60], "time": 0.5, "n": 7}), {}, ["no_peaks"]),
    ],
)
def test_what_cannot_be_analysed_is_refused(table, options, cause):
    with refused(*cause):
        gl.elefan(table, **GRID | options)


def test_the_drawn_curves_collect_the_reported_points():
    result = gl.elefan(CATCH.eval("time = time + 2019.5"), **GRID)
    ax = result.plot()
    assert len(ax.patches) == np.count_nonzero(result.restructured)
    assert ax.get_title("right") == SIMULATED
    linf, k, t0 = result.params
    for time in result.restructured:
        drawn = [np.interp(time, *line.get_data(), left=-1, right=-1) for line in ax.lines]
        ages = (time - t0) % 1 + np.arange(oldest(k))
        assert sorted(x for x in drawn if x > 0) == approx(linf * -np.expm1(-k * ages), abs=0.01)


def test_the_surface_is_drawn_whole_with_its_best_and_its_near_ties():
    result = gl.elefan(CATCH[:40], **GRID)
    ax = result.plot_surface()
    assert np.array_equal(ax.collections[0].get_array(), result.surface.T)
    marked = np.vstack([line.get_xydata() for line in ax.lines])
    high = result.peaks.query("score >= 0.9 * score.max()")
    assert np.array_equal(marked, high[["linf", "k"]])


def test_one_sample_can_be_drawn_but_not_samples_ages_apart():
    assert gl.elefan(CATCH.query("time < 0.2"), **GRID).plot().lines
    with refused("over_limit"):
        gl.elefan(CATCH.eval("time = time * 1e6"), **GRID).plot()
