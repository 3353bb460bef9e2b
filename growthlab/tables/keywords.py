"""The kinds of table, and the keywords that name a column's role or deny it."""

from collections.abc import Sequence
from difflib import get_close_matches

from growthlab.checks import DataError

Option = str | int | bool | Sequence[str] | None
Options = dict[str, Option]  # a reader's keywords; None is the default of each

KINDS = {
    "tags": "tag recaptures",
    "ages": "ages and lengths",
    "animals": "animals without ages",
    "readings": "readers' counts",
    "radii": "radii of bands",
    "lengths": "length frequencies",
}
SETTINGS = ("kind", "keep_unaged", "classes", "dayfirst", "decimal", "sheet", "encoding")
# Each keyword that names a column, and what that column is then taken for.
COLUMNS = {
    "release_length": "length at release",
    "recapture_length": "length at recapture",
    "increment": "growth",
    "years": "time at liberty",
    "days": "time at liberty",
    "release_date": "date of release",
    "recapture_date": "date of recapture",
    "date": "date of capture",
    "event": "release or recapture",
    "tag": "the animal",
    "animal": "the animal",
    "age": "age",
    "length": "length",
    "weight": "weight",
    "mature": "maturity",
    "sex": "sex",
    "species": "species",
    "n": "number of animals",
    "sd": "SD of a mean length",
    "unit": "the unit of each row",
    "measure": "the kind of length in each row",
    "readers": "a reading",
    "radius": "radius at capture",
    "bands": "radius of a band",
    "widths": "width of a ring",
    "month": "month of capture",
    "edge": "class of the edge",
    "time": "time of the sample",
}
NOT_USED = "not used"
SERIES = ("readers", "bands", "widths")  # these name several columns
# The role that `Header` gives, where it is not the keyword itself.
ROLES = {"tag": "animal", "sd": "spread", "readers": "reader"}
ROLES |= dict.fromkeys(["days", "years", "time"], "liberty")


def check_keywords(columns: Options) -> None:
    """Each must be a role, with a header or False; or, for a series, with a list of headers."""
    for keyword, value in columns.items():
        if keyword not in COLUMNS:
            near = get_close_matches(keyword, [*COLUMNS, *SETTINGS], 1)
            cure = f"Did you mean {near[0]}=?" if near else f"Those for columns are {[*COLUMNS]}."
            raise DataError(f"There is no keyword {keyword}=. {cure}")
        one = value is not True and isinstance(value, str | int | None)
        if not (one or (keyword in SERIES and isinstance(value, Sequence) and value)):
            what = "a list of headers" if keyword in SERIES else "the header of a column"
            raise DataError(f"{keyword}= must be {what}, or False, not {value!r}.")
