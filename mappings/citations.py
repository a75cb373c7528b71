"""A union record as a citation, and as schema.org data."""

from dataclasses import dataclass
from typing import Any

from mappings.union_record import UnionRecord

_TEX_ESCAPES = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "&": r"\&",
        "%": r"\%",
        "$": r"\$",
        "#": r"\#",
        "_": r"\_",
    }
)


@dataclass(frozen=True)
class Citation:
    id: str
    record: UnionRecord
    holder: str
    page: str

    @property
    def title(self) -> str:
        return _one_line(self.record.title or "[Untitled]")

    @property
    def url(self) -> str:
        return self.record.url or self.page

    @property
    def years(self) -> str:
        ends = [_format_year(year) for year in (self.record.year_from, self.record.year_to) if year]
        return "–".join(dict.fromkeys(ends))


def apa(citation: Citation) -> str:
    """APA's form for a work in a museum. Names stand as the source wrote them."""
    creators = _join_names([_one_line(name) for name in citation.record.creators])
    work = citation.title
    if citation.record.types:
        work += f" [{_one_line(citation.record.types[0])}]"
    date = f"({citation.years or 'n.d.'})"
    parts = [work, date, citation.holder]
    if creators:
        parts = [creators, date, work, citation.holder]
    sentences = [_as_sentence(part) for part in parts]
    return " ".join([*sentences, citation.url])


def ris(citation: Citation) -> str:
    record = citation.record
    years = []
    if year := _common_era_year(record.year_from):
        years.append(year)
    tags = {
        "TY": ["ART"],
        "TI": [citation.title],
        "AU": record.creators,
        "PY": years,
        "N1": record.dates[:1],
        "PB": [citation.holder],
        "M3": record.types[:1],
        "AN": record.identifiers[:1],
        "KW": record.subjects,
        "AB": record.descriptions[:1],
        "UR": [citation.url],
        "ER": [""],
    }
    lines = []
    for tag, values in tags.items():
        for value in values:
            lines.append(f"{tag}  - {_one_line(value)}\r\n")
    return "".join(lines)


def bibtex(citation: Citation) -> str:
    record = citation.record
    fields = {
        "title": _in_braces(citation.title),
        # In braces, so that a name is not taken apart, or a museum taken for a person.
        "author": " and ".join(_in_braces(name) for name in record.creators),
        "year": citation.years.replace("–", "--"),
        "howpublished": _escape_tex(citation.holder),
        "note": _escape_tex("; ".join(record.dates[:1] + record.identifiers[:1])),
        "url": citation.url.replace("{", "%7B").replace("}", "%7D"),
    }
    lines = ["@misc{lianmu-" + citation.id + ","]
    for name, text in fields.items():
        if text:
            lines.append(f"  {name} = {{{text}}},")
    lines.append("}")
    return "\n".join(lines) + "\n"


def schema_org(citation: Citation) -> dict[str, Any]:
    record = citation.record
    year_created = None
    if record.year_from == record.year_to:
        year_created = _common_era_year(record.year_from)
    properties = {
        "@context": "https://schema.org",
        "@type": ["CreativeWork", "ArchiveComponent"],
        "@id": citation.page,
        "url": citation.page,
        "sameAs": record.url,
        "name": record.title,
        "alternateName": record.titles[1:],
        "creator": [{"@type": "Person", "name": name} for name in record.creators],
        "dateCreated": year_created,
        "temporal": record.date,
        "description": "\n".join(record.descriptions),
        "genre": record.types,
        "keywords": record.subjects,
        "material": record.materials,
        "identifier": record.identifiers,
        "image": record.thumbnail,
        "copyrightNotice": " ".join(record.rights),
        "holdingArchive": {"@type": "ArchiveOrganization", "name": citation.holder},
    }
    return {name: value for name, value in properties.items() if value}


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _as_sentence(text: str) -> str:
    if text.endswith((".", "。", "?", "!")):
        return text
    return f"{text}."


def _join_names(names: list[str]) -> str:
    """As in "A, B, & C"."""
    if not names:
        return ""
    *others, last = names
    return ", & ".join(filter(None, [", ".join(others), last]))


def _format_year(year: int) -> str:
    if year < 0:
        return f"{-year} B.C.E."
    return str(year)


def _common_era_year(year: int | None) -> str | None:
    """In four digits. Neither RIS nor schema.org's dates can hold an earlier one."""
    if year is None or year <= 0:
        return None
    return f"{year:04}"


def _escape_tex(text: str) -> str:
    return _one_line(text).translate(_TEX_ESCAPES)


def _in_braces(text: str) -> str:
    return "{" + _escape_tex(text) + "}"
