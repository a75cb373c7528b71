"""The forms for a new collection, a collection's settings, and its sets."""

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from flask_babel import gettext, lazy_gettext
from werkzeug.datastructures import MultiDict
from wtforms import Field, HiddenField, SelectField, StringField, TextAreaField

from mappings.messages import code_of
from mappings.profiles.loader import builtin_labels
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from store.publications.curated_sets import CuratedSet, SavedQuery, is_queryable_field
from store.search.staff_feed import staff_flags
from web.collection_search import short_label
from web.languages import language
from web.staff.forms import REQUIRED, CheckboxField, StaffForm, clean_and_strip, collapse_spaces

# As in a search's address, the box for a field of the profile is named f.<path>.
_PATH_PREFIX = "f."


def _profile_choices() -> dict[str, str]:
    choices = {"": gettext("Nothing: only a number for each record")}
    for name, chinese_label, english_label in builtin_labels():
        choices[name] = english_label if language() == "en" else chinese_label
    return choices


class NewCollectionForm(StaffForm):
    FIELD_BY_ATTRIBUTE: ClassVar = {"name": "short_name"}

    title = StringField(lazy_gettext("The collection's title"), filters=[collapse_spaces])
    short_name = StringField(
        lazy_gettext("Short name"),
        description=lazy_gettext(
            "It goes into addresses and cannot be changed. English letters, digits and hyphens, like bronzes-2024."
        ),
        filters=[collapse_spaces],
    )
    profile = SelectField(
        lazy_gettext("Start from"),
        description=lazy_gettext("You can change the fields afterwards."),
        choices=_profile_choices,
        validate_choice=False,
        filters=[collapse_spaces],
    )

    def add_error(self, field_name: str | None, message: str | Refusal) -> None:
        # The store's words for this name an option of the command line.
        if code_of(message) == "collection.bad_name":
            message = gettext('Use up to 64 English letters, digits, hyphens, dots and underscores, and not "sets".')
        super().add_error(field_name, message)


class CollectionSettingsForm(StaffForm):
    """It carries the values that it was opened with, so that a new title never undoes another admin's restriction."""

    FIELD_BY_CODE: ClassVar = {"collection.bad_title": "title"}

    title = StringField(lazy_gettext("The collection's title"), filters=[collapse_spaces])
    is_restricted = CheckboxField(
        lazy_gettext("For registered readers only"),
        description=lazy_gettext(
            "Its published records then leave the union catalogue, and harvesters are told that they are deleted. "
            "Readers who sign in still see them."
        ),
    )
    was_title = HiddenField(filters=[collapse_spaces])
    was_restricted = CheckboxField()

    def changed_title(self) -> str | None:
        if self.title.data and self.title.data == self.was_title.data:
            return None
        return str(self.title.data)

    def changed_restriction(self) -> bool | None:
        if self.is_restricted.data == self.was_restricted.data:
            return None
        return bool(self.is_restricted.data)


class SetForm(StaffForm):
    """What the two kinds of set share. Only the page for a new set shows `code`."""

    FIELD_BY_ATTRIBUTE: ClassVar = {"name": "code"}

    title = StringField(
        lazy_gettext("Name of the set"),
        description=lazy_gettext("Harvesters and the union catalogue show it."),
        default="",
        render_kw=REQUIRED,
    )
    code = StringField(
        lazy_gettext("Code in its address"),
        description=lazy_gettext("Like best-bronzes; or leave it empty for a number. It cannot change later."),
        default="",
    )
    description = TextAreaField(lazy_gettext("Description of the set"), default="")

    def to_set(self, name: str) -> CuratedSet:
        return CuratedSet(name=name, title=self.title.data, description=self.description.data)


class ChosenSetForm(SetForm):
    """For a set whose records are chosen one by one."""

    keys = TextAreaField(
        lazy_gettext("Record numbers"),
        description=lazy_gettext("One on each line. A record that is not published joins the set when it is."),
        default="",
    )

    def record_keys(self) -> tuple[str, ...]:
        return tuple(self.keys.data.split("\n"))

    def to_set(self, name: str) -> CuratedSet:
        return replace(super().to_set(name), keys=self.record_keys())


class QuerySetForm(SetForm):
    """For a set that follows a search. `_query_form_class` adds the boxes for the fields of the profile."""

    q = StringField(lazy_gettext("Keywords"), filters=[clean_and_strip])

    def path_fields(self) -> list[Field]:
        return [field for field in self if field.name.startswith(_PATH_PREFIX)]

    def to_set(self, name: str) -> CuratedSet:
        by_field = {field.name.removeprefix(_PATH_PREFIX): field.data for field in self.path_fields() if field.data}
        return replace(super().to_set(name), query=SavedQuery(self.q.data, by_field))


def read_query_form(profile: Profile, formdata: MultiDict[str, str]) -> QuerySetForm:
    searched_paths = []
    for name, text in formdata.items():
        if name.startswith(_PATH_PREFIX) and clean_and_strip(text):
            searched_paths.append(name.removeprefix(_PATH_PREFIX))
    form_class = _query_form_class(profile, searched_paths)
    return form_class(formdata)


def build_set_form(profile: Profile, curated_set: CuratedSet) -> SetForm:
    data = {"title": curated_set.title, "description": curated_set.description}
    query = curated_set.query
    if query is None:
        data["keys"] = "\n".join(key.strip() for key in curated_set.keys)
        return ChosenSetForm(data=data)

    data["q"] = query.text
    for path, text in query.by_field.items():
        data[_PATH_PREFIX + path] = text
    form_class = _query_form_class(profile, query.by_field)
    return form_class(data=data)


def _query_form_class(profile: Profile, searched_paths: Iterable[str]) -> type[QuerySetForm]:
    """A searched path has its box even if the field is private or gone, so that the refusal can be shown beside it."""
    labels = {field.path: short_label(field) for field in profile.leaves}
    offered_paths = [
        field.path for field in profile.leaves if is_queryable_field(field) and "advanced" in staff_flags(field)
    ]

    # WTForms takes a form's fields from its class, so fields that depend on data need a class of their own.
    class ProfileQuerySetForm(QuerySetForm):
        pass

    for path in dict.fromkeys([*searched_paths, *offered_paths]):
        box = StringField(labels.get(path, path), filters=[clean_and_strip])
        setattr(ProfileQuerySetForm, _PATH_PREFIX + path, box)
    return ProfileQuerySetForm
