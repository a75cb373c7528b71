"""Finds damage in an index's files. tantivy ends each with a checksum, which it does not test as it reads."""

import json
import os
import struct
import zlib
from pathlib import Path
from typing import BinaryIO

_SEGMENT_SUFFIXES = ("term", "idx", "pos", "fast", "fieldnorm", "store")
# The last bytes of a file: the length of the footer before them, and a constant.
_TRAILER = struct.Struct("<II")
_MAGIC_NUMBER = 1337
_MAX_FOOTER_BYTES = 50_000
_CHUNK_BYTES = 1 << 20


class Checksums:
    """A segment's files never change, so each is read once, and again only if its size or time does."""

    def __init__(self) -> None:
        self._sound: set[tuple[Path, int, int]] = set()

    def forget(self) -> None:
        self._sound = set()

    def find_damaged_file(self, folder: Path) -> Path | None:
        try:
            paths = _segment_files(folder)
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return folder / "meta.json"
        sound = set()
        for path in paths:
            try:
                status = path.stat()
                stamp = (path, status.st_size, status.st_mtime_ns)
                if stamp not in self._sound and not _is_sound(path):
                    return path
            except FileNotFoundError:
                # A writer may have merged its segment away meanwhile.
                if _is_still_listed(path):
                    return path
            else:
                sound.add(stamp)
        self._sound = sound
        return None


def _segment_files(folder: Path) -> list[Path]:
    paths = []
    for segment in json.loads((folder / "meta.json").read_bytes())["segments"]:
        stem = segment["segment_id"].replace("-", "")
        paths += [folder / f"{stem}.{suffix}" for suffix in _SEGMENT_SUFFIXES]
        if segment["deletes"]:
            paths.append(folder / f"{stem}.{segment['deletes']['opstamp']}.del")
    return paths


def _is_still_listed(path: Path) -> bool:
    try:
        return path in _segment_files(path.parent)
    except FileNotFoundError:
        return False


def _is_sound(path: Path) -> bool:
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        if size < _TRAILER.size:
            return False
        file.seek(size - _TRAILER.size)
        footer_length, magic_number = _TRAILER.unpack(file.read(_TRAILER.size))
        body_length = size - _TRAILER.size - footer_length
        if magic_number != _MAGIC_NUMBER or footer_length > _MAX_FOOTER_BYTES or body_length < 0:
            return False
        file.seek(body_length)
        try:
            stated: int = json.loads(file.read(footer_length))["crc"]
        except (ValueError, KeyError, TypeError):
            return False
        return _checksum(file, body_length) == stated


def _checksum(file: BinaryIO, length: int) -> int:
    file.seek(0)
    checksum = 0
    for start in range(0, length, _CHUNK_BYTES):
        checksum = zlib.crc32(file.read(min(_CHUNK_BYTES, length - start)), checksum)
    return checksum
