"""A record's key in an address. It may hold any character, slashes included."""

from urllib.parse import quote

from werkzeug.routing import BaseConverter


class KeyConverter(BaseConverter):
    regex = ".+?"
    part_isolating = False
    weight = 200

    def to_url(self, value: str) -> str:
        return quote(value, safe="")
