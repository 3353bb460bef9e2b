"""The book's drawings, by name. Each is made by code, from simulated sharks or from a formula."""

from growthlab.course.drawings import (
    age_curves,
    animals,
    francis_ideas,
    increments,
    individuals,
    modes,
    populations,
    sections,
    tag_models,
)
from growthlab.course.drawings.drawing import Drawing
from growthlab.course.drawings.layouts import ROWS

PARTS = (
    animals,
    increments,
    francis_ideas,
    tag_models,
    sections,
    age_curves,
    populations,
    modes,
    individuals,
)
DIAGRAMS: dict[str, Drawing] = {draw.__name__: draw for part in PARTS for draw in part.DRAWINGS}
DIAGRAMS |= {f"rows_of_{layout}": draw for layout, draw in ROWS.items()}
