"""Run the library's tests a second time, as on an old computer: `python -m tests.lowest`.

The dependencies are at their lower bounds in pyproject.toml, and the arithmetic is that of an old
x86 processor. To learn which of the two a failure comes from, run that test in `.venv/lowest`
without this script.

The environment is `.venv/lowest`, and is made again only when what it should hold changes.
Arguments go to pytest, so `python -m tests.lowest -n 2 -k upload` works.
"""

import json
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

from tests import old_processor

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / ".venv" / "lowest"
PYTHON = FOLDER / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
NEWEST_PYTHON = (3, 12)  # NumPy 2.0.0 has wheels for none newer
TOOLS = ["hypothesis", "openpyxl", "pytest", "pytest-xdist"]
# These test the book and its build, with tools that the library does not depend on.
LEFT_OUT = [
    "tests/book/test_[!l]*",  # all but the laws
    "tests/browser",
    "tests/course",
    "tests/release/test_addresses.py",
    "tests/release/test_saved_notebooks.py",
]


def lower_bounds():
    """The oldest version that the project admits of each dependency, by its name."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = {}
    for dependency in project["dependencies"]:
        found = re.fullmatch(r"([\w-]+)>=([\d.]+)(,<[\d.]+)?", dependency)
        if not found:
            sys.exit(f"Write {dependency!r} in pyproject.toml as name>=lower,<upper.")
        bounds[found[1].lower()] = found[2]
    return bounds


def pinned_tools():
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line.partition("==")[0] in TOOLS]


def make_environment(requirements):
    record, wanted = FOLDER / "installed", "\n".join([sys.version, str(ROOT), *requirements])
    if record.exists() and record.read_text("utf-8") == wanted:
        return
    print(f"Installing the oldest versions in {FOLDER}", flush=True)
    venv.create(FOLDER, clear=True, with_pip=True)
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--only-binary=:all:", *requirements]
    if subprocess.run(install).returncode != 0:
        sys.exit("The oldest versions could not be installed together. See pip's message above.")
    record.write_text(wanted, "utf-8")


def installed_versions():
    listing = subprocess.check_output([PYTHON, "-m", "pip", "list", "--format=json"])
    return {row["name"].lower().replace("_", "-"): row["version"] for row in json.loads(listing)}


def mismatches(bounds, installed):
    """A sentence for each package that is not at its bound. 2.0 and 2.0.0 are one version."""

    def shortest(version):
        return re.sub(r"(\.0)+$", "", version)

    return [
        f"{name} should be {bound}, but is {installed.get(name, 'missing')}."
        for name, bound in bounds.items()
        if shortest(installed.get(name, "")) != shortest(bound)
    ]


def oldest_python():
    """The Python that has the lower bounds, or this one if they cannot be installed for it."""
    if sys.version_info[:2] > NEWEST_PYTHON:
        print(
            "Skipped the lower bounds: the oldest versions have no wheels for Python "
            f"{sys.version_info.major}.{sys.version_info.minor}. "
            "To test them, use: python3.11 -m tests.lowest"
        )
        return sys.executable
    bounds = lower_bounds()
    oldest = [f"{name}=={bound}" for name, bound in bounds.items()]
    make_environment(oldest + pinned_tools())
    if wrong := mismatches(bounds, installed_versions()):
        sys.exit("\n".join([*wrong, f"Delete {FOLDER}, and run this again."]))
    print("Testing with", ", ".join(oldest), flush=True)
    return PYTHON


def main(arguments):
    python = oldest_python()
    if not old_processor.IS_X86:
        print("Skipped the second code path, which only an x86 processor has.")
    options = [f"--ignore-glob={pattern}" for pattern in LEFT_OUT]
    # Old libraries call names that their own, newer, dependencies have since deprecated.
    options += ["-W", "ignore::DeprecationWarning"]
    options += ["-o", f"cache_dir={FOLDER / 'pytest_cache'}"]
    command = [python, "-m", "pytest", *options, *arguments]
    return subprocess.run(command, cwd=ROOT, env=old_processor.environment(python)).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
