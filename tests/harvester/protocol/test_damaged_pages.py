import gzip
import zlib
from xml.etree import ElementTree

import pytest

from tests.support.harvests import MockSource, counts
from tests.support.provider import DC, OAI
from tests.support.wire import changed, cut, replaced, rewritten, status

TITLE = "清乾隆 青花山水人物瓶 許功蓋"
PLAIN = {"Content-Type": "text/xml"}


@pytest.fixture
def mock(union, provider):
    provider.fill(25)
    return MockSource(union, provider)


def test_every_repair_is_counted_and_reported(mock, provider):
    damage = {
        "藏品 1<": ("a\x03b\ufffe&#1;<", "ab"),
        "藏品 2<": ("Ink & wash<", "Ink & wash"),
        "藏品 3<": ("Caf&eacute;&mdash;tea<", "Café—tea"),
        "藏品 4<": ("&#55362;&#57271;田<", "𠮷田"),
        "藏品 5<": ("1 < 2 <千字文><", "1 < 2 <千字文>"),
        "藏品 6<": ("瓶".encode() + b"\xff<", "瓶\ufffd"),
        "藏品 7<": ("<![CDATA[&nbsp; & <b>]]><", "&nbsp; & <b>"),
    }
    for old, (new, _) in damage.items():
        provider.misbehave(replaced(old, new))
    provider.misbehave(rewritten(lambda body: b"<b>Warning</b>\n" + body + b"<br />Notice: in oai.php"), page=2)
    run = mock.run()
    assert counts(run) == {"added": 25}
    assert list(mock.titles().values())[1:7] == [title for _, title in damage.values()][:6]
    assert "&nbsp; &amp; &lt;b&gt;" in mock.stored_xml()[7].replace("&amp;nbsp", "&nbsp")
    assert run["repairs"] == {
        "illegal characters": 3,
        "bare ampersands": 1,
        "HTML entities": 2,
        "surrogate references": 1,
        "bare angle brackets": 2,
        "invalid bytes": 1,
        "text before the XML": 1,
        "text after the XML": 1,
    }
    assert all(f"{kind} ({count})" in run["message"] for kind, count in run["repairs"].items())
    assert provider.pages_asked() == [1, 2, 3]


def test_a_repair_leaves_chinese_element_names_alone(mock, provider):
    provider.put(1, more="<典藏 a='1'>甲</典藏><空/>")
    provider.misbehave(replaced("藏品 2<", "A & B<"))
    assert mock.run()["repairs"] == {"bare ampersands": 1}


@pytest.mark.parametrize(
    ("codec", "declared", "header", "is_repair"),
    [
        ("utf-8", None, None, False),
        ("utf-8", "UTF-8", "ISO-8859-1", False),
        ("utf-8-sig", "Big5", "Big5", False),
        ("utf-16", "UTF-16", None, False),
        ("cp950", "Big5", "UTF-8", False),
        ("cp950", None, "Big5", True),
        ("cp950", "UTF-8", "UTF-8", True),
        ("cp950", "ISO-8859-1", None, True),
        ("utf-8", "Big5", "Big5", True),
        ("utf-8", "ISO-8859-1", None, True),
    ],
)
def test_the_character_set_is_the_declared_one_unless_the_bytes_deny_it(
    union, provider, codec, declared, header, is_repair
):
    for number in range(3):
        provider.put(number, TITLE)
    declaration = f' encoding="{declared}"' if declared else ""
    recode = lambda body: body.decode().replace(' encoding="UTF-8"', declaration).encode(codec)  # noqa: E731
    provider.misbehave(rewritten(recode, headers={"Content-Type": f"text/xml; charset={header}"} if header else PLAIN))
    mock = MockSource(union, provider)
    assert bool(mock.run()["repairs"]) == is_repair
    assert mock.is_in_step()


def test_characters_beyond_the_basic_plane_come_through_unchanged(union, provider):
    provider.put("oai:mock.example.org:𠮷", "𠮷田𡘙")
    mock = MockSource(union, provider)
    mock.run()
    assert mock.is_in_step()
    assert union.titles("𡘙") == ["𠮷田𡘙"]
    assert "𠮷田𡘙" in mock.stored_xml()[0]


def test_compressed_pages_are_read_whether_announced_or_not(mock, provider):
    provider.misbehave(rewritten(gzip.compress, headers={"Content-Encoding": "gzip"}), page=1)
    provider.misbehave(rewritten(gzip.compress), page=2)
    provider.misbehave(rewritten(zlib.compress, headers={"Content-Encoding": "deflate"}), page=3)
    provider.misbehave(changed(headers={"Content-Encoding": "gzip"}), "Identify")
    assert mock.run()["repairs"] == {"gzip that was not announced": 1}
    assert mock.is_in_step()


@pytest.mark.parametrize("has_length", [True, False])
def test_a_page_that_was_cut_short_is_fetched_again(union, provider, has_length):
    provider.page_size = 2
    provider.fill(12)
    provider.misbehave(rewritten(gzip.compress), page=5)
    provider.misbehave(rewritten(lambda body: b"Notice: in oai.php " * 20 + body), page=6)
    for page, share in enumerate([0, 0.01, 0.5, 0.9999, 0.9, 0.1], 1):
        provider.misbehave(cut(share, has_length=has_length), page=page, times=1)
    assert counts(MockSource(union, provider).run()) == {"added": 12}
    assert provider.pages_asked() == sorted([1, 2, 3, 4, 5, 6] * 2)


@pytest.mark.parametrize(
    "twist",
    [
        cut(0.6, has_length=False),
        replaced("<resumptionToken.*", ""),
        replaced("藏品 15<.*", "</ListRecords></OAI-PMH>"),
        replaced("藏品 15<.*", "<record></record></ListRecords></OAI-PMH>"),
        replaced("</resumptionToken>", ""),
    ],
)
def test_a_page_that_never_parses_to_its_end_is_not_the_last_page(mock, provider, twist):
    provider.announces_size = False
    provider.misbehave(twist, page=2)
    assert counts(mock.run("--retries", 2, expect="partial")) == {"added": 10}
    assert provider.pages_asked() == [1, 2, 2, 2]


def test_a_page_of_over_ten_megabytes_keeps_its_token(mock, provider):
    provider.misbehave(replaced("<resumptionToken", f"<note>{'x' * 11_000_000}</note><resumptionToken"), page=1)
    assert counts(mock.run()) == {"added": 25}


@pytest.mark.parametrize("code", [200, 403, 404])
def test_a_web_page_is_said_not_to_be_oai_and_the_records_stay(mock, provider, code):
    mock.run()
    provider.behave()
    provider.misbehave(status(code, b"<!DOCTYPE html><title>Just a moment</title>"), None)
    message = mock.run("--full", expect="failed")["message"]
    assert message.count("not OAI-PMH") == 1
    assert all(part in message for part in (f"HTTP {code}", "Just a moment", "ask its owner"))
    assert len(provider.requests) <= 2
    assert mock.is_in_step()


def test_a_prefixed_envelope_is_read_and_a_payloads_own_record_is_not_taken_for_one(mock, provider):
    provider.put(3, more=f'<record xmlns="{OAI}"><header><identifier>inner</identifier></header></record>')
    ElementTree.register_namespace("oai", OAI)
    provider.misbehave(rewritten(lambda body: ElementTree.tostring(ElementTree.fromstring(body), "utf-8")), None)
    assert counts(mock.run()) == {"added": 25}
    assert mock.is_in_step()


def test_records_in_the_wrong_place_do_not_pass_for_an_empty_list(mock, provider):
    provider.misbehave(replaced("<ListRecords>", "<ListRecords><records>"))
    provider.misbehave(replaced("</ListRecords>", "</records></ListRecords>"))
    assert "<records>" in mock.run(expect="failed")["message"]


def test_a_stored_record_has_the_namespaces_of_its_ancestors(mock, provider):
    provider.misbehave(replaced(f' xmlns:dc="{DC}"', ""))
    provider.misbehave(replaced("<ListRecords>", f'<ListRecords xmlns:dc="{DC}" xmlns:only="urn:in-a-value">'))
    mock.run()
    xml = mock.stored_xml()[0]
    assert ElementTree.fromstring(xml).findtext(f"{{{DC}}}title") == "藏品 0"
    assert 'xmlns:only="urn:in-a-value"' in xml


def test_entities_are_never_expanded_and_no_dtd_is_fetched(mock, provider, new_provider, union):
    other, file = new_provider(), union.write("private.txt", "PRIVATE")
    laughs = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    doctype = (
        f'<!DOCTYPE OAI-PMH SYSTEM "{other.url}" [<!ENTITY e0 "ha">{laughs}<!ENTITY file SYSTEM "{file.as_uri()}">'
        f'<!ENTITY web SYSTEM "{other.url}"><!ENTITY % more SYSTEM "{other.url}">%more;]>'
    )
    provider.misbehave(replaced("<OAI-PMH ", f"{doctype}<OAI-PMH "))
    provider.misbehave(replaced("藏品 0<", "&e9; &file; &web;<"))
    assert mock.run()["repairs"]["entities left as text"] == 3
    assert mock.titles()["oai:mock.example.org:0000"] == "&e9; &file; &web;"
    assert other.requests == []
