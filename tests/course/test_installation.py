"""Install into a clean environment, away from the checkout."""

import shutil
import subprocess
import sys

from growthlab.course.notebooks import notebook
from growthlab.course.source import ROOT

USE = """
import importlib.util, io, growthlab as gl
from growthlab.labs.file_form import FileForm
from growthlab.labs.live import LiveLab
assert "function sendChoice" in FileForm({}, str, print).widget.children[0].value
lab = gl.labs.curve
assert "sum of squares" in LiveLab(lab, lab.settings()).verdict.value
assert "site-packages" in gl.__file__
assert not any(map(importlib.util.find_spec, ["sphinx", "jupyter_book"]))
assert len(gl.read_ages(io.StringIO("age;TL\\n1;60,5"))) == 1
wild = gl.datasets.load("sevengill").query("setting == 'wild'")
print(len(gl.datasets.catalogue()), round(gl.fabens(wild).params["linf"]))
"""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_an_installed_package_carries_its_data_labs_and_chapters(tmp_path, monkeypatch):
    """Installing from Git builds a wheel and installs it, so this tries both of those routes."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    copy = tmp_path / "copy"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__", "notebooks")
    )
    shutil.copy(ROOT / ".gitignore", copy)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        run("git", *command, cwd=copy)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", f"git+{copy.as_uri()}", cwd=tmp_path)
    source = next(tmp_path.glob("growthlab-*.whl"))
    shutil.rmtree(copy)
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    tools = tmp_path / "clean" / "bin"
    run(
        tools / "pip",
        "install",
        "--no-compile",
        "-c",
        ROOT / "requirements.txt",
        source,
        cwd=tmp_path,
    )
    assert run(tools / "python", "-c", USE, cwd=tmp_path) == "7 290\n"
    run(tools / "growthlab", "notebooks", "course", cwd=tmp_path)
    assert (tmp_path / "course" / "04_fabens.ipynb").read_text("utf-8") == notebook(
        "book/tags/fabens"
    )
