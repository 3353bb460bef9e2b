"""Compute the frames of the labs for the site, and keep them until their source changes."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future
from pathlib import Path

from fingerprints import digest, imported_files

from growthlab import labs
from growthlab.course.source import PACKAGE
from growthlab.labs.packing import chunk_count, pack

GALLERY = {lab.name: lab for lab in vars(labs).values() if isinstance(lab, labs.Lab)}


def lab_key(name: str) -> str:
    files = imported_files([GALLERY[name].compute.__module__, pack.__module__])
    if PACKAGE / "datasets" / "__init__.py" in files:
        files |= set(PACKAGE.glob("datasets/*.csv"))
    return digest(files)


def _write_chunk(name: str, chunk: int, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    unfinished.write_text(pack(GALLERY[name], chunk), encoding="utf-8")
    unfinished.replace(path)


def pack_missing(name: str, folder: Path, pool: Executor) -> Iterator[Future[None]]:
    """Start a job for each file of a lab's frames that its folder lacks."""
    for chunk in range(chunk_count(GALLERY[name])):
        if not (path := folder / f"{chunk}.js").exists():
            yield pool.submit(_write_chunk, name, chunk, path)
