"""The data of the book. Each table is a CSV file, with its provenance in a TOML file beside it."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from growthlab.checks import DataError, choice
from growthlab.datasets.messy import field_sheet
from growthlab.datasets.projects import project
from growthlab.datasets.stand_ins import RECIPES
from growthlab.report import Report
from growthlab.simulate.sharks import labelled

__all__ = ["catalogue", "describe", "field_sheet", "load", "project"]

_FOLDER = Path(__file__).parent
_REQUIRED = ("species", "kind", "source", "terms", "notes", "columns")


def _names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("[!.]*.csv"))


def _provenance(name: str) -> dict[str, Any]:  # as tomllib gives it
    choice("The dataset", name, _names())
    path = _FOLDER / f"{name}.toml"
    record = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    if missing := [field for field in _REQUIRED if not record.get(field)]:
        raise DataError(
            f"The provenance of {name!r} lacks {missing}: add them to {path.name}.",
            code="no_provenance",
        )
    if record["kind"] != ("simulated" if name.endswith("_simulated") else "real"):
        raise DataError(
            f"{name!r}: a dataset is 'real', or 'simulated' and named ..._simulated.",
            code="mislabelled_dataset",
        )
    return record


def load(name: str, *, seed: int | None = None) -> pd.DataFrame:
    """One of the book's tables, as a new DataFrame.

    For a simulated table, `seed` draws another study of the same design.
    """
    record = _provenance(name)
    simulated = record["kind"] == "simulated"
    if seed is not None and not simulated:
        raise DataError(f"{name!r} is real data, so it takes no seed.")
    table = pd.read_csv(_FOLDER / f"{name}.csv") if seed is None else RECIPES[name](seed)
    if "days" in table:
        table["years"] = table["days"] / 365.25
    if list(table) != list(record["columns"]):
        raise DataError(
            f"The provenance of {name!r} must describe the columns {list(table)}.",
            code="no_provenance",
        )
    table.attrs["source"] = record["source"]
    return labelled(table) if simulated else table


def catalogue() -> pd.DataFrame:
    """Every dataset: its `name`, `species`, `kind` (real or simulated), rows `n` and `source`."""
    records = [{"name": name, "n": len(load(name)), **_provenance(name)} for name in _names()]
    return pd.DataFrame(records, columns=["name", "species", "kind", "n", "source"])


@dataclass(frozen=True, repr=False, eq=False)
class Description(Report):
    columns: pd.DataFrame


def describe(name: str) -> Description:
    """Where a dataset comes from, its terms of use, and what its `columns` mean."""
    record = _provenance(name)
    notes = (f"{record['species']}. {record['source']}.", record["terms"], record["notes"])
    columns = pd.DataFrame({"meaning": record["columns"]})
    return Description(f"{name} ({record['kind']} data)", notes, columns)
