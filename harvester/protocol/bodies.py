"""Reads and decompresses the body of a reply, within the limits of size and time."""

import time
import zlib
from typing import TYPE_CHECKING

from harvester.protocol.errors import HarvestError, TransientError, root_cause
from mappings.messages import Message
from store.settings import MEGABYTE, Settings
from store.union.repairs import Repair

if TYPE_CHECKING:
    import requests

_GZIP_SIGNATURE = b"\x1f\x8b"
_ZLIB_SIGNATURE = b"\x78"
_MAX_GZIP_LAYERS = 2
# zlib is told the format by its `wbits` argument.
_GZIP_FORMAT = 16 + zlib.MAX_WBITS
_ZLIB_FORMAT = zlib.MAX_WBITS
_RAW_DEFLATE_FORMAT = -zlib.MAX_WBITS


class BodyReader:
    """For one request, whose time starts when this is made."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._max_bytes = settings.max_page_megabytes * MEGABYTE
        self._deadline = time.monotonic() + settings.max_page_seconds
        self.repairs: list[str] = []

    def is_overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def timeout_error(self) -> TransientError:
        return TransientError(
            Message(
                "harvest.page_too_slow",
                "A page took over %(seconds)s seconds (max_page_seconds).",
                seconds=self._settings.max_page_seconds,
            )
        )

    def read(self, response: "requests.Response") -> bytes:
        body = self._receive(response)
        content_encoding = response.headers.get("content-encoding", "").lower()
        if "deflate" in content_encoding and not body.startswith(b"<"):
            body = self._inflate(body)
        layers = 0
        while body.startswith(_GZIP_SIGNATURE) and layers < _MAX_GZIP_LAYERS:
            body = self._decompress(body, _GZIP_FORMAT)
            layers += 1
        announced_layers = 1 if "gzip" in content_encoding else 0
        if layers > announced_layers:
            self.repairs.append(Repair.UNANNOUNCED_GZIP)
        return body

    def _receive(self, response: "requests.Response") -> bytes:
        from urllib3.exceptions import HTTPError

        self._check_size(response.raw.length_remaining or 0)
        body = bytearray()
        try:
            while chunk := response.raw.read1(MEGABYTE, decode_content=False):
                body += chunk
                self._check_size(len(body))
                if self.is_overdue():
                    raise self.timeout_error()
        except (HTTPError, OSError) as error:
            raise TransientError(
                Message(
                    "harvest.answer_cut_short",
                    "The answer was cut short after %(count)s bytes: %(cause)s.",
                    count=len(body),
                    cause=root_cause(error),
                )
            ) from None
        return bytes(body)

    def _inflate(self, compressed: bytes) -> bytes:
        """Servers differ on whether "deflate" has zlib's wrapper."""
        if compressed.startswith(_ZLIB_SIGNATURE):
            return self._decompress(compressed, _ZLIB_FORMAT)
        return self._decompress(compressed, _RAW_DEFLATE_FORMAT)

    def _decompress(self, compressed: bytes, wbits: int) -> bytes:
        body = b""
        # A gzip stream may have several members, one after another.
        while not self.is_overdue():
            decompressor = zlib.decompressobj(wbits)
            room = self._max_bytes - len(body)
            try:
                body += decompressor.decompress(compressed, room + 1)
            except zlib.error as error:
                raise TransientError(
                    Message("harvest.gzip_damaged", "The compressed answer is damaged: %(error)s.", error=error)
                ) from None
            self._check_size(len(body))
            if not decompressor.eof:
                raise TransientError(Message("harvest.gzip_cut_short", "The compressed answer was cut short."))
            compressed = decompressor.unused_data
            if not compressed.startswith(_GZIP_SIGNATURE):
                return body
        raise self.timeout_error()

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            raise HarvestError(
                Message(
                    "harvest.page_too_large",
                    "A page is over %(megabytes)s MB. Ask the owner for smaller pages, or raise max_page_megabytes.",
                    megabytes=self._settings.max_page_megabytes,
                )
            )
