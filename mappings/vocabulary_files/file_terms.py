"""A term as a file gives it."""

from dataclasses import dataclass, field

from mappings.dates import Years
from mappings.markup import clean, web_link
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.label_keys import label_key
from mappings.vocabulary.terms import TermLabel, language_by_script

MAX_LABEL_LENGTH = 300
_LANGUAGE_ORDER = ("zh", "en", "ja")


@dataclass
class FileTerm:
    # Its id in the file, if it has one.
    key: str = ""
    labels: list[TermLabel] = field(default_factory=list)
    kind: ConceptKind | None = None
    # Keys or labels, of the file or of the built-in vocabulary.
    broader: list[str] = field(default_factory=list)
    years: Years | None = None
    courtesy_names: list[str] = field(default_factory=list)
    art_names: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    note: str = ""
    # It is taken for a person by the look of its name alone.
    is_sitter: bool = False

    def add_label(self, text: str, language: str = "", *, is_preferred: bool = False, is_hidden: bool = False) -> None:
        text = " ".join(clean(text).split())
        if any(character.isalnum() for character in text) and label_key(text):
            self.labels.append(TermLabel(text, language or language_by_script(text), is_preferred, is_hidden))

    def add_link(self, text: str) -> None:
        link = web_link(text)
        if link and link not in self.links:
            self.links.append(link)

    def sort_labels(self) -> None:
        """Its name comes first, in Chinese if it has one so. Of each language the preferred label leads."""
        distinct: dict[str, TermLabel] = {}
        for label in sorted(self.labels, key=_rank):
            distinct.setdefault(label.text, label)
        self.labels = list(distinct.values())
        if self.labels:
            self.labels[0] = TermLabel(self.labels[0].text, self.labels[0].language, is_preferred=True)


def _rank(label: TermLabel) -> tuple[bool, bool, int]:
    languages = (*_LANGUAGE_ORDER, label.language)
    return label.is_hidden, not label.is_preferred, languages.index(label.language)
