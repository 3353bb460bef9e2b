"""Guess from its values which column a keyword should name. A guess only goes into a message."""

import re
from collections import Counter

import pandas as pd

from growthlab.tables import cells
from growthlab.tables.dates import roughly
from growthlab.tables.headers import CENTIMETRES, MEASURES, YEARS, Header, meanings, plain

ROWS, COLUMNS = 300, 60  # that are looked at
SPOKEN_FOR = {"animal", "species", "sex", "n", "mature", "weight", "spread", "event", "increment"}
# Parts of words, in a few languages, that hint at what a column is.
LENGTH = re.compile("len|lngt|tall|longi|longu|compri|l[aä]nge|lungh")
AGE = re.compile("(?<![a-z])[aâ]ge|edad|idade|alter|età|band|ring|annul|count")
TIME = re.compile("time|tiempo|temps|d[ií]as|jours|tage|años|anos|liber")
OTHER = re.compile("w[ei]*gh?t|wt|mass|peso|poids|gewicht|mat(ur|$)|reader|ager|depth|^lat|^lon$")


def _unexplained(free: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in free if Header.of(name).role not in SPOKEN_FOR]
    return free[names[:COLUMNS]].head(ROWS)


def measurements(free: pd.DataFrame) -> pd.DataFrame:
    """The columns of numbers, but for row numbers, years and dates."""
    found = {}
    for name, column in _unexplained(free).items():
        values = cells.to_numbers(column, "either")
        known = values.dropna()
        serial = len(known) > 5 and known.iloc[0] % 1 == 0 and (known.diff().iloc[1:] == 1).all()
        calendar = known.between(1950, 2100).all() or known.between(20_000, 60_000).all()
        hinted = LENGTH.search(plain(name)) or AGE.search(plain(name))
        if len(known) > column.count() / 2 and (hinted or not (serial or calendar)):
            found[str(name)] = values
    return pd.DataFrame(found)


def dates(free: pd.DataFrame) -> list[str]:
    numeric, found = measurements(free), []
    for name, column in _unexplained(free).items():
        years = cells.to_numbers(column, "either")
        readable = years.between(1950, 2100) & (years % 1 > 0)
        readable |= roughly(column).notna()
        if name not in numeric and readable.sum() > column.count() / 2:
            found.append(str(name))
    return found


def tags(free: pd.DataFrame) -> list[str]:
    """The columns whose values come in twos and threes, as the tags of recaptured animals do."""
    times, numeric = dates(free), measurements(free)
    names = [name for name in list(free)[:COLUMNS] if name not in times]
    shares = {name: free[name].nunique() / len(free) for name in names if not _hints(name)}
    coded = [name for name, share in shares.items() if 0.1 < share < 1]
    return sorted(coded, key=lambda name: (name in numeric, shares[name]))


def _hints(name: str) -> set[str]:
    """What a header hints at: "length", "age", "time", or some "other" thing."""
    words, bare = meanings(name), plain(name)
    found = {
        "length": words & {"length", *MEASURES, *CENTIMETRES} or LENGTH.search(bare),
        "age": "age" in words or AGE.search(bare),
        "time": words & {"time", "liberty", *YEARS} or TIME.search(bare),
    }
    part_of_a_date = re.search("(day|month|year)$", bare) and not found["age"]
    return {"other"} if OTHER.search(bare) or part_of_a_date else {k for k in found if found[k]}


def column(keyword: str, free: pd.DataFrame, partner: pd.Series | None = None) -> str | None:
    """The likeliest of the `free` columns for a keyword, if any is likely.

    One whose header gives no hint must rise with its `partner`, as an age does with a length.
    """
    if keyword == "tag" or keyword.endswith("date"):
        return next(iter(tags(free) if keyword == "tag" else dates(free)), None)
    numeric = measurements(free)
    stems = Counter(re.sub(r"[\d\W]+$", "", name) for name in numeric)  # A1, A2, A3… are a series
    numeric = numeric[[name for name in numeric if stems[re.sub(r"[\d\W]+$", "", name)] < 3]]
    kind = "time" if keyword in ("days", "years") else keyword.split("_")[-1]
    hinted = [name for name in numeric if kind in _hints(name)]
    bare = [n for n in numeric if not _hints(n) - ({"time"} if kind == "age" else set())]
    bare = [
        n
        for n in bare
        if numeric[n].nunique() > 2 and (numeric[n] == 0).mean() < 0.4 or len(numeric) < 5
    ]
    if partner is not None and len(numeric) >= 5:
        ranks = cells.to_numbers(partner.head(ROWS), "either").rank()
        bare = [
            name for name in bare if ranks.nunique() > 1 and numeric[name].rank().corr(ranks) > 0.5
        ]

    def promise(name: str) -> float:
        if keyword in ("age", "length"):
            return numeric[name].median() * (-1 if keyword == "age" else 1)
        return keyword.removesuffix("_length") in meanings(name)

    return max(hinted or bare, key=promise, default=None)
