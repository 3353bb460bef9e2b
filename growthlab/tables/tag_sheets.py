"""From a sheet to a table of recaptures."""

from dataclasses import replace

import pandas as pd

from growthlab.checks import DataError, Note, Problem
from growthlab.tables import guesses, units
from growthlab.tables.asking import Unsettled
from growthlab.tables.captures import paired
from growthlab.tables.date_parts import with_date_parts
from growthlab.tables.extras import with_extras
from growthlab.tables.headers import Header
from growthlab.tables.keywords import Options
from growthlab.tables.kinds import LENGTHS, has_a_row_a_capture
from growthlab.tables.liberty import ENDS, times_at_liberty
from growthlab.tables.sheet import Sheet, repeated_records
from growthlab.tables.slips import refuse_swapped, suspect_tags


def _plain_ends(page: Sheet, role: str, ends: tuple[str, str]) -> None:
    """A plain "Length" is the end that no header names, and "Length" twice is both, in order."""
    plain, missing = page.candidates(role), [end for end in ends if not page.has(end)]
    if len(plain) == len(missing) and len({page.full_header(name) for name in plain}) == 1:
        dates = [list(page.table).index(name) for name in map(page.best, ENDS) if name]
        backwards = role == "length" and dates != sorted(dates)
        for name, end in zip(plain[::-1] if backwards else plain, missing, strict=True):
            page.headers[name] = replace(page.headers[name], role=end)


def _unusual_ends(page: Sheet) -> None:
    """Find the two lengths by their values, where no header means either."""
    if len(pairs := guesses.ends(page.table[page.free])) != 1:
        return
    named: Options = dict(zip(LENGTHS, pairs[0], strict=True))
    if not guesses.one_measure(*pairs[0]):
        choices = " and ".join(f"{end}={name!r}" for end, name in named.items())
        said = f"No headers clearly mean the two lengths. They could be {choices}."
        raise Unsettled(said, named, code="unclear_header")
    for end, name in zip(LENGTHS, pairs[0], strict=True):
        page.headers[name] = Header(end, unit=page.headers[name].unit)
    said = (
        f"{list(pairs[0])} were taken for the lengths, since the second grows from the first. If "
        "they are not, name the lengths with release_length= and recapture_length=."
    )
    page.problems.append(Problem("unclear_header", said))


def _a_row_a_recapture(page: Sheet, dayfirst: bool | None) -> pd.DataFrame:
    if not ({"days", "years"} & set(page.named) or page.has("liberty")):
        _plain_ends(page, "date", ENDS)
    if not (page.has("release_length") and page.has("increment")):
        _plain_ends(page, "length", LENGTHS)
    if not any(map(page.has, LENGTHS)):
        _unusual_ends(page)
    gains = "increment" in page.named or (page.has("increment") and not page.has(LENGTHS[1]))
    first, second = page.find("release_length"), page.find("increment" if gains else LENGTHS[1])
    if "tag" in page.named:
        page.find("tag")
    times = times_at_liberty(page, [first, second], dayfirst)
    release, recapture = page.numbers(first, second)
    recapture = recapture * units.to_first_unit(page, first, second) + (release if gains else 0)
    page.leave_out(
        (release <= 0) | (recapture <= 0), Note("not_positive", "a length is zero or negative")
    )
    page.leave_out(
        times["years"] < 0, Note("negative_time", "the recapture comes before the release")
    )
    table = page.kept({"release_length": release, "recapture_length": recapture, **times})
    try:
        refuse_swapped(*(table[name].to_numpy() for name in LENGTHS))
    except DataError as error:
        swapped: Options = dict(zip(LENGTHS, (second, first), strict=True))
        raise Unsettled(str(error), swapped, code=error.code) from None
    return table


def tag_table(page: Sheet, dayfirst: bool | None) -> pd.DataFrame:
    page = with_date_parts(page)
    both_ends = [key for key in (*LENGTHS, *ENDS, "days", "years") if key in page.named]
    if both_ends and {"date", "length"} & set(page.named):
        raise DataError(
            f"date= and length= are for a table with one row a capture, and {both_ends[0]}= for "
            "one with both ends of a recapture in each row. Give only those that suit yours."
        )
    table = (paired if has_a_row_a_capture(page) else _a_row_a_recapture)(page, dayfirst)
    table = with_extras(page, table, "tags")
    slips = suspect_tags(table.index, {n: table[n].to_numpy()[None] for n in (*LENGTHS, "years")})
    return page.finish(table, "tags", slips + repeated_records(table))
