"""The filled cells of one sheet, and the limits on their number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Problem
from growthlab.tables.cells import Cell, tidy

MOST_BYTES = 50_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 20_000_000
EXCEL_COLUMNS = 16_384


@dataclass
class Grid:
    """`cells` has no empty row or column, and keeps the numbers of the others.

    Text also has a delimiter, and each row's own width. Some formats give error cells as blanks.
    """

    cells: pd.DataFrame
    widths: list[int]
    problems: list[Problem] = field(default_factory=list)
    delimiter: str | None = None
    hides_errors: bool = False
    epoch: int | None = None  # the year from which a workbook counts its days, if it says
    hidden_rows: list[int] = field(default_factory=list)
    filled_rows: list[int] = field(default_factory=list)  # those filled from a merged cell above

    def fill_down(self, merged: Iterable[tuple[int, int, int]]) -> None:
        """Give a merged cell's value to each of its rows. Each is (first row, last row, column)."""
        rows, cells = self.cells.index, self.cells.to_numpy(copy=True)
        places = {column: place for place, column in enumerate(self.cells)}
        for first, last, column in merged:
            if column in places and first in rows:
                top, end = rows.searchsorted([first, last + 1])
                if (value := cells[top, places[column]]) is not None:
                    cells[top:end, places[column]] = value
                    self.filled_rows.extend(rows[top + 1 : end])
        self.cells = pd.DataFrame(cells, rows, self.cells.columns, dtype=object)


def too_large(what: str, *, code: str) -> DataError:
    return DataError(
        f"{what}. The limit is {MOST_BYTES // 10**6} MB, {MOST_ROWS:,} rows and {MOST_COLUMNS:,} "
        f"columns that are not empty, in at most {MOST_CELLS:,} cells. Save only the rows and "
        "columns that you need, as CSV.",
        code=code,
    )


def _filled(rows: Iterable[Sequence[Cell]]) -> tuple[pd.DataFrame, list[int]]:
    """A list of the filled cells, each with its row and column; and the width of each row."""
    cells: list[Cell] = []
    columns: list[int] = []
    counts, widths, wide_rows = [], [], 0
    for row in rows:
        count = len(row) - row.count("")
        if count > MOST_COLUMNS:  # one such row may be headers with nothing under them
            wide_rows += 1
            if wide_rows > 1 or count > EXCEL_COLUMNS:
                raise too_large(
                    f"The table has too many columns ({count:,})", code="too_many_columns"
                )
        # islice stops at the last filled cell, so the padding after it is never looked at.
        places = list(islice((i for i, cell in enumerate(row) if cell != ""), count))
        cells += [row[i] for i in places]
        columns += places
        counts.append(count)
        widths.append(len(row))
    listed = {
        "row": np.repeat(np.arange(1, len(counts) + 1), counts),
        "column": np.array(columns, int),
        "cell": pd.Series(map(tidy, cells), dtype=object),
    }
    return pd.DataFrame(listed).dropna(), widths


def to_grid(rows: Iterable[Sequence[Cell]]) -> Grid:
    """Gather rows of cells, in which "" is a blank. Only the filled cells are ever stored."""
    filled, widths = _filled(rows)
    problems = []
    if filled["column"].nunique() > MOST_COLUMNS:
        # An Excel table that is stretched across the sheet has Column1, Column2... over nothing.
        widest = filled["row"].mode()[0]
        bare = (filled["row"] == widest) & ~filled["column"].duplicated(keep=False)
        problems.append(
            Problem(
                "columns_left_out",
                f"Left out {bare.sum():,} columns that are empty except in row {widest}.",
            )
        )
        filled = filled[~bare]
    down, numbers = pd.factorize(filled["row"], sort=True)
    across, columns = pd.factorize(filled["column"], sort=True)
    if len(columns) > MOST_COLUMNS:
        raise too_large(
            f"The table has too many columns ({len(columns):,})", code="too_many_columns"
        )
    if len(numbers) * len(columns) > MOST_CELLS:
        raise too_large("The table has too many cells", code="too_many_cells")
    cells = np.full((len(numbers), len(columns)), None)
    cells[down, across] = filled["cell"].to_numpy()
    return Grid(pd.DataFrame(cells, numbers.rename("row"), columns, dtype=object), widths, problems)
