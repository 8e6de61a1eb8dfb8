import pytest
from hypothesis import HealthCheck, settings

from tests.support.files import REPO
from tests.support.providers import Providers

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """Real studies, annotation and the authors' answers, which are kept beside the repository."""
    folder = REPO.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data is absent (../shared/data)")
    return folder


@pytest.fixture
def providers():
    with Providers() as server:
        yield server
