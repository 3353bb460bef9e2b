"""The words that field workers write in cells, and what they stand for."""

import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "nd", "n.d."}
MISSING |= {"nr", "-", "--", "–", "—", ".", "?", "missing", "unknown", "unk", "\\n"}
UNSURE = {"u", "undetermined", "indeterminate", "indet", "ind", "und", "not recorded", *MISSING}
YOUNG = {"immature", "imm", "juvenile", "juv", "neonate", "newborn", "pup", "yoy", "embryo"}

SEXES = {
    **dict.fromkeys(["f", "female", "females", "fem", "♀", "femelle", "hembra", "fêmea"], "F"),
    **dict.fromkeys(["m", "male", "males", "♂", "mâle", "macho"], "M"),
    **dict.fromkeys(["unsexed", "i", "j", *UNSURE, *YOUNG], "U"),
}
# "Maturing" and "subadult" are not here: studies draw the line on either side of them.
MATURE = {
    **dict.fromkeys(["mature", "mat", "adult", "pregnant", "gravid", "postpartum"], 1.0),
    **dict.fromkeys(["post-partum", "ripe", "spawning", "spent", "yes", "y", "true", "1"], 1.0),
    **dict.fromkeys(["not mature", "no", "n", "false", "0", *YOUNG], 0.0),
    **dict.fromkeys(UNSURE, np.nan),
}
MATURE |= {f"{word}.": state for word, state in MATURE.items()}
INITIALS = ({"m": 1.0, "i": 0.0}, {"a": 1.0, "j": 0.0}, {"t": 1.0, "f": 0.0})  # clear only in pairs
EVENTS = {
    **dict.fromkeys(["release", "released", "rel", "tag", "tagged", "tagging", "t"], "release"),
    **dict.fromkeys(["mark", "marked", "marking", "m", "new", "initial", "first"], "release"),
    **dict.fromkeys(["recapture", "recaptured", "recap", "rec", "rc", "r"], "recapture"),
    **dict.fromkeys(["recovery", "recovered", "return", "returned"], "recapture"),
}


def _plain_text(cell: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(cell)).split()).casefold()


def spelled(column: pd.Series) -> pd.Series:
    """Each cell as text in lower case, without padding. A blank is "", and 2.0 is "2"."""
    codes, cells = pd.factorize(column)
    whole = [int(c) if isinstance(c, float) and c.is_integer() else c for c in cells]
    texts = np.array([*(_plain_text(cell) for cell in whole), ""], object)
    return pd.Series(texts[codes], column.index, dtype=object, name=column.name)


def maturity_words(words: pd.Series) -> Mapping[str, float]:
    """What each word of a `spelled` column of maturity stands for: 1, 0 or NaN."""
    present = set(words.unique())
    pairs = [pair for pair in INITIALS if set(pair) <= present]
    return MATURE | (pairs[0] if pairs else {})
