"""Print into a pipe as Windows does, in a code page that lacks the symbols."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import growthlab as gl
tags = gl.datasets.load("sevengill").query("setting == 'wild' and sex == 'F'")
print(gl.first_analysis(tags))
print(gl.fabens(tags).bootstrap(200, seed=1).problems)
print("L\\u221e, t\\u2080")
print(gl.Schnute(64, 126, 0.2, 1, (1, 16)).describe())
print(gl.fit_groups(gl.fabens, tags.assign(place="\\u0416 caf\\xe9"), "place"))
help(gl.fabens)
"""


def printed(setting):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        env=os.environ | {"PYTHONIOENCODING": setting},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.decode(setting.partition(":")[0])


@pytest.mark.parametrize("setting", ["cp1252", "cp1252:surrogateescape"])
def test_symbols_that_a_pipe_lacks_are_spelled_out(setting):
    text = printed(setting)
    for phrase in ["Linf, t0", "t0 = -", "alpha = ", "\\u0416 café"]:
        assert phrase in text


def test_unicode_and_a_chosen_handler_are_left_alone():
    assert "L∞, t₀" in printed("utf-8")
    assert "L?, t?" in printed("cp1252:replace")
