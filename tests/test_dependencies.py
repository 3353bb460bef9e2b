"""What pyproject.toml and requirements.txt promise."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import openpyxl
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import growthlab as gl
from tests.lowest import ROOT, mismatches

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
RANGES = {need.name: need.specifier for need in map(Requirement, PROJECT["dependencies"])}
PYTHONS = [line.split(" :: ")[-1] for line in PROJECT["classifiers"] if ":: Python ::" in line]
# Colab's runtime 2026.01, from pip-freeze.txt in the repository googlecolab/backend-info.
COLAB = {
    "charset-normalizer": "3.4.4",
    "contourpy": "1.3.3",
    "ipython": "7.34.0",
    "ipywidgets": "7.7.1",
    "jupytext": "1.18.1",
    "matplotlib": "3.10.0",
    "nbformat": "5.10.4",
    "numpy": "2.0.2",
    "pandas": "2.2.2",
    "pillow": "11.3.0",
    "pyyaml": "6.0.3",
    "scipy": "1.16.3",
    "tqdm": "4.67.1",
    "traitlets": "5.7.1",
}


def test_installing_on_colab_replaces_nothing():
    assert [name for name, version in COLAB.items() if version not in RANGES[name]] == []


def test_every_import_is_declared():
    modules = set()
    for path in (ROOT / "growthlab").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                modules.add(node.module.split(".")[0])
    packages = packages_distributions()
    outside = modules - sys.stdlib_module_names - {"growthlab"}
    assert {canonicalize_name(packages[module][0]) for module in outside} == set(RANGES)


@pytest.mark.parametrize("python", PYTHONS)
def test_each_python_has_one_pin_of_each_package_within_its_range(python):
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    every = [Requirement(line) for line in lines if not line.startswith("#")]
    pins = [p for p in every if not p.marker or p.marker.evaluate({"python_version": python})]
    assert sorted(pin.name for pin in pins) == sorted({pin.name for pin in every})
    for pin in pins:
        if (name := canonicalize_name(pin.name)) in RANGES:
            assert str(pin.specifier).removeprefix("==") in RANGES[name]


def test_the_lowest_environment_must_hold_the_bounds_themselves():
    bounds = {"numpy": "2.0", "scipy": "1.10", "tqdm": "4.66"}
    assert mismatches(bounds, {"numpy": "2.0.0", "scipy": "1.1"}) == [
        "scipy should be 1.10, but is 1.1.",
        "tqdm should be 4.66, but is missing.",
    ]


def test_a_workbook_with_a_date_beyond_the_year_9999_is_read(tmp_path):
    """python-calamine crashes on it before version 0.5."""
    book = openpyxl.Workbook()
    for row in [("age", "length", "caught"), (1, 60, 3_000_000)]:
        book.active.append(row)
    book.active["C2"].number_format = "yyyy-mm-dd"
    book.save(tmp_path / "ages.xlsx")
    assert gl.read_ages(tmp_path / "ages.xlsx").length.tolist() == [60]
