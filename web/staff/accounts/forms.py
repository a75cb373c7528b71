"""The forms for signing in, setting a password, and editing an account."""

from dataclasses import replace
from datetime import date
from typing import ClassVar

from flask import abort
from flask_babel import gettext, lazy_gettext
from wtforms import EmailField, Field, PasswordField, StringField, ValidationError
from wtforms.validators import EqualTo
from wtforms.widgets import DateInput

from mappings.refusal import Refusal
from store.accounts.accounts import Account
from store.accounts.passwords import check_new_password
from store.accounts.rights import Role
from web.languages import translated
from web.staff.forms import REQUIRED, CheckboxField, StaffForm, strip


class SignInForm(StaffForm):
    name = StringField(lazy_gettext("Account"), filters=[strip], render_kw=REQUIRED)
    password = PasswordField(lazy_gettext("Password"), default="", render_kw=REQUIRED)


class NewPasswordForm(StaffForm):
    """For an invitation, whose link stands in for the present password."""

    password = PasswordField(
        lazy_gettext("New password"),
        description=lazy_gettext("At least 8 characters."),
        default="",
        render_kw=REQUIRED,
    )
    again = PasswordField(
        lazy_gettext("The same again"),
        validators=[EqualTo("password", lazy_gettext("The two passwords differ. Type them again."))],
        default="",
        render_kw=REQUIRED,
    )

    def validate_password(self, field: Field) -> None:
        try:
            check_new_password(field.data)
        except Refusal as refusal:
            raise ValidationError(translated(refusal)) from None


class ChangePasswordForm(NewPasswordForm):
    present = PasswordField(lazy_gettext("Present password"), default="", render_kw=REQUIRED)


class DayField(Field):
    """An optional day. Unlike WTForms' DateField, it takes every spelling of ISO 8601."""

    widget = DateInput()
    data: date | None

    def process_formdata(self, valuelist: list[str]) -> None:
        if not valuelist or not valuelist[0]:
            return
        try:
            self.data = date.fromisoformat(valuelist[0])
        except ValueError:
            raise ValueError(gettext("Write a day like 2027-12-31.")) from None

    def _value(self) -> str:
        if self.data:
            return self.data.isoformat()
        if self.raw_data:
            return str(self.raw_data[0])
        return ""


class GrantsField(Field):
    """The table of roles. Each ticked box sends a collection's name, a space and a role."""

    def process_formdata(self, valuelist: list[str]) -> None:
        grants = set()
        for value in valuelist:
            collection, _, role = value.rpartition(" ")
            if role not in list(Role):
                # No page of ours sends this, so there is no box to mark.
                abort(400)
            grants.add((collection, Role(role)))
        self.data = frozenset(grants)


class AccountNameForm(StaffForm):
    """A part of `NewAccountForm`. It stands first because WTForms lists fields in the order of their declaration."""

    name = StringField(lazy_gettext("Account"), filters=[strip], render_kw=REQUIRED)


class AccountForm(StaffForm):
    full_name = StringField(lazy_gettext("Full name"), filters=[strip])
    email = EmailField(lazy_gettext("E-mail"), filters=[strip])
    valid_from = DayField(lazy_gettext("Valid from"))
    valid_until = DayField(lazy_gettext("Valid until"))
    is_frozen = CheckboxField(lazy_gettext("Frozen"))
    grants = GrantsField(lazy_gettext("Roles"), name="grant", default=frozenset())

    def apply_to(self, account: Account) -> Account:
        return replace(
            account,
            full_name=self.full_name.data,
            email=self.email.data,
            valid_from=self.valid_from.data,
            valid_until=self.valid_until.data,
            is_frozen=self.is_frozen.data,
            grants=self.grants.data,
        )


class NewAccountForm(AccountNameForm, AccountForm):
    FIELD_BY_CODE: ClassVar = {"account.name_taken": "name"}

    def apply_to(self, account: Account) -> Account:
        return replace(super().apply_to(account), name=self.name.data)
