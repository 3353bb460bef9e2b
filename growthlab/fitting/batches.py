"""Arithmetic on many datasets at once.

Each column of data has the shape (datasets, animals), or (1, animals) where all datasets share it.
The parameters, `theta`, have the shape (datasets, parameters). A single fit is a batch of one.
``theta.T[..., None]`` gives the parameters one by one, each shaped to multiply a column of data.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from growthlab.checks import Array, Data

BLOCK = 100_000  # numbers in one column of the datasets searched together; it bounds the memory
RIDGE = 1e-13  # keeps a singular system solvable
NUDGE = 1e-6  # the step of a central difference, as a share of the parameter's size


def blocks(datasets: int, animals: int, numbers: int = BLOCK) -> Iterator[slice]:
    """Cut a batch into parts with about this many numbers in each column."""
    size = max(1, numbers // animals)
    for first in range(0, datasets, size):
        yield slice(first, min(first + size, datasets))


def take(data: Data, rows: Array | slice) -> Data:
    """Some of the datasets in a batch."""
    return {name: values if len(values) == 1 else values[rows] for name, values in data.items()}


def magnitude(theta: Array) -> Array:
    """The size of each parameter, to judge a change by. It has a floor, as one may be zero."""
    return np.abs(theta) + 0.1


def derivatives(function: Callable[[Array], Array], theta: Array) -> Array:
    """Central differences, with one parameter along the last axis."""
    columns = []
    for j in range(theta.shape[1]):
        step = np.zeros_like(theta)
        step[:, j] = NUDGE * magnitude(theta[:, j])
        change = function(theta + step) - function(theta - step)
        columns.append((change.T / (2 * step[:, j])).T)
    return np.stack(columns, axis=-1)


def products(columns: Sequence[Array]) -> Array:
    """The sums of products of every pair of columns, one matrix a dataset."""
    size = len(columns)
    sums = np.empty((max(map(len, columns)), size, size))
    for i in range(size):
        for j in range(i + 1):
            sums[:, i, j] = sums[:, j, i] = np.vecdot(columns[i], columns[j])
    return sums


def unit_diagonal(matrix: Array) -> tuple[Array, Array]:
    """Rescale each parameter so that the units of length and time do not matter."""
    scale = np.sqrt(np.abs(np.diagonal(matrix, axis1=1, axis2=2)))
    scale = np.where(scale > 1e-140, scale, 1.0)
    return matrix / scale[:, :, None] / scale[:, None, :], scale


def solve(matrix: Array, right: Array, damping: Array | float = 0.0) -> Array:
    """The x for which matrix @ x = right. Damping shortens it."""
    scaled, scale = unit_diagonal(matrix)
    damped = scaled + np.multiply.outer(damping + RIDGE, np.eye(scale.shape[1]))
    return np.linalg.solve(damped, (right / scale)[..., None])[..., 0] / scale


def invert(hessian: Array, free: Array) -> Array:
    """The inverse among the `free` parameters: NaN where the data cannot tell them apart."""
    both, identity = free[:, :, None] & free[:, None, :], np.eye(free.shape[1])
    scaled, scale = unit_diagonal(np.where(both, hessian, identity))
    scaled = np.where(np.isfinite(scaled), scaled, 0.0)
    known = (np.linalg.eigvalsh(scaled)[:, 0] > 1e-12)[:, None, None]
    inverse = np.linalg.inv(np.where(known, scaled, identity)) * both
    return np.where(known, inverse / scale[:, :, None] / scale[:, None, :], np.nan)


def regress(y: Array, *columns: Array) -> Array:
    """The least-squares coefficients of y on these columns, one row a dataset."""
    sums = products(np.broadcast_arrays(*columns, y))
    return solve(np.nan_to_num(sums[:, :-1, :-1]), sums[:, :-1, -1])
