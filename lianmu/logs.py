"""The log of a long-running process: one line for each event, as text or JSON, with no secrets."""

import json
import logging
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from queue import Full, Queue
from threading import Thread
from typing import Any
from urllib.parse import unquote, urlsplit

from store.settings import Settings

_HIDDEN = "[hidden]"
# Each keeps its first group and hides the rest of its match.
_SECRET_PATTERNS = (
    # An invitation's link.
    re.compile(r"(/staff/welcome/)[^\s/\"']+"),
    # The user and password in an address, and its query, which may hold a key.
    re.compile(r"(://)[^\s/]+(?=@)"),
    re.compile(r"(://[^\s?]+\?)[^\s\"']+"),
    re.compile(r"\b(Bearer )\S+"),
    # Tokens, sign-ins and invitations all have this shape.
    re.compile(r"()(?<![0-9a-f])[0-9a-f]{48}(?![0-9a-f])"),
    # A failed statement quotes its values, which may be private fields.
    re.compile(r"(\[parameters: |\bDETAIL: ).*"),
)
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_EXTRA_FIELDS = ("request", "run")
_MAX_WAITING_LINES = 5000
_FLUSH_TIMEOUT_SECONDS = 1
_STANDARD_ERROR = 2


class LineFormatter(logging.Formatter):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._is_json = settings.log_format == "json"
        self._secret_patterns = [*_patterns_for_configured_secrets(settings), *_SECRET_PATTERNS]

    def format(self, record: logging.LogRecord) -> str:
        event = self._hide_secrets(self._build_event(record))
        if self._is_json:
            line = json.dumps(event, ensure_ascii=False, default=str)
            return _CONTROL_CHARACTERS.sub(_escape_for_json, line)
        line = " ".join(event[name] for name in ("time", "level", "message", "exception") if name in event)
        return _CONTROL_CHARACTERS.sub(_escape_for_text, line)

    def _build_event(self, record: logging.LogRecord) -> dict[str, Any]:
        event = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage().strip(),
        }
        for name in _EXTRA_FIELDS:
            if hasattr(record, name):
                event[name] = getattr(record, name)
        if record.exc_info:
            event["exception"] = self.formatException(record.exc_info)
        return event

    def _hide_secrets(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: self._hide_secrets(member) for name, member in value.items()}
        if isinstance(value, list):
            return [self._hide_secrets(item) for item in value]
        if isinstance(value, str):
            for pattern in self._secret_patterns:
                value = pattern.sub(rf"\1{_HIDDEN}", value)
        return value


def _escape_for_json(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def _escape_for_text(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()


def _patterns_for_configured_secrets(settings: Settings) -> list[re.Pattern[str]]:
    secrets = [settings.smtp_password, settings.metrics_token, settings.elasticsearch_api_key, settings.notify_webhook]
    for address in (settings.database_url, settings.elasticsearch_url):
        with suppress(ValueError):
            secrets.append(unquote(urlsplit(address).password or ""))
    return [re.compile(rf"()(?<!\w){re.escape(secret)}(?!\w)") for secret in secrets if secret]


class _NonBlockingHandler(logging.Handler):
    """Where nobody reads standard error, lines are dropped and counted, and the work goes on."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: Queue[str] = Queue(_MAX_WAITING_LINES)
        self._dropped = 0
        Thread(target=self._write_lines, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            if self._dropped:
                self._report_dropped_lines()
            self._waiting.put_nowait(self.format(record))
        except Full:
            self._dropped += 1
        except Exception:
            self.handleError(record)

    def _report_dropped_lines(self) -> None:
        message = f"{self._dropped} lines were dropped, because standard error was not being read."
        notice = logging.LogRecord(
            __name__, logging.WARNING, pathname="", lineno=0, msg=message, args=None, exc_info=None
        )
        self._waiting.put_nowait(self.format(notice))
        self._dropped = 0

    def flush(self) -> None:
        deadline = time.monotonic() + _FLUSH_TIMEOUT_SECONDS
        while self._waiting.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.01)

    def _write_lines(self) -> None:
        while True:
            line = f"{self._waiting.get()}\n".encode(errors="replace")
            # Not through sys.stderr, whose lock a blocked write would keep from the interpreter as it exits.
            with suppress(OSError):
                while line:
                    written = os.write(_STANDARD_ERROR, line)
                    line = line[written:]
            self._waiting.task_done()


@contextmanager
def configure_logging(settings: Settings) -> Iterator[None]:
    levels = {
        "harvester": logging.INFO,
        "lianmu": logging.INFO,
        "web.requests": logging.WARNING,
        # waitress warns whenever a request waits for a thread, which is ordinary under load.
        "waitress.queue": logging.ERROR,
    }
    if settings.log_format == "json":
        levels["web.requests"] = logging.INFO
    for name, level in levels.items():
        logging.getLogger(name).setLevel(level)
    handler = _NonBlockingHandler()
    handler.setFormatter(LineFormatter(settings))
    logging.root.addHandler(handler)
    logging.captureWarnings(True)
    try:
        yield
    finally:
        handler.flush()
        logging.root.removeHandler(handler)
