"""Turn a least-squares curve into one that allows for the gear, or for error in the ages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from growthlab.checks import Array, Data, DataError, Limit, Note, Numbers, Problem, at_most
from growthlab.fitting import Equation, ErrorModel, LeastSquares, Misfit, Model, Problems, Search
from growthlab.fitting.equation import POSITIVE, Estimates, MeanAndJacobian, Params
from growthlab.fitting.misfit import ALARM
from growthlab.methods.ages import gear
from growthlab.methods.ages.age_error import TrueAges, readers_cv
from growthlab.methods.ages.gear import EVERY_LENGTH, Limits
from growthlab.methods.ages.likelihood import SCATTER, Sampling
from growthlab.tables.rows import Rows

Caught = tuple[float | None, float | None] | None
AgeCV = float | Sequence[str] | None

FAILURE = Problem(
    "no_best_fit",
    "The search ran off and did not settle, so there is no best fit. Too little of the curve may "
    "show in these lengths. Add other sizes, or try a curve with fewer parameters.",
)


def by_likelihood(
    model: Model, data: Data, error: str, caught: Limits = EVERY_LENGTH, age_cv: float | None = None
) -> Model:
    """The same curve, with the scatter as a parameter."""
    true_ages = TrueAges.behind(data["age"][0], age_cv) if age_cv else None
    errors = Sampling("length", error, caught, true_ages, logged=error == "multiplicative")
    title = model.title + ("" if caught == EVERY_LENGTH else f", caught {gear.in_words(caught)}")
    title += "" if age_cv is None else ", with error in the ages"
    search = ScatterSearch(FAILURE, quasi_newton=True)
    interval = "wald" if caught == EVERY_LENGTH else "robust"
    return Model(title, WithScatter(model.equation, errors, data), errors, search, interval)


def corrected(
    model: Model, rows: Rows, data: Data, error: str, caught: Caught, age_cv: AgeCV
) -> tuple[Model, Rows]:
    """Check the settings of `fit_curve`. The rows gain notes on what is assumed."""
    if rows.means or "row_weight" in data:
        raise DataError(
            "caught, age_cv and error='proportional' describe single animals, so they take no "
            "means and no weights. Give a row for each animal, or counts in a column 'n'.",
            code="needs_single_animals",
        )
    if SCATTER[error] in model.equation.working:
        raise DataError(f"{SCATTER[error]!r} names the scatter here. Rename the curve's parameter.")
    ends = gear.gear_limits(caught, rows.table, data["length"][0])
    cv, notes, problems = readers_cv(rows.table, 0 if age_cv is None else age_cv)
    if age_cv is not None:
        at_most("With age_cv, the number of rows", len(rows.table), Limit.MISREAD_ROWS)
        said = f"Each age was taken to be read with a CV of {cv:.3g}, and with no bias."
        notes.append(Note("age_cv", said))
        if exact := int(np.sum(data["age"] <= 0)):
            said = f"Ages of zero or less were taken to be exact: {exact}."
            notes.append(Note("exact_ages", said))
    if rows.animals is not None and (cv or ends != EVERY_LENGTH):
        said = (
            "caught and age_cv take each row for one capture and one reading. They do not suit "
            "back-calculated lengths, which the gear never selected, nor repeated readings."
        )
        problems.append(Problem("repeated_animals", said))
    rows = replace(rows, notes=(*rows.notes, *notes), problems=(*rows.problems, *problems))
    return by_likelihood(model, data, error, ends, None if age_cv is None else cv), rows


def diagnose_sampling(misfit: Misfit) -> Problems:
    """Do the data agree with what the likelihood assumes, and with the values that it was given?"""
    fit, errors = misfit.fit, misfit.fit.model.errors
    if not isinstance(errors, Sampling) or (errors.limits == EVERY_LENGTH and not errors.true_ages):
        return
    for end, name in enumerate(["lower", "upper"]):
        if np.isfinite(limit := errors.limits[end]):
            yield from gear.blunt_limit(name, limit, fit.data["length"][0], errors.strip(fit, end))
    yield from _wrong_scatter(misfit, errors)
    if errors.true_ages:
        yield from _wrong_age_cv(misfit, errors.true_ages.cv)


def _wrong_scatter(misfit: Misfit, errors: Sampling) -> Problems:
    """Both corrections are worked out from the scatter, so its kind must be right."""
    found = misfit.scatter_follows(np.log(np.abs(misfit.fit.expected)))
    additive = errors.error == "additive"
    if found.p < ALARM / 2:
        other = f"Try error={'proportional' if additive else 'additive'!r}."
        if found.rises != additive:
            other = "No other error= suits it better."
        yield Problem(
            "wrong_scatter",
            f"The scatter grows {'more' if found.rises else 'less'} with length than "
            f"error={errors.error!r} assumes, and this fit depends on that. {other} Report the "
            "plain fit beside this one.",
        )


def _wrong_age_cv(misfit: Misfit, cv: float) -> Problems:
    """A misread age scatters the lengths most where growth is fast, and the animal is not young."""
    fit = misfit.fit
    older = fit.model.equation.expected(fit.theta, {"age": fit.data["age"] * (1 + cv)})[0]
    effect = np.log(older / fit.expected) if fit.model.errors.logged else older - fit.expected
    found = misfit.scatter_follows((effect / misfit.sd) ** 2)
    if found.p < ALARM / 2:
        yield Problem(
            "fixed_value_rejected",
            f"The scatter of the lengths suggests a {'larger' if found.rises else 'smaller'} "
            f"age_cv than {cv:.3g} (p = {found.p:.1g}). Measure it from two readings of each "
            "animal, or try another kind of error=.",
        )


# For the search.


class WithScatter(Equation):
    """A curve with one more parameter, the logarithm of the size of the scatter."""

    def __init__(self, base: Equation, errors: Sampling, data: Data) -> None:
        self.base, self.errors, self.name = base, errors, SCATTER[errors.error]
        self.inputs, self.rates, self.allows = base.inputs, base.rates, base.allows
        self.working, self.fast, ages = (*base.working, self.name), base.fast, errors.true_ages
        # With less scatter than this, a length could fall between the points of the true ages.
        unit = 1.0 if errors.error == "additive" else float(data["length"].mean())
        least = max(ages.spacing / 5 if ages else 0, 1e-6) * max(np.ptp(data["length"]), 1e-9)
        lower, upper = (np.broadcast_to(end, len(base.working)) for end in base.bounds)
        self.bounds = (np.append(lower, np.log(least / unit)), np.append(upper, np.inf))

    def starts(self, data: Data) -> list[Array]:
        """The least-squares curve and its scatter."""
        squares = LeastSquares("length", logged=self.errors.logged)
        curve = Search().run(self.base, squares, data).ended
        mu, ages = self.base.expected(curve, data), self.errors.true_ages
        unit = self.errors.spread(mu, 1.0)
        squared = (squares.misfit(mu, data) / unit) ** 2
        variance = whole = squared.mean(axis=1, keepdims=True) + 1e-30
        if ages is None:
            return [np.column_stack([curve, np.log(variance) / 2])]
        older = self.base.expected(curve, {"age": data["age"] * (1 + ages.cv / 10)})
        misread = (10 * squares.misfit(mu, {"length": older}) / unit) ** 2
        for _ in range(4):  # take out the readers' part, going by the animals that it affects least
            weight = (variance + misread) ** -2
            left = np.average(squared - misread, axis=1, weights=weight, keepdims=True)
            variance = np.maximum(left, whole / 50)
        return [np.column_stack([curve, np.log(variance) / 2])]

    def predict(self, values: Data) -> Numbers:
        return self.base.predict(values)

    def fast_form(self, theta: Array, data: Data) -> MeanAndJacobian:
        mean, jacobian = self.base.fast_form(theta[:, :-1], data)
        return mean, [*jacobian, np.broadcast_to(0.0, mean.shape)]

    def report(self, theta: Array, data: Data) -> Params:
        return self.base.report(theta[:, :-1], data) | {self.name: np.exp(theta[:, -1])}

    def usable(self, params: Params) -> Array:
        return self.base.usable(params)

    def derived(self, estimates: Estimates) -> Mapping[str, Numbers]:
        return self.base.derived(estimates)

    def curve(self, estimates: Estimates, birth_length: float | None) -> object:
        return self.base.curve(estimates, birth_length)

    def pin(self, theta: Array, data: Data, name: str, value: Numbers) -> Array:
        if name == self.name:
            return super().pin(theta, data, name, np.log(value))
        return np.column_stack([self.base.pin(theta[:, :-1], data, name, value), theta[:, -1]])

    def limits(self, name: str, estimate: float) -> tuple[float, float]:
        return POSITIVE if name == self.name else self.base.limits(name, estimate)

    def ran_off(self, theta: Array, data: Data) -> Array:
        return self.on_bound(theta)[:, -1]


class ScatterSearch(Search):
    def explain(self, equation: Equation, errors: ErrorModel, data: Data, ended: Array) -> Problem:
        if not equation.on_bound(ended)[0, -1]:
            return super().explain(equation, errors, data, ended)
        if isinstance(errors, Sampling) and errors.true_ages:
            return Problem(
                "age_error_explains_all",
                "Error in the ages explains all the scatter in length, and leaves none for the "
                "animals themselves, so there is no best fit. Either age_cv is too large, or the "
                "sample is too small to tell the two apart. Try a smaller age_cv, or none.",
            )
        said = "The lengths have no scatter about the curve, and a likelihood needs some."
        return Problem("no_scatter", said)
