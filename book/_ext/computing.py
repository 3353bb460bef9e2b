"""Run the chapters and pack the labs on every core, while Sphinx reads and writes the pages."""

import multiprocessing
import os
import re
import shutil
import sys
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path

from chapter_runs import DRIFTS, OUTPUTS, chapter_key, code_of, run_chapter
from fingerprints import fresh_folder
from lab_frames import GALLERY, lab_key, pack_missing
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

STRAYS = shutil.ignore_patterns(".*", "Thumbs.db", "desktop.ini", "*.part")
FOR_WORKERS = {
    "OPENBLAS_NUM_THREADS": "1",  # the cores are already shared among processes
    # On Linux, keep freed memory for the next array. Asking for it again is slow.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}


def cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else min(os.cpu_count() or 1, 61)  # the most on Windows


class Computing:
    """The jobs of one build, and the caches that they fill."""

    def __init__(self) -> None:
        os.environ.update(FOR_WORKERS)
        self.pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"))
        self.chapters: dict[str, Path] = {}
        self.labs: dict[str, Path] = {}
        self.runs: dict[str, Future[None]] = {}
        self.packs: list[Future[None]] = []

    def start(self, app: Sphinx, env: BuildEnvironment, *_: set[str]) -> list[str]:
        """Start what is not cached, chapters first. Returns the pages that have new outputs."""
        cache, shown = Path(app.outdir).parent / "cache", set()
        for page in sorted(env.found_docs):  # the order in which Sphinx will want them
            if code := code_of(path := Path(env.doc2path(page))):
                shown |= set(re.findall(r"\w+", code)) & set(GALLERY)
                folder = fresh_folder(cache / "chapters" / page / chapter_key(path))
                self.chapters[page] = folder
                if not (folder / DRIFTS).exists():
                    timeout = app.config.nb_execution_timeout
                    self.runs[page] = self.pool.submit(run_chapter, path, folder, timeout)
        for name in sorted(shown):
            self.labs[name] = fresh_folder(cache / "labs" / name / lab_key(name))
            self.packs += pack_missing(name, self.labs[name], self.pool)
        read_with = {page: env.metadata.get(page, {}).get("outputs") for page in self.chapters}
        return [page for page, folder in self.chapters.items() if read_with[page] != folder.name]

    def hand_over(self, app: Sphinx, page: str, source: list[str]) -> None:
        """Wait for a page's run, and point MyST-NB at its outputs."""
        if page in self.runs and (error := self.runs[page].exception()):
            self.pool.shutdown(cancel_futures=True)
            raise SphinxError(f"{page}.md did not run.\n{error}")
        if folder := self.chapters.get(page):
            vars(app.env)["mystnb_config"].execution_cache_path = str(folder / OUTPUTS)
            app.env.metadata[page]["outputs"] = folder.name

    def finish(self, app: Sphinx, error: Exception | None) -> None:
        try:
            if error is None:
                logging.getLogger(__name__).info("finishing the frames of the labs...")
                for job in [*self.runs.values(), *self.packs]:
                    job.result()
                self._copy_frames(Path(app.outdir) / "_static" / "labs")
                self._warn_of_drift()
        finally:
            self.pool.shutdown(cancel_futures=True)

    def _copy_frames(self, site: Path) -> None:
        shutil.rmtree(site, ignore_errors=True)
        for name, folder in self.labs.items():
            shutil.copytree(folder, site / name, ignore=STRAYS)
        for folder in self.chapters.values():
            if (own := folder / "own").exists():  # a lab that is written in the chapter itself
                shutil.copytree(own, site, ignore=STRAYS, dirs_exist_ok=True)

    def _warn_of_drift(self) -> None:
        """These are not Sphinx's warnings, which stop the build. It is the tests that fail."""
        for page, folder in self.chapters.items():
            for drift in (folder / DRIFTS).read_text("utf-8").splitlines():
                print(f"WARNING: {page}.md: {drift}", file=sys.stderr)
