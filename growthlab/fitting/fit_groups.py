"""Fit any method to each group in a table."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from growthlab.checks import DataError, Note, Problem, expect, require_columns
from growthlab.fitting.fit import Fit
from growthlab.report import Report, draw, titled
from growthlab.tables.groups import labels, split, unsexed
from growthlab.tables.roles import settled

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
    `plot()`. A group that cannot be fitted is named in `problems`, and does not stop the others.
    Unsexed animals are fitted as a group too, but the plot gives them no curve.
    """
    if not callable(method):
        raise DataError("Give the method first, as in fit_groups(gl.fabens, tags, 'sex').")
    require_columns(table, [by])
    fits, errors, groups = {}, [], split(settled(table), by)
    notes: list[Note] = []
    for name, group in groups.items():
        try:
            fits[name] = fit = method(group, **options)
        except DataError as error:
            errors.append(error)
            notes.append(Problem("not_fitted", f"not fitted. {error}").about(name))
            continue
        expect(fit, Fit, "a method that returns one Fit")
    if not fits:
        raise errors[0]
    notes += said_of_each(fits)
    if len({fit.method for fit in fits.values()}) > 1:
        used = "; ".join(f"{name}: {fit.method}" for name, fit in fits.items())
        unlike = (
            f"These estimates do not compare: the groups' reference points differ ({used}). Pass "
            "alpha= and beta=, or reference_ages=, so that all use the same."
        )
        notes.insert(0, Problem("different_reference_points", unlike))
    no_sex = tuple(labels(table, by)[unsexed(table, by)].unique())
    said = Note("unsexed", "These are unsexed animals, or both sexes together, and no third sex.")
    notes += [said.about(name) for name in no_sex]
    summary = estimates_by_group(groups | fits, by)
    return GroupFits(titled(f"Fits by {by}", table), tuple(notes), summary, fits, no_sex)


def said_of_each(fits: Mapping[Hashable, Fit], but: Collection[str] = ()) -> list[Note]:
    """The problems and notes of some groups' fits. Each is said once, under all that have it."""
    groups: dict[Note, list[str]] = {}
    for name, fit in fits.items():
        for said in (*fit.problems, *fit.notes):
            groups.setdefault(said, []).append(str(name))
    return [said.about(", ".join(names)) for said, names in groups.items() if said not in but]


def estimates_by_group(fits: Mapping[Hashable, Fit | pd.DataFrame], by: str) -> pd.DataFrame:
    """A row for each group. One that could not be fitted is given as its table."""
    rows = [
        {"n": fit.n, "ok": fit.ok, **fit.params, **fit.se.add_suffix("_se")}
        if isinstance(fit, Fit)
        else {"n": len(fit), "ok": False}
        for fit in fits.values()
    ]
    return pd.DataFrame(rows, index=pd.Index(list(fits), name=by))
