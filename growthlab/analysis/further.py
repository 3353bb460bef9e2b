"""The parts of a first analysis that are no fit, and that only some tables call for."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import DataError, DataWarning, Note, Problem, numbers
from growthlab.fitting.fit import Fit
from growthlab.fitting.fit_groups import fit_groups
from growthlab.methods.lengths.elefan import elefan
from growthlab.methods.lengths.key import age_length_key
from growthlab.methods.lengths.shepherd import shepherd
from growthlab.methods.vertebrae.back_calculation import back_calculate
from growthlab.methods.vertebrae.precision import age_bias, ageing_precision
from growthlab.report import Report
from growthlab.tables.bands import find_bands
from growthlab.tables.classes import round_width
from growthlab.tables.roles import headed
from growthlab.tables.rows import several_species

Methods = dict[str, Callable[[pd.DataFrame], Fit]]


@dataclass(frozen=True)
class Part:
    """A table to show, what there is to say of it, and any report whose picture goes with it."""

    table: pd.DataFrame
    notes: Sequence[str]
    drawn: Report | None = None


def _said(report: Report) -> list[str]:
    return [*report.problems, *report.notes]


def by_species(table: pd.DataFrame, methods: Methods) -> Part:
    name, species = (
        "fabens" if "fabens" in methods else next(iter(methods)),
        headed(table, "species")[0],
    )
    groups = fit_groups(methods[name], table.dropna(subset=[species]), str(species))
    return Part(groups.table.rename_axis(columns=name), _said(groups))


def catch(table: pd.DataFrame) -> Part:
    key = age_length_key(table, width=(width := round_width(numbers(table, "length"), 12)))
    return Part(key.ages.rename_axis(columns=f"Catch, by classes of {width:g}"), _said(key))


def back_calculated(table: pd.DataFrame) -> Part:
    back = back_calculate(table)
    return Part(back.by_age.rename_axis(columns="Fraser–Lee"), _said(back))


def precision(table: pd.DataFrame) -> Part:
    """The readers' precision, and the age-bias plot of the two who read most together."""
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # they are in its notes
        found = ageing_precision(table)
    read = table[list(found.attrs["readers"])].notna()
    read = read[read.sum(axis=1) > 1]
    first = read.sum().idxmax()
    second = read[read[first]].drop(columns=first).sum().idxmax()
    shown = pd.DataFrame([dict(found)], ["precision"]).rename_axis(columns="Readers")
    drawn = Note("readers", f"The age-bias plot is of {second!r} against {first!r}.")
    return Part(
        shown,
        [*found.attrs["problems"], *found.attrs["notes"], drawn],
        age_bias(table, first, second),
    )


def length_frequency(table: pd.DataFrame) -> Part:
    """Both scores, on a wide grid. With no ages, the largest animal is the only guide to L∞."""
    largest = table["length"][table["n"] > 0].max()
    linf, k = np.linspace(0.8, 1.6, 33) * largest, np.geomspace(0.04, 2, 60)
    said = (
        f"L∞ was tried from {linf[0]:.3g} to {linf[-1]:.3g}, and k from {k[0]:g} to {k[-1]:g}. "
        "For a result to quote, run gl.elefan or gl.shepherd on a finer grid. "
        "The picture shows ELEFAN's curve."
    )
    notes: list[str] = [Note("first_grid", said)]
    scores, errors = {}, []
    for method in (elefan, shepherd):
        try:
            scores[method.__name__] = found = method(table, linf=linf, k=k)
            notes += [
                p.about(method.__name__)
                for p in found.problems
                if p not in table.attrs.get("problems", ())
            ]
            notes += [n for n in found.notes if isinstance(n, Note)]
        except DataError as error:
            errors.append(error)
            notes.append(Problem("not_fitted", f"Not done. {error}").about(method.__name__))
    if not scores:
        raise errors[0]
    rows = {name: {"ok": found.ok, **found.params[["linf", "k"]]} for name, found in scores.items()}
    shown = pd.DataFrame.from_dict(rows, orient="index").rename_axis(columns="Best score")
    return Part(shown, notes, scores.get("elefan"))


def suited(table: pd.DataFrame, methods: Methods) -> dict[str, Callable[[], Part]]:
    """Those that this table calls for, by name."""
    aged, kind = "von_bertalanffy" in methods, table.attrs.get("kind")
    calls: dict[str, Callable[[], Part]] = {}
    if methods and several_species(table):
        calls["by_species"] = partial(by_species, table, methods)
    if aged and table["age"].isna().mean() > 0.1 and not (table["age"].dropna() % 1).any():
        calls["catch"] = partial(catch, table)
    if kind == "radii" or ({"length", "radius"} <= set(table) and find_bands(table, "radius", {})):
        calls["back_calculated"] = partial(back_calculated, table)
    if "readers" in table.attrs or len(headed(table, "reader")) > 1:
        calls["precision"] = partial(precision, table)
    if kind == "lengths":
        calls["length_frequency"] = partial(length_frequency, table)
    return calls
