import pytest


@pytest.fixture
def url(postgres):
    url = postgres.new_database()
    yield url
    postgres.drop(url)


@pytest.fixture
def machines(new_installation, url):
    """Two data folders that share nothing but a database."""
    machines = [new_installation("first"), new_installation("second")]
    for machine in machines:
        machine.configure(database_url=url, repository_id="museum.example.org", harvest_longest_wait_seconds=0)
    return machines
