"""The true ages behind some readings: the points of the sum over them, and their histogram."""

from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array, DataError
from growthlab.methods.ages.age_error import log_reading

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
        age, step = (
            np.exp(point * self.spacing),
            np.searchsorted(self.borders[1:-1], point, "right"),
        )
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
