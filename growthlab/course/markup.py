"""Turn the book's few MyST directives into Markdown that any notebook program can show."""

import html
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

DIRECTIVE = re.compile(r"^(`{3,})\{([\w-]+)\} *([^\n]*)\n((?::[^\n]*\n)*)(.*?)^\1$", re.M | re.S)
LINK = re.compile(r"\[([^\]]+)\]\(([\w./]+)\.md(#[\w-]+)?\)")


@dataclass(frozen=True)
class Piece:
    """A directive, or the plain text between two of them, whose `kind` is "text"."""

    kind: str
    title: str
    body: str
    folded: bool = False


def pieces(text: str) -> Iterator[Piece]:
    end = 0
    for found in DIRECTIVE.finditer(text):
        if between := text[end : found.start()].strip():
            yield Piece("text", "", between)
        yield Piece(found[2], found[3], found[5].strip(), "dropdown" in found[4])
        end = found.end()
    if rest := text[end:].strip():
        yield Piece("text", "", rest)


def quiz(question: str, answers: str) -> str:
    """A self-check that needs no script: each answer unfolds to say why it is right or wrong.

    An answer is a line "- answer | why", with "+" in place of "-" for the right one.
    """
    found = re.findall(r"^([+-]) (.+?) \| (.+)$", answers, re.M)
    if [sign for sign, _, _ in found].count("+") != 1 or len(found) != len(answers.splitlines()):
        raise ValueError(f"{question!r} needs lines of '- answer | why', just one with a '+'.")
    options = "".join(
        f"<details><summary>{html.escape(answer)}</summary><p><strong>"
        f"{'Right.' if sign == '+' else 'No.'}</strong> {html.escape(why)}</p></details>"
        for sign, answer, why in found
    )
    return f'<div class="gl-quiz"><p><strong>{html.escape(question)}</strong></p>{options}</div>'


def plain(piece: Piece) -> str:
    """Text, a caption, an admonition, a quiz or a line of sources, as ordinary Markdown."""
    if piece.kind == "text":
        return piece.body
    if piece.kind == "quiz":
        return quiz(piece.title, piece.body)
    if piece.kind == "source":  # a notebook has no site beside it, but IPython can show a file
        names = [f"gl.{name}" for name in piece.title.split()]
        return (
            f"Source code: {', '.join(f'`{name}`' for name in names)}. To read the file of a "
            f"function, run the first code cell, and then run `%pfile {names[0]}` in a new cell."
        )
    if piece.kind == "caption":
        return f"**{piece.title}.** {piece.body}"
    if piece.kind == "admonition" and piece.folded:
        title = html.escape(piece.title)
        return f"<details><summary><strong>{title}</strong></summary>\n\n{piece.body}\n\n</details>"
    if piece.kind == "admonition":
        lines = [f"**{piece.title}**", "", *piece.body.splitlines()]
        return "\n".join(f"> {line}".rstrip() for line in lines)
    raise ValueError(f"Notebooks cannot show the directive {piece.kind!r}.")


def relink(text: str, page: str, notebooks: Mapping[str, str]) -> str:
    """Point links between pages at their notebooks. A page without one keeps only its name."""

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link[2]))
        return f"[{link[1]}]({notebooks[target]})" if target in notebooks else link[1]

    return LINK.sub(moved, text)
