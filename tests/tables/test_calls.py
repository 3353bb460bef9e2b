"""Known headers need no keyword, and a refusal shows the call that reads the table."""

import io
import re
import warnings

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests import samples
from tests.said import has, refused, warned

AGES = samples.lives(12, seed=1).round(1)
TAGS = samples.sound_tags(30, 0.05, seed=1).round(2)
CAPTURES = samples.database(25, seed=1)[0]


def quietly(read, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
        return read(*arguments, **options)


def suggested(read, source, **options):
    """Run the call at the end of a refusal, as a user who copied it would."""
    with pytest.raises(gl.DataError) as refusal:
        read(source, **options)
    call = re.search(r"gl\.read\w*\(.*\)$", str(refusal.value))[0]
    return quietly(eval, call, {"gl": gl, "table": source})


@given(
    animal=st.sampled_from(["Fish ID", "fishID", "id", "Specimen", "Tag no.", "individual_id"]),
    age=st.sampled_from(["Age", "AgeAgree", "otoage", "Age (yr)", "Consensus age", "agecap"]),
    length=st.sampled_from(["TL", "Fork length (cm)", "DW", "Disc width", "len", "PCL_cm"]),
    sex=st.sampled_from(["Sex", "gender", "Sex (M/F)"]),
    seed=st.integers(0, 1000),
)
def test_known_headers_in_any_order_give_the_same_answer(animal, age, length, sex, seed):
    table = AGES.set_axis([animal, age, length, sex], axis=1)
    table = table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    fit, same = (
        gl.fit_curve(gl.read_ages(io.StringIO(table.to_csv(index=False)))),
        gl.fit_curve(AGES),
    )
    assert [*fit.params, *fit.se] == approx([*same.params, *same.se], rel=1e-4)


@pytest.mark.parametrize(
    ("headers", "scale"),
    [
        (["Talla 1", "Talla 2", "Tiempo"], 1),
        (["a", "b", "c"], 365.25),
        (["Out (cm)", "Back (cm)", "Days at sea"], 365.25),
        (["release_length", "recapture_length", "time"], 365.25),
    ],
)
def test_the_call_for_recaptures(tmp_path, headers, scale):
    table = TAGS.assign(years=TAGS.years * scale).set_axis(headers, axis=1)
    table.to_csv(path := tmp_path / "it's mine.csv", index=False)
    for source in (path, table, table.iloc[:, [1, 0, 2]]):
        assert suggested(gl.read_tags, source).to_numpy() == approx(TAGS.to_numpy())


def test_the_call_for_captures_settles_everything_at_once():
    dates = pd.to_datetime(
        {"year": CAPTURES.Date.dt.year, "month": CAPTURES.Date.dt.month, "day": 5}
    )
    table = CAPTURES.assign(Date=dates)
    odd = table.assign(Date=dates.dt.strftime("%Y-%m-%d")).set_axis(
        ["Marca", "Fecha", "Talla"], axis=1
    )
    found, right = suggested(gl.read_tags, odd), quietly(gl.read_tags, table)
    assert found.iloc[:, :3].equals(right.iloc[:, :3])


def test_the_call_for_ages_keeps_the_keywords_that_were_given():
    table = AGES[["length", "age"]].set_axis(["Talla", "Edad"], axis=1).assign(Año=2019)
    for options in ({}, {"keep_unaged": True}, {"age": "Edda"}):
        found = suggested(gl.read_ages, table, **options)
        assert found[["age", "length"]].equals(AGES[["age", "length"]])


def test_the_call_names_the_other_reader():
    assert len(suggested(gl.read_ages, TAGS)) == len(TAGS)
    assert len(suggested(gl.read_tags, AGES)) == len(AGES)
    readings = pd.DataFrame({"reader1": AGES.age, "reader2": AGES.age + 1})
    assert suggested(gl.read_ages, readings).attrs["kind"] == "readings"


@pytest.mark.parametrize(
    "text",
    [
        "Age (moons),TL\n18,70\n",
        "Age (half-years of moons),TL\n18,70\n",
        "age_moons,TL\n18,70\n",
        "Age,TL\nmoons,cm\n18,70\n",
    ],
)
def test_an_unknown_unit_of_age_is_never_taken_for_years_in_silence(tmp_path, text):
    (path := tmp_path / "ages.csv").write_text(text)
    problem = suggested(gl.read_ages, path).attrs["problems"][0]
    assert problem.code == "unknown_unit"
    assert "moons" in problem


def test_units_in_a_column_of_their_own():
    table = gl.read_ages(io.StringIO("Age,Age unit,TL\n18,months,70\n2,years,80\n"))
    assert list(table.age) == [1.5, 2]
    with warned("mixed_units", "'Units'"):
        gl.read_tags(io.StringIO("L1,L2,days,Units\n80,90,300,cm\n35,39,300,in\n"))
    with warned("unknown_unit", "'L2 (hands)'"):
        gl.read_tags(
            TAGS.set_axis(["L1 (cm)", "L2 (hands)", "years"], axis=1), recapture_length="L2 (hands)"
        )


def test_a_bare_serial_among_dates_is_doubted_where_the_epoch_is_unknown():
    with warned("unknown_epoch", "row 2", 1904):
        gl.read_tags(io.StringIO("L1,L2,date1,date2\n80,104,43558,2021-02-01\n"))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"length": range(20, 40), "f1": range(40, 0, -2), "f2": [0, 3] * 10}),
        pd.DataFrame({"Age": AGES.age, "IndWgt": AGES.length**3}),
    ],
)
def test_no_call_is_offered_where_no_column_is_likely(table):
    with refused("unclear_header") as refusal:
        gl.read_ages(table)
    assert "gl.read" not in str(refusal.value)


def test_a_plus_on_the_oldest_age_alone_is_a_plus_group():
    with warned("plus_group", "3+"):
        gl.read_ages(io.StringIO("Age,TL\n1,50\n2,60\n3+,90\n"))
    assert list(gl.read_ages(io.StringIO("Age,TL\n1+,50\n2+,60\n3+,70\n")).age) == [1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "L1,L2,rel_year,rel_month,rel_day,rec_year,rec_month,rec_day\n80,104,2019,4,3,2021,2,1\n",
        "Release FL (cm),Growth (cm),Days at liberty\n80,24,670\n",
    ],
)
def test_dates_in_parts_and_growth_in_place_of_a_length(text):
    assert list(gl.read_tags(io.StringIO(text)).iloc[0, :3]) == approx([80, 104, 670 / 365.25])


def test_real_bass_have_numbers_that_repeat_and_radii_of_their_own_naming(peer_folder):
    analysis = gl.first_analysis(peer_folder / "smbasswb.csv")
    assert has(analysis.fits["von_bertalanffy"], "unclear_names", "'fish'", "animal=")
    assert analysis.back_calculated.n[1] > 430
