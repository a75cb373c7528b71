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
from dataclasses import asdict, dataclass, fields
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from mappings.refusal import Refusal
from store.settings import MEGABYTE

FORMAT = 1
MANIFEST, CHECKSUMS, TABLES, FILES = "manifest.json", "SHA256SUMS", "tables/", "files/"
# gzip keeps this name in its header, which tells a backup from any other file, whatever it is called.
_INNER_NAME = "lianmu-backup.tar"
_GZIP_HEADER_BYTES = 10


@dataclass(frozen=True)
class Manifest:
    format: int
    revision: str
    repository_id: str
    # No datestamp or response date that the installation had given out is later.
    clock: int


class DamagedArchive(Refusal):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged or incomplete ({cause}). Nothing was restored. Use another copy of it.")


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(64)[_GZIP_HEADER_BYTES:].startswith(f"{_INNER_NAME}\0".encode())


class _Summed:
    def __init__(self, source: IO[bytes]) -> None:
        self._source, self.checksum = source, hashlib.sha256()

    def read(self, size: int) -> bytes:
        self.checksum.update(chunk := self._source.read(size))
        return chunk


def _line(digest: str, name: str) -> bytes:
    """As sha256sum writes it."""
    escaped = name.replace("\\", "\\\\").replace("\n", "\\n")
    return (b"" if escaped == name else b"\\") + f"{digest}  {escaped}\n".encode(errors="surrogateescape")


class ArchiveWriter:
    def __init__(self, tar: Any, checksums: IO[bytes]) -> None:
        self._tar, self._checksums = tar, checksums

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, BytesIO(content), len(content))

    def add(self, name: str, source: IO[bytes], size: int) -> str:
        """Gives the checksum of what was read."""
        self._put(name, summed := _Summed(source), size)
        self._checksums.write(_line(digest := summed.checksum.hexdigest(), name))
        return digest

    def seal(self) -> None:
        size = self._checksums.tell()
        self._checksums.seek(0)
        self._put(CHECKSUMS, self._checksums, size)

    def _put(self, name: str, source: object, size: int) -> None:
        member = tarfile.TarInfo(name)
        member.size, member.mode, member.mtime = size, 0o600, int(time.time())
        self._tar.addfile(member, source)
        # tarfile would remember every member, and there may be millions.
        self._tar.members.clear()


@contextmanager
def packing(path: Path) -> Iterator[ArchiveWriter]:
    """The archive takes the path's place only once it is whole and on disk."""
    handle, draft = tempfile.mkstemp(prefix=".lianmu-backup-", suffix=".partial", dir=path.parent)
    try:
        with open(handle, "wb") as file, tempfile.TemporaryFile(dir=path.parent) as checksums:
            with (
                gzip.GzipFile(_INNER_NAME, "wb", compresslevel=1, fileobj=file) as packed,
                tarfile.TarFile(mode="w", fileobj=packed, encoding="utf-8", copybufsize=MEGABYTE) as tar,
            ):
                yield (archive := ArchiveWriter(tar, checksums))
                archive.seal()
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


def manifest_bytes(manifest: Manifest) -> bytes:
    return json.dumps(asdict(manifest), indent=2).encode()


def members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    with gzip.open(path) as packed, tarfile.open(mode="r|", fileobj=packed, encoding="utf-8", bufsize=65536) as tar:
        while member := tar.next():
            vars(tar)["members"].clear()
            if not (member.isreg() and _stays_inside(member.name) and (content := tar.extractfile(member))):
                raise DamagedArchive(path, f"{member.name!r} is not a plain file inside the data folder")
            yield member.name, content
        # gzip checks its own sum only at its end.
        while packed.read(MEGABYTE):
            pass


def _stays_inside(name: str) -> bool:
    forbidden = "\0\\:" if os.name == "nt" else "\0"
    return not ({"", ".", ".."} & set(name.split("/")) or set(forbidden) & set(name))


def verify(path: Path) -> tuple[Manifest, str]:
    """Reads the whole archive, and gives its manifest and a checksum of all that it holds."""
    with path.open("rb") as file:
        if file.read(2) != b"\x1f\x8b":
            raise Refusal(f'{path} is not a backup. Nothing was restored. Name a file that "lianmu backup" wrote.')
    try:
        return _verified(path)
    except (EOFError, zlib.error, gzip.BadGzipFile, tarfile.TarError, ValueError, KeyError, TypeError) as error:
        raise DamagedArchive(path, error) from None


def _verified(path: Path) -> tuple[Manifest, str]:
    entries, found, promised = members(path), hashlib.sha256(), None
    name, content = next(entries, ("", BytesIO()))
    if name != MANIFEST:
        raise DamagedArchive(path, "it does not start with a backup's manifest")
    manifest = _manifest(path, text := content.read(MEGABYTE))
    found.update(_line(hashlib.sha256(text).hexdigest(), name))
    for name, content in entries:
        summed = _Summed(content)
        while summed.read(MEGABYTE):
            pass
        if name == CHECKSUMS:
            promised = summed.checksum.hexdigest()
        else:
            found.update(_line(summed.checksum.hexdigest(), name))
    if promised != found.hexdigest():
        raise DamagedArchive(path, "its contents do not match its checksums")
    return manifest, found.hexdigest()


def _manifest(path: Path, text: bytes) -> Manifest:
    from store.migrations.runner import HEAD

    said = json.loads(text)
    if said["format"] > FORMAT or said["revision"] > HEAD:
        raise Refusal(
            f"{path} was written by a newer Lianmu (archive format {said['format']}, revision {said['revision']}; "
            f"this one knows up to {FORMAT} and {HEAD}). Nothing was restored. Install the newer Lianmu."
        )
    return Manifest(**{each.name: said[each.name] for each in fields(Manifest)})
