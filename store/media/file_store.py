"""Originals, stored unchanged under their checksums, and the pyramids that can always be made from them again."""

import hashlib
import re
import secrets
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import IO

from mappings.markup import clean
from mappings.messages import Message
from mappings.refusal import Refusal
from store.files import atomic_replace
from store.settings import MEGABYTE, Settings

_MAX_NAME_CHARACTERS = 200
# The first bytes of each format that can be shown.
_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF....WEBP",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
}
_IMAGE_EXTENSIONS = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".tif", ".tiff")
# A camera's raw file is a TIFF on the outside, with only a small preview where the image should be.
_RAW_EXTENSIONS = (
    ".raw",
    ".dng",
    ".cr2",
    ".nef",
    ".nrw",
    ".arw",
    ".sr2",
    ".pef",
    ".srw",
    ".3fr",
    ".fff",
    ".iiq",
    ".erf",
    ".mos",
)


@dataclass(frozen=True)
class Original:
    """With no width, it is kept as an attachment."""

    name: str
    digest: str
    bytes: int
    format: str
    width: int = 0
    height: int = 0

    @property
    def stem(self) -> str:
        return file_stem(self.name)


def file_stem(name: str) -> str:
    """Files that differ only in their extension, or in case, are one image."""
    return re.sub(r"\.[a-z][a-z0-9]{1,3}$|\.3fr$", "", _base_name(name).casefold())


def _base_name(name: str) -> str:
    # macOS decomposes the characters of a file's name, and old browsers send its whole path.
    name = clean(PureWindowsPath(name).name)
    name = " ".join(name.split())
    name = unicodedata.normalize("NFC", name)
    # The end is kept, for its extension.
    return name[-_MAX_NAME_CHARACTERS:]


class FileStore:
    def __init__(self, data_folder: Path, settings: Settings) -> None:
        self._folder = data_folder / "media"
        self._settings = settings

    def path(self, digest: str) -> Path:
        return self._folder / "originals" / digest[:2] / digest

    def add(self, source: IO[bytes], name: str) -> Original:
        """A file that is refused leaves nothing behind."""
        name = _base_name(name) or "file"
        self._folder.mkdir(exist_ok=True)
        incoming = self._folder / f".arriving-{secrets.token_hex(8)}"
        try:
            digest, size = self._copy(source, incoming, name)
            format = _detect_format(incoming, name)
            original = Original(name=name, digest=digest, bytes=size, format=format)
            if format in _SIGNATURES:
                width, height = self._make_pyramid(incoming, original)
                original = replace(original, width=width, height=height)
            target = self.path(digest)
            target.parent.mkdir(parents=True, exist_ok=True)
            # Also over a file of the same name, which mends it if it was damaged.
            with atomic_replace(target) as draft:
                incoming.replace(draft)
            return original
        finally:
            incoming.unlink(missing_ok=True)

    def add_file(self, path: Path) -> Original:
        self._check_size(path.stat().st_size, path.name)
        with path.open("rb") as source:
            return self.add(source, path.name)

    def pyramid(self, original: Original) -> Path:
        """It is made again if it is missing."""
        path = self._pyramid_path(original.digest)
        if not path.exists():
            self._make_pyramid(self.path(original.digest), original)
        return path

    def find_fault(self, original: Original) -> str | None:
        try:
            with self.path(original.digest).open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        except FileNotFoundError:
            return "missing"
        except OSError as error:
            return f"unreadable ({error.strerror})"
        if digest != original.digest:
            return "changed"
        return None

    def _pyramid_path(self, digest: str) -> Path:
        return self._folder / "pyramids" / digest[:2] / f"{digest}.tif"

    def _make_pyramid(self, source: Path, original: Original) -> tuple[int, int]:
        from store.media.pyramids import make_pyramid

        target = self._pyramid_path(original.digest)
        target.parent.mkdir(parents=True, exist_ok=True)
        max_pixels = self._settings.max_image_megapixels * 1_000_000
        return make_pyramid(source, target, format=original.format, name=original.name, max_pixels=max_pixels)

    def _copy(self, source: IO[bytes], target: Path, name: str) -> tuple[str, int]:
        """Gives the checksum and the size."""
        checksum = hashlib.sha256()
        size = 0
        with target.open("wb") as file:
            while chunk := source.read(MEGABYTE):
                size += len(chunk)
                self._check_size(size, name)
                checksum.update(chunk)
                file.write(chunk)
        if size == 0:
            raise Refusal(Message("file.empty", "%(name)s is empty. Copy it again.", name=name))
        return checksum.hexdigest(), size

    def _check_size(self, size: int, name: str) -> None:
        max_megabytes = self._settings.max_image_megabytes
        if size > max_megabytes * MEGABYTE:
            message = Message(
                "file.too_large",
                "%(name)s is over %(most)s MB. Compress it, or raise max_image_megabytes.",
                name=name,
                most=max_megabytes,
            )
            raise Refusal(message)


def _detect_format(path: Path, name: str) -> str:
    if name.lower().endswith(_RAW_EXTENSIONS):
        return "RAW"
    with path.open("rb") as file:
        header = file.read(16)
    for format, signature in _SIGNATURES.items():
        if re.match(signature, header, re.DOTALL):
            return format
    if name.lower().endswith(_IMAGE_EXTENSIONS):
        message = Message(
            "file.not_an_image", "%(name)s is named as an image, but is not one. Copy or save it again.", name=name
        )
        raise Refusal(message)
    if header.startswith(b"%PDF"):
        return "PDF"
    # In lower case, so that no extension can pass for one of the formats that are shown.
    extension = Path(name).suffix.removeprefix(".")[:10].lower()
    return extension or "file"
