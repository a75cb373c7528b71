"""Reads the terms of a table: a row for each."""

import re
from collections.abc import Sequence
from pathlib import Path

from mappings.markup import clean
from mappings.messages import Message
from mappings.names.romanisation import romanised_readings
from mappings.refusal import Refusal
from mappings.sheets import SheetLimits, Table, read_workbook
from mappings.sheets.errors import SheetLocation
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.terms import read_term_years
from mappings.vocabulary_files.file_terms import MAX_LABEL_LENGTH, FileTerm
from mappings.vocabulary_files.headings import Column, Role, read_heading, read_kind

_BETWEEN_REPEATS = re.compile(r"[|｜;；\n]")
_BETWEEN_STYLE_NAMES = re.compile(r"[、,，]")
# A semicolon can be part of an address.
_BETWEEN_LINKS = re.compile(r"[|｜\s]+|[;；](?=\s*http)")
_ULAN = "http://vocab.getty.edu/ulan/"


def read_table_terms(
    path: Path, kind: ConceptKind | None, encoding: str | None, limits: SheetLimits
) -> tuple[list[FileTerm], list[str]]:
    """Also what was passed over. With a `kind`, the table's own are not read."""
    workbook = read_workbook(
        path, recognise=lambda heading: read_heading(heading) is not None, encoding=encoding, limits=limits
    )
    terms: list[FileTerm] = []
    warnings: list[str] = list(workbook.notes)
    keys: set[str] = set()
    tables = [table for table in workbook.tables if _has_names(table)]
    if not tables:
        raise SheetLocation(path.name).error(_NO_NAMES)
    for table in workbook.tables:
        location = SheetLocation(path.name, table.name if len(workbook.tables) > 1 else "")
        unread = list(table.headings)
        if table in tables:
            terms += _read_rows(table, location, kind, keys)
            unread = [heading for heading in table.headings if read_heading(heading) is None]
        if unread:
            message = Message("vocabulary.unread", "these columns were not read: %(names)s.", names=", ".join(unread))
            warnings.append(location.locate(message))
    return terms, warnings


_NO_NAMES = Message(
    "vocabulary.no_names", "no column has the terms' names. Head one zh, en, ja, name, 中文, 英文 or 名稱."
)


def _has_names(table: Table) -> bool:
    return any(column and column.role is Role.NAME for column in map(read_heading, table.headings))


def _read_rows(table: Table, location: SheetLocation, kind: ConceptKind | None, keys: set[str]) -> list[FileTerm]:
    columns = [read_heading(heading) for heading in table.headings]
    if kind:
        columns = [None if column and column.role is Role.KIND else column for column in columns]
    elif any(column and column.is_of_people for column in columns):
        kind = ConceptKind.PERSON
    terms = []
    for row in table.rows():
        try:
            term = _read_row(columns, row.cells, kind)
            _note_key(term.key, keys)
        except Refusal as refusal:
            raise location.error(refusal.args[0], row.number) from None
        terms.append(term)
    return terms


def _note_key(key: str, keys: set[str]) -> None:
    if key in keys:
        message = Message(
            "vocabulary.id_twice", 'an earlier row has the id "%(id)s" too. Give each term its own.', id=key[:100]
        )
        raise Refusal(message)
    if key:
        keys.add(key)


def _read_row(columns: Sequence[Column | None], cells: Sequence[str], kind: ConceptKind | None) -> FileTerm:
    term = FileTerm(kind=kind)
    ends: dict[Role, str] = {}
    for column, cell in zip(columns, cells, strict=True):
        text = clean(cell).strip()
        if column is None or not text:
            continue
        if column.role in (Role.FIRST_YEAR, Role.LAST_YEAR):
            ends[column.role] = text
        else:
            _read_cell(term, column, text)
    # One year of a life would date all of a person's works to it.
    if len(ends) == 2 and term.years is None:
        first, last = ends[Role.FIRST_YEAR], ends[Role.LAST_YEAR]
        are_numbers = re.fullmatch(r"-?\d+ -?\d+", f"{first} {last}")
        _read_years(term, f"{first}..{last}" if are_numbers else f"{first}–{last}")
    if all(label.is_hidden for label in term.labels):
        raise Refusal(Message("vocabulary.no_label", "this term has no name. Give it one, or remove the row."))
    if any(len(label.text) > MAX_LABEL_LENGTH for label in term.labels):
        message = Message(
            "vocabulary.long_label",
            "a name is longer than %(most)s characters. Shorten it, or put | between names.",
            most=MAX_LABEL_LENGTH,
        )
        raise Refusal(message)
    return term


def _read_cell(term: FileTerm, column: Column, text: str) -> None:
    repeats = _split(_BETWEEN_REPEATS, text)
    match column.role:
        case Role.KEY:
            term.key = text
        case Role.NAME | Role.VARIANT | Role.HIDDEN:
            for position, label in enumerate(repeats):
                is_preferred = column.role is Role.NAME and position == 0
                term.add_label(label, column.language, is_preferred=is_preferred, is_hidden=column.role is Role.HIDDEN)
        case Role.PINYIN:
            for label in filter(_is_distinct_pinyin, repeats):
                term.add_label(label, "en", is_hidden=True)
        case Role.BROADER:
            term.broader += repeats
        case Role.KIND:
            term.kind = _read_kind(text)
        case Role.YEARS:
            _read_years(term, text)
        case Role.COURTESY_NAME:
            term.courtesy_names += _split(_BETWEEN_STYLE_NAMES, ",".join(repeats))
        case Role.ART_NAME:
            term.art_names += _split(_BETWEEN_STYLE_NAMES, ",".join(repeats))
        case Role.NOTE:
            term.note = f"{term.note}\n{text}".strip()
        case Role.LINK:
            for link in _split(_BETWEEN_LINKS, text):
                term.add_link(link)
        case Role.ULAN:
            term.add_link(_ULAN + text if text.isdigit() else text)


def _is_distinct_pinyin(text: str) -> bool:
    """One or two syllables are those of many words, and may be anybody's name."""
    return len(text.split()) > 2 or (len(text) > 6 and not romanised_readings(text))


def _read_kind(text: str) -> ConceptKind:
    kind = read_kind(text)
    if kind is None:
        message = Message(
            "vocabulary.bad_kind",
            '"%(text)s" is not a kind. Write one of %(kinds)s, or pass --kind.',
            text=text[:100],
            kinds=", ".join(ConceptKind),
        )
        raise Refusal(message)
    return kind


def _read_years(term: FileTerm, text: str) -> None:
    term.years = read_term_years(text)
    if term.years is None and any(character.isdigit() for character in text):
        message = Message(
            "vocabulary.bad_years",
            '"%(text)s" cannot be read as years. Write them like 1470–1559, or -221..-206.',
            text=text[:100],
        )
        raise Refusal(message)


def _split(separator: re.Pattern[str], text: str) -> list[str]:
    return [part for part in map(str.strip, separator.split(text)) if part]
