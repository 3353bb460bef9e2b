"""Pair the rows of a tagging database, which has one row for each capture."""

import numpy as np
import pandas as pd

from growthlab.checks import DataError, Note, Problem, name_rows
from growthlab.tables import cells, guesses
from growthlab.tables.headers import TAGS, plain
from growthlab.tables.liberty import between, moments
from growthlab.tables.names import NO_NAME
from growthlab.tables.sheet import Sheet
from growthlab.tables.units import in_one_unit
from growthlab.tables.words import EVENTS, MATURE, MISSING, SEXES, spelled

SHRUNK = 0.75  # no animal falls to this share of its length, however badly it is measured


def _dates(sheet: Sheet, dayfirst: bool | None) -> pd.Series:
    name = sheet.find("date")
    (dates,) = moments(sheet, [sheet.table[name]], dayfirst)
    sheet.require(name, dates, "a date")
    return dates


def _by_position(words: pd.Series, first: pd.Series) -> pd.Series:
    """Codes that we do not know: the release is the one that nearly every tag begins with."""
    release = words == words[first].mode().get(0)
    clear = words.nunique() == 2 and release[first].mean() > 0.9 and release[~first].mean() < 0.1
    return release.map({True: "release", False: "recapture"}).where(np.full(len(words), clear))


def _events(sheet: Sheet, first: pd.Series) -> pd.Series:
    """Whether each row is a "release" or a "recapture", where some column says which."""
    names = sheet.headed("event") if "event" in sheet.named else list(sheet.table)[:60]
    for name in [] if "event" in sheet.denied else names:
        column = sheet.table[name]
        role = "event" if "event" in sheet.named else sheet.headers[name].role
        if role in (None, "event") and column.head(1000).nunique() <= 12:
            words = spelled(column)
            kinds = words.map(EVENTS)
            if plain(name).startswith("recap"):  # yes or no
                kinds = (
                    words.map(MATURE).map({0: "release", 1: "recapture"}).where(kinds.isna(), kinds)
                )
            if role == "event" and kinds.nunique() < 2:
                kinds = _by_position(words, first)
            if kinds.nunique() == 2 and kinds.count() >= 0.8 * (~words.isin(MISSING)).sum():
                sheet.notes.append(
                    Note(
                        "event_column",
                        f"Column {name!r} was taken to tell releases from recaptures.",
                        [name],
                    )
                )
                sheet.several[name] = "event"
                return kinds
    sheet.notes.append(
        Note(
            "no_event_column",
            "No column was found that tells releases from recaptures, so dates decide.",
        )
    )
    return pd.Series(None, sheet.table.index, dtype=object)


def _captures(sheet: Sheet, dayfirst: bool | None) -> pd.DataFrame:
    """The usable rows, in order of tag and date."""
    tag, length = sheet.find("tag"), sheet.find("length")
    sheet.find_decimal([length])
    typed = spelled(sheet.table[tag])
    tags = typed.str.lstrip("0")  # a spreadsheet turns 0042 into 42
    sheet.leave_out(
        typed.isin(NO_NAME), Note("blank_values", f"{tag!r} is blank or marked as missing")
    )
    if (alike := typed.drop_duplicates()[tags[~typed.duplicated()].duplicated().to_numpy()]).size:
        sheet.problems.append(
            Problem(
                "leading_zeros",
                f"Tags that differ only in leading zeros, as {alike.iloc[0]!r} does, were taken as "
                "one.",
            )
        )
    dates, lengths = _dates(sheet, dayfirst), in_one_unit(sheet, length, sheet.numbers(length)[0])
    sheet.leave_out(lengths <= 0, Note("not_positive", "the length is zero or negative"))
    events = _events(sheet, dates == dates.groupby(tags).transform("min"))
    rows = pd.DataFrame({"tag": pd.factorize(tags, sort=True)[0], "date": dates, "length": lengths})
    rows["release"], rows["recapture"] = events == "release", events == "recapture"
    rows["once"] = ~rows["tag"].duplicated(keep=False)
    for role in ("sex", "species"):
        words = (
            pd.Series("", rows.index)
            if (c := sheet.best(role)) is None
            else spelled(sheet.table[c])
        )
        known = words.map(SEXES).isin(["F", "M"]) if role == "sex" else ~words.isin(MISSING)
        rows[role] = (words.map(SEXES) if role == "sex" else words).where(known)
    return rows[sheet.reasons == ""].sort_values(["tag", "date", "length"], kind="stable")


def _one_a_day(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    """An animal that is recaptured and released again may have a row for each."""
    day = rows.groupby(["tag", "date"])[["release", "recapture"]].transform("any")
    first_day = rows["date"] == rows.groupby("tag")["date"].transform("first")
    release = day["release"] & (first_day | ~day["recapture"])
    rows = rows.assign(release=release, recapture=day["recapture"] & ~release)
    again = rows.duplicated(["tag", "date"])
    sheet.leave_out(again, Note("same_day", "the same tag has another row on that day"))
    return rows[~again]


def _in_order(sheet: Sheet, rows: pd.DataFrame) -> pd.DataFrame:
    released = rows.groupby("tag")["release"]
    early = rows["recapture"] & (released.cumsum() == 0) & released.transform("any")
    sheet.leave_out(early, Note("negative_time", "the recapture is dated before its release"))
    return rows[~early]


def _animals(sheet: Sheet, rows: pd.DataFrame) -> pd.Series:
    """A number for each animal. A tag is on a new one wherever it cannot be on the same."""
    by_tag, later = rows.groupby("tag"), rows["tag"].duplicated()
    known = by_tag[["sex", "species"]].ffill()
    before = known.groupby(rows["tag"]).shift()
    changed = known.notna() & before.notna() & (known != before)
    signs = {
        Note("tag_released_again", "is released anew"): later & rows["release"],
        Note("tag_changes_species", "is of another species"): changed["species"],
        Note("tag_changes_sex", "is of the other sex"): changed["sex"],
        Note("tag_on_smaller_animal", "is over a quarter shorter than before"): rows["length"]
        < SHRUNK * by_tag["length"].shift(),
    }
    new = ~later
    for sign, found in signs.items():
        if (found & ~new).any():
            sheet.problems.append(
                Problem(
                    sign.code,
                    f"The animal in {name_rows(rows.index[found & ~new].sort_values())} {sign}, so "
                    "its tag was taken to be reused, and it was not paired with the earlier "
                    "captures. If the record or its date is wrong, mend it.",
                )
            )
        new |= found
    return new.cumsum()


def _shrinking(first: pd.DataFrame, last: pd.DataFrame) -> list[Problem]:
    """With nothing to tell a release from a recapture, a wrong date turns growth into loss."""
    loss = 1 - last["length"].to_numpy() / first["length"].to_numpy()
    usual = np.median(loss[loss > 0]) if np.sum(loss > 0) >= 5 else 0
    if not (odd := (loss > max(0.05, 5 * usual)) & ~first["release"].to_numpy()).any():
        return []
    return [
        Problem(
            "shrinkage",
            f"The animal first caught in {name_rows(first.index[odd].sort_values())} shrank far "
            "more than others did, and was kept. Check for a recapture dated before its release, "
            "or a tag that was reused.",
        )
    ]


def paired(sheet: Sheet, dayfirst: bool | None) -> pd.DataFrame:
    """A row for each animal that was caught again: its first capture, and its last."""
    rows = _in_order(sheet, _one_a_day(sheet, _captures(sheet, dayfirst)))
    animal = _animals(sheet, rows)
    rows = rows.assign(captures=animal.groupby(animal).transform("size"))
    rows["sex"] = rows["sex"].groupby(animal).transform("first")
    opens, closes = ~animal.duplicated(), ~animal.duplicated(keep="last")
    sheet.leave_out(rows["once"], Note("never_recaptured", "the animal was never seen again"))
    sheet.leave_out(
        opens & closes, Note("unpaired_capture", "no other capture of that animal can be used")
    )
    sheet.leave_out(
        ~opens & ~closes,
        Note("middle_capture", "the capture lies between the animal's first and last"),
    )
    first, last = rows[opens & ~closes], rows[closes & ~opens]
    if first.empty:
        raise DataError(
            f"Each row was taken for one capture, but no tag in {sheet.used['tag']!r} has two that "
            f"can be paired. {' '.join(sheet.left_out())}",
            code="no_recaptures",
        )
    sheet.notes.insert(
        0,
        Note(
            "captures_paired",
            f"Each row was taken for one capture. Paired by tag, first capture with last, the "
            f"{len(sheet.table)} rows give {len(first)} animals. "
            f"Never seen again: {rows['once'].sum()}. "
            f"Recaptured more than once: {(first['captures'] > 2).sum()}.",
        ),
    )
    sheet.problems += _shrinking(first, last)
    tag, date, length = (sheet.used[keyword] for keyword in ("tag", "date", "length"))
    stated = {"tag", "animal"} & set(sheet.named) or sheet.headers[tag].rank == TAGS
    if not (stated or len(first) < 3 or guesses.recaptured(sheet.table, tag, date, length)):
        said = (
            f"Rows that share a name in {tag!r} do not grow as one animal would, so these may be "
            f"no recaptures at all. If they are, confirm that with tag={tag!r}."
        )
        sheet.problems.append(Problem("names_not_animals", said, [tag]))
    if (sex := sheet.best("sex")) is not None:  # it may be known from a later capture
        sheet.table[sex] = (
            first["sex"].dropna().astype(object).combine_first(sheet.table[sex].astype(object))
        )
    names = cells.each_distinct(
        sheet.table[sheet.used["tag"]][first.index], lambda c: str(cells.as_whole(c))
    )
    reuse = first.groupby("tag").cumcount() + 1
    last = last.assign(row=last.index).set_axis(first.index)
    columns = {"release_length": first["length"], "recapture_length": last["length"]}
    columns |= between(first["date"], last["date"])
    columns["animal"] = names.where(reuse == 1, names + " (" + reuse.astype(str) + ")")
    columns |= {"captures": first["captures"], "recapture_row": last["row"]}
    return sheet.kept(columns, first.index)
