"""The front end for a running kernel: ipywidgets over Matplotlib."""

import html
import io
from functools import cache, partial
from typing import Literal

import ipywidgets as widgets
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D
from PIL import Image, ImageDraw, ImageFont

from growthlab.checks import Array
from growthlab.labs.backdrop import FONT, Sheet, draw_backdrop, look, sheet_for, with_heads
from growthlab.labs.placing import Placed, anchor, layers, place
from growthlab.labs.spec import Choice, Mark, Panel, Setting, Settings, Slider, Spec, views
from growthlab.plots.style import INK, Look
from growthlab.report import SIMULATED, as_typed

WRAP = {"flex_flow": "row wrap", "max_width": "1000px"}
PIXELS = 1.75  # to a point
ALIGN = {"start": "lm", "middle": "mm", "end": "rm"}


@cache
def _font(weight: Literal["normal", "bold"]) -> ImageFont.FreeTypeFont:
    file = findfont(FontProperties(family="DejaVu Sans", weight=weight))
    return ImageFont.truetype(
        str(file), PIXELS * (FONT - 0.7), layout_engine=ImageFont.Layout.BASIC
    )


class Canvas:
    """One view of a panel. Its backdrop is drawn once, and each frame paints on a copy of it."""

    def __init__(self, panel: Panel, sheet: Sheet) -> None:
        self.panel, self.sheet = panel, sheet
        figure, self.ax = draw_backdrop(panel, sheet, dpi=72 * PIXELS)
        self.agg = FigureCanvasAgg(figure)
        self.agg.draw()
        self.backdrop = self.agg.copy_from_bbox(figure.bbox)
        to_pixels = Affine2D().translate(0, -sheet.height).scale(PIXELS, -PIXELS)
        self.where: Look = {"transform": to_pixels, "clip_on": False, "figure": figure}

    def _draw(self, mark: Mark, shape: str, positions: Array) -> None:
        points, style = self.sheet.points(positions), look(mark, shape)
        if shape == "area":
            pieces = np.split(points.T, np.flatnonzero(np.isnan(points[0])))
            corners = [piece[~np.isnan(piece[:, 0])] for piece in pieces]
            self.ax.draw_artist(PolyCollection(corners, **style, **self.where))
        else:
            x, y = with_heads(points) if shape == "arrows" else points
            self.ax.draw_artist(Line2D(x, y, **style, **self.where))

    def _write(self, image: Image.Image, placed: Placed) -> None:
        """Pillow adds the words, since Matplotlib takes several times as long over each."""
        pen = ImageDraw.Draw(image)
        corner = (PIXELS * self.sheet.right, PIXELS * (self.sheet.top - 5))
        pen.text(corner, placed.note, INK, _font("normal"), "rs")
        for (mark, _), xy, words in zip(
            layers(self.panel), placed.layers, placed.words, strict=True
        ):
            if not words:
                continue
            colour, font = look(mark, "text")["color"], _font("bold")
            for x, y, across, text in zip(
                *PIXELS * self.sheet.points(xy), xy[0], words, strict=True
            ):
                align = ALIGN[anchor(across)]
                pen.text((x, y), text, colour, font, align, stroke_width=2, stroke_fill="white")

    def png(self, placed: Placed) -> bytes:
        self.agg.restore_region(self.backdrop)
        for (mark, shape), xy in zip(layers(self.panel), placed.layers, strict=True):
            if xy.size and shape != "text":
                self._draw(mark, shape, xy)
        image, file = (
            Image.fromarray(np.asarray(self.agg.buffer_rgba())).convert("RGB"),
            io.BytesIO(),
        )
        self._write(image, placed)
        image.save(file, "png", compress_level=1)
        return file.getvalue()


class Picture:
    """The widget that shows one panel."""

    def __init__(self, lab: Spec, panel: Panel) -> None:
        sheet = sheet_for(panel, lab.panels, wide=True)
        self.canvases = [Canvas(view, sheet) for view in views(panel)]
        width = {1: "100%", 3: "33%"}.get(len(lab.panels), "50%")
        layout = {"width": width, "min_width": "270px", "margin": "0", "align_self": "flex-start"}
        self.widget = widgets.Image(format="png", layout=layout)

    def paint(self, placed: Placed) -> None:
        self.widget.value = self.canvases[placed.view].png(placed)


def _control(control: Slider | Choice, value: Setting) -> widgets.Widget:
    common = {"value": value, "layout": {"width": "48%", "min_width": "330px"}}
    common["style"] = {"description_width": "150px"}
    if isinstance(control, Choice):
        options = [(label, option) for option, label in control.options.items()]
        return widgets.Dropdown(options=options, description=control.label, **common)
    decimals = len(f"{control.step:g}".partition(".")[2])
    return widgets.FloatSlider(
        min=control.stops[0],
        max=control.stops[-1],
        step=control.step,
        description=f"{control.label} ({control.unit})" if control.unit else control.label,
        readout_format=f".{decimals}f",
        **common,
    )


class LiveLab:
    """One showing of a lab, with widgets and state of its own.

    ipywidgets holds back a dragged slider's values while the kernel is busy and then sends the
    latest, so redraws cannot queue up.
    """

    def __init__(self, lab: Spec, settings: Settings) -> None:
        self.lab, self.jumping = lab, False
        self.controls = {c.name: _control(c, settings[c.name]) for c in lab.controls}
        self.pictures = [Picture(lab, panel) for panel in lab.panels]
        self.verdict = widgets.HTML(layout={"max_width": "1000px", "min_height": "3.6em"})
        for control in self.controls.values():
            control.observe(self.redraw, "value")
        buttons = []
        presets = {label: lab.settings(**preset) for label, preset in lab.presets.items()}
        for label, target in (presets | {"Reset": settings}).items():
            buttons.append(widgets.Button(description=label, layout={"width": "auto"}))
            buttons[-1].on_click(partial(self.jump, target))
        tag = f" <em>({SIMULATED.lower()})</em>" if lab.simulated else ""
        self.widget = widgets.VBox(
            [
                widgets.HTML(f"<strong>{as_typed(html.escape(lab.title))}</strong>{tag}"),
                widgets.Box(buttons, layout=WRAP),
                widgets.Box([picture.widget for picture in self.pictures], layout=WRAP),
                self.verdict,
                widgets.Box(list(self.controls.values()), layout=WRAP),
            ]
        )
        self.redraw()

    def jump(self, settings: Settings, _button: object = None) -> None:
        """Move every control, then draw once."""
        self.jumping = True
        for name, value in settings.items():
            self.controls[name].value = value
        self.jumping = False
        self.redraw()

    def redraw(self, _change: object = None) -> None:
        if self.jumping:
            return
        settings = {name: control.value for name, control in self.controls.items()}
        frame = self.lab.frame(**settings)
        for picture, placed in zip(self.pictures, place(self.lab, frame, settings), strict=True):
            picture.paint(placed)
        said = as_typed(html.escape(frame.verdict))
        self.verdict.value = f'<p role="status" style="line-height:1.4;margin:4px 0">{said}</p>'
