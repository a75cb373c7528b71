"""Loads and removes vocabularies."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mappings.markup import clean
from mappings.messages import Message, joined
from mappings.refusal import Refusal
from mappings.sheets import SheetLimits
from mappings.vocabulary.concepts import BUILT_IN, ConceptKind
from mappings.vocabulary_files.file_terms import FileTerm
from mappings.vocabulary_files.reader import VocabularyFile, read_vocabulary
from store.authorities.entries import all_entries
from store.authorities.models import CONCEPT_KINDS, Authority, AuthorityKind
from store.database import WriteTransaction
from store.errors import NotFound
from store.home import Home
from store.names import is_well_formed
from store.operations.vocabularies.relinking import queue_replacement
from store.settings import MEGABYTE, Settings
from store.vocabularies.entry_terms import loaded_concept_id
from store.vocabularies.loaded import (
    LoadedVocabulary,
    adopt_entries,
    drop_vocabulary,
    erase_unused_entries,
    find_vocabulary,
    stage_entries,
)
from store.vocabularies.relinkings import Scope, queue_relinking

# The records that more terms than this can affect are not sought: the index is replaced.
MAX_TERMS_RELINKED = 100
_LOCK = "vocabularies"


@dataclass(frozen=True)
class LoadReport:
    name: str
    terms: int
    is_replacement: bool
    warnings: Sequence[str]


def load_vocabulary(
    home: Home, name: str, path: Path, kind: ConceptKind | None = None, encoding: str | None = None
) -> LoadReport:
    name = _checked_name(name)
    file = _read_file(path, kind, encoding, home.settings)
    entries = [_entry_of(term, name) for term in file.terms]
    with home.lock(_LOCK):
        vocabulary_id = stage_entries(home.database, entries)
        with home.database.writing() as writing:
            old = find_vocabulary(writing, name)
            _queue_change(writing, name, old, entries)
            adopt_entries(writing, vocabulary_id, name, clean(path.name), len(entries))
        erase_unused_entries(home.database)
    return LoadReport(name, len(entries), old is not None, file.warnings)


def remove_vocabulary(home: Home, name: str) -> LoadedVocabulary:
    with home.lock(_LOCK):
        with home.database.writing() as writing:
            old = find_vocabulary(writing, name.lower())
            if old is None:
                message = Message(
                    "vocabulary.not_found",
                    'No loaded vocabulary is named "%(name)s". "lianmu vocabulary list" has their names.',
                    name=name,
                )
                raise NotFound(message)
            _queue_change(writing, old.name, old, [])
            drop_vocabulary(writing, old.name)
        erase_unused_entries(home.database)
    return old


def _checked_name(name: str) -> str:
    """In lower case, since the index does not tell ids apart by their case."""
    if not is_well_formed(name) or name.lower() == BUILT_IN:
        message = Message(
            "vocabulary.bad_name",
            '"%(name)s" cannot name a vocabulary: the name goes into addresses, and "built-in" is taken. '
            "Use up to 64 English letters, digits, hyphens, dots and underscores, like iconography.",
            name=name,
        )
        raise Refusal(message)
    return name.lower()


def _read_file(path: Path, kind: ConceptKind | None, encoding: str | None, settings: Settings) -> VocabularyFile:
    limits = SheetLimits(
        file_bytes=settings.max_import_megabytes * MEGABYTE,
        rows=settings.max_import_rows,
        unpacked_bytes=settings.max_unpacked_megabytes * MEGABYTE,
        row_bytes=settings.max_record_megabytes * MEGABYTE,
    )
    try:
        return read_vocabulary(path, kind, encoding, limits)
    except Refusal as refusal:
        raise Refusal(joined([refusal, Message("vocabulary.not_loaded", "Nothing was loaded.")])) from None


def _entry_of(term: FileTerm, vocabulary: str) -> Authority:
    broader = [
        loaded_concept_id(vocabulary, reference[1:]) if reference.startswith("#") else reference
        for reference in term.broader
    ]
    return Authority(
        kind=_file_of(term.kind),
        name=term.labels[0].text,
        variants=tuple(label.text for label in term.labels[1:]),
        links=tuple(term.links),
        note=term.note,
        concept_kind=term.kind,
        broader=tuple(broader),
        years=term.years,
        key=term.key,
        labels=tuple(term.labels),
        courtesy_names=tuple(term.courtesy_names),
        art_names=tuple(term.art_names),
        is_sitter=term.is_sitter,
    )


def _file_of(kind: ConceptKind | None) -> AuthorityKind:
    return next((file for file, kinds in CONCEPT_KINDS.items() if kinds[0] is kind), AuthorityKind.TERMS)


def _queue_change(
    writing: WriteTransaction, name: str, old: LoadedVocabulary | None, entries: Sequence[Authority]
) -> None:
    old_count = old.terms if old else 0
    if old_count + len(entries) > MAX_TERMS_RELINKED:
        queue_replacement(writing)
        return
    if old:
        entries = [*entries, *all_entries(writing, old.id)]
    labels = [label for entry in entries for label in (*entry.names, *entry.courtesy_names, *entry.art_names)]
    ids = [loaded_concept_id(name, entry.key) for entry in entries]
    queue_relinking(writing, Scope(labels=tuple(labels), concept_ids=tuple(ids)))
