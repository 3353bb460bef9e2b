"""Which picture each kind of result draws, when its ``plot()`` is called."""

from collections.abc import Collection, Hashable, Mapping
from functools import singledispatch

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from growthlab.fitting.fit import Fit
from growthlab.fitting.fit_groups import GroupFits
from growthlab.methods.ages.kimura import KimuraTests
from growthlab.methods.bayes.marginals import Marginal
from growthlab.methods.bayes.posterior import Posterior
from growthlab.methods.bayes.priors import Priors
from growthlab.methods.lengths.elefan import ElefanScores, oldest
from growthlab.methods.lengths.surface import NEAR_BEST
from growthlab.methods.tags.tags_and_ages import JointFit
from growthlab.methods.vertebrae.precision import AgeBias
from growthlab.plots.by_group import by_group
from growthlab.plots.catches import marked_surface, through_samples
from growthlab.plots.fits import fitted
from growthlab.plots.posteriors import prior_and_posterior
from growthlab.plots.reports import age_bias
from growthlab.plots.tags_and_ages import tags_on_curve


@singledispatch
def plot(result: object, ax: Axes | None, **parts: object) -> Axes:
    raise TypeError(f"A {type(result).__name__} has no plot.")


plot.register(Fit, fitted)
plot.register(JointFit, tags_on_curve)


@plot.register
def _groups(result: GroupFits, ax: Axes | None, points_only: Collection[Hashable]) -> Axes:
    return by_group(result.fits, result.table.index.name, ax, points_only)


@plot.register
def _kimura(result: KimuraTests, ax: Axes | None) -> Axes:
    return by_group(result.fits, result.groups.index.name, ax)


@plot.register
def _posterior(
    result: Posterior, ax: Axes | None, name: str, priors: Priors, marginals: Mapping[str, Marginal]
) -> Axes:
    return prior_and_posterior(name, priors, marginals[name], result.samples, ax)


@plot.register
def _elefan(result: ElefanScores, ax: Axes | None, surface: bool = False) -> Axes:
    if surface:
        scores = result.peaks["score"]
        return marked_surface(result.surface, result.peaks[scores >= NEAR_BEST * scores.max()], ax)
    linf, k, t0 = result.params
    return through_samples(result.restructured, linf, k, t0, int(oldest(k)), ax)


@plot.register
def _age_bias(result: AgeBias, ax: Axes | None) -> Axes:
    return age_bias(result, ax=ax)


def side_by_side(results: list[object]) -> Figure:
    """Each result's plot, two to a row, in a figure that pyplot does not keep open."""
    columns = min(len(results), 2)
    rows = -(-len(results) // columns)
    figure = Figure(figsize=(4.6 * columns, 3.4 * rows), dpi=120, layout="constrained")
    for place, result in enumerate(results, 1):
        plot(result, figure.add_subplot(rows, columns, place))
    return figure
