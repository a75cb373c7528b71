"""The records that the provider's tests share, and ways to read its answers."""

from datetime import datetime
from unittest.mock import patch
from urllib.parse import quote

from sqlalchemy import select

from store.database.tables import publications
from store.publications.sets import define_set
from tests.support.installation import find, texts

PREFIXES = ("oai_dc", "cdwalite")
SECRET = "庫房三號櫃"
ODD_KEYS = ("故瓷 001", "a/b//c", "100%", "%41", "R&D", "a+b", "a b", "q?x=1#y", "<'\">", "𠮷:1")
ODD_TITLES = {
    "B1": "毛公鼎 𠮷𡘙",
    "B2": "con\x03trol\ufffe\ufdd0",
    "B3": '<?xml version="1.0"?><b>A & B</b> ]]> &amp;',
    "B4": "長" * 30_000,
}


def oai_id(collection, key):
    return f"oai:museum.example.org:{collection}/{quote(key, safe='')}"


BRONZES = [oai_id("bronzes", f"B{number}") for number in range(1, 7)]
ODD = [oai_id("odd", key) for key in ODD_KEYS]
BARE = oai_id("bare", "K1")
PAINTINGS = [oai_id("paintings", f"P{number}") for number in range(1, 7)]
WITHDRAWN, HIGHLIGHTS = PAINTINGS[1], PAINTINGS[2:]
EVERYTHING = [*BRONZES, *ODD, BARE, *PAINTINGS]


def at(moment):
    return patch("time.time", datetime.fromisoformat(moment).timestamp)


def rows(*keys, **cells):
    return [{"identifier": key, "title": ODD_TITLES.get(key, f"器物 {key}")} | cells for key in keys]


def publish(installation, collection, records):
    return installation.publish(collection, records, "--profile", "dublin-core")


def set_up(installation, **settings):
    installation.configure(**{"repository_id": "museum.example.org", "page_size": 3} | settings)


def make_set(installation, name, keys):
    with installation.open() as home, home.database.writing() as writing:
        members = writing.execute(select(publications.c.id).where(publications.c.key.in_(keys))).scalars().all()
        define_set(writing, name, "精選 & <名品>", members)


def stock(installation):
    set_up(installation, name="範例\x03博物館 & <分館>")
    with at("2024-06-29T12:00:00Z"):
        bronzes = installation.csv(rows("B1", "B2", "B3", "B4", "B5", "B6"))
        installation.run("import", "bronzes", bronzes, "--profile", "dublin-core", "--title", "青銅 100%", "--publish")
    with at("2024-06-30T00:00:00Z"):
        publish(installation, "odd", rows(*ODD_KEYS))
        installation.publish("bare", [{"id": "K1"}])
    with at("2024-06-30T23:59:59Z"):
        publish(installation, "paintings", rows("P1", "P2", "P3", "P4", "P5", "P6", 內部備註=SECRET))
        installation.load("paintings", rows("DRAFT"))
        installation.load("storeroom", rows("S1"), "--profile", "dublin-core", "--title", SECRET)
    with at("2024-07-01T00:00:00Z"):
        installation.run("withdraw", "paintings", "P2")
    with at("2024-07-02T08:00:00Z"):
        make_set(installation, "highlights", ["P3", "P4", "P5", "P6"])


def error(page):
    return "".join(texts(page, "/*/oai:error/@code"))


def token(page):
    return "".join(texts(page, "/*/*/oai:resumptionToken"))


def identifiers(*pages):
    return [identifier for page in pages for identifier in texts(page, ".//oai:header/oai:identifier")]


def listed(installation, path="/oai", verb="ListIdentifiers", **arguments):
    return identifiers(*installation.oai_pages(verb, path, **{"metadataPrefix": "oai_dc"} | arguments))


def stamps(installation):
    pages = installation.oai_pages("ListIdentifiers", metadataPrefix="oai_dc")
    return {header[0].text: header[1].text for page in pages for header in find(page, "//oai:header")}


def get_record(installation, identifier, prefix="oai_dc", path="/oai"):
    return installation.oai("GetRecord", path, identifier=identifier, metadataPrefix=prefix)


def is_deleted(page):
    return texts(page, ".//oai:header/@status") == ["deleted"]


def every_page(installation, path):
    yield from (installation.oai(verb, path) for verb in ("Identify", "ListMetadataFormats", "ListSets"))
    for prefix in PREFIXES:
        for verb in ("ListIdentifiers", "ListRecords"):
            yield from installation.oai_pages(verb, path, metadataPrefix=prefix)
        yield from (get_record(installation, identifier, prefix, path) for identifier in listed(installation, path))
