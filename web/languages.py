"""The interface's language: the one chosen with the switch, else the browser's."""

from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, Response, request
from flask_babel import Babel, Domain

from mappings.wording import Worded, said_by

TAGS = {"zh": "zh-Hant-TW", "en": "en"}
TRANSLATIONS = Path(__file__).with_name("translations")

_LOCALES = {"zh": "zh_Hant_TW", "en": "en_GB"}
_YEAR = 365 * 86_400


def language() -> str:
    chosen = (request.args.get("lang", ""), request.cookies.get("lang", ""), *request.accept_languages.values())
    known = (code for each in chosen if (code := each[:2].lower()) in TAGS)
    return next(known, "en" if request.accept_languages else "zh")


@cache
def _chinese() -> Translations:
    """Compiled as the server starts, so that no binary has to be kept in step with the .po files."""
    merged = Translations()
    for path in sorted(TRANSLATIONS.glob("*.po")):
        compiled = BytesIO()
        with path.open("rb") as source:
            write_mo(compiled, read_po(source, locale=_LOCALES["zh"]))
        part = Translations(BytesIO(compiled.getvalue()))
        merged.merge(part).plural = part.plural
    return merged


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
    """A refusal or a message from the lower packages, in the reader's language where it was worded for that."""
    message = said_by(message) if isinstance(message, Exception) else message
    if not isinstance(message, Worded):
        return str(message)
    values = {name: translated(value) for name, value in message.values.items()}
    # The empty message's translation would be the catalogue's own header.
    template = message.template and _Catalogues().get_translations().gettext(message.template)
    return template % values if values else template
