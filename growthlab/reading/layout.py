"""Find the table in a sheet: its header among the titles, its units, and where its data end."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from growthlab.checks import DataError, name_rows
from growthlab.reading import cells
from growthlab.reading.files import MOST_ROWS, Grid, too_large
from growthlab.reading.headers import Header, plain

SUMMARIES = {"total", "totals", "subtotal", "grandtotal", "sum", "mean", "average", "median"}
FURTHER = {"sd", "se", "min", "max", "n"}  # might be a place or a person, unless beside those
SEARCHED = 60  # rows in which to look for the header


@dataclass
class Layout:
    """The `cells` under their headers, and the `units` of a second row of headers."""

    cells: pd.DataFrame
    attrs: dict[Any, Any]
    delimiter: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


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


def _numeric(body: pd.DataFrame) -> bool:
    """Whether a sheet looks like data rather than notes: two columns that are mostly numbers."""
    shares = (
        body.head(SEARCHED).map(lambda cell: isinstance(cell, int | float) and cell == cell).mean()
    )
    return len(body) > 1 and (shares > 0.5).sum() > 1


def _units(row: pd.Series) -> dict[str, str]:
    """The units in a row, if that is what the row is for."""
    texts = row.dropna()
    units = {name: f"({text})" for name, text in texts.items() if Header.of(f"({text})").unit}
    numbers = any(character.isdigit() for text in texts for character in str(text))
    return {} if numbers else units


def _overlong(grid: Grid, header: int, body: pd.DataFrame) -> list[str]:
    """A row with more cells than the header may have them under the wrong names."""
    if grid.widths is None:
        return []
    beyond = body.loc[:, body.columns >= grid.widths[header - 1]].notna().any(axis=1)
    cure = "Check for a missing header, or for decimal commas in a comma-separated file."
    if len(body) and beyond.all():
        raise DataError(f"Every row has more cells than the header. {cure}")
    rows = name_rows(body.index[beyond])
    return [f"There are more cells than headers in {rows}. {cure}"] * bool(beyond.any())


def from_grids(found: dict[str, Grid], named: list[str]) -> Layout:
    filled = {name: g for name, grid in found.items() if not (g := _trimmed(grid.cells)).empty}
    if not filled:
        raise DataError("The file is empty.")
    heads = {name: _header_row(grid, named) for name, grid in filled.items()}
    bodies = {name: filled[name].loc[row + 1 :] for name, (_, row) in heads.items()}
    with_data = [n for n, body in bodies.items() if len(body) and (heads[n][0] or _numeric(body))]
    if len(with_data) > 1:
        raise DataError(f"Several sheets hold data: {with_data}. Choose one with sheet=.")
    name = (with_data or list(filled))[0]
    top, problems = (
        filled[name].loc[: heads[name][1]],
        _overlong(found[name], heads[name][1], bodies[name]),
    )
    body = bodies[name].set_axis(_distinct(top.iloc[-1].tolist()), axis=1)
    units = _units(body.iloc[0]) if len(body) else {}
    simulated = any(str(cell).casefold().startswith("simulated") for cell in top.to_numpy().ravel())
    attrs = {"simulated": True} if simulated else {}
    return Layout(body.iloc[int(bool(units)) :], attrs, found[name].delimiter, units, problems)


def from_frame(frame: pd.DataFrame) -> Layout:
    if len(frame) > MOST_ROWS:
        raise too_large("The table has too many rows")
    table = frame.set_axis(_distinct(list(frame.columns)), axis=1)
    table = table if frame.index.is_unique else table.reset_index(drop=True)
    for name, column in table.items():
        if column.dtype == object and not column.map(pd.api.types.is_hashable).all():
            raise DataError(f"Column {name!r} holds lists or the like. Drop it.")
    spans = {name: table[name] / pd.Timedelta(days=1) for name in table.select_dtypes("timedelta")}
    return Layout(table.assign(**spans), dict(frame.attrs), units=dict.fromkeys(spans, "(days)"))


def summary_rows(table: pd.DataFrame) -> pd.Series:
    """Rows labelled "Total" or the like in one of the first columns, where such words are rare."""
    found = pd.Series(False, table.index)
    for _, column in table.iloc[:, :3].items():
        word = cells.each_distinct(column, lambda c: plain(c) if isinstance(c, str) else "")
        marked = word.isin(SUMMARIES) & (word.isin(SUMMARIES).mean() <= 0.34)
        found |= marked | word.isin(FURTHER) & marked.rolling(9, 1, center=True).max().astype(bool)
    return found
