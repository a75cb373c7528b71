"""The base of the workbench's fixed forms. Each subject has its own forms.py, and staff/forms.html renders them.

A form reads what was typed. The rules belong to the store and the harvester, whose refusals it shows beside its fields.
"""

from collections.abc import Mapping
from typing import Any, ClassVar

from flask_wtf import FlaskForm
from werkzeug.datastructures import MultiDict
from wtforms import BooleanField
from wtforms.i18n import get_translations

from mappings.markup import clean
from mappings.messages import code_of
from mappings.refusal import Refusal
from web.languages import language, translated
from web.outages import raise_if_outage

# For `render_kw`. Only the browser enforces it: the server's rules have their own words for an empty value.
REQUIRED = {"required": True}

# Flask-WTF would look for zh_Hant_TW, which WTForms lacks, and fall back on its Simplified Chinese.
_WTFORMS_LOCALES = {"zh": "zh_TW", "en": "en"}


class StaffForm(FlaskForm):
    """`SomeForm(request.form)` holds what was sent, and `SomeForm(obj=...)` or `SomeForm(data=...)` what is stored.

    The two are never mixed, so a field that a request leaves out is empty.
    """

    # The field that a refusal is about, by the code of its message.
    FIELD_BY_CODE: ClassVar[Mapping[str, str]] = {}
    # The field for an attribute of the stored object, where their names differ.
    FIELD_BY_ATTRIBUTE: ClassVar[Mapping[str, str]] = {}

    class Meta:
        # CSRFProtect has checked the request already, and it also takes the token from a header.
        csrf = False

        def get_translations(self, form: FlaskForm) -> Any:
            return get_translations([_WTFORMS_LOCALES[language()]])

    def __init__(self, formdata: MultiDict[str, str] | None = None, **kwargs: Any) -> None:
        # Left to itself, FlaskForm would read any POST, even one that another form has sent.
        super().__init__(formdata=formdata, **kwargs)  # type: ignore[no-untyped-call]

    def add_error(self, field_name: str | None, message: str | Refusal) -> None:
        """Beside that field or, if the form has none such, above the form. Call it after `validate`, not before."""
        text = translated(message)
        if field_name in self:
            field = self[field_name]
            field.errors = [*field.errors, text]
        else:
            self.form_errors.append(text)

    def add_refusal(self, refusal: Refusal) -> None:
        raise_if_outage(refusal)
        self.add_error(self.FIELD_BY_CODE.get(code_of(refusal)), refusal)

    def add_problems(self, problems: Mapping[str, str]) -> None:
        """From a mapping of the stored object's attributes to messages."""
        for attribute, message in problems.items():
            self.add_error(self.FIELD_BY_ATTRIBUTE.get(attribute, attribute), message)


class CheckboxField(BooleanField):
    """Ticked if it is sent at all, whatever its value."""

    false_values: Any = ()


def strip(text: str | None) -> str:
    """A field's filter, as are the next two."""
    if text is None:
        return ""
    return text.strip()


def clean_and_strip(text: str | None) -> str:
    return clean(text or "").strip()


def collapse_spaces(text: str | None) -> str:
    return " ".join(clean_and_strip(text).split())
