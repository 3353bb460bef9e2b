"""Which columns are separate readings of one vertebra. A consensus or a known age is none."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, readings_in, require_columns
from growthlab.tables.cells import as_numbers
from growthlab.tables.headers import Header, meanings, plain

LABELS = ("animal", "sex", "species", "n")
NOT_A_READER = re.compile("consens|agree|final|true|known|best|assigned|mean|median|modal|mode$")


def _numeric(table: pd.DataFrame, names: list[Hashable]) -> pd.DataFrame:
    columns = {name: as_numbers(table, name) for name in names}
    found = {name: values for name, values in columns.items() if np.isfinite(values).any()}
    return pd.DataFrame(found)


def _follows(column: pd.Series, others: pd.Series) -> bool:
    """Whether a column rises with the other readings, and is about as large."""
    pairs = pd.DataFrame({"column": column, "others": others}).dropna()
    if not len(pairs) or pairs.mean().max() > 2 * pairs.mean().min() + 1:
        return False
    close = (abs(pairs["column"] - pairs["others"]) <= 1).mean() > 0.9
    return bool(pairs.corr().to_numpy()[0, 1] > 0.6 or (close and pairs["others"].std() < 1))


def _is_consensus(column: pd.Series, others: pd.DataFrame) -> bool:
    """Whether a column never differs where the others agree, though a reader would, often."""
    read = (others.count(axis=1) > 1) & column.notna()
    agreed = read & (others.max(axis=1) == others.min(axis=1))
    expected = agreed.sum() * (1 - agreed.sum() / max(read.sum(), 1)) / 2
    return bool(expected >= 4 and (column == others.max(axis=1))[agreed].all())


def _start(name: Hashable) -> str:
    return plain(name)[:-1] or str(name)


def _by_shape(counts: pd.DataFrame) -> list[Hashable]:
    """The largest set of columns that follow one of them."""
    first = list(counts)[:12]
    sets = [[name for name in first if _follows(counts[name], counts[one])] for one in first]
    return max(sets, key=len, default=[])


def find_readers(table: pd.DataFrame) -> tuple[list[Hashable], list[Note]]:
    """The columns of readings, and what there is to say of those that were passed over.

    A header such as "Reader 2" is enough. Any other column must follow the rest.
    """
    roles = {name: Header.of(name).role for name in table}
    numbered = [n for n in table if roles[n] == "age" and re.search(r"\d$", str(n))]  # "Age 2"
    stated = [name for name in table if roles[name] == "reader" or name in numbered]
    unknown = [n for n in table if roles[n] in (None, "age") and n not in stated]
    settled = [n for n in unknown if roles[n] == "age" or NOT_A_READER.search(plain(n))]
    unknown = [n for n in unknown if n not in settled and not meanings(n) & {"months", "years"}]
    counts = _numeric(table, [*stated, *unknown[:30]])
    readers = [name for name in stated if name in counts]
    if len(readers) < 2:
        readers = _by_shape(counts)
    typical = counts[readers].median(axis=1)
    readers = [name for name in counts if name in readers or _follows(counts[name], typical)]
    said: list[Note] = []
    for name in [name for name in readers[::-1] if name not in stated]:
        others = [other for other in readers if other != name]
        kin = [other for other in others if _start(other) == _start(name)]  # "otolith1", "otolithC"
        if _is_consensus(counts[name], counts[kin if len(kin) > 1 else others]):
            readers.remove(name)
            text = (
                f"Column {name!r} always matches the others where they agree, so it was taken for "
                "their consensus, and left out. If it is a reading, list it in readers=."
            )
            said.append(Problem("consensus_left_out", text, [name]))
    starts = Counter(_start(name) for name in readers if name not in stated)
    if sum(columns > 1 for columns in starts.values()) > 1:
        text = f"{readers} may be of different structures, and were compared all together. "
        said.append(Problem("several_structures", f"{text}List those of one in readers=.", readers))
    if settled := list(_numeric(table, settled)):
        in_the_file = [name for name in settled if name != "age"]  # `read` copies one to "age"
        text = f"Left out, as a consensus or a known age: {in_the_file or settled}."
        said.append(Note("not_a_reader", text, settled))
    return [name for name in table if name in readers], said


def readers_of(
    table: pd.DataFrame, given: Sequence[Hashable] | None
) -> tuple[list[Hashable], list[Note]]:
    """The readings of a table that a method was given: as listed, as read, or else as found."""
    require_columns(table, [])
    if isinstance(given, str) or (given is not None and len(set(given)) < 2):
        raise DataError(f"readers must list two or more columns, not {given!r}.")
    if given is not None:
        return list(dict.fromkeys(given)), []
    require_columns(table, list(table))
    others = [name for name in table if Header.of(name).role not in LABELS]
    if len(others) == 2 and not {"length", "weight"} & {Header.of(n).role for n in others}:
        return _the_only_two(table, others)
    found, said = find_readers(table)
    read = [name for name in table.attrs.get("readers", ()) if name in table]
    if len(read) > 1:
        seen = table.attrs.get("taken", ())
        found = [name for name in table if name in read or (name in found and name not in seen)]
        said = [note for note in said if not set(note.columns) & set(found)]
    if len(found) < 2:
        raise DataError(
            "Precision needs two or more readings, each in a column of its own. If the table has "
            f"them, list them in readers=. Its columns are {list(table)[:40]}.",
            code="too_few_readings",
        )
    spoken_for = {*found, *(name for note in said for name in note.columns)}
    if skipped := [name for name in others if name not in spoken_for]:
        said.append(Note("columns_left_out", f"Not taken for readings: {skipped[:15]}.", skipped))
    return found, said


def _the_only_two(table: pd.DataFrame, pair: list[Hashable]) -> tuple[list[Hashable], list[Note]]:
    """Two columns and no more are meant to be compared, whatever their headers."""
    typical = pd.DataFrame(readings_in(table, pair), columns=pair).mean()
    if typical.max() > 2.5 * typical.min() + 2:
        raise DataError(
            f"Column {typical.idxmax()!r} is far above {typical.idxmin()!r}, so one of them is "
            "probably no reading. Pass only the columns of readings.",
            code="not_a_reading",
        )
    if not (settled := [name for name in pair if NOT_A_READER.search(plain(name))]):
        return pair, []
    said = (
        f"{settled} may be a consensus or a known age, and was used for want of a second reader. "
        "If it is such, these figures are not the readers' precision: see age_bias."
    )
    return pair, [Problem("not_a_reader", said, settled)]
