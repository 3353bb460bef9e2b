"""The kernel's half of the upload. `python -m tests.lowest` runs these under ipywidgets 7."""

import base64
import html
import json
import sys

import pytest

import growthlab as gl
from growthlab.analysis.first import Analysis
from growthlab.labs.file_form import MOST_BYTES
from growthlab.labs.view import SITE_FRAMES
from tests.said import names, refused

MODULE = sys.modules[gl.labs.upload.__module__]


def message(name, content, data="Tags", dates="As the file shows"):
    sent = {"ticket": "1", "name": name, "content": base64.b64encode(content).decode()}
    return json.dumps(sent | {"options": {"Data": data, "Dates": dates}})


class Browser:
    """Does to the widgets what the script does."""

    def __init__(self, widget):
        self.form, self.forget, self.mailbox, self.answer = widget.children

    def send(self, *file, **options):
        self.mailbox.set_state({"value": message(*file, **options)})
        return self.answer.value


@pytest.fixture
def displayed(monkeypatch):
    shown = []
    monkeypatch.setattr(MODULE, "display", shown.append)
    return shown


@pytest.fixture
def mine():
    return gl.labs.upload()


@pytest.fixture
def browser(mine, displayed):
    mine._ipython_display_()
    return Browser(*displayed)


@pytest.fixture
def after_a_good_file(browser, mine, cases):
    answer = browser.send("a.csv", (cases / "tags_field_sheet.csv").read_bytes())
    assert mine.analysis.title in answer and names(mine.analysis.title, 11)
    assert len(mine.table) == 11
    assert "fabens" in mine.analysis.fits
    return browser


def test_an_upload_is_analysed_or_explained(browser, mine, cases):
    content = (cases / "tags_ambiguous_dates.csv").read_bytes()
    answer = browser.send("<i>.csv", content)
    assert mine.analysis is None
    assert names(answer, "&lt;i&gt;.csv", "dayfirst=True")
    assert "<i>" not in answer
    answer = browser.send("<i>.csv", content, dates="Day first")
    assert mine.analysis.title in answer and names(mine.analysis.title, 5)
    assert mine.table.years.iloc[0] == 670 / 365.25
    assert browser.mailbox.value == ""


def test_ages_can_be_uploaded(browser, mine, cases):
    browser.send("ages.csv", (cases / "ages_t0_zero.csv").read_bytes(), data="Ages")
    assert "gompertz" in mine.analysis.fits


@pytest.mark.parametrize("name", ["tags_one_row_a_capture", "maturity_shares", "ages_two_species"])
def test_the_layout_is_found_from_the_headers_and_stated_first(browser, mine, cases, name):
    content = (cases / "tables" / f"{name}.csv").read_bytes()
    answer = browser.send("mine.csv", content, data="As the headers show")
    assert answer.index(mine.analysis.taken.title) < answer.index(mine.analysis.title)
    assert mine.analysis.fits


@pytest.mark.parametrize(
    ("layout", "label", "part"),
    [
        ("captures", "Tags", "francis"),
        ("bands", "Ages", "estimates"),
        ("counts", "Weights or maturity", "maturity"),
        ("readings", "Readers’ counts", "precision"),
        ("radii", "Radii or ring widths", "back_calculated"),
        ("lengths", "Length frequencies", "length_frequency"),
    ],
)
def test_every_kind_can_be_uploaded(browser, mine, layout, label, part):
    for data in (label, "As the headers show"):
        answer = browser.send("mine.csv", gl.datasets.field_sheet(layout).read(), data=data)
        assert label in browser.form.value and "<img" in answer
        assert len(getattr(mine.analysis, part)) > 0


def test_a_refusal_shows_the_call_with_the_files_name(browser):
    answer = browser.send("mine.csv", b"Edad,TL\n1,50\n2,60\n", data="As the headers show")
    assert "gl.read('mine.csv', age='Edad')" in html.unescape(answer)


def test_a_new_choice_empties_the_results_though_no_file_follows(after_a_good_file, mine):
    after_a_good_file.forget.click()
    assert (mine.table, mine.analysis, after_a_good_file.answer.value) == (None, None, "")


def test_a_file_that_cannot_be_read_leaves_no_old_results(after_a_good_file, mine):
    with refused("empty_file") as refusal:
        gl.read_tags(b"")
    assert names(after_a_good_file.send("a.csv", b""), "a.csv", refusal.value)
    assert (mine.table, mine.analysis) == (None, None)


@pytest.mark.parametrize("step", [(MODULE, "first_analysis"), (Analysis, "_repr_html_")])
def test_an_unexpected_error_is_shown(after_a_good_file, mine, cases, monkeypatch, step):
    def fail(_):
        raise RuntimeError("<b>out of order")

    monkeypatch.setattr(*step, fail)
    content = (cases / "tags_ambiguous_dates.csv").read_bytes()
    answer = after_a_good_file.send("b.csv", content, dates="Day first")
    assert "RuntimeError: &lt;b&gt;out of order" in answer
    assert "<table" not in answer
    assert len(mine.table) == 5
    assert mine.analysis is None


def test_the_limit_is_stated_and_fits_in_one_of_jupyters_messages(browser, cases):
    assert len(message("a" * 255, bytes(MOST_BYTES))) < 0.95 * 10 * 2**20
    chapter = (cases.parents[1] / "book" / "field" / "own_data.md").read_text("utf-8")
    for text in (browser.form.value, chapter, gl.labs.upload.__doc__):
        assert names(text, f"{MOST_BYTES / 1e6:g} MB")


def test_the_site_gets_words_and_no_widget(mine, displayed, monkeypatch):
    monkeypatch.setenv(SITE_FRAMES, "frames")
    mine._ipython_display_()
    assert [shown.data for shown in displayed] == [MODULE.ON_THE_SITE]
