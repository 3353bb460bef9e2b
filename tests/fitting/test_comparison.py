import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import growthlab as gl
from tests.said import has, refused


def ages(seed, n=120):
    return gl.simulate_ages(n=n, error_sd=8, seed=seed)


def test_fits_to_different_data_refuse_to_be_compared():
    table, tags = ages(1), gl.simulate_tags(error_sd=2, seed=1)
    fit = gl.fit_curve(table)
    for first, second in [
        (fit, gl.fit_curve(table[1:], "schnute")),
        (fit, gl.fit_curve(table.assign(length=table.length * 10), "schnute")),
        (gl.fabens(tags), gl.gulland_holt(tags)),
    ]:
        for compare in (gl.compare, gl.kullback_leibler, lambda fits: gl.likelihood_ratio(*fits)):
            with refused("different_data"):
                compare([first, second])
    assert len(gl.compare([fit, gl.fit_curve(table[::-1], "gompertz")]).table) == 2


def test_only_nested_models_get_a_likelihood_ratio():
    table = ages(1)
    for simple, full in [("gompertz", "von_bertalanffy"), ("schnute", "von_bertalanffy")]:
        with refused("not_nested"):
            gl.likelihood_ratio(gl.fit_curve(table, simple), gl.fit_curve(table, full))


@pytest.mark.filterwarnings("ignore::growthlab.DataWarning")  # a few fits raise a false alarm
def test_the_likelihood_ratio_and_the_runs_test_hold_their_level():
    ratio, runs = [], []
    for seed in range(200):
        table = ages(seed)
        free = gl.fit_curve(table)
        ratio.append(gl.likelihood_ratio(gl.fit_curve(table, birth_length=70), free)["p_f"])
        runs.append(gl.runs_test(free, seed=seed)["p"])
    assert stats.kstest(ratio, "uniform").pvalue > 0.01
    assert np.mean(np.array(runs) < 0.05) == approx(0.05, abs=0.035)


def test_runs_by_hand():
    table = pd.DataFrame({"age": range(8), "length": 50 + np.array([1, 1, -1, -1, -1, -1, 1, 1])})
    result = gl.runs_test(gl.fit_curve(table, "linear"))
    assert list(result[:3]) == approx([3, 5, -2 / np.sqrt(12 / 7)])


def test_the_average_curve_uses_akaike_weights():
    fits = [gl.fit_curve(ages(1, 25), curve) for curve in ("von_bertalanffy", "gompertz")]
    weight = 1 / (1 + np.exp((fits[0].aicc - fits[1].aicc) / 2))
    expected = weight * fits[0].predict(30) + (1 - weight) * fits[1].predict(30)
    assert gl.average_curve(fits, 30).iloc[0] == approx(expected)


def test_lines_match_the_textbook_t_tests():
    table = ages(1).assign(group=np.resize(["a", "b"], 120))
    tests = gl.compare_lines(table, "age", "length", "group").tests
    b = (table.group == "b").to_numpy(float)
    for name, columns in [("slope", [table.age, b, b * table.age]), ("elevation", [table.age, b])]:
        design = np.column_stack([np.ones(120), *columns])
        beta, (rss,), *_ = np.linalg.lstsq(design, table.length)
        df = 120 - design.shape[1]
        t = beta[-1] / np.sqrt(rss / df * np.linalg.inv(design.T @ design)[-1, -1])
        assert list(tests.loc[name, ["f", "p"]]) == approx([t**2, 2 * stats.t.sf(abs(t), df)])


def test_the_published_kolmogorov_smirnov_distance():
    females = gl.datasets.load("sevengill").query("sex == 'F'")
    assert gl.compare_samples(females, "release_length", "setting").tests.d.iloc[0] == approx(
        0.633, abs=5e-4
    )


def test_one_hopeless_group_does_not_sink_the_others(cases):
    old = pd.read_csv(cases / "ages_only_old.csv")
    table = pd.concat([ages(1).assign(g="fine"), old.assign(g="old"), old[:2].assign(g="two")])
    groups = gl.fit_groups(gl.fit_curve, table, "g")
    assert groups.table.loc["fine", "linf"] == gl.fit_curve(ages(1)).params["linf"]
    assert groups.table.n.to_dict() == {"fine": 120, "old": 8, "two": 2}
    assert has(groups, "not_fitted", "two")
    with refused("blank_values"):
        gl.fit_groups(gl.fit_curve, table.assign(g=table.g.mask(table.g == "two")), "g")
