"""Run each notebook in a real kernel, with live labs and the arithmetic of an old processor.

The build runs the chapters with this processor's arithmetic. This is their one other run, so it
also checks the numbers that they quote.
"""

import os

import jupytext
import nbformat
import pytest
from claims import DRIFT
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from growthlab.course.notebooks import notebook
from growthlab.course.source import ROOT, notebook_names
from tests import old_processor
from tests.course.hidden_cells import HiddenCells

START = "from tests.course.hidden_cells import HiddenCells as _Cells\n_hidden = _Cells(globals())"
PAGES = [p for p in notebook_names() if "{code-cell}" in (ROOT / f"{p}.md").read_text("utf-8")]


def with_checks(page):
    """A page's notebook, with each of the chapter's hidden cells run beside it."""
    book = nbformat.reads(notebook(page, solutions=True), 4)
    shown = iter([cell for cell in book.cells if cell.cell_type == "code"])
    book.cells = [new_code_cell(START)]
    for cell in jupytext.read(ROOT / f"{page}.md", fmt="md:myst").cells:
        if "remove-cell" in cell.metadata.get("tags", []):
            book.cells.append(new_code_cell(f"_hidden.run({cell.source!r})"))
        elif cell.cell_type == "code":
            book.cells.append(next(shown))
    assert not list(shown)
    return book


def outputs_of(book, folder):
    paths = {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "book" / "_ext")])}
    NotebookClient(book).execute(cwd=folder, env=old_processor.environment() | paths)
    return [output for cell in book.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("page", PAGES)
def test_a_notebook_runs_top_to_bottom_and_no_quoted_number_has_drifted(page, tmp_path):
    outputs = outputs_of(with_checks(page), tmp_path)
    assert outputs
    assert all("DataWarning" in output.text for output in outputs if output.get("name") == "stderr")
    assert [found for output in outputs if (found := output.get("metadata", {}).get(DRIFT))] == []


def test_a_drift_would_be_seen_and_the_line_of_sources_shows_a_whole_file(tmp_path):
    page = "book/tags/fabens"
    assert "`%pfile gl.fabens`" in notebook(page)
    book = nbformat.reads(notebook(page), 4)
    codes = [
        START,
        "import growthlab as gl\nwins = 4",
        """_hidden.run("from claims import says; says('wins 3', wins)")""",
        "import IPython.core.page as pager\npager.page = print",
        "%pfile gl.fabens",
    ]
    book.cells = [new_code_cell(code) for code in codes]
    drift, *printed = outputs_of(book, tmp_path)
    assert DRIFT in drift.metadata
    assert "increment" in (text := "".join(output.text for output in printed))
    assert "import" in text


def test_a_notebook_cannot_lean_on_a_hidden_cell():
    names = {"a": 1, "b": 1}
    hidden = HiddenCells(names)
    hidden.run("a, b, c = 2, 2, a")
    assert names == {"a": 1, "b": 1}
    names["b"] = 3
    hidden.run("assert (a, b, c) == (2, 3, 1)")
