"""Check what the library says by its codes, so that no test depends on the wording.

A *fact* is something that a message must name in any wording: a column, the rows, a count, or a
keyword to try.
"""

import re
from contextlib import contextmanager

import pandas as pd
import pytest

from growthlab.checks import DataError, DataWarning, Problem


def sentences(result):
    """The problems and the notes of a fit, a report or a table; or a list of them, as it is."""
    if isinstance(result, list | tuple):
        return list(result)
    parts = result.attrs if isinstance(result, pd.DataFrame | pd.Series) else None
    found = [
        getattr(result, name, ()) if parts is None else parts.get(name, ())
        for name in ("problems", "notes")
    ]
    return [*found[0], *(note for note in found[1] if note not in found[0])]


def of_this_table(result):
    """The same, but for the note on unseen bias, which every fit of a method has."""
    return [said for said in sentences(result) if getattr(said, "code", None) != "unseen_bias"]


def codes(result):
    """The codes of its problems, in order."""
    return [said.code for said in sentences(result) if isinstance(said, Problem)]


def names(message, *facts):
    """Whether a message holds each fact whole: "row 1" is not in "row 12"."""
    return all(re.search(_whole(str(fact)), str(message)) for fact in facts)


def _whole(fact):
    before = r"(?<!\w)" if fact[0].isalnum() else ""
    return before + re.escape(fact) + (r"(?!\w)" if fact[-1].isalnum() else "")


def has(result, code, *facts):
    """Whether a problem or a note has this code, and names these facts."""
    return any(
        getattr(said, "code", None) == code and names(said, *facts) for said in sentences(result)
    )


@contextmanager
def refused(code, *facts):
    """Expect a DataError that has this code, and names these facts."""
    with pytest.raises(DataError) as caught:
        yield caught
    assert caught.value.code == code, f"{caught.value.code}, not {code}: {caught.value}"
    assert names(caught.value, *facts), f"{facts} not in: {caught.value}"


@contextmanager
def warned(code, *facts):
    """Expect a DataWarning with a problem or a note that has this code, and names these facts."""
    with pytest.warns(DataWarning) as caught:
        yield caught
    said = [one for warning in caught for one in getattr(warning.message, "problems", ())]
    assert has(said, code, *facts), f"no {code} with {facts} in: {said}"
