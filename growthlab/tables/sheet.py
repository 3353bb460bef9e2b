"""A user's table on its way to being tidy: its columns by role, and the rows that must go."""

import re
from collections.abc import Hashable
from difflib import get_close_matches

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, choice, name_rows
from growthlab.tables import cells, guesses
from growthlab.tables.asking import Options, Unsettled
from growthlab.tables.error_cells import describe, name_errors, take_errors
from growthlab.tables.extras import with_usual_names
from growthlab.tables.files import File, grids
from growthlab.tables.headers import Header, plain
from growthlab.tables.layout import Layout, from_frame, from_grids, summary_rows

SETTINGS = ("dayfirst", "decimal", "sheet", "encoding", "keep_unaged")  # the rest name columns
ROLES = {"tag": "animal"}  # where a keyword is not the name of its role
PARTNERS = {"age": "length", "length": "age", "recapture_length": "release_length"}
MOST_NAMED = 20  # columns whose errors are set out row by row
HIDDEN = "an error such as #N/A, which shows only if the workbook is saved as .xlsx"


class Source:
    """A user's file or DataFrame. It is opened once, however many ways of reading it are tried."""

    def __init__(
        self, source: File | pd.DataFrame, sheet: str | int | None, encoding: str | None
    ) -> None:
        self.given, self.notes = source, list[str]()
        is_frame = isinstance(source, pd.DataFrame)
        self.grids = {} if is_frame else grids(source, sheet, encoding, self.notes)

    def layout(self, sheet: object, named: list[str]) -> Layout:
        if isinstance(self.given, pd.DataFrame):
            return from_frame(self.given)
        chosen = {name: grid for name, grid in self.grids.items() if name == sheet}
        return from_grids(chosen or self.grids, named)


class Sheet:
    """`table` holds the cells under their headers, indexed by the row's number in the file.

    A spreadsheet's errors are blanks there. They wait in `errors` until a message has named them.
    """

    def __init__(self, source: Source, options: Options) -> None:
        choice("decimal", options.get("decimal"), [None, ".", ","])
        given = {key: str(value) for key, value in options.items() if value is not None}
        self.named = {key: name for key, name in given.items() if key not in SETTINGS}
        self.notes = list(source.notes)
        self.used: dict[str, str] = {}
        found = source.layout(options.get("sheet"), [*self.named.values()])
        self.table, self.errors = take_errors(found.cells)
        self.problems, self.attrs = found.problems, found.attrs
        self.notes += found.notes
        self.hides_errors, self.epoch, self.units = found.hides_errors, found.epoch, found.units
        self.decimal, self.delimiter = given.get("decimal"), found.delimiter
        if self.table.empty:
            raise DataError("The table has no rows of data under its header.", code="empty_table")
        self.headers = {name: Header.of(self.full_header(name)) for name in self.table}
        self.reasons = pd.Series("", self.table.index, dtype=object)
        self.leave_out(
            summary_rows(self.table),
            Note("summary_row", "it is a total or an average, not an animal"),
        )

    def full_header(self, name: str) -> str:
        """A header with its row of units, and without the mark that is put on a repeated one."""
        stem = re.sub(r"( \(again( \d+)?\))+$|\.\d+$", "", name)
        return f"{stem if stem in self.table else name} {self.units.get(name, '')}".strip()

    @property
    def free(self) -> list[str]:
        """The columns that have not been named or used."""
        taken = {plain(name) for name in [*self.named.values(), *self.used.values()]}
        return [name for name in self.table if plain(name) not in taken]

    def candidates(self, role: str) -> list[str]:
        free = {name: self.headers[name].role for name in self.free}
        found = [name for name in free if free[name] == role]
        # "Length at capture" is whichever end of a record the table does not name.
        end, _, what = role.rpartition("_")
        other = {"release": f"recapture_{what}", "recapture": f"release_{what}"}.get(end)
        if not found and (
            other is None or other in [header.role for header in self.headers.values()]
        ):
            found = [name for name in free if free[name] == f"capture_{what}"]
        return found

    def has(self, keyword: str) -> bool:
        return keyword in self.named or bool(self.candidates(ROLES.get(keyword, keyword)))

    def guess(self, keyword: str) -> Options:
        other = PARTNERS.get(keyword, "")
        named = [self.used.get(other), self.named.get(other), *self.candidates(other)]
        partner = next((self.table[name] for name in named if name in self.table), None)
        found = guesses.column(keyword, self.table[self.free], partner)
        return {} if found is None else {keyword: found}

    def find(self, keyword: str) -> str:
        """The column that the user named with this keyword, or else the one whose header fits."""
        columns = list(self.table)
        if keyword in self.named:
            wanted = self.named[keyword]
            found = (
                [wanted] if wanted in columns else [n for n in columns if plain(n) == plain(wanted)]
            )
            if not found:
                said = f"There is no column {wanted!r}, which you gave as {keyword}=."
                near = get_close_matches(wanted, self.free[:200], 1)
                guess: Options = {keyword: near[0]} if near else self.guess(keyword)
                raise Unsettled(
                    f"{said} The columns are {columns[:40]}.", guess, code="missing_column"
                )
        elif candidates := self.candidates(ROLES.get(keyword, keyword)):
            best = min(self.headers[name].rank for name in candidates)
            found = [name for name in candidates if self.headers[name].rank == best]
            if others := [name for name in candidates if name not in found]:
                self.notes.append(
                    Note(
                        "column_chosen",
                        f"{found[0]!r} was used as {keyword}, and not {others[:10]}.",
                    )
                )
        else:
            said = (
                f"No header clearly means {keyword}. If a column holds it, name that as {keyword}=."
            )
            raise Unsettled(
                f"{said} The columns are {columns[:40]}.",
                self.guess(keyword),
                code="unclear_header",
            )
        if len(found) > 1:
            said = f"{found} could each be {keyword}. Choose with {keyword}={found[0]!r}."
            raise Unsettled(said, {keyword: found[0]}, code="ambiguous_column")
        if found[0] in self.used.values():
            said = f"Column {found[0]!r} is named twice. Give {keyword}= another."
            raise Unsettled(said, self.guess(keyword), code="column_named_twice")
        self.used[keyword] = found[0]
        return found[0]

    def find_decimal(self, names: list[str]) -> None:
        """Settle the decimal mark from the columns that will be fitted."""
        columns = [self.table[name] for name in names]
        self.decimal = self.decimal or cells.decimal_mark(columns, self.delimiter)

    def parse(self, name: str) -> pd.Series:
        return cells.to_numbers(self.table[name], self.decimal or ".", self.headers[name].unit)

    def numbers(self, *names: str) -> list[pd.Series]:
        """Columns as numbers. Rows without one are marked to go."""
        found = [self.parse(name) for name in names]
        for name, values in zip(names, found, strict=True):
            self.require(name, values, "a number")
        return found

    def _other(self, column: pd.Series) -> pd.Series:
        """A column that is only carried along. If its numbers are ambiguous, it stays as text."""
        if column.dtype != object:
            return column
        try:
            decimal = self.decimal or cells.decimal_mark([column], self.delimiter)
        except DataError as error:
            self.problems.append(Problem(error.code, f"A column was kept as text. {error}"))
            return column
        return cells.to_other(column, decimal or ".")

    def require(self, name: str, values: pd.Series, kind: str) -> None:
        """Mark the rows to go in which a column gave no value, each with its reason."""
        failed = self.table[name][values.isna()]
        blank = cells.each_distinct(failed, cells.is_missing, bool)
        errors = self._claim_errors(name, values.isna() & (self.reasons == ""))
        hidden = f", or is {HIDDEN}" if self.hides_errors else ""
        if len(failed) == len(values):
            example = "" if blank.all() else f", such as {failed[~blank].iloc[0]!r}"
            said = [f"No cell of column {name!r}{example} reads as {kind}."]
            if hidden and blank.any():
                said.append(f"A blank may be {HIDDEN}.")
            said += name_errors(name, errors, "Mend the formula.") or ["Mend or rename it."]
            raise DataError(" ".join(said), code="unreadable_column")
        reasons = {error: describe(name, error) for error in errors.unique()}
        self.reasons.loc[errors.index] = np.array([reasons[error] for error in errors], object)
        self.leave_out(
            blank, Note("blank_values", f"{name!r} is blank or marked as missing{hidden}")
        )
        self.leave_out(~blank, Note("unreadable_values", f"{name!r} is not {kind}"))

    def _claim_errors(self, name: str, rows: pd.Series) -> pd.Series:
        """Take out a column's errors in these rows, to be named."""
        errors = self.errors.get(name, self.reasons.iloc[:0])
        chosen = rows.loc[errors.index]
        self.errors[name] = errors[~chosen]
        return errors[chosen]

    def report_errors(self, name: str, rows: pd.Series, outcome: str) -> None:
        """Say what stands in place of a column's errors in these rows."""
        self.problems += name_errors(name, self._claim_errors(name, rows), outcome)

    def leave_out(self, rows: pd.Series, reason: Note) -> None:
        """Mark rows to go. Each keeps the first reason given."""
        marked = rows.reindex(self.reasons.index, fill_value=False)
        self.reasons[marked & (self.reasons == "")] = reason

    def kept(self, columns: dict[str, pd.Series], rows: pd.Index | None = None) -> pd.DataFrame:
        """The tidy columns and then the file's others: in these `rows`, or all that need not go."""
        keep, sexes = self.reasons == "", self.candidates("sex")
        if rows is not None:
            keep &= keep.index.isin(rows)
        if not keep.any():
            raise DataError(
                " ".join(["No row can be used.", *self.left_out()]), code="no_usable_rows"
            )
        table = {name: column.loc[keep.index[keep]] for name, column in columns.items()}
        spent = [name for key, name in self.used.items() if key != "tag" or "animal" in columns]
        for name, column in self.table[keep].drop(columns=spent).items():
            if [name] == sexes:
                table["sex"], self.used["sex"] = cells.to_sexes(column), name
                self.report_errors(name, keep, "The sex there is given as U, for unknown.")
                if codes := sorted(set(table["sex"].unique()) - set("FMU")):
                    self.notes.append(
                        Note(
                            "unknown_sex_codes",
                            f"The codes {codes[:10]} in {name!r} were kept, and not interpreted.",
                        )
                    )
            elif not name.startswith("unnamed") or column.notna().any():
                label = "mature" if plain(name) == "mature" else name
                if label == "mature":
                    self.used.setdefault("mature", name)
                table[f"{name} (in file)" if label in table else label] = self._other(column)
        return with_usual_names(pd.DataFrame(table), self.used, self.notes)

    def left_out(self) -> list[Problem]:
        gone, said = self.reasons[self.reasons != ""], []
        for reason, rows in gone.groupby(gone.to_numpy(), sort=False).groups.items():
            count = f" ({len(rows)} rows)" if len(rows) > 1 else ""
            said.append(Problem("rows_left_out", f"Left out {name_rows(rows)}: {reason}{count}."))
        return said

    def finish(self, table: pd.DataFrame, suspects: list[Problem]) -> pd.DataFrame:
        """Keep the record in `attrs`: what was used, what was left out, and what is in doubt."""
        names = [name for name, errors in self.errors.items() if len(errors)]
        for name in names[:MOST_NAMED]:
            self.problems += name_errors(name, self.errors[name], "It was read as a blank.")
        if more := names[MOST_NAMED:]:
            self.problems.append(
                Problem(
                    "spreadsheet_error",
                    f"Spreadsheet errors were also read as blanks in columns {more}.",
                )
            )
        if self.hides_errors and self.table.isna().any(axis=None):
            self.notes.append(Note("hidden_errors", f"Any blank cell may be {HIDDEN}."))
        problems = [*self.left_out(), *self.problems, *suspects]
        gone = self.reasons[self.reasons != ""]
        table.attrs = self.attrs | {
            "columns": dict(self.used),
            "left_out": LeftOut(gone.to_dict()),
            "problems": tuple(problems),
            "notes": tuple(self.notes),
        }
        return table


def repeated_records(table: pd.DataFrame) -> list[Problem]:
    if not (again := table.duplicated()).any():
        return []
    rows = name_rows(table.index[again])
    said = f"An earlier record is repeated in {rows}. Both are kept: remove any entered twice."
    return [Problem("repeated_record", said)]


class LeftOut(dict[Hashable, Note]):
    """Row number to reason. pandas copies `attrs` at every step, so this one is shared."""

    def __deepcopy__(self, memo: dict[int, object]) -> "LeftOut":
        return self
