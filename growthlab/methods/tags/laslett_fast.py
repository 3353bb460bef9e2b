"""The fast form of Laslett's likelihood. It gives the same values as laslett.py, with derivatives.

The search moves `rate`, which is k (L∞ − L₀), the growth rate at birth; k; c², where c is the SD
of L∞ as a share of L∞ − L₀; and σ². In these the likelihood is smooth through k = 0, and has a
derivative where an SD is zero.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from growthlab.checks import Array, Data, Numbers
from growthlab.curves import span, span_derivative
from growthlab.fitting import Cost, Equation, Likelihood, Model, Search, Solution
from growthlab.fitting.batches import blocks, solve
from growthlab.fitting.equation import POSITIVE, Estimates, Params
from growthlab.fitting.histogram import Evaluated, with_best_histogram
from growthlab.fitting.record import delta_method
from growthlab.fitting.solver import Tolerance, exact_hessian
from growthlab.methods.tags.fabens import fabens_model, increment
from growthlab.methods.tags.release_ages import POINTS, Points, ReleaseAges
from growthlab.methods.tags.shared import TagEquation, asymptote_of

PIECE = 6_000  # sharks times points that are worked out together, so as to stay in the cache
FINE = 4 * POINTS  # in each step, where the usual number is too few
ROUGH = 0.1  # a sum is too coarse if a finer one moves the estimate by so many standard errors
MANY = 150  # animals, beyond which one search is enough
SEARCH = Search(most_steps=110, quasi_newton=True)  # steps are slow, and a sound sample needs few
Parameters = Mapping[str, float]


def by_step(
    p: Parameters, names: tuple[str, ...], points: Points, tags: Data
) -> tuple[Array, Array]:
    """Each shark's density, were its release age in each step, and its derivatives by `names`.

    Returns ln of a factor that was taken out of each shark's values, and then the values, with
    the axes (shark, density or derivative, step).
    """
    k, c2, s2 = p["k"], p["linf_sd"], p["error_sd"]
    years = tags["years"][:, None]
    y1 = tags["release_length"][:, None] - p["birth_length"]
    y2 = y1 + tags["increment"][:, None]
    time, decay = span(k, years), np.exp(-k * years)
    g1 = points.grown
    g2 = g1 * decay + p["rate"] * time
    e1, e2, cross, size = y1 - g1, y2 - g2, y1 * g2 - y2 * g1, g1 * g1 + g2 * g2
    inverse, twist = 1 / (s2 + c2 * size), cross * (c2 / s2)
    misfit = (e1 * e1 + e2 * e2 + twist * cross) * inverse
    least = misfit.min(axis=1, keepdims=True)
    density = np.exp(np.maximum((least - misfit) / 2, -100)) * np.sqrt(inverse)

    scaled = density * inverse
    by_spread = scaled * (misfit - 1)  # twice the derivative by σ² + c² (g₁² + g₂²)
    by_g2 = scaled * (e2 - twist * y1) + by_spread * (c2 * g2)
    by_g1 = scaled * (e1 + twist * y2) + by_spread * (c2 * g1) + by_g2 * decay
    by_cross = scaled * cross * cross / s2
    by = {
        "rate": by_g2 * time,
        "k": by_g2 * (p["rate"] * span_derivative(k, years, time) - years * decay * g1),
        "linf_sd": (by_spread * size - by_cross) / 2,
        "error_sd": (by_spread + by_cross * (c2 / s2) - density / s2) / 2,
    }
    if "birth_length" in names:
        by["birth_length"] = scaled * (e1 + e2 + twist * (g2 - g1))
    for name in points.jacobian.keys() & names:
        by[name] = by.get(name, 0) + by_g1 * points.jacobian[name]
    parts = np.zeros((len(years), 1 + len(names), points.weights.shape[1]))
    parts[:, 0] = density @ points.weights
    for name, column in by.items():
        parts[:, 1 + names.index(name)] = column @ points.weights
    return -least[:, 0] / 2 - np.log(2 * np.pi * np.sqrt(s2)), parts


def in_pieces(tags: Data, points: Points) -> list[Data]:
    """One study's tags, a few at a time."""
    parts = blocks(len(tags["years"]), len(points.grown), PIECE)
    return [{name: column[part] for name, column in tags.items()} for part in parts]


def rough_fit(tags: Data, birth_length: float) -> tuple[float, float, float, float]:
    """Fabens's rate and k. Then the c² that would explain all the scatter, and such a σ²."""
    fabens, batch = fabens_model(), {name: column[None] for name, column in tags.items()}
    rough = fabens.equation.starts(batch)[0]
    found = fabens.search.from_starts(fabens.equation, fabens.errors, batch, [rough], slack=1e6)
    theta = found.ended if found.converged[0] else rough
    (c, k), expected = theta[0], fabens.equation.fast_form(theta, batch)[0][0]
    variance, rate = np.mean((tags["increment"] - expected) ** 2), c - k * birth_length
    return rate, k, min(variance / np.mean((rate * span(k, tags["years"])) ** 2), 0.2), variance / 2


def shares_to_try(study: Data) -> tuple[float, ...]:
    """The part of the scatter to put down to L∞ at first. A small study can have several peaks."""
    return (0.5,) if len(study["years"]) >= MANY else (0.5, 0.01, 0.1, 0.9)


@dataclass
class OwnLinf(TagEquation):
    """In theta, `linf_sd` is c² and `error_sd` is σ². A birth length of NaN is estimated."""

    ages: ReleaseAges
    birth_length: float
    least_error: float  # with less, a shark's lengths could fall between the points of the sum

    def __post_init__(self) -> None:
        self.working = ("rate", "k", "linf_sd", "error_sd", *self.more())
        floors = {"linf_sd": 0, "error_sd": self.least_error**2, "log_age_sd": 0.01}
        self.bounds = (np.array([floors.get(name, -np.inf) for name in self.working]), np.inf)

    def more(self) -> tuple[str, ...]:
        """The parameters that follow the first four."""
        return (*self.ages.working, *(["birth_length"] if np.isnan(self.birth_length) else []))

    def named(self, theta: Array) -> dict[str, float]:
        """The parameters of one study."""
        return {"birth_length": self.birth_length} | dict(zip(self.working, theta, strict=True))

    def born_at(self, theta: Array) -> Numbers:
        free = np.isnan(self.birth_length)
        return theta[:, self.working.index("birth_length")] if free else self.birth_length

    def curve(self, estimates: Estimates, birth_length: float | None) -> object:
        """That of an animal with the mean L∞."""
        known = estimates.get("birth_length", self.birth_length or None)
        return super().curve(estimates, known if birth_length is None else birth_length)

    def guesses(self, study: Data) -> list[list[float]]:
        """Fabens's curve, with the scatter about it shared out in several ways."""
        rate, k, c2, s2 = rough_fit(study, self.birth_length)
        ages = self.ages.start(rate, k, study["release_length"] - self.birth_length)
        return [[rate, k, c2 * part, s2 * (1 - part), *ages] for part in shares_to_try(study)]

    def starts(self, data: Data) -> list[Array]:
        return list(np.stack([self.guesses(study) for study in studies_in(data)], axis=1))

    def predict(self, values: Data) -> Numbers:
        linf = values.get("birth_length", self.birth_length) + values["rate"] / values["k"]
        return increment(linf, values["k"], values["release_length"], values["years"])

    def report(self, theta: Array, data: Data) -> Params:
        params = super().report(theta, data)
        room = asymptote_of(params.pop("rate"), params["k"])
        params["linf_sd"] = np.sqrt(params["linf_sd"]) * np.abs(room)
        params["error_sd"] = np.sqrt(params["error_sd"])
        return {"linf": self.born_at(theta) + room} | params

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        rate, k = theta.T[:2]
        if name == "linf":  # the rate is well known, so it is k that gives way
            return super().pin(theta, data, "k", rate / (value - self.born_at(theta)))
        working = {"linf_sd": (value * k / rate) ** 2, "error_sd": value**2}
        return super().pin(theta, data, name, working.get(name, value))

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        if name == "error_sd":
            return self.least_error, np.inf
        return POSITIVE if name.endswith("_sd") else super().limits(name, estimate)


def studies_in(data: Data, count: int = 1) -> list[Data]:
    """The datasets of a batch, one by one. Each is a large array already, with its sum.

    If there is only one, it is given `count` times.
    """
    *columns, _ = np.broadcast_arrays(*data.values(), np.empty((count, 1)))
    return [dict(zip(data, rows, strict=True)) for rows in zip(*columns, strict=True)]


@dataclass(frozen=True)
class FastPairs(Likelihood):
    """The cost of a study's pairs of lengths, with the histogram of release ages that suits it."""

    equation: OwnLinf

    @property
    def modelled(self) -> str:
        return "both lengths"

    @property
    def other_parameters(self) -> int:
        return self.equation.ages.steps - 1  # their shares, which add up to 1

    def parts(self, p: Parameters, study: Data) -> tuple[Array, Array, Array]:
        """What `with_best_histogram` takes, for one study."""
        points = self.equation.ages.at(p, study["release_length"])
        pieces = [by_step(p, self.equation.working, points, t) for t in in_pieces(study, points)]
        factor, parts = map(np.concatenate, zip(*pieces, strict=True))
        no_exact_ages = np.zeros((*parts.shape[:2], 1))
        return factor, np.concatenate([parts, no_exact_ages], axis=2), np.zeros(len(parts), bool)

    def at(self, theta: Array, data: Data) -> Evaluated:
        pairs = zip(theta, studies_in(data, len(theta)), strict=True)
        found = [self.parts(self.equation.named(row), study) for row, study in pairs]
        return with_best_histogram(*map(np.stack, zip(*found, strict=True)))

    def fast_cost(self, equation: Equation, theta: Array, data: Data) -> Cost:
        return self.at(theta, data).cost

    def scores(self, equation: Equation, theta: Array, data: Data) -> Array:
        """For errors by animal. The scores are scaled until their squares sum to the Hessian.

        With a fitted histogram the two can differ widely by chance. So scaled, an animal whose rows
        are all alike counts exactly as one row does.
        """
        free, scores = ~equation.on_bound(theta)[0], self.at(theta, data).efficient_scores[0]
        hessian = exact_hessian(partial(self.cost, equation), theta, data)[0][np.ix_(free, free)]
        size = np.linalg.norm(scores[:, free], axis=0)
        unit = scores[:, free] / size
        ratio = np.linalg.pinv(unit.T @ unit) @ (hessian / np.outer(size, size))
        stretch, axes = np.linalg.eig(ratio)
        root = (axes * np.sqrt(np.abs(stretch)) @ np.linalg.pinv(axes)).real
        scores[:, free] = unit @ root * size
        return scores[None]

    def covariance(self, equation: Equation, theta: Array, data: Data) -> Array:
        """The fitted steps use up some of the animals, as parameters do in least squares.

        And a mean L∞ is never better known than if each animal's own L∞ had been measured.
        """
        n, used = data[self.response].shape[1], len(equation.working) + self.other_parameters
        cov = super().covariance(equation, theta, data) * (n / max(n - used, 1))
        least = equation.report(theta, data)["linf_sd"] ** 2 / n
        short = least / delta_method(equation, theta, cov, data)[:, 0, 0]
        return cov * np.fmax(short, 1)[:, None, None]

    def df(self, equation: Equation, data: Data) -> float:
        return data[self.response].shape[1] - len(equation.working)

    def tolerance(self, data: Data) -> Tolerance:
        return Tolerance(relative=1e-13, absolute=1e-7)


def with_equation(model: Model, **changes: object) -> Model:
    """The same model, with some changes to its equation."""
    assert isinstance(model.errors, FastPairs)
    equation = replace(model.errors.equation, **changes)  # type: ignore[arg-type]
    return replace(model, equation=equation, errors=replace(model.errors, equation=equation))


@np.errstate(all="ignore")
def fit_pairs(model_with: Callable[[int], Model], data: Data) -> tuple[Model, Solution]:
    """Fit with a histogram that stands still. From there, fit with one that follows the animals."""
    model, found = fine_enough(model_with, data)
    assert isinstance(first := model.equation, OwnLinf)
    tagged = ~np.isnan(data["years"][0])
    release, years = data["release_length"][0][tagged], data["years"][0][tagged]
    ages = first.ages.following(first.named(found.ended[0]), release, years)
    if ages is first.ages or not found.converged[0]:
        return model, found
    model = with_equation(model, ages=ages)
    return model, model.solve_from(data, found.ended)


def fine_enough(model_with: Callable[[int], Model], data: Data) -> tuple[Model, Solution]:
    """Fit with the usual number of points. Where the error is too small for them, use more."""
    usual, fine = model_with(POINTS), model_with(FINE)
    found = usual.solve(data)
    _, gradient, hessian = fine.errors.cost(fine.equation, found.ended, data)
    gradient = np.where(usual.equation.on_bound(found.ended), 0, gradient)
    moved = np.sqrt(np.vecdot(gradient, solve(np.nan_to_num(hessian), gradient)))
    error = usual.equation.report(found.ended, data)["error_sd"]
    if moved[0] < ROUGH and error[0] > 1.5 * usual.equation.limits("error_sd", 0)[0]:
        return usual, found
    return fine, fine.solve_from(data, found.ended)
