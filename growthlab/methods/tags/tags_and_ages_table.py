"""Tags and ages as one table. A row is of one kind, and is blank in the columns of the other."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data, DataError, Problem, require_columns
from growthlab.report import inherit
from growthlab.tables.ages import age_data, age_rows
from growthlab.tables.rows import Rows, mixed_units, several_species
from growthlab.tables.tags import growth_data

INPUTS = ("age", "release_length", "years")
RESPONSE = "length_or_growth"  # the length of an aged animal, and the growth of a tagged one
UNLIKE = 7  # a ratio of lengths between two tables that only a change of unit explains


def joined(tags: Data, ages: Data) -> Data:
    """Batches of tags and of ages as one batch, with the tags first."""
    no_tags, no_ages = np.full_like(ages["age"], np.nan), np.full_like(tags["years"], np.nan)
    return {
        "age": np.hstack([no_ages, ages["age"]]),
        "release_length": np.hstack([tags["release_length"], no_tags]),
        "years": np.hstack([tags["years"], no_tags]),
        RESPONSE: np.hstack([tags["increment"], ages["length"]]),
    }


def parted(study: Data) -> tuple[Data, Data, Array]:
    """One study's tags, its ages, and which of its rows are aged."""
    aged = ~np.isnan(study["age"])
    tags = {name: study[name][~aged] for name in INPUTS[1:]} | {"increment": study[RESPONSE][~aged]}
    return tags, {"age": study["age"][aged], "length": study[RESPONSE][aged]}, aged


@dataclass(frozen=True, eq=False)
class Tables:
    """A user's two tables, checked."""

    tag_rows: Rows
    tags: Data
    age_rows: Rows
    ages: Data

    @classmethod
    def read(cls, tags: pd.DataFrame, ages: pd.DataFrame) -> "Tables":
        require_columns(tags, [])
        require_columns(ages, [])
        if "release_length" in ages and "release_length" not in tags:
            said = "Give the tags first, as in tags_and_ages(tags, ages)."
            raise DataError(said, code="swapped_tables")
        aged = age_rows(ages)
        if aged.means or "sd" in ages:
            raise DataError(
                "Each row of the ages seems to be a mean, going by its count or its column 'sd'. "
                "This method learns from how single animals scatter, so it needs a row for each. "
                "Fit means with fit_curve().",
                code="needs_single_animals",
            )
        tables = cls(*growth_data(tags), aged, age_data(aged.table))
        tagged = np.quantile(tables.tags["recapture_length"], 0.9)
        longer = np.quantile(tables.ages["length"], 0.9)
        if not 1 / UNLIKE < tagged / longer < UNLIKE:
            raise DataError(
                f"The larger tagged animals are about {tagged:.4g} long, and the larger aged ones "
                f"{longer:.4g}. Give both tables in one unit of length.",
                code="different_units",
            )
        return tables

    def rows(self) -> Rows:
        """Both tables as one, with all that was said of each."""
        tables, animals, notes, problems = {}, [], [], self._shared_names()
        for name, rows in [("tags", self.tag_rows), ("ages", self.age_rows)]:
            tables[name] = rows.table.loc[:, ~rows.table.columns.duplicated()]
            tables[name].index = rows.table.index.to_flat_index()  # the two may differ in levels
            codes = range(len(rows.table)) if rows.animals is None else rows.animals
            animals += [f"{name} {code}" for code in codes]
            notes += [note.about(f"In the {name}") for note in rows.notes]
            pooled = several_species(rows.table)  # the fit says so, of both tables at once
            problems += [p.about(f"In the {name}") for p in rows.problems if p not in pooled]
        table = pd.concat(tables, names=["table"])
        table.attrs = {}
        if not any(map(mixed_units, tables.values())):
            problems += mixed_units(table)
        rows = Rows(inherit(table, *tables.values()), None, tuple(notes), tuple(problems))
        if len(set(animals)) == len(animals):
            return rows
        return replace(rows, table=rows.table.assign(animal=animals), animal="animal")

    def _shared_names(self) -> list[Problem]:
        both = (self.tag_rows, self.age_rows)
        if any(rows.animal is None for rows in both):
            return []
        tagged, aged = (set(rows.table[rows.animal].dropna()) for rows in both)
        if not tagged & aged:
            return []
        said = (
            f"Names in both tables ({len(tagged & aged)}) were taken for different animals. If "
            "they are the same animals, the intervals are a little too narrow."
        )
        return [Problem("shared_names", said)]
