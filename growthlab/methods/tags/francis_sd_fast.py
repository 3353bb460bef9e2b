"""The fast forms of the SDs in francis_sd.py.

A search in τ would run off wherever the proportional form fits best. So each SD is written as

    CV × typical × shape(x, bend),    where x = |μ| / typical

and `typical` is the size of an increment. At a bend of zero every shape is x itself, which is the
proportional form, and the search can stop there. Its "v" is the square of that CV.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_slope
from growthlab.fitting.equation import POSITIVE, Params
from growthlab.fitting.solver import Cost
from growthlab.methods.tags.francis_fast import TwoRates

CORNER = 1e-3  # the search rounds off the cap's corner, within this share of it either way


@dataclass(unsafe_hash=True)
class Bent(TwoRates):
    """What the three forms share. The terms must include "v"."""

    typical: float = 1.0
    name: ClassVar[str]
    least_bend: ClassVar[float] = 0.0
    followed: ClassVar[int] = 1  # the number of trial bends from which a whole search is made

    def __post_init__(self) -> None:
        super().__post_init__()
        self.place = self.working.index("v") + 1  # of the bend
        self.working = (*self.working[: self.place], "bend", *self.working[self.place :])
        lower, upper = np.array([self.limits(name, 0) for name in self.working]).T
        self.bounds = lower, upper

    def shape(self, x: Array, bend: Array) -> tuple[Array, Array, Array]:
        """The shape, and its derivatives by x and by the bend."""
        raise NotImplementedError

    def v_and_tau(self, cv: Array, bend: Array) -> tuple[Array, Array]:
        """The parameters of the plain equation."""
        raise NotImplementedError

    def with_v(self, cv: Array, bend: Array, v: Numbers) -> tuple[Numbers, Numbers]:
        """A CV and a bend that give this v."""
        raise NotImplementedError

    def with_tau(self, cv: Array, tau: Numbers) -> Numbers:
        """The bend that gives this τ. By default τ is a ceiling."""
        return cv * self.typical / tau

    def trial_bends(self, x: Array) -> Array:
        """Bends to start from: a row of them, or one row for each dataset."""
        raise NotImplementedError

    def cv(self, theta: Array) -> Array:
        return np.sqrt(theta[:, self.place - 1])

    def x(self, theta: Array, data: Data) -> Array:
        return np.abs(self.mean(theta, data)) / self.typical

    def simpler(self) -> list[TwoRates]:
        """The proportional model, and those that are one term short but keep this form.

        The model without s is not among them. It is slow to fit, and the search can reach s = 0.
        """
        optional = [term for term in self.terms if term not in ("v", "s")]
        fewer = [tuple(t for t in self.terms if t != x) for x in optional]
        forms = [TwoRates(self.alpha, self.beta, self.terms, self.linear)]
        forms += [replace(self, terms=terms) for terms in fewer]
        return forms if self.linear else [*forms, replace(self, linear=True)]

    def variability(self, q: Params, mu: Array) -> tuple[Array, Array, dict[str, Array]]:
        shape, by_x, by_bend = self.shape(np.abs(mu) / self.typical, q["bend"])
        square = (self.typical * shape) ** 2
        twice = 2 * q["v"] * self.typical * shape
        by_own = {"v": square, "bend": twice * self.typical * by_bend}
        return q["v"] * square, twice * by_x * np.sign(mu), by_own

    def cost(self, theta: Array, data: Data) -> Cost:
        """A bend may change nothing, as when no shark reaches the cap. That is no failure."""
        cost, gradient, curvature = super().cost(theta, data)
        idle = curvature[:, self.place, self.place] == 0
        curvature[idle, self.place, self.place] = 1
        return cost, gradient, curvature

    def straightened(self, theta: Array, data: Data) -> Array:
        """Theta, with any bend that changes nothing put at zero."""
        q = self.named(theta)
        idle = ~self.variability(q, self.mean(theta, data))[2]["bend"].any(axis=1, keepdims=True)
        return self.pack(q | {"bend": np.where(idle, 0.0, q["bend"])})

    def report(self, theta: Array, data: Data) -> Params:
        params = super().report(theta, data)
        v, tau = self.v_and_tau(params["v"], params["bend"])
        params |= {"v": v, "bend": np.where(params["v"] == 0, np.nan, tau)}
        return {"tau" if name == "bend" else name: value for name, value in params.items()}

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        cv, bend = self.cv(theta), theta[:, self.place]
        if name == "tau":
            return super().pin(theta, data, "bend", self.with_tau(cv, value))
        if name == "v":
            new_cv, new_bend = self.with_v(cv, bend, value)
            return super().pin(super().pin(theta, data, "v", new_cv), data, "bend", new_bend)
        return super().pin(theta, data, name, value)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        special = {"tau": POSITIVE, "bend": (self.least_bend, np.inf)}
        return special.get(name) or super().limits(name, estimate)

    def on_bound(self, theta: Array) -> Array:
        held = super().on_bound(theta)
        held[:, self.place] |= held[:, self.place - 1]  # with no variability, nothing can bend
        return held

    def names_on_bound(self, theta: Array) -> list[str]:
        return ["tau" if name == "bend" else name for name in super().names_on_bound(theta)]


class Capped(Bent):
    """The shape is min(x, 1/bend). A search cannot settle on a sharp corner, so it is rounded."""

    name = "capped"
    followed = 3

    def shape(self, x: Array, bend: Array) -> tuple[Array, Array, Array]:
        reach = x * bend  # 1 at the corner
        turn = np.clip((reach - 1 + CORNER) / (2 * CORNER), 0, 1)  # 0 before it, and 1 after
        level = np.minimum(reach, 1 + CORNER) - CORNER * turn**2
        cap = 1 / np.where(bend > 0, bend, 1)
        shape = np.where(turn > 0, level * cap, x)
        return shape, 1 - turn, (x * (1 - turn) - shape) * cap

    def v_and_tau(self, cv: Array, bend: Array) -> tuple[Array, Array]:
        return cv, cv * self.typical / bend

    def with_v(self, cv: Array, bend: Array, v: Numbers) -> tuple[Numbers, Numbers]:
        return v, bend

    def trial_bends(self, x: Array) -> Array:
        """Corners all through the sharks, and closer together at both ends."""
        shares = (1 - np.cos(np.linspace(0, np.pi, 26)[1:-1])) / 2
        return 1 / np.quantile(x, shares, axis=1).T


class Exponential(Bent):
    """The shape is (1 − e^(−bend x))/bend."""

    name = "exponential"

    def shape(self, x: Array, bend: Array) -> tuple[Array, Array, Array]:
        shape = span(bend, x)
        return shape, 1 - bend * shape, span_slope(bend, x, shape)

    def v_and_tau(self, cv: Array, bend: Array) -> tuple[Array, Array]:
        return bend / self.typical, cv * self.typical / bend

    def with_v(self, cv: Array, bend: Array, v: Numbers) -> tuple[Numbers, Numbers]:
        return cv, v * self.typical

    def trial_bends(self, x: Array) -> Array:
        return np.array([[0.3, 1, 3, 10]])

    def names_on_bound(self, theta: Array) -> list[str]:
        """An endless τ takes v to zero with it."""
        names = super().names_on_bound(theta)
        return [*names, "v"] if "tau" in names else names


class Power(Bent):
    """The shape is x^(1 + bend)."""

    name = "power"
    least_bend = -1.0

    def shape(self, x: Array, bend: Array) -> tuple[Array, Array, Array]:
        shape, above_zero = x ** (1 + bend), np.where(x > 0, x, 1)
        return shape, (1 + bend) * shape / above_zero, shape * np.log(above_zero)

    def v_and_tau(self, cv: Array, bend: Array) -> tuple[Array, Array]:
        return cv / self.typical**bend, 1 + bend

    def with_v(self, cv: Array, bend: Array, v: Numbers) -> tuple[Numbers, Numbers]:
        return v * self.typical**bend, bend

    def with_tau(self, cv: Array, tau: Numbers) -> Numbers:
        return tau - 1

    def trial_bends(self, x: Array) -> Array:
        return np.array([[-0.7, -0.4, 0.5, 2]])


BENT = {form.name: form for form in (Capped, Exponential, Power)}
