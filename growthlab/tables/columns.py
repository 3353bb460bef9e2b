"""Which of a sheet's columns has each role: by the user's keywords, or else by the headers."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import pandas as pd

from growthlab.checks import DataError, Note
from growthlab.tables import cells, guesses
from growthlab.tables.asking import Unsettled
from growthlab.tables.headers import Header, plain
from growthlab.tables.keywords import COLUMNS, ROLES, SERIES, Option, Options

PARTNERS = {"age": "length", "length": "age", "recapture_length": "release_length"}
PARTNERS |= {"weight": "length"}  # each rises with its partner


def _either(keyword: str, names: list[str]) -> str:
    *first, last = [f"{keyword}={name!r}" for name in names[:20]]
    return f"{', '.join(first)} or {last}" if first else last


class Columns:
    """`named` has the header that each keyword gave, and `denied` the keywords that were False."""

    def __init__(
        self, table: pd.DataFrame, units: dict[str, str], options: Options, passed: Collection[str]
    ) -> None:
        self.table, self.units, self.notes = table, units, list[str]()
        self.stated_decimal = str(options["decimal"]) if options.get("decimal") else None
        given = {key: options[key] for key in COLUMNS if options.get(key) is not None}
        self.denied = {"animal" if key == "tag" else key for key in given if given[key] is False}
        given = {key: value for key, value in given.items() if value is not False}
        self.named = {key: str(value) for key, value in given.items() if key not in SERIES}
        self.used: dict[str, str] = {}  # the header of each keyword's column
        self.several: dict[str, str] = {}  # what each header of a series is used for
        self.labels: dict[str, str] = {}  # what each header is called in the tidy table
        self.headers = {name: Header.of(self.full_header(name)) for name in table}
        denied = {ROLES.get(keyword, keyword) for keyword in self.denied}
        for name, header in self.headers.items():
            if header.role in denied or name in passed:  # by a keyword, or by an earlier reading
                self.headers[name] = replace(header, role=None)
        self.series: dict[str, str | list[str]] = {}
        self.series |= {key: self._series(key, given[key]) for key in SERIES if key in given}
        self._require_one_role_each()

    def full_header(self, name: str) -> str:
        """A header with its row of units, and without the mark that is put on a repeated one."""
        stem = re.sub(r"( \(again( \d+)?\))+$|\.\d+$", "", name)
        return f"{stem if stem in self.table else name} {self.units.get(name, '')}".strip()

    def _series(self, keyword: str, given: Option) -> str | list[str]:
        """The headers that a keyword lists. Those of bands may be given by the start they share."""
        if isinstance(given, str) and keyword != "readers":
            return given
        listed = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
        return list(dict.fromkeys(self._spelt(keyword, str(name)) for name in listed))

    def _require_one_role_each(self) -> None:
        named = [self._spelt(key, name) for key, name in self.named.items() if key != "tag"]
        if "tag" in self.named and self.named["tag"] != self.named.get("animal"):
            named += self.headed("tag")
        named += self.in_series
        if twice := [name for name, times in Counter(named).items() if times > 1]:
            said = f"Column {twice[0]!r} is named twice. Give it to one keyword only."
            raise DataError(said, code="column_named_twice")

    def _spelt(self, keyword: str, wanted: str) -> str:
        """The header that the user means, whatever its case and punctuation."""
        if wanted in self.table:
            return wanted
        if len(found := [name for name in self.table if plain(name) == plain(wanted)]) == 1:
            return found[0]
        near = found or get_close_matches(wanted, self.free[:200], 2)
        raise Unsettled(
            f"There is no column {wanted!r}, which you gave as {keyword}=. {self.listed}",
            {keyword: near[0]} if len(near) == 1 and keyword not in SERIES else {},
            code="missing_column",
        )

    @property
    def in_series(self) -> list[str]:
        lists = [names for names in self.series.values() if isinstance(names, list)]
        return [name for names in lists for name in names]

    @property
    def readers(self) -> list[str]:
        """The columns that have been taken for readings."""
        return [name for name, role in self.several.items() if role == "readers"]

    @property
    def listed(self) -> str:
        return f"The columns are {list(self.table)[:40]}."

    @property
    def free(self) -> list[str]:
        """The columns that have not been named or used."""
        taken = {*self.used.values(), *self.several, *self.named.values(), *self.in_series}
        respelt = {plain(name) for name in self.named.values() if name not in self.table}
        return [name for name in self.table if name not in taken and plain(name) not in respelt]

    @cached_property
    def numeric(self) -> pd.DataFrame:
        """The table with numbers for the cells of any column that could be a reading or a band."""
        columns = dict(self.table.items())
        for name, header in self.headers.items():
            if header.role in (None, "reader", "radius", "age"):
                columns[name] = cells.to_numbers(columns[name], self.stated_decimal or "either")
        return pd.DataFrame(columns)

    def candidates(self, role: str) -> list[str]:
        """The free columns whose headers have this role, the plainest first."""
        free = {name: self.headers[name].role for name in self.free}
        found = [name for name in free if free[name] == role]
        # "Length at capture" is whichever end of a record the table does not name.
        end, _, what = role.rpartition("_")
        other = {"release": f"recapture_{what}", "recapture": f"release_{what}"}.get(end)
        if not found and (
            other is None or other in [header.role for header in self.headers.values()]
        ):
            found = [name for name in free if free[name] == f"capture_{what}"]
        return sorted(found, key=lambda name: self.headers[name].rank)

    def headed(self, keyword: str) -> list[str]:
        """The column that the user named with this keyword, or else those whose headers fit."""
        keyword = "animal" if keyword == "tag" and "tag" not in self.named else keyword
        if keyword in self.named:
            return [self._spelt(keyword, self.named[keyword])]
        return [] if keyword in self.denied else self.candidates(ROLES.get(keyword, keyword))

    def has(self, keyword: str) -> bool:
        return bool(self.headed(keyword))

    def best(self, keyword: str) -> str | None:
        """The column that is used for a keyword, or that would be."""
        return self.used.get(keyword) or next(iter(self.headed(keyword)), None)

    def possible(self, keyword: str) -> tuple[list[str], bool]:
        """The columns that could be a keyword's despite their headers; and if one is likely."""
        free = self.table[self.free]
        if ROLES.get(keyword, keyword) in self.denied or keyword in self.denied:
            return [], False
        if keyword == "tag":
            date, length = (self.best(key) or self.likely(key) for key in ("date", "length"))
            found = guesses.tags(free, self.table, date, length) if date and length else []
            return found, len(found) == 1
        partner = self.best(PARTNERS[keyword]) if keyword in PARTNERS else None
        return guesses.columns(keyword, free, self.table[partner] if partner else None)

    def likely(self, keyword: str) -> str | None:
        found, likely = self.possible(keyword)
        return found[0] if likely else None

    def hinted(self, keyword: str) -> list[str]:
        """The possible columns whose headers hint at a keyword, or the tags that are borne out."""
        found, hint = self.possible(keyword)[0], "time" if keyword == "years" else keyword
        return [name for name in found if keyword == "tag" or hint in guesses.hints(name)]

    def find(self, keyword: str) -> str:
        """The one column for a keyword. None, or several as good, are refused."""
        if not (found := self.headed(keyword)):
            possible, likely = self.possible(keyword)
            cure = f"If a column holds it, name that as {keyword}=. {self.listed}"
            if possible:
                cure = f"It could be {_either(keyword, possible)}."
            raise Unsettled(
                f"No header clearly means {keyword}. {cure}",
                {keyword: possible[0]} if likely else {},
                code="unclear_header",
            )
        name, *others = found
        if rivals := [n for n in others if self.headers[n].rank == self.headers[name].rank]:
            said = (
                f"Several columns could be {keyword}. Choose {_either(keyword, [name, *rivals])}."
            )
            raise DataError(said, code="ambiguous_column")
        if others:
            said = f"{name!r} was used as {keyword}, and not {others[:10]}."
            self.notes.append(Note("column_chosen", said))
        self.used[keyword] = name
        return name

    def passed_over(self, table: pd.DataFrame) -> list[str]:
        """The columns of the tidy table whose headers suggest a role that they were denied."""
        denied = [n for n in self.labels if self.headers[n].role != Header.of(n).role]
        rivals = [n for key in self.named for n in self.candidates(ROLES.get(key, key))]
        earlier = [name for name in denied if name in self.used.values()]
        return [n for n in dict.fromkeys([*denied, *rivals]) if n in table and n not in earlier]
