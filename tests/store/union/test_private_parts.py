"""What a harvested format marks as private does not leave by /union/oai."""

import pytest
from lxml import etree

from tests.support.harvests import MockSource
from tests.support.wire import replaced

MARC, MODS = "http://www.loc.gov/MARC21/slim", "http://www.loc.gov/mods/v3"


def field(tag, indicator, **subfields):
    inside = "".join(f'<subfield code="{code}">{text}</subfield>' for code, text in subfields.items())
    return f'<datafield tag="{tag}" ind1="{indicator}" ind2=" ">{inside}</datafield>'


FIELDS = field(245, 0, a="臺灣通史") + field(541, 0, a="SECRET") + field(583, 1, a="conserved", x="SECRET")
IN_MARC = f'<record xmlns="{MARC}">{FIELDS}</record>'
IN_MODS = (
    f'<mods xmlns="{MODS}"><titleInfo><title>臺灣通史</title></titleInfo><note>conserved</note>'
    f'<note type="private">SECRET</note><extension>{IN_MARC}</extension></mods>'
)


@pytest.mark.parametrize(
    ("prefix", "namespace", "payload"), [("marc21", MARC, IN_MARC), ("mods", MODS, IN_MODS)], ids=["marc", "mods"]
)
def test_private_parts_are_stored_but_not_passed_on(union, provider, prefix, namespace, payload):
    provider.formats[prefix] = namespace, f"{namespace}.xsd"
    provider.fill(1)
    provider.misbehave(replaced("<oai_dc:dc .*</oai_dc:dc>", payload))
    mock = MockSource(union, provider, "--prefix", prefix)
    mock.run()
    assert "SECRET" in mock.stored_xml()[0]
    for offered in ("oai_dc", prefix):
        (listed,) = union.oai_records(offered, "/union/oai")
        got = union.oai("GetRecord", "/union/oai", metadataPrefix=offered, identifier=listed[0][0].text)
        for text in (etree.tostring(page, encoding="unicode") for page in (listed, got)):
            assert ("臺灣通史" in text, "SECRET" in text) == (True, False)
    assert "conserved" in text


def test_an_element_that_is_marked_private_in_dublin_core_is_neither_shown_nor_searched(union, provider):
    provider.put(1, "臺灣通史", more='<dc:description visibility="private">SECRET</dc:description>')
    MockSource(union, provider).run()
    (hit,) = union.search("臺灣通史")["hits"]
    assert union.search("SECRET")["total"] == 0
    for path in (f"/api/records/{hit['id']}", "/union/oai?verb=ListRecords&metadataPrefix=oai_dc"):
        text = union.get(path).text
        assert ("臺灣通史" in text, "SECRET" in text) == (True, False)
