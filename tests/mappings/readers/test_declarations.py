"""A reader is one declaration in one module."""

import sys
from dataclasses import replace

import pytest
from lxml import etree
from werkzeug import Request, Response

from mappings.declarations import DeclarationConflict, declared_in
from mappings.readers import formats
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.registry import READERS, ReaderRegistry
from tests.support.installation import Installation, WsgiServer, texts

POSTCARD_READER = """
from mappings.namespaces import Format
from mappings.readers.elements import first_text, texts
from mappings.readers.reader import Reader


def read_postcard(record, builder):
    builder.add_all("titles", texts(record, "caption"))
    builder.add("created", first_text(record, "taken"))
    builder.add_remaining_text(record)


READER = Reader(
    name="Postcard",
    read=read_postcard,
    namespaces=("urn:example:postcard",),
    prefixes=("postcard",),
    record_names=("postcard",),
    richness=25,
    union_format=Format("postcard", "urn:example:postcard", "https://example.org/postcard.xsd"),
    find_private=lambda payload: payload.iter("{urn:example:postcard}donor"),
)
"""
POSTCARD = """
<postcard xmlns="urn:example:postcard">
  <caption>淡水河口</caption><taken>1925</taken><postmark>臺北</postmark><donor>林家</donor>
</postcard>
"""
ANSWERS = {
    "Identify": "<repositoryName>Cards</repositoryName><granularity>YYYY-MM-DD</granularity>",
    "ListMetadataFormats": """
        <metadataFormat><metadataPrefix>oai_dc</metadataPrefix></metadataFormat>
        <metadataFormat>
          <metadataPrefix>cards</metadataPrefix><metadataNamespace>urn:example:postcard</metadataNamespace>
        </metadataFormat>
    """,
    "ListRecords": f"""
        <record>
          <header><identifier>oai:example.org:1</identifier><datestamp>2024-06-30</datestamp></header>
          <metadata>{POSTCARD}</metadata>
        </record>
    """,
}


@pytest.fixture
def union(tmp_path):
    installation = Installation(tmp_path / "union")
    yield installation
    installation.stop()


@pytest.fixture
def source():
    """A provider of one postcard, which notes the prefixes that it is asked for."""
    prefixes = []

    @Request.application
    def answer(request):
        verb = request.args["verb"]
        if verb == "ListRecords":
            prefixes.append(request.args["metadataPrefix"])
        body = f"<responseDate>2026-01-01T00:00:00Z</responseDate><{verb}>{ANSWERS.get(verb, '')}</{verb}>"
        return Response(f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">{body}</OAI-PMH>', mimetype="text/xml")

    with WsgiServer(answer) as served:
        yield served.url, prefixes


@pytest.fixture
def with_postcard_reader(union, monkeypatch):
    """The registry is made on import, so it is made again here."""
    module = union.write("postcard.py", POSTCARD_READER)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(module.parent)])
    for name, value in vars(ReaderRegistry(declared_in(formats.__name__, Reader))).items():
        monkeypatch.setattr(READERS, name, value)
    yield
    del sys.modules[f"{formats.__name__}.postcard"]


@pytest.mark.usefixtures("with_postcard_reader")
def test_a_reader_in_a_new_module_is_chosen_and_used(union, source):
    url, prefixes = source
    union.run("source", "add", "cards", url)
    union.harvest("cards")
    assert prefixes[-1] == "cards"
    assert union.titles("臺北") == ["淡水河口"]
    assert union.search("淡水")["hits"][0]["year_from"] == 1925
    assert union.titles("林家") == []


@pytest.mark.usefixtures("with_postcard_reader")
def test_the_union_offers_a_new_format_as_its_reader_declares(union, source):
    url, _ = source
    union.run("source", "add", "cards", url)
    union.harvest("cards")
    assert texts(union.oai("ListMetadataFormats", "/union/oai"), "//oai:metadataPrefix") == ["oai_dc", "postcard"]
    (record,) = union.oai_records("postcard", "/union/oai")
    served = etree.tostring(record, encoding="unicode")
    assert "<caption>淡水河口</caption>" in served
    assert "林家" not in served


@pytest.mark.parametrize(
    ("claim", "conflict"),
    [
        ({"namespaces": ("HTTPS://www.loc.gov/mods/v3/",)}, 'namespace "www.loc.gov/mods/v3"'),
        ({"prefixes": ("MODS",)}, 'prefix "mods"'),
        ({"record_names": ("mods",)}, 'record name "mods"'),
    ],
)
def test_two_readers_cannot_claim_the_same(claim, conflict):
    rival = Reader(name="Rival", read=print, namespaces=(), prefixes=(), record_names=(), richness=1)
    with pytest.raises(DeclarationConflict, match=f'"MODS" and "Rival" both claim the {conflict}'):
        ReaderRegistry([*READERS.richest_first, replace(rival, **claim)])


def test_a_misspelt_target_is_refused():
    with pytest.raises(ValueError, match=r'no "title"\. Use one of: .*titles'):
        RecordBuilder().add("title", "淡水河口")
