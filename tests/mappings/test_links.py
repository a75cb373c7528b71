import pytest
from hypothesis import given, strategies

from mappings.links import link_kind, resolver_link, tidy_link
from mappings.markup import web_link

KINDS = {
    "PAGE": """
        https://example.org/items/show/7 https://example.org/cdm/ref/collection/a/id/1 https://thumbs.example.org/7
        https://doi.org/10.1000/a.pdf https://example.org/wiki/File:Bowl.jpg https://example.org/tom-thumb
        https://example.zip HTTP://EXAMPLE.ORG/7#a.jpg https://example.org/c/objects/碗
    """,
    "THUMBNAIL": """
        https://example.org/utils/getthumbnail/collection/a/id/1 https://example.org/cgi-bin/thumbnail.exe?CISOPTR=1
        https://example.org/digital/api/singleitem/collection/a/id/1/thumbnail
        https://example.org/files/square_thumbnails/a.jpg https://example.org/files/medium/a.jpg
        https://example.org/iiif/a/full/!200,200/0/default.jpg https://example.org/iiif/a/square/90,/0/default.jpg
        https://example.org/bitstream/1/2/a.pdf.jpg
    """,
    "IMAGE": """
        https://example.org/files/original/a.JPG https://example.org/iiif/a/full/max/0/default.jpg
        https://example.org/iiif/a/full/2000,/0/default.jpg https://example.org/Image/GetImage?imageId=1
    """,
    "FILE": """
        https://example.org/a.pdf https://example.org/a.tif https://example.org/bitstream/1/2/a
        https://example.org/cgi/viewcontent.cgi?article=1 https://example.org/iiif/a/manifest.json
    """,
    "RIGHTS": """
        https://creativecommons.org/licenses/by/4.0/ http://rightsstatements.org/vocab/InC/1.0/
        https://i.creativecommons.org/l/by/4.0/88x31.png https://data.gov.tw/license
    """,
}


@pytest.mark.parametrize(("kind", "link"), [(kind, link) for kind, links in KINDS.items() for link in links.split()])
def test_a_link_is_known_by_its_look(kind, link):
    assert link_kind(link).name == kind


@pytest.mark.parametrize("text", ["", "a.jpg", "javascript:alert(1)", "ftp://example.org/a", "http://", "http://["])
def test_anything_else_is_no_link(text):
    assert link_kind(text) is None


@given(strategies.text("ab./:?#@[ <\n中1"))
def test_the_quick_way_agrees_with_the_thorough_one(rest):
    assert tidy_link(f"http://{rest}") == web_link(f"http://{rest}")


@pytest.mark.parametrize(
    ("identifier", "link"),
    [
        ("doi:10.1000/a<1>#b", "https://doi.org/10.1000/a%3C1%3E%23b"),
        ("10.1000/a", "https://doi.org/10.1000/a"),
        ("urn:hdl:1765/9", "https://hdl.handle.net/1765/9"),
        ("1975/12", None),
        ("10.1/2", None),
    ],
)
def test_only_a_doi_or_a_declared_handle_is_resolved(identifier, link):
    assert resolver_link(identifier) == link


@pytest.mark.parametrize(("ending", "kind"), [("mp3", "FILE"), ("mp7", "PAGE"), ("jp2", "FILE"), ("jp1", "PAGE")])
def test_a_digit_in_an_extension_counts(ending, kind):
    assert link_kind(f"https://museum.example.org/12345.{ending}").name == kind
