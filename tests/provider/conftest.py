import pytest

from tests.provider.stock import stock
from tests.support.installation import Installation


@pytest.fixture(scope="session")
def stocked(tmp_path_factory):
    """An installation with three records to a page, for tests that change nothing."""
    installation = Installation(tmp_path_factory.mktemp("provider") / "stocked")
    stock(installation)
    yield installation
    installation.stop()
