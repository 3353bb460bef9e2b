"""Which columns are the bands of a vertebra, and whether they hold radii or the widths of rings."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, DataError, Note, Problem, name_rows
from growthlab.tables.cells import as_numbers
from growthlab.tables.headers import Header, column_for, plain

NUMBERED = re.compile(r"(.*?)(\d{1,4})[ _.]*(?:\(.*\)|[mµμu]m)?")
BIRTH = re.compile("(birth(mark|band|ring|radius)+|bm|br)(mm)?")
WIDTHS = re.compile("(?<![a-z])(inc|width)")
RADII = re.compile("(?<![a-z])(band|an+u|rad|ring|circ)")


@dataclass(frozen=True)
class Bands:
    """`columns` has the header of each band, by its number. The birth mark is band 0."""

    columns: dict[int, Hashable]
    widths: bool

    def values(self, table: pd.DataFrame) -> Array:
        values = np.column_stack([as_numbers(table, name) for name in self.columns.values()])
        return np.where(values == 0, np.nan, values)


def series(table: pd.DataFrame) -> dict[str, dict[int, Hashable]]:
    """The numbered columns by the start that they share, as "anu" in anu1, anu2 and anu3."""
    found: dict[str, dict[int, Hashable]] = defaultdict(dict)
    for name in table:
        if match := NUMBERED.fullmatch(str(name)):
            found[match[1]].setdefault(int(match[2]), name)
    birth = [name for name in table if BIRTH.fullmatch(plain(name))]
    mark = dict.fromkeys([0], birth[0]) if birth else {}
    return {start: dict(sorted((mark | columns).items())) for start, columns in found.items()}


@np.errstate(all="ignore")
def hold_widths(values: Array, edge: Array) -> bool | None:
    """Radii rise outward, and widths add up to nearly the whole radius. None is for neither."""
    several = np.isfinite(values).sum(axis=1) > 1
    values, edge = values[several], edge[several]
    if not several.any():
        return None
    rises = ~(values[:, 1:] <= np.fmax.accumulate(values, axis=1)[:, :-1]).any(axis=1)
    if rises.mean() > 0.7:
        return False if np.mean(np.nanmax(values, axis=1) > 1.05 * edge) < 0.3 else None
    share = np.nansum(values, axis=1) / edge
    return True if np.mean((share > 0.5) & (share < 1.05)) > 0.7 else None


def _named(table: pd.DataFrame, keyword: str, given: str | Sequence[str]) -> dict[int, Hashable]:
    found = series(table)
    if isinstance(given, str):
        starts = [start for start in found if plain(start) == plain(given)]
        if not starts:
            said = f"No header is {given!r} and a number, as {keyword}= says. Those of that form "
            raise DataError(f"{said}start with {list(found)[:10]}.", code="missing_column")
        return found[given if given in found else starts[0]]
    numbers = {name: n for columns in found.values() for n, name in columns.items()}
    own = [numbers.get(name, -1) for name in given]
    in_order = min(own) >= 0 and own == sorted(set(own))
    return dict(zip(own if in_order else range(1, len(own) + 1), given, strict=True))


def find_bands(
    table: pd.DataFrame,
    radius: Hashable | None,
    named: Mapping[str, str | Sequence[str]],
    denied: Collection[str] = (),
) -> Bands | None:
    """The columns that a keyword names; or else the longest series that has the shape of bands."""
    for keyword in ("bands", "widths"):
        if keyword in named:
            return Bands(_named(table, keyword, named[keyword]), keyword == "widths")
    edge = as_numbers(table, radius) if radius in table else np.full(len(table), np.nan)
    found = []
    for start, columns in series(table).items():
        said = bool(WIDTHS.search(start.casefold()))
        usual = said or RADII.search(start.casefold())
        other = Header.of(columns[max(columns)]).role is not None
        if other or not (radius in table or (usual and len(columns) > 2)):
            continue
        widths = hold_widths(Bands(columns, False).values(table), edge)
        if widths is not None or said or (usual and radius in table):
            found.append(Bands(columns, said if widths is None else widths))
    found = [bands for bands in found if ("widths" if bands.widths else "bands") not in denied]
    return max(found, key=lambda bands: (len(bands.columns), not bands.widths), default=None)


def _last_place(values: Array) -> float:
    """The unit to which these measurements were rounded, such as 0.01."""
    known = values[np.isfinite(values)]
    exact = (np.allclose(known, known.round(places), rtol=0, atol=1e-9) for places in range(8))
    return 10.0 ** -next((places for places, found in enumerate(exact) if found), 8)


def added_up(table: pd.DataFrame, bands: Bands, edge: Array) -> tuple[Array, list[Note]]:
    """Radii from widths. A sum that misses the edge only by its rounding is put on the edge."""
    widths, names = bands.values(table), list(bands.columns.values())
    radii = np.cumsum(widths, axis=1)  # a blank leaves every later radius unknown
    text = f"Columns {names[0]!r} to {names[-1]!r} hold the widths of rings, and were added up."
    said = [Note("widths_added_up", text, names)]
    if (gaps := (np.isnan(radii) & np.isfinite(widths)).any(axis=1)).any():
        text = f"A width is blank in {name_rows(table.index[gaps])}, so the later bands are lost."
        said.append(Problem("blank_width", text))
    age = column_for(table, "age")
    past_age = age is not None and np.array([*bands.columns]) > as_numbers(table, age)[:, None]
    rounding = _last_place(widths) * (np.arange(len(names)) + 2) / 2
    beyond = radii - edge[:, None]
    last = np.isnan(np.column_stack([radii[:, 1:], np.full(len(radii), np.nan)]))
    on_edge = last & (abs(beyond) <= rounding) & ((beyond > 0) | past_age)
    return np.where(on_edge, edge[:, None], radii), said
