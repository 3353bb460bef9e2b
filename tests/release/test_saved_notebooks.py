"""The notebooks that students saved from each release still run, and still check answers.

tests/course runs today's notebooks. So a released cell runs here only if today's notebook lacks it,
or if such a cell needs it.
"""

import ast
import warnings

import nbformat
import pytest

import growthlab as gl
from growthlab.course.answers import all_answers
from growthlab.course.notebooks import notebook
from growthlab.course.source import notebook_names
from tests.release.record_course import recorded

RELEASED = recorded("notebooks")
PAGES = {name: page for page, name in notebook_names().items()}
SAVED = [(release, name) for release, record in RELEASED.items() for name in record["cells"]]


def names_in(cell):
    """The names that a cell reads, and those that it sets or may change."""
    read, changed = set(), set()
    for node in ast.walk(ast.parse(cell)):
        match node:
            case ast.Name(id=name, ctx=ast.Load()):
                read.add(name)
            case ast.Name(id=name) | ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                changed.add(name)
            case ast.alias():
                changed.add(node.asname or node.name.partition(".")[0])
            case (
                ast.Subscript(ctx=ast.Store())
                | ast.Attribute(ctx=ast.Store())
                | ast.AugAssign()
                | ast.Expr(value=ast.Call(func=ast.Attribute(attr="append" | "extend" | "update")))
            ):
                owner = ast.unparse(node).replace("[", ".").replace(" ", ".").partition(".")[0]
                read.add(owner)
                changed.add(owner)
    return read, changed


def cells_to_run(released, today):
    """The released cells that are not among today's, with the earlier ones that they need."""
    chosen, needed = [], set()
    for cell in reversed(released):
        read, changed = names_in(cell)
        if cell not in today or changed & needed:
            chosen.insert(0, cell)
            needed |= read
    return chosen


@pytest.mark.parametrize(("release", "name"), SAVED)
def test_a_saved_notebook_still_runs(release, name, monkeypatch, tmp_path):
    cells, today = RELEASED[release]["cells"][name], []
    if name in PAGES:
        book = nbformat.reads(notebook(PAGES[name], solutions=True), 4)
        today = [cell.source for cell in book.cells]
    monkeypatch.chdir(tmp_path)
    names = {}
    with warnings.catch_warnings(action="ignore"):  # a warning does not stop a student's notebook
        for cell in cells_to_run(cells, today):
            exec(cell, names)


def test_only_changed_cells_run_with_those_that_they_need():
    released = ["import a", "b = []", "c = 2", "b.append(1)", "print(a, b)", "print(c)"]
    assert cells_to_run(released, released) == []
    today = [cell for cell in released if cell != "print(a, b)"]
    assert cells_to_run(released, today) == ["import a", "b = []", "b.append(1)", "print(a, b)"]


@pytest.mark.parametrize("release", [name for name in RELEASED if RELEASED[name]["answers"]])
def test_a_label_keeps_its_question_and_accepts_the_same_answers(release, capsys):
    for label, then in RELEASED[release]["answers"].items():
        now, (low, high) = all_answers()[label], then["accepts"]
        assert now.asks == then["asks"], label
        for share, accepted in [(-0.01, False), (0.01, True), (0.99, True), (1.01, False)]:
            gl.check_answer(label, low + share * (high - low))
            assert (capsys.readouterr().out.strip() == now.known[0].words) == accepted, label
