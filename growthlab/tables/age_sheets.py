"""From a sheet to a table with a row for each animal: its age, size, readings or bands."""

import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells, units
from growthlab.tables.extras import with_extras
from growthlab.tables.headers import Header, plain
from growthlab.tables.long_readings import a_row_an_animal, reader_and_count
from growthlab.tables.sheet import Sheet, repeated_records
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
                "before you fit one, with .query('age != age.max()').",
            )
        )
    if not keep_unaged or given.isna().all():
        page.require(name, given, "a number")
    ages = units.in_years(page, name, given)
    if not keep_unaged:
        counts = {"unaged": int(given.isna().sum()), "aged": int(given.count())}
        page.attrs = page.attrs | (counts if given.hasnans else {})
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


def _totals(page: Sheet) -> None:
    """Beside the number that are mature, "Total" is the number of animals, and no length."""
    for name in page.candidates("length"):
        if plain(name) == "total" and (mature := page.best("mature")) and not page.has("n"):
            total, values = (cells.to_numbers(page.table[n], "either") for n in (name, mature))
            if not set(values.dropna()) <= {0, 1} and not (total % 1).any():
                page.named["n"] = name


def _consensus(page: Sheet) -> None:
    """Beside the readers' counts, their consensus is the age."""
    agreed = [name for name in page.free if plain(name) == "consensus"]
    if agreed and page.headed("readers")[1:] and not page.has("age") and "age" not in page.denied:
        page.headers[agreed[0]] = Header("age")


def _wanted(page: Sheet, kind: str, keep_unaged: bool) -> list[str]:
    """Which of age and length to read. Those that the kind needs are, even if no header fits."""
    needs = {"ages": ["age", "length"], "animals": ["length"]}.get(kind, [])
    if kind == "measured":  # for read_ages, a table of maturity or of weights needs no age
        spared = page.has("mature") or page.has("weight")
        spared = spared and (keep_unaged or all(page.headers[n].role for n in page.hinted("age")))
        needs = ["length"] if spared else ["age", "length"]
    if (
        "length" in page.denied
        or page.has("age")
        and page.has("mature")
        and not page.hinted("length")
    ):
        needs = ["age"] if needs else []
    wanted = [key for key in ("age", "length") if key in needs or page.has(key)]
    if kind == "readings":  # it can do without either, and "Age 2" is one of the readings
        return [
            k for k in wanted if len(page.headed(k)) == 1 and not page.headed(k)[0][-1].isdigit()
        ]
    if wanted == ["length"] and kind != "radii" and (ages := page.hinted("age")):
        said = f"No header clearly means age. If one of {ages[:10]} does, name it as age=."
        readings = all(page.headers[name].role for name in ages)
        page.say(Note("unclear_header", said) if readings else Problem("unclear_header", said))
    return list(wanted)


def _one_of_several(page: Sheet, name: str) -> None:
    """ "Age 2" may be the final age, or only the second of several readings."""
    if "age" not in page.named and name[-1].isdigit() and (others := page.headed("readers")):
        said = (
            f"{name!r} was taken for the age, and not {others[:10]}. To choose, name one as age=."
        )
        page.say(Problem("unclear_header", said, [name]))


def _identified(table: pd.DataFrame) -> bool:
    """Whether some column tells the animals apart. Twins may share every measurement."""
    texts = [c for name, c in table.items() if c.dtype.kind == "O" and Header.of(name).role is None]
    return "animal" in table or any(column.nunique() > 0.7 * len(table) for column in texts)


def _require_its_columns(page: Sheet, kind: str) -> None:
    if kind == "readings" and not page.readers:
        said = "No two columns are clearly readings of the same animals. List them in readers=."
        raise DataError(f"{said} {page.listed}", code="too_few_readings")
    if kind == "radii" and "bands" not in page.attrs:
        raise DataError(
            "No numbered columns have the shape of radii or of ring widths. Name the start that "
            f"they share, or list them, with bands= or widths=. {page.listed}",
            code="no_radii",
        )


def age_table(page: Sheet, kind: str, keep_unaged: bool) -> pd.DataFrame:
    if kind == "readings" and (layout := reader_and_count(page)):
        return page.finish(a_row_an_animal(page, *layout), kind, [])
    _totals(page)
    _consensus(page)
    names = {keyword: page.find(keyword) for keyword in _wanted(page, kind, keep_unaged)}
    if (
        kind == "animals"
        and not (page.has("weight") or page.has("mature"))
        and page.hinted("weight")
    ):
        page.find("weight")  # which refuses, and says what it could be
    page.find_decimal(list(names.values()))
    columns = {}
    if "age" in names:
        columns["age"] = _ages(page, names["age"], keep_unaged)
        _one_of_several(page, names["age"])
    if "length" in names:
        lengths = page.parse(names["length"])
        if kind != "readings":  # those of an unmeasured animal still count
            page.require(names["length"], lengths, "a number")
            page.leave_out(lengths <= 0, Note("not_positive", "the length is zero or negative"))
        columns["length"] = units.in_one_unit(page, names["length"], lengths)
    table = with_extras(page, page.kept(columns), kind)
    _require_its_columns(page, kind)
    if kind == "readings":
        unread = table[page.readers].isna().all(axis=1)
        page.leave_out(unread, Note("blank_values", "there is no reading"))
        table = table[~unread]
        if "age" in names:  # it keeps its header too, by which `age_bias` may be asked for it
            table = table.assign(**{names["age"]: table["age"]})
    suspects = repeated_records(table) if _identified(table) else []
    if len(names) == 2 and len(aged := table[table["age"].notna() & (table["length"] > 0)]):
        data = {name: aged[name].to_numpy(float)[None] for name in names}
        suspects = suspect_ages(aged.index, data) + suspects
    if kind == "measured":
        kind = "ages" if "age" in names else "animals"
    return page.finish(table, kind, suspects)
