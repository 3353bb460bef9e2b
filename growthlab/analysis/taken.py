"""Say what each column and each row of a table was taken to be."""

from collections.abc import Iterable

import pandas as pd

from growthlab.checks import Note, code_of
from growthlab.fitting.fit import Fit
from growthlab.report import TableReport
from growthlab.tables.headers import Header, column_for
from growthlab.tables.radii import band_prefix
from growthlab.tables.rows import count_column, rows_of

MEANINGS = {
    "release_length": "length at release",
    "recapture_length": "length at recapture",
    "years": "time at liberty",
    "days": "time at liberty",
    "release_date": "date of release",
    "recapture_date": "date of recapture",
    "date": "date of capture",
    "tag": "the animal",
    "animal": "the animal",
    "increment": "growth",
    "age": "age",
    "length": "length",
    "n": "number of animals",
    "sex": "sex",
    "species": "species",
    "mature": "maturity",
    "weight": "weight",
    "radius": "radius at capture",
}
MOST_LISTED = 15
ROW_IN_DOUBT = ("unnamed_animals", "unnamed_counts", "unweighted_means")  # codes of problems


def _columns(table: pd.DataFrame, needs: list[str]) -> tuple[dict[str, str], list[str]]:
    """The meaning of each of the user's headers that has one, and the headers that have none."""
    headers = {name: name for name in needs} | {"animal": rows_of(table).animal}
    headers |= {role: column_for(table, role) for role in ("sex", "species")}
    headers |= {"n": count_column(table, list(table))}
    read, made = dict(table.attrs.get("columns", {})), set()
    if read:  # the reader made these columns from others
        made = {"release_time", "recapture_time", "release_date", "recapture_date", *read}
        made |= {"years", "release_length", "recapture_length"}
        made |= {"animal"} if "tag" in read else set()
        headers = read | {role: name for role, name in headers.items() if role not in made}
    taken = {}
    for role, header in headers.items():
        if header is not None:
            unit = Header.of(header).unit or {"days": "days"}.get(role)
            taken[str(header)] = MEANINGS[role] + (
                f" ({unit})" if unit not in (None, header) else ""
            )
    known = {*taken, *headers, *made, "captures", "recapture_row"}
    return taken, [str(name) for name in table if name not in known]


def _rows(table: pd.DataFrame, fits: Iterable[Fit], unit: str) -> list[str]:
    said = [note for fit in fits for note in fit.notes]
    said += [p for fit in fits for p in fit.problems if code_of(p) in ROW_IN_DOUBT]
    from_file = [
        note for note in table.attrs.get("notes", ()) if code_of(note) == "captures_paired"
    ]
    usual = Note("plain_rows", f"Each row was taken for {unit}.")
    return list(dict.fromkeys([*from_file, *said])) or [usual]


def taken_as(table: pd.DataFrame, needs: list[str], fits: list[Fit], unit: str) -> TableReport:
    """`needs` are the columns that the methods used, and `unit` is what a row is by default."""
    taken, unused = _columns(table, needs)
    notes = [*_rows(table, fits, unit), *table.attrs.get("notes", ())]
    if "radius" in needs:
        bands = [name for name in unused if name.startswith(str(band_prefix(table)))]
        taken[f"{bands[0]} to {bands[-1]}"] = "radius of each band"
        unused = [name for name in unused if name not in bands]
    if not table.attrs.get("columns") and "age" in needs:
        notes.append(Note("unit_assumed", "Ages were taken to be in years."))
    explained = [name for note in notes[:2] if isinstance(note, Note) for name in note.columns]
    if unused := [name for name in unused if name not in explained]:
        more = f" and {len(unused) - MOST_LISTED} more" if len(unused) > MOST_LISTED else ""
        notes.append(
            Note(
                "columns_not_used", f"Not used: {', '.join(map(repr, unused[:MOST_LISTED]))}{more}."
            )
        )
    columns = pd.DataFrame({"taken as": taken}).rename_axis(columns="column")
    return TableReport("What the table was taken to be", tuple(dict.fromkeys(notes)), columns)
