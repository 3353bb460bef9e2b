"""Every count has a limit. Any of these calls would fill the memory, or run for days."""

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from growthlab.checks import Limit
from growthlab.course.source import ROOT
from growthlab.labs.packing import chunk_count
from tests.said import names, refused

HUGE = 10**9
LIMITS = [value for name, value in vars(Limit).items() if name.isupper()]
TAGS = gl.simulate_tags(n=40, error_sd=1, seed=1)
FIT = gl.fabens(TAGS)
TRUTH = {"linf": 334, "k": 0.047, "birth_length": 75, "error_sd": 1}
CATCH = gl.simulate_lengths(seed=1)
EACH_ALONE = gl.simulate_ages(n=2000, error_sd=5, seed=1).assign(group=np.arange(2000) // 4)
SLIDERS = [gl.labs.Slider(name, name, range(200), 0, 1) for name in "abc"]

CALLS = {
    "bootstrap": lambda: FIT.bootstrap(HUGE),
    "bootstrap as a float": lambda: FIT.bootstrap(1e9),
    "bootstrap past any float": lambda: FIT.bootstrap(10**400),
    "bootstrap of many rows": lambda: gl.fabens(pd.concat([TAGS] * 300)).bootstrap(10**6),
    "confint": lambda: FIT.confint(method="bootstrap", n=HUGE),
    "age_at_maturity": lambda: gl.age_at_maturity(FIT, 200, birth_length=75, n=HUGE),
    "studies": lambda: gl.repeat_studies(studies=HUGE),
    "sharks in studies": lambda: gl.repeat_studies(n=HUGE),
    "studies times sharks": lambda: gl.repeat_studies(n=10**6, studies=10**6),
    "check_design": lambda: gl.check_design(TAGS, **TRUTH, studies=HUGE),
    "tags": lambda: gl.simulate_tags(n=HUGE),
    "ages": lambda: gl.simulate_ages(n=HUGE),
    "lengths": lambda: gl.simulate_lengths(n=HUGE),
    "youngest": lambda: gl.simulate_lengths(youngest=HUGE),
    "classes": lambda: gl.simulate_lengths(n=10**5, times=np.arange(10**5) / 1e5, width=1e-6),
    "vertebrae": lambda: gl.simulate_vertebrae(n=HUGE),
    "oldest": lambda: gl.simulate_vertebrae(oldest=HUGE),
    "bands": lambda: gl.simulate_vertebrae(n=10**7, oldest=1000),
    "readers": lambda: gl.simulate_readings([5], readers=HUGE),
    "readings": lambda: gl.simulate_readings(np.ones(10**6), readers=1000),
    "grid": lambda: gl.shepherd(CATCH, linf=range(1, HUGE), k=[1, 2, 3]),
    "pairs": lambda: gl.shepherd(CATCH, linf=range(1, 10**5), k=range(1, 10**5)),
    "matrix": lambda: gl.RandomGrowth(300, 0.1, 0.5).transition_matrix(range(HUGE)),
    "bins": lambda: gl.plots.histogram(TAGS, "years", bins=HUGE),
    "edges": lambda: gl.plots.histogram(TAGS, "years", bins=range(HUGE)),
    "counts": lambda: gl.fabens(TAGS.assign(n=HUGE)),
    "kimura": lambda: gl.kimura(EACH_ALONE, "group"),
    "compare_samples": lambda: gl.compare_samples(EACH_ALONE, "length", "group"),
    "kappenman": lambda: gl.kappenman(pd.concat([EACH_ALONE.head(8)] * 4000), "group"),
    "frames": lambda: chunk_count(gl.labs.Lab("many", "", SLIDERS, [], print)),
}


@pytest.mark.parametrize("name", CALLS)
def test_too_much_is_refused_with_its_limit(name):
    with refused("over_limit") as refusal:
        CALLS[name]()
    assert any(names(refusal.value, f"{limit:,}") for limit in LIMITS)


def test_the_limit_itself_is_allowed():
    assert gl.simulate_readings([5], readers=Limit.READERS).shape == (1, Limit.READERS)
    with refused("over_limit", "readers", "1,000", "1,001"):
        gl.simulate_readings([5], readers=Limit.READERS + 1)


def test_bins_may_be_one_of_numpys_rules():
    assert gl.plots.histogram(TAGS, "years", bins="auto").patches


def test_the_reference_states_every_limit():
    table = (ROOT / "book/back/library.md").read_text("utf-8").partition("## Limits")[2]
    assert [value for value in LIMITS if f"| {value:,} |" not in table] == []
