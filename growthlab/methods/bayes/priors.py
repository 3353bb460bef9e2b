"""The priors: what is believed before the table is opened."""

from dataclasses import dataclass

import numpy as np

from growthlab.checks import DataError, interval, number

Pair = tuple[float, float]
CLEAR_OF_ZERO = 4  # SDs, so that the prior gives a negative L∞ no weight worth counting
FASTEST = 50  # per year: the highest bound on k
WIDEST = 1000  # times the expected L∞: the highest bound on the error


@dataclass(frozen=True)
class Priors:
    normal: dict[str, Pair]  # the mean and SD of linf, and perhaps of birth_length
    uniform: dict[str, Pair]  # the bounds of k and of error_sd

    def __str__(self) -> str:
        said = [f"{name} {mean:g} ± {sd:g}" for name, (mean, sd) in self.normal.items()]
        said += [f"{name} {low:g} to {high:g}" for name, (low, high) in self.uniform.items()]
        return f"Priors: {', '.join(said)}."


def checked_priors(
    linf: Pair, birth_length: Pair | None, k_bounds: Pair, error_bounds: Pair | None
) -> Priors:
    """The priors that a user gave. Unless told otherwise, the error may be as large as L∞."""
    normal = {"linf": _mean_and_sd("linf", linf)}
    mean, sd = normal["linf"]
    if mean < CLEAR_OF_ZERO * sd:
        raise DataError(
            f"A prior of {mean:g} ± {sd:g} allows a negative L∞. Give linf as (mean, SD), not as "
            f"a range, with the SD at most 1/{CLEAR_OF_ZERO} of the mean."
        )
    if birth_length is not None:
        normal["birth_length"] = _mean_and_sd("birth_length", birth_length)
        if normal["birth_length"][0] >= mean:
            raise DataError("The mean of birth_length must be below that of linf. Check the units.")
    if error_bounds is None:
        error_bounds = (0, mean)
    uniform = {
        "k": _bounds("k_bounds", k_bounds, FASTEST),
        "error_sd": _bounds("error_bounds", error_bounds, WIDEST * mean),
    }
    return Priors(normal, uniform)


def _mean_and_sd(name: str, pair: Pair) -> Pair:
    if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
        raise DataError(f"{name} must be a pair (mean, SD), not {pair!r}.")
    mean = number(f"The mean of {name}", pair[0], least=0, below=1e12)
    return mean, number(f"The SD of {name}", pair[1], above=1e-12, below=1e12)


def _bounds(name: str, pair: Pair, most: float) -> Pair:
    low, high = interval(name, pair, least=0)
    return low, number(f"The upper end of {name}", high, above=max(low, 1e-12), below=most)
