"""Originals, stored unchanged under their checksums, and the pyramids that can always be made from them again."""

import hashlib
import re
import secrets
import unicodedata
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO

from mappings.markup import clean
from mappings.messages import Message
from mappings.refusal import Refusal
from store.files import replacing
from store.settings import MEGABYTE, Settings

_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF....WEBP",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
}
_IMAGE_ENDINGS = (".jpg", ".jpeg", ".png", ".gif", ".webp", ".tif", ".tiff")
# A camera's raw file is a TIFF on the outside, with only a small preview where the image should be.
_RAW_ENDINGS = (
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
        return stem_of(self.name)


def stem_of(name: str) -> str:
    """Files that differ only in their extension, or in case, are one image."""
    return re.sub(r"\.[a-z][a-z0-9]{1,3}$|\.3fr$", "", _base_name(name).casefold())


def _base_name(name: str) -> str:
    # macOS decomposes the characters of a file's name, and old browsers send its whole path.
    return unicodedata.normalize("NFC", " ".join(clean(PureWindowsPath(name).name).split()))[-200:]


class FileStore:
    def __init__(self, data_folder: Path, settings: Settings) -> None:
        self._folder = data_folder / "media"
        self._settings = settings

    def path(self, digest: str) -> Path:
        return self._folder / "originals" / digest[:2] / digest

    def take(self, source: IO[bytes], name: str) -> Original:
        """A file that is refused leaves nothing behind."""
        name = _base_name(name) or "file"
        self._folder.mkdir(exist_ok=True)
        arriving = self._folder / f".arriving-{secrets.token_hex(8)}"
        try:
            digest, size = self._copy(source, arriving, name)
            format = _format_of(arriving, name)
            pixels = self._make_pyramid(arriving, digest, format, name) if format in _SIGNATURES else (0, 0)
            self.path(digest).parent.mkdir(parents=True, exist_ok=True)
            # Also over a file of the same name, which mends it if it was damaged.
            with replacing(self.path(digest)) as draft:
                arriving.replace(draft)
            return Original(name, digest, size, format, *pixels)
        finally:
            arriving.unlink(missing_ok=True)

    def take_file(self, path: Path) -> Original:
        self._check_size(path.stat().st_size, path.name)
        with path.open("rb") as source:
            return self.take(source, path.name)

    def pyramid(self, original: Original) -> Path:
        if not self._pyramid_path(original.digest).exists():
            self._make_pyramid(self.path(original.digest), original.digest, original.format, original.name)
        return self._pyramid_path(original.digest)

    def fault_of(self, original: Original) -> str | None:
        try:
            with self.path(original.digest).open("rb") as file:
                return None if hashlib.file_digest(file, "sha256").hexdigest() == original.digest else "changed"
        except OSError as error:
            return "missing" if isinstance(error, FileNotFoundError) else f"unreadable ({error.strerror})"

    def _pyramid_path(self, digest: str) -> Path:
        return self._folder / "pyramids" / digest[:2] / f"{digest}.tif"

    def _make_pyramid(self, source: Path, digest: str, format: str, name: str) -> tuple[int, int]:
        from store.media.pyramids import make_pyramid

        self._pyramid_path(digest).parent.mkdir(parents=True, exist_ok=True)
        return make_pyramid(
            source, format, self._pyramid_path(digest), name, self._settings.max_image_megapixels * 10**6
        )

    def _copy(self, source: IO[bytes], target: Path, name: str) -> tuple[str, int]:
        checksum, size = hashlib.sha256(), 0
        with target.open("wb") as file:
            while chunk := source.read(MEGABYTE):
                self._check_size(size := size + len(chunk), name)
                checksum.update(chunk)
                file.write(chunk)
        if not size:
            raise Refusal(Message("file.empty", "%(name)s is empty. Copy it again.", name=name))
        return checksum.hexdigest(), size

    def _check_size(self, size: int, name: str) -> None:
        if size > (most := self._settings.max_image_megabytes) * MEGABYTE:
            raise Refusal(
                Message(
                    "file.too_large",
                    "%(name)s is over %(most)s MB. Compress it, or raise max_image_megabytes.",
                    name=name,
                    most=most,
                )
            )


def _format_of(path: Path, name: str) -> str:
    if name.lower().endswith(_RAW_ENDINGS):
        return "RAW"
    with path.open("rb") as file:
        opening = file.read(16)
    if known := next((format for format, sign in _SIGNATURES.items() if re.match(sign, opening, re.DOTALL)), None):
        return known
    if name.lower().endswith(_IMAGE_ENDINGS):
        raise Refusal(
            Message(
                "file.not_an_image", "%(name)s is named as an image, but is not one. Copy or save it again.", name=name
            )
        )
    # In lower case, so that no ending can pass for one of the formats that are shown.
    return "PDF" if opening.startswith(b"%PDF") else Path(name).suffix[1:11].lower() or "file"
