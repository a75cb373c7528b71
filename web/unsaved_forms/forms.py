"""What a request brings of a form, without its secrets and its files."""

import json
from dataclasses import asdict, dataclass
from urllib.parse import urlsplit

from flask import g, request

from web.context import site
from web.unsaved_forms.content import FormContent, read_form_content
from web.unsaved_forms.labels import ALL_LABELS, SECRET_LABELS, is_typed

# The field in which a form carries the token that makes it count once.
TOKEN_FIELD = "submission"

# An address is a secret only if it has a user or a password in it.
_ADDRESS_FIELDS = ("url", "proxy")
# The record form's scripts post to these, and read JSON.
_SCRIPT_ENDPOINTS = ("record_form.assist", "images.upload")


@dataclass(frozen=True)
class UnsavedForm:
    values: list[tuple[str, str]]
    secret_fields: list[str]
    file_fields: list[str]
    # The name of the collection that it is about, if any.
    collection: str = ""
    is_partial: bool = False

    @staticmethod
    def is_shown(name: str, value: str) -> bool:
        return is_typed(name) and value.strip() != ""

    @property
    def has_typing(self) -> bool:
        return any(self.is_shown(name, value) for name, value in self.values)

    @property
    def has_input(self) -> bool:
        return self.has_typing or self.is_partial or bool(self.secret_fields or self.file_fields)

    @property
    def has_token(self) -> bool:
        return TOKEN_FIELD in dict(self.values)

    @property
    def is_record_form(self) -> bool:
        return "version" in dict(self.values)

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> "UnsavedForm | None":
        try:
            sent = json.loads(text)
            return cls(
                values=[(str(name), str(value)) for name, value in sent["values"]],
                secret_fields=[name for name in sent["secret_fields"] if name in ALL_LABELS],
                file_fields=[str(name) for name in sent["file_fields"]],
                collection=str(sent["collection"]),
            )
        except (KeyError, ValueError, TypeError, RecursionError):
            return None


def is_script_request() -> bool:
    return request.endpoint in _SCRIPT_ENDPOINTS


def is_form_post() -> bool:
    is_staff_route = request.endpoint is not None and request.path.startswith("/staff/")
    return request.method == "POST" and is_staff_route and not is_script_request()


def load_form() -> None:
    """Notes that the form could be read. After a reading that failed, Werkzeug would give an empty or a half one."""
    if not is_form_post():
        return
    file_fields = [name for name, file in request.files.items(multi=True) if file]
    g.form_content = FormContent(list(request.form.items(multi=True)), file_fields)


def find_unsaved_form() -> UnsavedForm | None:
    """Another site's form is not offered for sending, which would undo the CSRF check."""
    if not is_form_post() or not _is_from_this_site():
        return None
    content: FormContent = g.get("form_content") or read_form_content()
    values = []
    secret_fields = []
    for name, value in content.values:
        if _is_secret(name, value):
            secret_fields.append(name)
        elif name != "csrf_token":
            values.append((name, value))
    return UnsavedForm(
        values=values,
        secret_fields=secret_fields,
        file_fields=list(dict.fromkeys(content.file_fields)),
        collection=(request.view_args or {}).get("name", ""),
        is_partial=content.is_partial,
    )


def _is_secret(name: str, value: str) -> bool:
    if name in _ADDRESS_FIELDS:
        return "@" in value
    return name in SECRET_LABELS and value != ""


def _is_from_this_site() -> bool:
    if "Sec-Fetch-Site" in request.headers:
        return request.headers["Sec-Fetch-Site"] == "same-origin"
    # Over plain HTTP a browser sends only this.
    if request.origin:
        return request.origin.partition("://")[2] in (request.host, urlsplit(site()).netloc)
    return True
