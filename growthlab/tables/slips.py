"""Records that look like mistakes in writing down: a wrong unit, or a mark for no value."""

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, DataError, Problem, name_rows


def suspect_tags(rows: pd.Index, data: Data) -> list[Problem]:
    """Name the records that look like slips of the pen."""
    release, recapture = data["release_length"][0], data["recapture_length"][0]
    years = data["years"][0]
    ratio = recapture / release
    slips = odd_sizes(np.stack([release, recapture])).any(axis=0)
    slips |= (ratio > 7) | (ratio < 1 / 4)
    problems = unit_slips(rows, slips)
    if (shrunk := (ratio < 0.75) & ~slips).any():
        problems.append(
            Problem(
                "shrinkage",
                f"The animal in {name_rows(rows[shrunk])} lost over a quarter of its length, which "
                "is more than measurement error. Check the record.",
            )
        )
    if np.median(recapture - release - 3 * years * release) > 0:
        problems.append(
            Problem(
                "implausible_growth",
                "Most animals grew at over three times their length a year, which is implausible "
                "for a tagged fish. Check that time is in years, and both lengths in one unit.",
            )
        )
    problems += stray_times(rows, years, "years")
    return problems + like_days(years, "years", typical=20, longest=60)


def suspect_ages(rows: pd.Index, data: Data) -> list[Problem]:
    """Name the records that look like slips of the pen."""
    age, length = data["age"][0], data["length"][0]
    problems = unit_slips(rows, odd_sizes(length) & (age >= 1))
    problems += stray_times(rows, age, "age")
    newborn = length[(age >= 0) & (age <= age[age >= 0].min(initial=np.inf) + 1)]
    if (large := (age < 0) & (length > newborn.max(initial=0)) & (newborn.size > 0)).any():
        problems.append(
            Problem(
                "too_long_for_embryo",
                f"The animal in {name_rows(rows[large])} has an embryo's age, below zero, but is "
                "too long for one. If that age marks a missing value, leave the row out.",
            )
        )
    return problems + like_days(age, "age", typical=80, longest=500)


def like_days(times: Array, column: str, *, typical: float, longest: float) -> list[Problem]:
    if np.median(times) <= typical and times.max() <= longest:
        return []
    return [
        Problem(
            "time_not_in_years",
            f"The values of {column!r} look like days or months, not years: they reach "
            f"{times.max():g}. If they are days, divide them by 365.25; if months, by 12.",
        )
    ]


def odd_sizes(values: Array) -> Array:
    """Which lengths stand apart from the rest, as a slip between mm, cm and m would put them."""
    ordered = np.sort(values, axis=None)
    jumps = ordered[1:] / ordered[:-1]
    place = np.arange(1, len(ordered)) / len(ordered)
    middle = np.median(ordered)
    high = ordered[1:][(place >= 0.5) & (jumps > 2.2) & (ordered[1:] > 3 * middle)]
    low = ordered[:-1][(place < 0.5) & (jumps > 4)]
    return (values >= high.min(initial=np.inf)) | (values <= low.max(initial=0))


def stray_times(rows: pd.Index, times: Array, column: str) -> list[Problem]:
    """Times far beyond all the others, as a mark for a missing value such as 99 would be."""
    upper = np.sort(times)[len(times) // 2 :]
    apart = upper[1:][(upper[1:] > 3 * upper[:-1]) & (upper[1:] > 15)]
    if not apart.size:
        return []
    return [
        Problem(
            "outlying_time",
            f"{column!r} is far beyond the rest in {name_rows(rows[times >= apart[0]])}. Check for "
            "a slip, or for a number that marks a missing value.",
        )
    ]


def unit_slips(rows: pd.Index, suspect: Array) -> list[Problem]:
    if not suspect.any():
        return []
    return [
        Problem(
            "unit_slip",
            f"The lengths in {name_rows(rows[suspect])} are far out of line with the rest. Check "
            "them for a slip in the unit (mm for cm) or in the decimal point.",
        )
    ]


def refuse_swapped(release: Array, recapture: Array) -> None:
    shrank = recapture < release
    everyone = shrank.sum() >= 3 and not (recapture > release).any()
    if everyone or (shrank.sum() >= 10 and shrank.mean() > 0.85):
        raise DataError(
            f"{shrank.sum()} of {len(shrank)} animals shrank. The release and recapture columns "
            "are probably swapped: exchange them, or name them in gl.read with "
            "release_length= and recapture_length=.",
            code="swapped_columns",
        )


def two_units(rows: pd.Index, length: Array, weight: Array) -> list[Problem]:
    """Animals of one shape weigh alike for the cube of their length, unless their units differ."""
    plumpness = np.log10(weight / length**3)
    ordered = np.sort(plumpness)
    gaps = np.diff(ordered)[2:-2]  # one or two such rows are slips, and are named as those
    if not gaps.size or gaps.max() < 0.5:
        return []
    heavy = plumpness > ordered[2 + gaps.argmax()]
    factor = 10 ** (np.median(plumpness[heavy]) - np.median(plumpness[~heavy]))
    fewer = heavy if heavy.mean() <= 0.5 else ~heavy
    return [
        Problem(
            "mixed_units",
            f"The animals fall in two sets, one {factor:,.0f} times as heavy for its length. The "
            "likely cause is two units in one column: mm and cm, or g and kg, give 1,000 times, "
            f"and cm and inches 16. The smaller set is {name_rows(rows[fewer])}.",
        )
    ]
