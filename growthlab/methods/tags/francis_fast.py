"""The fast form of Francis's likelihood. It gives what the equations in francis.py give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_slope
from growthlab.fitting.batches import products, regress, unpack
from growthlab.fitting.equation import Form, Params
from growthlab.fitting.errors import EXACT
from growthlab.fitting.solver import Cost
from growthlab.methods.tags.shared import asymptote_of


def _season_columns(data: Data) -> tuple[Array, Array]:
    """φ(T₂) − φ(T₁) is u cos(2πw) times the first of these, plus u sin(2πw) times the second."""
    begin = 2 * np.pi * data["release_time"]
    end = begin + 2 * np.pi * data["years"]
    return (np.sin(end) - np.sin(begin)) / (2 * np.pi), (np.cos(begin) - np.cos(end)) / (2 * np.pi)


@dataclass(unsafe_hash=True)
class TwoRates(Form):
    """The search's "v" and "s" are the variances v² and s², which behave well at zero.

    The season is held as u cos(2πw) and u sin(2πw), in which growing time is linear.
    """

    alpha: float
    beta: float
    terms: tuple[str, ...]
    linear: bool = False
    peak: float = 0.5  # w is reported within half a year of this, so that refits do not wrap

    def __post_init__(self) -> None:
        self.working = ("g_alpha",) if self.linear else ("g_alpha", "g_beta")
        for term in self.terms:
            self.working += ("cos", "sin") if term == "season" else (term,)
        lower, upper = np.array([self.limits(name, 0) for name in self.working]).T
        self.bounds = lower, upper

    def named(self, theta: Array) -> Params:
        """Theta by name. A term that is left out is zero."""
        named = dict(zip(self.working, unpack(theta), strict=True))
        return {"g_beta": named["g_alpha"]} | dict.fromkeys("vsmp", np.zeros(1)) | named

    def pack(self, named: Mapping[str, Numbers]) -> Array:
        """The reverse of `named`."""
        columns = np.broadcast_arrays(*(named.get(name, 0.0) for name in self.working))
        return np.column_stack([column.ravel() for column in columns])

    def simpler(self) -> list["TwoRates"]:
        """The models that are one term short of this one."""
        forms = [replace(self, terms=tuple(t for t in self.terms if t != x)) for x in self.terms]
        if not self.linear:
            forms.append(replace(self, linear=True))
        return [form for form in forms if {"v", "s"} & set(form.terms)]

    def _k(self, g_alpha: Numbers, g_beta: Numbers) -> Array:
        return -np.log1p((g_alpha - g_beta) / (self.alpha - self.beta)) + 0.0

    def von_bertalanffy(self, rates: Mapping[str, Numbers]) -> Params:
        """The L∞ and k that g_α and g_β imply."""
        k = self._k(rates["g_alpha"], rates["g_beta"])
        return {"linf": self.alpha + asymptote_of(rates["g_alpha"] / span(k, 1.0), k), "k": k}

    def _growth(self, q: Params, data: Data) -> tuple[Array, dict[str, Array]]:
        """The expected growth μ, and its derivative with respect to each parameter in it."""
        time, seasons = data["years"], {}
        if "season" in self.terms:
            seasons = dict(zip(("cos", "sin"), _season_columns(data), strict=True))
            time = time + q["cos"] * seasons["cos"] + q["sin"] * seasons["sin"]
        if self.linear:
            slopes = {name: q["g_alpha"] * column for name, column in seasons.items()}
            return q["g_alpha"] * time, {"g_alpha": time, **slopes}

        k = self._k(q["g_alpha"], q["g_beta"])
        place = (data["release_length"] - self.alpha) / (self.beta - self.alpha)
        yearly = q["g_alpha"] + (q["g_beta"] - q["g_alpha"]) * place
        whole, one = span(k, time), span(k, 1.0)
        share = whole / one  # of a year's growth
        bend = (span_slope(k, time, whole) - share * span_slope(k, 1.0, one)) * yearly
        bend *= np.exp(k) / (self.beta - self.alpha) / one
        by_beta = place * share - bend
        slopes = {name: yearly * (1 - k * whole) / one * col for name, col in seasons.items()}
        return yearly * share, {"g_alpha": share - by_beta, "g_beta": by_beta, **slopes}

    def mean(self, theta: Array, data: Data) -> Array:
        return self._growth(self.named(theta), data)[0]

    def variability(self, q: Params, mu: Array) -> tuple[Array, Array, dict[str, Array]]:
        """The variance of growth among sharks, its derivative by μ, and those by its parameters."""
        square = mu**2
        return q["v"] * square, 2 * q["v"] * mu, {"v": square}

    def cost(self, theta: Array, data: Data) -> Cost:
        """Minus the log-likelihood, with its slopes and curvature."""
        q = self.named(theta)
        mu, slopes = self._growth(q, data)
        variance, by_mu, by_own = self.variability(q, mu)
        precision = 1 / (variance + q["s"])
        miss = data["increment"] - mu - q["m"]
        z2 = miss**2 * precision
        log_density = 0.5 * (np.log(precision / (2 * np.pi)) - z2)

        # How each parameter moves the mean, and the logarithm of the variance, of an increment.
        zero, widening = np.zeros_like(miss), by_mu * precision
        moves = {name: (slope, widening * slope) for name, slope in slopes.items()}
        moves |= {name: (zero, slope * precision) for name, slope in by_own.items()}
        moves |= {"s": (zero, precision), "m": (zero + 1, zero)}
        pull, push = miss * precision, (z2 - 1) / 2

        if "p" not in self.terms:  # Fisher scoring
            means, spreads = zip(*(moves[name] for name in self.working), strict=True)
            gradient = [
                np.vecdot(pull, a) + np.vecdot(push, b) for a, b in zip(means, spreads, strict=True)
            ]
            root = np.sqrt(precision)
            curvature = products([a * root for a in means]) + products(spreads) / 2
            return -log_density.sum(axis=1), -np.column_stack(gradient), curvature

        normal, flat = np.exp(log_density), 1 / np.ptp(data["increment"], axis=1, keepdims=True)
        density = (1 - q["p"]) * normal + q["p"] * flat
        genuine = (1 - q["p"]) * normal / density  # the chance that a record is no outlier
        scores = [
            (flat - normal) / density
            if name == "p"
            else genuine * (pull * moves[name][0] + push * moves[name][1])
            for name in self.working
        ]
        gradient = [score.sum(axis=1) for score in scores]
        return -np.log(density).sum(axis=1), -np.column_stack(gradient), products(scores)

    def starts(self, data: Data) -> list[Array]:
        rate = regress(data["increment"], data["years"])
        scatter = np.mean((data["increment"] - rate * data["years"]) ** 2, axis=1, keepdims=True)
        size = np.mean((rate * data["years"]) ** 2, axis=1, keepdims=True)
        guess = {"g_alpha": rate, "g_beta": rate, "v": scatter / size / 2, "s": scatter / 2}
        starts = [self.pack(guess | {"p": 0.02})]
        if "p" in self.terms:  # outliers inflate the scatter, so also start far below it
            starts.append(self.pack(guess | {"p": 0.1, "v": 0.02, "s": scatter / 20}))
        return starts

    def report(self, theta: Array, data: Data) -> Params:
        values = dict(zip(self.working, theta.T, strict=True))
        params = {"g_alpha": values["g_alpha"], "g_beta": values["g_alpha"]} | values
        params |= {name: np.sqrt(params[name]) for name in ("v", "s") if name in params}
        if "season" in self.terms:
            cos, sin = params.pop("cos"), params.pop("sin")
            w = (np.arctan2(sin, cos) / (2 * np.pi) - self.peak + 0.5) % 1 + self.peak - 0.5
            params |= {"u": np.hypot(cos, sin), "w": w}
        return params

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name in ("u", "w"):
            params = self.report(theta, data) | {name: value}
            u, angle = params["u"], 2 * np.pi * params["w"]
            return np.column_stack([theta[:, :-2], u * np.cos(angle), u * np.sin(angle)])
        name = "g_alpha" if self.linear and name == "g_beta" else name
        return super().pin(theta, data, name, value**2 if name in ("v", "s") else value)

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        special = {"p": (0.0, 0.5), "w": (estimate - 0.5, estimate + 0.5)}
        return special.get(name, (0.0 if name in ("v", "s", "u") else -np.inf, np.inf))

    def ran_off(self, theta: Array, data: Data) -> Array:
        """A curve through some records, with no scatter about it, has an endless likelihood."""
        q, none = self.named(theta), (EXACT * np.abs(data["increment"]).max(axis=1)) ** 2
        variance = q["s"]
        if np.any(variance.ravel() < none):  # v may still supply some
            variance = variance + self.variability(q, self.mean(theta, data))[0]
        return variance.min(axis=-1) < none
