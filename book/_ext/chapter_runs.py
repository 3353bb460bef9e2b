"""Run a chapter in a kernel, and keep its outputs until its code or the library's changes."""

import inspect
import os
import re
from pathlib import Path

from claims import DRIFT
from fingerprints import digest, imported_files
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient

import growthlab
from growthlab import labs
from growthlab.course.source import PACKAGE
from growthlab.labs.view import SITE_FRAMES, SITE_VERSION

HERE = Path(__file__).parent
CELL = re.compile(r"^```\{code-cell\}.*?^```$", re.M | re.S)
ANSWER = re.compile(r"^```\{answer\}.*?^```$", re.M | re.S)
OUTPUTS, DRIFTS = "outputs", "drifts.txt"  # in a chapter's cache. The second is written last.


def code_of(page: Path) -> str:
    return "\n".join(CELL.findall(page.read_text("utf-8")))


def used_files(code: str) -> set[Path]:
    """Every file of the library that this code can reach, by a public name or by an import."""
    modules = [*re.findall(r"\bgrowthlab(?:\.\w+)+", code), "growthlab.course.answers"]
    modules += [f"growthlab.{name}" for name in re.findall(r"\bgl\.(?!labs\b)(\w+)", code)]
    words = set(re.findall(r"\w+", code))
    for space in (growthlab, labs):
        for name in words & set(space.__all__):
            thing = getattr(space, name)
            parts = [thing, thing.compute] if isinstance(thing, labs.Lab) else [thing]
            modules += [home.__name__ for part in parts if (home := inspect.getmodule(part))]
    # The files at the top run on import, and the others name what is public or hold data.
    always = ["*.py", "**/__init__.py", "**/*.csv", "**/*.toml", "**/*.js"]
    shared = {path for pattern in always for path in PACKAGE.glob(pattern) if path.name[0] != "."}
    return imported_files(modules, in_functions=True) | shared


def chapter_key(page: Path) -> str:
    """An edit to the prose needs no new run. One to an answer does, since a cell checks it."""
    code, answers = code_of(page), ANSWER.findall(page.read_text("utf-8"))
    return digest([HERE / "claims.py", *used_files(code)], "\n".join([code, *answers]))


def run_chapter(page: Path, folder: Path, timeout: int) -> None:
    """Leave the outputs where MyST-NB will find them, and a line for each drifted number."""
    book = read_myst_markdown_notebook(page.read_text("utf-8"), path=page)
    path = os.pathsep.join(filter(None, [str(HERE), os.environ.get("PYTHONPATH")]))
    env = os.environ | {SITE_FRAMES: str(folder), SITE_VERSION: folder.name, "PYTHONPATH": path}
    client = NotebookClient(book, timeout=timeout, record_timing=False)
    client.execute(cwd=page.parent, env=env | {"TQDM_DISABLE": "1"})
    get_cache(folder / OUTPUTS).cache_notebook_bundle(
        CacheBundleIn(book, str(page)), check_validity=False, overwrite=True
    )
    notes = [out.get("metadata", {}) for cell in book.cells for out in cell.get("outputs", [])]
    drifts = "".join(f"{note[DRIFT]}\n" for note in notes if DRIFT in note)
    (folder / DRIFTS).write_text(drifts, "utf-8")
