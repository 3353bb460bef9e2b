"""Readers' counts that are kept with a row for each reading."""

import re

import pandas as pd

from growthlab.checks import DataError, Note, at_most
from growthlab.tables import cells
from growthlab.tables.grid import MOST_CELLS, MOST_COLUMNS
from growthlab.tables.headers import plain
from growthlab.tables.sheet import Sheet

WHO = re.compile("(reader|ager|observer)(id|name|no|number|initials)?")
COUNT = re.compile("(band|ring)?counts?|bands|rings|reading")


def reader_and_count(page: Sheet) -> tuple[str, str] | None:
    """The column that names the reader, and that of the count, if the table has that layout."""
    who = [name for name in page.free if WHO.fullmatch(plain(name))]
    count = [*page.headed("age"), *(name for name in page.free if COUNT.fullmatch(plain(name)))]
    wide = "readers" in page.series or len(page.headed("readers")) > 1
    return (who[0], count[0]) if who and count and page.has("animal") and not wide else None


def a_row_an_animal(page: Sheet, who: str, count: str) -> pd.DataFrame:
    """A column for each reader, and another for each further reading by the same reader."""
    name = page.find("animal")
    for header in (name, who):
        blank = cells.each_distinct(page.table[header], cells.is_missing, bool)
        page.leave_out(blank, Note("blank_values", f"{header!r} is blank or marked as missing"))
    page.several |= {who: "the reader", count: "readers"}
    table = page.kept({}, without=[who, count])
    animal, reader = (
        cells.each_distinct(page.table[header][table.index], lambda c: str(cells.as_whole(c)))
        for header in (name, who)
    )
    again = reader.groupby([animal, reader]).cumcount()
    reading = "reader " + reader + (" (" + (again + 1).astype(str) + ")").where(again > 0, "")
    at_most("The number of readings of each animal", reading.nunique(), MOST_COLUMNS)
    at_most("Animals times readings", animal.nunique() * reading.nunique(), MOST_CELLS)
    if reading.nunique() < 2 or animal.is_unique:
        said = f"No animal in {name!r} has two readings, and precision needs two."
        raise DataError(said, code="too_few_readings")
    rows = {"animal": animal, "reading": reading, "count": page.measurement(count, table.index)}
    wide = pd.DataFrame(rows).pivot(index="animal", columns="reading", values="count")
    first = animal.drop_duplicates()
    wide = wide.loc[first].set_axis(first.index).rename_axis(columns=None)
    said = f"Each row was taken for one reading. The {len(table)} rows give {len(wide)} animals."
    page.say(Note("readings_gathered", said))
    page.attrs["readers"] = tuple(wide)
    return wide.assign(animal=first).join(table.drop(columns=list(wide), errors="ignore"))
