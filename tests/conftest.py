import gc
import os
import pickle
from pathlib import Path

# The suite runs one process per core, so threads in BLAS would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

# At the usual threshold, the collector walks again and again through all that has been imported.
gc.set_threshold(50_000)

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


@pytest.fixture(scope="session")
def build_once(tmp_path_factory):
    """Call `make(folder)` once in the whole run of the tests, however many processes share it."""
    own = tmp_path_factory.getbasetemp()
    common = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def build(name, make):
        folder, record = common / name, common / f"{name}.pickle"
        with FileLock(common / f"{name}.lock"):
            if not record.exists():
                if folder.exists():
                    pytest.fail(f"The project '{name}' could not be built: see the first test that used it.")
                folder.mkdir()
                record.write_bytes(pickle.dumps(make(folder)))
        return pickle.loads(record.read_bytes())

    return build


@pytest.fixture(scope="session")
def built(build_once):
    """The finished project of `shared_build.py`. Only read it, or change a `built.copy_to(tmp_path)`."""
    from tests.shared_build import build

    return build_once("every analysis", build)


def pytest_collection_modifyitems(items):
    """The workflow's files and the docs' examples take longest. Started first, they leave no core idle."""
    items.sort(key=lambda item: item.path.parent.name != "workflow" and item.path.name != "test_docs.py")
