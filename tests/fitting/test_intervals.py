import numpy as np
import pytest
import tqdm
from pytest import approx
from scipy import optimize

import growthlab as gl
from growthlab.methods.tags.fabens import fabens_model
from growthlab.tables.tags import tag_batch
from tests.said import has, names, warned


def test_a_batch_gives_what_scipy_gives_one_by_one():
    studies = [gl.simulate_tags(n=60, error_sd=3, k_cv=0.2, seed=seed) for seed in range(25)]
    data = tag_batch(*np.array([study.to_numpy().T[:3] for study in studies]).swapaxes(0, 1))
    params, ok = fabens_model().estimates(fabens_model().solve(data), data)
    assert ok.all()
    for i, study in enumerate(studies):
        best, _ = optimize.curve_fit(
            lambda s, linf, k: (linf - s.release_length) * (1 - np.exp(-k * s.years)),
            study,
            data["increment"][i],
            [334, 0.047],
        )
        assert (params["linf"][i], params["k"][i]) == approx(best, rel=1e-4)


@pytest.mark.parametrize(
    ("method", "studies"), [("wald", 300), ("bootstrap", 120), ("profile", 50)]
)
def test_intervals_cover_about_95_per_cent(method, studies):
    truth, held = np.array([270, 0.112, np.log(1 - 70 / 270) / 0.112]), []
    for seed in range(studies):
        fit = gl.fit_curve(gl.simulate_ages(n=100, ages=(0, 25), error_sd=10, seed=seed))
        interval = fit.confint(method=method, n=300, seed=seed)
        held.append((interval.lower < truth) & (truth < interval.upper))
    assert np.mean(held) == approx(0.95, abs=2.5 * np.sqrt(0.05 * 0.95 / studies))


@pytest.mark.parametrize("method", [gl.random_k, gl.wang, gl.francis])
def test_profile_and_wald_agree_in_a_large_sample(method):
    fast = {"linf": 200, "k": 0.3, "birth_length": 50, "release_ages": (0, 5), "n": 500, "seed": 1}
    fit = method(gl.simulate_tags(**fast, k_cv=0.1, error_sd=0 if method is gl.random_k else 1))
    gap = (fit.confint(method="profile") - fit.confint()).div(fit.se, axis=0)
    assert gap.abs().max(axis=None) < 0.6


def test_failed_refits_are_counted_and_explained(sevengills):
    fit = gl.fabens(sevengills["wild females"])
    refits = fit.bootstrap(500, seed=1)
    assert refits.failed == (refits.samples["k"] <= 0).sum() > 12
    assert len(refits.samples) == 500
    assert refits.confint().loc["linf", "upper"] == np.inf
    assert has(refits, "refits_failed", refits.failed, 500)
    assert names(repr(refits), refits.failed)
    with warned("refits_failed"):
        fit.confint(method="bootstrap", n=500, seed=1)


def test_a_seed_repeats_a_bootstrap(sevengills):
    fit = gl.fabens(sevengills["all wild"])
    first, again, other = (fit.bootstrap(30, seed=seed).samples for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_copies_of_an_animal_add_no_certainty_when_resampled_whole():
    ages = gl.simulate_ages(n=80, error_sd=8, seed=1).assign(animal=range(80))
    copied = gl.fit_curve(ages.loc[ages.index.repeat(9)])
    spread = gl.fit_curve(ages).bootstrap(800, seed=1).samples["k"].std()
    assert copied.bootstrap(800, seed=1, by="animal").samples["k"].std() == approx(spread, rel=0.12)
    assert copied.bootstrap(800, seed=1).samples["k"].std() == approx(spread, rel=0.12)
    nameless = gl.fit_curve(copied.data.drop(columns="animal"))
    assert nameless.bootstrap(800, seed=1).samples["k"].std() == approx(spread / 3, rel=0.15)


def test_a_long_run_shows_its_progress(monkeypatch, capsys, sevengills):
    real = tqdm.tqdm
    eager = {"delay": 0, "disable": False, "mininterval": 0}
    monkeypatch.setattr(tqdm, "tqdm", lambda **options: real(**options | eager))
    gl.fabens(sevengills["all wild"]).bootstrap(50, seed=1)
    assert "50/50" in capsys.readouterr().err
