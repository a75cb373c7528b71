"""The filters and functions that templates use."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from urllib.parse import urlencode, urlsplit

from flask import Flask, request
from flask_babel import gettext
from markupsafe import Markup

from mappings.characters import spans
from mappings.languages import language_of
from mappings.markup import web_link
from mappings.queries import quoted
from web.context import home, site

_EXCERPT = 180
_LABELLED = re.compile(r"([\w/]{2,8})：(.+)", re.DOTALL)

Phrases = Sequence[Sequence[str]]


def marked(text: str, phrases: Phrases) -> Markup:
    pieces, done = [], 0
    for start, end in spans(text, phrases) if phrases else ():
        pieces += [text[done:start], Markup("<mark>{}</mark>").format(text[start:end])]
        done = end
    return Markup().join([*pieces, text[done:]])


def excerpt(texts: Sequence[str], phrases: Phrases) -> str:
    """The stretch around the first match among the texts; else the opening of the first."""
    matches = ((text, found[0][0]) for text in texts if phrases and (found := spans(text[:20_000], phrases)))
    text, at = next(matches, (texts[0] if texts else "", 0))
    length = _EXCERPT if language_of(text[:_EXCERPT]) == "en" else _EXCERPT // 2
    start = max(0, at - length // 4)
    return "…" * (start > 0) + text[start : start + length] + "…" * (start + length < len(text))


def by_label(notes: Sequence[str]) -> dict[str, list[str]]:
    """Notes such as 紋飾：獸面紋 under their labels, and the rest under none."""
    grouped: dict[str, list[str]] = {"": []}
    for note in notes:
        found = _LABELLED.fullmatch(note)
        grouped.setdefault(found[1] if found else "", []).append(found[2] if found else note)
    return grouped


def year(number: int) -> str:
    return gettext("%(year)s BCE", year=-number) if number < 0 else str(number)


def years(first: int | None, last: int | None) -> str:
    return "–".join(dict.fromkeys(year(each) for each in (first, last) if each is not None))


def day(moment: int) -> str:
    return f"{datetime.fromtimestamp(moment).astimezone(home().settings.zone):%Y-%m-%d}"


def minute(moment: int) -> str:
    return f"{datetime.fromtimestamp(moment).astimezone(home().settings.zone):%Y-%m-%d %H:%M}"


def here(**changes: Any) -> str:
    """This page's address with some arguments changed. None takes one away."""
    arguments: dict[str, Any] = request.args.to_dict(flat=False) | {"lang": None} | changes
    listed = {name: value if isinstance(value, list) else [value] for name, value in arguments.items()}
    return "?" + urlencode([(name, each) for name, found in listed.items() for each in found if each not in (None, "")])


def install(app: Flask) -> None:
    filters = (marked, excerpt, by_label, quoted, year, day, minute, web_link)
    app.jinja_env.filters.update({each.__name__: each for each in filters})
    app.jinja_env.filters.update(
        lang_of=language_of, grouped="{:,}".format, host=lambda link: urlsplit(link).hostname or ""
    )
    app.jinja_env.globals.update(here=here, years=years, site=site, site_name=lambda: home().settings.name)
