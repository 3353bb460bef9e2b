"""A user's table on its way to being tidy: its cells as numbers, and the rows that must go."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from growthlab.checks import (
    DataError,
    Note,
    Problem,
    choice,
    code_of,
    loss,
    name_rows,
    notes_in,
    problems_in,
)
from growthlab.tables import cells
from growthlab.tables.columns import Columns
from growthlab.tables.error_cells import describe, name_errors, take_errors
from growthlab.tables.files import File, grids
from growthlab.tables.headers import plain
from growthlab.tables.keywords import COLUMNS, KINDS, NOT_USED, Options
from growthlab.tables.layout import Layout, from_frame, from_grids, summary_rows

MOST_NAMED = 20  # columns whose errors are set out row by row
HIDDEN = "an error such as #N/A, which shows only if the workbook is saved as .xlsx"
# The reasons for leaving out a row that a sound file can have.
NO_FAULT = ("blank_values", "summary_row", "never_recaptured", "middle_capture", "same_day")


class Source:
    """A user's file or DataFrame. It is opened once, however many ways of reading it are tried."""

    def __init__(self, source: File | pd.DataFrame, options: Options) -> None:
        sheet, encoding = options.get("sheet"), options.get("encoding")
        if not isinstance(sheet, str | int | None) or not isinstance(encoding, str | None):
            raise DataError("sheet= must be one name or number, and encoding= one name.")
        self.given, self.notes = source, list[str]()
        is_frame = isinstance(source, pd.DataFrame)
        self.passed_over = set(
            getattr(source, "attrs", {}).get("passed_over", ())
        )  # when read before
        self.grids = {} if is_frame else grids(source, sheet, encoding, self.notes)

    def layout(self, named: list[str]) -> Layout:
        if isinstance(self.given, pd.DataFrame):
            return from_frame(self.given)
        return from_grids(self.grids, named)


class Sheet(Columns):
    """`table` holds the cells under their headers, indexed by the row's number in the file.

    A spreadsheet's errors are blanks there. They wait in `errors` until a message has named them.
    """

    def __init__(self, source: Source, options: Options) -> None:
        choice("decimal", options.get("decimal"), [None, ".", ","])
        named = [str(options[key]) for key in COLUMNS if isinstance(options.get(key), str)]
        found = source.layout(named)
        table, self.errors = take_errors(found.cells)
        if table.empty:
            raise DataError("The table has no rows of data under its header.", code="empty_table")
        super().__init__(table, found.units, options, source.passed_over)
        self.problems, self.attrs = found.problems, found.attrs
        self.notes += [*source.notes, *found.notes]
        self.hides_errors, self.epoch, self.delimiter = (
            found.hides_errors,
            found.epoch,
            found.delimiter,
        )
        self.decimal = self.stated_decimal
        self.reasons = pd.Series("", self.table.index, dtype=object)
        self.leave_out(
            summary_rows(self.table),
            Note("summary_row", "it is a total or an average, not an animal"),
        )

    def say(self, *remarks: Note) -> None:
        for remark in remarks:
            if isinstance(remark, Problem):
                self.problems.append(remark)
            else:
                self.notes.append(remark)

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

    def _mark(self, column: pd.Series) -> str:
        """The decimal mark of a column that is not fitted: its own, or else that of the others."""
        try:
            own = self.stated_decimal or cells.decimal_mark([column], self.delimiter)
        except DataError:
            if self.decimal is None:
                self.find_decimal([*list(self.table)[:MOST_NAMED], str(column.name)])
            own = None
        return own or self.decimal or "."

    def measurement(self, name: str, rows: pd.Index) -> pd.Series:
        """A column as numbers, in these rows. A cell that is none becomes a blank, and is named."""
        column = self.table[name].loc[rows]
        if column.dtype.kind in "fi":
            return column
        values = cells.to_numbers(column, self._mark(column), self.headers[name].unit)
        unread = values.isna() & ~cells.each_distinct(column, cells.is_missing, bool)
        if unread.any():
            self.problems.append(
                Problem(
                    "unreadable_values",
                    f"{name!r} is not a number in {name_rows(rows[unread])}, such as "
                    f"{column[unread].iloc[0]!r}. It was read as a blank.",
                )
            )
        return values.astype(int) if (values % 1 == 0).all() and values.max() < 2**53 else values

    def _other(self, column: pd.Series) -> pd.Series:
        """A column that is only carried along. If its numbers are ambiguous, it stays as text."""
        if column.dtype != object:
            return column
        try:
            decimal = self._mark(column)
        except DataError as error:
            self.problems.append(Problem(error.code, f"A column was kept as text. {error}"))
            return column
        return cells.to_other(column, decimal)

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

    def kept(
        self,
        columns: dict[str, pd.Series],
        rows: pd.Index | None = None,
        without: Sequence[str] = (),
    ) -> pd.DataFrame:
        """The tidy columns and then the file's others: in these `rows`, or all that need not go."""
        keep, sexes = self.reasons == "", self.headed("sex")
        if rows is not None:
            keep &= keep.index.isin(rows)
        if not keep.any():
            raise DataError(
                " ".join(["No row can be used.", *self.left_out()]), code="no_usable_rows"
            )
        table = {name: column.loc[keep.index[keep]] for name, column in columns.items()}
        spent = [name for key, name in self.used.items() if key != "tag" or "animal" in columns]
        own = {key: self.best(key) for key in [*self.named, *self.denied]}
        for name, column in self.table[keep].drop(columns=[*spent, *without]).items():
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
                if label in table or own.get(label, name) != name:
                    label = f"{name} (in file)"
                elif label == "mature":
                    self.used.setdefault("mature", name)
                table[label], self.labels[name] = self._other(column), label
        return pd.DataFrame(table, keep.index[keep])

    def left_out(self) -> list[Note]:
        """A sentence for each reason. The faults count together, to judge if much was lost."""
        gone, said = self.reasons[self.reasons != ""], []
        faults = {reason for reason in set(gone) if code_of(reason) not in NO_FAULT}
        faulty = int(gone.isin(faults).sum())
        of = len(self.reasons) - len(gone) + faulty
        for reason, rows in gone.groupby(gone.to_numpy(), sort=False).groups.items():
            count = f" ({len(rows)} rows)" if len(rows) > 1 else ""
            text = f"Left out {name_rows(rows)}: {reason}{count}."
            said.append(loss(text, faulty, of) if reason in faults else loss(text))
        return said

    def _unreadable(self, table: pd.DataFrame) -> dict[Hashable, list[Hashable]]:
        """The rows that were kept with a blank age or weight, although the file has one there."""
        found: dict[Hashable, list[Hashable]] = {}
        for role in {"age", "weight"} & set(self.used) & set(table):
            name = self.used[role]
            given = self.table[name][self.table.index.isin(table.index[table[role].isna()])]
            text = given.index[~cells.each_distinct(given, cells.is_missing, bool)]
            found[role] = [*text, *self.errors.get(name, given.iloc[:0]).index]
        return found

    def taken(self) -> dict[str, str]:
        """What each of the file's columns was taken for."""
        keywords = {name: key for key in ("unit", "measure") for name in self.headed(key)}
        keywords |= self.several | {name: key for key, name in self.used.items()}
        taken = {}
        for name, header in self.headers.items():
            keyword = keywords.get(name)
            unit = header.unit or {"days": "days"}.get(keyword or "")
            measured = keyword in COLUMNS and keyword not in ("time", "month")
            taken[name] = NOT_USED if keyword is None else COLUMNS.get(keyword, keyword)
            taken[name] += f" ({unit})" if measured and unit not in (None, name) else ""
        return taken

    def finish(self, table: pd.DataFrame, kind: str, suspects: list[Problem]) -> pd.DataFrame:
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
        spent = {*self.used, *self.several.values()}
        if idle := [f"{key}=" for key in [*self.named, *self.series] if key not in spent]:
            said = f"{', '.join(idle)} had no effect, since the table was read as {KINDS[kind]}."
            self.problems.append(Problem("keyword_not_used", f"{said} To change that, pass kind=."))
        remarks = [*self.notes, *self.left_out(), *self.problems, *suspects]
        gone = self.reasons[self.reasons != ""]
        table.attrs = self.attrs | {
            "kind": kind,
            "taken": Shared(self.taken()),
            "columns": dict(self.used),
            "left_out": Shared(gone.to_dict()),
            "unreadable": Shared(self._unreadable(table)),
            "problems": problems_in(remarks),
            "notes": notes_in(remarks),
        }
        return table


def repeated_records(table: pd.DataFrame) -> list[Problem]:
    if not (again := table.duplicated()).any():
        return []
    rows = name_rows(table.index[again])
    said = f"An earlier record is repeated in {rows}. Both are kept: remove any entered twice."
    return [Problem("repeated_record", said)]


class Shared(dict[Hashable, object]):
    """A long record. pandas copies `attrs` at every step, so this one is shared."""

    def __deepcopy__(self, memo: dict[int, object]) -> "Shared":
        return self
