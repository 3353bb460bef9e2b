"""Give their usual names to the columns of animals, species, counts, maturity, weight and radius.

The file's own columns stay as they are, and the new ones come after them.
"""

import pandas as pd

from growthlab.checks import Note
from growthlab.tables import clues
from growthlab.tables.headers import STATES, Header, column_for
from growthlab.tables.rows import count_column
from growthlab.tables.words import maturity_words, spelled


def _maturity(column: pd.Series, notes: list[str]) -> pd.Series | None:
    """Words become 1 or 0. Shares and counts stay as they are, and stages are not guessed at."""
    words = spelled(column)
    meaning, numeric = maturity_words(words), column.dtype.kind in "fi"
    rank, shares = Header.of(column.name).rank, numeric and 0 <= column.min() < column.max() <= 1
    if numeric and (rank < STATES or (rank == STATES and shares)):
        return column
    if not numeric and words.isin(list(meaning)).all():
        return words.map(meaning).astype(float)
    stages = column[numeric | ~words.isin(list(meaning))].dropna().unique()[:6].tolist()
    notes.append(
        Note(
            "unclear_stages",
            f"Column {column.name!r} holds {stages}, which were not interpreted. For maturity(), "
            "add a column 'mature' with 1 for the stages that are mature, and 0 for the others.",
            [column.name],
        )
    )
    return None


def with_usual_names(table: pd.DataFrame, used: dict[str, str], notes: list[str]) -> pd.DataFrame:
    """Add the columns, and record in `used` which header each came from."""
    animal, n = used.get("tag", clues.animal_column(table)), count_column(table, list(table))
    sources = {role: column_for(table, role) for role in ("species", "mature", "weight", "radius")}
    counted = n is not None and (n == "n" or animal is None) and not clues.why_no_counts(table, n)
    for role, name in ({"animal": animal, "n": n if counted else None} | sources).items():
        if name is None or name not in table:
            continue
        if role not in table:
            column = _maturity(table[name], notes) if role == "mature" else table[name]
            if column is None:
                continue
            table = table.assign(**{role: column})
        used.setdefault(role, str(name))
    return table
