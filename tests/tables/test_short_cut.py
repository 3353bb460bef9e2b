"""A table with nothing to guess about skips the guessing, and gets the same answer."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from growthlab.course.source import PACKAGE
from growthlab.tables import rows
from growthlab.tables.headers import Header
from growthlab.tables.tags import COLUMNS
from tests import samples

# Headers are put together from these, so most are near one that means something.
WORDS = """n no id num number count freq total of at age length len fish shark animal tag pit name
code species sp sci unit units type method measure sample size sex days year source setting release
mature weight sd event x 1""".split()  # noqa: SIM905
RAW = ["Fish ID", "Count", "Species", "Length units", "N", "ｎ", "ta\ng", "espèce", "", 0, ("n", 1)]
BASES = [
    (samples.sound_tags(40, 0.05, seed=1), COLUMNS),
    (samples.lives(20, seed=1)[["age", "length"]].head(40), ("age", "length")),
    (samples.sound_ages(40, 0.08, seed=1)[["length", "mature"]], ("length",)),
    (samples.sound_ages(40, 0.08, seed=1)[["age", "mature"]], ()),
]


def random_case(rng):
    table, needs = BASES[rng.integers(len(BASES))]
    table = table.copy()
    for _ in range(rng.integers(4)):
        made = rng.choice(["_", "_", "", " "]).join(rng.choice(WORDS, rng.integers(1, 3)))
        header = RAW[rng.integers(len(RAW))] if rng.random() < 0.1 else made
        cells = [range(1, 5), range(20), ["cm", "mm"], ["dusky", "night", None]][rng.integers(4)]
        table.insert(0, header, rng.choice(list(cells), len(table)), allow_duplicates=True)
    return table[: 0 if rng.random() < 0.03 else None], (*needs, "x")[
        : len(needs) + (rng.random() < 0.05)
    ]


def outcome(table, needs, **options):
    try:
        found = rows.rows_of(table, needs, **options)
    except gl.DataError as error:
        return error.code, str(error)
    return vars(found) | {"table": found.table.to_csv(), "species": rows.several_species(table)}


@pytest.mark.parametrize("options", [{}, {"means_along": "length", "weighted_by": "'n'"}])
def test_the_short_cut_gives_what_the_full_path_gives(monkeypatch, options):
    rng = np.random.default_rng(len(options))
    cases = [random_case(rng) for _ in range(400)]
    short = [case for case in cases if rows.nothing_to_guess(*case)]
    assert 100 < len(short) < 300
    found = [outcome(*case, **options) for case in short]
    monkeypatch.setattr(rows, "nothing_to_guess", lambda *_: False)
    assert found == [outcome(*case, **options) for case in short]


def test_no_header_that_tells_what_a_row_is_takes_the_short_cut():
    headers = [*WORDS, *RAW, *(f"{first}_{second}" for first in WORDS for second in WORDS)]
    telling = [name for name in headers if Header.of(name).role in (*rows.LABELS, "n")]
    assert len(telling) > 50
    assert not [name for name in telling if rows.nothing_to_guess(pd.DataFrame({name: [1]}))]


@pytest.mark.parametrize(
    "tags",
    [
        gl.datasets.load("sevengill").query("setting == 'wild'"),
        gl.simulate_tags(error_sd=2, seed=1),
    ],
    ids=["sevengill", "simulated"],
)
def test_tidy_tags_go_straight_to_the_arithmetic(tags):
    called, before = set(), sys.getprofile()
    sys.setprofile(lambda frame, *_: called.add((frame.f_globals.get("__name__"), frame.f_code)))
    try:
        gl.fabens(tags)
    finally:
        sys.setprofile(before)
    ours = [name for name, code in called if PACKAGE in Path(code.co_filename).parents]
    of_tables = {name.rpartition(".")[2] for name in ours if name.startswith("growthlab.tables.")}
    assert of_tables == {"rows", "tags", "slips"}
    assert len(ours) <= 70
