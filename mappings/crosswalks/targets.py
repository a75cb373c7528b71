"""What each kind of crosswalk can say, and how Dublin Core and CDWA Lite stand in for each other."""

from collections.abc import Mapping
from string import ascii_lowercase, digits

from mappings.crosswalks.crosswalk import Statements, Target
from mappings.crosswalks.rules import Statement

DUBLIN_CORE = dict.fromkeys(
    (
        "title",
        "creator",
        "subject",
        "description",
        "publisher",
        "contributor",
        "date",
        "type",
        "format",
        "identifier",
        "source",
        "language",
        "relation",
        "coverage",
        "rights",
    ),
    Target("lang"),
)

CDWA_LITE = {
    "type": Target(),
    "title": Target("type lang source"),
    "display_creator": Target(),
    "creator": Target("role nationality dates gender qualifier extent"),
    "measurements": Target(),
    "measurement": Target("type unit extent qualifier shape", is_index=True, takes_sizes=True),
    "materials": Target(),
    "material": Target("type extent", is_index=True),
    "state": Target(),
    "edition": Target(),
    "style": Target(),
    "culture": Target(),
    "date": Target(),
    "earliest": Target(is_index=True),
    "latest": Target(is_index=True),
    "holder": Target(),
    "identifier": Target("type"),
    "place": Target("type"),
    "subject": Target("type"),
    "classification": Target(),
    "description": Target("source"),
    "inscription": Target(),
    "related": Target("type identifier link"),
    "rights": Target(),
    "record_type": Target(),
    "page": Target(),
    "image": Target("description rights"),
    "thumbnail": Target(),
}

_MARC_FIELD = Target(" ".join(("ind1", "ind2", "code", *ascii_lowercase, *digits)))
MARC = {f"{tag:03}": _MARC_FIELD for tag in range(10, 1000)}

TARGETS: Mapping[str, Mapping[str, Target]] = {"oai_dc": DUBLIN_CORE, "cdwalite": CDWA_LITE, "marc21": MARC}

# A Dublin Core element, then the CDWA Lite target that takes it and the parts that say what it was.
_DUBLIN_CORE_AS_CDWA: dict[str, tuple[str, dict[str, list[str]]]] = {
    "title": ("title", {}),
    "creator": ("creator", {}),
    "contributor": ("creator", {"role": ["contributor"]}),
    "publisher": ("creator", {"role": ["publisher"]}),
    "subject": ("subject", {}),
    "coverage": ("subject", {"type": ["coverage"]}),
    "language": ("subject", {"type": ["language"]}),
    "description": ("description", {}),
    "date": ("date", {}),
    "type": ("type", {}),
    "format": ("measurements", {}),
    "identifier": ("identifier", {}),
    "source": ("related", {"type": ["source"]}),
    "relation": ("related", {}),
    "rights": ("rights", {}),
}

_CDWA_AS_DUBLIN_CORE = {
    "title": ("title",),
    "creator": ("creator", "display_creator"),
    "subject": ("subject",),
    "description": ("description", "inscription", "state", "edition"),
    "publisher": ("holder",),
    "date": ("date",),
    "type": ("type", "classification"),
    "format": ("measurements", "materials"),
    "identifier": ("identifier", "page", "thumbnail", "image"),
    "relation": ("related",),
    "coverage": ("place", "style", "culture"),
    "rights": ("rights",),
}
_ROLES_WITH_AN_ELEMENT = ("contributor", "publisher")
_SUBJECTS_WITH_AN_ELEMENT = ("coverage", "language")


def cdwa_from_dublin_core(dublin_core: Statements) -> Statements:
    cdwa: dict[str, list[Statement]] = {}
    for element, (target, parts) in _DUBLIN_CORE_AS_CDWA.items():
        for statement in dublin_core.get(element, ()):
            cdwa.setdefault(target, []).append(Statement(statement.text, {**statement.parts, **parts}))
    return cdwa


def dublin_core_from_cdwa(cdwa: Statements) -> Statements:
    dublin_core: dict[str, list[Statement]] = {}
    for element, targets in _CDWA_AS_DUBLIN_CORE.items():
        for target in targets:
            for statement in cdwa.get(target, ()):
                dublin_core.setdefault(_refine_element(element, statement), []).append(statement)
    return dublin_core


def _refine_element(element: str, statement: Statement) -> str:
    """A creator's role or a subject's type may name an element of its own."""
    if element == "creator" and statement.part("role") in _ROLES_WITH_AN_ELEMENT:
        return statement.part("role")
    if element == "subject" and statement.part("type") in _SUBJECTS_WITH_AN_ELEMENT:
        return statement.part("type")
    return element
