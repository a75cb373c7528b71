"""An output format is one declaration in one module."""

import subprocess
import sys

import pytest

from mappings.declarations import DeclarationConflict
from mappings.formats import writers
from mappings.formats.registry import output_formats
from mappings.readers.registry import READERS
from tests.support.formats import among
from tests.support.installation import ROOT, Installation, texts

WRITER = """
from mappings.formats.registry import OutputFormat
from mappings.formats.xml_builder import XmlBuilder, new_root
from mappings.namespaces import Format

POSTCARD = Format(prefix={prefix!r}, namespace={namespace!r}, schema="https://example.org/postcard.xsd")


def write_postcard(description):
    root = new_root(POSTCARD, "postcard", p=POSTCARD.namespace)
    XmlBuilder(POSTCARD.namespace).add(root, "caption", description.title)
    return root


OUTPUT_FORMAT = OutputFormat(format=POSTCARD, write=write_postcard, position=15, required_crosswalk={crosswalk!r})
"""


@pytest.fixture
def museum(tmp_path):
    installation = Installation(tmp_path / "museum")
    yield installation
    installation.stop()


@pytest.fixture
def add_writer(tmp_path, monkeypatch):
    def add(prefix="postcard", namespace="urn:example:postcard", crosswalk=None):
        (tmp_path / "postcard.py").write_text(WRITER.format(prefix=prefix, namespace=namespace, crosswalk=crosswalk))
        monkeypatch.setattr(writers, "__path__", [*writers.__path__, str(tmp_path)])
        output_formats.cache_clear()

    yield add
    sys.modules.pop(f"{writers.__name__}.postcard", None)
    output_formats.cache_clear()


def publish_a_card(museum):
    museum.publish("cards", [{"identifier": "C1", "title": "淡水河口"}], "--profile", "dublin-core")


def offered_prefixes(museum):
    offered = texts(museum.oai("ListMetadataFormats"), "//oai:metadataPrefix")
    return among(offered, "oai_dc", "postcard", "cdwalite", "lido", "marc21")


@pytest.mark.parametrize("crosswalk", [None, "oai_dc"])
def test_a_format_in_a_new_module_is_listed_in_its_place_and_served(museum, add_writer, crosswalk):
    add_writer(crosswalk=crosswalk)
    publish_a_card(museum)
    assert offered_prefixes(museum) == ["oai_dc", "postcard", "cdwalite", "lido"]
    (record,) = museum.oai_records("postcard")
    assert texts(record, "oai:metadata/*/*") == ["淡水河口"]
    assert "metadataPrefix=postcard" in museum.get("/oai", headers={"Accept": "text/html"}).text


def test_a_format_is_not_offered_while_no_profile_has_its_crosswalk(museum, add_writer):
    add_writer(crosswalk="marc21")
    publish_a_card(museum)
    assert offered_prefixes(museum) == ["oai_dc", "cdwalite", "lido"]


@pytest.mark.parametrize(("kind", "value"), [("prefix", "lido"), ("namespace", "http://www.lido-schema.org")])
def test_two_formats_cannot_claim_the_same(add_writer, kind, value):
    add_writer(**{kind: value})
    with pytest.raises(DeclarationConflict, match=f'claim the {kind} "{value}"'):
        output_formats()


def test_a_format_has_the_same_prefix_and_schema_at_both_endpoints():
    for output in output_formats():
        assert READERS.union_formats.get(output.format.namespace) in (None, output.format)


def test_the_writers_are_not_loaded_until_a_format_is_asked_for():
    script = "import sys, provider.endpoints, store.publications.repository; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "mappings.formats.writers" not in loaded
    assert "pydantic" not in loaded
