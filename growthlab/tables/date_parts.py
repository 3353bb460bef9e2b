"""Dates that are kept in three columns: year, month and day."""

import pandas as pd

from growthlab.checks import Note, Problem
from growthlab.tables import cells
from growthlab.tables.headers import Header, meanings
from growthlab.tables.sheet import Sheet

PARTS = {"years": "year", "months": "month", "days": "day"}


def _parts(sheet: Sheet, end: str) -> dict[str, str]:
    found = {}
    for name in sheet.free:
        unit, rest = sheet.headers[name].unit, meanings(name) - set(PARTS)
        if unit in PARTS and (rest == {end} if end else rest <= {"capture"}):
            found[PARTS[unit]] = name
    return found


def join_date_parts(sheet: Sheet) -> None:
    """Add a column of whole dates, wherever the table has only their parts, and no duration."""
    if any(map(sheet.has, ("liberty", "days", "years"))):
        return
    for end in ("release", "recapture", ""):
        parts, name = _parts(sheet, end), f"{end} date".strip()
        if sheet.has(name.replace(" ", "_")) or not {"year", "month"} <= set(parts):
            continue
        if not end and not (sheet.has("tag") and sheet.has("length")):
            continue
        numbers = {part: cells.to_numbers(sheet.table[n], "either") for part, n in parts.items()}
        if not numbers["year"].median() > 1800:
            continue
        dates = pd.to_datetime(pd.DataFrame({"day": 15} | numbers), errors="coerce")
        sheet.table = sheet.table.assign(**{name: dates})
        sheet.headers[name] = Header.of(name)
        said = f"The {name} was put together from {list(parts.values())}."
        if "day" in parts:
            sheet.notes.append(Note("date_from_parts", said))
        else:
            sheet.problems.append(
                Problem("date_without_day", f"{said} Each was put in the middle of its month.")
            )
