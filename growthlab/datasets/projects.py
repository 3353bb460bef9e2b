"""One student's data for a project of the book."""

from dataclasses import dataclass, field

import pandas as pd

from growthlab.report import Report


@dataclass(frozen=True, repr=False, eq=False)
class Project(Report):
    brief: pd.DataFrame
    data: pd.DataFrame = field(repr=False)
    key: pd.DataFrame


def project(name: str, seed: int, *, key: bool = False) -> Project:
    """One student's simulated data for the project "budget", "population" or "referee".

    Each `seed`, a whole number from zero, draws its own truth and its own sharks, and will draw
    the same ones in later releases. The report has the table `data`, and the particulars in
    `brief`, each with its `value` and `meaning`. For "referee", `brief` is empty and the `notes`
    are the manuscript, with its numbers computed from `data`. The book describes the columns.
    The numbers of a manuscript or a key come from the library's fits, and follow any mending of
    those.

    With ``key=True``, further `notes` and the table `key` give the truth, and what a sound
    analysis finds. Anyone who knows the seed can ask for that. For marked work, keep the seeds
    secret and hand out files.
    """
    from growthlab.course.projects.hand_out import hand_out  # the one seam to the course

    return Project(*hand_out(name, seed, key))
