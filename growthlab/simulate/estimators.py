"""The methods that simulated studies can be fitted with. Each gives the same few columns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import Array, Data
from growthlab.fitting.batches import take
from growthlab.fitting.equation import Params
from growthlab.fitting.intervals import critical_value
from growthlab.fitting.model import Model
from growthlab.fitting.record import delta_method
from growthlab.fitting.solver import Solution
from growthlab.methods.bayes.bayes import bayes
from growthlab.methods.tags.fabens import fabens_model
from growthlab.methods.tags.francis import Francis, francis_model, reference_lengths
from growthlab.methods.tags.gulland_holt import gulland_holt_model
from growthlab.methods.tags.james import james_model
from growthlab.methods.tags.laslett import check_tags, laslett_model
from growthlab.methods.tags.laslett_fast import fit_pairs
from growthlab.methods.tags.shared import TagEquation
from growthlab.methods.tags.tags_and_ages import joint_model
from growthlab.methods.tags.tags_and_ages_table import joined
from growthlab.methods.tags.wang import wang_model
from growthlab.simulate.ages import aged
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Draws
from growthlab.tables.tags import COLUMNS

Columns = dict[str, Array]  # ok, linf, linf_margin, k and k_margin, with a value for each study


class AsCurve(Francis):
    """Francis's two rates, reported as an L∞ and a k so that they compare with other methods."""

    def report(self, theta: Array, data: Data) -> Params:
        return self.derived(super().report(theta, data))

    def values(self, theta: Array, data: Data) -> Data:
        return data | self.named(theta)

    def usable(self, params: Params) -> Array:
        return TagEquation.usable(self, params)


MODELS: dict[str, Callable[[Data], Model]] = {  # these fit a whole batch of studies at once
    "gulland_holt": lambda data: gulland_holt_model(),
    "fabens": lambda data: fabens_model(),
    "james": lambda data: james_model(),
    "wang": lambda data: wang_model(),
    "francis": lambda data: francis_model(AsCurve(*reference_lengths(data), ("v", "s"))),
}
ONE_BY_ONE = ("laslett", "tags_and_ages", "bayes")
GROWN = 0.75  # the oldest sharks that are aged have done this share of their growing


@np.errstate(all="ignore")
def _columns(model: Model, found: Solution, data: Data) -> Columns:
    solution, working = model.with_covariance(found, data)
    params, ok = model.estimates(solution, data)
    se = np.sqrt(np.diagonal(delta_method(model.equation, solution.theta, working, data), 0, 1, 2))
    reach = critical_value(0.95, model.errors.df(model.equation, data)) * se
    columns = {"ok": ok}
    for name in ("linf", "k"):
        columns[name] = params[name]
        columns[f"{name}_margin"] = reach[:, list(params).index(name)]
    return columns


@dataclass(frozen=True)
class Estimators:
    """The truth, and what some methods are given besides the tags."""

    sharks: Population
    error_sd: float
    aged: int
    prior: tuple[float, float] | None

    @property
    def oldest(self) -> float:
        return -np.log(1 - GROWN) / self.sharks.k

    def fit(self, method: str, tags: Data, rng: np.random.Generator) -> Columns:
        """Fit each study of a batch. `rng` draws the aged sharks."""
        if method in MODELS:
            model = MODELS[method](tags)
            return _columns(model, model.solve(tags), tags)
        studies = (take(tags, slice(i, i + 1)) for i in range(len(tags["increment"])))
        found = [self._fit_one(method, study, rng) for study in studies]
        return {name: np.hstack([study[name] for study in found]) for name in found[0]}

    def _fit_one(self, method: str, data: Data, rng: np.random.Generator) -> Columns:
        if method == "bayes":
            return self._posterior(data)
        born = self.sharks.birth_length or None
        check_tags(data, born)
        model_with = partial(laslett_model, data, born, "flexible")
        if method == "tags_and_ages":
            draws = Draws.draw(rng, 1, self.aged)
            data = joined(data, aged(self.sharks, draws, (0, self.oldest), self.error_sd))
            model_with = partial(joint_model, data, born)
        model, found = fit_pairs(model_with, data)
        return _columns(model, found, data)

    def _posterior(self, data: Data) -> Columns:
        assert self.prior is not None
        result = bayes(
            pd.DataFrame({name: data[name][0] for name in COLUMNS}), linf=self.prior, draws=1
        )
        columns = {"ok": np.array([result.ok])}
        for name in ("linf", "k"):
            columns[name] = np.array([result.params[name]])
            columns[f"{name}_margin"] = np.array([critical_value(0.95, np.inf) * result.se[name]])
        return columns

    def given(self, methods: list[str]) -> list[str]:
        """Notes on what these methods knew that the others did not."""
        notes = []
        if told := [name for name in ("laslett", "tags_and_ages") if name in methods]:
            notes.append(f"The true birth length was given to {' and '.join(told)}.")
        if "tags_and_ages" in methods:
            notes.append(
                f"tags_and_ages also had {self.aged} other sharks, of exact ages from 0 to "
                f"{self.oldest:.3g} years."
            )
        if "bayes" in methods and self.prior:
            notes.append(
                f"bayes had a prior on L∞ of {self.prior[0]:g} ± {self.prior[1]:g}. Its interval "
                "is the posterior mean ± 1.96 SD."
            )
        return notes
