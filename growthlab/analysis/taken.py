"""Say what each column and each row of a table was taken to be."""

from collections.abc import Hashable, Iterable
from itertools import groupby

import pandas as pd

from growthlab.checks import Note, code_of
from growthlab.fitting.fit import Fit
from growthlab.report import TableReport
from growthlab.tables.bands import find_bands
from growthlab.tables.headers import column_for
from growthlab.tables.keywords import COLUMNS, NOT_USED
from growthlab.tables.roles import headed, verdicts

MOST_LISTED = 15
LONGEST_RUN = 4  # of columns with one meaning that are listed singly
ROW_IN_DOUBT = ("unnamed_animals", "unnamed_counts", "unweighted_means")  # codes of problems
OF_ROWS = ("captures_paired", "single_fish", "readings_gathered")  # codes of the reader's notes


def _columns(table: pd.DataFrame, needs: list[str]) -> dict[str, str]:
    """What each header was taken for: by the reader, or else by the methods."""
    if "taken" in table.attrs:
        added = {"mature", "weight"} & set(needs) - set(table.attrs["columns"])  # since the reading
        return table.attrs["taken"] | {name: COLUMNS[name] for name in sorted(added)}
    used: dict[str, Hashable] = {name: name for name in needs}
    used |= {role: verdict.column for role, verdict in verdicts(table, needs).items()}
    used |= {"sex": column_for(table, "sex"), "species": next(iter(headed(table, "species")), None)}
    taken = {str(name): COLUMNS[role] for role, name in used.items() if name is not None}
    taken |= dict.fromkeys(map(str, headed(table, "reader")), COLUMNS["readers"])
    if "radius" in needs and (bands := find_bands(table, "radius", {})):
        meaning = COLUMNS["widths" if bands.widths else "bands"]
        taken |= dict.fromkeys(map(str, bands.columns.values()), meaning)
    return taken | {str(name): NOT_USED for name in table if str(name) not in taken}


def _in_runs(taken: dict[str, str]) -> dict[str, str]:
    """The same, with a long series such as the bands on one line."""
    lines: dict[str, str] = {}
    for meaning, run in groupby(taken, taken.__getitem__):
        names = list(run)
        short = names if len(names) <= LONGEST_RUN else [f"{names[0]} to {names[-1]}"]
        lines |= dict.fromkeys(short, meaning)
    return lines


def _rows(table: pd.DataFrame, fits: Iterable[Fit], unit: str) -> list[str]:
    records = [fit.record for fit in fits]
    said = [note for fit in records for note in fit.about_rows if note.code != "rows_left_out"]
    in_doubt = any(p.code in ROW_IN_DOUBT for fit in records for p in fit.rows.problems)
    from_file = [note for note in table.attrs.get("notes", ()) if code_of(note) in OF_ROWS]
    usual = Note("plain_rows", f"Each row was taken for {unit}.")
    return list(dict.fromkeys([*from_file, *said])) or ([] if in_doubt else [usual])


def taken_as(table: pd.DataFrame, needs: list[str], fits: list[Fit], unit: str) -> TableReport:
    """`needs` are the columns that the methods used, and `unit` is what a row is by default."""
    taken = _columns(table, needs)
    notes = [*_rows(table, fits, unit), *table.attrs.get("notes", ())]
    if not table.attrs.get("columns") and "age" in needs:
        notes.append(Note("unit_assumed", "Ages were taken to be in years."))
    explained = [name for note in notes[:2] if isinstance(note, Note) for name in note.columns]
    if unused := [name for name in taken if taken[name] == NOT_USED and name not in explained]:
        more = f" and {len(unused) - MOST_LISTED} more" if len(unused) > MOST_LISTED else ""
        listed = ", ".join(map(repr, unused[:MOST_LISTED]))
        notes.append(Note("columns_not_used", f"Not used: {listed}{more}."))
    used = _in_runs({name: meaning for name, meaning in taken.items() if meaning != NOT_USED})
    columns = pd.DataFrame({"taken as": used}).rename_axis(columns="column")
    return TableReport("What the table was taken to be", tuple(dict.fromkeys(notes)), columns)
