"""Reads, in bounded memory and without its files, a form that was refused before it had been read whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from urllib.parse import unquote_plus, unquote_to_bytes

from flask import current_app, request
from werkzeug.exceptions import HTTPException
from werkzeug.sansio import multipart
from werkzeug.wsgi import LimitedStream

_CHUNK_BYTES = 64 * 1024
_MAX_VALUES = 10_000


@dataclass
class FormContent:
    values: list[tuple[str, str]] = field(default_factory=list)
    # The names of the fields in which a file was chosen.
    file_fields: list[str] = field(default_factory=list)
    # Whether any value had to be left out.
    is_partial: bool = False


class _Collector:
    """Takes values piece by piece. One that there is no room for is left out whole, and those after it are kept."""

    def __init__(self, room: int) -> None:
        self.content = FormContent()
        self._room = room
        self._pending: bytearray | None = bytearray()

    def add(self, piece: bytes) -> None:
        if self._pending is None:
            return
        self._pending += piece
        if len(self._pending) > self._room:
            self._pending = None

    def end_value(self) -> bytes | None:
        pending = self._pending
        self._pending = bytearray()
        if pending is None or len(self.content.values) >= _MAX_VALUES:
            self.content.is_partial = True
            return None
        self._room -= len(pending)
        return bytes(pending)


def read_form_content() -> FormContent:
    # Twice what is accepted, so that a text which is somewhat too long comes back to be shortened.
    collector = _Collector(room=2 * current_app.config["MAX_CONTENT_LENGTH"])
    try:
        if request.mimetype == "multipart/form-data":
            _read_multipart(collector)
        elif request.mimetype == "application/x-www-form-urlencoded":
            _read_urlencoded(collector)
    except (HTTPException, OSError, ValueError):
        collector.content.is_partial = True
    return collector.content


def _chunks() -> Iterator[bytes]:
    body: IO[bytes] = request.environ["wsgi.input"]
    # The first reading may have stopped midway. waitress has the whole body, in memory or in a file.
    if hasattr(body, "seek"):
        body.seek(0)
    stream = LimitedStream(body, request.content_length or 0)
    while chunk := stream.read(_CHUNK_BYTES):
        yield chunk


def _read_urlencoded(collector: _Collector) -> None:
    for chunk in _chunks():
        *endings, beginning = chunk.split(b"&")
        for ending in endings:
            collector.add(ending)
            _end_pair(collector)
            if len(collector.content.values) >= _MAX_VALUES:
                collector.content.is_partial = True
                return
        collector.add(beginning)
    _end_pair(collector)


def _end_pair(collector: _Collector) -> None:
    pair = collector.end_value()
    if pair is None:
        return
    name, _, value = pair.partition(b"=")
    text = unquote_to_bytes(value.replace(b"+", b" ")).decode(errors="replace")
    collector.content.values.append((unquote_plus(name.decode(errors="replace")), text))


def _read_multipart(collector: _Collector) -> None:
    text_field = None
    for event in _multipart_events():
        if isinstance(event, multipart.File):
            text_field = None
            if event.filename:
                collector.content.file_fields.append(event.name)
        elif isinstance(event, multipart.Field):
            text_field = event.name
        elif isinstance(event, multipart.Data) and text_field is not None:
            collector.add(event.data)
            if not event.more_data and (value := collector.end_value()) is not None:
                collector.content.values.append((text_field, value.decode(errors="replace")))


def _multipart_events() -> Iterator[multipart.Event]:
    boundary = request.mimetype_params.get("boundary", "").encode()
    decoder = multipart.MultipartDecoder(boundary, max_form_memory_size=4 * _CHUNK_BYTES, max_parts=_MAX_VALUES)
    for chunk in _chunks():
        decoder.receive_data(chunk)
        while not isinstance(event := decoder.next_event(), multipart.NeedData):
            yield event
