"""Lengths at ages that were read with error: `fit_curve(age_cv=…)`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from growthlab.checks import (
    Array,
    DataError,
    Note,
    Problem,
    name_rows,
    number,
    numbers,
    readings_in,
)
from growthlab.fitting import Problems
from growthlab.methods.ages.gear import log_bell


def log_density(of_reading: Array, of_length: Array, of_age: Array) -> Array:
    """How likely a reading and a length are, as a logarithm, when the true age a is unknown::

        Σ over true ages of   p(reading | a) · p(length | a) · p(a) Δa

    Each argument is the logarithm of one factor, with the true ages along its last axis.
    """
    return scipy.special.logsumexp(of_reading + of_length + of_age, axis=-1)


def log_reading(reading: Array, true_age: Array, cv: float) -> Array:
    """p(reading | a): a bell curve about the true age, which is wider for older animals."""
    sd = cv * true_age
    return log_bell((reading - true_age) / sd) - np.log(sd)


# The sum over true ages.

REACH = 6  # the sum covers the true ages of which a reading is within this many SDs
COARSEST = 0.02  # the true ages in the sum are at most this share apart
SHARES = (0.01, 0.04, 0.1, 0.2, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 0.98, 0.995)
FEWEST = 10  # animals for each step


@dataclass(frozen=True, eq=False)
class TrueAges:
    """The true ages that might lie behind a reading, and the histogram that stands for p(a).

    They lie on a grid: point j is the age e^(j × `spacing`). `borders` has the first point of
    each of the histogram's steps, and then the point beyond its last.
    """

    cv: float
    spacing: float
    borders: Array

    @classmethod
    def behind(cls, readings: Array, cv: float) -> "TrueAges":
        """Put steps near the SHARES of the readings: close at the ends, where p(a) is steep."""
        spacing, ordered = min(cv / 3, COARSEST), np.sort(readings[readings > 0])
        ages = np.unique(ordered)
        if len(ages) < 3:
            raise DataError("age_cv needs three or more different ages above zero.", code="one_age")
        between = np.log((ages[1:] + ages[:-1]) / 2)  # a step at a whole count would pull it aside
        steps = max(len(ordered) // FEWEST, 1)
        shares = np.interp(np.arange(1, steps) / steps, np.linspace(0, 1, 16), [0, *SHARES, 1])
        shares = np.array(SHARES) if steps > len(SHARES) else shares
        wanted = np.log(np.quantile(ordered, shares))
        near = np.interp(wanted, between, np.arange(len(between))).round(9).round().astype(int)
        last = np.log(ages[-1]) + max(min(np.log(ages[-1] / ages[-2]) / 2, 3 * cv), cv / 2)
        edges = [np.log(ages[0]) - max(3 * cv, np.log(2))]
        for edge in between[near]:
            if edge > edges[-1] + max(cv / 4, 2 * spacing):  # readings cannot show finer detail
                edges.append(edge)
        edges.append(max(last, edges[-1] + 2 * spacing))
        return cls(cv, spacing, np.ceil((np.array(edges) / spacing).round(9)).astype(int))

    @property
    def edges(self) -> Array:
        """The ages between which the histogram's steps lie."""
        return np.exp((self.borders - 0.5) * self.spacing)

    def near(self, reading: Array) -> tuple[Array, Array, Array, Array]:
        """The true ages within reach of these readings, their steps, and ln(Δa / step's width).

        Last comes ln p(reading | a), with the true ages along a new axis. A reading of zero or
        less has no spread, so it is its own true age, and lies in no step (−1).
        """
        exact, spread = np.unique(reading[reading <= 0]), reading[reading > 0]
        reach = np.array([1 + REACH * self.cv, max(1 - REACH * self.cv, 0.1)])
        ends = np.log([spread.min(), spread.max()] / reach) if spread.size else np.zeros(2)
        first, last = np.clip(np.rint(ends / self.spacing), self.borders[0], self.borders[-1])
        point = np.arange(first, last)
        age = np.exp(point * self.spacing)
        step = np.searchsorted(self.borders[1:-1], point, "right")
        part = np.log(age * self.spacing / np.diff(self.edges)[step])
        of_reading = log_reading(reading[..., None], age, self.cv)
        if not exact.size:
            return age, step, part, of_reading
        of_reading[reading <= 0] = -np.inf
        return (
            np.hstack([age, exact]),
            np.hstack([step, np.full(len(exact), -1)]),
            np.hstack([part, np.zeros(len(exact))]),
            np.concatenate([of_reading, np.where(reading[..., None] == exact, 0, -np.inf)], -1),
        )


# The CV of a reading.

SMALLEST_CV = 0.002
LARGEST_CV = 0.35  # beyond this a bell curve would often give readings below zero


def readers_cv(
    table: pd.DataFrame, age_cv: float | Sequence[str]
) -> tuple[float, list[Note], list[Problem]]:
    """The CV as given, or from the columns of readings that are named; then notes, and problems."""
    if not isinstance(age_cv, list | tuple):
        if isinstance(age_cv, pd.Series | pd.DataFrame | str):
            raise DataError(
                "age_cv is a number such as 0.08, or a list of the columns that hold the "
                "readings, such as ['reader_1', 'reader_2']."
            )
        if number("age_cv", age_cv, least=0) >= 1:
            raise DataError(f"age_cv is a share, not a percentage: for {age_cv}%, divide by 100.")
        if 0 < (cv := number("age_cv", age_cv, below=LARGEST_CV)) < SMALLEST_CV:
            raise DataError(f"An age_cv under {SMALLEST_CV} is too small to matter. Leave it out.")
        return cv, [], []
    if len(set(age_cv)) < 2:
        raise DataError("age_cv needs two or more columns of readings to compare.")
    readings = readings_in(table, age_cv)
    mean = readings.mean(axis=1)
    if not (used := mean > 0).any():
        said = f"No animal has all of the readings {list(age_cv)}, with one above zero."
        raise DataError(said, code="no_usable_rows")
    # A mean of each animal's CV would be swamped by the pups that are read as 0 and as 1.
    cv = float(np.sqrt(readings[used].var(axis=1, ddof=1).sum() / np.sum(mean[used] ** 2)))
    said = (
        f"The CV of a reading is {cv:.3f}, as √(Σ variance / Σ mean²) over the {used.sum()} "
        f"animals with a mean above zero in {list(age_cv)}."
    )
    problems = list(_doubts(table.index[used], readings[used], cv, list(age_cv)))
    if cv and np.allclose(numbers(table, "age")[used], mean[used]):
        cv /= np.sqrt(len(age_cv))
        said += f" The ages are the means of those readings, so their CV is {cv:.3f}."
    if cv >= LARGEST_CV:
        raise DataError(f"{said} That is too large to allow for. Check those columns.")
    return (cv if cv >= SMALLEST_CV else 0), [Note("readers_cv", said)], problems


def _doubts(rows: pd.Index, readings: Array, cv: float, names: list[str]) -> Problems:
    """Disagreements that are no ordinary noise."""
    mean = readings.mean(axis=1)
    if (wild := readings.var(axis=1, ddof=1) > 20 * ((cv * mean) ** 2 + 0.25)).any():
        yield Problem(
            "outlying_readings",
            f"The readings differ wildly in {name_rows(rows[wild])}, which swells the CV. Check "
            "for a slip, or for a number that marks an unread section.",
        )
    low, high = readings.mean(axis=0).argmin(), readings.mean(axis=0).argmax()
    gaps = readings[:, high] - readings[:, low]
    if gaps.mean() > max(0.05 * mean.mean(), 4 * gaps.std() / np.sqrt(len(gaps))):
        yield Problem(
            "reader_bias",
            f"{names[high]!r} runs {gaps.mean():.2g} above {names[low]!r} on average. That is "
            "bias, which age_cv takes for noise and cannot mend. See age_bias().",
        )
