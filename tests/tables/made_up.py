"""Simulated tables of single animals and of counts, and columns that have no bearing on either."""

import numpy as np
import pandas as pd

from tests import samples

VAGUE = ["Number", "N", "num", "#", "ID", "Id#", "Sample no", "Field_no", "Fish", "Specimen"]
OTHER = ["Boat", "Depth", "Haul", "Site", "Year", "Notes", "No."]


def _days(rng, rows):
    return np.sort(rng.integers(0, max(rows // 6, 2), rows))


VALUES = {
    "serial": lambda rng, rows: np.arange(rows) + rng.choice([1, 501]),
    "a part of a serial": lambda rng, rows: np.sort(rng.choice(7 * rows, rows, replace=False)) + 1,
    "shuffled serial": lambda rng, rows: rng.choice(7 * rows, rows, replace=False) + 1,
    "starts again daily": lambda rng, rows: pd.Series(_days(rng, rows)).pipe(
        lambda days: days.groupby(days).cumcount().to_numpy() + 1
    ),
    "hauls": lambda rng, rows: _days(rng, rows) + 1,
    "small numbers": lambda rng, rows: rng.integers(1, rng.choice([4, 13]), rows),
    "one number": lambda rng, rows: np.full(rows, rng.integers(1, 70)),
    "codes": lambda rng, rows: [f"K{n}" for n in rng.integers(0, rows // 3, rows)],
}


def with_innocent_columns(table, rng, headers=(*VAGUE, *OTHER), values=tuple(VALUES)):
    """One to three more columns, in any place, whose values know nothing of the animals."""
    table = table.copy()
    for header in rng.choice([h for h in headers if h not in table], rng.integers(1, 4), False):
        column = VALUES[rng.choice(values)](rng, len(table))
        table.insert(rng.integers(table.shape[1] + 1), str(header), column)
    return table


def part_of(table, rng):
    """A random half or more of the rows, in their order or shuffled."""
    part = table.sample(frac=rng.uniform(0.5, 1), random_state=rng.integers(10**6))
    return part if rng.random() < 0.5 else part.sort_index()


def single_animals(rng, rows):
    """Aged animals, measured to the nearest 0.1, 1 or 5 cm."""
    table = samples.sound_ages(rows, rng.choice([0.03, 0.08]), rng.integers(10**6))
    step = rng.choice([0.1, 1, 5])
    return table.assign(length=(table.length / step).round() * step, weight=table.weight.round(2))


def tally(rng, animals, columns=("age", "length"), header="Number"):
    """The number of animals in each class of 5, 10 or 20 cm; and those animals, a row each."""
    table = samples.sound_ages(animals, 0.08, rng.integers(10**6))
    width = rng.choice([5, 10, 20])
    table = table.assign(length=(table.length // width + 0.5) * width)[list(columns)]
    return table.value_counts().sort_index().reset_index(name=header), table
