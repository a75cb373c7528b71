"""The forms that correct the links of a record, and of a value."""

from typing import ClassVar

from flask_babel import gettext, lazy_gettext
from wtforms import SelectField, SelectMultipleField, StringField

from mappings.enrichment.corrections import corrigible_values
from mappings.names.attributions import Qualifier
from store.operations.vocabularies.correcting import CorrectionRequest
from store.union.records import HarvestedRecord
from web.staff.forms import REQUIRED, CheckboxField, StaffForm, clean_and_strip

_MAX_OPTION_LENGTH = 60


def qualifier_labels() -> dict[str, str]:
    return {
        Qualifier.MAKER.value: gettext("The maker"),
        Qualifier.ATTRIBUTED.value: gettext("The supposed maker"),
        Qualifier.AFTER.value: gettext("The one copied or imitated"),
        Qualifier.CONTRIBUTOR.value: gettext("A contributor"),
        Qualifier.SUBJECT.value: gettext("The one shown or named"),
    }


class _CorrectionForm(StaffForm):
    FIELD_BY_CODE: ClassVar = {"correction.bad_value": "value", "correction.not_from_value": "value"}

    link = StringField(
        lazy_gettext("Link to"),
        description=lazy_gettext("A name in any language, or the id of a concept."),
        filters=[clean_and_strip],
    )
    qualifier = SelectField(lazy_gettext("If that is a person"), choices=qualifier_labels, validate_choice=False)
    drops_years = CheckboxField(lazy_gettext("Infer no years"))

    def _request(self, record_id: str, value: str, unlink: list[str]) -> CorrectionRequest:
        return CorrectionRequest(
            record_id=record_id,
            value=value,
            unlink=[text for text in unlink if text],
            link=[self.link.data] if self.link.data else [],
            qualifier=next((qualifier for qualifier in Qualifier if qualifier == self.qualifier.data), None),
            drops_years=self.drops_years.data,
        )


class ValueCorrectionForm(_CorrectionForm):
    value = StringField(
        lazy_gettext("Value"),
        description=lazy_gettext("A whole title, name or term. To unlink, the words that were mistaken will do."),
        filters=[clean_and_strip],
        render_kw=REQUIRED,
    )
    unlink = StringField(
        lazy_gettext("Unlink from"),
        description=lazy_gettext("A name in any language, or the id of a concept."),
        filters=[clean_and_strip],
    )

    def to_request(self) -> CorrectionRequest:
        return self._request("", self.value.data, [self.unlink.data])


class RecordCorrectionForm(_CorrectionForm):
    value = SelectField(lazy_gettext("Where it holds"), validate_choice=False, filters=[clean_and_strip])
    # The page has a box to tick beside each link.
    unlink = SelectMultipleField(validate_choice=False)

    def offer_values(self, harvested: HarvestedRecord) -> None:
        choices = {"": gettext("In this record only")}
        for _, value in corrigible_values(harvested.record):
            choices[value] = gettext("Wherever “%(value)s” stands", value=_shortened(value))
        self.value.choices = choices

    def to_request(self, record_id: str) -> CorrectionRequest:
        return self._request(record_id, self.value.data, self.unlink.data or [])


def _shortened(text: str) -> str:
    if len(text) <= _MAX_OPTION_LENGTH:
        return text
    return f"{text[:_MAX_OPTION_LENGTH]}…"
