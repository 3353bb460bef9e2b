"""Repeat a simulated study many times, to see what an estimator does on average."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from growthlab.checks import (
    Data,
    DataError,
    Limit,
    Problem,
    at_most,
    choice,
    count,
    generator,
    lengths,
    loss,
    number,
)
from growthlab.fitting.batches import blocks
from growthlab.fitting.bootstrap import repeats, with_progress
from growthlab.fitting.fit import Fit
from growthlab.methods.bayes.posterior import Posterior
from growthlab.report import SIMULATED, Report
from growthlab.simulate.estimators import MODELS, ONE_BY_ONE, Estimators
from growthlab.simulate.sharks import Population, labelled
from growthlab.simulate.tags import Design, Draws, measure
from growthlab.tables.rows import rows_of
from growthlab.tables.slips import suspect_tags
from growthlab.tables.tags import tag_batch, with_rates, years_at_liberty

Method = str | Callable[..., Fit | Posterior]

KEY = (
    "median, low and high (the 5th and 95th percentiles) are over the studies that give a value: "
    "k includes the negative ones, and linf leaves them out. coverage is the share of all "
    "studies whose 95% Wald interval holds the truth, and failed the share with no usable estimate."
)


def _summarise(estimates: pd.DataFrame, truth: dict[str, float]) -> pd.DataFrame:
    rows = {}
    for method, studies in estimates.groupby("method", sort=False):
        for name, true in truth.items():
            low, median, high = studies[name].quantile([0.05, 0.5, 0.95])
            # With perfect data, the miss and the margin are both rounding error.
            covered = (studies[name] - true).abs() <= studies[f"{name}_margin"] + 1e-7 * true
            rows[method, name] = {
                "truth": true,
                "median": median,
                "bias_percent": round(100 * (median / true - 1), 1) + 0.0,
                "low": low,
                "high": high,
                "coverage": covered.mean(),
                "failed": 1 - studies["ok"].mean(),
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["method", "parameter"])


@dataclass(frozen=True, repr=False, eq=False)
class Studies(Report):
    summary: pd.DataFrame
    estimates: pd.DataFrame = field(repr=False)


def _repeat(
    methods: Method | Sequence[Method],
    estimators: Estimators,
    run: Callable[[Draws], Data],
    n: int,
    studies: int,
    seed: int | None,
) -> Studies:
    listed = [methods] if isinstance(methods, str) or callable(methods) else methods
    names = [str(getattr(method, "__name__", method)) for method in listed]
    for name in names or ["none"]:
        choice("Each method", name, [*MODELS, *ONE_BY_ONE])
    n = count("The number of sharks", n, least=5, most=Limit.SHARKS)
    studies = repeats("studies", studies, n)
    count("aged", estimators.aged, most=Limit.OWN_CURVES)
    if set(names) & set(ONE_BY_ONE):
        rows = studies * max(n, 100)  # a smaller study is no quicker
        what = "With laslett, tags_and_ages or bayes, studies times sharks (100 at least)"
        at_most(what, rows, Limit.SLOW_ROWS, "Ask for fewer.")
    if "bayes" in names and estimators.prior is None:
        raise DataError("bayes needs a prior on L∞: pass prior=(mean, SD).")
    rng = generator(seed)
    for_ages = rng.spawn(1)[0]  # so that the tags are the same, whatever the methods
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in names}
    for block in with_progress(blocks(studies, n), studies, "Studies"):
        data = with_rates(run(Draws.draw(rng, block.stop - block.start, n)))
        for name, found in parts.items():
            columns = {"method": name, **estimators.fit(name, data, for_ages)}
            found.append(pd.DataFrame(columns, index=range(block.start, block.stop)))
    estimates = labelled(pd.concat([part for found in parts.values() for part in found]), "study")
    summary = _summarise(estimates, {"linf": estimators.sharks.linf, "k": estimators.sharks.k})
    title = f"{SIMULATED}: {studies} studies of {n} sharks"
    return Studies(title, (KEY, *estimators.given(names)), summary, estimates)


def repeat_studies(
    methods: Method | Sequence[Method] = "fabens",
    *,
    studies: int = 500,
    linf: float = 334,
    k: float = 0.047,
    birth_length: float = 75,
    n: int = 274,
    release_ages: tuple[float, float] = (0, 30),
    years: tuple[float, float] = (0.17, 4),
    error_sd: float = 0,
    linf_cv: float = 0,
    k_cv: float = 0,
    seed: int | None = None,
    aged: int = 40,
    prior: tuple[float, float] | None = None,
) -> Studies:
    """Simulate many tagging studies, and fit each of them with each method.

    `methods` is one or several of "gulland_holt", "fabens", "james", "wang" and "francis" (with
    v and s, read as an L∞ and a k). All see the same studies. The other settings are those of
    `simulate_tags`.

    Three more take about a tenth of a second a study. "laslett" is given the true birth length.
    "tags_and_ages" is too, with `aged` other sharks of exact ages, from birth until three quarters
    of growth is done. "bayes" needs a `prior` on L∞, as (mean, SD).

    The report's `summary` gives bias, spread, interval coverage and the share failed, by method
    and parameter. Its `estimates` has a row for each study and method: `ok`, `linf`, `k`, and
    the half-widths of their 95% intervals, `linf_margin` and `k_margin`.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    design = Design(release_ages, years, error_sd)
    estimators = Estimators(sharks, error_sd, aged, prior)
    return _repeat(methods, estimators, lambda draws: design.run(sharks, draws), n, studies, seed)


def check_design(
    tags: pd.DataFrame,
    *,
    linf: float,
    k: float,
    birth_length: float,
    error_sd: float,
    linf_cv: float = 0,
    k_cv: float = 0,
    methods: Method | Sequence[Method] = tuple(MODELS),
    studies: int = 300,
    seed: int | None = None,
    aged: int = 40,
    prior: tuple[float, float] | None = None,
) -> Studies:
    """Ask how biased each method would be for your own study, if this were the truth.

    `tags` needs only `release_length` and `years`, so it can be a study that you are planning.
    Each simulated shark has the time at liberty of one of yours, and the age at which the true
    curve reaches its release length (kept between birth and 99% of L∞). Variation and error are
    then added as in `simulate_tags`, so the simulated sizes spread a little more than yours.
    `methods`, `aged`, `prior` and the report are those of `repeat_studies`.
    """
    sharks = Population(linf, k, birth_length, linf_cv, k_cv)
    error_sd = number("error_sd", error_sd, least=0)
    rows = rows_of(tags, ["release_length", "years"])
    tags = rows.table
    release, years = lengths(tags, "release_length"), years_at_liberty(tags)
    if error_sd > 0.25 * np.median(release):
        raise DataError(
            f"An error_sd of {error_sd:g} is huge beside your lengths. Check its unit.",
            code="unit_slip",
        )
    if not birth_length / 2 < np.median(release) < 1.2 * linf:
        raise DataError(
            f"Your release lengths (median {np.median(release):g}) lie outside a curve that runs "
            f"from {birth_length:g} to {linf:g}. Give the truth in the unit of your data.",
            code="unit_slip",
        )
    timed = years > 0
    held = np.clip(release, birth_length, max(birth_length, 0.99 * linf))
    age = sharks.curve().age(held)[timed]

    def run(draws: Draws) -> Data:
        return measure(sharks, draws, age, years[timed], error_sd)

    report = _repeat(
        methods, Estimators(sharks, error_sd, aged, prior), run, len(age), studies, seed
    )
    slips = suspect_tags(tags.index, tag_batch(release[None], release[None], years[None]))
    notes = [*slips, *rows.remarks, *report.notes]
    if not timed.all():
        notes.append(loss(f"Left out: {(~timed).sum()} of your rows, with no time at liberty."))
    if moved := int((held != release).sum()):
        notes.append(
            Problem(
                "lengths_off_curve",
                f"{moved} release lengths lay off the true curve and took its nearer end.",
            )
        )
    return replace(report, notes=tuple(notes))
