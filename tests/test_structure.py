"""Rules for the source that ruff, mypy and import-linter do not check."""

import ast
import dataclasses
import subprocess
import sys

import pytest

from growthlab.course.source import PACKAGE, ROOT
from growthlab.report import Report

FOR_JUPYTER = {"_repr_html_", "_ipython_display_"}


def borrowed(source):
    """The private names that a file imports, or uses without defining them."""
    defined, used = set(), set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            defined.add(node.target.id)
        elif isinstance(node, ast.Attribute):
            (defined if isinstance(node.ctx, ast.Store) else used).add(node.attr)
        elif isinstance(node, ast.ImportFrom):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "hasattr"):
            used.add(str(getattr(node.args[1], "value", "")))
    private = {name for name in used if name.startswith("_") and not name.endswith("__")}
    return private - defined - FOR_JUPYTER


def test_no_file_uses_anothers_private_names():
    files = [*PACKAGE.rglob("*.py"), *(ROOT / "book" / "_ext").glob("*.py")]
    assert {f.name: found for f in files if (found := borrowed(f.read_text("utf-8")))} == {}


def test_a_borrowed_name_would_be_seen():
    source = "from a import _b\nfit._record\ngetattr(fit, '_c')\nself._own = 1\nself._own"
    assert borrowed(source) == {"_b", "_record", "_c"}


def test_every_report_is_a_frozen_dataclass():
    kinds = Report.__subclasses__()
    assert len(kinds) > 15
    for kind in kinds:
        names = [part.name for part in dataclasses.fields(kind) if part.init]
        assert len(names) > 2, f"{kind.__name__} declares no parts"
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(kind(*names), names[-1], None)


def test_a_type_checker_sees_the_names_and_a_misspelt_one():
    pytest.importorskip("mypy")
    code = (
        "import growthlab as gl\n"
        "report = gl.kimura(gl.datasets.load('night_means'), 'sex')\n"
        "report.tests, report.pooled.band, gl.plots.scatter, gl.labs.fabens_bias\n"
        "report.test\n"
        "gl.plot\n"
    )
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file=",
        "--ignore-missing-imports",
        "-c",
        code,
    ]
    said = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    assert [line.split(":")[1] for line in said.splitlines() if ": error" in line] == ["4", "5"]
