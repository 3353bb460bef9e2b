"""What the residuals say of a fit to tags: above all, whether the animals differ in growth."""

import numpy as np

from growthlab.checks import Array, Data, Note, Problem
from growthlab.fitting import Misfit, Problems, Record, Remarks
from growthlab.fitting.misfit import ALARM, Trend, waves


def no_sign(cause: str, effect: str) -> Note:
    """A bias that no check can see."""
    return Note(
        "unseen_bias",
        f"{cause} leaves little or no sign in the data, and {effect}. check_design() shows how "
        "much, for a study like yours.",
    )


ERROR_AT_RELEASE = no_sign("Error in the release lengths", "pushes L∞ down and k up")


def one_curve_for_all(fit: Record) -> Remarks:
    """The checks on a least-squares fit to increments, which takes all animals to grow alike."""
    if fit.ok:
        misfit = Misfit(fit)
        yield from misfit.outliers(FOR_OUTLIERS)
        yield from list(widens(misfit, ANIMALS_DIFFER)) or bent(misfit)
        yield from shifted(misfit)
        yield ERROR_AT_RELEASE


ANIMALS_DIFFER = (
    "So the animals differ in how they grow. That pushes L∞ up and k down, often far outside their "
    "intervals. Try laslett(), or james() for a rough check."
)
DIFFER_IN_LINF = "Or the animals differ in L∞, which pushes L∞ up and k down: try laslett()."
FOR_OUTLIERS = "If they are right, francis() with the term 'p' allows for outliers."


def scatter_trends(misfit: Misfit) -> list[Trend]:
    """Error of measurement is the same for all. Differences among animals add up as they grow.

    If their k differs, the scatter rises with the expected growth. If L∞ does, with the time.
    """
    years, bends = misfit.fit.data["years"][0], _bends(misfit.fit.data)
    growth = np.where(np.isnan(years), np.nan, misfit.fit.expected)  # some rows may be ages
    return [misfit.scatter_follows(waves(c, 1)[:, 1], bends) for c in (growth, years)]


def widens(misfit: Misfit, meaning: str) -> Problems:
    """Does the scatter widen, as animals grow, by more than the method allows for?"""
    if any(trend.up(ALARM / 2) for trend in scatter_trends(misfit)):
        said = "The scatter widens with growth, or with time at liberty, more than this fit allows."
        yield Problem("individual_variation", f"{said} {meaning}")


def _bends(data: Data) -> Array:
    """How growth could depend on length: by its powers, from the cube down to a constant."""
    length = data["release_length"][0]
    return np.nan_to_num(np.vander(length / np.nanmean(length), 4) * data["years"].T)


def bent(misfit: Misfit, cause: str = DIFFER_IN_LINF) -> Problems:
    """Von Bertalanffy's growth rate is a straight line in L.

    Gompertz's bends most among the small animals, as L ln L does. Variation in L∞ bends it most
    among the large ones.
    """
    data = misfit.fit.data
    midway = np.abs(data["release_length"][0] + misfit.fit.expected / 2)
    midway /= np.nanmean(midway)
    small = misfit.mean_follows(data["years"][0] * midway * np.log(midway), trust_sd=True)
    large = misfit.mean_follows(_bends(data)[:, 0])
    if min(small.p, large.p) < ALARM / 2:
        yield Problem(
            "wrong_shape",
            "Growth does not fall in a straight line with length, as von Bertalanffy's does. So L∞ "
            "and k depend on the sizes that were tagged. The curve may have another shape. "
            f"{cause} See plots.residuals(fit, 'release_length').",
        )


def shifted(misfit: Misfit) -> Problems:
    """An animal that is caught again at once should not have grown."""
    found = misfit.mean_follows(~np.isnan(misfit.fit.data["years"][0]))
    if found.p < ALARM / 2:
        yield Problem(
            "increments_shifted",
            f"The quick recaptures grew {'more' if found.rises else 'less'} than the slow ones "
            "imply. The two lengths may have been measured in different ways, or the tag may "
            "change growth. Either biases L∞ and k. Try francis() with the term 'm'.",
        )


def below_birth_length(fit: Record, birth_length: float | None) -> Problems:
    """Tags hold no ages, so the only test of a birth length is the smallest animals."""
    small = fit.data["release_length"][0] < 0.8 * (birth_length or 0)
    if small.sum() >= max(3, 0.02 * small.size):
        yield Problem(
            "fixed_value_rejected",
            f"{small.sum()} animals were released well below the birth length of "
            f"{birth_length:g}. Check that value, its unit, and its kind of length.",
        )
