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
        return ZoneInfo(self.time_zone) if self.time_zone else None

    def now(self) -> datetime:
        return datetime.now().astimezone(self.zone)


def _is_zone(name: str) -> bool:
    try:
        return bool(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


_DEFAULTS = {each.name: each.default for each in fields(Settings)}
_MAY_BE_ZERO = ("harvest_retries", "harvest_overlap_seconds", "harvest_longest_wait_seconds", "full_harvest_days")
_RULES: dict[str, tuple[Callable[[str], object], str]] = {
    "name": (str.strip, "the institution's name"),
    "repository_id": (
        re.compile(r"([a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+)?").fullmatch,
        "a domain name whose every part starts with a letter, like museum.example.org",
    ),
    "base_url": (
        re.compile(r"(https?://[\w.\-\[\]:]+(/[\w.~%/-]*)?)?", re.ASCII).fullmatch,
        "the address of the site's home page, like https://museum.example.org",
    ),
    "admin_email": (re.compile(r"[^\s@]+@[^\s@]+\.[^\s@]+").fullmatch, "an e-mail address, like admin@example.org"),
    "notify_webhook": (re.compile(r"(https?://\S+)?").fullmatch, "an http or https address"),
    "notify_email": (re.compile(r"([^\s@]+@[^\s@]+)?").fullmatch, "an e-mail address"),
    "smtp_security": (("starttls", "tls", "none").__contains__, "starttls, tls or none"),
    "log_format": (("text", "json").__contains__, "text or json"),
    "trusted_proxy": (re.compile(r"([0-9a-fA-F.:]+|\*)?").fullmatch, "the proxy's IP address, like 127.0.0.1"),
    "elasticsearch_prefix": (re.compile(r"[a-z][a-z0-9_-]{0,60}").fullmatch, "a name in small letters, like lianmu"),
    "time_zone": (lambda name: not name or _is_zone(name), "a time zone's name, like Asia/Taipei"),
}


def load_settings(folder: Path) -> Settings:
    path = folder / FILE_NAME
    chosen = {name: checked(name, value, str(path)) for name, value in _read(path).items()}
    for name in _DEFAULTS:
        if value := os.environ.get(variable := f"LIANMU_{name.upper()}"):
            chosen[name] = checked(name, value, variable)
    return Settings(**chosen)


def save_settings(folder: Path, changes: Mapping[str, str]) -> None:
    """Change some settings, keeping the rest of the file with its comments."""
    import tomlkit

    path = folder / FILE_NAME
    heading = "# Settings of this installation. A variable such as LIANMU_BASE_URL overrides its line here.\n"
    document = tomlkit.parse(path.read_text("utf-8-sig") if path.exists() else heading)
    document.update(changes)
    write_atomically(path, tomlkit.dumps(document))


def checked(name: str, value: Any, place: str) -> Any:
    if name not in _DEFAULTS:
        near = get_close_matches(name, _DEFAULTS, n=1)
        cure = f'Did you mean "{near[0]}"?' if near else "See docs/settings.md."
        raise Refusal(f'{place}: there is no setting "{name}". {cure}')
    if isinstance(_DEFAULTS[name], bool):
        return _switch(name, value, place)
    if isinstance(_DEFAULTS[name], int):
        least = 0 if name in _MAY_BE_ZERO else 1
        if not re.fullmatch(r"[0-9]{1,12}", str(value)) or int(value) < least:
            raise Refusal(f'{place}: {name} should be a whole number, {least} or more, not "{value}".')
        return int(value)
    is_valid, should_be = _RULES.get(name, (lambda _: True, "text in quotes"))
    if not isinstance(value, str) or not is_valid(value):
        raise Refusal(f'{place}: {name} should be {should_be}, not "{value}".')
    return value.rstrip("/").removesuffix("/oai") if name == "base_url" else value


def _switch(name: str, value: Any, place: str) -> bool:
    answers = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
    if str(value).lower() not in answers:
        raise Refusal(f'{place}: {name} should be true or false, not "{value}".')
    return answers[str(value).lower()]


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except UnicodeDecodeError:
        raise Refusal(f"{path} is not UTF-8. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f'{path}: {error}. A line looks like: name = "Example Museum"') from None
