"""Point to the methods that need more than the table, where they would help."""

import pandas as pd

from growthlab.fitting.fit import Fit
from growthlab.methods.tags.laslett import FEW_TAGS

VAGUE = 0.1  # a standard error of L∞, as a share of it, beyond which a prior has much to add
BEYOND = 1.4  # an L∞ this many times the largest animal rests on the curve's shape alone


def _leaves_linf_open(fit: Fit, column: str) -> bool:
    linf, largest = fit.params["linf"], fit.data[column].max()
    return not (fit.ok and fit.se["linf"] < VAGUE * linf and linf < BEYOND * largest)


def _reasons(fits: dict[str, Fit]) -> dict[str, str]:
    """Each call that is worth trying, and why. They go by the Fabens or von Bertalanffy fit."""
    if (ages := fits.get("von_bertalanffy")) and _leaves_linf_open(ages, "length"):
        return {
            "bayes": "L∞ is in doubt. Add what is known of it, and of the birth length.",
            "tags_and_ages": "L∞ is in doubt. Add tags, if you have any.",
        }
    if not (tags := fits.get("fabens")):
        return {}
    reasons = {}
    if tags.n >= FEW_TAGS:
        reasons["laslett"] = "There are tags enough to allow for variation and error."
    smallest, largest = tags.data["release_length"].quantile([0.05, 0.95])
    if _leaves_linf_open(tags, "recapture_length") or smallest > 0.75 * largest:
        reasons["tags_and_ages"] = "L∞ is in doubt. Add aged adults, if you have any."
        reasons["bayes"] = "L∞ is in doubt. Add what is known of it, as a prior."
    return reasons


def next_steps(fits: dict[str, Fit]) -> pd.DataFrame | None:
    """A row for each such method, or None."""
    reasons = _reasons(fits)
    return pd.DataFrame({"why": reasons}).rename_axis(columns="Try next") if reasons else None
