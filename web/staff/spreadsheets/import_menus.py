"""The menus of an import's pages."""

from collections.abc import Mapping
from functools import cache

from flask_babel import gettext

from mappings.profiles.inference import STAFF, roles
from mappings.profiles.loader import builtin_labels
from mappings.profiles.profile import Profile
from mappings.records.columns import Headings
from store.operations.imports.layout import IGNORE, SUPPLIED, UNKNOWN
from store.operations.imports.report import ColumnUse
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
    named = {name: zh if language() == "zh" else en for name, zh, en in _builtin_labels()}
    return {"": gettext("Work it out from the headings"), **named}


class ColumnMenus:
    """`fields` is what this person may take a column for."""

    def __init__(self, profile: Profile | None, assigned: Mapping[str, str], may_change_public: bool) -> None:
        self._assigned = assigned
        self._headings = Headings(profile) if profile and not profile.spec.inferred else None
        self._roles = role_names()
        self.fields = self._roles if may_change_public else {}
        if profile and self._headings:
            self.fields = {each.heading(): each.heading(language()) for each in profile.leaves if not each.spec.system}

    def chosen(self, use: ColumnUse) -> str:
        return self._assigned.get(use.column, "")

    def first(self, use: ColumnUse) -> dict[str, str]:
        """The choices above the fields: the first is to leave it to the heading."""
        chosen = self.chosen(use)
        choices = {"": gettext("Go by its heading") if chosen else self._meaning(use), IGNORE: gettext("Leave it out")}
        return choices if chosen in choices else choices | {chosen: self._meaning(use)}

    def _meaning(self, use: ColumnUse) -> str:
        special = {UNKNOWN: gettext("Choose a field…"), SUPPLIED: gettext("Left out: the system fills it in")}
        if not self._headings:
            return self._roles[use.field or STAFF]
        column = use.field and self._headings.column(use.means)
        return column.heading(language()) if column else special.get(use.means, use.means)


def role_names() -> dict[str, str]:
    names = {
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
    return {STAFF: gettext("Kept for staff only")} | {
        name: names.get(name, role.means) for name, role in roles().items()
    }
