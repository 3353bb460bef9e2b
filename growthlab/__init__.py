"""Estimate how sharks grow: from tags, from ages, from vertebrae and from lengths alone.

The names listed here are the public ones, with those of `datasets`, `plots` and `labs`.
"""

from importlib import import_module
from types import ModuleType

from growthlab import datasets
from growthlab.checks import DataError, DataWarning
from growthlab.curves import Schnute, VonBertalanffy
from growthlab.fitting.fit import Fit
from growthlab.length_at_age.ages import from_conception
from growthlab.length_at_age.fit_curve import fit_curve
from growthlab.simulate.studies import check_design, repeat_studies
from growthlab.simulate.tags import simulate_tags
from growthlab.tagging.fabens import fabens
from growthlab.tagging.francis import francis, francis_models, short_term_error
from growthlab.tagging.gulland_holt import gulland_holt
from growthlab.tagging.james import james
from growthlab.tagging.known_age import birth_size, known_ages
from growthlab.tagging.random_growth import RandomGrowth
from growthlab.tagging.random_k import random_k
from growthlab.tagging.wang import wang

__all__ = [
    "DataError",
    "DataWarning",
    "Fit",
    "RandomGrowth",
    "Schnute",
    "VonBertalanffy",
    "birth_size",
    "check_design",
    "datasets",
    "fabens",
    "fit_curve",
    "francis",
    "francis_models",
    "from_conception",
    "gulland_holt",
    "james",
    "known_ages",
    "random_k",
    "repeat_studies",
    "short_term_error",
    "simulate_tags",
    "wang",
]


def __getattr__(name: str) -> ModuleType:
    """Load `plots` and `labs` on first use, since they bring Matplotlib and ipywidgets."""
    if name in ("plots", "labs"):
        return import_module(f"growthlab.{name}")
    raise AttributeError(f"module 'growthlab' has no attribute {name!r}")
