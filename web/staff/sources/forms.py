"""The forms for a source: its address and options, and its rules. None of them ever shows a secret."""

import re
from typing import Any, ClassVar, Self

import yaml
from flask_babel import gettext, lazy_gettext
from wtforms import Field, PasswordField, StringField, TextAreaField, ValidationError
from wtforms.widgets import URLInput

from harvester.cron import parse_cron
from harvester.protocol.addresses import check_proxy, split_address
from harvester.protocol.private_networks import check_source_address
from harvester.source_edits import read_rules
from mappings.refusal import Refusal
from store.collections.collections import find_collection
from store.names import check_source_name
from store.union.sources import Source, SourceOptions, find_source
from web.context import home
from web.languages import translated
from web.staff.forms import REQUIRED, CheckboxField, StaffForm, clean_and_strip, strip

MAX_DELAY_SECONDS = 3600

_HOST_AND_PATH = re.compile(r"\s*\w+://[^/@:]+(:\d+)?/")
_SCHEME_AND_CREDENTIALS = re.compile(r"^(\s*\w+://)?.*@", re.DOTALL)


def remove_credentials(address: str) -> str:
    """It works on a malformed address too, since that is the kind that comes back in a form."""
    if _HOST_AND_PATH.match(address):
        # An @ further on, in the path or the query, is no password.
        return address
    return _SCHEME_AND_CREDENTIALS.sub(r"\1", address)


class AddressField(StringField):
    """Its data keeps a user and password that the address has. The page gets the address without them."""

    def _value(self) -> str:
        return remove_credentials(self.data or "")


class SourceNameForm(StaffForm):
    """A part of `NewSourceForm`. It stands first because WTForms lists fields in the order of their declaration."""

    name = StringField(
        lazy_gettext("Short name"),
        description=lazy_gettext("It goes into addresses: English letters, digits and hyphens, like bronzes-2024."),
        filters=[strip],
        render_kw=REQUIRED,
    )

    def validate_name(self, field: Field) -> None:
        try:
            check_source_name(field.data)
        except Refusal:
            message = gettext('Use up to 64 English letters, digits, hyphens, dots and underscores, and not "sets".')
            raise ValidationError(message) from None
        with home().database.reading() as reading:
            if find_source(reading, field.data) or find_collection(reading, field.data):
                raise ValidationError(gettext("This name is taken. Choose another."))


class SourceAddressForm(StaffForm):
    """All that is needed to check a provider that is no source yet."""

    url = AddressField(lazy_gettext("OAI-PMH address"), filters=[strip], widget=URLInput(), render_kw=REQUIRED)

    def validate_url(self, field: Field) -> None:
        try:
            base_url, _ = split_address(field.data)
        except Refusal:
            message = gettext("Give the source's base URL, like https://museum.example.org/oai.")
            raise ValidationError(message) from None
        _validate_public(base_url)


class SourceForm(SourceAddressForm):
    FIELD_BY_CODE: ClassVar = {"source.bad_token": "token"}

    title = StringField(
        lazy_gettext("Name for readers"),
        description=lazy_gettext("If empty, the name that the source gives itself."),
        filters=[clean_and_strip],
    )
    schedule = StringField(
        lazy_gettext("Schedule"),
        description=lazy_gettext(
            "Minute, hour, day, month and weekday: 30 2 * * * is 02:30 each night. "
            "If empty, it is harvested only on request."
        ),
        filters=[strip],
    )
    prefix = StringField(
        lazy_gettext("Format (metadataPrefix)"),
        description=lazy_gettext("If empty, the richest that can be read."),
        filters=[clean_and_strip],
    )
    sets = StringField(
        lazy_gettext("Sets (setSpec)"),
        description=lazy_gettext("With spaces between them. If empty, everything."),
        filters=[strip],
    )
    user = StringField(lazy_gettext("Account"), filters=[clean_and_strip])
    password = PasswordField(lazy_gettext("Password"))
    token = PasswordField(lazy_gettext("Or a bearer token"))
    forget = CheckboxField(lazy_gettext("Forget the stored password and token"))
    delay = StringField(lazy_gettext("Seconds between requests"), filters=[strip])
    proxy = AddressField(
        lazy_gettext("Proxy"),
        description=lazy_gettext("A password in its address is kept, and not shown."),
        filters=[strip],
    )
    repeat_arguments = CheckboxField(lazy_gettext("Send the query again with each resumption token"))
    ignore_list_size = CheckboxField(lazy_gettext("Ignore the list size that the source announces"))

    @classmethod
    def from_source(cls, source: Source) -> Self:
        options = source.options
        data = {
            "url": source.url,
            "title": options.title,
            "schedule": options.schedule,
            "prefix": options.prefix,
            "sets": " ".join(options.sets),
            "user": options.user,
            "delay": f"{options.delay:g}",
            "proxy": options.proxy,
            "repeat_arguments": options.repeat_arguments,
            "ignore_list_size": options.ignore_list_size,
        }
        return cls(data=data)

    def validate_schedule(self, field: Field) -> None:
        if not field.data:
            return
        try:
            parse_cron(field.data, None)
        except Refusal:
            raise ValidationError(gettext("Give five parts that name a real time, like 30 2 * * *.")) from None

    def validate_delay(self, field: Field) -> None:
        message = gettext("Give a number of seconds, from 0 to 3600.")
        try:
            seconds = self._delay_seconds()
        except ValueError:
            raise ValidationError(message) from None
        if not 0 <= seconds <= MAX_DELAY_SECONDS:
            raise ValidationError(message)

    def validate_proxy(self, field: Field) -> None:
        if not field.data:
            return
        try:
            check_proxy(field.data)
        except Refusal:
            raise ValidationError(gettext("Give the proxy's address, like http://proxy.example.org:3128.")) from None
        _validate_public(field.data)

    def option_changes(self, stored: SourceOptions) -> dict[str, Any]:
        """By the attributes of `SourceOptions`. What is left out stays as it is stored."""
        changes = {
            "title": self.title.data or None,
            "schedule": clean_and_strip(self.schedule.data) or None,
            "prefix": self.prefix.data or None,
            "sets": tuple(dict.fromkeys(self.sets.data.split())),
            "user": self.user.data or None,
            "delay": self._delay_seconds(),
            "repeat_arguments": self.repeat_arguments.data,
            "ignore_list_size": self.ignore_list_size.data,
            "is_public_only": True,
        }
        # The page showed the proxy without its password, which stays if the address comes back unchanged.
        if self.proxy.data != remove_credentials(stored.proxy or ""):
            changes["proxy"] = self.proxy.data or None
        return changes | self._credential_changes()

    def _credential_changes(self) -> dict[str, str | None]:
        """A secret that is left empty stays. One typed in its own box wins over one in the address."""
        changes: dict[str, str | None] = {}
        if self.forget.data:
            changes["password"] = None
            changes["token"] = None
        _, credentials_in_address = split_address(self.url.data)
        changes.update(credentials_in_address)
        if self.password.data:
            changes["password"] = self.password.data
        if self.token.data:
            changes["token"] = self.token.data
        return changes

    def _delay_seconds(self) -> float:
        return float(self.delay.data or 0)


class NewSourceForm(SourceNameForm, SourceForm):
    FIELD_BY_CODE: ClassVar = {
        **SourceForm.FIELD_BY_CODE,
        "source.name_taken": "name",
        "source.name_of_a_collection": "name",
    }


class SourceRulesForm(StaffForm):
    rules = TextAreaField(lazy_gettext("Rules, in YAML"))

    # Set by `validate`. An empty box gives None.
    parsed_rules: dict[str, Any] | None = None

    @classmethod
    def from_source(cls, source: Source) -> Self:
        if not source.options.rules:
            return cls()
        return cls(rules=yaml.safe_dump(dict(source.options.rules), allow_unicode=True, sort_keys=False))

    def validate_rules(self, field: Field) -> None:
        try:
            self.parsed_rules = read_rules(field.data)
        except Refusal as refusal:
            raise ValidationError(translated(refusal)) from None


def _validate_public(address: str) -> None:
    try:
        check_source_address(address, SourceOptions(is_public_only=True), home().settings)
    except Refusal as refusal:
        raise ValidationError(translated(refusal)) from None
