"""Results that print as sentences and tables, in a terminal and in a notebook."""

import html
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

SIMULATED = "Simulated data"


def is_simulated(*frames: Any) -> bool:
    """Whether any of these tables came from a simulator."""
    return any(getattr(frame, "attrs", {}).get("simulated", False) for frame in frames)


def inherit(table: Any, *sources: Any) -> Any:
    """Pass the simulated label on to a table that was computed from others."""
    if is_simulated(*sources):
        table.attrs["simulated"] = True
    return table


def titled(title: str, *sources: Any) -> str:
    """A title that says so if its data were simulated."""
    return f"{title} ({SIMULATED.lower()})" if is_simulated(*sources) else title


def figure(value: float) -> str:
    """A number to about four significant figures."""
    return f"{value:.1f}" if 1000 <= abs(value) < 1e7 else f"{value:.4g}"


def as_typed(markup: str) -> str:
    """Keep a notebook from reading dollar signs and backslashes in HTML text as equations."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


class Report:
    """A result in several parts: a `title`, `notes` in plain sentences, and named tables.

    Each table is an attribute, such as ``report.tests``; the function that returns the report
    lists them.
    """

    def __init__(
        self,
        title: str,
        notes: Iterable[str] = (),
        tables: Mapping[str, pd.DataFrame] | None = None,
        **values: Any,
    ) -> None:
        self.title, self.notes = title, tuple(notes)
        self._tables = dict(tables or {})
        vars(self).update(self._tables, **values)

    def __getattr__(self, name: str) -> Any:
        parts = [part for part in vars(self) if not part.startswith("_")]
        raise AttributeError(f"This report has no {name!r}. Its parts are {parts}.")

    def __repr__(self) -> str:
        notes = [textwrap.fill(f"- {note}", 88, subsequent_indent="  ") for note in self.notes]
        tables = [t.to_string(float_format=figure, na_rep="–") for t in self._tables.values()]
        return "\n".join([self.title, *notes, "\n\n".join(tables)]).rstrip()

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        tables = [t.to_html(float_format=figure, na_rep="–") for t in self._tables.values()]
        return as_typed(
            '<div class="gl-report mathjax_ignore tex2jax_ignore">'
            f"<p><strong>{html.escape(self.title)}</strong></p>"
            f"{f'<ul>{notes}</ul>' if notes else ''}{''.join(tables)}</div>"
        )
