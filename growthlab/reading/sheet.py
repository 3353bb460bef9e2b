"""A user's table on its way to being tidy: its columns by role, and the rows that must go."""

import warnings
from typing import Any

import pandas as pd

from growthlab.checks import DataError, DataWarning, choice, name_rows
from growthlab.reading import cells
from growthlab.reading.files import MOST_ROWS, grids, too_large
from growthlab.reading.headers import Header, plain

SEARCHED = 60  # rows in which to look for the header


def _header_row(grid: pd.DataFrame, named: list[str]) -> tuple[int, Any]:
    """The first row with the most usual or named headers, and how many it has."""
    wanted = {plain(name) for name in named}

    def score(row: Any) -> tuple[int, int]:
        texts = [cell for cell in row[:500] if isinstance(cell, str) and len(cell) < 200]
        known = sum(plain(text) in wanted or Header.of(text).role is not None for text in texts)
        return known * (known > 1), sum(any(map(str.isalpha, text)) for text in texts)

    top = grid.head(SEARCHED)
    scores = [score(row) for row in top.to_numpy()]
    return max(scores)[0], top.index[scores.index(max(scores))]


def _trimmed(grid: pd.DataFrame) -> pd.DataFrame:
    """Without padding, blank rows and blank columns."""
    columns = {i: cells.each_distinct(grid.iloc[:, i], lambda c: c) for i in range(grid.shape[1])}
    return pd.DataFrame(columns, grid.index).dropna(how="all").dropna(how="all", axis=1)


def _distinct(headers: list[Any]) -> list[str]:
    names: list[str] = []
    for header in headers:
        name = "unnamed" if pd.isna(header) else " ".join(str(header).split())
        while name in names:
            name += " (again)"
        names.append(name)
    return names


class Sheet:
    """`table` holds the cells under their headers, indexed by the row's number in the file."""

    def __init__(
        self,
        source: Any,
        named: dict[str, str | None],
        sheet: str | int | None,
        encoding: str | None,
        decimal: str | None,
    ) -> None:
        choice("decimal", decimal, [None, ".", ","])
        self.named = {keyword: name for keyword, name in named.items() if name is not None}
        self.decimal, self.delimiter = decimal, None
        self.notes: list[str] = []
        self.problems: list[str] = []
        self.used: dict[str, str] = {}
        self.attrs = dict(source.attrs) if isinstance(source, pd.DataFrame) else {}
        if isinstance(source, pd.DataFrame):
            if len(source) > MOST_ROWS:
                raise too_large("The table has too many rows")
            self.table = source.set_axis(_distinct(list(source.columns)), axis=1)
            if not source.index.is_unique:
                self.table = self.table.reset_index(drop=True)
        else:
            self.table = self._from_file(grids(source, sheet, encoding, self.notes))
        if self.table.empty:
            raise DataError("The table has no rows of data under its header.")
        self.headers = {name: Header.of(name.replace(" (again)", "")) for name in self.table}
        self.reasons = pd.Series("", self.table.index, dtype=object)

    def _from_file(self, found: dict[str, pd.DataFrame]) -> pd.DataFrame:
        self.delimiter = next(iter(found.values())).attrs.get("delimiter") if found else None
        filled = {name: g for name, grid in found.items() if not (g := _trimmed(grid)).empty}
        if not filled:
            raise DataError("The file is empty.")
        heads = {n: _header_row(g, [*map(str, self.named.values())]) for n, g in filled.items()}
        bodies = {n: filled[n].loc[row + 1 :] for n, (_, row) in heads.items()}
        with_data = [
            n for n, body in bodies.items() if len(body) and (heads[n][0] or _numeric(body))
        ]
        if len(with_data) > 1:
            raise DataError(f"Several sheets hold data: {with_data}. Choose one with sheet=.")
        name = (with_data or list(filled))[0]
        above = filled[name].loc[: heads[name][1]].to_numpy().ravel()
        if any(str(cell).casefold().startswith("simulated") for cell in above):
            self.attrs["simulated"] = True
        headers = _distinct(filled[name].loc[heads[name][1]].tolist())
        return bodies[name].set_axis(headers, axis=1)

    def candidates(self, role: str) -> list[str]:
        taken = {plain(name) for name in [*self.named.values(), *self.used.values()]}
        return [n for n, h in self.headers.items() if h.role == role and plain(n) not in taken]

    def find(self, keyword: str) -> str:
        """The column that the user named with this keyword, or else the one whose header fits."""
        columns = list(self.table)
        if keyword in self.named:
            wanted = self.named[keyword]
            found = (
                [wanted] if wanted in columns else [n for n in columns if plain(n) == plain(wanted)]
            )
            lack = f"There is no column {wanted!r}, which you gave as {keyword}=."
        else:
            found = self.candidates(keyword)
            lack = f"No header clearly means {keyword}. Name its column with {keyword}=."
        if not found:
            raise DataError(f"{lack} The columns are {columns[:40]}.")
        if len(found) > 1:
            raise DataError(f"{found} could each be {keyword}. Choose with {keyword}={found[0]!r}.")
        if found[0] in self.used.values():
            raise DataError(f"Column {found[0]!r} is named twice. Give {keyword}= another.")
        self.used[keyword] = found[0]
        return found[0]

    def numbers(self, *names: str) -> list[pd.Series]:
        """Columns as numbers, sharing a decimal mark. Rows without one are marked to go."""
        columns = [self.table[name] for name in names]
        self.decimal = self.decimal or cells.decimal_mark(columns, self.delimiter)
        found = [cells.to_numbers(c, self.decimal, self.headers[c.name].unit) for c in columns]
        for name, values in zip(names, found, strict=True):
            self.require(name, values, "a number")
        return found

    def require(self, name: str, values: pd.Series, kind: str) -> None:
        failed = self.table[name][values.isna()]
        blank = cells.each_distinct(failed, cells.is_missing, bool)
        if len(failed) == len(values):
            example = "" if blank.all() else f", such as {failed[~blank].iloc[0]!r}"
            raise DataError(
                f"No cell of column {name!r}{example} reads as {kind}. Mend or rename it."
            )
        self.leave_out(blank, f"{name!r} is blank or marked as missing")
        self.leave_out(~blank, f"{name!r} is not {kind}")

    def leave_out(self, rows: pd.Series, reason: str) -> None:
        """Mark rows to go. Each keeps the first reason given."""
        self.reasons[rows.reindex(self.reasons.index, fill_value=False) & (self.reasons == "")] = (
            reason
        )

    def kept(self, columns: dict[str, pd.Series]) -> pd.DataFrame:
        """The tidy columns and then the file's others, without the rows that must go."""
        keep, sexes = self.reasons == "", self.candidates("sex")
        if not keep.any():
            raise DataError(" ".join(["No row can be used.", *self._left_out()]))
        table = pd.DataFrame(columns)[keep]
        for name in self.table.columns.difference(list(self.used.values()), sort=False):
            column = self.table[name][keep]
            if [name] == sexes:
                table["sex"] = cells.to_sexes(column)
            elif not name.startswith("unnamed") or column.notna().any():
                other = (
                    cells.to_other(column, self.decimal or ".")
                    if column.dtype == object
                    else column
                )
                table[f"{name} (in file)" if name in table else name] = other
        return table

    def _left_out(self) -> list[str]:
        gone = self.reasons[self.reasons != ""]
        groups = gone.groupby(gone.to_numpy(), sort=False).groups
        return [f"Left out {name_rows(rows)}: {reason}." for reason, rows in groups.items()]

    def finish(self, table: pd.DataFrame, suspects: list[str]) -> pd.DataFrame:
        """Warn of what was left out or is in doubt, and keep the record in `attrs`."""
        problems = [*self._left_out(), *self.problems, *suspects]
        gone = self.reasons[self.reasons != ""]
        table.attrs = self.attrs | {
            "columns": dict(self.used),
            "left_out": LeftOut(gone.to_dict()),
            "problems": tuple(problems),
            "notes": tuple(self.notes),
        }
        if problems:
            warnings.warn("\n".join(problems), DataWarning, stacklevel=3)
        return table


class LeftOut(dict[Any, str]):
    """Row number to reason. pandas copies `attrs` at every step, so this one is shared."""

    def __deepcopy__(self, memo: Any) -> "LeftOut":
        return self


def _numeric(body: pd.DataFrame) -> bool:
    """Whether a sheet looks like data rather than notes: two columns that are mostly numbers."""
    shares = (
        body.head(SEARCHED).map(lambda cell: isinstance(cell, int | float) and cell == cell).mean()
    )
    return len(body) > 1 and (shares > 0.5).sum() > 1
