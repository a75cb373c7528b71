import pytest


@pytest.fixture
def url(postgres):
    yield (made := postgres.new_database())
    postgres.drop(made)


@pytest.fixture
def machines(new_installation, url):
    """Two data folders that share nothing but a database."""
    made = [new_installation("first"), new_installation("second")]
    for each in made:
        each.configure(database_url=url, repository_id="museum.example.org", harvest_longest_wait_seconds=0)
    return made
