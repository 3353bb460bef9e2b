"""A widget that reads the reader's own file and runs a first analysis of it."""

import html
import os
import warnings
from typing import Any

from IPython.display import HTML, display

from growthlab.analysis import first_analysis
from growthlab.checks import DataError, DataWarning
from growthlab.labs.view import SITE_FRAMES
from growthlab.reading.readers import read_ages, read_tags
from growthlab.report import Report

ON_THE_SITE = (
    "<p><strong>In Jupyter, this cell shows an upload button.</strong> A website cannot run "
    "Python, so to analyse your own file, download this page as a notebook and run it there.</p>"
)
HINT = "To pass a keyword, run gl.first_analysis(gl.{}('your file', ...)) in a cell."


class Upload:
    """After a file is chosen, `table` and `analysis` hold the results."""

    def __init__(self) -> None:
        self.table: Any = None
        self.analysis: Any = None

    def _result(self, file: Any, reader: Any, dayfirst: bool | None) -> Report:
        self.table = self.analysis = None
        try:
            with warnings.catch_warnings(
                action="ignore", category=DataWarning
            ):  # it is in the report
                self.table = reader(file, **({"dayfirst": dayfirst} if reader is read_tags else {}))
            self.analysis = first_analysis(self.table)
        except DataError as error:
            notes = [str(error), HINT.format(reader.__name__)]
            return Report(f"{file['name']} could not be analysed", notes)
        return self.analysis

    def _widget(self) -> Any:
        import ipywidgets as widgets

        orders = [("As the file shows", None), ("Day first", True), ("Month first", False)]
        kind = widgets.Dropdown(
            options=[("Tags", read_tags), ("Ages", read_ages)], description="Data"
        )
        order = widgets.Dropdown(options=orders, description="Dates")
        button = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods")
        result = widgets.HTML("Choose a CSV, TSV or Excel file. It goes only to your own kernel.")

        def analyse(_change: object) -> None:
            if button.value:
                result.value = f"Analysing {html.escape(button.value[0]['name'])}…"
                result.value = self._result(button.value[0], kind.value, order.value)._repr_html_()

        for control in (kind, order, button):
            control.observe(analyse, "value")
        result.add_class("jp-RenderedHTMLCommon")
        controls = widgets.Box([kind, order, button], layout={"flex_flow": "row wrap"})
        return widgets.VBox([controls, result])

    def _ipython_display_(self) -> None:
        display(HTML(ON_THE_SITE) if os.environ.get(SITE_FRAMES) else self._widget())


def upload() -> Upload:
    """Show a button that takes a file of tags or ages, and runs `first_analysis` on it.

    It needs a running kernel. Keep the result to work on: its `table` and its `analysis`.
    """
    return Upload()
