import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from growthlab import datasets
from tests.said import refused


@pytest.mark.parametrize("name", datasets.catalogue().name)
def test_each_dataset_has_its_provenance(name):
    table, about = datasets.load(name), datasets.describe(name)
    assert list(about.columns.index) == list(table)
    assert (
        ("simulated" in repr(table.head()))
        == name.endswith("_simulated")
        == ("simulated" in about.title)
    )


def test_a_table_without_honest_provenance_does_not_load(tmp_path, monkeypatch):
    for suffix in ("csv", "toml"):
        shutil.copy(
            datasets._FOLDER / f"nervous_simulated.{suffix}", tmp_path / f"nervous.{suffix}"
        )
    (tmp_path / "bare.csv").write_text("age,length\n1,2\n")
    monkeypatch.setattr(datasets, "_FOLDER", tmp_path)
    for name, code in {
        "bare": "no_provenance",
        "nervous": "mislabelled_dataset",
        "absent": "bad_setting",
    }.items():
        with refused(code, repr(name)):
            datasets.load(name)


@pytest.mark.parametrize("name", ["dusky_tags_simulated", "nervous_simulated"])
def test_a_stand_in_is_its_recipe_at_the_stated_seed(name):
    seed = tomllib.loads((datasets._FOLDER / f"{name}.toml").read_text(encoding="utf-8"))["seed"]
    pd.testing.assert_frame_equal(datasets.load(name), datasets.load(name, seed=seed))


def test_the_stand_ins_have_the_papers_sample_sizes():
    pups, nervous = datasets.load("dusky_tags_simulated"), datasets.load("nervous_simulated")
    assert (len(pups), (pups.days > 60).sum(), pups.known_age.sum(), pups.days.max()) == (
        304,
        274,
        241,
        1716,
    )
    assert list(nervous.groupby(["sex", "embryo"]).size()) == [171, 76, 57, 65]


def test_the_simulated_pups_show_the_papers_pattern_for_most_seeds():
    found = []
    for seed in range(60):
        pups = datasets.load("dusky_tags_simulated", seed=seed)
        longer = pups.query("days > 60")
        best = gl.francis_models(pups, alpha=75, beta=100, terms=("s", "v", "m")).best
        found.append(
            [
                gl.gulland_holt(longer).params["k"] < 0,
                gl.fabens(longer).params["linf"] < 280,
                "linear; v, s" in best.method,
                9 < best.params["g_alpha"] < 11.5,
            ]
        )
    assert (np.mean(found, axis=0) > [0.9, 0.5, 0.6, 0.8]).all()
