"""From a sheet to a table of recaptures."""

import pandas as pd

from growthlab.checks import DataError, Note
from growthlab.tables import units
from growthlab.tables.asking import Options, Unsettled, call
from growthlab.tables.captures import paired
from growthlab.tables.date_parts import join_date_parts
from growthlab.tables.kinds import LENGTHS, has_a_row_a_capture, has_both_ends, holds_ages
from growthlab.tables.liberty import times_at_liberty
from growthlab.tables.sheet import Sheet, Source, repeated_records
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import COLUMNS, refuse_swapped, tag_batch


def _a_row_a_recapture(page: Sheet, dayfirst: bool | None) -> pd.DataFrame:
    gains = page.has("increment") and not page.has("recapture_length")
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


def tag_table(source: Source, options: Options) -> pd.DataFrame:
    page = Sheet(source, options)
    join_date_parts(page)
    dayfirst = None if options.get("dayfirst") is None else bool(options["dayfirst"])
    if holds_ages(page) and not (page.named or has_both_ends(page) or has_a_row_a_capture(page)):
        cure = call("read_ages", source.given, options | {"dayfirst": None})
        raise DataError(
            f"This looks like a table of ages. Read it with {cure}", code="wrong_reader"
        )
    if not has_a_row_a_capture(page):
        table = _a_row_a_recapture(page, dayfirst)
    elif others := [key for key in page.named if key not in ("tag", "date", "length")]:
        raise DataError(
            f"date= and length= are for a table with one row a capture, and {others[0]}= for one "
            "with both ends of a recapture in each row. Give only those that suit yours."
        )
    else:
        table = paired(page, dayfirst)
    columns = [table[name].to_numpy() for name in COLUMNS]
    slips = suspect_tags(table.index, tag_batch(*(column[None] for column in columns)))
    return page.finish(table, slips + repeated_records(table))
