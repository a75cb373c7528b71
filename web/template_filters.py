"""The filters and functions that templates use."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from urllib.parse import urlencode, urlsplit

from flask import Flask, request
from flask_babel import gettext
from markupsafe import Markup, escape

from mappings.characters import spans
from mappings.languages import language_of
from mappings.markup import web_link
from mappings.queries import quote_phrase
from web.context import home, site

_EXCERPT = 180
_LABELLED = re.compile(r"([\w/]{2,8})：(.+)", re.DOTALL)

Phrases = Sequence[Sequence[str]]


def marked(text: str, phrases: Phrases) -> Markup:
    if not phrases:
        return escape(text)
    pieces = []
    done = 0
    for start, end in spans(text, phrases):
        pieces.append(text[done:start])
        pieces.append(Markup("<mark>{}</mark>").format(text[start:end]))
        done = end
    pieces.append(text[done:])
    return Markup().join(pieces)


def excerpt(texts: Sequence[str], phrases: Phrases) -> str:
    """The stretch around the first match among the texts; else the opening of the first."""
    if not texts:
        return ""
    text, position = _first_match(texts, phrases)
    length = _EXCERPT
    if language_of(text[:_EXCERPT]) != "en":
        # A Han character is twice as wide.
        length //= 2
    start = max(0, position - length // 4)
    shown = text[start : start + length]
    if start > 0:
        shown = "…" + shown
    if start + length < len(text):
        shown += "…"
    return shown


def _first_match(texts: Sequence[str], phrases: Phrases) -> tuple[str, int]:
    if phrases:
        for text in texts:
            for start, _end in spans(text[:20_000], phrases):
                return text, start
    return texts[0], 0


def by_label(notes: Sequence[str]) -> dict[str, list[str]]:
    """Notes such as 紋飾：獸面紋 under their labels, and the rest under none."""
    grouped: dict[str, list[str]] = {"": []}
    for note in notes:
        labelled = _LABELLED.fullmatch(note)
        if labelled:
            grouped.setdefault(labelled[1], []).append(labelled[2])
        else:
            grouped[""].append(note)
    return grouped


def year(number: int) -> str:
    if number < 0:
        return gettext("%(year)s BCE", year=-number)
    return str(number)


def years(first: int | None, last: int | None) -> str:
    ends = [year(end) for end in (first, last) if end is not None]
    return "–".join(dict.fromkeys(ends))


def day(moment: int) -> str:
    return f"{_local_time(moment):%Y-%m-%d}"


def minute(moment: int) -> str:
    return f"{_local_time(moment):%Y-%m-%d %H:%M}"


def _local_time(moment: int) -> datetime:
    return datetime.fromtimestamp(moment).astimezone(home().settings.zone)


def host(link: str) -> str:
    return urlsplit(link).hostname or ""


def url_with(**changes: Any) -> str:
    """This page's address with some arguments changed. None takes one away."""
    arguments: dict[str, Any] = request.args.to_dict(flat=False) | {"lang": None} | changes
    pairs = []
    for name, values in arguments.items():
        if not isinstance(values, list):
            values = [values]
        pairs += [(name, value) for value in values if value not in (None, "")]
    return "?" + urlencode(pairs)


def site_name() -> str:
    return home().settings.name


def install(app: Flask) -> None:
    for function in (marked, excerpt, by_label, year, day, minute, web_link, host):
        app.add_template_filter(function)
    app.add_template_filter(quote_phrase, "quoted")
    app.add_template_filter(language_of, "lang_of")
    app.add_template_filter("{:,}".format, "grouped")
    app.jinja_env.globals.update(url_with=url_with, years=years, site=site, site_name=site_name)
