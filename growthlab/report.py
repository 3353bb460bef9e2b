"""Results that print as sentences and tables, in a terminal and in a notebook."""

import html
import textwrap
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import pandas as pd

from growthlab.checks import Problem, notes_in, problems_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIMULATED = "Simulated data"


def is_simulated(*frames: object) -> bool:
    """Whether any of these tables came from a simulator."""
    return any(getattr(frame, "attrs", {}).get("simulated", False) for frame in frames)


def inherit(table: pd.DataFrame, *sources: object) -> pd.DataFrame:
    """Pass the simulated label on to a table that was computed from others."""
    if is_simulated(*sources):
        table.attrs["simulated"] = True
    return table


def titled(title: str, *sources: object) -> str:
    """A title that says so if its data were simulated."""
    return f"{title} ({SIMULATED.lower()})" if is_simulated(*sources) else title


def draw(result: object, ax: "Axes | None", **parts: object) -> "Axes":
    """The one seam by which a result's ``plot()`` reaches the later folder `plots`.

    Matplotlib is slow to load, so it loads only now.
    """
    from growthlab.plots.results import plot

    return plot(result, ax, **parts)


def figure(value: float) -> str:
    """A number to about four significant figures."""
    return f"{value:.1f}" if 1000 <= abs(value) < 1e7 else f"{value:.4g}"


def as_typed(markup: str) -> str:
    """Keep a notebook from reading dollar signs and backslashes in HTML text as equations."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _as_html(table: pd.DataFrame) -> str:
    words = table.select_dtypes("number").empty  # the book lets those wrap, but not numbers
    return table.to_html(float_format=figure, na_rep="–", classes="gl-wordy" if words else None)


@dataclass(frozen=True, repr=False, eq=False)
class Report:
    """A result in several parts: a `title`, plain sentences, and named tables.

    `problems` are reasons to doubt it, each with a stable `code`. They include those of any fit
    that it is built on. `notes` say what was done.

    Each method has a report of its own, which lists its parts. Printing it shows the main tables;
    those marked ``repr=False`` are there on request. A report never changes.
    """

    title: str
    notes: tuple[str, ...]  # a method gives all its sentences here, and the problems are moved
    problems: tuple[Problem, ...] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "problems", problems_in(self.notes))
        object.__setattr__(self, "notes", notes_in(self.notes))

    if not TYPE_CHECKING:  # or a type checker would let any name pass

        def __getattr__(self, name: str) -> None:
            raise AttributeError(f"This report has no {name!r}. Its parts are {list(vars(self))}.")

    def _tables(self) -> list[pd.DataFrame]:
        parts = [getattr(self, part.name) for part in fields(self) if part.repr]
        return [part for part in parts if isinstance(part, pd.DataFrame) and part.shape != (0, 0)]

    def _prefaces(self) -> list["Report"]:
        """A part that is itself a report is shown first."""
        return [part for part in vars(self).values() if isinstance(part, Report)]

    def __repr__(self) -> str:
        said = [*(f"Problem: {problem}" for problem in self.problems), *self.notes]
        notes = [textwrap.fill(f"- {note}", 88, subsequent_indent="  ") for note in said]
        tables = [table.to_string(float_format=figure, na_rep="–") for table in self._tables()]
        prefaces = [f"{preface!r}\n" for preface in self._prefaces()]
        return "\n".join([*prefaces, self.title, *notes, "\n\n".join(tables)]).rstrip()

    def _markup(self) -> str:
        said = [f"<strong>Problem:</strong> {html.escape(problem)}" for problem in self.problems]
        notes = "".join(f"<li>{note}</li>" for note in [*said, *map(html.escape, self.notes)])
        tables = [_as_html(table) for table in self._tables()]
        return (
            f"<p><strong>{html.escape(self.title)}</strong></p>"
            f"{f'<ul>{notes}</ul>' if notes else ''}{''.join(tables)}"
        )

    def _repr_html_(self) -> str:
        markup = "".join(report._markup() for report in [*self._prefaces(), self])
        return as_typed(f'<div class="gl-report mathjax_ignore tex2jax_ignore">{markup}</div>')


@dataclass(frozen=True, repr=False, eq=False)
class TableReport(Report):
    table: pd.DataFrame


class Printed:
    """A result that is no report itself, and prints as one."""

    def _report(self) -> Report:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._report())

    def _repr_html_(self) -> str:
        return self._report()._repr_html_()
