"""The table of vertebrae: a row an animal, its `radius`, and the radius of each of its bands."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Array, DataError, Note, Problem, code_of, left_out, lengths, name_rows
from growthlab.tables.bands import Bands, added_up, find_bands, hold_widths, series
from growthlab.tables.cells import as_numbers
from growthlab.tables.headers import column_for
from growthlab.tables.slips import odd_sizes


@dataclass(frozen=True)
class Radii:
    """`bands` has a row an animal and a column for each of `numbers`, with NaN for no band."""

    numbers: Array
    bands: Array
    edge: Array
    reasons: pd.Series  # a note for each animal that cannot be used
    usable: Array
    remarks: list[str]
    columns: list[Hashable]  # those that the bands came from

    @property
    def notes(self) -> list[str]:
        groups = self.reasons.groupby(self.reasons.to_numpy()).groups
        gone = [left_out(why, rows, len(self.usable)) for why, rows in groups.items()]
        return [*self.remarks, *gone]


def _odd(sizes: Array) -> Array:
    known = ~np.isnan(sizes)
    return odd_sizes(np.where(known, sizes, np.median(sizes[known]))) if known.any() else known


def _without_edges(
    vertebrae: pd.DataFrame, numbers: Array, bands: Array, edge: Array
) -> tuple[Array, list[str]]:
    """Many programs save the edge as one more radius. The animal's age shows that it is no band."""
    at_edge = np.isclose(bands, edge[:, None], rtol=1e-6, atol=0)
    if (column := column_for(vertebrae, "age")) is None:
        if (ending := at_edge.any(axis=1)).sum() <= np.isfinite(bands).any(axis=1).sum() / 4:
            return bands, []
        return bands, [
            Problem(
                "band_at_edge",
                f"The last band of {ending.sum()} animals lies at the very edge, and was counted. "
                "If it is the edge itself, entered as a radius, add a column 'age', and it will "
                "not be.",
            )
        ]
    beyond, remarks = numbers > as_numbers(vertebrae, column)[:, None], list[str]()
    if (ending := (at_edge & beyond).any(axis=1)).any():
        remarks.append(
            Note(
                "edge_not_counted",
                f"The last radius of {ending.sum()} animals is the edge, and column {column!r} "
                "shows that it is no band. It was not counted as one.",
            )
        )
    bands = np.where(at_edge & beyond, np.nan, bands)
    whole = not np.nansum(as_numbers(vertebrae, column) % 1)
    if whole and (more := (beyond & np.isfinite(bands)).any(axis=1)).any():
        remarks.append(
            Problem(
                "more_bands_than_age",
                f"There are more bands than the age in {name_rows(vertebrae.index[more])}, and all "
                "were counted. Check that the birth mark is band 0, and that the edge is no band.",
            )
        )
    return bands, remarks


def _bands(vertebrae: pd.DataFrame, prefix: str, edge: Array) -> Bands:
    """The columns named `prefix` and a number. In a table not yet read, they may hold widths."""
    if columns := series(vertebrae).get(prefix):
        columns = {n: name for n, name in columns.items() if str(name).startswith(prefix)}
        read = prefix == "band_" and "bands" in vertebrae.attrs
        return Bands(
            columns, not read and bool(hold_widths(Bands(columns, False).values(vertebrae), edge))
        )
    if prefix == "band_" and (found := find_bands(vertebrae, "radius", {})):
        return found
    raise DataError(
        f"The table has no band radii: columns such as '{prefix}0' for the birth mark, "
        f"'{prefix}1' and '{prefix}2'. If yours start otherwise, name that start with prefix=. "
        f"The numbered columns start with {list(series(vertebrae))[:10]}.",
        code="no_radii",
    )


def read_radii(vertebrae: pd.DataFrame, prefix: str, length: Array | None = None) -> Radii:
    """Find the radii of the bands, and set aside the animals that are faulty."""
    edge = lengths(vertebrae, "radius", blanks=True)
    found = _bands(vertebrae, prefix, edge)
    given, numbers = vertebrae[list(found.columns.values())], np.array(list(found.columns))
    bands = np.column_stack([lengths(given.mask(given == 0), name, blanks=True) for name in given])
    bands, said = added_up(vertebrae, found, edge) if found.widths else (bands, [])
    bands, remarks = _without_edges(vertebrae, numbers, bands, edge)
    doubts = vertebrae.attrs.get("problems", ())
    remarks += [*said, *(p for p in doubts if code_of(p) in ("radius_in_doubt", "blank_width"))]
    if (given == 0).any(axis=None):
        remarks.append(Note("zero_as_blank", "A band radius of zero was taken for a blank."))
    widest = np.fmax.accumulate(bands, axis=1)
    faults = {
        Note("no_radii", "with no radii"): np.isnan(bands).all(axis=1) | np.isnan(edge),
        Note("radii_out_of_order", "with band radii out of order"): (
            bands[:, 1:] <= widest[:, :-1]
        ).any(axis=1),
        Note("band_beyond_edge", "with a band beyond the edge"): widest[:, -1] > edge * (1 + 1e-9),
    }
    if length is not None:
        faults[Note("blank_values", "with no length")] = np.isnan(length)
        faults[Note("unit_slip", "with a size far out of line, as if in another unit")] = _odd(
            length
        ) | _odd(edge)
    usable = ~np.any(list(faults.values()), axis=0)
    first = np.array(list(faults), object)[np.argmax(list(faults.values()), axis=0)]
    reasons = pd.Series(first, vertebrae.index, dtype=object, name="reason")[~usable]
    radii = Radii(numbers, bands, edge, reasons, usable, remarks, list(given))
    if not usable.any():
        raise DataError(
            " ".join(["No animal has usable radii.", *radii.notes]), code="no_usable_rows"
        )
    return radii


def outermost(bands: Array) -> Array:
    """The column of each animal's last band."""
    return bands.shape[1] - 1 - np.argmax(~np.isnan(bands[:, ::-1]), axis=1)
