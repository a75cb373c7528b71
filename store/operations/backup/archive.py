"""The container: a gzipped tar with the manifest first and the checksums last, written and read as a stream."""

import gzip
import hashlib
import json
import os
import tarfile
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from mappings.refusal import Refusal
from store.migrations.runner import HEAD
from store.settings import MEGABYTE

FORMAT = 1
MANIFEST = "manifest.json"
CHECKSUMS = "SHA256SUMS"
TABLES = "tables/"
FILES = "files/"

# gzip keeps this name in its header, which tells a backup from any other file, whatever it is called.
_INNER_NAME = "lianmu-backup.tar"
_GZIP_HEADER_BYTES = 10
_GZIP_SIGNATURE = b"\x1f\x8b"


@dataclass(frozen=True)
class Manifest:
    format: int
    revision: str
    repository_id: str
    # No datestamp or response date that the installation had given out is later.
    clock: int
    # By the machine's own clock, which `clock` may be ahead of.
    made_at: int


class DamagedArchive(Refusal):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged or incomplete ({cause}). Nothing was restored. Use another copy of it.")


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        after_header = file.read(64)[_GZIP_HEADER_BYTES:]
    return after_header.startswith(f"{_INNER_NAME}\0".encode())


class _HashingReader:
    def __init__(self, source: IO[bytes]) -> None:
        self._source = source
        self._checksum = hashlib.sha256()

    def read(self, size: int) -> bytes:
        chunk = self._source.read(size)
        self._checksum.update(chunk)
        return chunk

    def hexdigest(self) -> str:
        """Of all that has been read."""
        return self._checksum.hexdigest()


def _checksum_line(digest: str, name: str) -> bytes:
    """As sha256sum writes it: a line whose name had to be escaped starts with a backslash."""
    escaped = name.replace("\\", "\\\\").replace("\n", "\\n")
    line = f"{digest}  {escaped}\n"
    if escaped != name:
        line = "\\" + line
    return line.encode(errors="surrogateescape")


def _forget_members(tar: Any) -> None:
    """tarfile would remember every member, and there may be millions."""
    tar.members.clear()


class ArchiveWriter:
    def __init__(self, tar: Any, checksums: IO[bytes]) -> None:
        self._tar = tar
        self._checksums = checksums

    def add_manifest(self, manifest: Manifest) -> None:
        self.add_bytes(MANIFEST, json.dumps(asdict(manifest), indent=2).encode())

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, BytesIO(content), len(content))

    def add(self, name: str, source: IO[bytes], size: int) -> str:
        """Gives the checksum of what was read."""
        reader = _HashingReader(source)
        self._add_member(name, reader, size)
        digest = reader.hexdigest()
        self._checksums.write(_checksum_line(digest, name))
        return digest

    def add_checksums(self) -> None:
        size = self._checksums.tell()
        self._checksums.seek(0)
        self._add_member(CHECKSUMS, self._checksums, size)

    def _add_member(self, name: str, source: object, size: int) -> None:
        member = tarfile.TarInfo(name)
        member.size = size
        member.mode = 0o600
        member.mtime = int(time.time())
        self._tar.addfile(member, source)
        _forget_members(self._tar)


@contextmanager
def write_archive(path: Path) -> Iterator[ArchiveWriter]:
    """The archive takes the path's place only once it is whole and on disk."""
    handle, draft = tempfile.mkstemp(prefix=".lianmu-backup-", suffix=".partial", dir=path.parent)
    try:
        with open(handle, "wb") as file, tempfile.TemporaryFile(dir=path.parent) as checksums:
            with (
                gzip.GzipFile(_INNER_NAME, "wb", compresslevel=1, fileobj=file) as compressed,
                tarfile.TarFile(mode="w", fileobj=compressed, encoding="utf-8", copybufsize=MEGABYTE) as tar,
            ):
                archive = ArchiveWriter(tar, checksums)
                yield archive
                archive.add_checksums()
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
        sync_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    # Windows cannot open a folder, and some network disks cannot sync one.
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def read_members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Each member's name and content, which can be read only until the next member is taken."""
    with gzip.open(path) as stream, tarfile.open(mode="r|", fileobj=stream, encoding="utf-8", bufsize=65536) as tar:
        while member := tar.next():
            _forget_members(tar)
            content = None
            if member.isreg() and _is_safe_name(member.name):
                content = tar.extractfile(member)
            if content is None:
                raise DamagedArchive(path, f"{member.name!r} is not a plain file inside the data folder")
            yield member.name, content
        # gzip checks its own sum only at its end.
        while stream.read(MEGABYTE):
            pass


def _is_safe_name(name: str) -> bool:
    """Whether a member of this name would be unpacked inside the folder."""
    if "\0" in name:
        return False
    if os.name == "nt" and ("\\" in name or ":" in name):
        return False
    return all(step not in ("", ".", "..") for step in name.split("/"))


def verify(path: Path) -> tuple[Manifest, str]:
    """Reads the whole archive, and gives its manifest and a checksum of all that it holds."""
    with path.open("rb") as file:
        if file.read(2) != _GZIP_SIGNATURE:
            raise Refusal(f'{path} is not a backup. Nothing was restored. Name a file that "lianmu backup" wrote.')
    try:
        return _verify_members(path)
    except (EOFError, zlib.error, gzip.BadGzipFile, tarfile.TarError, ValueError, KeyError, TypeError) as error:
        raise DamagedArchive(path, error) from None


def _verify_members(path: Path) -> tuple[Manifest, str]:
    members = read_members(path)
    name, content = next(members, ("", BytesIO()))
    if name != MANIFEST:
        raise DamagedArchive(path, "it does not start with a backup's manifest")
    manifest_json = content.read(MEGABYTE)
    manifest = _parse_manifest(path, manifest_json)
    # The list of checksums may be too long to hold. So it is made again line by line, and the two lists are compared
    # by their own checksums.
    actual_list = hashlib.sha256(_checksum_line(hashlib.sha256(manifest_json).hexdigest(), MANIFEST))
    stored_list_digest = None
    for name, content in members:
        digest = _digest_of(content)
        if name == CHECKSUMS:
            stored_list_digest = digest
        else:
            actual_list.update(_checksum_line(digest, name))
    if stored_list_digest != actual_list.hexdigest():
        raise DamagedArchive(path, "its contents do not match its checksums")
    return manifest, actual_list.hexdigest()


def _digest_of(content: IO[bytes]) -> str:
    checksum = hashlib.sha256()
    while chunk := content.read(MEGABYTE):
        checksum.update(chunk)
    return checksum.hexdigest()


def _written_at(path: Path) -> int:
    """The time in gzip's header, which copying the file does not change."""
    with gzip.GzipFile(path) as stream:
        stream.peek(1)
        return stream.mtime or int(time.time())


def _parse_manifest(path: Path, manifest_json: bytes) -> Manifest:
    stored = json.loads(manifest_json)
    if stored["format"] > FORMAT or stored["revision"] > HEAD:
        raise Refusal(
            f"{path} was written by a newer Lianmu (archive format {stored['format']}, revision {stored['revision']}; "
            f"this one knows up to {FORMAT} and {HEAD}). Nothing was restored. Install the newer Lianmu."
        )
    # Release 0.1.0 stored no date but `clock`.
    return Manifest(
        format=stored["format"],
        revision=stored["revision"],
        repository_id=stored["repository_id"],
        clock=stored["clock"],
        made_at=stored.get("made_at", min(stored["clock"], _written_at(path))),
    )
