"""Pack every frame of a lab into small scripts, for the site to load as they are needed.

Frames are numbered through the grid of stops, with the last control changing fastest, and
stored CHUNK to a file. A file calls ``growthlabFrames(lab, chunk, strings, frames)``. Each frame
is a list of places in `strings`: the verdict, then for each panel its view, its note, and the x
and the y of each layer, which a layer of text follows with its words, one to a line. A position
is two characters of ALPHABET. Repeated strings are stored once.
"""

import json
from math import ceil, prod

import numpy as np

from growthlab.checks import Array, Limit, at_most
from growthlab.labs.placing import layers, place
from growthlab.labs.spec import Settings, Spec

CHUNK = 256
ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
CODES = np.array([first + second for first in ALPHABET for second in ALPHABET], "S2")


def _shape(lab: Spec) -> list[int]:
    return [len(control.stops) for control in lab.controls]


def chunk_count(lab: Spec) -> int:
    frames = prod(_shape(lab))
    at_most(f"The frames of {lab.name!r}", frames, Limit.LAB_FRAMES, "Give it fewer stops.")
    return ceil(frames / CHUNK)


def settings_at(lab: Spec, index: int) -> Settings:
    places = np.unravel_index(index, _shape(lab))
    return {c.name: c.stops[int(i)] for c, i in zip(lab.controls, places, strict=True)}


def _encode(xy: Array) -> tuple[str, str]:
    both = CODES.take(xy).tobytes().decode()
    return both[: len(both) // 2], both[len(both) // 2 :]


def pack(lab: Spec, chunk: int) -> str:
    """The script that holds one chunk of frames."""
    strings: dict[str, int] = {}
    frames = []
    for index in range(chunk * CHUNK, min((chunk + 1) * CHUNK, prod(_shape(lab)))):
        settings = settings_at(lab, index)
        frame = lab.frame(**settings)
        parts = [frame.verdict]
        for panel, placed in zip(lab.panels, place(lab, frame, settings), strict=True):
            parts += [str(placed.view), placed.note]
            for (_, shape), xy, words in zip(
                layers(panel), placed.layers, placed.words, strict=True
            ):
                parts += _encode(xy)
                if shape == "text":
                    parts.append("\n".join(words))
        frames.append([strings.setdefault(part, len(strings)) for part in parts])
    arguments = json.dumps([lab.name, chunk, list(strings), frames], separators=(",", ":"))
    return f"growthlabFrames({arguments[1:-1]});\n"
