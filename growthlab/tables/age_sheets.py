"""From a sheet to a table of ages and lengths, or of maturity or weights."""

import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells, units
from growthlab.tables.ages import age_data
from growthlab.tables.asking import Options, call
from growthlab.tables.headers import Header
from growthlab.tables.kinds import has_both_ends, holds_tags
from growthlab.tables.sheet import Sheet, Source, repeated_records
from growthlab.tables.slips import suspect_ages

EMBRYO = -4  # years; no age is lower


def _without_plus(age: cells.Cell) -> cells.Cell:
    """Age groups are often written 0+, 1+ and so on."""
    return age.removesuffix("+") if isinstance(age, str) else age


def _ages(page: Sheet, name: str, keep_unaged: bool) -> pd.Series:
    plus = cells.each_distinct(page.table[name], lambda age: age != _without_plus(age), bool)
    page.table[name] = cells.each_distinct(page.table[name], _without_plus)
    given = page.parse(name)
    if given[plus].min() == given.max() > given.min():
        page.problems.append(
            Problem(
                "plus_group",
                f"Only the oldest age has a plus, so {given.max():g}+ may mean that age or older. "
                "Such animals were kept, and will bend a growth curve upward. Leave them out "
                "before you fit one, with .query('age < age.max()').",
            )
        )
    if not keep_unaged or given.isna().all():
        page.require(name, given, "a number")
    ages = units.in_years(page, name, given)
    if not keep_unaged:
        page.attrs = page.attrs | ({"unaged": int(given.isna().sum())} if given.hasnans else {})
        page.leave_out(
            ages < EMBRYO, Note("impossible_age", "the age is too far below zero for an embryo")
        )
        return ages
    blank = cells.each_distinct(page.table[name], cells.is_missing, bool)
    if (unread := ~blank & ~(ages >= EMBRYO)).any():
        rows = name_rows(ages.index[unread])
        page.problems.append(
            Problem(
                "unreadable_age", f"{name!r} is no age in {rows}, so the animal is kept as unaged."
            )
        )
    return ages.mask(unread)


def _wanted(page: Sheet, keep_unaged: bool) -> list[str]:
    """Age and length. But a table of weights needs no age, and one of maturity needs only one."""
    if page.has("age"):
        alone = page.has("mature") and not page.has("length") and not page.guess("length")
        return ["age"] if alone else ["age", "length"]
    if not (page.has("mature") or page.has("weight")):
        return ["age", "length"]
    if not (guess := page.guess("age")):
        return ["length"]
    if not (keep_unaged and page.has("length")):
        return ["age", "length"]
    page.problems.append(
        Problem(
            "unclear_header",
            f"No header clearly means age. If {guess['age']!r} does, name it as age=.",
        )
    )
    return ["length"]


def _identified(table: pd.DataFrame) -> bool:
    """Whether some column tells the animals apart. Twins may share every measurement."""
    texts = [c for name, c in table.items() if c.dtype.kind == "O" and Header.of(name).role is None]
    return "animal" in table or any(column.nunique() > 0.7 * len(table) for column in texts)


def age_table(source: Source, options: Options) -> pd.DataFrame:
    page, keep_unaged = Sheet(source, options), bool(options.get("keep_unaged"))
    tags = not page.named and not page.has("age") and holds_tags(page)
    if tags and (has_both_ends(page) or not (page.has("weight") or page.has("mature"))):
        cure = call("read_tags", source.given, options | {"keep_unaged": None})
        raise DataError(
            f"This looks like a table of tags. Read it with {cure}", code="wrong_reader"
        )
    names = {keyword: page.find(keyword) for keyword in _wanted(page, keep_unaged)}
    page.find_decimal(list(names.values()))
    columns = {"age": _ages(page, names["age"], keep_unaged)} if "age" in names else {}
    if "length" in names:
        (lengths,) = page.numbers(names["length"])
        columns["length"] = units.in_one_unit(page, names["length"], lengths)
        page.leave_out(lengths <= 0, Note("not_positive", "the length is zero or negative"))
    table = page.kept(columns)
    suspects = repeated_records(table) if _identified(table) else []
    if len(names) == 2 and len(aged := table.dropna(subset="age")):
        suspects = suspect_ages(aged.index, age_data(aged)) + suspects
    return page.finish(table, suspects)
