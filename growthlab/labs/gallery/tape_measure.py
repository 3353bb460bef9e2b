"""Lab: a small slip in measuring pups makes a large one in the size of the adult."""

import numpy as np

from growthlab.curves import span
from growthlab.labs.gallery.shared import STUDIES, fixed_draws, median
from growthlab.labs.gallery.tagging_study import BIRTH_LENGTH, SAMPLES, SHARKS, studies
from growthlab.labs.spec import Frame, Mark, Panel, Slider
from growthlab.labs.view import Lab
from growthlab.methods.tags.fabens import fabens_model
from growthlab.simulate.tags import between

LINF, K = 334, 0.047
AGES = np.linspace(0, np.sqrt(60), 30) ** 2
SHOWN = 20  # curves


def compute(error_sd: float) -> Frame:
    sharks, data = studies("pups", "k", LINF, K, error_sd, cv=0)
    model = fabens_model()
    solution = model.solve(data)
    linf = median(model.estimates(solution, data)[0]["linf"][:SHOWN])
    c, k = solution.theta[:SHOWN].T[:, :, None]
    curves = BIRTH_LENGTH + (c - k * BIRTH_LENGTH) * span(k, AGES)
    age = between(SAMPLES["pups"][0], fixed_draws(STUDIES, SHARKS).uniform[0, 0]) + data["years"][0]
    words = ["The truth", "What the studies say", "↑ The pups that were measured"]
    if error_sd:
        said = f"With slips of about {error_sd:g} cm, the typical study says that growth ends at "
        said += f"{linf:.0f} cm. The truth is {LINF}."
    else:
        said = f"With no slips, every study finds the truth: growth ends at {linf:.0f} cm."
    return Frame(
        {
            "curves": (AGES, curves),
            "typical": (AGES, np.median(curves, axis=0)),
            "true_curve": (AGES, sharks.curve().length(AGES)),
            "pups": (age, data["recapture_length"][0]),
            "true_label": (60, 345, words[:1]),
            "label": (60, curves[:, AGES > 38].min() - 22, words[1:2]),
            "pups_label": (0.6, 52, words[2:]),
        },
        said,
        {"linf": linf},
    )


tape_measure = Lab(
    "tape_measure",
    "A slip of the tape",
    [Slider("error_sd", "Size of a slip", [n / 10 for n in range(31)], 1.0, 0.05, "cm")],
    [
        Panel(
            f"{SHOWN} studies of identical pups",
            [
                Mark("curves", "line", "estimate", faint=True),
                Mark("typical", "line", "estimate"),
                Mark("true_curve", "line", "truth"),
                Mark("pups", "points", "data", faint=True),
                Mark("true_label", "text", "truth"),
                Mark("label", "text", "estimate"),
                Mark("pups_label", "text", "data"),
            ],
            x=("Age (years)", 0, 60),
            y=("Length (cm)", 0, 360),
        )
    ],
    compute,
    {"No slip": {"error_sd": 0}, "2 cm": {"error_sd": 2}},
)
