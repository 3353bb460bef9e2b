import html
import io

import matplotlib.pyplot as plt
import numpy as np
import pytest

import growthlab as gl

NAMES = ["<b>x</b>", "$a_$", "_hidden"]
AGES = gl.simulate_ages(n=90, error_sd=5, seed=1).assign(group=np.resize(NAMES, 90))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: gl.plots.scatter(AGES, "age", "length", by="group"),
        lambda: gl.plots.histogram(AGES, "length", by="group"),
        lambda: gl.plots.lines(AGES.pivot(columns="group", values="length")),
        lambda: gl.plots.curves(gl.fit_groups(gl.fit_curve, AGES, "group").fits, (0, 20)),
    ],
)
def test_group_names_show_as_typed_in_plots(draw):
    svg = io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        draw().figure.savefig(svg, format="svg")
    assert all(f">{html.escape(name)}</text>" in svg.getvalue() for name in NAMES)


def test_group_names_show_as_typed_in_tables():
    for report in (gl.kimura(AGES, "group"), gl.compare_lines(AGES, "age", "length", "group")):
        markup = report._repr_html_()
        assert "&lt;b&gt;x&lt;/b&gt;" in markup
        assert "<b>" not in markup
        assert "$a_$" not in markup  # or a notebook would set it as an equation
        assert "$a_$" in markup.replace("<span>", "").replace("</span>", "")


def test_a_plot_draws_on_the_axes_given_and_leaves_the_style_alone():
    before, (_, ax) = dict(plt.rcParams), plt.subplots()
    fit = gl.fit_curve(AGES)
    assert fit.plot(ax=ax) is ax
    x, y = ax.lines[1].get_data()
    assert y == pytest.approx(fit.curve().length(x))
    assert dict(plt.rcParams) == before


def test_only_simulated_data_are_stamped():
    real = gl.datasets.load("dusky_means")
    assert gl.plots.scatter(real, "age", "length").get_title(loc="right") == ""
    key = gl.age_length_key(AGES.assign(age=AGES.age // 2), width=20).key
    assert gl.plots.heatmap(key).get_title(loc="right") == "Simulated data"
