import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import growthlab as gl
from tests import samples
from tests.said import has, refused

SHARKS = samples.sound_ages(200, 0.1, seed=1)


def test_length_weight_is_a_regression_of_logarithms():
    line = stats.linregress(np.log(SHARKS.length), np.log(SHARKS.weight))
    fit = gl.length_weight(SHARKS.rename(columns={"length": "FL"}), length="FL")
    assert [*fit.params, fit.se["b"]] == approx([np.exp(line.intercept), line.slope, line.stderr])
    assert list(fit.confint(method="profile").loc["b"]) == approx(
        list(fit.confint().loc["b"]), 1e-4
    )
    assert fit.plot().get_ylabel() == "Weight"


def test_the_correction_recovers_the_total_weight():
    rng = np.random.default_rng(1)
    length = rng.uniform(80, 120, 20_000)
    table = pd.DataFrame({"length": length, "weight": length**3 * rng.lognormal(0, 0.4, 20_000)})
    fit = gl.length_weight(table)
    assert fit.derived["correction"] == approx(np.exp(0.4**2 / 2), rel=0.005)
    assert fit.predict().sum() * fit.derived["correction"] == approx(table.weight.sum(), rel=0.005)


def test_weights_that_are_missing_or_in_another_unit_are_named():
    table = SHARKS.copy()
    table.loc[[3, 7], "weight"] *= [np.nan, 1000]
    fit = gl.length_weight(table)
    assert has(fit.problems, "outlying_weight", "row 7")
    assert has(fit.notes, "rows_left_out", "'weight'", 1, "row 3")


@pytest.mark.parametrize(
    "words",
    [
        ("Immature", "MATURE "),
        ("juvenile", "adult"),
        ("I", "M"),
        ("no", "yes"),
        ("Imm.", "Ｍature."),
        ("N", "Y"),
    ],
)
def test_maturity_in_words(words):
    table = SHARKS.assign(mature=np.where(SHARKS.mature, words[1], words[0]))
    assert list(gl.maturity(table).params) == list(gl.maturity(SHARKS).params)


@pytest.mark.parametrize("header", ["mature", "Maturity", "Maturity stage"])
@pytest.mark.parametrize("stages", [(1, 2), (1, 3), ("immature", "maturing"), ("A", "C")])
@pytest.mark.parametrize("counts", [{}, {"n": 5}])
def test_stages_are_never_guessed_at_and_the_cure_can_be_run(header, stages, counts):
    table = SHARKS[["length"]].round(-1).assign(**counts)
    table[header] = np.where(SHARKS.mature, stages[1], stages[0])
    for source in (table, gl.read_ages(table)):
        with refused("unclear_stages") as refusal:
            gl.maturity(source)
        cure = re.search(r"table\.assign\(.*\)", str(refusal.value))[0]
        assert cure.count("?") == (1 if "immature" in stages else 2)
        cured = eval("1".join(cure.rsplit("?", 1)).replace("?", "0"), {"table": source})
        assert gl.maturity(cured).params["l50"] == approx(150, abs=8)


def test_shares_need_their_numbers():
    shares = pd.DataFrame({"length": [80, 90, 100, 110], "mature": [0.1, 0.4, 0.7, 0.9]})
    with refused("shares_without_counts", "'n'"):
        gl.maturity(shares)
    with refused("shares_and_counts_disagree"):
        gl.maturity(shares.assign(n=2))


def test_maturity_against_any_column():
    by_length = gl.maturity(SHARKS)
    for column, shift in [("weight", 0), ("Clasper (mm)", -400)]:
        fit = gl.maturity(SHARKS.assign(**{column: SHARKS.length + shift}), against=column)
        assert list(fit.params.index) == ["x50", "x95"]
        assert list(fit.params) == approx(list(by_length.params + shift), rel=1e-5)
        assert fit.predict(**{column: fit.params["x95"]}) == approx(0.95)
        assert list(fit.bootstrap(5, seed=1).samples.std()) == approx(
            list(by_length.bootstrap(5, seed=1).samples.std()), rel=1e-2
        )
