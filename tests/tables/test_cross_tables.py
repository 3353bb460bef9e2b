"""Tables with a column for each age are refused by name, and never read as readers' counts."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import refused, warned

RNG = np.random.default_rng(1)
AGES = RNG.integers(0, 10, 300)
LENGTHS = 300 * RNG.normal(1, 0.06, 300) * (1 - 0.85 * np.exp(-0.12 * AGES)) // 10 * 10
KEY = pd.crosstab(LENGTHS, AGES, rownames=["Length"], colnames=["Age"])
LIVES = pd.DataFrame(np.outer(RNG.normal(300, 20, 30), 1 - 0.85 * np.exp(-0.12 * np.arange(6))))
LIVES = LIVES.round().where(np.arange(6) <= RNG.integers(1, 6, (30, 1)))


def saved(table):
    return io.StringIO(table.to_csv(index=False))


@pytest.mark.parametrize("header", ["{}", "Age {}", "A{}", "{}+", "{} years", "Edad {}"])
@pytest.mark.parametrize("empty", [0, np.nan])
def test_an_age_length_key(header, empty):
    key = KEY.rename(columns=header.format).replace(0, empty).reset_index()
    with refused("cross_table", "'Length'", repr(header.format(9)), "melt"):
        gl.read(saved(key))


def test_a_key_with_a_row_for_each_age():
    with refused("cross_table", "'Age'"):
        gl.read(saved(KEY.T.rename(columns=int).reset_index()))


def test_the_advice_gives_the_animals_back():
    unfolded = gl.read(saved(KEY.reset_index().melt("Length", var_name="age", value_name="n")))
    singly = gl.fit_curve(pd.DataFrame({"age": AGES, "length": LENGTHS}))
    fit = gl.fit_curve(unfolded)
    assert [*fit.params, *fit.se] == approx([*singly.params, *singly.se], rel=1e-4)


def test_the_snapper_key(peer):
    with refused("cross_table", "'len'", "'A3'", "'A16'"):
        gl.read(peer("alkdata"))


@pytest.mark.parametrize("header", ["{}", "Age {}", "TL age {}"])
def test_lengths_at_each_age(header):
    with refused("cross_table", repr(header.format(5)), "bands="):
        gl.read(saved(LIVES.rename(columns=header.format).assign(Fish=range(30))))


def test_lengths_at_each_age_beside_the_age_at_capture_are_not_used():
    caught = {"Age": LIVES.count(axis=1) - 1, "TL": LIVES.max(axis=1)}
    table = gl.read(saved(LIVES.add_prefix("Age ").assign(**caught)))
    assert table.attrs["kind"] == "ages" and "readers" not in table.attrs


def test_readers_who_each_count_one_more_are_still_readers():
    readings = pd.DataFrame({f"Count {more}": AGES + more for more in (1, 2, 3)})
    assert gl.ageing_precision(gl.read(saved(readings)))["ape"] == approx(
        np.mean(200 / 3 / (AGES + 2))
    )


def test_counts_by_class_are_no_readings_however_well_they_agree():
    totals = KEY.sum(axis=1)
    gears = pd.DataFrame({"Gillnet": totals, "Longline": totals + 1}).reset_index()
    with refused("unclear_header", "'Gillnet'", "'Longline'", "n="):
        gl.read(saved(gears))


def test_columns_that_only_agree_are_readings_with_a_problem():
    litters = pd.DataFrame({"TL": LENGTHS, "Left": AGES, "Right": AGES + RNG.integers(0, 2, 300)})
    with warned("unclear_header", "readers="):
        gl.read(saved(litters))
    assert not gl.read(saved(litters), kind="readings").attrs["problems"]
