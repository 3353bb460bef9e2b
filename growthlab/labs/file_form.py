"""A form that sends a file to the kernel, if it is small enough, and shows the kernel's answer.

Jupyter closes its connection on a message over 10 MiB, and ipywidgets' own FileUpload sends a file
of any size. So the form is plain HTML, and `file_form.js` checks the size and then hands the file
to a hidden text box. These are stock widgets, alike in ipywidgets 7 and 8, so the browser needs no
extension. Where the script may not run, nothing is sent and no answer is ever shown.
"""

import base64
import html
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import ipywidgets as widgets
from traitlets import Bunch, Unicode

from growthlab.report import as_typed

MOST_BYTES = 7_000_000  # as base64 text a file grows by a third, and must stay under 10 MiB
ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
SCRIPT = Path(__file__).with_suffix(".js")

FORM = """
<div class="mathjax_ignore tex2jax_ignore" onchange="{on_change}">
  <div style="display:flex; flex-wrap:wrap; align-items:center; gap:6px 16px">
    {menus}
    <button type="button" class="jupyter-button" onclick="this.nextElementSibling.click()">
      Choose a file…
    </button>
    <input type="file" accept="{endings}" style="display:none">
  </div>
  <p style="line-height:1.4; margin:6px 0">
    A CSV, TSV or Excel file of up to {megabytes} MB. It goes only to your own kernel. For a larger
    file, or if the button does nothing, use gl.read in a cell.
  </p>
  <p role="status" style="line-height:1.4; margin:6px 0; font-weight:bold"></p>
</div>
"""


@dataclass(frozen=True)
class ChosenFile:
    """A file, with the option that each menu showed when it was sent."""

    name: str
    content: bytes
    options: Mapping[str, str]


class Mailbox(widgets.Text):
    """A text box whose value the kernel does not echo back to the browser."""

    value = Unicode().tag(sync=True, echo_update=False)


def _menu(label: str, options: Iterable[str]) -> str:
    name = html.escape(label)
    items = "".join(f"<option>{html.escape(option)}</option>" for option in options)
    style = "width:auto; margin-left:6px; padding:4px; font:inherit"
    return f'<label>{name}<select name="{name}" style="{style}">{items}</select></label>'


class FileForm:
    """`menus` map a label to its options, and `answer` turns a chosen file into HTML.

    `forget` is called on every new choice, even of a file that is too large to be sent.
    """

    def __init__(
        self,
        menus: Mapping[str, Iterable[str]],
        answer: Callable[[ChosenFile], str],
        forget: Callable[[], None],
    ) -> None:
        self._answer, self._forget = answer, forget
        script = f"{SCRIPT.read_text(encoding='utf-8')}\nsendChoice(this, {MOST_BYTES});"
        form = widgets.HTML(
            FORM.format(
                on_change=html.escape(script),
                menus="".join(_menu(label, options) for label, options in menus.items()),
                endings=ENDINGS,
                megabytes=MOST_BYTES // 10**6,
            )
        )
        # A busy kernel's widgets hold back their values, but a click always goes at once. So a
        # cell that is run after a new choice cannot find the results of the old one.
        forget_button = widgets.Button(layout={"display": "none"}).add_class("gl-forget")
        forget_button.on_click(self._clear)
        self._mailbox = Mailbox(layout={"display": "none"}).add_class("gl-mailbox")
        self._mailbox.observe(self._receive, "value")
        self._shown = widgets.HTML().add_class("gl-answer").add_class("jp-RenderedHTMLCommon")
        self.widget = widgets.VBox([form, forget_button, self._mailbox, self._shown])
        self.widget.add_class("gl-file-form")

    def _clear(self, _button: widgets.Button) -> None:
        self._forget()
        self._shown.value = ""

    def _receive(self, change: Bunch) -> None:
        if not change.new:
            return
        sent = json.loads(change.new)
        self._mailbox.value = ""  # or the file would be saved with the notebook's widgets
        self._forget()
        file = ChosenFile(sent["name"], base64.b64decode(sent["content"]), sent["options"])
        name = as_typed(html.escape(file.name))
        self._show(sent["ticket"], f"<p>Analysing {name}…</p>")
        self._show(sent["ticket"], f"<p>From {name}:</p>{self._answer(file)}")

    def _show(self, ticket: str, markup: str) -> None:
        self._shown.value = (
            f'<div data-ticket="{html.escape(ticket)}" class="mathjax_ignore tex2jax_ignore" '
            f'style="line-height:1.4; overflow-x:auto; contain:inline-size">{markup}</div>'
        )
