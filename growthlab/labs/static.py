"""The front end for the site: HTML with the first frame already drawn. lab.js moves the marks."""

import io
import json
import re
import uuid
from html import escape
from math import isnan

import matplotlib as mpl

from growthlab.checks import Array, choice
from growthlab.labs.backdrop import Sheet, draw_backdrop, look, sheet_for, with_heads
from growthlab.labs.links import left_out
from growthlab.labs.packing import CHUNK
from growthlab.labs.placing import Placed, anchor, layers, place
from growthlab.labs.spec import Choice, Mark, Panel, Setting, Settings, Slider, Spec, views
from growthlab.plots.style import GRID, INK, STYLES
from growthlab.report import SIMULATED

THEMED = {INK: "ink", GRID: "grid", **{style.colour: role for role, style in STYLES.items()}}


def _glyph(marker: str, size: float) -> str:
    """A marker as a piece of an SVG path, drawn around the pen."""
    r, d = size / 2, size * 0.707
    return {
        "o": f"m{-r} 0a{r} {r} 0 1 0 {size} 0a{r} {r} 0 1 0 {-size} 0",
        "s": f"m{-r} {-r}h{size}v{size}h{-size}z",
        "D": f"m0 {-d:.2f}l{d:.2f} {d:.2f}l{-d:.2f} {d:.2f}l{-d:.2f} {-d:.2f}z",
        "^": f"m0 {-r}l{r} {size}h{-size}z",
        "x": f"m{-r} {-r}l{size} {size}m0 {-size}l{-size} {size}",
    }[marker]


def outline(sheet: Sheet, positions: Array, shape: str, glyph: str) -> str:
    """The `d` of a layer's path. lab.js does the same for every later frame."""
    points = sheet.points(positions)
    pieces, lifted = [], True
    for x, y in (with_heads(points) if shape == "arrows" else points).T.tolist():
        if not isnan(x):
            pieces.append(f"{'M' if lifted or glyph else 'L'}{x:.2f} {y:.2f}{glyph}")
        lifted = isnan(x)
    return "".join(pieces)


def _themed(text: str) -> str:
    """Let the colours of styles follow the page's theme."""
    for colour, role in THEMED.items():
        text = re.sub(f"(fill|stroke): ?{colour}", rf"\1:var(--gl-{role})", text)
    return text


def _layer(sheet: Sheet, mark: Mark, shape: str, positions: Array, words: list[str]) -> str:
    drawn = look(mark, shape)
    named = f'data-mark="{escape(mark.name)}" data-shape="{shape}"'
    style = f"fill:{drawn['color']}"
    if shape == "text":
        texts = "".join(
            f'<text x="{x:.2f}" y="{y:.2f}" text-anchor="{anchor(across)}">{escape(text)}</text>'
            for x, y, across, text in zip(
                *sheet.points(positions), positions[0], words, strict=True
            )
        )
        return f'<g {named} style="{_themed(style)}">{texts}</g>'
    glyph = _glyph(drawn["marker"], drawn["markersize"]) if "marker" in drawn else ""
    if width := drawn.get("linewidth") or drawn.get("markeredgewidth"):
        style = f"fill:none;stroke:{drawn['color']};stroke-width:{width};stroke-linejoin:round"
        if shape == "line" and (dashes := STYLES[mark.role].dashes):
            style += ";stroke-dasharray:" + " ".join(f"{width * dash:g}" for dash in dashes)
    return (
        f'<path {named} data-glyph="{glyph}" style="{_themed(style)};opacity:{drawn["alpha"]}" '
        f'd="{outline(sheet, positions, shape, glyph)}"/>'
    )


def _backdrop(panel: Panel, sheet: Sheet) -> str:
    text = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": uuid.uuid4().hex}):
        draw_backdrop(panel, sheet)[0].savefig(text, format="svg", facecolor="none")
    body = text.getvalue().split("</defs>", 1)[1].rsplit("</svg>", 1)[0]
    body = re.sub(r'<g id="[^"]*"', "<g", body)  # ids would clash between two labs on a page
    body = re.sub(r"font-family: [^;\"]*|'DejaVu Sans'[^;\"]*", "font-family: inherit", body)
    return re.sub(r"\s*\n\s*", " ", _themed(body))


def _svg(lab: Spec, panel: Panel, placed: Placed, wide: bool) -> str:
    sheet = sheet_for(panel, lab.panels, wide)
    backdrops = "".join(
        f'<g data-view="{at}" display="{"inline" if at == placed.view else "none"}">'
        f"{_backdrop(view, sheet)}</g>"
        for at, view in enumerate(views(panel))
    )
    marks = "".join(
        _layer(sheet, mark, shape, xy, words)
        for (mark, shape), xy, words in zip(layers(panel), placed.layers, placed.words, strict=True)
    )
    named = ", ".join(mark.label for mark in panel.marks if mark.label)
    described = f"{panel.title}. Horizontal axis: {panel.x[0]}."
    if named:
        described += f" Shows: {named}."
    return (
        f'<svg class="gl-{"wide" if wide else "narrow"}" viewBox="0 0 {sheet.width} {sheet.height}"'
        f' data-scale="{list(sheet.scale)}" role="img" aria-label="{escape(described)}">'
        f'{backdrops}{marks}<text class="gl-note" x="{sheet.right}" y="{sheet.top - 5}">'
        f"{placed.note}</text></svg>"
    )


def _panel(lab: Spec, panel: Panel, placed: Placed) -> str:
    """A panel in both of its shapes. The style sheet shows the one that suits the screen."""
    shapes = "".join(_svg(lab, panel, placed, wide) for wide in (True, False))
    return f'<div class="gl-panel">{shapes}</div>'


def _shown(control: Slider | Choice) -> list[str]:
    """Each stop of a control, in words."""
    if isinstance(control, Choice):
        return list(control.options.values())
    return [f"{stop:g} {control.unit}".strip().replace("-", "−") for stop in control.stops]


def _control(control: Slider | Choice, value: Setting) -> str:
    at, name = list(control.stops).index(value), escape(control.name)
    label = f"<span>{escape(control.label)}</span>"
    if isinstance(control, Choice):
        options = "".join(
            f'<option value="{i}"{" selected" if i == at else ""}>{escape(text)}</option>'
            for i, text in enumerate(control.options.values())
        )
        return f'<label>{label}<select name="{name}" disabled>{options}</select></label>'
    shown = escape(_shown(control)[at])
    return (
        f'<label>{label}<span class="gl-value" aria-hidden="true">{shown}</span>'
        f'<input type="range" name="{name}" min="0" max="{len(control.stops) - 1}" value="{at}" '
        f'aria-valuetext="{shown}" autocomplete="off" disabled></label>'
    )


def page(lab: Spec, changes: Settings, version: str) -> str:
    """The lab as HTML, opening with these changes to its defaults.

    `version` keeps browsers from using the frames of an older build.
    """
    settings = lab.settings(**changes)

    def places(values: Settings) -> list[int]:
        for control in lab.controls:
            choice(f"On the site, {control.name}", values[control.name], control.stops)
        return [list(control.stops).index(values[control.name]) for control in lab.controls]

    spec = {
        "name": lab.name,
        "version": version,
        "chunk": CHUNK,
        "start": places(settings),
        "leftOut": places(left_out(lab, changes)),
        "controls": [
            {"name": c.name, "stops": list(c.stops), "shown": _shown(c)} for c in lab.controls
        ],
    }
    presets = {label: lab.settings(**preset) for label, preset in lab.presets.items()}
    buttons = "".join(
        f'<button type="button" data-places="{places(target)}" disabled>{escape(label)}</button>'
        for label, target in (presets | {"Reset": settings}).items()
    )
    frame = lab.frame(**settings)
    panels = "".join(
        _panel(lab, panel, placed)
        for panel, placed in zip(lab.panels, place(lab, frame, settings), strict=True)
    )
    controls = "".join(_control(control, settings[control.name]) for control in lab.controls)
    tag = f" <em>{SIMULATED}</em>" if lab.simulated else ""
    return (
        f'<div class="gl-lab full-width tex2jax_ignore mathjax_ignore" role="group" '
        f'aria-label="Lab: {escape(lab.title)}" data-lab="{escape(json.dumps(spec))}">'
        f'<div class="gl-top"><p class="gl-title"><strong>{escape(lab.title)}</strong>{tag}</p>'
        f'<div class="gl-presets">{buttons}<a class="gl-link" hidden '
        'title="An address that opens these settings">Link</a></div></div>'
        f'<div class="gl-panels" data-count="{len(lab.panels)}">{panels}</div>'
        f'<div class="gl-desk"><p class="gl-verdict" aria-live="polite">{escape(frame.verdict)}</p>'
        f'<div class="gl-controls">{controls}</div>'
        "<noscript><p>The controls need JavaScript. This is the lab's first setting.</p></noscript>"
        "</div></div>"
    )
