"""What the projects share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthlab.checks import Note

Rng = np.random.Generator
Values = dict[str, float]


@dataclass(frozen=True)
class Draft:
    """A project whose key is worked out only if it is asked for."""

    title: str
    notes: list[str]
    brief: Mapping[str, tuple[float, str]]  # each value, and its meaning
    data: pd.DataFrame
    solve: Callable[[], tuple[list[Note], pd.DataFrame]]


def whole(rng: Rng, low: int, high: int, step: int = 1) -> int:
    return low + step * int(rng.random() * ((high - low) // step + 1))


def new_seed(rng: Rng) -> int:
    return whole(rng, 0, 2**31)
