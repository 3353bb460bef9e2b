"""Each kind of table in its several layouts, and the keywords that name or deny a role."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.tables import length_sheets
from growthlab.tables.grid import MOST_COLUMNS, MOST_ROWS
from growthlab.tables.keywords import COLUMNS, KINDS
from tests import error_rates_tables, samples
from tests.said import codes, has, refused, warned

LAYOUTS = {"captures": "tags", "animals": "ages", "counts": "animals", "readings": "readings"}
LAYOUTS |= {"radii": "radii", "lengths": "lengths"}
quietly = pytest.mark.filterwarnings("ignore::growthlab.DataWarning")


def saved(table):
    return io.StringIO(table.to_csv(index=False))


@quietly
@pytest.mark.parametrize(("layout", "kind"), LAYOUTS.items())
def test_every_kind_is_found_accounts_for_its_columns_and_reads_again_the_same(layout, kind):
    table = gl.read(gl.datasets.field_sheet(layout))
    headers = list(pd.read_csv(gl.datasets.field_sheet(layout), skiprows=1))
    assert (table.attrs["kind"], list(table.attrs["taken"])) == (kind, headers)
    assert "not used" not in table.attrs["taken"].values()
    assert gl.read(gl.datasets.field_sheet(layout), kind=kind).equals(table)
    for again in (gl.read(table), gl.read(saved(table))):
        numbers = table.select_dtypes("number")
        assert again[list(numbers)].to_numpy() == approx(numbers.to_numpy(), nan_ok=True)


def test_the_reference_lists_every_kind_and_keyword(cases):
    reference = (cases.parents[1] / "book" / "back" / "library.md").read_text("utf-8")
    assert [keyword for keyword in COLUMNS if f"`{keyword}=`" not in reference] == []
    assert set(LAYOUTS.values()) == set(KINDS)
    assert all(f'"{kind}"' in gl.read.__doc__ for kind in KINDS)


AGES = samples.sound_ages(60, 0.05, seed=1).round(1)
ROLES = AGES.assign(species="dusky", n=2, animal=range(60), radius=AGES.length / 20)
ROLES["mature"] = ROLES.mature.astype(int)


def test_a_keyword_names_any_column():
    odd = ROLES.set_axis([f"c{letter}" for letter in "abcdefghi"], axis=1)
    table = gl.read(odd, **dict(zip(ROLES, odd, strict=True)))
    assert table[list(ROLES)].astype(str).equals(ROLES.astype({"age": float}).astype(str))
    assert table.attrs["columns"] == dict(zip(ROLES, odd, strict=True))


@pytest.mark.parametrize(
    "role", ["age", "weight", "mature", "sex", "species", "n", "animal", "radius"]
)
@pytest.mark.parametrize("spell", [str.lower, str.title])
def test_false_denies_a_role(role, spell):
    table = gl.read(ROLES.rename(columns=spell).rename(columns={"N": "n"}), **{role: False})
    assert (
        role not in table
        and table.attrs["taken"][role if role == "n" else spell(role)] == "not used"
    )


def test_what_is_denied_stays_denied_in_a_method():
    table = AGES.assign(Species=["a", "b"] * 30, Units=["cm", "mm"] * 30)
    assert gl.fit_curve(gl.read(table, species=False, unit=False)).problems == ()
    named = gl.read(table.assign(Kind="dusky"), species="Kind", unit=False)
    assert gl.fit_curve(named).problems == ()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lenght": "length"}, ("bad_setting", "length=")),
        ({"kind": "sharks"}, ("bad_setting", "'lengths'")),
        ({"n": True}, ("bad_setting", "n=", "False")),
        ({"age": ["age"]}, ("bad_setting", "age=")),
        ({"weight": "mass"}, ("missing_column", "'mass'", "weight=")),
        ({"weight": "length", "length": "length"}, ("column_named_twice", "'length'")),
        ({"bands": "anu"}, ("missing_column", "'anu'")),
        ({"kind": "radii", "age": "age"}, ("no_radii", "bands=", "widths=")),
        ({"kind": "readings", "age": "age"}, ("too_few_readings", "readers=")),
    ],
)
def test_a_wrong_keyword(options, cause):
    with refused(*cause):
        gl.read(AGES, **options)


def test_a_method_reads_a_raw_table_and_passes_on_what_was_found():
    table = AGES.set_axis(["Age", "TL", "Wt", "Maturity", "Sex"], axis=1).astype({"TL": object})
    table.loc[3, "TL"] = "lost"
    fit, right = gl.fit_curve(table), gl.fit_curve(AGES.drop(3))
    assert list(fit.se) == approx(list(right.se)) and has(fit.notes, "rows_left_out", "row 3")
    assert gl.kimura(table, "Sex").tests.equals(gl.kimura(AGES.drop(3), "sex").tests)
    assert (
        gl.maturity(table).n
        == gl.length_weight(table).n
        == gl.bayes(table, linf=(200, 30), birth_length=(50, 10)).n
        == 59
    )
    tags = samples.sound_tags(40, 0.05, seed=1)
    raw = tags.assign(years=tags.years * 365.25).set_axis(["L1", "L2", "Days out"], axis=1)
    for method in (gl.fabens, gl.gulland_holt, gl.francis, gl.james, gl.wang):
        assert list(method(raw).params) == approx(list(method(tags).params), rel=1e-4)


# Length frequencies

DATES = pd.to_datetime([f"2022-{month:02}-15" for month in (1, 4, 7, 10)])
CATCH = gl.simulate_lengths(k=0.3, seed=1).reset_index(drop=True)
LONG = pd.DataFrame(
    {"Date": DATES[pd.factorize(CATCH.time)[0]], "TL": CATCH.length + 2.5, "N": CATCH.n}
)
WIDE = LONG.pivot(index="TL", columns="Date", values="N").replace(0, np.nan)
FISH = LONG.loc[LONG.index.repeat(LONG.N), ["Date", "TL"]]


def wide(form):
    return WIDE.set_axis(DATES.strftime(form), axis=1).reset_index()


def counts(table):
    """The animals by month and lower limit."""
    found = table.groupby([(table.time % 1 * 12).astype(int), "length"]).n.sum()
    return found[found > 0].to_dict()


RIGHT = counts(
    pd.DataFrame({"time": (LONG.Date.dt.month - 0.5) / 12, "length": CATCH.length, "n": CATCH.n})
)
LENGTHS = {
    "long": LONG,
    "long, without its zeros": LONG.query("N > 0").rename(columns={"N": "Number"}),
    "long, in ranges": LONG.assign(TL=[f"{x:g}–{x + 4.9:g}" for x in CATCH.length]),
    "long, by month": LONG.assign(Month=LONG.Date.dt.month).drop(columns="Date"),
    "long, by year and month": LONG.assign(year=2022, mo=LONG.Date.dt.month).drop(columns="Date"),
    **{f"wide, {form}": wide(form) for form in ("%d/%m/%Y", "X%Y.%m.%d", "%b-%y", "%B", "%Y-%m")},
    "wide, with totals": wide("%Y-%m-%d").assign(Total=WIDE.sum(axis=1).to_numpy()),
    "wide, under an odd header": wide("%Y-%m-%d").rename(columns={"TL": "Talla"}),
    "a row a date": WIDE.T.reset_index(),
    "a row a fish": FISH,
    "a row a fish, numbered each day": FISH.assign(ID=FISH.groupby("Date").cumcount() + 1),
}


@quietly
@pytest.mark.parametrize("table", LENGTHS.values(), ids=LENGTHS)
def test_every_layout_gives_the_same_counts(table):
    titled = io.StringIO(f"Sharks of the bay\n\n{table.to_csv(index=False)}")
    assert counts(gl.read(table)) == counts(gl.read(titled)) == RIGHT


def test_midpoints_or_lower_limits():
    assert counts(gl.read(WIDE)) == RIGHT
    assert has(gl.read(LONG).attrs["notes"], "class_limits", "midpoints", "classes='lower'")
    assert gl.read(LONG, classes="lower").length.equals(LONG.TL)
    lower = LONG.assign(TL=CATCH.length)
    assert has(gl.read(lower).attrs["notes"], "class_limits", "classes='midpoint'")
    assert gl.read(lower, classes="midpoint").length.equals(CATCH.length - 2.5)
    assert gl.read(lower.rename(columns={"TL": "Mid length"})).length.equals(CATCH.length - 2.5)
    with warned("class_limits", "classes="):
        neither = gl.read(LONG.assign(TL=CATCH.length + 2))
    assert "class_limits" in codes(gl.shepherd(neither, linf=[250, 270, 290], k=[0.2, 0.3, 0.4]))


def test_single_fish_keep_their_lengths_and_the_method_makes_classes():
    measured = FISH.assign(TL=FISH.TL + np.random.default_rng(1).uniform(-2.4, 2.4, len(FISH)))
    table, grid = gl.read(measured), {"linf": range(230, 320, 10), "k": np.linspace(0.1, 0.5, 9)}
    assert list(table.length) == list(measured.TL)
    for method in (gl.elefan, gl.shepherd):
        right = method(gl.read(LONG.query("N > 0")), **grid).surface
        assert method(table, **grid, width=5).surface.to_numpy() == approx(right.to_numpy())
        assert has(method(table, **grid), "classes_made", "width=")


def test_classes_are_not_taken_for_single_fish():
    with refused("unclear_header", "n='Anzahl')"):
        gl.read(LONG.rename(columns={"N": "Anzahl"}))
    with refused("cross_table", "'f1'", "'f4'") as refusal:
        gl.read(WIDE.set_axis(["f1", "f2", "f3", "f4"], axis=1))
    assert "gl.read" not in str(refusal.value)


def test_an_open_class_and_a_sample_in_wider_classes():
    with warned("plus_group", int(CATCH.length.max())):
        top = CATCH.length.max()
        gl.read(
            LONG.assign(TL=[f"{x:g}+" if x == top else f"{x:g}-{x + 5:g}" for x in CATCH.length])
        )
    coarse = CATCH.length.where(LONG.Date < "2022-10", CATCH.length // 10 * 10)
    with warned("two_class_widths", 5, 10):
        gl.read(CATCH.assign(length=coarse))


@quietly
def test_sound_length_frequencies_seldom_raise_an_alarm():
    assert error_rates_tables.class_alarms(60) <= 0.05


# Readings

READINGS = gl.simulate_readings(np.arange(120) % 20 + 1, readers=3, seed=1).reset_index(drop=True)


def test_each_animal_is_taken_with_its_own_readings():
    table = pd.DataFrame({"a": [4, 4, 9, None], "b": [6, 5, None, 3], "c": [None, 6, 9, None]})
    found = gl.ageing_precision(table, readers=["a", "b", "c"])
    cv = np.array([2**0.5 / 5, 1 / 5, 0]) * 100
    by_hand = [(20 + 40 / 3) / 3, cv.mean(), np.mean(cv / np.sqrt([2, 3, 2])), 100 / 3, 3, 1, 0]
    assert list(found) == approx(by_hand)


def test_readers_under_their_own_names_and_a_consensus_under_none():
    pair = READINGS[["reader_1", "reader_2"]]
    named = pair.set_axis(["Silva", "Chen"], axis=1).assign(Quality=np.arange(120) % 3 + 1)
    with warned("consensus_left_out", "'X'", "readers="):
        found = gl.ageing_precision(named.assign(X=pair.max(axis=1)))
    assert found.equals(gl.ageing_precision(pair)) and found.attrs["readers"] == ("Silva", "Chen")
    third = gl.read(named.assign(X=READINGS.reader_3))
    assert gl.ageing_precision(third).equals(gl.ageing_precision(READINGS))
    listed = gl.read(named.assign(X=READINGS.reader_3), readers=["Silva", "Chen"])
    assert gl.ageing_precision(listed).equals(found)


def test_a_known_age_beside_one_reader_is_used_with_a_warning():
    with warned("not_a_reader", "'True age'"):
        gl.ageing_precision(READINGS.iloc[:, :2].set_axis(["True age", "Reader 1"], axis=1))


def test_a_row_a_reading():
    long = READINGS.reset_index(names="Fish ID").melt(
        "Fish ID", var_name="Reader", value_name="Age"
    )
    twice = long.replace({"reader_3": "reader_1"})
    for table in (long.sample(frac=1, random_state=1), twice):
        found = gl.ageing_precision(gl.read(saved(table)))
        assert list(found) == approx(list(gl.ageing_precision(READINGS)))


def test_the_consensus_is_the_age_and_an_unreadable_section_is_named():
    table = READINGS.astype(object).assign(
        Consensus=READINGS.median(axis=1), TL=100 + READINGS.reader_1
    )
    table.loc[4, "reader_2"] = "unreadable"
    with warned("unreadable_values", "'reader_2'", "row 4"):
        table = gl.read(table)
    assert list(table.age) == list(READINGS.median(axis=1))
    analysis = gl.first_analysis(table)
    assert analysis.precision.n.item() == analysis.fits["linear"].n == 120


# Radii

BONES = gl.simulate_vertebrae(n=60, radius_cv=0.03, seed=1).reset_index(drop=True)
RADII = BONES.filter(like="band_")
WIDTHS = RADII.diff(axis=1).assign(band_0=RADII.band_0)


def with_bands(bands, form, birth=None):
    bands = bands.rename(columns=lambda name: form.format(name[5:]))
    return BONES.drop(columns=list(RADII)).join(
        bands.rename(columns={form.format(0): birth} if birth else {})
    )


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (with_bands(RADII, "R{}"), {}),
        (with_bands(RADII, "Ring {} (mm)", "Birth mark"), {}),
        (with_bands(WIDTHS, "inc{}"), {}),
        (with_bands(WIDTHS, "band_{}"), {}),
        (with_bands(WIDTHS, "w{}"), {"widths": "w"}),
        (with_bands(RADII, "x{}"), {"bands": [f"x{n}" for n in range(RADII.shape[1])]}),
        (with_bands(RADII, "R{}").rename(columns={"radius": "Borde"}), {"radius": "Borde"}),
    ],
)
def test_every_layout_gives_the_same_lengths(table, options):
    read = gl.read(saved(table), **options)
    assert read[list(RADII)].to_numpy() == approx(RADII.to_numpy(), nan_ok=True)
    for method, part in [(gl.back_calculate, "by_age"), (gl.marginal_increments, "by_month")]:
        right = approx(getattr(method(BONES), part).to_numpy(), nan_ok=True)
        for given in (read, read if options else table):
            assert getattr(method(given), part).to_numpy() == right


def test_rounded_widths_that_end_at_the_edge():
    rings = pd.DataFrame({"inc1": 1.01, "inc2": [0.5, 0.52, 0.71], "inc3": [0.2, None, 0.11]})
    table = rings.assign(age=[2, 1, 2], radius=[1.7, 1.54, 1.83], length=[170, 154, 183])
    back = gl.back_calculate(gl.read(table), "dahl_lea")
    assert list(back.lengths.length) == approx([101, 151, 101, 101, 172])


def test_a_blank_width_and_a_radius_in_doubt_reach_the_result():
    table = with_bands(WIDTHS, "inc{}").rename(columns={"radius": "Borde"})
    table.loc[row := RADII.count(axis=1).idxmax(), "inc9"] = np.nan
    with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
        back = gl.back_calculate(gl.read(table))
    assert has(back, "blank_width", f"row {row}") and has(back, "radius_in_doubt", "'Borde'")
    with warned("radius_in_doubt", "radius="):
        assert "radius" not in gl.read(with_bands(RADII, "anu{}").drop(columns="radius"))


# Limits


@pytest.mark.parametrize("kind", KINDS)
def test_the_limits_hold_for_every_kind(kind):
    with refused("too_many_rows"):
        gl.read(b"a,b\n" + b"1,2\n" * (MOST_ROWS + 200), kind=kind)
    with refused("too_many_columns"):
        gl.read(pd.DataFrame(np.ones((2, MOST_COLUMNS + 1))), kind=kind)


def test_a_table_that_would_grow_past_a_limit_is_refused(monkeypatch):
    monkeypatch.setattr(length_sheets, "MOST_ROWS", WIDE.size - 1)
    with refused("over_limit", WIDE.size):
        gl.read(WIDE)
    with refused("over_limit", "2,000"):
        gl.read(pd.DataFrame({"Fish ID": 1, "Reader": range(MOST_COLUMNS + 1), "Age": 3}))


# What variants of these files showed


def test_a_column_has_its_own_decimal_mark_or_else_that_of_the_others():
    with warned("unreadable_values", "row 4"):
        mixed = gl.read(b"fl;wgt\n29,2;315.5\n30,4;332.0\n31,5;U\n")
    assert list(mixed.weight[:2]) == [315.5, 332]
    rings = gl.read(b"length;radius;inc1;inc2\n200;1.875;1.035;0.738\n190;1.795;1.012;0.709\n")
    assert [*rings.radius, *rings.band_2] == approx([1.875, 1.795, 1.773, 1.721])


def test_a_row_with_no_reading_and_classes_with_no_counts_are_named():
    with warned("rows_left_out", "row 2"):
        assert len(gl.read(b"reader1,reader2\n-,-\n3,4\n5,5\n")) == 2
    with warned("unclear_counts", "n=False"):
        gl.read(LONG.drop(columns="N"))


def test_nothing_is_passed_over_in_silence():
    with warned("keyword_not_used", "date=", "kind="):
        gl.read(AGES.assign(Fecha="2019-01-01"), date="Fecha")
    with warned("columns_left_out", "'2022-13-15'"):
        gl.read(wide("%Y-%m-%d").rename(columns={"2022-04-15": "2022-13-15"}))
    fish = FISH.sample(300, random_state=1).assign(ID=np.random.default_rng(1).integers(1, 99, 300))
    with warned("unclear_names", "tag='ID'"):
        assert gl.read(fish).attrs["kind"] == "lengths"
    assert gl.read(fish, animal=False).attrs["problems"] == ()


def test_a_catch_that_was_only_measured_is_read_for_a_key():
    sharks = gl.read(gl.datasets.field_sheet("subsample"))
    catch = gl.read(saved(pd.DataFrame({"TL (cm)": sharks["length"], "Boat": "Tern"})))
    key = gl.age_length_key(sharks.dropna(subset="age"), catch, width=10)
    assert key.ages.equals(gl.age_length_key(sharks, width=10).ages)


def test_the_number_immature_is_accounted_for():
    counts = {"TL": [90, 100, 110, 120], "Immature": [9, 7, 3, 1], "Mature": [0, 2, 6, 8]}
    table = gl.read(pd.DataFrame(counts))
    assert "not used" not in table.attrs["taken"].values() and gl.maturity(table).n == 36
