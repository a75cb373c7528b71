"""The menus of an import's pages."""

from collections.abc import Mapping
from functools import cache

from flask_babel import gettext

from mappings.profiles.column_roles import STAFF, roles
from mappings.profiles.loader import builtin_labels
from mappings.profiles.profile import Profile
from mappings.records.columns import HeadingMatcher
from store.operations.imports.column_mapper import IGNORE
from store.operations.imports.report import ColumnUse, SkipReason
from web.languages import language

ENCODINGS = {
    "utf-8": "UTF-8",
    "big5": "Big5",
    "big5hkscs": "Big5-HKSCS",
    "gb18030": "GB18030",
    "cp932": "Shift_JIS",
    "euc_jp": "EUC-JP",
    "cp949": "EUC-KR",
    "cp1252": "Windows-1252",
    "utf-16": "UTF-16",
}

_builtin_labels = cache(builtin_labels)


def profile_choices() -> dict[str, str]:
    choices = {"": gettext("Work it out from the headings")}
    for name, chinese, english in _builtin_labels():
        choices[name] = chinese if language() == "zh" else english
    return choices


class ColumnMenus:
    """`fields` is what this person may take a column for."""

    def __init__(self, profile: Profile | None, assigned: Mapping[str, str], may_change_public: bool) -> None:
        self._assigned = assigned
        self._role_labels = _role_labels()
        self._declared_headings: HeadingMatcher | None = None
        self.fields: dict[str, str] = {}
        if profile and not profile.spec.inferred:
            self._declared_headings = HeadingMatcher(profile)
            for field in profile.leaves:
                if not field.spec.system:
                    self.fields[field.heading()] = field.heading(language())
        elif may_change_public:
            self.fields = self._role_labels

    def selected(self, use: ColumnUse) -> str:
        return self._assigned.get(use.column, "")

    def first_choices(self, use: ColumnUse) -> dict[str, str]:
        """The choices above the fields: the first is to leave it to the heading."""
        choices = {"": gettext("Go by its heading"), IGNORE: gettext("Leave it out")}
        selected = self.selected(use)
        if selected != IGNORE:
            # The selected choice shows what the column was taken for, even if that was by its heading.
            choices[selected] = self._describe(use)
        return choices

    def _describe(self, use: ColumnUse) -> str:
        if self._declared_headings is None:
            return self._role_labels[use.field or STAFF]
        if use.field:
            column = self._declared_headings.column(use.means)
            if column:
                return column.heading(language())
        if use.means == SkipReason.UNKNOWN:
            return gettext("Choose a field…")
        if use.means == SkipReason.SYSTEM_FIELD:
            return gettext("Left out: the system fills it in")
        return use.means


def _role_labels() -> dict[str, str]:
    translations = {
        "id": gettext("The record's key"),
        "identifier": gettext("Another identifier"),
        "title": gettext("Title"),
        "creator": gettext("Creator"),
        "contributor": gettext("Contributor"),
        "publisher": gettext("Publisher"),
        "date": gettext("Date"),
        "period": gettext("Period"),
        "earliest": gettext("Earliest year"),
        "latest": gettext("Latest year"),
        "type": gettext("Type"),
        "category": gettext("Category"),
        "subject": gettext("Subject"),
        "description": gettext("Description"),
        "inscription": gettext("Inscription"),
        "size": gettext("Measurements"),
        "material": gettext("Material"),
        "culture": gettext("Culture"),
        "place": gettext("Place of origin"),
        "findspot": gettext("Place of discovery"),
        "holder": gettext("Holding institution"),
        "language": gettext("Language"),
        "relation": gettext("Related work"),
        "rights": gettext("Rights"),
        "page": gettext("Link to the record's page"),
        "thumbnail": gettext("Link to a small image"),
        "image": gettext("Link to an image"),
    }
    labels = {STAFF: gettext("Kept for staff only")}
    for name, role in roles().items():
        labels[name] = translations.get(name, role.means)
    return labels
