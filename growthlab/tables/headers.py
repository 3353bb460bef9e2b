"""Work out from its header what a column holds, and in what unit."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from growthlab.checks import Name

# Lengths, ages and times have headers of many words. Here is each word, and what it stands for.
WORDS = {
    "release": "release released rel tagging tagged tag mark marked marking initial first start 1",
    "recapture": "recapture recaptured recap rec recov recovery recovered final second end last 2",
    "capture": "capture captured caught",
    "length": "length lengths len l size lt lf",
    "fork": "fl fork",
    "total": "tl total stl",
    "precaudal": "pcl precaudal",
    "standard": "sl standard",
    "disc": "dw disc disk discwidth wingspan",
    "snout": "svl",
    "width": "width",
    "date": "date dates",
    "time": "time t",
    "liberty": "liberty lib large dt deltat delta tal elapsed duration interval free out",
    "hours": "hours hrs",
    "days": "days day d dy",
    "weeks": "weeks week wk wks",
    "months": "months month mo mos mths mth mon",
    "quarters": "quarters quarter qtrs qtr",
    "years": "years yrs yr y year",
    "age": "age ages",
    "ageing": "agree agreed consensus best adjusted adj corrected fractional biological true known "
    "assigned oto otolith otoliths scale scales spine vert vertebra vertebrae vertebral band "
    "bands ring rings annuli count counts read reading class group",
    "sex": "sex gender",
    "mm": "mm millimetres millimeters",
    "cm": "cm centimetres centimeters",
    "m": "m metres meters",
    "in": "inches inch",
    "ft": "ft feet",
    "": "at of in the on to since mean average avg estimated est observed obs measured decimal "
    "shark fish",
}
MEANING = {word: meaning for meaning, words in WORDS.items() for word in words.split()}
COMPOUNDS = {"dal": "days liberty", "yal": "years liberty", "agecap": "age", "lencap": "length"}
COMPOUNDS |= {"lm": "release length", "lr": "recapture length"}  # at marking, and at recapture
MEASURES = {"fork", "total", "precaudal", "standard", "disc", "snout"}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
YEARS = {"hours": 1 / 8766, "days": 1 / 365.25, "weeks": 7 / 365.25, "months": 1 / 12}
YEARS |= {"quarters": 1 / 4, "years": 1.0}
RUN_TOGETHER = re.compile("|".join(sorted((w for w in MEANING if len(w) > 1), key=len)[::-1]))

# Other columns have short headers, which are matched whole, without case or punctuation. A role's
# later patterns give way to its earlier ones.
NUMBER, BEAST = "(id|no|nr|num|number)", "(animal|fish|shark|ray|skate|specimen|individual)"
SHARE = "(p|prop|proportion|share|fraction|pct|perc|percent|percentage)"
WHO = r"([a-z]{0,2}\d{1,2}|(?!id|no|nr|s$)[a-z]{1,2})"  # a reader's number or initials
PATTERNS = {
    "n": [
        "(freq|frequency|counts?|samplesize|nobs)|(n|no|num|number)total|total(n|no|num|number)",
        f"(n|no|num|number|count|total)(of)?({BEAST}s?|sampled|examined|measured|caught)",
        f"{BEAST}count|qty|quantity|(ca|hl)?(n|no|num|number)at(age|alk|length|len|lngt)",
        "n|num|numbers?",
    ],
    "animal": [
        f"({BEAST}|indiv|ind){NUMBER}?|(id){BEAST}|(animal|specimen|individual)(code|name)",
        f"(pit|dart|primary|main)?tag({NUMBER}|code)?|pit{NUMBER}?",
        f"(unique)?id(no|number)?|(sample|vertebra|otolith|field|catalog|catalogue){NUMBER}",
    ],
    "species": [
        "species|sp|spp|taxon|especie|esp[eéè]c[ie]e?",
        "(species|spec|sp|spp)(name|code|id)|(scientific|sci|latin|common|com)name(worms)?",
        "(valid)?aphia(id)?|svspp",
    ],
    "mature": [
        "(is)?mature(d|yn|01|yesno|10)?",
        f"({SHARE}|n|no|num|number)(of)?mat(ure)?|mature({SHARE}|n|count)",
        "(maturity|mat)(status|state|yn|01)?|reproductive(status|state)",
        "(maturity|mat|life)(stage|code|class)|stage",
    ],
    "weight": [
        "(total|body|whole|wet|round|fish|mean)?(weight|wt|wgt|mass|[bt]?w)(in)?(k?g|grams|lbs?)?"
    ],
    "radius": [
        "(vertebral|centrum|otolith|scale|total|edge)?(radius|rad)((at)?cap(ture)?)?(mm)?",
        "[vc]r(mm)?",
    ],
    "reader": [
        f"(age|count|bands?)?(reader|ager|observer){WHO}(age|count)?",
        r"(age|(band)?count|read|reading)(number)?[a-z]?\d|(reading|count|age)[abc]",
        r"(\d(st|nd|rd|th)|first|second|third)(read|reading|reader|count)",
    ],
    "length_class": [
        "(mid|lower)(point|limit|bound)?(lengths?|[tf]l)?(.m)?",
        "(length|len|size|[tf]l)?(class|bin|group|interval|mid|lower)+(point|limit|bound)?(.m)?",
    ],
    "increment": ["(length|[tf]l)?(growth|increment|gain|dl|deltal|δl)(increment)?(cm|mm)?"],
    "spread": ["(length|[tf]l)?(sd|se|sem|std|stdev|stddev|standarddeviation)(length|[tf]l)?(.m)?"],
    "event": ["(event|capture|record|encounter)?(event|type|status|code)|recap(tured?)?(yn)?"],
    "unit": ["(length|len|size|age|[tf]l)?(units?|uom)"],
    "measure": ["(length|len|measure|measurement)(type|code|method)"],
}
# The ranks of "maturity", and of "stage": their numbers are codes, not counts.
STATES, STAGES = 3, 4
IMMATURE = ("immature", "nimmature", "numberimmature")  # a count, beside that of the mature
TAGS = 2  # the rank of a tag among the names of animals
VAGUE = {"n": 4, "animal": 3}  # the ranks of "Number" and of "ID", which mean many things


def plain(header: object) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(header)).casefold())


def meanings(header: object) -> frozenset[str]:
    """What the words of a header stand for, with "?" for any that is unknown."""
    text = unicodedata.normalize("NFKC", str(header)).replace("Δ", "delta ")
    text = re.sub(r"[(\[]\s*in\s*[)\]]|[_ ]in\s*$", " inches", text, flags=re.I)
    text = re.sub(r"[(\[]?\b[dmy]{1,4}([/.-][dmy]{1,4}){2}\b[)\]]?", " ", text, flags=re.I)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", text).casefold()
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+|[%#]", text):
        parts = RUN_TOGETHER.findall(word)
        known = parts if word not in MEANING and "".join(parts) == word else [word]
        words += COMPOUNDS[word].split() if word in COMPOUNDS else known
    if {MEANING.get(word) for word in words if word.isalpha()} >= {"recapture"}:
        words = [word for word in words if word not in ("tag", "1")]  # "Tag recapture date 1"
    return frozenset(MEANING.get(word, "?") for word in words) - {""}


@dataclass(frozen=True)
class Header:
    """A header with a word that we do not know has no `role`: it might mean anything.

    Of several with one role, the lowest `rank` is the plainest, and is the one that is used.
    """

    role: str | None
    rank: int = 0
    unit: str | None = None
    measure: str | None = None
    vague: bool = False  # whether it has its role only if the table's shape bears that out

    @classmethod
    def of(cls, header: object) -> "Header":
        return _read(str(header))


@lru_cache(maxsize=4096)
def _read(text: str) -> Header:
    words, bare = meanings(text), plain(text)
    spelt = plain(text.replace("#", "number").replace("%", "percent"))
    units, measures = words & {*CENTIMETRES, *YEARS}, words & MEASURES
    unit = min(units) if len(units) == 1 else None
    measure = min(measures) if len(measures) == 1 else None
    rest = words - units - measures - ({"width"} if measure == "disc" else set())
    if measure and unit not in YEARS:
        rest |= {"length"}
    if role := _role(rest - {"ageing"} if "age" in rest else rest, unit, bare):
        unusual = measure == "disc" or "ageing" in rest or bare in ("lm", "lr")
        plainest = {plain(role): 0, plain(f"{role} {unit}"): 1}
        return Header(role, plainest.get(bare, 3 if unusual else 2), unit, measure)
    for role, patterns in PATTERNS.items():
        for rank, pattern in enumerate(patterns, 1):
            if re.fullmatch(pattern, bare) or re.fullmatch(pattern, spelt):
                vague = rank == VAGUE.get(role) and text != role
                rank = 0 if bare == role and not vague else rank
                return Header(role, rank, unit if role == "increment" else None, vague=vague)
    return Header(None, 0, unit, measure)


def _role(words: frozenset[str], unit: str | None, bare: str) -> str | None:
    for end in ("release", "recapture", "capture"):
        if words == {end, "length"} and unit not in YEARS:
            return f"{end}_length"
        if end in words and words - {end} and words <= {end, "date", "time"}:
            return f"{end}_date"
    if words == {"length"} and unit not in YEARS:
        return "length"
    if words in ({"date"}, {"date", "time"}):
        return "date"
    if words in ({"age"}, {"age", "capture"}, {"age", "recapture"}):  # the last is "final age"
        return "age"
    if words == {"sex"} or re.fullmatch(r"(sex|gender)([mfu]+|code|o|e)", bare):
        return "sex"
    if bare in ("year", "yr", "y", "month", "week", "day", "d", "dy", "quarter", "qtr"):
        return None  # a part of a date, more likely than a duration
    if words <= {"time", "liberty"} and (unit in YEARS or (words and unit is None)):
        return "liberty"
    return None


def with_role(columns: Iterable[Name], role: str) -> list[Name]:
    """The columns whose headers have this role, the plainest first."""
    found = [name for name in columns if Header.of(name).role == role]
    return sorted(found, key=lambda name: (name != role, Header.of(name).rank))


def column_for(columns: Iterable[Hashable], role: str) -> Hashable | None:
    """The plainest column with this role, if there is one."""
    return next(iter(with_role(columns, role)), None)
