"""The fast form of three curves in fit_curve.py. It gives the same lengths as the equations."""

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting import Equation, LeastSquares
from growthlab.fitting.batches import regress
from growthlab.fitting.equation import MeanAndJacobian, Params


class Asymptotic(Equation):
    """Von Bertalanffy's, Gompertz's and the logistic curve (b = 1, 0, −1), as one on three scales.

    Length, its logarithm and minus its reciprocal each follow::

        y(t) = level + rate · span(k, t − origin)

    That is smooth through k = 0, so a sample whose growth never slows is found and reported.
    With a fixed birth length the origin is age zero, and the level is known.
    """

    inputs = ("age",)
    fast = True

    def __init__(
        self, b: int, data: Data, errors: LeastSquares, birth_length: float | str | None = None
    ) -> None:
        self.b, self.errors, self.free_birth = b, errors, birth_length == "free"
        self.unit = 1.0 if b == 1 else float(data["length"].mean())
        self.level = self._y(birth_length) if isinstance(birth_length, int | float) else None
        self.working = ("level", "rate", "k") if self.level is None else ("rate", "k")
        self.origin = float(data["age"].mean()) if self.level is None else 0.0

    def _y(self, length: Numbers) -> Numbers:
        if self.b == 1:
            return length
        return np.log(length / self.unit) if self.b == 0 else -self.unit / length

    def _length(self, y: Array) -> Array:
        if self.b == 1:
            return y
        return self.unit * np.exp(y) if self.b == 0 else -self.unit / y

    def _stretch(self, length: Array) -> Array:
        """The derivative of length by y."""
        return self.unit * (length / self.unit) ** (1 - self.b)

    def _parts(self, columns: Array) -> tuple[Numbers, Array, Array]:
        return columns[0] if self.level is None else self.level, columns[-2], columns[-1]

    def length_at(self, theta: Array, age: Array) -> Array:
        level, rate, k = self._parts(theta.T[..., None])
        return self._length(level + rate * span(k, age - self.origin))

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        level, rate, k = self._parts(theta.T[..., None])
        years = data["age"] - self.origin
        time = span(k, years)
        length = self._length(level + rate * time)
        by = [np.ones_like(time), time, rate * span_derivative(k, years, time)][-theta.shape[1] :]
        return length, by if self.b == 1 else [self._stretch(length) * column for column in by]

    def starts(self, data: Data) -> list[Array]:
        """At a given k the curve is a linear regression. Try a range of k, and keep the best."""
        age, length = data["age"], data["length"]
        weight = np.sqrt(data.get("row_weight", 1.0)) * self._stretch(length)
        weight = weight / length if self.errors.logged else weight
        reach = np.ptp(age, axis=1, keepdims=True) + (0 if self.level is None else age.min())
        guesses = []
        for k in (kt / np.maximum(np.abs(reach), 1e-6) for kt in (0, 1.5, 4, 10)):
            time = weight * span(k, age - self.origin)
            if self.level is None:
                line = regress(weight * self._y(length), weight, time)
            else:
                line = regress(weight * (self._y(length) - self.level), time)
            guesses.append(np.column_stack([line, np.broadcast_to(k, (len(line), 1))]))
        residuals = [self.errors.misfit(self.length_at(guess, age), data) for guess in guesses]
        costs = [np.sum(r**2 * data.get("row_weight", 1), axis=1) for r in residuals]
        best = np.nan_to_num(costs, nan=np.inf).argmin(axis=0)
        return [np.array(guesses)[best, np.arange(len(best))]]

    def report(self, theta: Array, data: Data) -> Params:
        level, rate, k = self._parts(theta.T)
        linf = self._length(level + rate / k)
        linf = np.where((k > 0) & (linf > 0) & (rate > 0), linf, np.nan)
        params = {"linf": linf, "k": k}
        if self.free_birth:
            params["birth_length"] = self._length(level + rate * span(k, -self.origin))
        elif self.level is None:  # the age at zero length, or at the inflection
            name = "t0" if self.b == 1 else "t_inflection"
            then = 0 if self.b == 1 else linf / np.e if self.b == 0 else linf / 2
            params[name] = self.origin - np.log1p(-k * (self._y(then) - level) / rate) / k
        return params

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == "k":
            return super().pin(theta, data, name, value)
        level, rate, k = self._parts(theta.T)
        if name == "linf":
            rate = k * (self._y(value) - level)
        elif name == "birth_length":
            level = self._y(value) - rate * span(k, -self.origin)
        elif name == "t0":
            level = -rate * span(k, value - self.origin)
        elif self.b == 0:  # at the inflection, ln L is 1 short of its limit
            rate = k * np.exp(k * (value - self.origin))
        else:  # at the inflection, 1/L is twice its limit
            rate = -level * k / (1 + np.exp(-k * (value - self.origin)))
        return np.column_stack([level, rate, k][-theta.shape[1] :])
