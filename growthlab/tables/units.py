"""Units of length and of time. One that we do not know is never taken for another in silence."""

import re

import pandas as pd

from growthlab.checks import Note, Problem
from growthlab.tables.headers import CENTIMETRES, MEANING, YEARS, meanings
from growthlab.tables.sheet import Sheet
from growthlab.tables.words import MISSING, spelled


def _unknown_unit(sheet: Sheet, name: str) -> str | None:
    """What a header has in brackets, or after "in", if that is no word of ours."""
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$|\bin (\w+)\s*$", sheet.full_header(name))
    text = found and (found[1] or found[2])
    return text if text and "?" in meanings(text) else None


def _units_by_row(sheet: Sheet, known: dict[str, float]) -> tuple[str, pd.Series] | None:
    """A column that gives each row's unit, of this kind; and those units by our names."""
    for name in sheet.headed("unit"):
        units = spelled(sheet.table[name]).map(MEANING | {"in": "in"})
        if units.isin(list(known)).any():
            return name, units.where(units.isin(list(known)))
    return None


def in_years(sheet: Sheet, name: str, ages: pd.Series) -> pd.Series:
    """Ages in years, from whatever unit the header or a column of units gives."""
    unit = "months" if sheet.headers[name].unit == "m" else sheet.headers[name].unit
    unit = None if _unknown_unit(sheet, name) else unit  # as in "half-years"
    if unit is None and (by_row := _units_by_row(sheet, YEARS)):
        sheet.leave_out(
            ages.notna() & by_row[1].isna(),
            Note("unknown_unit", f"{by_row[0]!r} is no unit that we know"),
        )
        sheet.notes.append(
            Note(
                "unit_converted",
                f"{name!r} was converted to years from the units in {by_row[0]!r}.",
            )
        )
        sheet.table[by_row[0]] = "years"
        return ages * by_row[1].map(YEARS).astype(float)
    if unit in YEARS and unit != "years":
        abbreviated = re.search(r"(?<![a-z])[dm](?![a-z])", name.casefold())
        said = f"{name!r} was taken to be in {unit}, and converted to years."
        if abbreviated:
            sheet.problems.append(Problem("unit_converted", said))
        else:
            sheet.notes.append(Note("unit_converted", said))
        return ages * YEARS[unit]
    words = meanings(sheet.full_header(name))
    if unit != "years" and (_unknown_unit(sheet, name) or {"age", "?"} <= words or unit):
        sheet.problems.append(
            Problem(
                "unknown_unit",
                f"{sheet.full_header(name)!r} was taken to be in years, since we do not know the "
                "unit in that header. If it is another, convert the column 'age' before you fit "
                "it.",
            )
        )
    elif unit is None:
        sheet.notes.append(
            Note("unit_assumed", f"{name!r} states no unit, and was taken to be in years.")
        )
    return ages


def in_one_unit(sheet: Sheet, name: str, lengths: pd.Series) -> pd.Series:
    """One column of lengths, converted to its commonest unit if another column gives each row's."""
    mixed_measures(sheet)
    by_row = _units_by_row(sheet, CENTIMETRES)
    if by_row is None or len(sheet.headed("unit")) > 2:
        _mixed(sheet, "unit", "They were not converted, since we do not know those units.")
        return lengths
    column, units = by_row
    usual, blank = units.mode()[0], spelled(sheet.table[column]).isin(MISSING)
    sheet.leave_out(
        units.isna() & ~blank, Note("unknown_unit", f"{column!r} is no unit that we know")
    )
    if units.nunique() == 1:
        return lengths
    sheet.leave_out(
        blank, Note("blank_values", f"{column!r} is blank, and other rows differ in their units")
    )
    sheet.problems.append(
        Problem(
            "unit_converted", f"{name!r} was converted to {usual} from the units in {column!r}."
        )
    )
    sheet.table[column] = usual
    return lengths * units.map(CENTIMETRES).astype(float) / CENTIMETRES[usual]


def _mixed(sheet: Sheet, role: str, outcome: str) -> None:
    for name in sheet.headed(role):
        kinds = sorted(set(spelled(sheet.table[name]).unique()) - MISSING)
        if len(kinds) > 1 and not any(MEANING.get(kind) in YEARS for kind in kinds):
            sheet.problems.append(
                Problem(
                    "mixed_units",
                    f"Column {name!r} shows lengths of several kinds, {kinds[:6]}. {outcome}",
                )
            )


def mixed_measures(sheet: Sheet) -> None:
    _mixed(sheet, "measure", "They were used as they stand. To make them alike, see Conversion.")


def to_first_unit(sheet: Sheet, first: str, second: str) -> float:
    """The factor that puts the second column of lengths in the unit of the first."""
    mixed_measures(sheet)
    _mixed(sheet, "unit", "They were not converted: put them all in one unit.")
    one, other = sheet.headers[first], sheet.headers[second]
    if one.measure and other.measure and one.measure != other.measure:
        sheet.problems.append(
            Problem(
                "mixed_measures",
                f"{first!r} is {one.measure} length but {second!r} is {other.measure} length, so "
                "their difference is not growth. Convert one of them: see Conversion.",
            )
        )
    if one.unit in CENTIMETRES and other.unit in CENTIMETRES and one.unit != other.unit:
        sheet.problems.append(
            Problem(
                "unit_converted", f"{second!r} was converted to {one.unit}, the unit of {first!r}."
            )
        )
        return CENTIMETRES[other.unit] / CENTIMETRES[one.unit]
    stated = {one.unit or _unknown_unit(sheet, first), other.unit or _unknown_unit(sheet, second)}
    if len(stated - {None}) > 1:
        sheet.problems.append(
            Problem(
                "unknown_unit",
                f"{first!r} and {second!r} may be in different units, of which we do not know "
                "both. They were taken to be in the same.",
            )
        )
    return 1.0
