import re

import nbformat
import pytest

from growthlab.course.command import main
from growthlab.course.notebooks import notebook
from growthlab.course.source import notebook_names

OWN = ("# Your answer", "# In place of None")  # cells that only the student's notebook has


def cells(page, kind, **options):
    book = nbformat.reads(notebook(page, **options), 4)
    return [cell.source for cell in book.cells if cell.cell_type == kind]


@pytest.mark.parametrize("page", notebook_names())
def test_a_notebook_is_plain_and_a_students_has_no_code_of_its_own(page):
    prose = "\n".join(cells(page, "markdown", solutions=True))
    assert not re.search(r"```\{|\{\w+\}`|^:\w+:", prose, re.M)
    assert set(re.findall(r"\]\((?!https:)([^)]+)\)", prose)) <= set(notebook_names().values())
    student = [code for code in cells(page, "code") if not code.startswith(OWN)]
    with_solutions = iter(cells(page, "code", solutions=True))
    assert all(code in with_solutions for code in student)


def test_solutions_are_left_out_unless_asked_for():
    page = "book/tags/fabens"
    assert cells(page, "code").count("# Your answer") == notebook(page).count("### Exercise") > 4
    assert "k_without" not in notebook(page)
    assert "k_without" in notebook(page, solutions=True)
    assert "says(" not in notebook(page, solutions=True)


def test_a_students_work_is_never_overwritten_unasked(tmp_path, capsys):
    main(["notebooks", str(tmp_path)])
    assert {path.name for path in tmp_path.iterdir()} == set(notebook_names().values())
    mine = tmp_path / "04_fabens.ipynb"
    mine.write_text("my work")
    main(["notebooks", str(tmp_path)])
    assert mine.read_text() == "my work"
    assert mine.name in capsys.readouterr().out
    main(["notebooks", str(tmp_path), "--overwrite"])
    assert mine.read_text(encoding="utf-8") == notebook("book/tags/fabens")


def test_a_folder_that_cannot_be_made(tmp_path, capsys):
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit):
        main(["notebooks", str(tmp_path / "file")])
    assert "Cannot write notebooks" in capsys.readouterr().err
