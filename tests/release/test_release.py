"""Every public method still gives what each release gave. Its sentences are free to change."""

import json
import re

import pytest

import growthlab as gl
from tests.release import calls, record

RELEASES = ["9754bea", "95fc940"]
RECORDED = {name: json.loads(record.file_of(name).read_text("utf-8")) for name in RELEASES}
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?")
# Relative and absolute. A refit stops a few hundredths of a standard error short of its best.
LOOSER = {"in standard errors": (2e-2, 0.06), "samples": (2e-3, 0), "profile": (2e-3, 1e-4)}
PROSE = ("title", "notes", "why")
# The histogram of release ages pulled these estimates aside, and made their errors too small.
PAIRS = [
    "laslett",
    "laslett, lognormal",
    "by animal, laslett",
    "tags_and_ages",
    "tags_and_ages, born",
]
CORRECTED = {
    ("9754bea", "compare_samples"),  # it took the unsexed animals for a third sex
    *(("95fc940", name) for name in [*PAIRS, "laslett, wild", "repeat_studies, one by one"]),
}
# New checks may add problems. One may go only from these, where it is now a note.
NOW_NOTES = {
    *(f"{method}, {data}" for method in ("james", "wang") for data in ("wild", "pups")),
    "read, ages_subsample_and_catch.csv",
    "read, tags_one_row_a_capture.csv",
}


def differences(now, then, where="", tolerance=(5e-4, 1e-6)):
    """Where two results differ by more than another processor could make them."""
    if where.endswith(PROSE) or (now == calls.REFUSED and isinstance(then, str) and " " in then):
        return
    if where.endswith("problems") and (len(now) >= len(then) or "(notes)" in where):
        return
    if isinstance(then, dict) and isinstance(now, dict) and then.keys() <= now.keys():
        if [name for name in now if name in then] != list(then):
            yield f"{where}: the order {list(now)} was {list(then)}"
        for name in then:
            allowed = LOOSER.get(name, tolerance)
            yield from differences(now[name], then[name], f"{where}/{name}", allowed)
    elif isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        for place, pair in enumerate(zip(now, then, strict=True)):
            yield from differences(*pair, f"{where}/{place}", tolerance)
    elif isinstance(then, str) and isinstance(now, str) and NUMBER.search(then):
        now, then = (re.sub(r"np\.float64\((.*?)\)", r"\1", text) for text in (now, then))
        numbers = [[float(found) for found in NUMBER.findall(text)] for text in (now, then)]
        if not then.endswith("."):  # a label, and no sentence
            yield from differences(NUMBER.sub("#", now), NUMBER.sub("#", then), where)
        yield from differences(*numbers, where, (5e-3, 0))  # text rounds to three figures
    elif now != (pytest.approx(then, *tolerance) if type(then) is float else then):
        yield f"{where}: {now!r} was {then!r}"


@pytest.mark.parametrize("name", calls.CALLS)
def test_a_call_gives_what_each_release_gave(name):
    now = record.result(name, RECORDED[RELEASES[-1]][name])
    for release, recorded in RECORDED.items():
        if name in recorded and (release, name) not in CORRECTED:
            where = f"{release} (notes)" if name in NOW_NOTES else release
            assert list(differences(now, recorded[name], where)) == []


@pytest.mark.parametrize("name", PAIRS)
def test_a_corrected_fit_is_within_its_error_of_the_released_one_and_no_surer(name):
    then = RECORDED["95fc940"][name]
    now, then = (found.get("fit", found) for found in (record.result(name, then), then))
    assert (now.keys(), now["params"][1]) == (then.keys(), then["params"][1])
    for part in (0, 1):  # L∞ and k
        assert abs(now["params"][2][part] - then["params"][2][part]) < 0.6 * now["se"][2][part]
        assert now["se"][2][part] > then["se"][2][part]


def test_samples_compare_as_they_did_unless_the_unsexed_were_taken_for_a_sex():
    regions = calls.WILD.rename(columns={"sex": "region"})
    now = record.written(gl.compare_samples(regions, ["release_length", "days"], "region").tests)
    assert list(differences(now, RECORDED["9754bea"]["compare_samples"]["tests"])) == []


def test_a_change_would_be_seen_and_a_rewording_would_not():
    then = RECORDED["95fc940"]["fabens, pups"]
    longer = calls.PUPS.assign(recapture_length=calls.PUPS.recapture_length + 0.1)
    assert list(differences(record.written(gl.fabens(longer)), then))
    assert list(differences(then | {"problems": []}, then))
    assert not list(differences(then | {"problems": ["Reworded."] * len(then["problems"])}, then))
