"""A code stays with its sentence, wherever that is copied or passed on."""

import copy
import io
import pickle

import pandas as pd
import pytest

import growthlab as gl
from growthlab.checks import Problem
from tests import samples
from tests.said import codes, has, refused, warned

TEXT = "L1,L2,days\n80,90,300\n81,,310\n80,90,300\n"


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "passed_on",
    [pickled, copy.deepcopy, lambda table: pd.concat([table, table]).assign(x=1).query("x > 0")],
)
def test_a_table_keeps_its_codes(passed_on):
    with warned("repeated_record", "row 4"):
        table = passed_on(gl.read_tags(io.StringIO(TEXT)))
    assert codes(table) == ["repeated_record"] and has(table.attrs["notes"], "rows_left_out")
    assert table.attrs["left_out"][3].code == "blank_values"


def test_warnings_and_errors_keep_theirs():
    with warned("rows_left_out") as caught:
        gl.read_tags(io.StringIO(TEXT))
    warning = pickled(caught[0].message)
    assert [said.code for said in warning.problems] == ["rows_left_out", "repeated_record"]
    assert str(warning).splitlines() == list(warning.problems)
    with refused("ambiguous_unit") as refusal:
        gl.read_tags(io.StringIO("L1,L2,time\n80,90,2\n"))
    assert pickled(refusal.value).code == "ambiguous_unit"


def test_a_prefix_changes_only_the_sentence():
    problem = pickled(Problem("unit_slip", "Check it.", ["TL"]).about("F"))
    assert (type(problem), problem.code, problem.columns) == (Problem, "unit_slip", ("TL",))
    assert problem == "F: Check it."


def test_a_column_that_a_note_explains_is_not_called_unused():
    shares = pd.DataFrame({"length": [80, 90, 100, 110], "mature": [1, 4, 7, 9], "boat": "A"})
    taken = gl.first_analysis(shares.assign(immature=10 - shares.mature)).taken
    assert has(taken, "counted_animals", "'immature'")
    assert has(taken, "columns_not_used", "'boat'")
    assert not has(taken, "columns_not_used", "'immature'")


def test_a_table_saved_by_an_earlier_release_has_plain_sentences():
    tags = samples.sound_tags(40, 0.05, seed=1)
    tags.attrs = {"columns": {}, "problems": ["A doubt."], "notes": ["A note."]}
    analysis = gl.first_analysis(tags)
    assert analysis.notes[0].endswith(": A doubt.")
    assert "A note." in analysis.taken.notes
