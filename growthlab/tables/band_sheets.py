"""From a sheet's radii or ring widths to the columns `radius`, `band_0`, `band_1` and so on."""

import numpy as np
import pandas as pd

from growthlab.checks import Problem
from growthlab.tables.bands import Bands, added_up
from growthlab.tables.cells import as_numbers
from growthlab.tables.sheet import Sheet


def _with_edge(page: Sheet, table: pd.DataFrame, bands: Bands, given: pd.DataFrame) -> pd.DataFrame:
    """With no header for the radius: the one column that fits, or else the last measurement."""
    last = given.sum(axis=1, min_count=1) if bands.widths else given.max(axis=1)
    others = page.numeric.loc[table.index, [n for n in page.free if not page.headers[n].role]]
    others = others.drop(columns=list(given), errors="ignore")
    fitting = [n for n, c in others.items() if (last / c).dropna().between(0.5, 1.02).mean() > 0.8]
    number = given.notna().mul(list(bands.columns)).max(axis=1)
    if len(fitting) == 1 and "radius" not in page.denied:
        page.used["radius"] = name = str(fitting[0])
        table, outcome = table.assign(radius=others[name]), f"{name!r} was taken for it"
    elif "age" in table and (number <= table["age"]).mean() > 0.5:
        outcome = "the ages show that the last measurement is a band, and not the edge"
    else:
        table, outcome = table.assign(radius=last), "the last measurement was taken for the edge"
    said = f"No header clearly means the radius at capture, and {outcome}. Name it as radius=."
    page.say(Problem("radius_in_doubt", said))
    return table


def with_bands(page: Sheet, table: pd.DataFrame, bands: Bands) -> pd.DataFrame:
    """The table with the tidy columns added."""
    headers = [str(name) for name in bands.columns.values()]
    given = pd.DataFrame({n: page.measurement(n, table.index) for n in headers})
    if "radius" not in page.used:
        table = _with_edge(page, table, bands, given)
    radii = given.to_numpy()
    if bands.widths:
        edge = as_numbers(table, "radius") if "radius" in table else np.full(len(table), np.nan)
        radii, said = added_up(given.assign(**table.filter(["age"])), bands, edge)
        page.say(*said)
    tidy = pd.DataFrame(radii, table.index, [f"band_{number}" for number in bands.columns])
    page.several |= dict.fromkeys(headers, "widths" if bands.widths else "bands")
    page.attrs["bands"] = tuple(headers)
    changed = [n for n in tidy if n in table and (bands.widths or n not in headers)]
    table = table.rename(columns={name: f"{name} (in file)" for name in changed})
    same = [name for name in tidy if name in table]
    return pd.concat([table.assign(**tidy[same]), tidy.drop(columns=same)], axis=1)
