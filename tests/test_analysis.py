import pytest

import growthlab as gl
from tests.said import has, names, refused

NEED_MORE = {"bayes", "tags_and_ages"}


def test_tags_get_every_method_that_can_take_them():
    tags = gl.simulate_tags(n=80, error_sd=4, seed=1)
    result = gl.first_analysis(tags)
    assert list(result.fits) == ["gulland_holt", "fabens", "francis", "james", "wang"]
    assert result.estimates.loc["fabens", "linf"] == gl.fabens(tags).params["linf"]
    assert has(result, "not_fitted", "random_k")
    assert result._repr_html_().count("<img alt=") == len(result.plot().axes) == 5


def test_ages_are_ranked_and_maturity_is_fitted():
    result = gl.first_analysis(gl.datasets.load("nervous_simulated").query("sex == 'F'"))
    assert result.estimates.aicc_weight.idxmax() == "schnute"
    assert "l50" in result.maturity.index
    assert "simulated" in result.title


def test_the_readers_findings_are_repeated():
    with pytest.warns(gl.DataWarning):
        tags = gl.read_tags(gl.datasets.field_sheet(), recapture_length="TL on deck (cm)")
    assert has(gl.first_analysis(tags).taken.notes, "rows_left_out", "row 11")


def test_a_table_that_suits_nothing():
    with refused("unclear_header", "length='length_class_midpoint'"):
        gl.first_analysis(gl.datasets.load("night_counts"))
    with refused("too_few_animals"):
        gl.first_analysis(gl.simulate_tags(n=2))


@pytest.mark.parametrize(
    ("table", "wanted"),
    [
        (gl.simulate_tags(n=60, error_sd=1, seed=1), set()),
        (gl.simulate_tags(error_sd=2, linf_cv=0.1, seed=1), {"laslett"}),
        (gl.simulate_tags(n=60, release_ages=(0, 0.2), error_sd=2, seed=1), NEED_MORE),
        (gl.simulate_ages(error_sd=8, seed=1), set()),
        (gl.simulate_ages(n=30, ages=(0, 3), error_sd=8, seed=1), NEED_MORE),
    ],
)
def test_it_points_to_the_newer_methods_where_they_would_help(table, wanted):
    result = gl.first_analysis(table)
    assert set([] if result.next_steps is None else result.next_steps.index) == wanted
    assert names(repr(result), *wanted)
