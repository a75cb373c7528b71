"""The interface's language: the one chosen with the switch, else the browser's."""

from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, has_request_context, request
from flask_babel import Babel, Domain

from mappings.messages import Message, filled, message_of

TAGS = {"zh": "zh-Hant-TW", "en": "en"}
TRANSLATIONS = Path(__file__).with_name("translations")

_LOCALES = {"zh": "zh_Hant_TW", "en": "en_GB"}
_COOKIE_SECONDS = 365 * 86_400


def language() -> str:
    """A key of `TAGS`. A browser that asks only for other languages gets English, and one that names none, Chinese."""
    preferences = [request.args.get("lang", ""), request.cookies.get("lang", ""), *request.accept_languages.values()]
    for tag in preferences:
        code = tag[:2].lower()
        if code in TAGS:
            return code
    if request.accept_languages:
        return "en"
    return "zh"


@cache
def _catalogs() -> list[Catalog]:
    """Read as the server starts, so that no binary has to be kept in step with the .po files."""
    catalogs = []
    for path in sorted(TRANSLATIONS.glob("*.po")):
        with path.open("rb") as source:
            catalogs.append(read_po(source, locale=_LOCALES["zh"]))
    return catalogs


@cache
def _chinese_translations() -> Translations:
    """For gettext, in views and templates."""
    merged = Translations()
    for catalog in _catalogs():
        compiled = BytesIO()
        write_mo(compiled, catalog)
        part = Translations(BytesIO(compiled.getvalue()))
        merged.merge(part)
        merged.plural = part.plural
    return merged


@cache
def _chinese_templates() -> dict[str, str]:
    """By each message's code; and by its English, for those that release 0.1.0 stored without one."""
    templates = {}
    for catalog in _catalogs():
        for entry in catalog:
            if entry.context and entry.string:
                templates[entry.context] = str(entry.string)
                templates[str(entry.id)] = str(entry.string)
    return templates


class _PoFileDomain(Domain):
    """Flask-Babel's own domain reads compiled .mo files. With this one, `gettext` and `lazy_gettext` read ours."""

    def get_translations(self) -> NullTranslations:
        if has_request_context() and language() == "zh":
            return _chinese_translations()
        return NullTranslations()


def install(app: Flask) -> None:
    babel = Babel(app, locale_selector=_select_locale)
    babel.domain_instance = _PoFileDomain()
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.filters["translated"] = translated
    app.context_processor(_template_variables)
    app.after_request(_remember_language)


def _select_locale() -> str:
    return _LOCALES[language()]


def _template_variables() -> dict[str, str]:
    code = language()
    return {"language": code, "language_tag": TAGS[code]}


def _remember_language(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
        if request.args.get("lang") in TAGS:
            response.set_cookie("lang", language(), max_age=_COOKIE_SECONDS, samesite="Lax", httponly=True)
    return response


def translated(message: object) -> str:
    """A `Message`, or an error that has one, in the reader's language. Anything else is shown as it is."""
    if isinstance(message, Exception):
        message = message_of(message)
    if not isinstance(message, Message) or language() != "zh":
        return str(message)
    parameters = {name: translated(value) for name, value in message.parameters.items()}
    template = _chinese_templates().get(message.code or message.template, message.template)
    try:
        return filled(template, parameters)
    except KeyError:
        # It was stored by an earlier version, with other parameters than its code has now.
        return filled(message.template, parameters)
