"""Simulated field sheets, one of them with the faults that real ones have."""

import io
from functools import partial

import numpy as np
import pandas as pd

from growthlab.checks import choice
from growthlab.datasets.layouts import LAYOUTS, in_layout
from growthlab.simulate.tags import simulate_tags


def field_sheet(layout: str = "recaptures") -> io.BytesIO:
    """A CSV file of simulated sharks, already open, on which to try `read`.

    "recaptures" is a messy tagging log. The other layouts are clean: "captures" and "bands" have a
    row for each of those, "animals" has sexes, weights and maturity, "counts" has the number mature
    by length, "subsample" is a catch of which some were aged, "radii" has those of the bands,
    "readings" has three readers' counts, and "lengths" has a column of counts for each date.

    Truth: L∞ 300 cm with a CV of 0.06, k 0.12, birth length 45 cm, and an error SD of 2 cm. Males,
    in "animals", have an L∞ of 270 cm. L₅₀ is 200 cm and L₉₅ 225 cm. Weight is 4 × 10⁻⁶ L^3.05 kg,
    and length is 20 + 14 × radius.
    """
    choice("layout", layout, ["recaptures", *LAYOUTS])
    if layout == "recaptures":
        return _tagging_log()
    rows = in_layout(layout).to_csv(index=False, lineterminator="\n")
    return io.BytesIO(f"Simulated sharks\n{rows}".encode())


def _tagging_log() -> io.BytesIO:
    study = partial(simulate_tags, linf=300, k=0.12, birth_length=45, linf_cv=0.06)
    tags = study(error_sd=2, n=90, release_ages=(0, 18), years=(0.02, 4), seed=0)
    rng = np.random.default_rng(1)
    tagged = pd.Timestamp("2012-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 2000, 90)), "D")
    caught = tagged + pd.to_timedelta((tags["years"] * 365.25).round().to_numpy(), "D")
    sheet = pd.DataFrame(
        {
            "Tag": [f"{number:04}" for number in range(101, 191)],
            "Sex": rng.choice(["F", "f", "female", "M", "m", "Male"], 90),
            "Date tagged": tagged.strftime("%d/%m/%Y"),
            "Release TL (cm)": tags["release_length"].round(1).to_numpy(),
            "Date recaptured": caught.strftime("%d/%m/%Y"),
            "TL on deck (cm)": tags["recapture_length"].round(1).to_numpy(),
        }
    )
    sheet.loc[7, "TL on deck (cm)"] = np.nan
    sheet.loc[22, "TL on deck (cm)"] *= 10
    sheet.loc[40, "Date recaptured"] = caught[40].strftime("%d/%m/2005")
    sheet = sheet.iloc[[*range(61), *range(60, 90)]]
    rows = sheet.to_csv(
        sep=";", decimal=",", na_rep="n/a", float_format="%.1f", index=False, lineterminator="\n"
    )
    return io.BytesIO(f"Simulated tagging log – all boats;;;;;\n;;;;;\n{rows}".encode("utf-8-sig"))
