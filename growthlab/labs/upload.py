"""A widget that reads the reader's own file and runs a first analysis of it."""

import io
import os
from typing import TYPE_CHECKING

import pandas as pd
from IPython.display import HTML, display

from growthlab.analysis.first import Analysis, first_analysis
from growthlab.checks import DataError, Problem
from growthlab.labs.view import SITE_FRAMES
from growthlab.report import Report
from growthlab.tables.read import read_quietly

if TYPE_CHECKING:
    from growthlab.labs.file_form import ChosenFile

ON_THE_SITE = (
    "<p><strong>In Jupyter, this cell shows an upload button.</strong> A website cannot run "
    "Python, so to analyse your own file, download this page as a notebook and run it there.</p>"
)
TO_PASS_A_KEYWORD = (
    "To pass a keyword, put the file beside this notebook, read it in a cell with gl.read, and "
    "give the table to gl.first_analysis."
)
KINDS = {
    "As the headers show": None,
    "Tags": "tags",
    "Ages": "ages",
    "Weights or maturity": "animals",
    "Readers’ counts": "readings",
    "Radii or ring widths": "radii",
    "Length frequencies": "lengths",
}
DAY_FIRST = {"As the file shows": None, "Day first": True, "Month first": False}


def _read(file: "ChosenFile") -> pd.DataFrame:
    source = io.BytesIO(file.content)
    source.name = file.name  # for the call that a refusal shows
    kind, dayfirst = KINDS[file.options["Data"]], DAY_FIRST[file.options["Dates"]]
    return read_quietly(source, {"kind": kind, "dayfirst": dayfirst})


class Upload:
    """`table` and `analysis` hold the results for the file chosen last, or None."""

    def __init__(self) -> None:
        self.table: pd.DataFrame | None = None
        self.analysis: Analysis | None = None

    def _forget(self) -> None:
        self.table = self.analysis = None

    def _analyse(self, file: "ChosenFile") -> str:
        """Keep the results of a file, and return them as HTML."""
        call = f"gl.first_analysis({file.name!r})"
        table = None
        try:
            table = _read(file)
            analysis = first_analysis(table)
            markup = analysis._repr_html_()
        except DataError as error:
            notes = [Problem(error.code, str(error)), TO_PASS_A_KEYWORD]
        except Exception as error:  # Jupyter shows no error that is raised under a widget
            notes = [
                Problem(
                    "unexpected_error",
                    f"Something unexpected went wrong. {type(error).__name__}: {error}",
                ),
                f"To see where, run {call} in a cell.",
            ]
        else:
            self.table, self.analysis = table, analysis
            return markup
        self.table, self.analysis = table, None
        return Report(f"{file.name} could not be analysed", tuple(notes))._repr_html_()

    def _ipython_display_(self) -> None:
        if os.environ.get(SITE_FRAMES):
            display(HTML(ON_THE_SITE))
        else:
            from growthlab.labs.file_form import FileForm

            menus = {"Data": list(KINDS), "Dates": list(DAY_FIRST)}
            display(FileForm(menus, self._analyse, self._forget).widget)


def upload() -> Upload:
    """Show a button that takes a file of any kind that `read` does, for `first_analysis`.

    It needs a running kernel, and takes files of up to 7 MB. Keep the result to work on: its
    `table` and its `analysis`. Choosing another file empties both, even if that file is refused.
    """
    return Upload()
