"""The search for the maximum of Francis's likelihood, and a fast form of what is in francis.py.

The search's "v" and "s" are the variances v² and s², which behave well at zero. The season is held
as u cos(2πw) and u sin(2πw), in which growing time is linear.

A search in τ would run off wherever the proportional form fits best. So each other form of the SD
is written as  CV × typical × f(x, shape),  where x = |μ|/typical, and `typical` is the size of an
increment. At a shape of zero f is x itself, the proportional form, and the search can stop there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting import Cost, Equation, ErrorModel, Likelihood, Search, Solution
from growthlab.fitting.batches import invert, products, regress, take
from growthlab.fitting.equation import MeanAndJacobian, Params
from growthlab.fitting.error_models import EXACT
from growthlab.fitting.solver import minimise
from growthlab.methods.tags.shared import TagEquation, asymptote_of

CORNER = 1e-3  # a search cannot settle on the cap's corner, so it is rounded within this share


def relative_sd(form: str, x: Array, shape: Array) -> tuple[Array, Array, Array]:
    """f(x, shape), and its derivatives by x and by the shape."""
    if form == "exponential":  # (1 − e^(−shape x))/shape
        f = span(shape, x)
        return f, 1 - shape * f, span_derivative(shape, x, f)
    if form == "power":  # x^(1 + shape)
        f, above_zero = x ** (1 + shape), np.where(x > 0, x, 1)
        return f, (1 + shape) * f / above_zero, f * np.log(above_zero)
    cap = 1 / np.where(shape > 0, shape, 1)  # the capped form is min(x, 1/shape)
    turn = np.clip((x * shape - 1 + CORNER) / (2 * CORNER), 0, 1)  # 0 before the corner, 1 after
    f = np.where(turn > 0, (np.minimum(x * shape, 1 + CORNER) - CORNER * turn**2) * cap, x)
    return f, 1 - turn, (x * (1 - turn) - f) * cap


@dataclass(unsafe_hash=True)
class TwoRates(TagEquation):
    alpha: float
    beta: float
    terms: tuple[str, ...]
    linear: bool = False
    form: str = "proportional"  # of the SD of growth
    typical: float = 1.0
    varies_beyond_linf: bool = True  # whether a shark expected to shrink has an SD of growth
    peak: float = 0.5  # w is reported within half a year of this, so that refits do not wrap
    fast = True

    def __post_init__(self) -> None:
        self.shaped = self.form != "proportional"
        parts = {"season": ("cos", "sin"), "v": ("v", "shape") if self.shaped else ("v",)}
        self.working = ("g_alpha",) if self.linear else ("g_alpha", "g_beta")
        self.working += tuple(name for term in self.terms for name in parts.get(term, [term]))
        self.inputs += ("release_time",) if "season" in self.terms else ()
        self.allows = {*self.terms, self.form, *([] if self.linear else ["curved"])}
        self.allows |= {"proportional"} if self.varies_beyond_linf else set()
        lower, upper = np.array([self.limits(name, 0) for name in self.working]).T
        self.bounds = lower, upper

    def named(self, theta: Array) -> Params:
        """Theta by name. A term that is left out is zero."""
        named = dict(zip(self.working, theta.T[..., None], strict=True))
        return {"g_beta": named["g_alpha"]} | dict.fromkeys("vsmp", np.zeros(1)) | named

    def pack(self, named: Mapping[str, Numbers]) -> Array:
        """The reverse of `named`."""
        columns = np.broadcast_arrays(*(named.get(name, 0.0) for name in self.working))
        return np.column_stack([column.ravel() for column in columns])

    def simpler(self) -> list["TwoRates"]:
        """The models that are one term short of this one."""
        needed = {"v"} if self.shaped else set()
        fewer = [tuple(t for t in self.terms if t != x) for x in self.terms if x not in needed]
        models = [replace(self, terms=terms) for terms in fewer if {"v", "s"} & set(terms)]
        models += [] if self.linear else [replace(self, linear=True)]
        return models + [replace(self, form="proportional")] * self.shaped

    def starts(self, data: Data) -> list[Array]:
        rate = regress(data["increment"], data["years"])
        scatter = np.mean((data["increment"] - rate * data["years"]) ** 2, axis=1, keepdims=True)
        size = np.mean((rate * data["years"]) ** 2, axis=1, keepdims=True)
        guess = {"g_alpha": rate, "g_beta": rate, "v": scatter / size / 2, "s": scatter / 2}
        starts = [self.pack(guess | {"p": 0.02})]
        if "p" in self.terms:  # outliers inflate the scatter, so also start far below it
            starts.append(self.pack(guess | {"p": 0.1, "v": 0.02, "s": scatter / 20}))
        return starts

    def _k(self, g_alpha: Numbers, g_beta: Numbers) -> Array:
        return -np.log1p((g_alpha - g_beta) / (self.alpha - self.beta)) + 0.0

    def derived(self, estimates: Mapping[str, Numbers]) -> Params:
        """The L∞ and k that g_α and g_β imply."""
        k = self._k(estimates["g_alpha"], estimates["g_beta"])
        linf = self.alpha + asymptote_of(estimates["g_alpha"] / span(k, 1.0), k)
        return {} if self.linear else {"linf": linf, "k": k}

    def report(self, theta: Array, data: Data) -> Params:
        values = dict(zip(self.working, theta.T, strict=True))
        params = {"g_alpha": values["g_alpha"], "g_beta": values["g_alpha"]} | values
        params |= {name: np.sqrt(params[name]) for name in ("v", "s") if name in params}
        if "season" in self.terms:
            cos, sin = params.pop("cos"), params.pop("sin")
            w = (np.arctan2(sin, cos) / (2 * np.pi) - self.peak + 0.5) % 1 + self.peak - 0.5
            params |= {"u": np.hypot(cos, sin), "w": w}
        if self.shaped:
            cv, shape = params["v"], params["shape"]
            v, tau = {
                "capped": (cv, cv * self.typical / shape),
                "exponential": (shape / self.typical, cv * self.typical / shape),
                "power": (cv / self.typical**shape, 1 + shape),
            }[self.form]
            params |= {"v": v, "shape": np.where(cv == 0, np.nan, tau)}
        return {"tau" if name == "shape" else name: value for name, value in params.items()}

    def usable(self, params: Params) -> Array:
        """A fit with no τ is the proportional one, and its growth rates are sound."""
        return np.isfinite(sum(value for name, value in params.items() if name != "tau"))

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        q = dict(zip(self.working, theta.T, strict=True))
        if name in ("u", "w"):
            params = self.report(theta, data) | {name: value}
            u, angle = params["u"], 2 * np.pi * params["w"]
            return np.column_stack([theta[:, :-2], u * np.cos(angle), u * np.sin(angle)])
        if name == "tau":
            shape = value - 1 if self.form == "power" else np.sqrt(q["v"]) * self.typical / value
            return super().pin(theta, data, "shape", shape)
        if name == "v" and self.form == "exponential":
            return super().pin(theta, data, "shape", value * self.typical)
        if name == "v" and self.form == "power":
            value = value * self.typical ** q["shape"]
        name = "g_alpha" if self.linear and name == "g_beta" else name
        return super().pin(theta, data, name, value**2 if name in ("v", "s") else value)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        least = dict.fromkeys(["v", "s", "u", "tau"], 0.0) | {"shape": -(self.form == "power")}
        both = {"p": (0.0, 0.5), "w": (estimate - 0.5, estimate + 0.5)}
        return both.get(name, (least.get(name, -np.inf), np.inf))

    def on_bound(self, theta: Array) -> Array:
        held = super().on_bound(theta)
        if self.shaped:  # with no variability, its shape means nothing
            held[:, self.working.index("shape")] |= held[:, self.working.index("v")]
        return held

    def names_on_bound(self, theta: Array) -> list[str]:
        """In the exponential form, an endless τ takes v to zero with it."""
        names = ["tau" if name == "shape" else name for name in super().names_on_bound(theta)]
        return [*names, "v"] if self.form == "exponential" and "tau" in names else names

    def ran_off(self, theta: Array, data: Data) -> Array:
        """A curve through some records, with no scatter about it, has an endless likelihood."""
        q, none = self.named(theta), (EXACT * np.abs(data["increment"]).max(axis=1)) ** 2
        variance = q["s"]
        if np.any(variance.ravel() < none):  # v may still supply some
            variance = variance + self.variability(q, self.fast_form(theta, data)[0])[0]
        return variance.min(axis=-1) < none

    def singular(self, theta: Array, data: Data) -> Array:
        """A shark at L∞ has no SD of growth, so putting L∞ on one that did not grow is a spike."""
        mu = np.abs(self.fast_form(theta, data)[0])
        return np.any(mu < CORNER * self.typical * np.minimum(data["years"], 1), axis=1)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        """μ, and its derivatives by the growth rates, and then by the season's two parts."""
        q, time, seasons = self.named(theta), data["years"], []
        if "season" in self.terms:
            begin, end = 2 * np.pi * data["release_time"], 2 * np.pi * (data["release_time"] + time)
            seasons = [np.sin(end) - np.sin(begin), np.cos(begin) - np.cos(end)]
            seasons = [column / (2 * np.pi) for column in seasons]
            time = time + q["cos"] * seasons[0] + q["sin"] * seasons[1]
        if self.linear:
            return q["g_alpha"] * time, [time, *(q["g_alpha"] * column for column in seasons)]

        k = self._k(q["g_alpha"], q["g_beta"])
        place = (data["release_length"] - self.alpha) / (self.beta - self.alpha)
        yearly = q["g_alpha"] + (q["g_beta"] - q["g_alpha"]) * place
        whole, one = span(k, time), span(k, 1.0)
        share = whole / one  # of a year's growth
        by_k = (span_derivative(k, time, whole) - share * span_derivative(k, 1.0, one)) * yearly
        by_beta = place * share - by_k * (np.exp(k) / (self.beta - self.alpha) / one)
        by_season = [yearly * (1 - k * whole) / one * column for column in seasons]
        return yearly * share, [share - by_beta, by_beta, *by_season]

    def variability(self, q: Params, mu: Array) -> tuple[Array, Array, dict[str, Array]]:
        """The variance of growth among sharks, its derivative by μ, and those by its parameters."""
        if not self.varies_beyond_linf:
            mu = np.maximum(mu, 0)
        if not self.shaped:
            square = mu**2
            return q["v"] * square, 2 * q["v"] * mu, {"v": square}
        f, by_x, by_shape = relative_sd(self.form, np.abs(mu) / self.typical, q["shape"])
        square, twice = (self.typical * f) ** 2, 2 * q["v"] * self.typical * f
        by_own = {"v": square, "shape": twice * self.typical * by_shape}
        return q["v"] * square, twice * by_x * np.sign(mu), by_own


class FastIncrements(Likelihood):
    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        assert isinstance(equation, TwoRates)
        q, (mu, jacobian) = equation.named(theta), equation.mean_and_jacobian(theta, data)
        variance, by_mu, by_own = equation.variability(q, mu)
        precision, residual = 1 / (variance + q["s"]), data["increment"] - mu - q["m"]
        z2 = residual**2 * precision
        logs = 0.5 * (np.log(precision / (2 * np.pi)) - z2)

        # How each parameter moves the mean, and the logarithm of the variance, of an increment.
        zero, widening = np.zeros_like(residual), by_mu * precision
        in_mu = [name for name in equation.working if name in ("g_alpha", "g_beta", "cos", "sin")]
        moves = {name: (by, widening * by) for name, by in zip(in_mu, jacobian, strict=True)}
        moves |= {name: (zero, by * precision) for name, by in by_own.items()}
        moves |= {"s": (zero, precision), "m": (zero + 1, zero), "p": (zero, zero)}
        means, spreads = zip(*(moves[name] for name in equation.working), strict=True)
        by_mean, by_spread = residual * precision, (z2 - 1) / 2

        pairs = list(zip(means, spreads, strict=True))
        if "p" in equation.terms:
            normal, flat = np.exp(logs), 1 / np.ptp(data["increment"], axis=1, keepdims=True)
            density = (1 - q["p"]) * normal + q["p"] * flat
            genuine = (1 - q["p"]) * normal / density  # the chance that a record is no outlier
            scores = [genuine * (by_mean * a + by_spread * b) for a, b in pairs]
            scores[equation.working.index("p")] = (flat - normal) / density
            logs, gradient, hessian = np.log(density), [s.sum(1) for s in scores], products(scores)
        else:  # Fisher scoring
            gradient = [np.vecdot(by_mean, a) + np.vecdot(by_spread, b) for a, b in pairs]
            root = np.sqrt(precision)
            hessian = products([a * root for a in means]) + products(spreads) / 2
        if equation.shaped:  # a shape may change nothing, as when no shark reaches the cap
            at = equation.working.index("shape")
            hessian[hessian[:, at, at] == 0, at, at] = 1
        return -logs.sum(axis=1), -np.column_stack(gradient), hessian

    def covariance(self, equation: Equation, theta: Array, data: Data) -> Array:
        """At a corner of the capped form the exact Hessian claims too much. Use the expected."""
        if "capped" not in equation.allows:
            return super().covariance(equation, theta, data)
        return invert(self.cost(equation, theta, data)[2], ~equation.on_bound(theta))


Solved = dict[tuple[TwoRates, bool], Solution]  # by model, and whether it is only a first look
SMALL = 50  # tags; with fewer, a first look can mislead
FAR_BEHIND = 30  # log-likelihood units


class NestedSearch(Search):
    """The likelihood can have several maxima, so it is searched from many places."""

    @np.errstate(all="ignore")
    def with_nested(
        self, equation: TwoRates, errors: ErrorModel, data: Data, solved: Solved
    ) -> Solution:
        """Search from the model's own starts, and from the best fit of each simpler model.

        No search ends worse than it began, so no model fits worse than one nested in it. A simpler
        model that is far behind at first look cannot win, and is not fitted in full.
        """

        def first_look(model: TwoRates) -> float:
            if (model, True) not in solved:
                search = Search(most_steps=10)
                solved[model, True] = search.from_starts(model, errors, data, model.starts(data))
            return solved[model, True].lowest[0]

        if (equation, False) not in solved:
            starts, to_beat = equation.starts(data), np.full(1, np.inf)
            small = data["years"].size < SMALL
            for simpler in equation.simpler():
                if small or first_look(simpler) < first_look(equation) + FAR_BEHIND:
                    best = self.with_nested(simpler, errors, data, solved)
                    starts.append(equation.pack(simpler.named(best.ended)))
                    to_beat = np.fmin(to_beat, best.cost)
            best = self.from_starts(equation, errors, data, starts)
            best.converged &= best.lowest < to_beat + 1e-6  # or it passed over a spike
            solved[equation, False] = best
        return solved[equation, False]

    def from_starts(
        self,
        equation: Equation,
        errors: ErrorModel,
        data: Data,
        starts: Sequence[Array],
        slack: float = 1,
    ) -> Solution:
        """With another form of the SD, search again from the most promising of many shapes."""
        if not (isinstance(equation, TwoRates) and equation.shaped):
            return super().from_starts(equation, errors, data, starts, slack)
        best = Search(most_steps=20).from_starts(equation, errors, data, starts, slack)
        few = 3 if slack == 1 or equation.form == "capped" else 1  # a smooth refit needs only one
        starts = [best.ended, *_promising_shapes(equation, errors, data, best.ended)[:few]]
        best = Search(most_steps=60).from_starts(equation, errors, data, starts, slack)
        q = equation.named(best.ended)
        by_shape = equation.variability(q, equation.fast_form(best.ended, data)[0])[2]["shape"]
        matters = by_shape.any(axis=1, keepdims=True)
        return replace(best, ended=equation.pack(q | {"shape": np.where(matters, q["shape"], 0.0)}))


def _promising_shapes(equation: TwoRates, errors: ErrorModel, data: Data, theta: Array) -> Array:
    """Take two steps from each trial shape, with as much variability as now. Best first."""
    q, x = equation.named(theta), np.abs(equation.fast_form(theta, data)[0]) / equation.typical
    shapes = np.array([0.3, 1, 3, 10] if equation.form == "exponential" else [-0.7, -0.4, 0.5, 2])
    if equation.form == "capped":  # corners all through the sharks, and closer at both ends
        shapes = 1 / np.quantile(x, (1 - np.cos(np.linspace(0, np.pi, 26)[1:-1])) / 2, axis=1)
    shapes = shapes.reshape(len(shapes), -1, 1)
    now, then = (
        np.mean(relative_sd(equation.form, x, shape)[0] ** 2, axis=-1, keepdims=True)
        for shape in (q["shape"], shapes)
    )
    trials = equation.pack(q | {"shape": shapes, "v": q["v"] * now / then})
    each = take(data, np.tile(np.arange(len(theta)), len(shapes)))
    cost = partial(errors.cost, equation)
    ends = minimise(cost, trials, each, errors.tolerance(each), equation.bounds, most_steps=2)
    ranks = np.argsort(ends.lowest.reshape(len(shapes), -1).round(6), axis=0, kind="stable")
    return ends.ended[ranks * len(theta) + np.arange(len(theta))]
