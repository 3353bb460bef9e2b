"""Give their usual names to the columns that a table may have besides those of its kind.

The file's own columns stay, and the new ones come after them.
"""

import pandas as pd

from growthlab.checks import DataError, Note
from growthlab.tables import cells, names
from growthlab.tables.band_sheets import with_bands
from growthlab.tables.bands import find_bands
from growthlab.tables.cross_tables import are_sizes
from growthlab.tables.headers import IMMATURE, STATES, Header, plain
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
    filled = page.table[name][~spelled(page.table[name]).isin(MISSING)]
    if not named and cells.to_numbers(filled, "either").isna().mean() > 0.5:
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
        readers = [] if are_sizes(page.numeric[readers]) else readers
        page.say(*(said if readers else ()))
    if readers:
        page.attrs["readers"] = tuple(readers)
        page.several |= dict.fromkeys(readers, "readers")
    return table.assign(**{n: page.measurement(n, table.index) for n in readers})


def _with_counts_and_names(page: Sheet, table: pd.DataFrame) -> pd.DataFrame:
    given: dict[str, Verdict] = {role: Verdict() for role in ("animal", "n") if role in page.denied}
    if "tag" in page.named or "tag" in page.used:
        page.used["animal"] = tag = page.used.get("tag") or page.find("tag")
        given["animal"] = Verdict(page.labels.get(tag, "animal"), given=True)  # pairing makes one
    for role in [role for role in FIRST if role in page.named and role not in given]:
        given[role] = Verdict(page.labels[page.find(role)], given=True)
    table.attrs = page.attrs | {"columns": dict(page.used), "passed_over": page.passed_over(table)}
    found = verdicts(table, [*page.readers, *table.filter(["release_length", "years"])], given)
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
            table = with_bands(page, table, bands)
        table = _with_readers(page, table, kind == "readings")
    table = _with_counts_and_names(page, table)
    if "n" not in page.used and "mature" in table and table["mature"].dtype.kind in "fi":
        counted = [n for n in page.free if plain(n) in IMMATURE and table["mature"].max() > 1]
        page.several |= dict.fromkeys(counted, "number immature")
    roles = [role for role in [*found, *FIRST, *page.used] if role in page.used]
    page.used = {role: page.used[role] for role in roles}
    return table[[name for name in dict.fromkeys([*own, *FIRST, *table]) if name in table]]
