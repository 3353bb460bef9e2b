"""Run every method that suits a table, and set the results side by side."""

import base64
import io
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from growthlab.analysis.further import Methods, Part, suited
from growthlab.analysis.pointers import next_steps
from growthlab.analysis.taken import taken_as
from growthlab.checks import DataError, Note, Problem, require_columns
from growthlab.fitting.comparison import AICC_BY_ROW, by_row_only, compare
from growthlab.fitting.fit import Fit
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.methods.life_history.length_weight import length_weight
from growthlab.methods.life_history.maturity import maturity
from growthlab.methods.tags.fabens import fabens
from growthlab.methods.tags.francis import francis
from growthlab.methods.tags.gulland_holt import gulland_holt
from growthlab.methods.tags.james import james
from growthlab.methods.tags.random_k import random_k
from growthlab.methods.tags.wang import wang
from growthlab.report import Report, TableReport, titled
from growthlab.tables.files import File
from growthlab.tables.headers import with_role
from growthlab.tables.read import read_quietly
from growthlab.tables.rows import several_species
from growthlab.tables.tags import COLUMNS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FOR_TAGS: Methods = {m.__name__: m for m in (gulland_holt, fabens, francis, james, wang, random_k)}
FOR_AGES: Methods = {
    curve: partial(fit_curve, curve=curve)
    for curve in ("von_bertalanffy", "gompertz", "logistic", "schnute", "linear")
}


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Report):
    """A report that opens with how the table was read. In a notebook it ends with the plots."""

    estimates: pd.DataFrame
    francis: pd.DataFrame | None  # the parameters of that fit, where there is one
    maturity: pd.DataFrame | None
    fits: dict[str, Fit]
    taken: TableReport
    length_weight: pd.DataFrame | None
    by_species: pd.DataFrame | None
    catch: pd.DataFrame | None  # its ages, by the age–length key
    back_calculated: pd.DataFrame | None
    next_steps: pd.DataFrame | None  # the methods that need more than the table, and would help
    precision: pd.DataFrame | None = None  # that of the readers
    length_frequency: pd.DataFrame | None = None  # the best scores of ELEFAN and of Shepherd
    _drawn: dict[str, object] = field(default_factory=dict, repr=False)  # the results with plots

    def plot(self) -> "Figure":
        """Every result's own plot, in one Matplotlib figure."""
        from growthlab.plots.results import side_by_side  # Matplotlib loads only when needed

        if not self._drawn:
            raise DataError("No part of this analysis has a plot.", code="nothing_to_plot")
        return side_by_side(list(self._drawn.values()))

    def _repr_html_(self) -> str:
        from growthlab.plots.results import side_by_side

        images = []
        for name, result in self._drawn.items():
            png = io.BytesIO()
            side_by_side([result]).savefig(png, format="png")
            images.append(
                f'<img alt="The data, and the result of {name}" style="width:340px;max-width:100%" '
                f'src="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}">'
            )
        return f"{super()._repr_html_()}<div>{''.join(images)}</div>"


def _in_full(fit: Fit | None) -> pd.DataFrame | None:
    if fit is None:
        return None
    return pd.concat(
        [pd.concat([fit.params, fit.derived.filter(["correction"])]), fit.se], axis=1
    ).rename_axis(columns=fit.method)


def _row(fit: Fit) -> dict[str, float | None]:
    values, se = {**fit.derived, **fit.params}, fit.se
    k = "k_mean" if "k_mean" in values else "k"
    row = {"linf": values.get("linf"), "linf_se": se.get("linf"), "k": values.get(k)}
    return {"ok": fit.ok, **row, "k_se": se.get(k), "problems": len(fit.problems)}


def _about(sentence: str, sources: list[str]) -> str:
    """A sentence under the names of all that said it. It keeps its code, if it has one."""
    subject = ", ".join(sources)
    return sentence.about(subject) if isinstance(sentence, Note) else f"{subject}: {sentence}"


def _methods(table: pd.DataFrame) -> tuple[Methods, list[str]]:
    """The methods that suit a table, and the columns that they use."""
    if all(name in table for name in COLUMNS):
        return dict(FOR_TAGS), list(COLUMNS)
    needs = [name for name in ("age", "length") if name in table]
    methods = dict(FOR_AGES) if len(needs) == 2 else {}
    if "mature" in table and needs:
        methods["maturity"] = partial(maturity, against=needs[-1])
    if "weight" in table and "length" in table:
        methods["length_weight"] = length_weight
    return methods, needs + [name for name in ("mature", "weight") if name in table]


def _is_tidy(table: pd.DataFrame) -> bool:
    """Whether the methods can take a table as it stands. If not, it is read as a file would be."""
    require_columns(table, [])
    if "columns" in table.attrs:
        return True
    needs = list(COLUMNS) if set(COLUMNS) <= set(table) else ["age", "length"]
    if not set(needs) <= set(table) or with_role(table, "unit"):
        return False
    require_columns(table, needs)
    roles = ("mature", "weight", "radius")
    renamed = [role for role in roles if role not in table and with_role(table, role)]
    numeric = all(table[name].dtype.kind in "fiu" for name in needs)
    return numeric and not renamed and not table[needs].isna().any(axis=None)


def first_analysis(table: pd.DataFrame | File) -> Analysis:
    """Fit every method that suits a table or a file of any kind, with its default settings.

    Tags get Gulland–Holt, Fabens, Francis, James, Wang and random k. Ages get five curves, ranked
    by AICc. A method that cannot take the table is named in the `problems`, with every fit's
    own and any that the reader found. `next_steps` points to `laslett`, `tags_and_ages` and `bayes`
    where they would help. Those need more than the table, so they are not run.

    The report opens with `taken`: what each column and each row was taken to be. It has the
    `estimates`, the `fits` by name, and `plot()`. Where the table allows, it also has `maturity`,
    `length_weight`, a fit `by_species`, the ages of the whole `catch`, `back_calculated` lengths,
    the readers' `precision`, and the best scores of a `length_frequency`. It is a first look, not a
    choice: k means something different in each kind of curve.
    """
    if not isinstance(table, pd.DataFrame) or not _is_tidy(table):
        table = read_quietly(table, {})
    methods, needs = _methods(table)
    if not (calls := suited(table, methods)) and not methods:
        lack = (
            f"No method suits the columns {list(table)[:40]}. Lengths need ages, recaptures, "
            "weights, maturity, radii or the dates of samples beside them."
        )
        raise DataError(" ".join([lack, *table.attrs.get("notes", ())]), code="no_suitable_method")
    fits, errors = {}, []
    problems: tuple[str, ...]
    said: dict[str, list[str]] = {
        text: ["When the file was read"] for text in table.attrs.get("problems", ())
    }
    for name, method in methods.items():
        try:
            fits[name] = method(table)
            problems = (*fits[name].problems, *fits[name].notes)
        except DataError as error:
            errors.append(error)
            problems = (Problem("not_fitted", f"Not fitted. {error}"),)
        for problem in problems:
            said.setdefault(problem, []).append(name)
    parts: dict[str, Part] = {}
    for name, analysis in calls.items():
        try:
            parts[name] = analysis()
            problems = tuple(parts[name].notes)
        except DataError as error:
            errors.append(error)
            problems = (Problem("not_fitted", f"Not done. {error}"),)
        for note in problems:
            said.setdefault(note, []).append(name)
    if not fits and not parts:
        raise errors[0]
    further, tagged = {name: part.table for name, part in parts.items()}, "fabens" in methods
    growth = {name: fit for name, fit in fits.items() if name in FOR_TAGS | FOR_AGES}
    estimates = pd.DataFrame([_row(fit) for fit in growth.values()], list(growth))
    estimates = estimates.astype(dict.fromkeys(estimates.columns[1:5], float))
    if not tagged and len(growth) > 1:
        ranking = compare(growth)
        estimates["aicc_weight"] = ranking.table["weight"].round(3)
        for problem in by_row_only(next(iter(growth.values())), *AICC_BY_ROW):
            said[problem] = ["aicc_weight"]
    needs += ["radius"] if "back_calculated" in further else []
    classes = "length_frequency" in parts
    unit = "one recapture" if tagged else "a count of animals" if classes else "one animal"
    taken = taken_as(table, needs, list(fits.values()), unit)
    notes = tuple(_about(text, names) for text, names in said.items() if text not in taken.notes)
    noun = "recaptures" if tagged else "ages" if growth and not table["age"].hasnans else "rows"
    return Analysis(
        titled(f"A first analysis of {len(table)} {noun}", table),
        notes,
        estimates,
        _in_full(fits.get("francis")),
        _in_full(fits.get("maturity")),
        fits,
        taken,
        _in_full(fits.get("length_weight")),
        by_species=further.get("by_species"),
        catch=further.get("catch"),
        back_calculated=further.get("back_calculated"),
        next_steps=None if several_species(table) else next_steps(fits),
        precision=further.get("precision"),
        length_frequency=further.get("length_frequency"),
        _drawn=fits | {name: part.drawn for name, part in parts.items() if part.drawn},
    )
