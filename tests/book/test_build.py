"""Build a book of one page, with the real extension and settings."""

import shutil
import subprocess
import sys
from pathlib import Path

from growthlab.course.source import ROOT

PAGE = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3, language: python}
---
# A page

The gamma wins 3 times.

```{code-cell} ipython3
:tags: [remove-cell]
from claims import says

says("wins 3", 4)
```

```{code-cell} ipython3
import growthlab as gl

with open("runs", "a") as runs:
    runs.write("x")
    print("Run number", runs.tell())
gl.labs.tape_measure()
```
"""


def test_a_page_runs_once_and_neither_a_drift_nor_a_stray_file_costs_the_site(tmp_path):
    for folder in ("book/_ext", "book/_static"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/page\n")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", tmp_path, "-W"]

    def build():
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        assert "WARNING: book/page.md: The text says 'wins 3', but 3 is now 4." in done.stderr
        for folder in list((tmp_path / "_build" / "cache").glob("**/")):
            (folder / ".DS_Store").write_bytes(b"\0")
        assert not list((tmp_path / "_build" / "html").rglob(".DS_Store"))
        return (tmp_path / "_build" / "html" / "book" / "page.html").read_text("utf-8")

    for prose in ("The page runs.", "An edit to its prose does not run it again."):
        (tmp_path / "book" / "page.md").write_text(f"{PAGE}\n{prose}\n")
        page = build()
        assert prose in page
        assert "Run number 1" in page
        assert "is now" not in page
    assert (tmp_path / "_build" / "html" / "_static" / "labs" / "tape_measure" / "0.js").exists()
    with (tmp_path / "book" / "_ext" / "claims.py").open("a") as used:
        used.write("# An edit\n")
    assert "Run number 2" in build()
