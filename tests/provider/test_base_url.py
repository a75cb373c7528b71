"""A new base URL moves the datestamps of the records that it changes, and of no others."""

from lxml import etree

from store.database.tables import renderings
from tests.provider.stock import publish, rows, set_up
from tests.support.installation import find, texts

LISTS = [(path, prefix) for path in ("/oai", "/union/oai") for prefix in ("oai_dc", "cdwalite")]


def served(museum, **dates):
    """By list and identifier: the datestamp, and all that follows the header."""
    found = {}
    for path, prefix in LISTS:
        for record in museum.oai_records(prefix, path, **dates):
            identifier, stamp = texts(record, "oai:header/oai:identifier | oai:header/oai:datestamp")
            content = [etree.tostring(part) for part in find(record, "oai:metadata | oai:about")]
            found[path, prefix, identifier] = stamp, content
    return found


def test_a_datestamp_moves_exactly_where_the_bytes_change(museum, provider, let_time_pass):
    set_up(museum, base_url="https://old.example.org", page_size=50)
    publish(museum, "bronzes", rows("B1", "B2", "B3"))
    museum.run("withdraw", "bronzes", "B3")
    provider.fill(3)
    museum.run("source", "add", "far", provider.url)
    museum.harvest("far")
    # As a format that has no place for a link would write it.
    with museum.open() as home, home.database.writing() as writing:
        writing.execute(renderings.update().filter_by(publication_id=1, prefix="oai_dc").values(xml=b"<dc/>"))
    before = served(museum)
    let_time_pass()
    since = museum.oai("Identify")[0].text

    museum.configure(base_url="https://new.example.org")
    after = served(museum)
    changed = {item for item in before if after[item][1] != before[item][1]}
    moved = {item for item in before if after[item][0] != before[item][0]}
    assert moved == changed == set(served(museum, from_=since))
    assert len(moved) == 7
    assert len(museum.titles()) == 5

    let_time_pass()
    museum.stop()
    assert served(museum) == after
