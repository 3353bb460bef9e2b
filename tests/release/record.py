"""Write down all that each call returns, in a file named after a release.

With that release's `growthlab` first on the path, run: python -m tests.release.record 95fc940
It adds the calls that the file lacks, and changes nothing that is there.
"""

import json
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import growthlab as gl
from tests.release.calls import CALLS

FIT = "method n ok problems params se derived rss loglik aic aicc".split()  # noqa: SIM905


def written(value, parts=None, depth=0):
    """Any result as lists, dictionaries, text and numbers. `parts` is an earlier record of it."""
    inner = partial(written, depth=depth + 1)
    if isinstance(value, gl.Fit):
        if depth > 1:
            return inner(value.params)
        found = {name: inner(getattr(value, name)) for name in FIT}
        return found | {"cov": inner(value.cov.iloc[0]), "residuals": inner(value.residuals)}
    if isinstance(value, pd.DataFrame):
        columns = {str(name): inner(column.to_numpy()) for name, column in value.items()}
        return {"index": inner(value.index.to_numpy()), "named": str(value.index.names)} | columns
    if isinstance(value, pd.Series):
        return [str(value.name), inner(value.index.to_numpy()), inner(value.to_numpy())]
    if isinstance(value, np.ndarray) and value.ndim:
        if len(value) > 8:  # the ends and the total stand for a long column
            total = np.nansum(np.abs(value)) if value.dtype.kind in "fiub" else None
            value = [len(value), total, value[0], value[1], value[-1]]
        return [inner(item) for item in value]
    if isinstance(value, list | tuple):
        earlier = parts or [None] * len(value)
        return [written(item, part, depth) for item, part in zip(value, earlier, strict=False)]
    if isinstance(value, dict):
        return {str(name): inner(item, (parts or {}).get(name)) for name, item in value.items()}
    if hasattr(value, "title") and not isinstance(value, str):  # a report, or a bootstrap
        names = parts or [name for name in vars(value) if not name.startswith("_")]
        return {name: inner(getattr(value, name)) for name in names}
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int | float | np.number):
        return float(f"{value:.7g}") if np.isfinite(value) else str(float(value))
    return str(value)


def result(name, parts=None):
    with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
        return written(CALLS[name](), parts)


def file_of(release):
    return Path(__file__).with_name(f"{release}.json")


if __name__ == "__main__":
    path = file_of(sys.argv[1])
    record = json.loads(path.read_text("utf-8")) if path.exists() else {}
    record |= {name: result(name) for name in CALLS if name not in record}
    lines = [json.dumps({name: record[name]}, ensure_ascii=False)[1:-1] for name in record]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
