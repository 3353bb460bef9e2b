"""A column of maturity, however it was kept, as a row for each animal with a 1 or a 0."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from growthlab.checks import Array, DataError, Note, Problem, name_rows, numbers, require_columns
from growthlab.tables.counts import repeats_within_groups
from growthlab.tables.headers import IMMATURE, STAGES, STATES, Header, plain
from growthlab.tables.roles import headed, verdicts
from growthlab.tables.rows import Rows, own_header, rows_of, several_species, tidied, written_out
from growthlab.tables.words import MATURE, maturity_words, spelled


def _recode(name: Hashable, values: list[object], unclear: str) -> DataError:
    """The cure is a line to complete. Only words that we know are filled in."""
    known = {
        value: MATURE.get(str(value).strip().casefold()) for value in sorted(values, key=str)[:12]
    }
    codes = [
        f"{value!r}: {'?' if state is None or str(value)[:1].isdigit() else format(state, 'g')}"
        for value, state in known.items()
        if state is None or not np.isnan(state)
    ]
    return DataError(
        f"Column {name!r} {unclear}. Studies differ in which stages count as mature, so say which "
        f"do. Put 1 for mature or 0 for immature in place of each ? in "
        f"table.assign(mature=table[{name!r}].map({{{', '.join(codes)}}}))",
        code="unclear_stages",
    )


def _as_numbers(table: pd.DataFrame, name: Hashable) -> Array:
    """Words become 1 or 0, a percentage becomes a share, and other numbers stay."""
    words = spelled(table[name])
    meaning = maturity_words(words)
    values = pd.to_numeric(words.str.removesuffix("%"), errors="coerce").to_numpy(float)
    if (unclear := np.isnan(values) & ~words.isin(list(meaning)).to_numpy()).any():
        where = f"holds text, such as {table[name][unclear].iloc[0]!r},"
        stages = table[name].dropna().unique().tolist()
        raise _recode(name, stages, f"{where} in {name_rows(table.index[unclear])}")
    header = str(table.attrs.get("columns", {}).get(name, name)).casefold()
    if words.str.endswith("%").any() or any(sign in header for sign in ("%", "perc", "pct")):
        return values / (100 if np.any(values > 1) or words.str.endswith("%").any() else 1)
    return np.where(np.isnan(values), words.map(meaning).to_numpy(float), values)


def _sample_sizes(table: pd.DataFrame, against: str) -> tuple[Array, Hashable, str] | None:
    """How many animals each row is of; the column that says so; and that source in words."""
    if (n := verdicts(table, [against])["n"].column) is not None:
        return numbers(table, n), own_header(table, n), repr(own_header(table, n))
    for name in table:
        if plain(name) == "total":
            return numbers(table, name), name, repr(name)
        if plain(name) in IMMATURE:
            return table["mature"].to_numpy() + numbers(table, name), name, f"it and {name!r}"
    return None


def _are_counts(values: Array, n: Array) -> bool:
    return bool(not np.any(values % 1) and np.all(values <= n) and values.max() > 1)


def _mature_counts(values: Array, n: Array) -> tuple[Array, str] | None:
    """How many are mature in each row, and what the values were, if any reading fits them."""
    if _are_counts(values, n):
        return values, "the number mature"
    share = values if values.max() <= 1 else values / 100
    counts = np.round(share * n)
    if share.max() <= 1 and np.all(np.abs(counts - share * n) <= 0.0101 * n * (n > 1)):
        return counts, "the share mature" if values.max() <= 1 else "the percentage mature"
    return None


def _in_groups(rows: Rows, name: Hashable, against: str) -> Rows:
    """From a row for each class of animals, with the share or the number of them that is mature."""
    values = rows.table["mature"].to_numpy()
    if (sizes := _sample_sizes(rows.table, against)) is None:
        raise DataError(
            f"Column {name!r} is neither 0 nor 1 in {name_rows(rows.table.index[values % 1 > 0])}. "
            "If it holds shares, add a column 'n' with the number of animals behind each.",
            code="shares_without_counts",
        )
    n, column, source = sizes
    found = _mature_counts(values, n)
    if found is None or np.any(n % 1) or min(n.min(), found[0].min()) < 0:
        raise DataError(
            f"Column {name!r} is neither 0 nor 1, nor a share, a percentage or a count of the "
            f"numbers of animals in {source}. Check both columns.",
            code="shares_and_counts_disagree",
        )
    counts, kind = found
    both = [rows.table.assign(mature=1, n=counts), rows.table.assign(mature=0, n=n - counts)]
    animals = written_out(Rows(pd.concat(both)), "n").table
    header = rows.table.attrs.get("columns", {}).get(name, name)
    said = f"Column {header!r} was taken for {kind}, of {n.sum():g} animals counted in {source}."
    problems = (*several_species(animals), *rows.problems)
    if 90 <= values.max() <= 100 and np.all(counts <= 0.9 * n) and _are_counts(values, n):
        problems += (
            Problem(
                "counts_or_percentages",
                f"Column {header!r} may hold percentages. If so, divide it by 100.",
            ),
        )
    return Rows(
        animals, None, (Note("counted_animals", said, [header, column]), *rows.notes), problems
    )


def mature_rows(table: pd.DataFrame, against: str) -> Rows:
    """Rows with `mature` as 1 or 0, from words, states with or without counts, shares or counts."""
    read = tidied(table, [against])
    rows = _states(read.table, against)
    return replace(rows, notes=read.notes, problems=read.problems).saying(
        *rows.notes, *rows.problems
    )


def _states(table: pd.DataFrame, against: str) -> Rows:
    name = next((column for column in headed(table, "mature") if column != against), "mature")
    require_columns(table, [name])
    values = _as_numbers(table, name)
    known, coded = values[~np.isnan(values)], table.assign(mature=values)
    optional = ["mature"] if against == "length" else ["mature", against]  # as ages may be
    numbered = Header.of(name).rank >= STAGES and table[name].dtype.kind in "fi"
    if set(known) <= {0, 1} and not numbered:
        return rows_of(coded, [against, "mature"]).with_values(*optional)
    could_be_counts = (
        Header.of(name).rank < STATES
        and _sample_sizes(coded.dropna(subset=["mature"]), against) is not None
        and not repeats_within_groups(table.drop(columns=[name]), against)
    )
    if could_be_counts or np.any(known % 1):
        return _in_groups(Rows(coded).with_values(*optional), name, against)
    odd = table.index[~np.isin(values, [0, 1]) & ~np.isnan(values)]
    unclear = f"is neither 0 nor 1 in {name_rows(odd)}" if len(odd) else "holds numbered stages"
    raise _recode(name, table[name].dropna().unique().tolist(), unclear)
