"""The bootstrap: refit many resampled datasets, and count those that fail."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import (
    Array,
    Data,
    Limit,
    Note,
    Problem,
    at_most,
    count,
    generator,
    notes_in,
    number,
    problems_in,
)
from growthlab.fitting.batches import BLOCK, blocks
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.record import Record
from growthlab.report import Printed, TableReport, titled
from growthlab.tables.groups import group_codes

FEW_TO_DRAW = 15  # animals; with fewer, percentile intervals are well short of their level
FEW_FAILED = 0.05  # of the refits: no more than a 95% interval leaves out


def with_progress(parts: Iterable[slice], total: int, label: str) -> Iterator[slice]:
    """Show a progress bar if the work takes more than two seconds."""
    from tqdm import tqdm

    with tqdm(total=total, desc=label, delay=2, leave=False) as bar:
        for part in parts:
            yield part
            bar.update(part.stop - part.start)


def repeats(name: str, value: int, rows: int) -> int:
    """Check a number of refits or of studies, each of this many rows."""
    value = count(name, value, most=Limit.REPEATS)
    at_most(f"{name} times the {rows:,} rows", value * rows, Limit.FITTED_ROWS, "Ask for fewer.")
    return value


def percentile_interval(values: pd.Series, level: float) -> tuple[float, float]:
    """The ends of the middle share `level` of the values, leaving out equally many on each side."""
    tail = (1 - number("level", level, above=0, below=1)) / 2
    ordered = np.sort(values.dropna())
    if not len(ordered):
        return np.nan, np.nan
    outside = int(round(tail * (len(ordered) - 1), 6))  # (1 − 0.9)/2 × 1000 is 49.999…
    return float(ordered[outside]), float(ordered[-1 - outside])


def failed_refits(said: str, failed: int, of: int) -> Note:
    """A sentence on the refits that failed. It is a problem if they are more than a few."""
    if failed <= FEW_FAILED * of:
        return Note("refits_failed", said)
    return Problem("refits_failed", f"{said} With so many, an interval may be too narrow.")


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Printed):
    """The refits of a bootstrap.

    `samples` has a row for every refit, and `ok` says which are usable. A value that a refit
    could not give is NaN. A refit with k ≤ 0 has failed, yet keeps its k.
    """

    title: str
    samples: pd.DataFrame
    ok: pd.Series
    _endless: Array  # True where L∞ is missing because it is larger than any number
    _fit: Record
    _drawn: int | None = None  # the number of animals or groups, if they were drawn whole

    @property
    def failed(self) -> int:
        """The number of refits that gave no usable estimate."""
        return int((~self.ok).sum())

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Whether many refits failed or too few animals were drawn, and then the fit's own."""
        return problems_in([*self._of_refits(), *self._fit.remarks])

    @property
    def notes(self) -> tuple[Note, ...]:
        """How many refits failed, if they are too few to matter."""
        return notes_in(self._of_refits())

    def _of_refits(self) -> list[Note]:
        problems = (
            [failed_refits(self._failures(), self.failed, len(self.ok))] if self.failed else []
        )
        if self._drawn is not None and self._drawn < FEW_TO_DRAW:
            few = (
                f"With only {self._drawn} animals or groups to draw, the intervals are too narrow."
            )
            problems.append(Problem("too_few_animals", few))
        return problems

    def _failures(self) -> str:
        lost = int(self.samples.isna().all(axis=1).sum())
        said = f"{self.failed} of {len(self.ok)} refits failed."
        if self.failed > lost:
            said += (
                f" {self.failed - lost} gave no L∞ or no rising curve, and stay in the count with "
                "the values that they did give; where growth did not slow, L∞ counts as infinite."
            )
        if lost:
            said += f" {lost} gave no values at all, and the intervals rest on the others."
        if outward := int((self.samples.isna().all(axis=1) & self._endless).sum()):
            said += f" But {outward} of those ran off towards an endless L∞, and count as such."
        return said

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals. `problems` or `notes` says how they treat failed refits."""
        known = self.samples.copy()
        if "linf" in known:
            known.loc[self._endless, "linf"] = np.inf
        ends = [percentile_interval(known[name], level) for name in known]
        return pd.DataFrame(ends, index=known.columns, columns=["lower", "upper"])

    def _report(self) -> TableReport:
        title = f"{self.title}: 95% intervals from {len(self.ok)} bootstrap refits"
        if self._drawn is not None:
            title += ", drawing animals or groups whole"
        return TableReport(title, (*self.problems, *self.notes), self.confint())


def resample(fit: Record, clusters: Array | None, size: int, rng: np.random.Generator) -> Data:
    """New datasets: rows or whole clusters drawn with replacement, or what the model simulates."""
    data, n, errors = fit.model.needed(fit.data), len(fit.table), fit.model.errors
    if clusters is None:
        if (new := errors.simulate(fit.model.equation, fit.theta, data, size, rng)) is not None:
            return data | {errors.response: new}
        picks = rng.integers(n, size=(size, n))
        return {name: data[name][0].take(picks, mode="clip") for name in data}  # the fastest
    groups = clusters.max() + 1
    times = rng.multinomial(groups, np.full(groups, 1 / groups), size=size)[:, clusters]
    if not isinstance(errors, LeastSquares):  # it takes no weights, so `size` is 1
        return {name: np.repeat(values, times[0], axis=1) for name, values in data.items()}
    weight = times * data.get("row_weight", 1.0)  # drawn twice, it has twice the weight
    columns = {name: np.broadcast_to(values, weight.shape) for name, values in data.items()}
    return columns | {"row_weight": weight}


@np.errstate(all="ignore")
def run_bootstrap(fit: Record, refits: int, seed: int | None, by: str | None) -> Bootstrap:
    """Resample and refit block by block, starting each refit from the estimate."""
    model, n, rng = fit.model, len(fit.table), generator(seed)
    clusters = fit.animals if by is None else group_codes(fit.table, by, least=2)[0]
    refits = repeats("n", refits, n)
    alone = clusters is not None and not isinstance(model.errors, LeastSquares)
    parts = []
    for block in with_progress(blocks(refits, n, 1 if alone else BLOCK), refits, "Bootstrap"):
        batch = resample(fit, clusters, block.stop - block.start, rng)
        solution = model.solve(batch, start=fit.theta)
        params, ok = model.estimates(solution, batch)
        endless = model.equation.endless(solution, batch)
        parts.append((np.column_stack([*params.values()]), ok, endless))
    values, ok, endless = map(np.concatenate, zip(*parts, strict=True))
    samples, usable = pd.DataFrame(values, columns=fit.params.index), pd.Series(ok, name="ok")
    drawn = None if clusters is None else int(clusters.max()) + 1
    return Bootstrap(titled(model.title, fit.table), samples, usable, endless, fit, drawn)
