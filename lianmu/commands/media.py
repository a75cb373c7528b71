"""media."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, author, json_option, make_searchable, open_home, site_of
from mappings.pictures import PictureAccess
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.home import Home
    from store.operations.attachments import AttachResult

# Windows leaves these in a folder of pictures.
_IGNORED_FILES = ("thumbs.db", "desktop.ini")
_MAX_CANDIDATES_SHOWN = 5


def _access_options(command: Callable[..., None]) -> Callable[..., None]:
    open_option = click.option(
        "--open", "access", flag_value=PictureAccess.OPEN.value, help="Public, once the record is. [default: closed]"
    )
    restricted_option = click.option(
        "--restricted",
        "access",
        flag_value=PictureAccess.RESTRICTED.value,
        help="Small for the public, whole for readers.",
    )
    return open_option(restricted_option(command))


def _attach(home: "Home", name: str, key: str, path: Path, access: str | None, **details: Any) -> "AttachResult":
    from store.accounts.rights import operator
    from store.operations.attachments import attach_file
    from store.operations.record_edits import edit_session, get_record_for_edit

    # The slow part comes before the transaction, so that other writers do not wait for it.
    original = home.files.add_file(path)
    # What is not given stays as it is, where the file is attached already.
    given = {option: value for option, value in details.items() if value}
    chosen_access = PictureAccess(access) if access else None
    with edit_session(home, name, operator(author())) as session:
        record = get_record_for_edit(session, key)
        return attach_file(session, record, original, chosen_access, **given)


def _catch_up(home: "Home") -> None:
    with console.progress() as advance:
        make_searchable(home, advance)


@click.group(cls=Group)
def media() -> None:
    """Images and other files of records."""


@media.command()
@click.argument("name", metavar="COLLECTION")
@click.argument("key")
@click.argument("file", type=click.Path(path_type=Path))
@_access_options
@click.option("--caption")
@click.option("--part", help="The component or inscription that it shows.")
@click.option("--preferred", "is_preferred", is_flag=True, help="Make it the record's thumbnail.")
@json_option
def add(name: str, key: str, file: Path, access: str | None, as_json: bool, **details: Any) -> None:
    """Attach a file to a record."""
    from store.collections.collections import get_collection
    from store.collections.records import get_records
    from store.media.images import find_image

    home = open_home()
    # A wrong key is refused before the file is copied.
    with home.database.reading() as reading:
        get_records(reading, get_collection(reading, name), [key])
    image_id = _attach(home, name, key, file, access, **details).id
    _catch_up(home)
    with home.database.reading() as reading:
        image = find_image(reading, image_id)
    assert image

    picture = image.picture
    if picture.width:
        size = f"{picture.width} × {picture.height}"
        service = f"{site_of(home)}/iiif/{image_id}/info.json"
    else:
        size = "an attachment"
        service = None
    if as_json:
        originals = [asdict(original) for original in image.files]
        console.say_json(asdict(picture) | {"format": image.shown.format, "files": originals, "iiif": service})
    else:
        console.say(f"Attached {file.name} to {key} as {image_id}: {image.shown.format}, {size}, {picture.access}.")


@media.command("import")
@click.argument("name", metavar="COLLECTION")
@click.argument("folder", type=click.Path(path_type=Path))
@_access_options
@click.option("--dry-run", is_flag=True, help="Show what would go where, and change nothing.")
@json_option
def import_(name: str, folder: Path, access: str | None, dry_run: bool, as_json: bool) -> None:
    """Attach a folder's files, matching their names to keys, component numbers and file-name fields."""
    from store.collections.collections import get_collection
    from store.collections.records import all_records
    from store.media.file_names import match_files, sort_naturally

    if not folder.is_dir():
        raise Refusal(f'{folder} is not a folder. For one file, use "lianmu media add".')
    home = open_home()
    paths = sort_naturally(_find_files(folder))
    with home.database.reading() as reading:
        collection = get_collection(reading, name)
        matches = match_files(paths, all_records(reading, collection), collection.profile)
    report: dict[str, list[dict[str, str]]] = {"attached": [], "unchanged": [], "unmatched": [], "refused": []}
    with console.progress() as advance:
        for done, (path, candidates) in enumerate(matches.items()):
            advance("Attaching", done, len(matches))
            outcome, details = _import_file(home, name, path, candidates, access, dry_run)
            report[outcome].append({"file": str(path.relative_to(folder)), **details})
    _catch_up(home)
    _print_import_report(report, as_json, dry_run)
    if report["unmatched"] or report["refused"]:
        raise SystemExit(1)


def _find_files(folder: Path) -> Iterator[Path]:
    for path in folder.rglob("*"):
        is_hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if path.is_file() and not is_hidden and path.name.lower() not in _IGNORED_FILES:
            yield path


def _import_file(
    home: "Home", name: str, path: Path, candidates: list[Any], access: str | None, dry_run: bool
) -> tuple[str, dict[str, str]]:
    """Returns the outcome, and the details for the report."""
    if not candidates:
        return "unmatched", {"reason": "No record has this name. Name it for its record's key."}
    if len(candidates) > 1:
        keys = ", ".join(candidate.key for candidate in candidates[:_MAX_CANDIDATES_SHOWN])
        return "unmatched", {"reason": f"It could belong to {keys}. Name it for its record's key."}
    match = candidates[0]
    if dry_run:
        return "attached", {"key": match.key}
    try:
        result = _attach(home, name, match.key, path, access, part=match.part)
    except (Refusal, OSError) as error:
        return "refused", {"reason": str(error)}
    details = {"key": match.key, "id": result.id}
    if result.is_new:
        return "attached", details
    return "unchanged", details


def _print_import_report(report: dict[str, list[dict[str, str]]], as_json: bool, dry_run: bool) -> None:
    for entry in (*report["unmatched"], *report["refused"]):
        console.warn(f"{entry['file']}: {entry['reason']}")
    counts = ", ".join(f"{len(entries):,} {outcome}" for outcome, entries in report.items())
    if as_json:
        console.say_json(report)
    elif dry_run:
        for entry in report["attached"]:
            console.say(f"{entry['file']} would go to {entry['key']}")
        console.say(f"{counts}. This was a dry run.")
    else:
        console.say(f"{counts}.")


@media.command("list")
@click.argument("name", metavar="COLLECTION")
@click.argument("key")
@json_option
def list_(name: str, key: str, as_json: bool) -> None:
    """Show a record's images."""
    from store.collections.collections import get_collection
    from store.collections.records import get_records
    from store.media.images import record_images

    with open_home().database.reading() as reading:
        [record] = get_records(reading, get_collection(reading, name), [key])
        images = record_images(reading, record.id)
    rows = []
    for image in images:
        file_names = ", ".join(file.name for file in image.files)
        rows.append((image.picture.id, image.picture.access, image.picture.part, file_names))
    console.say_rows(("id", "access", "part", "files"), rows, as_json, "It has no images.")


@media.command("access")
@click.argument("id")
@click.argument("access", type=click.Choice([access.value for access in PictureAccess]))
def access_(id: str, access: str) -> None:
    """Open, restrict or close an image."""
    from store.accounts.rights import operator
    from store.media.images import find_image
    from store.operations.attachments import change_image
    from store.operations.record_edits import edit_session, get_record_for_edit

    home = open_home()
    with home.database.reading() as reading:
        image = find_image(reading, id)
    if image is None:
        raise Refusal(f'There is no image "{id}". "lianmu media list" shows a record\'s.')
    with edit_session(home, image.collection, operator(author())) as session:
        record = get_record_for_edit(session, image.key)
        # Read again, in case it was changed before this transaction began.
        image = find_image(session.writing, id) or image
        change_image(session, record, image, access=PictureAccess(access))
    _catch_up(home)
    console.say(f"{id} is {access}.")


@media.command()
@json_option
def verify(as_json: bool) -> None:
    """Check every original against its checksum."""
    from store.media.images import all_images

    home = open_home()
    faults = []
    count = 0
    with home.database.reading() as reading, console.progress() as advance:
        for image in all_images(reading):
            for file in image.files:
                count += 1
                advance("Verifying", count, None)
                fault = home.files.find_fault(file)
                if fault:
                    faults.append({"collection": image.collection, "key": image.key, "file": file.name, "fault": fault})
                    console.warn(f"{image.collection} {image.key}: {file.name} is {fault}. Attach a good copy again.")
    if as_json:
        console.say_json({"files": count, "faults": faults})
    else:
        console.say(f"Checked {counted(count, 'file')}; {len(faults):,} damaged or missing.")
    if faults:
        raise SystemExit(1)


COMMANDS = (media,)
