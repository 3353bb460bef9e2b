"""When a table leaves something open, look for a call that is very likely right, and show it."""

import os
from collections.abc import Callable

import pandas as pd

from growthlab.checks import DataError
from growthlab.tables.keywords import Options

MOST_TRIES = 10


class Unsettled(DataError):
    """A refusal that keywords can settle. There is a `guess` only if no other is likely."""

    def __init__(self, message: str, guess: Options, *, code: str) -> None:
        super().__init__(message, code=code)
        self.guess = guess


def _typed(options: Options) -> list[str]:
    return [f"{key}={value!r}" for key, value in options.items() if value is not None]


def call(reader: str, source: object, options: Options) -> str:
    """A call as the user would type it."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if isinstance(source, pd.DataFrame):
        first = "table"
    else:
        first = repr(os.fspath(name)) if isinstance(name, str | os.PathLike) else "file"
    return f"gl.{reader}({', '.join([first, *_typed(options)])})"


def settled(
    read: Callable[[Options], pd.DataFrame], options: Options, shown: Callable[[Options], str]
) -> pd.DataFrame:
    """Read a table. If it is refused, try our guesses, and show the call if they read it.

    A guess is only ever shown. Whether it is right is for the user to say.
    """
    try:
        return read(options)
    except Unsettled as error:
        refusal, code, guess = str(error), error.code, error.guess
    guessed: Options = {}
    for _ in range(MOST_TRIES):
        if not guess or options | guessed | guess == options | guessed:
            break
        guessed |= guess
        try:
            read(options | guessed)
        except DataError as error:
            guess = error.guess if isinstance(error, Unsettled) else {}
            if not guess and error.code != "unclear_header":
                refusal += f" With {', '.join(_typed(guessed))}, this would remain: {error}"
        else:
            refusal += f" Check this call, which reads the table: {shown(options | guessed)}"
            break
    raise DataError(refusal, code=code)
