"""Find the columns that a keyword could name, where no header is a usual one.

A column is *likely* only if its header hints at the role, its values fit, and it has no rival.
"""

import re
from collections import Counter
from itertools import permutations

import pandas as pd

from growthlab.tables import cells, names
from growthlab.tables.counts import start_again
from growthlab.tables.dates import roughly
from growthlab.tables.headers import CENTIMETRES, MEASURES, YEARS, Header, meanings, plain

ROWS, COLUMNS = 300, 60  # that are looked at
SPOKEN_FOR = {"animal", "species", "sex", "mature", "weight", "spread", "event", "increment"}
SPOKEN_FOR |= {"radius"}
# Parts of words, in a few languages, that hint at what a column is.
HINTS = {
    "length": re.compile("len|lngt|tall|longi|longu|compri|l[aä]nge|lungh"),
    "age": re.compile("^[aâ]ge|edad|idade|alter|età|band|ring|annul|count|reader.|oto|scale|spine"),
    "time": re.compile("time|tiempo|temps|d[ií]as|jours|tage|años|anos|liber"),
    "weight": re.compile("w[ei]*gh?t|wt|mass|peso|poids|gewicht"),
}
OTHER = re.compile(
    "mat(ur|$)|depth|^lat|^lon(g|gitude)?\\d?$|clasp|gonad|liver|girth|hook|mesh|head|fin$|emb"
)


def hints(name: str) -> set[str]:
    """What a header hints at: "length", "age", "time", "weight", or some "other" thing."""
    words, bare = meanings(name), plain(name)
    known = {"length": {"length", *MEASURES, *CENTIMETRES}, "time": {"time", "liberty", *YEARS}}
    found = {kind for kind in HINTS if HINTS[kind].search(bare) or words & known.get(kind, {kind})}
    if OTHER.search(bare) or (re.search("(day|month|year)$", bare) and "age" not in found):
        return {"other"}
    if re.search("oto|scale|spine|vert", bare) and found & {"length", "weight"}:
        return {"other"}  # the size of the structure, and not of the animal
    return {"weight"} if "weight" in found else found


def _unexplained(free: pd.DataFrame) -> pd.DataFrame:
    unknown = [name for name in free if Header.of(name).role not in SPOKEN_FOR]
    return free[unknown[:COLUMNS]].head(ROWS)


def measurements(free: pd.DataFrame) -> pd.DataFrame:
    """The columns of numbers, but for row numbers, years and dates."""
    found = {}
    for name, column in _unexplained(free).items():
        values = cells.to_numbers(column, "either")
        known = values.dropna()
        serial = len(known) > 5 and known.iloc[0] % 1 == 0 and (known.diff().iloc[1:] == 1).all()
        calendar = known.between(1950, 2100).all() or known.between(20_000, 60_000).all()
        hinted = hints(str(name)) - {"time", "other"}
        if len(known) > column.count() / 2 and (hinted or not (serial or calendar)):
            found[str(name)] = values
    return pd.DataFrame(found)


def moments(column: pd.Series) -> pd.Series:
    """A column of dates or of decimal years, as numbers that put its rows roughly in order."""
    years = cells.to_numbers(column, "either")
    if (years.between(1950, 2100) & (years % 1 > 0)).sum() > column.count() / 2:
        return years
    return roughly(column).rank(method="dense")


def dates(free: pd.DataFrame) -> list[str]:
    numeric, columns = measurements(free), _unexplained(free).items()
    return [str(n) for n, c in columns if n not in numeric and moments(c).count() > c.count() / 2]


def recaptured(table: pd.DataFrame, tag: str, date: str, length: str) -> bool:
    """Whether the rows that share a name grow from date to date, as one animal would."""
    animals, time = names.animal_codes(table, tag), moments(table[date]).to_numpy()
    size = cells.to_numbers(table[length], "either")
    later, longer = names.steps(animals, time, size.to_numpy())
    if len(later) < 3 or names.impossible(later, longer) > 0.75 * names.REFUTED:
        return False
    # The fish of one brood also grow from sample to sample. They may be numbered anew in each,
    # even from the smallest to the largest.
    numbers = cells.to_numbers(table[tag], "either")
    if pd.Series(time).duplicated().mean() < 0.5 or not start_again(numbers.to_numpy()):
        return True
    above = size - size.groupby(time).transform("mean")
    by_size = _rises_with(above, numbers, 0.8) or _rises_with(-above, numbers, 0.8)
    return not by_size and names.alike(above.to_numpy(), animals)


def tags(free: pd.DataFrame, whole: pd.DataFrame, date: str, length: str) -> list[str]:
    """The columns that could be tags, in a table with a row for each capture."""
    coded = [
        name for name in list(free)[:COLUMNS] if name not in (date, length) and not hints(name)
    ]
    coded = [name for name in coded if 0.05 < free[name].nunique() / len(free) < 1]
    return [name for name in coded if recaptured(whole, name, date, length)]


def ends(free: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs of columns that could be the lengths at release and at recapture."""
    numeric, pairs = measurements(free), []
    sizes = [name for name in numeric if "length" in hints(name) or not hints(name)]
    for first, second in permutations(sizes[:12], 2):
        ratio = (numeric[second] / numeric[first].where(numeric[first] > 0)).dropna()
        grows = (ratio > 0.95).mean() > 0.85 and 1 < ratio.mean() < 3
        hinted = "length" in hints(first) & hints(second) or one_measure(first, second)
        follows = len(ratio) < 5 or _rises_with(numeric[second], numeric[first], 0.6)
        unlike = len({Header.of(first).measure, Header.of(second).measure} - {None}) > 1
        if grows and (hinted or follows) and not unlike:
            pairs.append((hinted, (first, second)))
    return [pair for hinted, pair in pairs if hinted] or [pair for _, pair in pairs]


def one_measure(first: str, second: str) -> bool:
    """Whether two headers differ only in that one is of the release, and one of the recapture."""
    shared = set(re.findall(r"[^\W\d_]+", first.casefold())) & set(
        re.findall(r"[^\W\d_]+", second.casefold())
    )
    differing = meanings(first) - meanings(second), meanings(second) - meanings(first)
    unknown = {word for word in shared if "?" in meanings(word)}
    return differing == ({"release"}, {"recapture"}) and bool(unknown)


def _rises_with(values: pd.Series, partner: pd.Series, least: float) -> bool:
    ranks = pd.DataFrame({"values": values, "partner": partner}).dropna().rank()
    return bool(ranks.corr().to_numpy()[0, 1] > least)


def columns(
    keyword: str, free: pd.DataFrame, partner: pd.Series | None = None
) -> tuple[list[str], bool]:
    """The `free` columns that a keyword could name, and whether the first of them is likely.

    One must rise with its `partner`, if it has one, as an age does with a length.
    """
    if keyword.endswith("date"):
        return (found := dates(free)), len(found) == 1
    numeric = measurements(free)
    kind = "time" if keyword in ("days", "years") else keyword.split("_")[-1]
    found = [n for n in numeric if kind == "age" or Header.of(n).role != "n"]
    if partner is not None and len(numeric) >= 8:
        others = cells.to_numbers(partner.head(ROWS), "either")
        found = [name for name in found if _rises_with(numeric[name], others, 0.3)]
    if hinted := [name for name in found if kind in hints(name)]:
        return hinted, len(hinted) == 1
    stems = Counter(re.sub(r"[\d\W]+$", "", name) for name in numeric)  # A1, A2, A3… are a series
    bare = [n for n in found if stems[re.sub(r"[\d\W]+$", "", n)] < 3 and not hints(n) - {"time"}]
    bare = [name for name in bare if not start_again(numeric[name].to_numpy())]
    return bare if partner is not None or kind in ("length", "time") else [], False
