"""Give their usual names to the columns that a table may have besides those of its kind.

The file's own columns stay, and the new ones come after them.
"""

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem
from growthlab.tables import cells, names
from growthlab.tables.bands import Bands, added_up, find_bands
from growthlab.tables.headers import STATES, Header
from growthlab.tables.readings import find_readers
from growthlab.tables.roles import Verdict, verdicts, with_record
from growthlab.tables.sheet import Sheet
from growthlab.tables.words import MISSING, maturity_words, spelled

FIRST = ("animal", "n")  # of the new columns


def _maturity(page: Sheet, column: pd.Series) -> pd.Series | None:
    """Words become 1 or 0. Shares and counts stay as they are, and stages are not guessed at."""
    words = spelled(column)
    meaning, numeric = maturity_words(words), column.dtype.kind in "fi"
    rank, shares = Header.of(column.name).rank, numeric and 0 <= column.min() < column.max() <= 1
    if not numeric and words.isin(list(meaning)).all():
        return words.map(meaning).astype(float)
    if "mature" in page.named or (numeric and (rank < STATES or (rank == STATES and shares))):
        return column
    stages = column[numeric | ~words.isin(list(meaning))].dropna().unique()[:6].tolist()
    page.notes.append(
        Note(
            "unclear_stages",
            f"Column {column.name!r} holds {stages}, which were not interpreted. For maturity(), "
            "add a column 'mature' with 1 for the stages that are mature, and 0 for the others.",
            [column.name],
        )
    )
    return None


def _size(page: Sheet, name: str, rows: pd.Index, named: bool) -> pd.Series | None:
    """A weight or a radius. Unless the user named it, a column that is mostly text is none."""
    column = page.table[name]
    if (
        not named
        and cells.to_numbers(column, "either").count()
        < column[~spelled(column).isin(MISSING)].count() / 2
    ):
        return None
    try:
        return page.measurement(name, rows)
    except DataError:
        if named:
            raise
        return None  # its decimal mark is unclear, and `kept` has said that it stays as text


def _with_usual_names(page: Sheet, table: pd.DataFrame) -> pd.DataFrame:
    labels = [role for role in ("sd", "unit", "measure", "month", "edge") if role in page.named]
    for role in ("species", "mature", "weight", "radius", *labels):
        if (name := page.used.get(role) or page.best(role)) is None:
            continue
        column: pd.Series | None = table[page.labels.get(name, name)]
        if role in ("weight", "radius"):
            column = _size(page, name, table.index, role in page.named)
        elif role == "mature" and role not in table:
            column = _maturity(page, table[page.labels[name]])
        if column is not None:
            table, page.used[role] = table.assign(**{role: column}), name
    return table


def _with_readers(page: Sheet, table: pd.DataFrame, wanted: bool) -> pd.DataFrame:
    """Readings keep their headers, which name the readers."""
    readers = page.series.get("readers", [])
    if not readers and "readers" not in page.denied and (wanted or page.headed("readers")[1:]):
        found, said = find_readers(page.numeric[[name for name in page.free if name in table]])
        readers = [str(name) for name in found] if found[1:] else []
        page.say(*(said if readers else ()))
    if readers:
        page.attrs["readers"] = tuple(readers)
        page.several |= dict.fromkeys(readers, "readers")
    return table.assign(**{n: page.measurement(n, table.index) for n in readers})


def _with_edge(page: Sheet, table: pd.DataFrame, bands: Bands, given: pd.DataFrame) -> pd.DataFrame:
    """With no header for the radius: the one column that fits, or else the last measurement."""
    last = given.sum(axis=1, min_count=1) if bands.widths else given.max(axis=1)
    others = page.numeric.loc[table.index, [n for n in page.free if not page.headers[n].role]]
    others = others.drop(columns=list(given), errors="ignore")
    fitting = [n for n, c in others.items() if (last / c).dropna().between(0.5, 1.02).mean() > 0.8]
    number = given.notna().mul(list(bands.columns)).max(axis=1)
    if len(fitting) == 1 and "radius" not in page.denied:
        page.used["radius"] = name = str(fitting[0])
        table, outcome = table.assign(radius=others[name]), f"{name!r} was taken for it"
    elif "age" in table and (number <= table["age"]).mean() > 0.5:
        outcome = "the ages show that the last measurement is a band, and not the edge"
    else:
        table, outcome = table.assign(radius=last), "the last measurement was taken for the edge"
    said = f"No header clearly means the radius at capture, and {outcome}. Name it as radius=."
    page.say(Problem("radius_in_doubt", said))
    return table


def _with_bands(page: Sheet, table: pd.DataFrame, bands: Bands) -> pd.DataFrame:
    headers = [str(name) for name in bands.columns.values()]
    given = pd.DataFrame({n: page.measurement(n, table.index) for n in headers})
    if "radius" not in page.used:
        table = _with_edge(page, table, bands, given)
    radii = given.to_numpy()
    if bands.widths:
        edge = (
            cells.as_numbers(table, "radius") if "radius" in table else np.full(len(table), np.nan)
        )
        radii, said = added_up(given.assign(**table.filter(["age"])), bands, edge)
        page.say(*said)
    tidy = pd.DataFrame(radii, table.index, [f"band_{number}" for number in bands.columns])
    page.several |= dict.fromkeys(headers, "widths" if bands.widths else "bands")
    page.attrs["bands"] = tuple(headers)
    changed = [n for n in tidy if n in table and (bands.widths or n not in headers)]
    table = table.rename(columns={name: f"{name} (in file)" for name in changed})
    same = [name for name in tidy if name in table]
    return pd.concat([table.assign(**tidy[same]), tidy.drop(columns=same)], axis=1)


def _with_counts_and_names(page: Sheet, table: pd.DataFrame) -> pd.DataFrame:
    given: dict[str, Verdict] = {role: Verdict() for role in ("animal", "n") if role in page.denied}
    if tag := page.used.get("tag"):  # pairing has made its own 'animal' from the tags
        given["animal"], page.used["animal"] = (
            Verdict(page.labels.get(tag, "animal"), given=True),
            tag,
        )
    for role in [role for role in FIRST if role in page.named and role not in given]:
        given[role] = Verdict(page.labels[page.find(role)], given=True)
    table.attrs = page.attrs | {"columns": dict(page.used), "passed_over": page.passed_over(table)}
    measured = [
        *(name for name, role in page.several.items() if role == "readers"),
        *table.filter(["release_length", "years"]),
    ]
    found = verdicts(table, measured, given)
    table = with_record(table, found)
    page.attrs |= {key: table.attrs[key] for key in ("roles", "passed_over")}
    for role, verdict in found.items():
        page.say(*filter(None, [verdict.doubt]))
        if verdict.column is not None:
            table[role] = table[verdict.column]
            page.used.setdefault(role, str(verdict.column))
    if (animal := found["animal"]).repeated:
        animals = names.animal_codes(table, animal.column, animal.within)
        page.say(*names.check_names(table, page.used["animal"], animals))
    return table


def with_extras(page: Sheet, table: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Add the columns, and record in `page.used` which header each came from."""
    own, found = list(table), list(page.used)
    table = _with_usual_names(page, table)
    if kind not in ("tags", "lengths"):
        if bands := find_bands(page.numeric, page.best("radius"), page.series, page.denied):
            table = _with_bands(page, table, bands)
        table = _with_readers(page, table, kind == "readings")
    table = _with_counts_and_names(page, table)
    page.used = {
        role: page.used[role] for role in [*found, *FIRST, *page.used] if role in page.used
    }
    return table[[name for name in dict.fromkeys([*own, *FIRST, *table]) if name in table]]
