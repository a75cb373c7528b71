"""The site's address is inside every record that is served, so a new address is a change to all of them."""

from store.database import Database
from store.database.tables import renderings


def note_base_url(database: Database, base_url: str) -> None:
    with database.reading() as reading:
        if reading.fact("served_base_url") == base_url:
            return
    with database.writing() as writing:
        if writing.fact("served_base_url") not in (None, base_url):
            writing.execute(
                renderings.update().where(renderings.c.xml.is_not(None)).values(change_id=writing.change_id)
            )
        writing.set_fact("served_base_url", base_url)
