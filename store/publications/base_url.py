"""The site's address is inside every record that is served, so a new address is a change to all of them."""

from store.database import Database
from store.database.tables import renderings

_SERVED_BASE_URL = "served_base_url"


def update_served_base_url(database: Database, base_url: str) -> None:
    with database.reading() as reading:
        if reading.fact(_SERVED_BASE_URL) == base_url:
            return
    with database.writing() as writing:
        # Read again, since another process may have noted it while this one waited to write.
        previous = writing.fact(_SERVED_BASE_URL)
        if previous is not None and previous != base_url:
            is_live = renderings.c.xml.is_not(None)
            writing.execute(renderings.update().where(is_live).values(change_id=writing.change_id))
        writing.set_fact(_SERVED_BASE_URL, base_url)
