"""How often the guesses about a table go wrong. Run: python -m tests.error_rates_tables"""

import warnings

import numpy as np
import pandas as pd

import growthlab as gl
from tests import samples
from tests.said import codes
from tests.tables.made_up import part_of, single_animals, tally, with_innocent_columns


def same(fit, right):
    return fit.n == right.n and np.allclose(
        [*fit.params, *fit.se], [*right.params, *right.se], rtol=1e-3, equal_nan=True
    )


def innocent(make, method):
    def case(rng):
        table = make(rng)
        more = part_of(with_innocent_columns(table, rng), rng)
        return method(more), method(more[list(table)])

    return case


def counted(animals, columns, method):
    def case(rng):
        table, written_out = tally(rng, animals, columns)
        return method(table), method(written_out)

    return case


def named(make, method):
    def case(rng):
        table = make(rng.integers(10**6))
        return method(table.rename(columns={"animal": "ID"})), method(table)

    return case


def tags(rng):
    return samples.sound_tags(120, 0.08, rng.integers(10**6))


CASES = {
    **{
        f"Innocent columns, {rows} aged animals": innocent(
            lambda rng, rows=rows: single_animals(rng, rows), gl.fit_curve
        )
        for rows in (30, 120, 600)
    },
    "Innocent columns, 120 tags": innocent(tags, gl.fabens),
    **{
        f"Counts of {n} animals by age and length": counted(n, ("age", "length"), gl.fit_curve)
        for n in (100, 1000)
    },
    "Counts of 200 animals by maturity and length": counted(200, ("length", "mature"), gl.maturity),
    "The bands of 20 animals": named(lambda seed: samples.lives(20, seed), gl.fit_curve),
    "Four recaptures each of 25 animals": named(
        lambda seed: samples.recaptured_often(25, seed), gl.fabens
    ),
}


def half_a_tally(rng):
    table, _ = tally(rng, 500)
    table = table.sample(frac=0.5, random_state=rng.integers(10**6))
    return gl.fit_curve(table), gl.fit_curve(table.rename(columns={"Number": "n"}))


def measured_thrice(seed):
    """At irregular ages, and with one curve for all, so that only measurement error is left."""
    rng = np.random.default_rng(seed)
    age = rng.uniform(0, 15, 90)
    length = 200 - 150 * np.exp(-0.2 * age) + rng.normal(0, 2, 90)
    return pd.DataFrame({"animal": np.arange(90) // 3, "age": age, "length": length})


HARD = {  # the shape of these says little
    "Innocent columns, 120 aged animals in order of length": innocent(
        lambda rng: single_animals(rng, 120).sort_values("length"), gl.fit_curve
    ),
    "Half of the rows of a tally, taken before it is read": half_a_tally,
    "30 animals measured thrice, with no individual variation": named(
        measured_thrice, gl.fit_curve
    ),
}


def rates(case, tables):
    """The shares of tables that are misread, misread in silence, and read rightly with a doubt."""
    found = []
    for seed in range(tables):
        fit, right = case(np.random.default_rng(seed))
        doubted = bool({"unclear_counts", "unclear_names"} & set(codes(fit)))
        wrong = not same(fit, right)
        found.append([wrong, wrong and not doubted, doubted and not wrong])
    return np.mean(found, axis=0)


def class_alarms(tables):
    """The share of sound length frequencies that are said to have uneven classes."""
    alarms = []
    for seed in range(tables):
        rng = np.random.default_rng(seed)
        design = {"n": rng.choice([300, 3000]), "k": rng.uniform(0.1, 0.6), "seed": seed}
        catch = gl.simulate_lengths(**design, k_cv=rng.uniform(0.02, 0.2))
        alarms.append(bool(gl.read(catch).attrs["problems"]))
    return np.mean(alarms)


if __name__ == "__main__":
    warnings.simplefilter("ignore", gl.DataWarning)
    for name, case in (CASES | HARD).items():
        print(
            f"| {name} | {' | '.join(f'{share:.1%}' for share in rates(case, 1000))} |", flush=True
        )
    print(f"Sound length frequencies with a problem: {class_alarms(1000):.1%}")
