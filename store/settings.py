"""lianmu.toml, overridden by LIANMU_* environment variables. docs/settings.md describes each setting."""

import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from datetime import datetime, tzinfo
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from mappings.refusal import Refusal
from store.files import write_atomically

FILE_NAME = "lianmu.toml"
MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Settings:
    name: str = "Lianmu 聯目"
    repository_id: str = ""
    base_url: str = ""
    admin_email: str = "admin@example.org"
    time_zone: str = ""
    page_size: int = 1000
    harvest_retries: int = 4
    harvest_timeout_seconds: int = 60
    harvest_longest_wait_seconds: int = 600
    harvest_overlap_seconds: int = 60
    full_harvest_days: int = 7
    harvest_workers: int = 4
    allow_private_sources: bool = False
    notify_after_failures: int = 3
    notify_webhook: str = ""
    notify_email: str = ""
    smtp_host: str = ""
    smtp_port: int = 587
    smtp_security: str = "starttls"
    smtp_user: str = ""
    smtp_password: str = ""
    write_wait_seconds: int = 300
    max_import_megabytes: int = 500
    max_import_rows: int = 2_000_000
    max_unpacked_megabytes: int = 2048
    max_record_megabytes: int = 2
    max_page_megabytes: int = 100
    max_page_seconds: int = 300
    max_xml_depth: int = 100
    max_query_characters: int = 500
    max_query_terms: int = 50
    max_failed_sign_ins: int = 10
    sign_in_minutes: int = 15
    max_image_megabytes: int = 2048
    max_image_megapixels: int = 1000
    max_download_rows: int = 50_000
    max_direct_export_records: int = 2000
    database_url: str = ""
    elasticsearch_url: str = ""
    elasticsearch_api_key: str = ""
    elasticsearch_ca_file: str = ""
    elasticsearch_prefix: str = "lianmu"
    trusted_proxy: str = ""
    server_threads: int = 8
    log_format: str = "text"
    metrics_token: str = ""

    @property
    def zone(self) -> tzinfo | None:
        """None stands for the machine's own."""
        if not self.time_zone:
            return None
        return ZoneInfo(self.time_zone)

    def now(self) -> datetime:
        return datetime.now().astimezone(self.zone)


@dataclass(frozen=True)
class _TextRule:
    is_valid: Callable[[str], object]
    # Ends the sentence "It should be ...".
    expected: str


def _matching(pattern: str, expected: str, flags: int = 0) -> _TextRule:
    return _TextRule(re.compile(pattern, flags).fullmatch, expected)


def _is_time_zone(name: str) -> bool:
    if not name:
        return True
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


_DEFAULTS = {field.name: field.default for field in fields(Settings)}
_MAY_BE_ZERO = ("harvest_retries", "harvest_overlap_seconds", "harvest_longest_wait_seconds", "full_harvest_days")
_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_ANY_TEXT = _TextRule(lambda _: True, "text in quotes")
_TEXT_RULES = {
    "name": _TextRule(str.strip, "the institution's name"),
    "repository_id": _matching(
        r"([a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+)?",
        "a domain name whose every part starts with a letter, like museum.example.org",
    ),
    "base_url": _matching(
        r"(https?://[\w.\-\[\]:]+(/[\w.~%/-]*)?)?",
        "the address of the site's home page, like https://museum.example.org",
        re.ASCII,
    ),
    "admin_email": _matching(r"[^\s@]+@[^\s@]+\.[^\s@]+", "an e-mail address, like admin@example.org"),
    "notify_webhook": _matching(r"(https?://\S+)?", "an http or https address"),
    "notify_email": _matching(r"([^\s@]+@[^\s@]+)?", "an e-mail address"),
    "smtp_security": _matching(r"starttls|tls|none", "starttls, tls or none"),
    "log_format": _matching(r"text|json", "text or json"),
    "trusted_proxy": _matching(r"([0-9a-fA-F.:]+|\*)?", "the proxy's IP address, like 127.0.0.1"),
    "elasticsearch_prefix": _matching(r"[a-z][a-z0-9_-]{0,60}", "a name in small letters, like lianmu"),
    "time_zone": _TextRule(_is_time_zone, "a time zone's name, like Asia/Taipei"),
}
_NEW_FILE = "# Settings of this installation. A variable such as LIANMU_BASE_URL overrides its line here.\n"


def load_settings(folder: Path) -> Settings:
    path = folder / FILE_NAME
    values = {}
    for name, value in _read_file(path).items():
        values[name] = parse_setting(name, value, str(path))
    for name in _DEFAULTS:
        variable = f"LIANMU_{name.upper()}"
        if os.environ.get(variable):
            values[name] = parse_setting(name, os.environ[variable], variable)
    return Settings(**values)


def save_settings(folder: Path, changes: Mapping[str, str]) -> None:
    """Change some settings, keeping the rest of the file with its comments."""
    import tomlkit

    path = folder / FILE_NAME
    text = _NEW_FILE
    if path.exists():
        text = path.read_text("utf-8-sig")
    document = tomlkit.parse(text)
    document.update(changes)
    write_atomically(path, tomlkit.dumps(document))


def parse_setting(name: str, value: Any, place: str) -> Any:
    """The value as `Settings` holds it. `place` is the file, variable or option that gave it, for a refusal to name."""
    if name not in _DEFAULTS:
        raise _unknown_setting(name, place)
    default = _DEFAULTS[name]
    if isinstance(default, bool):
        return _parse_boolean(name, value, place)
    if isinstance(default, int):
        return _parse_number(name, value, place)
    return _parse_text(name, value, place)


def _unknown_setting(name: str, place: str) -> Refusal:
    similar = get_close_matches(name, _DEFAULTS, n=1)
    if similar:
        return Refusal(f'{place}: there is no setting "{name}". Did you mean "{similar[0]}"?')
    return Refusal(f'{place}: there is no setting "{name}". See docs/settings.md.')


def _parse_boolean(name: str, value: Any, place: str) -> bool:
    word = str(value).lower()
    if word not in _BOOLEANS:
        raise Refusal(f'{place}: {name} should be true or false, not "{value}".')
    return _BOOLEANS[word]


def _parse_number(name: str, value: Any, place: str) -> int:
    minimum = 0 if name in _MAY_BE_ZERO else 1
    if not re.fullmatch(r"[0-9]{1,12}", str(value)) or int(value) < minimum:
        raise Refusal(f'{place}: {name} should be a whole number, {minimum} or more, not "{value}".')
    return int(value)


def _parse_text(name: str, value: Any, place: str) -> str:
    rule = _TEXT_RULES.get(name, _ANY_TEXT)
    if not isinstance(value, str) or not rule.is_valid(value):
        raise Refusal(f'{place}: {name} should be {rule.expected}, not "{value}".')
    if name == "base_url":
        # In OAI-PMH a base URL is the endpoint's address, so that is easily given for the home page's.
        return value.rstrip("/").removesuffix("/oai")
    return value


def _read_file(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except UnicodeDecodeError:
        raise Refusal(f"{path} is not UTF-8. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f'{path}: {error}. A line looks like: name = "Example Museum"') from None
