"""The Sphinx extension that makes `jupyter-book build . -W` build the whole site."""

import html
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

from computing import Computing
from docutils import nodes
from source_pages import SourceLine, link_reference, source_pages
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from growthlab.course.answers import Answer
from growthlab.course.markup import quiz
from growthlab.course.notebooks import notebook
from growthlab.course.source import notebook_names


class PageContext(TypedDict):
    """The parts that we use of what Sphinx hands to a page's template."""

    body: str
    pathto: Callable[[str, int], str]


class Quiz(SphinxDirective):
    """```{quiz} Question, then a line for each answer: see growthlab.course.markup.quiz."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", quiz(self.arguments[0], "\n".join(self.content)), format="html")]


class AnswerBox(Quiz):
    """```{answer} label: what is asked, and then its values: see growthlab.course.answers."""

    def run(self) -> list[nodes.Node]:
        answer = Answer.read(self.arguments[0], "\n".join(self.content))
        return [nodes.raw("", answer.as_form(), format="html")]


class Caption(SphinxDirective):
    """```{caption} Figure 4.1, and then what to see in the figure above it."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        name = self.arguments[0]
        box = nodes.container(classes=["gl-caption"], ids=[nodes.make_id(name)])
        self.state.nested_parse(self.content, self.content_offset, box)
        next(box.findall(nodes.paragraph)).insert(0, nodes.strong(text=f"{name}. "))
        return [box]


def launch_address(repository: str, branch: str, name: str) -> str | None:
    """Where Binder opens a notebook, if the book is in a GitHub repository."""
    if found := re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(\.git)?/?", repository):
        return f"https://mybinder.org/v2/gh/{found[1]}/{branch}?urlpath=lab/tree/notebooks/{name}"
    return None


def offer_notebook(
    app: Sphinx, page: str, template: str, context: PageContext, doctree: object
) -> None:
    """Put the link to a page's notebook under its title, or at the foot of the opening page."""
    if name := notebook_names().get(page):
        address = context["pathto"](f"notebooks/{name}", 1)
        links = f'<a href="{address}" download>Download this page as a notebook</a>'
        options = app.config.html_theme_options
        repository, branch = options.get("repository_url") or "", options["repository_branch"]
        if binder := launch_address(repository, branch, name):
            links += f' · <a href="{html.escape(binder)}">Launch it on Binder</a>'
        offer = f'<p class="gl-get">{links}</p>'
        if page == app.config.root_doc:  # its first screen is for its lab
            context["body"] += offer
        else:
            context["body"] = context["body"].replace("</h1>", f"</h1>{offer}", 1)


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    folder = Path(app.outdir) / "notebooks"
    folder.mkdir(exist_ok=True, parents=True)
    for page, name in notebook_names().items():
        (folder / name).write_text(notebook(page), encoding="utf-8")


def prune(app: Sphinx, error: Exception | None) -> None:
    """Remove the builds of MathJax that no page loads, and the maps for debugging scripts."""
    static = Path(app.outdir) / "_static"
    used = Path(app.config.mathjax_path).name
    spare = [p for p in static.glob("mathjax/*.js") if p.name != used]
    for path in [*spare, *static.rglob("*.map")]:
        path.unlink()


def setup(app: Sphinx) -> ExtensionMetadata:
    computing = Computing()
    app.add_config_value("comments_config", {}, "")  # Jupyter Book sets it for a tool that we omit
    app.add_directive("quiz", Quiz)
    app.add_directive("answer", AnswerBox)
    app.add_directive("caption", Caption)
    app.add_directive("source", SourceLine)
    app.connect("env-get-outdated", computing.start)
    app.connect("source-read", computing.hand_over)
    app.connect("doctree-read", link_reference)
    app.connect("html-page-context", offer_notebook)
    app.connect("html-collect-pages", source_pages)
    app.connect("build-finished", write_notebooks)
    app.connect("build-finished", computing.finish)
    app.connect("build-finished", prune, priority=900)  # after MathJax has been copied
    return {"parallel_read_safe": False, "parallel_write_safe": True}
