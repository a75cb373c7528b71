from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from harvester.protocol.documents import read_document
from harvester.protocol.errors import HarvestError, NotOaiPmh, TransientError
from harvester.protocol.records import parse_records
from harvester.protocol.responses import OaiResponse
from mappings.markup import local_name
from store.settings import Settings

RECORD = (
    "<record><header><identifier>oai:a:{0}</identifier><datestamp>2024-05-01</datestamp></header><metadata>"
    '<dc xmlns="urn:dc"><title>青花瓶 {0} &amp; <![CDATA[</OAI-PMH>]]></title></dc></metadata></record>'
)
PAGE = (
    '<?xml version="1.0" encoding="UTF-8"?><!-- a > b --><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    f"<responseDate>2024-05-01T00:00:00Z</responseDate><ListRecords>{''.join(map(RECORD.format, range(3)))}"
    "<resumptionToken>next</resumptionToken></ListRecords></OAI-PMH>"
)
PIECES = [
    *b"& < > ]]> <![CDATA[ <!-- --> <? ?>".split(),
    *b"&#0; &#xD800; &#99999999; &nbsp; &x; <x:y/> \0 \xff \xe9 \xa4\x40 \" '".split(),
    *b"<record> </record> <record><header> </header> <OAI-PMH> </OAI-PMH> <lianmu-broken/> <\xe9\xa1\x8c>".split(),
    b'<lianmu-broken number="7"/>',
    b'<!DOCTYPE a [<!ENTITY x "y">]>',
]
CHARSETS = ["UTF-8", "Big5", "ISO-8859-1", "UTF-16", "utf-7", "cp037", "idna", "hex", "undefined", "x"]


@st.composite
def mutated(draw):
    page = PAGE.replace("UTF-8", draw(st.sampled_from(CHARSETS))).encode(draw(st.sampled_from(["utf-8", "big5"])))
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(page)))
        page = page[:at] + draw(st.sampled_from(PIECES) | st.binary(max_size=4)) + page[at + draw(st.integers(0, 30)) :]
    return page


def outcome(body, content_type=""):
    try:
        response = OaiResponse(read_document(body, content_type))
    except HarvestError:
        return "a fault"
    with suppress(HarvestError):
        parse_records(response, response.body("ListRecords"), Settings(), None, lambda *_: None)
    return local_name(response.document.root)


@given(mutated() | st.binary() | st.lists(st.sampled_from(PIECES)).map(b"".join), st.sampled_from(CHARSETS))
def test_any_bytes_yield_a_document_or_a_fault(body, charset):
    assert outcome(body, f"text/xml; charset={charset}") in ("OAI-PMH", "a fault")


@pytest.mark.parametrize("piece", [*b"& <!-- <![CDATA[ <? &#1; <a> </OAI-PMH> <record><header>".split(), b" ", b"<a "])
def test_a_piece_that_is_repeated_at_length_yields_a_document_or_a_fault(piece):
    page = PAGE.encode()
    for at in (0, page.index(b"<title>"), len(page)):
        assert outcome(page[:at] + piece * 20_000 + page[at:] + b"&") in ("OAI-PMH", "a fault")


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "big5", "utf-16"])
def test_a_page_that_is_cut_at_any_byte_is_never_a_document(codec):
    page = PAGE.replace("UTF-8", codec.removesuffix("-sig")).encode(codec)
    assert OaiResponse(read_document(page)).token == "next"
    for length in range(len(page)):
        with pytest.raises((TransientError, NotOaiPmh) if codec == "utf-16" else TransientError):
            read_document(page[:length])
