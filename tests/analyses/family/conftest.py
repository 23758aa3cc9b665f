import pytest

from maples import fit_family_model, synthetic_survey


@pytest.fixture(scope="package")
def france():
    return fit_family_model(synthetic_survey("france", 6000))
