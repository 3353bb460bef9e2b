"""Show a lab with whichever front end suits the place."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from IPython.display import HTML, display

from growthlab.labs.links import is_ours
from growthlab.labs.packing import chunk_count, pack
from growthlab.labs.spec import Setting, Settings, Spec
from growthlab.labs.static import page

# The book's build sets this to the folder of packed frames. No widget may be made while it is
# set, because any widget in a built page makes that page fetch scripts from the internet.
SITE_FRAMES = "GROWTHLAB_SITE_FRAMES"
SITE_VERSION = "GROWTHLAB_SITE_VERSION"


def _site_version(lab: Spec, frames: Path) -> str:
    """The build packs the library's own labs. One written in a chapter is packed here."""
    if is_ours(lab):
        return os.environ.get(SITE_VERSION, "")
    folder, digest = frames / "own" / lab.name, hashlib.sha256()
    folder.mkdir(parents=True, exist_ok=True)
    for chunk in range(chunk_count(lab)):
        script = pack(lab, chunk).encode()
        (folder / f"{chunk}.js").write_bytes(script)
        digest.update(script)
    return digest.hexdigest()[:12]


class View:
    """A lab at some settings. Each time that it is displayed, it starts afresh from them."""

    def __init__(self, lab: Spec, changes: Settings) -> None:
        self._lab, self._changes, self._settings = lab, changes, lab.settings(**changes)

    def __repr__(self) -> str:
        tag = " (simulated data)" if self._lab.simulated else ""
        verdict = self._lab.frame(**self._settings).verdict
        return f"{self._lab.title}{tag}\n{verdict}\nOpen this lab in Jupyter to move its sliders."

    def _ipython_display_(self) -> None:
        if frames := os.environ.get(SITE_FRAMES):
            display(HTML(page(self._lab, self._changes, _site_version(self._lab, Path(frames)))))
        else:
            from growthlab.labs.live import LiveLab  # and with it ipywidgets

            display(LiveLab(self._lab, self._settings).widget)


@dataclass(frozen=True)
class Lab(Spec):
    """A lab, defined once and shown by either front end.

    `compute` takes each control by name and returns a `Frame`. It must seed its own random
    draws, so that they stay fixed as a slider moves. `presets` map a label to some settings,
    which must lie on the stops. Call the lab to show it: ``lab()``, or ``lab(k=0.1)``.
    """

    def __call__(self, **changes: Setting) -> View:
        return View(self, changes)
