"""Find the files that a lab or a chapter uses, so that it runs again only when they change."""

import ast
import hashlib
import shutil
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from growthlab.course.source import PACKAGE

LIBRARIES = [version(name) for name in ("numpy", "scipy", "pandas", "matplotlib")]


def digest(files: Iterable[Path], text: str = "") -> str:
    """A fingerprint of some files and text, and of the libraries that compute and draw."""
    contents = [text.encode(), *(path.read_bytes() for path in sorted(files))]
    return hashlib.sha256(b"\0".join([str(LIBRARIES).encode(), *contents])).hexdigest()[:12]


@cache
def _imports(path: Path, in_functions: bool) -> list[str]:
    tree, modules = ast.parse(path.read_bytes()), []
    for node in ast.walk(tree) if in_functions else tree.body:
        if isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{name.name}" for name in node.names)]
        elif isinstance(node, ast.Import):
            modules += [name.name for name in node.names]
    return modules


def imported_files(modules: Iterable[str], *, in_functions: bool = False) -> set[Path]:
    """The files of these growthlab modules, and of all that loading them imports from it.

    With `in_functions`, an import that waits until its function is called counts too.
    """
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        first, *rest = waiting.pop().split(".")
        if first != "growthlab" or not rest:
            continue
        stem = PACKAGE.joinpath(*rest)
        for path in {stem.with_suffix(".py"), stem / "__init__.py"} - found:
            if path.is_file():
                found.add(path)
                waiting += _imports(path, in_functions)
    return found


def fresh_folder(folder: Path) -> Path:
    """Make a cache, and remove those that it replaces. A stray file such as .DS_Store is none."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in set(folder.parent.glob("*")) - {folder}:
        if old.is_dir():
            shutil.rmtree(old)
    return folder
