"""Dates that are kept in three columns: year, month and day."""

from copy import copy

import pandas as pd

from growthlab.checks import Note, Problem
from growthlab.tables import cells
from growthlab.tables.headers import Header, meanings, plain
from growthlab.tables.sheet import Sheet

PARTS = {"years": "year", "months": "month", "days": "day"}


def _parts(sheet: Sheet, end: str) -> dict[str, str]:
    found = {}
    for name in sheet.free:
        unit, rest = sheet.headers[name].unit, meanings(name) - set(PARTS)
        if unit in PARTS and (rest == {end} if end else rest <= {"capture"}):
            found[PARTS[unit]] = name
    return found


def with_date_parts(sheet: Sheet) -> Sheet:
    """The sheet with a column of whole dates, where it has only their parts, and no duration."""
    sheet = copy(sheet)
    sheet.headers, sheet.several = dict(sheet.headers), dict(sheet.several)
    sheet.notes, sheet.problems = list(sheet.notes), list(sheet.problems)
    if {"year", "yr"} & set(map(plain, sheet.free)):  # then "mo" is a month, and no duration
        sheet.headers |= {n: Header(None, unit="months") for n in sheet.free if plain(n) == "mo"}
    if "time" in sheet.named or any(map(sheet.has, ("days", "years"))):
        return sheet
    for end in ("release", "recapture", ""):
        parts, name = _parts(sheet, end), f"{end} date".strip()
        if sheet.has(name.replace(" ", "_")) or not {"year", "month"} <= set(parts):
            continue
        if not end and (sheet.has("release_length") or "date" in sheet.denied):
            continue
        numbers = {part: cells.to_numbers(sheet.table[n], "either") for part, n in parts.items()}
        if not numbers["year"].median() > 1800:
            continue
        dates = pd.to_datetime(pd.DataFrame({"day": 15} | numbers), errors="coerce")
        sheet.table = sheet.table.assign(**{name: dates})
        sheet.headers[name] = Header.of(name)
        sheet.several |= dict.fromkeys(parts.values(), f"part of the {name}")
        said = f"The {name} was put together from {list(parts.values())}."
        if "day" in parts:
            sheet.notes.append(Note("date_from_parts", said))
        else:
            sheet.problems.append(
                Problem("date_without_day", f"{said} Each was put in the middle of its month.")
            )
    return sheet
