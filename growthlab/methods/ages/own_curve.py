"""A growth curve of one's own, from its equation and a first guess."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from growthlab.checks import Array, Data, DataError, Numbers
from growthlab.fitting import Equation

FirstGuess = Callable[[Array, Array], Mapping[str, float]]


@dataclass(frozen=True)
class Curve:
    """A new curve, to pass to `fit_curve`, `kimura` or `kappenman` in place of a name.

    `length` is its equation: a function of `age` and of the parameters, by name, that works on
    NumPy arrays. `first_guess` takes the ages and the lengths, and returns a dictionary with a
    rough value of each parameter. The search finds the best fit that lies downhill from there.
    """

    title: str
    length: Callable[..., Numbers]
    first_guess: FirstGuess


class OwnCurve(Equation):
    """The search moves the equation's own parameters."""

    inputs = ("age",)
    rates = ()

    def __init__(self, curve: Curve, data: Data) -> None:
        if not (callable(curve.length) and callable(curve.first_guess)):
            raise DataError("A Curve takes a title and two functions: length and first_guess.")
        names = inspect.signature(curve.length).parameters
        if "age" not in names or len(names) < 2:
            raise DataError(f"The equation of {curve.title!r} needs 'age', and some parameters.")
        self.length, self.first_guess = curve.length, curve.first_guess
        self.working = tuple(name for name in names if name != "age")
        with np.errstate(all="ignore"):
            guess = self.starts(data)[0]
            try:
                length = self.expected(guess, data)
            except TypeError as error:
                cure = "It must work on arrays: use np.exp, not math.exp."
                said = f"The equation of {curve.title!r} failed: {error}. {cure}"
                raise DataError(said) from error
        if not np.isfinite(length).all():
            raise DataError(f"At its first guess, {curve.title!r} has no length at some ages.")

    def predict(self, values: Data) -> Numbers:
        return self.length(**{name: values[name] for name in ("age", *self.working)})

    def starts(self, data: Data) -> list[Array]:
        guesses = list(map(self.first_guess, *np.broadcast_arrays(data["age"], data["length"])))
        if not isinstance(guesses[0], Mapping) or set(guesses[0]) != set(self.working):
            raise DataError(f"first_guess must return a dictionary with the keys {self.working}.")
        return [np.array([[guess[name] for name in self.working] for guess in guesses], float)]
