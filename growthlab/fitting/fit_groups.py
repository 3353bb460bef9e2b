"""Fit any method to each group in a table."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from growthlab.checks import DataError, expect
from growthlab.fitting.fit import Fit
from growthlab.report import Report, draw, titled
from growthlab.tables.groups import labels, split, unsexed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class GroupFits(Report):
    table: pd.DataFrame  # the estimates, a row a group
    fits: dict[Hashable, Fit]
    _unsexed: tuple[Hashable, ...] = field(default=(), repr=False)  # the groups that are no sex

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each group's data and fit on one plot, with 95% bands for a curve. Returns the axes."""
        return draw(self, ax, points_only=self._unsexed)


def fit_groups(
    method: Callable[..., Fit], table: pd.DataFrame, by: str, **options: object
) -> GroupFits:
    """Fit a method to each group in the column `by`: ``fit_groups(fabens, tags, "sex")``.

    `options` go to the method. The report has a `table` of estimates, the `fits` by name, and
    `plot()`. A group that cannot be fitted is named in the notes, and does not stop the others.
    Unsexed animals are fitted as a group too, but the plot gives them no curve.
    """
    if not callable(method):
        raise DataError("Give the method first, as in fit_groups(gl.fabens, tags, 'sex').")
    fits, rows, notes, errors = {}, {}, [], []
    for name, group in split(table, by).items():
        rows[name] = {"n": len(group), "ok": False}
        try:
            fits[name] = fit = method(group, **options)
        except DataError as error:
            errors.append(error)
            notes.append(f"{name}: not fitted. {error}")
            continue
        expect(fit, Fit, "a method that returns one Fit")
        rows[name] |= {"n": fit.n, "ok": fit.ok, **fit.params, **fit.se.add_suffix("_se")}
        notes += [f"{name}: {problem}" for problem in (*fit.notes, *fit.problems)]
    if not fits:
        raise errors[0]
    if len({fit.method for fit in fits.values()}) > 1:
        used = "; ".join(f"{name}: {fit.method}" for name, fit in fits.items())
        cure = "Pass alpha= and beta=, or reference_ages=, so that all use the same."
        notes.insert(
            0,
            f"These estimates do not compare: the groups' reference points differ ({used}). {cure}",
        )
    no_sex = tuple(labels(table, by)[unsexed(table, by)].unique())
    notes += [
        f"{name}: These are unsexed animals, or both sexes together, and no third sex."
        for name in no_sex
    ]
    summary = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name=by))
    return GroupFits(titled(f"Fits by {by}", table), tuple(notes), summary, fits, no_sex)
