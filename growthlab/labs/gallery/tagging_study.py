"""The simulated study behind the Gulland–Holt and Fabens labs, and its controls."""

from functools import lru_cache

from growthlab.checks import Data
from growthlab.labs.gallery.shared import STUDIES, fixed_draws
from growthlab.labs.spec import Choice, Setting, Slider
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Design
from growthlab.tables.tags import tag_batch

SHARKS, BIRTH_LENGTH = 274, 75
SAMPLES = {"pups": ((0, 0.2), (0.17, 2.5)), "all": ((0, 30), (0.17, 4))}  # ages, and years out

SAMPLE = Choice("sample", "Sharks tagged", {"pups": "Pups only", "all": "All ages"})
VARIES = Choice("varies", "What varies", {"k": "k varies", "linf": "L∞ varies"})
# Simpfendorfer's 2.35 cm is the error of an increment, which is 2.35/√2 = 1.66 cm at each end.
ERROR = Slider("error_sd", "Error SD", (0, 0.5, 1, 1.5, 1.66, 2.35, 4, 8), 1.66, 0.01, "cm")
CV = Slider("cv", "Growth CV", (0, 0.05, 0.1, 0.15, 0.2, 0.27, 0.34, 0.45), 0.34, 0.01)
CONTROLS = (
    SAMPLE,
    VARIES,
    Slider("linf", "True L∞", (220, 260, 300, 334, 360, 390, 420), 334, 1, "cm"),
    Slider("k", "True k", (0.02, 0.03, 0.047, 0.06, 0.08, 0.1, 0.12), 0.047, 0.001, "/yr"),
    ERROR,
    CV,
)
PRESETS: dict[str, dict[str, Setting]] = {
    "Perfect data": {"error_sd": 0, "cv": 0},
    "The dusky pups": {},
    "Error only": {"cv": 0},
    "Variability only": {"error_sd": 0},
    "The two cancelling": {"sample": "all", "varies": "linf", "error_sd": 8, "cv": 0.1},
}


def population(varies: str, linf: float, k: float, cv: float) -> Population:
    return Population(linf, k, BIRTH_LENGTH, **{f"{varies}_cv": cv})


@lru_cache(maxsize=len(CV.stops))
def exact_studies(sample: str, sharks: Population) -> Data:
    """The studies with no measurement error. Every stop of that slider starts from them."""
    return Design(*SAMPLES[sample], 0).run(sharks, fixed_draws(STUDIES, SHARKS))


def studies(
    sample: str, varies: str, linf: float, k: float, error_sd: float, cv: float
) -> tuple[Population, Data]:
    sharks = population(varies, linf, k, cv)
    exact, errors = exact_studies(sample, sharks), fixed_draws(STUDIES, SHARKS).normal[2:]
    release = exact["release_length"] + error_sd * errors[0]
    recapture = exact["recapture_length"] + error_sd * errors[1]
    return sharks, tag_batch(release, recapture, exact["years"])
