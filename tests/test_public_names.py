"""The names and addresses that users rely on. Add to their lists; never remove from them."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import growthlab as gl
from growthlab.course.source import PACKAGE, ROOT, notebook_names, pages

SPACES = {"": gl, "datasets.": gl.datasets, "plots.": gl.plots, "labs.": gl.labs}
PUBLIC = {
    prefix + name: getattr(space, name)
    for prefix, space in SPACES.items()
    for name in space.__all__
}


def source(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


def surface():
    yield from pages()
    yield from notebook_names().values()
    for page in pages():  # saved notebooks call check_answer with these
        if labels := re.findall(r"^```\{answer\} (\S+):", source(page), re.M):
            yield f"answers: {' '.join(sorted(labels))}"
    for name, thing in PUBLIC.items():
        if isinstance(thing, gl.labs.Lab):
            yield f"{name}: {' '.join(control.name for control in thing.controls)}"
        elif inspect.isclass(thing):
            members = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - {
                *dir(ValueError),
                "record",  # what lies behind a fit, which is not public
            }
            yield f"{name}: {' '.join(sorted(m for m in members if not m.startswith('_')))}".strip()
        elif callable(thing):
            yield f"{name}: {' '.join(inspect.signature(thing).parameters)}".strip()
    for name in gl.datasets.catalogue().name:
        yield f"dataset {name}: {' '.join(gl.datasets.load(name))}"


def test_the_public_surface_is_the_listed_one():
    assert set(surface()) == set(
        Path(__file__).with_name("public_names.txt").read_text().splitlines()
    )


NOW_NOTES = {"no_t0"}  # released as a problem. The note has the same code.


def problem_codes():
    for file in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            is_problem = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Problem"
            if is_problem and isinstance(node.args[0], ast.Constant):
                yield node.args[0].value


def test_the_codes_of_problems_are_the_listed_ones():
    listed = Path(__file__).with_name("problem_codes.txt").read_text().split()
    assert set(problem_codes()) == set(listed) - NOW_NOTES


def test_the_reference_gives_each_problem_a_cause_and_a_cure():
    rows = re.findall(r"^\| `(\w+)` \| \S.* \| \S.* \|$", source("book/back/problems"), re.M)
    assert len(rows) == len(set(rows))
    assert set(problem_codes()) <= set(rows)
    library = "".join(file.read_text("utf-8") for file in PACKAGE.rglob("*.py"))
    assert [code for code in rows if f'"{code}"' not in library] == []


def test_the_reference_covers_every_name():
    reference = (ROOT / "book" / "back" / "library.md").read_text(encoding="utf-8")
    for name, thing in PUBLIC.items():
        listed = f"`{name[5:]}`" if isinstance(thing, gl.labs.Lab) else f"growthlab.{name}"
        assert listed in reference


def test_importing_loads_nothing_heavy_and_fitting_no_graphics():
    code = (
        "import sys, growthlab as gl\n"
        "heavy = {'matplotlib', 'ipywidgets', 'tqdm', 'scipy.stats', 'scipy.optimize'}\n"
        "print({'plots', 'labs'} <= set(dir(gl)), {*heavy, 'scipy.special'} & set(sys.modules))\n"
        "print(gl.fabens(gl.datasets.load('sevengill')).ok, heavy & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.splitlines() == ["True set()", "True set()"]


RELEASED_PATHS = {  # printed in a reference, or written into a notebook
    "figures.animals": "LENGTHS",
    "fitting.bootstrap": "Bootstrap",
    "joint.tags_and_ages": "JointFit",
    "length_at_age.fit_curve": "CurveFit",
    "plotting.style": "canvas",
    "priors.posterior": "Posterior",
    "report": "Report",
}


@pytest.mark.parametrize("way", ["from growthlab.{} import {}", "gl.{}.{}"])
def test_the_paths_that_a_release_showed_still_work(way):
    lines = [way.format(*path) for path in RELEASED_PATHS.items()]
    code = "\n".join(["import growthlab as gl", *lines])
    assert (
        subprocess.run([sys.executable, "-W", "error::ImportWarning", "-c", code]).returncode == 0
    )


def test_a_released_path_gives_the_very_class_that_a_method_returns():
    from growthlab.length_at_age.fit_curve import CurveFit
    from growthlab.priors.posterior import Posterior

    ages = gl.simulate_ages(error_sd=5, seed=1)
    assert type(gl.fit_curve(ages)) is CurveFit
    assert type(gl.bayes(ages, linf=(270, 30), birth_length=(70, 10))) is Posterior
