"""The XML parts of a zipped workbook."""

from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree


def normalise_part_name(name: str) -> str:
    """Some programs write the names of parts with backslashes, or in another case."""
    return name.replace("\\", "/").lower()


def find_part(archive: ZipFile, name: str) -> str | None:
    wanted = name.lstrip("/").lower()
    for part_name in archive.namelist():
        if normalise_part_name(part_name) == wanted:
            return part_name
    return None


def parse_part(archive: ZipFile, name: str) -> etree._Element:
    content = archive.read(find_part(archive, name) or name)
    return etree.fromstring(content, etree.XMLParser(resolve_entities=False))


def stream_elements(archive: ZipFile, name: str, tag: str) -> Iterator[etree._Element]:
    """Each element is dropped once it has been used, so that memory stays flat."""
    with archive.open(name) as part:
        for _, element in etree.iterparse(part, tag=tag, resolve_entities=False, remove_comments=True):
            yield element
            element.clear()
            parent = element.getparent()
            while parent is not None and element.getprevious() is not None:
                del parent[0]
