"""Brings web/translations into step with the code, and lists the messages that still lack their Chinese.

A translation is kept while its code, or else its English, stays the same.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
TRANSLATIONS = ROOT / "web" / "translations"
LOCALE = "zh_Hant_TW"
HEADER = f"""msgid ""
msgstr ""
"Language: {LOCALE}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=1; plural=0;\\n"

"""

# Each .po file, with the code whose messages it holds. The longest path that fits decides; a text that several
# subjects use goes to the first of their files.
SUBJECTS = {
    "public": ("web", "store/search", "store/index"),
    "workbench": ("web/staff", "web/templates/staff", "web/unsaved_forms"),
    "records": ("web/staff/records", "web/templates/staff/records"),
    "store": ("store",),
    "formats": ("mappings",),
    "profiles": ("mappings/schema", "mappings/crosswalks", "mappings/profiles", "mappings/records"),
    "profile_editor": (
        "mappings/profile_editor",
        "mappings/profile_changes",
        "store/operations/profile_change",
        "web/staff/profiles",
        "web/templates/staff/profiles",
    ),
    "spreadsheets": (
        "mappings/sheets",
        "store/operations/imports",
        "web/staff/spreadsheets",
        "web/templates/staff/spreadsheets",
    ),
    "harvester": ("harvester", "store/union"),
    "commands": ("lianmu",),
}
PACKAGES = ("harvester", "lianmu", "mappings", "store", "web")

_METHODS = [("**.py", "python"), ("templates/**.html", "jinja2")]
_OPTIONS = {"templates/**.html": {"trimmed": "true", "silent": "false"}}
_KEYWORDS = DEFAULT_KEYWORDS | {"Message": ((1, "c"), 2), "lazy_gettext": None}


class Text(NamedTuple):
    """A `Message` has a code; a page's own text has none. The English of a plural is a pair."""

    code: str | None
    english: str | tuple[str, ...]


def texts_in_use() -> dict[Text, str]:
    """Each with the subject whose file holds it."""
    subjects: dict[Text, list[str]] = {}
    for path, text in _extracted():
        subjects.setdefault(text, []).append(_subject_of(path))
    return {text: min(found, key=list(SUBJECTS).index) for text, found in subjects.items()}


def _extracted() -> Iterator[tuple[Path, Text]]:
    for package in PACKAGES:
        for file_name, _, english, _, code in extract_from_dir(ROOT / package, _METHODS, _OPTIONS, _KEYWORDS):
            yield Path(package, file_name), Text(code, english)


def _subject_of(path: Path) -> str:
    subject_at = {Path(folder): subject for subject, folders in SUBJECTS.items() for folder in folders}
    nearest = next(folder for folder in path.parents if folder in subject_at)
    return subject_at[nearest]


def stored_translations() -> dict[Text, str]:
    translations = {}
    for path in sorted(TRANSLATIONS.glob("*.po")):
        with path.open("rb") as file:
            catalog = read_po(file, locale=LOCALE)
        for entry in catalog:
            # Chinese has one form for any number.
            chinese = entry.string[0] if entry.pluralizable else entry.string
            if entry.id and chinese:
                translations[Text(entry.context, entry.id)] = chinese
    return translations


def update() -> list[tuple[str, Text]]:
    """Returns what has no translation, with its subject."""
    stored = stored_translations()
    by_code = {text.code: chinese for text, chinese in stored.items() if text.code}
    by_english = {text.english: chinese for text, chinese in stored.items()}
    catalogs = {subject: Catalog(LOCALE) for subject in SUBJECTS}
    untranslated = []
    for text, subject in sorted(texts_in_use().items(), key=lambda item: (item[0].code or "", str(item[0].english))):
        chinese = stored.get(text) or by_code.get(text.code) or by_english.get(text.english, "")
        if isinstance(text.english, tuple):
            catalogs[subject].add(text.english, (chinese,), context=text.code)
        else:
            catalogs[subject].add(text.english, chinese, context=text.code)
        if not chinese:
            untranslated.append((subject, text))
    for subject, catalog in catalogs.items():
        _write(TRANSLATIONS / f"{subject}.po", catalog)
    return untranslated


def _write(path: Path, catalog: Catalog) -> None:
    if not catalog:
        path.unlink(missing_ok=True)
        return
    with path.open("wb") as file:
        file.write(HEADER.encode())
        write_po(file, catalog, width=0, omit_header=True)


def main() -> int:
    untranslated = update()
    for subject, text in untranslated:
        print(f"web/translations/{subject}.po needs the Chinese for: {text.english}")
    return 1 if untranslated else 0


if __name__ == "__main__":
    sys.exit(main())
