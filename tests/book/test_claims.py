"""How a quoted number is checked. The build and tests/course/test_running.py run the checks."""

import pytest
from claims import drifts


def test_a_number_must_match_to_its_last_digit():
    assert drifts("from −0.08 to 1,821, in 33%", -0.0849, 1821.2, 0.334) == []
    assert drifts("in 33%", 0.338) == ["The text says 'in 33%', but 33 is now 33.8."]
    assert drifts("of 0.140", 0.141)
    assert drifts("of 3", float("nan"))


@pytest.mark.parametrize("share", [0.175 - 1e-15, 0.175 + 1e-15])
def test_a_value_half_way_may_be_rounded_either_way(share):
    assert drifts("17% or 18%", share, share) == []


def test_a_sentence_can_allow_more():
    assert drifts("about 3 times", 4, within=1) == drifts("in 40%", 0.41, within=0.005) == []
    assert drifts("about 3 times", 5, within=1)
    assert drifts("in 40%", 0.415, within=0.005)
