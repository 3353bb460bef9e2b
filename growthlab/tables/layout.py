"""Find the table in a sheet: its header among the titles, its units, and where its data end."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells
from growthlab.tables.asking import Unsettled
from growthlab.tables.error_cells import is_error
from growthlab.tables.grid import MOST_COLUMNS, MOST_ROWS, Grid, too_large
from growthlab.tables.headers import Header, plain

SUMMARIES = {"total", "totals", "subtotal", "grandtotal", "sum", "mean", "average", "median"}
FURTHER = {"sd", "se", "min", "max", "n"}  # might be a place or a person, unless beside those
IN_CELLS = ("mature", "event", "n")  # roles of words such as "Mature", which also fill cells
SEARCHED = 60  # rows in which to look for the header


@dataclass
class Layout:
    """The `cells` under their headers, and the `units` of a second row of headers."""

    cells: pd.DataFrame
    attrs: dict[Hashable, object]
    delimiter: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    hides_errors: bool = False
    epoch: int | None = None


def _header_row(grid: pd.DataFrame, named: list[str]) -> tuple[int, int]:
    """The first row with the most usual or named headers, and how many it has."""
    wanted = {plain(name) for name in named}

    def score(row: Iterable[cells.Cell]) -> tuple[int, int]:
        texts = [cell for cell in row if isinstance(cell, str) and len(cell) < 200]
        worded = [text for text in texts if any(map(str.isalpha, text)) and not is_error(text)]
        usual = {text for text in worded[:500] if Header.of(text).role not in (None, *IN_CELLS)}
        known = sum(
            text in usual or plain(text) in wanted for text in (texts if wanted else worded)
        )
        return known if known > 1 else 0, len(worded)

    top = grid.head(SEARCHED)
    scores = [score(row) for row in top.to_numpy()]
    return max(scores)[0], top.index[scores.index(max(scores))]


def _distinct(headers: Iterable[Hashable]) -> list[str]:
    """Repeats of x become "x (again)", "x (again) (again)" and so on; far on, "x (again 51)"."""
    names: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for header in headers:
        name = stem = "unnamed" if pd.isna(header) else " ".join(str(header).split())
        while name in names:
            repeats[stem] += 1
            n = repeats[stem]
            name = stem + " (again)" * n if n <= 50 else f"{stem} (again {n})"
        names[name] = None
    return list(names)


def _numeric(body: pd.DataFrame) -> bool:
    """Whether a sheet looks like data rather than notes: two columns that are mostly numbers."""
    columns = body.head(SEARCHED).to_numpy().T
    numbers = [sum(isinstance(cell, int | float) for cell in column) for column in columns]
    return len(body) > 1 and sum(n > columns.shape[1] / 2 for n in numbers) > 1


def _units(row: pd.Series) -> dict[str, str]:
    """The units in a row, if that is what the row is for."""
    texts = {name: text for name, text in row.dropna().items() if not is_error(text)}
    units = {name: f"({text})" for name, text in texts.items() if Header.of(f"({text})").unit}
    numbers = any(character.isdigit() for text in texts.values() for character in str(text))
    # An M among errors is a male whose measurements were lost, and does not stand for metres.
    male = len(texts) < row.count() and set(units.values()) <= {"(M)", "(m)"}
    if numbers or male or not units:
        return {}
    timed = [name for name in texts if Header.of(name).role in ("age", "liberty")]
    return {name: f"({texts[name]})" for name in timed} | units  # an unknown one must not be lost


def _overlong(grid: Grid, header: int, body: pd.DataFrame) -> list[Problem]:
    """A row with more cells than the header may have them under the wrong names."""
    if grid.delimiter is None:
        return []
    beyond = body.loc[:, body.columns >= grid.widths[header - 1]].notna().any(axis=1)
    cure = "Check for a missing header, or for decimal commas in a comma-separated file."
    if len(body) and beyond.all():
        raise DataError(
            f"Every row has more cells than the header. {cure}", code="more_cells_than_headers"
        )
    if beyond.any():
        return [
            Problem(
                "more_cells_than_headers",
                f"There are more cells than headers in {name_rows(body.index[beyond])}. {cure}",
            )
        ]
    return []


def from_grids(found: dict[str, Grid], named: list[str]) -> Layout:
    filled = {name: grid.cells for name, grid in found.items() if not grid.cells.empty}
    if not filled:
        raise DataError("The file is empty.", code="empty_file")
    heads = {name: _header_row(grid, named) for name, grid in filled.items()}
    bodies = {name: filled[name].loc[row + 1 :] for name, (_, row) in heads.items()}
    with_data = [n for n, body in bodies.items() if len(body) and (heads[n][0] or _numeric(body))]
    if len(with_data) > 1:
        said = f"Several sheets hold data: {with_data}. Choose one with sheet=."
        raise Unsettled(
            said, {"sheet": max(with_data, key=lambda name: heads[name][0])}, code="several_sheets"
        )
    name = (with_data or list(filled))[0]
    grid, header = found[name], heads[name][1]
    top, problems = grid.cells.loc[:header], grid.problems + _overlong(grid, header, bodies[name])
    body = bodies[name].set_axis(_distinct(top.iloc[-1].tolist()), axis=1)
    units = _units(body.iloc[0]) if len(body) else {}
    simulated = any(str(cell).casefold().startswith("simulated") for cell in top.to_numpy().ravel())
    attrs: dict[Hashable, object] = {"simulated": True} if simulated else {}
    body = body.iloc[1:] if units else body
    return Layout(body, attrs, grid.delimiter, units, problems, [], grid.hides_errors, grid.epoch)


def from_frame(frame: pd.DataFrame) -> Layout:
    if len(frame) > MOST_ROWS:
        raise too_large("The table has too many rows", code="too_many_rows")
    notes: list[str] = []
    if frame.shape[1] > MOST_COLUMNS:
        empty = (frame.isna() | frame.eq("")).all().to_numpy(bool)
        frame = frame.loc[:, ~empty]
        notes.append(Note("columns_left_out", f"Left out {empty.sum():,} empty columns."))
    if frame.shape[1] > MOST_COLUMNS:
        raise too_large(
            f"The table has too many columns ({frame.shape[1]:,})", code="too_many_columns"
        )
    table = frame.set_axis(_distinct(frame.columns), axis=1)
    table = table if frame.index.is_unique else table.reset_index(drop=True)
    for name, column in table.items():
        if column.dtype == object and not column.map(pd.api.types.is_hashable).all():
            raise DataError(
                f"Column {name!r} holds lists or the like. Drop it.", code="nested_values"
            )
    spans = {name: table[name] / pd.Timedelta(days=1) for name in table.select_dtypes("timedelta")}
    units = dict.fromkeys(spans, "(days)")
    return Layout(table.assign(**spans), dict(frame.attrs), units=units, notes=notes)


def summary_rows(table: pd.DataFrame) -> pd.Series:
    """Rows labelled "Total" or the like in one of the first columns, where such words are rare."""
    found = pd.Series(False, table.index)
    for _, column in table.iloc[:, :3].items():
        word = cells.each_distinct(column, lambda c: plain(c) if isinstance(c, str) else "")
        marked = word.isin(SUMMARIES) & (word.isin(SUMMARIES).mean() <= 0.34)
        found |= marked | word.isin(FURTHER) & marked.rolling(9, 1, center=True).max().astype(bool)
    return found
