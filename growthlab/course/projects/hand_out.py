"""One student's project, by its name and a seed."""

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, choice, count
from growthlab.course.projects.budget import budget
from growthlab.course.projects.population import population
from growthlab.course.projects.referee import referee
from growthlab.report import SIMULATED
from growthlab.simulate.sharks import labelled

PROJECTS = {"budget": budget, "population": population, "referee": referee}


Parts = tuple[str, tuple[str, ...], pd.DataFrame, pd.DataFrame, pd.DataFrame]


def hand_out(name: str, seed: int, key: bool) -> Parts:
    """The title, notes, brief, data and key that `datasets.project` returns."""
    choice("The project", name, PROJECTS)
    seed = count("seed", seed, least=0, most=10**18)
    if not isinstance(key, bool | np.bool_):
        raise DataError(f"key must be True or False, not {key!r}.")
    draft = PROJECTS[name](np.random.default_rng([list(PROJECTS).index(name), seed]))
    brief, answers, table = pd.DataFrame(), list[Note](), pd.DataFrame()
    if draft.brief:
        brief = pd.DataFrame(draft.brief, index=["value", "meaning"]).T
    if key:
        answers, table = draft.solve()
        table.attrs["simulated"] = True
    given = [Note("brief", note) for note in draft.notes]  # one code, which gives nothing away
    # A cell of the released notebooks looks for the start "Key: Flaw", so that must stay.
    notes = (*given, *(answer.about("Key") for answer in answers))
    title = f"{draft.title} ({SIMULATED.lower()})"
    return title, notes, brief, labelled(draft.data), table
