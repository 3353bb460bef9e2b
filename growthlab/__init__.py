"""Estimate how sharks grow: from tags, from ages, from vertebrae and from lengths alone.

The names listed here are the public ones, with those of `datasets`, `plots` and `labs`.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from growthlab import aliases, datasets
from growthlab.analysis.first import first_analysis
from growthlab.checks import DataError, DataWarning
from growthlab.console import spell_out_symbols as _spell_out_symbols
from growthlab.course.answers import check_answer
from growthlab.curves import Schnute, VonBertalanffy
from growthlab.fitting.comparison import compare, kullback_leibler, likelihood_ratio, runs_test
from growthlab.fitting.fit import Fit
from growthlab.fitting.fit_groups import fit_groups
from growthlab.methods.ages.between_curves import average_curve, largest_difference
from growthlab.methods.ages.fit_curve import fit_curve
from growthlab.methods.ages.group_tests import bernard, kappenman, linearise
from growthlab.methods.ages.kimura import kimura
from growthlab.methods.ages.own_curve import Curve
from growthlab.methods.ages.shared import from_conception
from growthlab.methods.bayes.bayes import bayes
from growthlab.methods.lengths.elefan import elefan
from growthlab.methods.lengths.key import age_length_key
from growthlab.methods.lengths.shepherd import shepherd
from growthlab.methods.life_history.length_weight import length_weight
from growthlab.methods.life_history.maturity import maturity
from growthlab.methods.life_history.mortality import mortality
from growthlab.methods.life_history.rates import (
    age_at_maturity,
    linf_from_largest,
    longevity,
    pauly_mortality,
)
from growthlab.methods.tags.fabens import fabens
from growthlab.methods.tags.francis import francis, francis_models
from growthlab.methods.tags.gulland_holt import gulland_holt
from growthlab.methods.tags.james import james
from growthlab.methods.tags.known_age import birth_size, known_ages
from growthlab.methods.tags.laslett import laslett
from growthlab.methods.tags.random_growth import RandomGrowth
from growthlab.methods.tags.random_k import random_k
from growthlab.methods.tags.short_term_error import short_term_error
from growthlab.methods.tags.tags_and_ages import tags_and_ages
from growthlab.methods.tags.wang import wang
from growthlab.methods.two_samples import compare_lines, compare_samples
from growthlab.methods.vertebrae.back_calculation import back_calculate, lee_phenomenon
from growthlab.methods.vertebrae.conversions import Conversion
from growthlab.methods.vertebrae.margins import assign_age, edge_analysis, marginal_increments
from growthlab.methods.vertebrae.precision import age_bias, ageing_precision
from growthlab.simulate.ages import simulate_ages, simulate_readings
from growthlab.simulate.catches import simulate_lengths, simulate_vertebrae
from growthlab.simulate.studies import check_design, repeat_studies
from growthlab.simulate.tags import simulate_tags
from growthlab.tables.read import read, read_ages, read_tags

__all__ = [
    "Conversion",
    "Curve",
    "DataError",
    "DataWarning",
    "Fit",
    "RandomGrowth",
    "Schnute",
    "VonBertalanffy",
    "age_at_maturity",
    "age_bias",
    "age_length_key",
    "ageing_precision",
    "assign_age",
    "average_curve",
    "back_calculate",
    "bayes",
    "bernard",
    "birth_size",
    "check_answer",
    "check_design",
    "compare",
    "compare_lines",
    "compare_samples",
    "datasets",
    "edge_analysis",
    "elefan",
    "fabens",
    "first_analysis",
    "fit_curve",
    "fit_groups",
    "francis",
    "francis_models",
    "from_conception",
    "gulland_holt",
    "james",
    "kappenman",
    "kimura",
    "known_ages",
    "kullback_leibler",
    "largest_difference",
    "laslett",
    "lee_phenomenon",
    "length_weight",
    "likelihood_ratio",
    "linearise",
    "linf_from_largest",
    "longevity",
    "marginal_increments",
    "maturity",
    "mortality",
    "pauly_mortality",
    "random_k",
    "read",
    "read_ages",
    "read_tags",
    "repeat_studies",
    "runs_test",
    "shepherd",
    "short_term_error",
    "simulate_ages",
    "simulate_lengths",
    "simulate_readings",
    "simulate_tags",
    "simulate_vertebrae",
    "tags_and_ages",
    "wang",
]

_spell_out_symbols()

if TYPE_CHECKING:
    from growthlab import labs as labs
    from growthlab import plots as plots
else:

    def __getattr__(name: str) -> ModuleType:
        """Load `plots` and `labs` on first use, since they bring Matplotlib and ipywidgets."""
        if name in ("plots", "labs") or f"growthlab.{name}" in aliases.FOLDERS:
            return import_module(f"growthlab.{name}")
        raise AttributeError(f"module 'growthlab' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), "plots", "labs"})
