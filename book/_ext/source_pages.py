"""Put the library's source into the site, and link to it from the chapters and the reference.

A link is made from a public name, so it follows its function to any file. Sphinx's search does not
index these pages.
"""

import ast
import inspect
import re
import shutil
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from docutils import nodes
from fingerprints import imported_files
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri

from growthlab.aliases import MOVED
from growthlab.course.source import PACKAGE, SITE_ONLY

FOLDER = "source"
# A name in highlighted code, unless it is an attribute or a keyword argument.
NAME = re.compile(r'(?<!>\.</span>)<span class="nn?">([\w.]+)</span>(?!<span class="o">=<)')
UNCOLOURED = re.compile(r'<span class="[npw]">([^<]*)</span>')  # most of a page's size
DEFINITIONS = (ast.FunctionDef, ast.ClassDef)


class Place(NamedTuple):
    """A file of the library, and the name of a definition in it, or "" for its top."""

    file: Path
    name: str = ""

    @property
    def page(self) -> str:
        return f"{FOLDER}/{self.file.relative_to(PACKAGE.parent).with_suffix('').as_posix()}"

    @property
    def module(self) -> str:
        return ".".join(self.page.split("/")[1:]).removesuffix(".__init__")

    def seen_from(self, page: str) -> str:
        return relative_uri(f"{page}.html", f"{self.page}.html") + (self.name and f"#{self.name}")


def place_of(thing: object) -> Place | None:
    """Where the library defines a module, class, function or property, if it does."""
    if isinstance(thing, property):
        thing = thing.fget
    elif isinstance(thing, cached_property):
        thing = thing.func
    module, name = inspect.getmodule(thing), getattr(thing, "__qualname__", "")
    if not module or not module.__name__.startswith("growthlab.") or "<" in name:
        return None
    return Place(Path(inspect.getfile(module)), name) if name or thing is module else None


def place_named(name: str) -> Place | None:
    owner, _, last = name.rpartition(".")
    return place_of(getattr(resolve_name(owner), last, None))


class SourceLine(SphinxDirective):
    """```{source} fabens wang: a line of links to the files of these public names."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        line = nodes.paragraph("", "Source code: ", classes=["gl-source-links"])
        for at, name in enumerate(self.arguments[0].split()):
            if not (place := place_named(f"growthlab.{name}")):
                raise self.error(f"growthlab has no public function or class {name!r}.")
            self.env.note_dependency(str(place.file))
            if place.file.stem == name:  # the file is this method's, and opens with its equation
                place = Place(place.file)
            address, text = place.seen_from(self.env.docname), nodes.literal("", f"gl.{name}")
            line += [nodes.Text(", " if at else ""), nodes.reference("", "", text, refuri=address)]
        return [line]


def link_reference(app: Sphinx, doctree: nodes.document) -> None:
    """Give each entry of the reference a link to its source, and the anchors that it once had."""
    for entry in doctree.findall(addnodes.desc_signature):
        module, name = entry["module"], entry["fullname"]
        entry["ids"] += [f"{old}.{name}" for old, new in MOVED.items() if new == module]
        if place := place_named(f"{module}.{name}"):
            app.env.note_dependency(str(place.file))
            text = nodes.inline("", "[source]", classes=["viewcode-link"])
            entry += nodes.reference("", "", text, refuri=place.seen_from(app.env.docname))


def _anchors(tree: ast.Module | ast.ClassDef, prefix: str = "") -> dict[str, int]:
    """The first line of each definition, by its name."""
    found = {}
    for node in tree.body:
        if isinstance(node, DEFINITIONS):
            found[prefix + node.name] = min(part.lineno for part in [node, *node.decorator_list])
        if isinstance(node, ast.ClassDef):
            found |= _anchors(node, f"{prefix}{node.name}.")
    return found


def listing(file: Path, published: set[Path]) -> str:
    """A file in colour. Each module, function and class that it names links to its definition."""
    here, source = Place(file).page, file.read_text("utf-8")
    tree = ast.parse(source)
    names = dict(vars(import_module(Place(file).module)))
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and node.module:
            names[node.module] = import_module(node.module)
    places = {name: place_of(thing) for name, thing in names.items()}
    hidden = _local_names(tree)
    anchors = {line: name for name, line in _anchors(tree).items()}

    lines = []
    coloured = highlight(source, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    for number, (plain, line) in enumerate(
        zip(source.splitlines(), coloured.splitlines(), strict=True), start=1
    ):
        for found in reversed(list(NAME.finditer(line))):
            place = places.get(found[1])
            if place and place.file in published and found[1] not in hidden.get(number, ()):
                link = f'<a href="{place.seen_from(here)}">{found[0]}</a>'
                line = line[: found.start()] + link + line[found.end() :]
        line = UNCOLOURED.sub(r"\1", line)
        anchor = f' id="{anchors[number]}"' if number in anchors else ""
        indent = len(plain) - len(plain.lstrip())
        lines.append(f'<div style="--indent:{indent}"{anchor}>{line or "<br>"}</div>')
    return f'<div class="highlight gl-source">{"".join(lines)}</div>'


def _local_names(tree: ast.Module) -> dict[int, set[str]]:
    """For each line in a function, the names that mean an argument or a variable there."""
    found: dict[int, set[str]] = {}
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef):
            parts = list(ast.walk(function))
            own = {part.arg for part in parts if isinstance(part, ast.arg)}
            own |= {p.id for p in parts if isinstance(p, ast.Name) and isinstance(p.ctx, ast.Store)}
            for line in range(function.lineno, (function.end_lineno or 0) + 1):
                found.setdefault(line, own)
    return found


def source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """A page for each file that the reference describes, and for each file that those import."""
    places = map(place_named, app.env.domaindata["py"]["objects"])
    published = imported_files(place.module for place in places if place)
    shutil.rmtree(Path(app.outdir) / FOLDER, ignore_errors=True)  # a file may have been renamed
    for file in sorted(published):
        page, path = Place(file).page, file.relative_to(PACKAGE.parent).as_posix()
        reference = relative_uri(f"{page}.html", f"{SITE_ONLY}.html")
        body = (
            f"<h1>{file.name}</h1><p>This is the file <code>{path}</code>, as the book ran it. "
            "Follow an underlined name to see its definition. "
            f'The <a href="{reference}">library reference</a> lists the public names.</p>'
        )
        yield page, {"title": file.name, "body": body + listing(file, published)}, "page.html"
