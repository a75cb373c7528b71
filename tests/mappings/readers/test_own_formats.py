"""What Lianmu writes, it reads back."""

import pytest

from lianmu.demo.loader import load_demo
from mappings.readers.payloads import read_payload
from tests.support.installation import Installation, find, texts


@pytest.fixture(scope="module")
def read_back(tmp_path_factory):
    demo = Installation(tmp_path_factory.mktemp("own") / "demo")
    load_demo(demo.folder, ()).close()
    yield {
        prefix: {
            texts(record, "oai:header/oai:identifier")[0]: read_payload(find(record, "oai:metadata/*")[0])
            for record in demo.oai_records(prefix)
        }
        for prefix in ("cdwalite", "lido", "oai_dc", "marc21")
    }
    demo.stop()


MAIN = ("title", "year_from", "year_to", "url", "thumbnail")
FACTS = {
    "lido": (
        *MAIN,
        *("titles", "creators", "contributors", "publishers", "dates", "types", "subjects", "periods", "languages"),
        *("descriptions", "inscriptions", "identifiers", "relations", "rights", "images", "material_terms"),
    ),
    # Dublin Core has no indexed years, and a profile may give it other names than it gives CDWA Lite.
    "oai_dc": ("title", "url", "thumbnail"),
    "marc21": MAIN,
}


def facts(record, names):
    values = (getattr(record, name) for name in names)
    return dict(zip(names, (set(value) if isinstance(value, tuple) else value for value in values), strict=True))


@pytest.mark.parametrize("prefix", FACTS)
def test_each_format_gives_the_facts_that_cdwa_lite_does(read_back, prefix):
    assert read_back[prefix]
    differences = [
        (identifier, name, value, expected[name])
        for identifier, record in read_back[prefix].items()
        for expected in [facts(read_back["cdwalite"][identifier], FACTS[prefix])]
        for name, value in facts(record, FACTS[prefix]).items()
        if value != expected[name]
    ]
    assert differences == []


def test_lido_names_the_same_institution(read_back):
    rich = read_back["cdwalite"]
    assert all(record.holders[:1] == rich[identifier].holders[:1] for identifier, record in read_back["lido"].items())


def test_the_years_read_from_dublin_core_hold_those_that_were_indexed(read_back):
    dated = {identifier: record for identifier, record in read_back["cdwalite"].items() if record.year_from}
    assert dated
    for identifier, rich in dated.items():
        plain = read_back["oai_dc"][identifier]
        assert plain.year_from <= rich.year_from <= rich.year_to <= plain.year_to, identifier
