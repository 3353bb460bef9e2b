import pytest

import growthlab as gl


def test_tags_get_every_method_that_can_take_them():
    tags = gl.simulate_tags(n=80, error_sd=4, seed=1)
    result = gl.first_analysis(tags)
    assert list(result.fits) == ["gulland_holt", "fabens", "francis", "james", "wang"]
    assert result.estimates.loc["fabens", "linf"] == gl.fabens(tags).params["linf"]
    assert any(note.startswith("random_k: Not fitted") for note in result.notes)
    assert result._repr_html_().count("<img alt=") == len(result.plot().axes) == 5


def test_ages_are_ranked_and_maturity_is_fitted():
    result = gl.first_analysis(gl.datasets.load("nervous_simulated").query("sex == 'F'"))
    assert result.estimates.aicc_weight.idxmax() == "schnute"
    assert "l50" in result.maturity.index
    assert "simulated" in result.title


def test_the_readers_findings_are_repeated():
    with pytest.warns(gl.DataWarning):
        tags = gl.read_tags(gl.datasets.field_sheet(), recapture_length="TL on deck (cm)")
    assert "row 11" in gl.first_analysis(tags).notes[0]


def test_a_table_that_suits_nothing():
    with pytest.raises(gl.DataError, match="read_tags or read_ages"):
        gl.first_analysis(gl.datasets.load("night_counts"))
    with pytest.raises(gl.DataError, match="Too few"):
        gl.first_analysis(gl.simulate_tags(n=2))
