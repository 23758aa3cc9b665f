import os
from pathlib import Path

# The suite runs one process per core, so threads in BLAS would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder with `surveys/` and `reference/`, which cannot be shipped."""
    folder = os.environ.get("MAPLES_TEST_DATA")
    if not folder:
        pytest.skip("needs real surveys and their reference results: set MAPLES_TEST_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def nsfg(shared):
    from maples.survey.read import read_survey

    return read_survey(shared / "surveys" / "nsfg2002_women.dat", unknown=[9999])


def pytest_collection_modifyitems(items):
    """The workflow's files take longest. Started first, they leave no core idle at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")
