"""The interface's language: the one chosen with the switch, else the browser's."""

from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, request
from flask_babel import Babel, Domain

from mappings.messages import Message, filled, message_of

TAGS = {"zh": "zh-Hant-TW", "en": "en"}
TRANSLATIONS = Path(__file__).with_name("translations")

_LOCALES = {"zh": "zh_Hant_TW", "en": "en_GB"}
_YEAR = 365 * 86_400


def language() -> str:
    chosen = (request.args.get("lang", ""), request.cookies.get("lang", ""), *request.accept_languages.values())
    known = (code for each in chosen if (code := each[:2].lower()) in TAGS)
    return next(known, "en" if request.accept_languages else "zh")


@cache
def _catalogs() -> list[Catalog]:
    """Read as the server starts, so that no binary has to be kept in step with the .po files."""
    catalogs = []
    for path in sorted(TRANSLATIONS.glob("*.po")):
        with path.open("rb") as source:
            catalogs.append(read_po(source, locale=_LOCALES["zh"]))
    return catalogs


@cache
def _chinese() -> Translations:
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


class _Catalogues(Domain):
    def get_translations(self) -> NullTranslations:
        return _chinese() if request and language() == "zh" else NullTranslations()


def install(app: Flask) -> None:
    babel = Babel(app, locale_selector=lambda: _LOCALES[language()])
    vars(babel)["domain_instance"] = _Catalogues()
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.context_processor(lambda: {"language": language(), "language_tag": TAGS[language()]})
    app.jinja_env.filters["translated"] = translated
    app.after_request(_remember)


def _remember(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
        if request.args.get("lang") in TAGS:
            response.set_cookie("lang", language(), max_age=_YEAR, samesite="Lax", httponly=True)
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
