"""Open a file or an upload as a grid of cells, whatever its encoding or delimiter."""

import codecs
import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import IO, Protocol

from growthlab.checks import DataError, Note
from growthlab.tables.grid import MOST_BYTES, MOST_ROWS, Grid, to_grid, too_large
from growthlab.tables.workbooks import OLD_EXCEL, ZIP, workbook_grids

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
MARKUP = re.compile(r"^\s*<(!doctype|\?xml|html|head|meta|style|body|div|table)\b", re.I | re.M)

Uploaded = Mapping[str, object] | Sequence[Mapping[str, object]]


class UploadWidget(Protocol):
    accept: str
    value: Uploaded


File = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | UploadWidget | Uploaded


def _content(source: object) -> bytes | str:
    """What a source holds. No more than the limit is ever read."""
    if hasattr(source, "accept") and hasattr(source, "value"):  # a FileUpload widget
        source = source.value
    if isinstance(source, Mapping) and all(isinstance(part, Mapping) for part in source.values()):
        source = list(source.values())  # ipywidgets 7 lists the files under their names
    if isinstance(source, tuple | list) and all(isinstance(part, Mapping) for part in source):
        if len(source) != 1:
            raise DataError(
                f"The upload holds {len(source)} files. Choose one.", code="not_one_file"
            )
        source = source[0]
    if isinstance(source, Mapping) and "content" in source:
        source = source["content"]
    if isinstance(source, str | os.PathLike):
        try:
            with open(os.path.expanduser(source), "rb") as file:
                return _content(file)
        except (OSError, ValueError) as error:
            if isinstance(error, DataError):
                raise
            why = getattr(error, "strerror", error)
            raise DataError(
                f"Cannot open {str(source)[:200]!r}: {why}. Check the path.", code="cannot_open"
            ) from None
    if hasattr(source, "read"):
        try:
            source = source.read(MOST_BYTES + 1)
        except ValueError as error:
            raise DataError(
                f"Cannot read the open file ({error}). Pass its path.", code="cannot_open"
            ) from None
    if not isinstance(source, str | bytes | bytearray | memoryview):
        raise DataError(
            f"Expected a path, a file, an upload or a DataFrame, not {type(source)}.",
            code="wrong_type",
        )
    if len(source) > MOST_BYTES:
        raise too_large("The file is too large", code="file_too_large")
    return source if isinstance(source, str) else bytes(source)


def _decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in MARKS if raw.startswith(mark)), None)
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if encoding is None and max(even, odd) > 0.25 * len(raw[:2000]):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return raw.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding:
            raise DataError(
                f"The file is not {encoding} text ({error}). Set encoding=.", code="wrong_encoding"
            ) from None
    # No file says which code page it is in. Western text has accents singly, among plain letters.
    guess = "cp1252"
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", raw):
        from charset_normalizer import from_bytes

        best = from_bytes(raw[:200_000]).best()
        guess = best.encoding if best else "latin-1"
    text = raw.decode(guess, errors="replace")
    example = re.search(r"[^\s,;]{0,15}[^\x00-\x7f][^\s,;]{0,15}", text)
    notes.append(
        Note(
            "guessed_encoding",
            f"The file is not Unicode, and was read as {guess}. If text such as "
            f"{example[0] if example else ''!r} looks wrong, set encoding=. Numbers are not "
            "affected.",
        )
    )
    return text


def _delimiter(text: str) -> str:
    """The delimiter that cuts the most of the first lines into the same number of cells."""

    def score(delimiter: str) -> tuple[int, int]:
        lines = (line for line in io.StringIO(text[:100_000], newline=None) if line.strip())
        widths = Counter(len(row) for row in csv.reader(islice(lines, 200), delimiter=delimiter))
        return max(((n, width) for width, n in widths.items() if width > 1), default=(0, 0))

    scores = {delimiter: score(delimiter) for delimiter in "\t;|,"}
    most = max(n for n, _ in scores.values())
    # A comma may be a decimal mark, so it comes last among those that nearly tie.
    return next(d for d, (n, _) in scores.items() if n >= 0.8 * most)


def _swallows_a_row(cell: str, delimiter: str, width: int) -> bool:
    """Whether a quoted cell of several lines holds what looks like the next record."""
    later = cell.splitlines()[1:]
    return any(text.count(delimiter) >= width - 1 > 0 and re.search(r"\d", text) for text in later)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows, width, line = 0, 0, 0
    try:
        for row in reader:
            rows, width = rows + 1, max(width, len(row))
            spans, line = reader.line_num > line + 1, reader.line_num
            if spans and any(_swallows_a_row(cell, delimiter, width) for cell in filter(None, row)):
                raise csv.Error("a quotation mark runs on into the next rows")
            yield row
    except csv.Error as error:
        raise DataError(
            f"Cannot read the file near row {rows}: {error}. Mend it.", code="broken_csv"
        ) from None


def _text_grid(text: str) -> Grid:
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if text.count("\x00") > 2 + len(text) / 1000:
        raise DataError(
            "This is not a CSV, TSV or Excel file. Save the table as one of those.",
            code="unknown_format",
        )
    if MARKUP.search(text[:5000]):
        raise DataError(
            "This file is HTML or XML, whatever its name ends in. Many databases export such "
            "files as .xls. Open it in a spreadsheet program, and save it as .xlsx or CSV.",
            code="markup_file",
        )
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS + 100:
        raise too_large("The file has too many rows", code="too_many_rows")
    text = text.replace("\x00", "")
    declared = re.match(r'"?sep=(.)', text)
    delimiter = declared[1] if declared else _delimiter(text)
    grid = to_grid(_rows(text, delimiter))
    grid.delimiter = delimiter
    return grid


def grids(
    source: File, sheet: str | int | None, encoding: str | None, notes: list[str]
) -> dict[str, Grid]:
    """The cells of each sheet. A text file is one sheet."""
    content = _content(source)
    if isinstance(content, bytes) and content.startswith((ZIP, OLD_EXCEL)):
        return workbook_grids(content, sheet, notes)
    if sheet is not None:
        raise DataError("sheet= is for workbooks, and this is a text file.")
    text = content if isinstance(content, str) else _decode(content, encoding, notes)
    return {"": _text_grid(text)}
