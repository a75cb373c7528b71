"""A union record as a citation, and as schema.org data."""

import re
from dataclasses import dataclass
from typing import Any

from mappings.union_record import UnionRecord

_TEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
}
_TEX_TABLE = str.maketrans(_TEX | {each: f"\\{each}" for each in "&%$#_"})


@dataclass(frozen=True)
class Citation:
    id: str
    record: UnionRecord
    holder: str
    page: str

    @property
    def title(self) -> str:
        return _line(self.record.title or "[Untitled]")

    @property
    def url(self) -> str:
        return self.record.url or self.page

    @property
    def years(self) -> str:
        first, last = self.record.year_from, self.record.year_to
        return "–".join(dict.fromkeys(f"{-each} B.C.E." if each < 0 else str(each) for each in (first, last) if each))


def _line(text: str) -> str:
    return " ".join(text.split())


def _sentence(text: str) -> str:
    return text if text.endswith((".", "。", "?", "!")) else f"{text}."


def apa(cited: Citation) -> str:
    """APA's form for a work in a museum. Names stand as the source wrote them."""
    names = [_line(each) for each in cited.record.creators]
    makers = ", & ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    work = cited.title + "".join(f" [{_line(each)}]" for each in cited.record.types[:1])
    date = f"({cited.years or 'n.d.'})"
    parts = (makers, date, work, cited.holder) if makers else (work, date, cited.holder)
    return " ".join([*map(_sentence, parts), cited.url])


def ris(cited: Citation) -> str:
    record = cited.record
    year = [f"{record.year_from:04}"] if record.year_from and record.year_from > 0 else []
    tags = {
        "TY": ["ART"],
        "TI": [cited.title],
        "AU": record.creators,
        "PY": year,
        "N1": record.dates[:1],
        "PB": [cited.holder],
        "M3": record.types[:1],
        "AN": record.identifiers[:1],
        "KW": record.subjects,
        "AB": record.descriptions[:1],
        "UR": [cited.url],
        "ER": [""],
    }
    return "".join(f"{tag}  - {_line(value)}\r\n" for tag, values in tags.items() for value in values)


def bibtex(cited: Citation) -> str:
    def tex(text: str) -> str:
        return _line(text).translate(_TEX_TABLE)

    record = cited.record
    fields = {
        "title": f"{{{tex(cited.title)}}}",
        # In braces, so that a name is not taken apart, or a museum taken for a person.
        "author": " and ".join(f"{{{tex(each)}}}" for each in record.creators),
        "year": cited.years.replace("–", "--"),
        "howpublished": tex(cited.holder),
        "note": tex("; ".join([*record.dates[:1], *record.identifiers[:1]])),
        "url": re.sub(r"[{}]", lambda found: f"%{ord(found[0]):X}", cited.url),
    }
    return "".join(
        [f"@misc{{lianmu-{cited.id},\n", *(f"  {name} = {{{text}}},\n" for name, text in fields.items() if text), "}\n"]
    )


def schema_org(cited: Citation) -> dict[str, Any]:
    record = cited.record
    first, last = (f"{year:04}" if year and year > 0 else None for year in (record.year_from, record.year_to))
    described = {
        "@context": "https://schema.org",
        "@type": ["CreativeWork", "ArchiveComponent"],
        "@id": cited.page,
        "url": cited.page,
        "sameAs": record.url,
        "name": record.title,
        "alternateName": record.titles[1:],
        "creator": [{"@type": "Person", "name": each} for each in record.creators],
        "dateCreated": first if first == last else None,
        "temporal": record.date,
        "description": "\n".join(record.descriptions),
        "genre": record.types,
        "keywords": record.subjects,
        "material": record.materials,
        "identifier": record.identifiers,
        "image": record.thumbnail,
        "copyrightNotice": " ".join(record.rights),
        "holdingArchive": {"@type": "ArchiveOrganization", "name": cited.holder},
    }
    return {name: value for name, value in described.items() if value}
