"""Checks on what a user passes in: the limits, the errors, and the sentences on a result."""

import os
import warnings
from collections.abc import Collection, Hashable, Iterable
from numbers import Real
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]  # of floats, whole numbers or truth values: NumPy's types need it left open
Numbers = Array | float
Data = dict[str, Array]  # checked columns by name, with a row for each dataset
Name = TypeVar("Name", bound=Hashable)  # whatever a user labels things with
Sentence = TypeVar("Sentence", bound=str)

LARGEST_NUMBER = 1e50  # beyond this, sums of squares overflow
MUCH = 0.1  # to lose more than this share of a table to faults is a problem


class Limit:
    """The most that can be asked for. The library reference lists these.

    Each is far above real use, and stops a mistyped number from filling the memory.
    """

    REPEATS = 1_000_000  # bootstrap refits, or simulated studies
    FITTED_ROWS = 10_000_000_000  # repeats times the rows of each
    SHARKS = 10_000_000  # in one simulated study
    SIMULATED_VALUES = 50_000_000  # in one simulated table
    COUNTED = 2_000_000  # animals in a column of counts, each of which becomes a row
    READERS = 1_000
    YEARS = 1_000  # the oldest age, or the youngest, of a simulated catch
    GRID_POINTS = 1_000_000  # pairs of L∞ and k in Shepherd's analysis or ELEFAN
    GRID_SCORES = 2_000_000_000  # those pairs times the length classes of all samples
    ELEFAN_SCORES = 200_000_000  # the same in ELEFAN, where each takes longer
    SAMPLES = 1_000  # sample times in ELEFAN
    CLASSES = 1_000  # of a transition matrix, or of the samples in ELEFAN
    BINS = 10_000  # of a histogram
    GROUPS = 100  # in a test between groups
    FITTED_GROUPS = 1_000  # in fit_groups
    KEY_CELLS = 1_000_000  # length classes times ages, in an age–length key
    PLOTTED_GROUPS = 12
    LEFT_OUT_ROWS = 30_000  # in Kappenman's rule, which refits once for each row
    MISREAD_ROWS = 50_000  # in a fit with age_cv, which takes each at up to a hundred true ages
    OWN_CURVES = 20_000  # tags in Laslett's likelihood, which takes each at up to 800 release ages
    PRIOR_ROWS = 50_000  # in bayes, which takes each at some hundreds of values of k
    SLOW_ROWS = 10_000_000  # simulated studies times their rows, for the last two kinds of fit
    LAB_FRAMES = 1_000_000  # combinations of the stops of a lab on the site


class Note(str):
    """A sentence on what was done. Its wording may change, but its `code` stays the same.

    If it says what some of the user's columns were taken to be, `columns` lists their headers.
    """

    code: str
    columns: tuple[Hashable, ...]

    def __new__(cls, code: str, text: str, columns: Iterable[Hashable] = ()) -> Self:
        note = super().__new__(cls, text)
        note.code, note.columns = code, tuple(columns)
        return note

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, tuple[Hashable, ...]]]:
        return type(self), (self.code, str(self), self.columns)

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self  # pandas copies a table's `attrs` at every step, and a note never changes

    def about(self, subject: object) -> Self:
        """The same, said of one group or part, as in "F: Too few animals"."""
        return type(self)(self.code, f"{subject}: {self}", self.columns)


class Problem(Note):
    """A reason to doubt a result: a sentence with a stable `code`, such as "no_asymptote".

    Print the sentence. To decide something in a program, test the code.
    """


def code_of(sentence: str) -> str | None:
    """The code of a note or a problem. A plain sentence has none."""
    return sentence.code if isinstance(sentence, Note) else None


def problems_in(remarks: Iterable[str]) -> tuple[Problem, ...]:
    """The reasons for doubt among some sentences, each once."""
    return tuple(dict.fromkeys(said for said in remarks if isinstance(said, Problem)))


def notes_in(remarks: Iterable[Sentence]) -> tuple[Sentence, ...]:
    """The other sentences, each once."""
    return tuple(dict.fromkeys(said for said in remarks if not isinstance(said, Problem)))


class DataError(ValueError):
    """Input that cannot be analysed. The message names the column, the rows and the cure.

    Its `code` names the kind of fault, as that of a problem does. The usual one is a bad setting.
    """

    def __init__(self, *message: object, code: str = "bad_setting") -> None:
        super().__init__(*message)
        self.code = code


class DataWarning(UserWarning):
    """Input that was used, but in part left out or in doubt. The message names the rows.

    Its `problems` are the lines of the message, each with its code.
    """

    def __init__(self, *message: object, problems: Iterable[str] = ()) -> None:
        super().__init__(*message)
        self.problems = tuple(problems)


def warn(remarks: Collection[str]) -> None:
    """Say these things to the caller of a method whose result has no place for notes."""
    if remarks:
        warnings.warn(DataWarning("\n".join(remarks), problems=remarks), stacklevel=3)


def name_rows(labels: Iterable[object], most: int = 12) -> str:
    """Name rows by their labels: "row 4", "rows 4, 9", "rows 4, 9, ... and 30 more"."""
    labels = list(dict.fromkeys(labels))
    shown = ", ".join(str(label) for label in labels[:most])
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return f"row{'s' if len(labels) > 1 else ''} {shown}{more}"


def loss(said: str, faulty: int = 0, of: int = 1) -> Note:
    """A sentence on rows that were not used. It is a problem if many `of` the rows were `faulty`.

    A blank is no fault, however many there are: it is usual to age only a part of a catch.
    """
    if faulty <= MUCH * of:
        return Note("rows_left_out", said)
    cure = "The rest may be no fair sample: mend those rows if you can."
    return Problem("rows_left_out", f"{said} In all, {faulty} of {of} rows are lost. {cure}")


def left_out(why: str, labels: Collection[object], faulty_of: int | None = None) -> Note:
    """Say that the rows with these labels were not used. `why` reads on from "Left out".

    If they have a fault, give the number of rows in the table.
    """
    said = f"Left out, {why}: {len(labels)} ({name_rows(labels)})."
    return loss(said) if faulty_of is None else loss(said, len(labels), faulty_of)


def refuse(frame: pd.DataFrame, bad: ArrayLike, fault: str, cure: str, *, code: str) -> None:
    """Raise a DataError that names the rows where `bad` is true, if there are any."""
    if np.any(bad):
        raise DataError(f"{fault} in {name_rows(frame.index[np.asarray(bad)])}. {cure}", code=code)


def expect(value: object, kind: type, wanted: str) -> None:
    """Insist on the right kind of object."""
    if not isinstance(value, kind):
        raise DataError(f"Expected {wanted}, not a {type(value).__name__}.", code="wrong_type")


def column_names(names: Iterable[object]) -> None:
    """Insist that each could name a column, as a list cannot."""
    for name in names:
        if not isinstance(name, Hashable):
            raise DataError(
                f"Expected the name of one column, not a {type(name).__name__}. To group by "
                "several columns, first join them into one.",
                code="wrong_type",
            )


def require_columns(frame: pd.DataFrame, names: Iterable[Hashable]) -> None:
    """Insist on a DataFrame that has rows, and each of these columns once."""
    names = list(names)
    if not isinstance(frame, pd.DataFrame):
        raise _no_table(frame, names)
    column_names(names)
    if set(map(list(frame.columns).count, names)) - {1}:
        raise _wrong_columns(frame, names)
    if len(frame) == 0:
        raise DataError(
            "The table is empty. Check the filter or the file that it came from.",
            code="empty_table",
        )


def _no_table(given: object, names: list[Hashable]) -> DataError:
    wanted = f"a pandas DataFrame with the columns {names}" if names else "a pandas DataFrame"
    if isinstance(given, str | os.PathLike):
        said = f"Expected {wanted}. To load a file, use gl.read."
        return DataError(said, code="file_for_table")
    kind = type(given).__name__
    if hasattr(given, "notes"):
        said = f"Expected {wanted} (from a report, take one of its tables), not a {kind}."
        return DataError(said, code="report_for_table")
    return DataError(f"Expected {wanted}, not a {kind}.", code="wrong_type")


def _wrong_columns(frame: pd.DataFrame, names: list[Hashable]) -> DataError:
    """The refusal of a table that lacks one of these columns, or has it twice."""
    present = list(frame.columns)
    if not (missing := [name for name in names if name not in present]):
        twice = next(name for name in names if present.count(name) > 1)
        said = f"The table has more than one column {twice!r}. Keep one of them."
        return DataError(said, code="duplicate_column")
    read = {header: name for name, header in frame.attrs.get("columns", {}).items()}
    if read.get(missing[0]) in present:
        said = f"Since it was read, {missing[0]!r} is called {read[missing[0]]!r}."
        return DataError(said, code="renamed_column")
    cure = "Rename yours, or load the table with gl.read."
    if "kind" in frame.attrs:
        cure = f"It was read as {frame.attrs['kind']}. If a column holds that, name it in gl.read."
    return DataError(
        f"The table has no column {' or '.join(map(repr, missing))}; its columns are "
        f"{present}. {cure}",
        code="missing_column",
    )


def numbers(frame: pd.DataFrame, name: Hashable, *, blanks: bool = False) -> Array:
    """A column as finite floats. Blanks become NaN where they are allowed."""
    require_columns(frame, [name])
    column = frame[name]
    if column.dtype.kind in "mMc":
        raise DataError(
            f"Column {name!r} holds {column.dtype} values. Convert them to numbers.",
            code="not_numbers",
        )
    blank = column.isna().to_numpy()
    if not blanks:
        cure = f"Fill in the values, or leave those rows out with .dropna(subset=[{name!r}])."
        refuse(frame, blank, f"Column {name!r} is blank", cure, code="blank_values")
    if column.dtype.kind not in "fiub":
        column = pd.to_numeric(column.astype(object), errors="coerce")
    values = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
    text = np.isnan(values) & ~blank
    if text.any():
        example = frame[name][text].iloc[0]
        refuse(
            frame,
            text,
            f"Column {name!r} holds text, such as {example!r},",
            "Use numbers.",
            code="not_numbers",
        )
    huge = np.abs(values) > LARGEST_NUMBER
    refuse(
        frame,
        huge,
        f"Column {name!r} is infinite or absurdly large",
        "Correct those rows.",
        code="infinite_values",
    )
    return values


def lengths(frame: pd.DataFrame, name: Hashable, *, blanks: bool = False) -> Array:
    """A column of measurements, which must be above zero."""
    values = numbers(frame, name, blanks=blanks)
    cure = "If that marks a missing value, leave those rows out."
    refuse(frame, values <= 0, f"Column {name!r} is zero or negative", cure, code="not_positive")
    return values


def readings_in(frame: pd.DataFrame, names: Iterable[Hashable]) -> Array:
    """Columns of readings, side by side. An unread section is NaN."""
    counts = np.column_stack([numbers(frame, name, blanks=True) for name in names])
    refuse(
        frame,
        (counts < 0).any(axis=1),
        "A reading is negative",
        "Leave it blank if unread.",
        code="negative_values",
    )
    return counts


def number(
    name: str,
    value: object,
    *,
    above: float = -np.inf,
    least: float = -np.inf,
    below: float = np.inf,
) -> float:
    """A setting that must be one finite number within limits."""
    if not isinstance(value, Real) or not np.isfinite(float(value)):
        raise DataError(f"{name} must be a finite number, not {value!r}.")
    checked = float(value)
    for broken, rule in [
        (checked <= above, f"above {above:g}"),
        (checked < least, f"at least {least:g}"),
        (checked >= below, f"below {below:g}"),
    ]:
        if broken:
            raise DataError(f"{name} must be {rule}, not {checked:g}.")
    return checked


def at_most(what: str, size: int, most: int, cure: str = "") -> None:
    """Refuse a job that is past its limit, before any of it is done."""
    if size > most:
        shown = f"{size:,}" if size < 10**18 else "far more"
        raise DataError(
            f"{what} can be at most {most:,}, not {shown}. {cure}".strip(), code="over_limit"
        )


def count(name: str, value: float, *, most: int, least: int = 1) -> int:
    """A setting that must be a whole number. Every count has an upper limit."""
    if isinstance(value, int):
        at_most(name, value, most)  # first, since it may be too large for a float
    if number(name, value, least=least) % 1:
        raise DataError(f"{name} must be a whole number, not {value!r}.")
    at_most(name, int(value), most)
    return int(value)


def generator(seed: int | None) -> np.random.Generator:
    """The source of random numbers. The same seed gives the same numbers."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise DataError(f"seed must be a whole number from zero up, not {seed!r}.") from error


def interval(
    name: str, value: tuple[float, float], *, least: float = -np.inf
) -> tuple[float, float]:
    """A setting that must be a pair (low, high)."""
    if np.shape(value) != (2,):
        raise DataError(f"{name} must be a pair (low, high), not {value!r}.")
    low = number(f"The lower end of {name}", value[0], least=least)
    return low, number(f"The upper end of {name}", value[1], least=low)


def choice(name: str, value: object, options: Collection[object]) -> None:
    """A setting that must be one of a few options."""
    if value not in list(options):
        raise DataError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")
