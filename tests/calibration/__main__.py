"""The calibration tables of "Error rates of the methods". Run: python -m tests.calibration

A word after the command picks the cases whose names hold it.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.calibration.cases import CASES, HEALTHY, NO_SIGN, SIGN, rates_of

STUDIES, OF_SLOW_METHODS = 500, 200


def row(place):
    case, cells = CASES[place], []
    for n in reversed(case.sizes):
        rates = rates_of(case, n, range(OF_SLOW_METHODS if case.slow else STUDIES))
        covers = ", ".join("–" if np.isnan(share) else f"{share:.0%}" for share in rates.covers)
        cells += [
            f"{rates.problem:.0%}",
            covers if case.kind == HEALTHY else f"{rates.silent_miss:.0%}",
        ]
    return f"| `{case.method}` | {case.data} | {' | '.join(cells)} |"


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    with ProcessPoolExecutor() as pool:
        for kind in (HEALTHY, SIGN, NO_SIGN):
            named = [i for i, case in enumerate(CASES) if " ".join(sys.argv[1:]) in case.name]
            print(f"\n{kind}")
            for line in pool.map(row, [i for i in named if CASES[i].kind == kind]):
                print(line, flush=True)
