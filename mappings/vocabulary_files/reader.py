"""Tells SKOS from a table by its content, and gives the terms of either their ids and kinds."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mappings.messages import Message
from mappings.names.readings import name_readings
from mappings.names.romanisation import romanised_readings
from mappings.names.surnames import is_chinese_name
from mappings.sheets import SheetLimits
from mappings.sheets.errors import SheetLocation, format_size
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.label_keys import label_key
from mappings.vocabulary.vocabulary import builtin_vocabulary
from mappings.vocabulary_files.file_terms import FileTerm
from mappings.vocabulary_files.tables import read_table_terms

# Every process of an installation holds them all in memory.
MAX_TERMS = 200_000

_SYNTAX_BY_SUFFIX = {".rdf": "xml", ".owl": "xml", ".ttl": "turtle", ".nt": "turtle", ".jsonld": "json-ld"}
_SYNTAX_BY_START = {
    "turtle": re.compile(r"(?:\s*#.*\n)*\s*(?:@prefix|@base|(?i:prefix \S*: *<|base <)|(?:<[^<>\s]+>|_:\w+)\s+<\w+:/)"),
    "xml": re.compile(r"(?s)\s*<.*22-rdf-syntax-ns"),
    "json-ld": re.compile(r'(?s)\s*[\[{].*"@(?:context|graph|id)"'),
}
_READABLE_KEY = re.compile(r"[a-z0-9][a-z0-9_-]{0,23}")
_QUALIFIER = re.compile(r"\s*[(（][^()（）]*[)）]$")
_ROMANISED_NAME = re.compile(r"[A-Z]\S* (?!(?:Shan|Hu|He|Jiang|Feng|Si|Ting|Lou|Gong)$)[A-Z]\S*")


@dataclass(frozen=True)
class VocabularyFile:
    # Each has a key that is fit for an address. A broader term of the same file is given as # and its key.
    terms: Sequence[FileTerm]
    warnings: Sequence[str]


def read_vocabulary(path: Path, kind: ConceptKind | None, encoding: str | None, limits: SheetLimits) -> VocabularyFile:
    location = SheetLocation(path.name)
    syntax = _rdf_syntax(path, limits)
    warnings: list[str] = []
    if syntax:
        # rdflib is slow to load.
        from mappings.vocabulary_files.skos import read_skos_terms

        terms = read_skos_terms(path, syntax)
    else:
        terms, warnings = read_table_terms(path, kind, encoding, limits)
    if not terms:
        raise location.error(Message("vocabulary.empty", "it has no terms: no row, and no SKOS concept with a label."))
    if len(terms) > MAX_TERMS:
        message = Message(
            "vocabulary.too_many",
            "it has over %(most)s terms. Load the part that you need.",
            most=format(MAX_TERMS, ","),
        )
        raise location.error(message)
    for term in terms:
        term.kind = kind or term.kind
        term.sort_labels()
    unknown = _assign_keys(terms)
    if unknown:
        message = Message(
            "vocabulary.unknown_broader",
            'broader terms that are neither in the file nor built in: %(count)s, such as "%(example)s".',
            count=format(len(unknown), ","),
            example=unknown[0][:100],
        )
        warnings.append(location.locate(message))
    _add_labels_without_qualifiers(terms)
    _recognise_people(terms)
    return VocabularyFile(terms, warnings)


def _rdf_syntax(path: Path, limits: SheetLimits) -> str | None:
    if not path.is_file():
        return None
    if path.stat().st_size > limits.file_bytes:
        message = Message(
            "vocabulary.too_large",
            "the file is larger than %(limit)s. Load the part that you need, or raise max_import_megabytes.",
            limit=format_size(limits.file_bytes),
        )
        raise SheetLocation(path.name).error(message)
    with path.open("rb") as file:
        start = file.read(8192).decode("utf-8-sig", errors="replace")
    for syntax, pattern in _SYNTAX_BY_START.items():
        if pattern.match(start):
            return syntax
    return _SYNTAX_BY_SUFFIX.get(path.suffix.lower())


def _assign_keys(terms: Sequence[FileTerm]) -> list[str]:
    """A key depends on the term alone, so it lasts through a new edition. Gives the broader terms that are unknown."""
    by_reference: dict[str, FileTerm] = {}
    by_label: dict[str, FileTerm] = {}
    for term in terms:
        by_reference[term.key] = term
        for label in term.labels:
            if label.is_preferred or label_key(label.text) not in by_label:
                by_label[label_key(label.text)] = term
    identities = [_identity(term) for term in terms]
    endings = [re.split("[/#]", identity)[-1].lower() for identity in identities]
    counts = Counter(endings)
    seen: Counter[str] = Counter()
    for term, identity, ending in zip(terms, identities, endings, strict=True):
        seen[identity] += 1
        if counts[ending] == 1 and _READABLE_KEY.fullmatch(ending):
            term.key = ending
        else:
            term.key = hashlib.blake2b(f"{identity} {seen[identity]}".encode(), digest_size=6).hexdigest()

    unknown = []
    builtin = builtin_vocabulary()
    for term in terms:
        for position, reference in enumerate(term.broader):
            broader = by_reference.get(reference) or by_label.get(label_key(reference))
            if broader:
                term.broader[position] = f"#{broader.key}"
            elif not (builtin.get(reference) or builtin.labelled(reference)):
                unknown.append(reference)
    return list(dict.fromkeys(unknown))


def _identity(term: FileTerm) -> str:
    if term.key and not term.key.startswith("_:"):
        return term.key
    return term.labels[0].text


def _add_labels_without_qualifiers(terms: Sequence[FileTerm]) -> None:
    """No record says 蟬 (科). But where the file also has 人物 (商) and 人物 (西周), neither is simply 人物."""
    counts = Counter(bare for term in terms for bare in {_QUALIFIER.sub("", label.text) for label in term.labels})
    for term in terms:
        for label in list(term.labels):
            bare = _QUALIFIER.sub("", label.text)
            if bare != label.text and counts[bare] == 1 and label_key(bare):
                term.labels.append(label._replace(text=bare, is_hidden=True))


def _recognise_people(terms: Sequence[FileTerm]) -> None:
    """A list that is mostly of names is of makers. A name in a vocabulary of other things is of someone depicted."""
    untyped = [term for term in terms if term.kind is None]
    names = [term for term in untyped if _is_a_name(term)]
    is_list_of_names = 2 * len(names) > len(untyped) and not any(term.broader for term in untyped)
    for term in untyped if is_list_of_names else names:
        term.kind = ConceptKind.PERSON
        term.is_sitter = not is_list_of_names


def _is_a_name(term: FileTerm) -> bool:
    """As 李時勉 with Li Shimian is."""
    name = term.labels[0].text
    english = next((label.text for label in term.labels if label.language == "en" and not label.is_hidden), "")
    if not (_ROMANISED_NAME.fullmatch(english) and is_chinese_name(name)):
        return False
    return not set(romanised_readings(english)).isdisjoint(name_readings(name))
