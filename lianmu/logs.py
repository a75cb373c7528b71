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
_SECRETS = (
    re.compile(r"(/staff/welcome/)[^\s/\"']+"),
    re.compile(r"(://)[^\s/]+(?=@)"),
    re.compile(r"(://[^\s?]+\?)[^\s\"']+"),
    re.compile(r"\b(Bearer )\S+"),
    # Tokens, sign-ins and invitations all have this shape.
    re.compile(r"()(?<![0-9a-f])[0-9a-f]{48}(?![0-9a-f])"),
    # A failed statement quotes its values, which may be private fields.
    re.compile(r"(\[parameters: |\bDETAIL: ).*"),
)
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_DETAILS = ("request", "run")
_MAX_WAITING_LINES = 5000
_SECONDS_TO_FLUSH = 1
_STANDARD_ERROR = 2


class LineFormatter(logging.Formatter):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._is_json = settings.log_format == "json"
        self._secrets = _secrets_in(settings)

    def format(self, record: logging.LogRecord) -> str:
        event = self._hidden(self._event(record))
        if self._is_json:
            line = json.dumps(event, ensure_ascii=False, default=str)
            return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", line)
        line = " ".join(event[name] for name in ("time", "level", "message", "exception") if name in event)
        return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], line)

    def _event(self, record: logging.LogRecord) -> dict[str, Any]:
        return {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage().strip(),
            **{name: vars(record)[name] for name in _DETAILS if name in vars(record)},
            **({"exception": self.formatException(record.exc_info)} if record.exc_info else {}),
        }

    def _hidden(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: self._hidden(each) for name, each in value.items()}
        if isinstance(value, list):
            return [self._hidden(each) for each in value]
        if isinstance(value, str):
            for secret in self._secrets:
                value = secret.sub(rf"\1{_HIDDEN}", value)
        return value


def _secrets_in(settings: Settings) -> list[re.Pattern[str]]:
    known = [settings.smtp_password, settings.metrics_token, settings.elasticsearch_api_key, settings.notify_webhook]
    for address in (settings.database_url, settings.elasticsearch_url):
        with suppress(ValueError):
            known.append(unquote(urlsplit(address).password or ""))
    return [*(re.compile(rf"()(?<!\w){re.escape(each)}(?!\w)") for each in known if each), *_SECRETS]


class _Unhurried(logging.Handler):
    """Where nobody reads standard error, lines are dropped and counted, and the work goes on."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: Queue[str] = Queue(_MAX_WAITING_LINES)
        self._dropped = 0
        Thread(target=self._write, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            if self._dropped:
                words = f"{self._dropped} lines were dropped, because standard error was not being read."
                notice = logging.LogRecord(__name__, logging.WARNING, "", 0, words, None, None)
                self._waiting.put_nowait(self.format(notice))
                self._dropped = 0
            self._waiting.put_nowait(self.format(record))
        except Full:
            self._dropped += 1
        except Exception:
            self.handleError(record)

    def flush(self) -> None:
        deadline = time.monotonic() + _SECONDS_TO_FLUSH
        while self._waiting.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.01)

    def _write(self) -> None:
        while True:
            line = f"{self._waiting.get()}\n".encode(errors="replace")
            # Not through sys.stderr, whose lock a blocked write would keep from the interpreter as it exits.
            with suppress(OSError):
                while line:
                    line = line[os.write(_STANDARD_ERROR, line) :]
            self._waiting.task_done()


@contextmanager
def logged(settings: Settings) -> Iterator[None]:
    levels = {
        "harvester": logging.INFO,
        "lianmu": logging.INFO,
        "web.requests": logging.INFO if settings.log_format == "json" else logging.WARNING,
        # waitress warns whenever a request waits for a thread, which is ordinary under load.
        "waitress.queue": logging.ERROR,
    }
    for name, level in levels.items():
        logging.getLogger(name).setLevel(level)
    handler = _Unhurried()
    handler.setFormatter(LineFormatter(settings))
    logging.root.addHandler(handler)
    logging.captureWarnings(True)
    try:
        yield
    finally:
        handler.flush()
        logging.root.removeHandler(handler)
