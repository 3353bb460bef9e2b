"""A user's table on its way to being tidy: its columns by role, and the rows that must go."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, choice, name_rows
from growthlab.tables import cells, guesses
from growthlab.tables.asking import Unsettled
from growthlab.tables.error_cells import describe, name_errors, take_errors
from growthlab.tables.files import File, grids
from growthlab.tables.headers import Header, plain
from growthlab.tables.keywords import COLUMNS, NOT_USED, ROLES, SERIES, Option, Options
from growthlab.tables.layout import Layout, from_frame, from_grids, summary_rows

PARTNERS = {"age": "length", "length": "age", "recapture_length": "release_length"}
PARTNERS |= {"weight": "length"}  # each rises with its partner
MOST_NAMED = 20  # columns whose errors are set out row by row
HIDDEN = "an error such as #N/A, which shows only if the workbook is saved as .xlsx"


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


class Sheet:
    """`table` holds the cells under their headers, indexed by the row's number in the file.

    A spreadsheet's errors are blanks there. They wait in `errors` until a message has named them.
    """

    def __init__(self, source: Source, options: Options) -> None:
        choice("decimal", options.get("decimal"), [None, ".", ","])
        given = {key: options[key] for key in COLUMNS if options.get(key) is not None}
        self.denied = {"animal" if key == "tag" else key for key in given if given[key] is False}
        given = {key: value for key, value in given.items() if value is not False}
        self.named = {key: str(value) for key, value in given.items() if key not in SERIES}
        self.notes = list(source.notes)
        self.used: dict[str, str] = {}  # the header of each keyword's column
        self.several: dict[str, str] = {}  # the keyword of each header in a series
        self.labels: dict[str, str] = {}  # what each header is called in the tidy table
        found = source.layout([*self.named.values()])
        self.table, self.errors = take_errors(found.cells)
        self.problems, self.attrs = found.problems, found.attrs
        self.notes += found.notes
        self.hides_errors, self.epoch, self.units = found.hides_errors, found.epoch, found.units
        self.decimal = str(options["decimal"]) if options.get("decimal") else None
        self.stated_decimal, self.delimiter = self.decimal, found.delimiter
        if self.table.empty:
            raise DataError("The table has no rows of data under its header.", code="empty_table")
        self.headers = {name: Header.of(self.full_header(name)) for name in self.table}
        denied = {ROLES.get(keyword, keyword) for keyword in self.denied}
        for name, header in self.headers.items():
            if header.role in denied or name in source.passed_over:
                self.headers[name] = replace(header, role=None)
        self.series: dict[str, str | list[str]] = {}
        self.series |= {key: self._series(key, given[key]) for key in SERIES if key in given}
        self._require_one_role_each()
        self.reasons = pd.Series("", self.table.index, dtype=object)
        self.leave_out(
            summary_rows(self.table),
            Note("summary_row", "it is a total or an average, not an animal"),
        )

    def full_header(self, name: str) -> str:
        """A header with its row of units, and without the mark that is put on a repeated one."""
        stem = re.sub(r"( \(again( \d+)?\))+$|\.\d+$", "", name)
        return f"{stem if stem in self.table else name} {self.units.get(name, '')}".strip()

    def _series(self, keyword: str, given: Option) -> str | list[str]:
        """The headers that a keyword lists. Those of bands may be given by the start they share."""
        if isinstance(given, str) and keyword != "readers":
            return given
        listed = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
        return list(dict.fromkeys(self._spelt(keyword, str(name)) for name in listed))

    def _require_one_role_each(self) -> None:
        named = [self._spelt(key, name) for key, name in self.named.items() if key != "tag"]
        if "tag" in self.named and self.named["tag"] != self.named.get("animal"):
            named += self.headed("tag")
        named += self.in_series
        if twice := [name for name, times in Counter(named).items() if times > 1]:
            said = f"Column {twice[0]!r} is named twice. Give it to one keyword only."
            raise DataError(said, code="column_named_twice")

    def _spelt(self, keyword: str, wanted: str) -> str:
        """The header that the user means, whatever its case and punctuation."""
        if wanted in self.table:
            return wanted
        if len(found := [name for name in self.table if plain(name) == plain(wanted)]) == 1:
            return found[0]
        near = found or get_close_matches(wanted, self.free[:200], 2)
        raise Unsettled(
            f"There is no column {wanted!r}, which you gave as {keyword}=. {self.listed}",
            {keyword: near[0]} if len(near) == 1 and keyword not in SERIES else {},
            code="missing_column",
        )

    @property
    def in_series(self) -> list[str]:
        lists = [names for names in self.series.values() if isinstance(names, list)]
        return [name for names in lists for name in names]

    @property
    def listed(self) -> str:
        return f"The columns are {list(self.table)[:40]}."

    @property
    def free(self) -> list[str]:
        """The columns that have not been named or used."""
        taken = {*self.used.values(), *self.several, *self.named.values(), *self.in_series}
        respelt = {plain(name) for name in self.named.values() if name not in self.table}
        return [name for name in self.table if name not in taken and plain(name) not in respelt]

    @cached_property
    def numeric(self) -> pd.DataFrame:
        """The table with numbers for the cells of any column that could be a reading or a band."""
        columns = dict(self.table.items())
        for name, header in self.headers.items():
            if header.role in (None, "reader", "radius", "age"):
                columns[name] = cells.to_numbers(columns[name], self.stated_decimal or "either")
        return pd.DataFrame(columns)

    def candidates(self, role: str) -> list[str]:
        """The free columns whose headers have this role, the plainest first."""
        free = {name: self.headers[name].role for name in self.free}
        found = [name for name in free if free[name] == role]
        # "Length at capture" is whichever end of a record the table does not name.
        end, _, what = role.rpartition("_")
        other = {"release": f"recapture_{what}", "recapture": f"release_{what}"}.get(end)
        if not found and (
            other is None or other in [header.role for header in self.headers.values()]
        ):
            found = [name for name in free if free[name] == f"capture_{what}"]
        return sorted(found, key=lambda name: self.headers[name].rank)

    def headed(self, keyword: str) -> list[str]:
        """The column that the user named with this keyword, or else those whose headers fit."""
        keyword = "animal" if keyword == "tag" and "tag" not in self.named else keyword
        if keyword in self.named:
            return [self._spelt(keyword, self.named[keyword])]
        return [] if keyword in self.denied else self.candidates(ROLES.get(keyword, keyword))

    def has(self, keyword: str) -> bool:
        return bool(self.headed(keyword))

    def best(self, keyword: str) -> str | None:
        """The column that is used for a keyword, or that would be."""
        return self.used.get(keyword) or next(iter(self.headed(keyword)), None)

    def possible(self, keyword: str) -> tuple[list[str], bool]:
        """The columns that could be a keyword's despite their headers; and if one is likely."""
        free = self.table[self.free]
        if ROLES.get(keyword, keyword) in self.denied or keyword in self.denied:
            return [], False
        if keyword == "tag":
            date, length = (self.best(key) or self.likely(key) for key in ("date", "length"))
            found = guesses.tags(free, self.table, date, length) if date and length else []
            return found, len(found) == 1
        partner = self.best(PARTNERS[keyword]) if keyword in PARTNERS else None
        return guesses.columns(keyword, free, self.table[partner] if partner else None)

    def likely(self, keyword: str) -> str | None:
        found, likely = self.possible(keyword)
        return found[0] if likely else None

    def hinted(self, keyword: str) -> list[str]:
        """The possible columns whose headers hint at a keyword, or the tags that are borne out."""
        found, hint = self.possible(keyword)[0], "time" if keyword == "years" else keyword
        return [name for name in found if keyword == "tag" or hint in guesses.hints(name)]

    def find(self, keyword: str) -> str:
        """The one column for a keyword. None, or several as good, are refused."""
        if not (found := self.headed(keyword)):
            possible, likely = self.possible(keyword)
            cure = f"If a column holds it, name that as {keyword}=. {self.listed}"
            if possible:
                cure = f"It could be {_either(keyword, possible)}."
            raise Unsettled(
                f"No header clearly means {keyword}. {cure}",
                {keyword: possible[0]} if likely else {},
                code="unclear_header",
            )
        name, *others = found
        if rivals := [n for n in others if self.headers[n].rank == self.headers[name].rank]:
            said = (
                f"Several columns could be {keyword}. Choose {_either(keyword, [name, *rivals])}."
            )
            raise DataError(said, code="ambiguous_column")
        if others:
            said = f"{name!r} was used as {keyword}, and not {others[:10]}."
            self.notes.append(Note("column_chosen", said))
        self.used[keyword] = name
        return name

    def passed_over(self, table: pd.DataFrame) -> list[str]:
        """The columns of the tidy table whose headers suggest a role that they were denied."""
        denied = [n for n in self.labels if self.headers[n].role != Header.of(n).role]
        rivals = [n for key in self.named for n in self.candidates(ROLES.get(key, key))]
        earlier = [name for name in denied if name in self.used.values()]
        return [n for n in dict.fromkeys([*denied, *rivals]) if n in table and n not in earlier]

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

    def left_out(self) -> list[Problem]:
        gone, said = self.reasons[self.reasons != ""], []
        for reason, rows in gone.groupby(gone.to_numpy(), sort=False).groups.items():
            count = f" ({len(rows)} rows)" if len(rows) > 1 else ""
            said.append(Problem("rows_left_out", f"Left out {name_rows(rows)}: {reason}{count}."))
        return said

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
        problems = [*self.left_out(), *self.problems, *suspects]
        gone = self.reasons[self.reasons != ""]
        table.attrs = self.attrs | {
            "kind": kind,
            "taken": Shared(self.taken()),
            "columns": dict(self.used),
            "left_out": Shared(gone.to_dict()),
            "problems": tuple(dict.fromkeys(problems)),
            "notes": tuple(dict.fromkeys(self.notes)),
        }
        return table


def repeated_records(table: pd.DataFrame) -> list[Problem]:
    if not (again := table.duplicated()).any():
        return []
    rows = name_rows(table.index[again])
    said = f"An earlier record is repeated in {rows}. Both are kept: remove any entered twice."
    return [Problem("repeated_record", said)]


def _either(keyword: str, names: list[str]) -> str:
    *first, last = [f"{keyword}={name!r}" for name in names[:20]]
    return f"{', '.join(first)} or {last}" if first else last


class Shared(dict[Hashable, str]):
    """A long record. pandas copies `attrs` at every step, so this one is shared."""

    def __deepcopy__(self, memo: dict[int, object]) -> "Shared":
        return self
