"""The labs of the book, and the parts from which to make another. Call a lab to show it."""

from growthlab.labs.gallery.curve import curve
from growthlab.labs.gallery.fabens_bias import fabens_bias
from growthlab.labs.gallery.gulland_holt import gulland_holt
from growthlab.labs.spec import Choice, Frame, Lab, Mark, Panel, Slider

__all__ = [
    "Choice",
    "Frame",
    "Lab",
    "Mark",
    "Panel",
    "Slider",
    "curve",
    "fabens_bias",
    "gulland_holt",
]
