"""Numeric answers that check themselves. Each is defined once, in its chapter, like this::

    ```{answer} fabens-1: k, per year
    + 0.105 ± 0.002
    - 0.00029 ± 0.00002 | That is per day. Divide the days by 365.25 first.
    ```

The line with "+" is the right answer, and any with "-" are known slips, each with its own hint.
The site and the notebooks both look a reader's number up in the same list of `replies`.
"""

import html
import json
import re
from dataclasses import dataclass
from functools import cache

from growthlab.checks import DataError, number
from growthlab.course.markup import pieces
from growthlab.course.source import ROOT, pages

LINE = re.compile(r"([+-]) (-?[\d.]+) ± ([\d.]+)(?: \| (.+))?")
FAR = 1e300  # JSON has no infinity


@dataclass(frozen=True)
class Reply:
    """What to say to a number from `low` to `high`."""

    low: float
    high: float
    words: str


@dataclass(frozen=True)
class Answer:
    label: str  # that of its exercise
    asks: str  # what the number is, with its unit
    known: tuple[Reply, ...]  # the right answer, and then the slips

    @classmethod
    def read(cls, title: str, body: str) -> "Answer":
        label, _, asks = title.partition(": ")
        lines = [LINE.fullmatch(line) for line in body.splitlines()]
        shape = [(line[1], bool(line[4])) if line else None for line in lines]
        if not asks or shape != [("+", False)] + [("-", True)] * (len(lines) - 1):
            raise ValueError(
                f"The answer {title!r} needs a title 'label: what is asked', a line "
                "'+ value ± margin', and then any lines '- value ± margin | hint'."
            )
        known = []
        for _, value, margin, hint in (line.groups() for line in lines if line):
            reach = float(margin) + 1e-9 * abs(float(value))  # so that the very ends are inside
            words = f"Not yet. {hint}" if hint else "Right."
            known.append(Reply(float(value) - reach, float(value) + reach, words))
        if any(slip.low <= known[0].high and known[0].low <= slip.high for slip in known[1:]):
            raise ValueError(f"In the answer {title!r}, a slip overlaps the right answer.")
        return cls(label, asks, tuple(known))

    @property
    def replies(self) -> list[Reply]:
        """The first of these that holds a number is the reply to it."""
        right = self.known[0]
        return [
            *self.known,
            Reply(-FAR, right.low, "Not yet: that is too low. Check the unit, or open the hint."),
            Reply(right.high, FAR, "Not yet: that is too high. Check the unit, or open the hint."),
        ]

    def as_form(self) -> str:
        """For the site, where book.js brings it to life."""
        replies = html.escape(json.dumps([[r.low, r.high, r.words] for r in self.replies]))
        return (
            f'<form class="gl-answer" id="answer-{self.label}" data-replies="{replies}" hidden>'
            f"<label>Your answer: {html.escape(self.asks)} "
            '<input type="text" size="9" autocomplete="off"></label> '
            '<button type="submit">Check</button><p role="status"></p></form>'
        )

    def as_code(self) -> str:
        """For a notebook."""
        return f'# In place of None: {self.asks}\ngl.check_answer("{self.label}", None)'


@cache
def all_answers() -> dict[str, Answer]:
    texts = ((ROOT / f"{page}.md").read_text(encoding="utf-8") for page in pages())
    found = (piece for text in texts for piece in pieces(text) if piece.kind == "answer")
    return {answer.label: answer for answer in (Answer.read(p.title, p.body) for p in found)}


def check_answer(exercise: str, value: float | None) -> None:
    """Say whether a number answers one of the book's exercises: ``check_answer("fabens-1", 0.1)``.

    The notebooks have this call ready under each exercise that asks for a number.
    """
    if not isinstance(exercise, str) or exercise not in all_answers():
        raise DataError(
            f"No exercise {exercise!r} has a number to check. Copy the label as given.",
            code="unknown_exercise",
        )
    answer = all_answers()[exercise]
    if value is None:
        print(f"Put your answer in place of None: {answer.asks}.")
        return
    value = number("Your answer", value, above=-FAR, below=FAR)
    print(next(reply.words for reply in answer.replies if reply.low <= value <= reply.high))
