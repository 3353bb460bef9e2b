"""The speed page's figures for long and wide tables. Run: python -m tests.benchmark scaling"""

import io
import timeit
import tracemalloc
import warnings
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest

import growthlab as gl
from growthlab.tables.grid import EXCEL_COLUMNS, MOST_COLUMNS
from tests.samples import checked, database, lives, sound_ages


def shortest(work):
    return min(timeit.repeat(work, "gc.enable()", repeat=3, number=1))


def with_years(n):
    return gl.simulate_tags(n=n, error_sd=2, k_cv=0.2, seed=1).round(3)


def with_dates(n):
    """Two lengths and two dates, with the releases spread over twenty years."""
    tags = with_years(n)
    days = np.random.default_rng(1).integers(0, 7305, n)
    released = pd.Timestamp("1990-01-01") + pd.to_timedelta(days, "D")
    recaptured = released + pd.to_timedelta((tags.years * 365.25).round().to_numpy(), "D")
    lengths = tags[["release_length", "recapture_length"]]
    return lengths.assign(release_date=released, recapture_date=recaptured)


def as_csv(table):
    return table.to_csv(index=False, date_format="%d/%m/%Y").encode()


def as_workbook(table, stray=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [list(table), *table.itertuples(index=False)]:
        book.active.append(row)
    if stray:
        book.active[stray] = "check"
    book.save(file)
    return file.getvalue()


def fit_both(tags):
    return checked(gl.fabens, tags), checked(gl.francis, tags)


def read(source):
    with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
        return gl.read(source)


def aged(n):
    """With a vague count and a vague name, both of which have to be judged."""
    rng = np.random.default_rng(1)
    numbers = {"N": rng.integers(1, 9, n), "ID": rng.integers(0, n // 3, n)}
    return as_csv(sound_ages(n, 0.08, seed=1).round(1).assign(**numbers))


def weighed(n):
    return as_csv(sound_ages(n, 0.08, seed=1).round(1).drop(columns="age"))


def counted(n):
    readings = gl.simulate_readings(np.arange(n) % 20, readers=3, seed=1)
    return as_csv(readings.assign(consensus=readings.median(axis=1)))


def rings(n):
    bones = gl.simulate_vertebrae(n=n, oldest=6, seed=1).round(3)
    radii = bones.filter(like="band_")
    widths = radii.diff(axis=1).assign(band_0=radii.band_0).round(3)
    return as_csv(
        bones.drop(columns=list(radii)).join(widths.rename(columns=lambda c: f"inc{c[5:]}"))
    )


def samples_of(n):
    """n counts: 300 classes on each of n / 300 dates."""
    dates = pd.date_range("2001-01-01", periods=n // 300, freq="7D")
    counts = np.random.default_rng(1).poisson(20, (300, len(dates)))
    return pd.DataFrame(counts, pd.RangeIndex(300, name="TL"), dates.rename("Date"))


def fish(n):
    long = samples_of(n).stack().reset_index(name="Number")
    return as_csv(
        long.drop(columns="Number").assign(TL=np.random.default_rng(1).integers(300, size=n))
    )


OTHER_KINDS = {
    "ages": aged,
    "weights": weighed,
    "readings": counted,
    "ring widths": rings,
    "lengths, wide": lambda n: samples_of(n).to_csv().encode(),
    "lengths, long": lambda n: as_csv(samples_of(n).stack().reset_index(name="Number")),
    "lengths, a row a fish": fish,
}


def long_tables():
    sizes = (3_000, 30_000, 300_000)
    for kind, work, make, rows in [
        ("Read a CSV with years", read, lambda n: as_csv(with_years(n)), sizes),
        ("Read a CSV with dates", read, lambda n: as_csv(with_dates(n)), sizes),
        ("Read and pair captures", read, lambda n: as_csv(database(n // 2, seed=1)[0]), sizes),
        # 300,000 rows would unpack to more than the limit.
        (
            "Read a workbook",
            read,
            lambda n: as_workbook(with_dates(n)),
            (*sizes[:2], 200_000),
        ),
        *((f"Read a CSV of {name}", read, make, sizes) for name, make in OTHER_KINDS.items()),
        ("Fit Fabens and Francis", fit_both, with_years, sizes),
        (
            "Fit a curve by animal",
            partial(checked, gl.fit_curve),
            lambda n: lives(round(n / 10.5), seed=1),
            sizes,
        ),
    ]:
        for n in rows:
            source = make(n)
            seconds = shortest(partial(work, source))
            tracemalloc.start()
            work(source)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{kind}, {n:,} rows: {1e6 * seconds / n:.0f} µs and {peak / n:.0f} bytes a row")


def widened(rows, columns):
    """A table of tags, filled out with columns of measurements."""
    tags = with_dates(rows)
    more = np.random.default_rng(1).uniform(1, 30, (rows, columns - tags.shape[1])).round(2)
    return tags.join(pd.DataFrame(more).add_prefix("band "))


def wide_tables():
    tags, widest = with_dates(2_000), widened(100, MOST_COLUMNS)
    padding = EXCEL_COLUMNS - tags.shape[1]
    blanks = pd.DataFrame(np.nan, tags.index, range(padding))
    for kind, source in [
        ("2,000 rows, CSV", as_csv(tags)),
        ("The same, padded", as_csv(tags).replace(b"\n", b"," * padding + b"\n")),
        ("The same, as a padded DataFrame", tags.join(blanks)),
        ("The same, as a workbook with a cell in column XFD", as_workbook(tags, "XFD5")),
        ("100 rows of the most columns, CSV", as_csv(widest)),
        ("The same, as a workbook", as_workbook(widest)),
        ("The same, as a DataFrame", widest),
    ]:
        print(f"{kind}: {shortest(partial(read, source)):.2f} s")
    too_wide = as_csv(widened(100, 20_000))
    seconds = shortest(partial(pytest.raises, gl.DataError, gl.read, too_wide))
    print(f"100 rows of 20,000 columns, CSV: refused in {seconds:.2f} s")


def scaling():
    long_tables()
    wide_tables()
