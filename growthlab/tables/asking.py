"""When a table leaves something open, find the call that would read it, and show it to the user."""

import os
from collections.abc import Callable

import pandas as pd

from growthlab.checks import DataError

Options = dict[str, str | int | bool | None]  # a reader's keywords; None is the default of each
MOST_TRIES = 10


class Unsettled(DataError):
    """A refusal that keywords can settle, with our `guess` at them."""

    def __init__(self, message: str, guess: Options, *, code: str) -> None:
        super().__init__(message, code=code)
        self.guess = guess


def call(reader: str, source: object, options: Options) -> str:
    """A call as the user would type it."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if isinstance(source, pd.DataFrame):
        first = "table"
    else:
        first = repr(os.fspath(name)) if isinstance(name, str | os.PathLike) else "file"
    keywords = [f"{key}={value!r}" for key, value in options.items() if value is not None]
    return f"gl.{reader}({', '.join([first, *keywords])})"


def settled(
    read: Callable[[Options], pd.DataFrame], options: Options, reader: str, source: object
) -> pd.DataFrame:
    """Read a table. If it is refused, try our guesses until one call reads it, and name that call.

    A guess is only ever shown. Whether it is right is for the user to say.
    """
    try:
        return read(options)
    except Unsettled as error:
        refusal, code, guess = str(error), error.code, error.guess
    for _ in range(MOST_TRIES):
        if not guess or options | guess == options:
            break
        options = options | guess
        try:
            read(options)
        except Unsettled as error:
            guess = error.guess
        except DataError as error:
            raise DataError(
                f"{refusal} Even as {call(reader, source, options)}: {error}", code=code
            ) from None
        else:
            raise DataError(
                f"{refusal} Check our guesses in this call, which reads the table: "
                f"{call(reader, source, options)}",
                code=code,
            ) from None
    raise DataError(refusal, code=code) from None
