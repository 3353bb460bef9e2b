"""Check the numbers in a chapter's prose against what its code computes.

A hidden cell calls ``says("an L∞ of 251 cm", fit.params["linf"])``. The build fails if the value
does not round to the number, and a test fails if the phrase is not in the chapter.
"""

import re
from typing import Any

from growthlab import labs

NUMBER = re.compile(r"(?<![\w.])(−?\d[\d,]*(?:\.(\d+))?)(%?)")


def seen(lab: str, number: str, **settings: Any) -> float:
    """One of the numbers behind a lab's verdict."""
    return getattr(labs, lab).frame(**settings).numbers[number]


def says(phrase: str, *values: float) -> None:
    """Each number in the phrase must be the matching value, rounded; a percentage, a share."""
    for (text, decimals, percent), value in zip(NUMBER.findall(phrase), values, strict=True):
        quoted = float(text.replace("−", "-").replace(",", ""))
        computed = 100 * value if percent else value
        if not abs(computed - quoted) <= 0.5001 * 10.0 ** -len(decimals):
            raise AssertionError(f"The text says {phrase!r}, but {text} is now {computed:.5g}.")
