"""A source's form: what it shows, which is never a secret, and what it sends."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from flask_babel import gettext

from harvester.cron import trigger_of
from harvester.protocol.addresses import check_proxy, split_address
from harvester.protocol.private_networks import check_entered
from mappings.markup import clean
from mappings.refusal import Refusal
from store.names import check_name
from store.union.sources import Source, SourceOptions
from web.context import home
from web.languages import translated

_TEXTS = ("title", "prefix", "schedule", "user")
_SWITCHES = ("repeat_arguments", "ignore_list_size")
_SECRETS = ("password", "token")
_LONGEST_DELAY = 3600


def without_credentials(address: str) -> str:
    return re.sub(r"^(\s*\w+://)?.*@", r"\1", address, flags=re.DOTALL) if _has_credentials(address) else address


def _has_credentials(address: str) -> bool:
    """An @ further on, in a sound address's path or query, is no password."""
    return "@" in address and not re.match(r"\s*\w+://[^/@:]+(:\d+)?/", address)


def as_stored(source: Source) -> dict[str, Any]:
    options = source.options
    return {name: getattr(options, name) for name in (*_TEXTS, *_SWITCHES)} | {
        "url": source.url,
        "sets": " ".join(options.sets),
        "delay": f"{options.delay:g}",
        "proxy": without_credentials(options.proxy or ""),
    }


def as_typed(form: Mapping[str, str]) -> dict[str, Any]:
    kept = {name: value for name, value in form.items() if name not in _SECRETS}
    return kept | {name: without_credentials(form.get(name, "")) for name in ("url", "proxy")}


def errors_in(form: Mapping[str, str], *, is_new: bool) -> dict[str, str]:
    naming = gettext('Use up to 64 English letters, digits, hyphens, dots and underscores, and not "sets".')
    found = {
        "name": is_new and _unless(lambda: check_name(form.get("name", "").strip(), "source"), naming),
        "url": address_error(form.get("url", "").strip()),
        "proxy": (proxy := form.get("proxy", "").strip()) and _proxy_error(proxy),
        "schedule": (line := form.get("schedule", "").strip())
        and _unless(lambda: trigger_of(line, None), gettext("Give five parts that name a real time, like 30 2 * * *.")),
        "delay": _delay(form) is None and gettext("Give a number of seconds, from 0 to 3600."),
    }
    return {name: message for name, message in found.items() if message}


def address_error(url: str) -> str | None:
    unsound = gettext("Give the source's base URL, like https://museum.example.org/oai.")
    return _unless(lambda: split_address(url), unsound) or _private(split_address(url)[0])


def changes_in(form: Mapping[str, str], stored: SourceOptions) -> dict[str, Any]:
    """A secret that is left empty stays, as does the password of a proxy whose address is unchanged."""
    changes: dict[str, Any] = {name: clean(form.get(name, "")).strip() or None for name in _TEXTS}
    changes |= {name: name in form for name in _SWITCHES}
    changes |= {
        "sets": tuple(dict.fromkeys(form.get("sets", "").split())),
        "delay": _delay(form),
        "is_public_only": True,
    }
    if (proxy := form.get("proxy", "").strip()) != without_credentials(stored.proxy or ""):
        changes["proxy"] = proxy or None
    changes |= dict.fromkeys(_SECRETS) if "forget" in form else {}
    return changes | split_address(form["url"].strip())[1] | {name: form[name] for name in _SECRETS if form.get(name)}


def _proxy_error(proxy: str) -> str | None:
    unsound = gettext("Give the proxy's address, like http://proxy.example.org:3128.")
    return _unless(lambda: check_proxy(proxy), unsound) or _private(proxy)


def _private(address: str) -> str | None:
    return _unless(lambda: check_entered(address, SourceOptions(is_public_only=True), home().settings))


def _delay(form: Mapping[str, str]) -> float | None:
    try:
        seconds = float(form.get("delay", "").strip() or 0)
    except ValueError:
        return None
    return seconds if 0 <= seconds <= _LONGEST_DELAY else None


def _unless(check: Callable[[], object], message: str | None = None) -> str | None:
    try:
        check()
    except Refusal as refusal:
        return message or translated(refusal)
    return None
