import os
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import growthlab as gl

matplotlib.use("agg")
os.environ["TQDM_DISABLE"] = "1"
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]

# `make test` runs every test that is not marked "later", and `make test-all` then runs those that
# are. A test is marked if it needs the built site, or if its id starts with one of these.
LATER = (
    "tests/book/test_build.py",
    "tests/book/test_laws_",
    "tests/browser/test_jupyterlab.py",
    "tests/browser/test_upload_form.py",
    "tests/course/test_installation.py",
    "tests/course/test_running.py",
    "tests/datasets/",
    "tests/labs/test_live.py",
    "tests/labs/test_upload.py",
    "tests/plots/test_drawings.py",
    "tests/release/test_saved_notebooks.py::test_a_saved_notebook_still_runs",
)


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if "site" in item.fixturenames or item.nodeid.startswith(LATER):
            item.add_marker("later")


def pytest_report_header():
    features = np.show_config("dicts")["SIMD Extensions"]
    return (
        f"NumPy {np.__version__} computes with {features['baseline'] + features.get('found', [])}"
    )


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture(scope="session")
def cases():
    """Small made-up files, each of a kind that trips up growth software."""
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def peer_folder():
    if not (folder := os.environ.get("GROWTHLAB_PEER_DATA")):
        pytest.skip("GROWTHLAB_PEER_DATA does not name a folder of the R packages' data")
    return Path(folder)


@pytest.fixture(scope="session")
def peer(peer_folder):
    return lambda name: pd.read_csv(peer_folder / f"{name}.csv")


@pytest.fixture(scope="session")
def bonito(peer):
    fish = peer("bonito")
    return pd.DataFrame(
        {
            "release_length": fish.L1,
            "recapture_length": fish.L2,
            "years": fish.T2 - fish.T1,
            "release_time": fish.T1,
        }
    )


@pytest.fixture(scope="session")
def trout(peer):
    return peer("trout").set_axis(["recapture_length", "release_length", "years"], axis=1)


@pytest.fixture(scope="session")
def sevengills():
    tags = gl.datasets.load("sevengill")
    return {
        "captive females": tags.query("setting == 'captive' and sex == 'F'"),
        "wild females": tags.query("setting == 'wild' and sex == 'F'"),
        "wild males": tags.query("setting == 'wild' and sex == 'M'"),
        "all wild": tags.query("setting == 'wild'"),
    }


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build" / "html"
    if not (folder / "index.html").exists():
        pytest.fail("The site is not built. Run: make book")
    return folder
