"""media."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, author, json_option, make_searchable, open_home, site_of
from mappings.pictures import Access
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.home import Home
    from store.operations.attachments import AttachResult

_LITTER = ("thumbs.db", "desktop.ini")


def _access_options(command: Callable[..., None]) -> Callable[..., None]:
    command = click.option(
        "--restricted", "access", flag_value=Access.RESTRICTED.value, help="Small for the public, whole for readers."
    )(command)
    return click.option(
        "--open", "access", flag_value=Access.OPEN.value, help="Public, once the record is. [default: closed]"
    )(command)


def _attach(home: "Home", name: str, key: str, path: Path, access: str | None, **described: Any) -> "AttachResult":
    from store.accounts.rights import operator
    from store.operations.attachments import attach
    from store.operations.record_edits import edit_session, record_in_session

    # The slow part comes before the transaction, so that other writers do not wait for it.
    original = home.files.take_file(path)
    with edit_session(home, name, operator(author())) as session:
        given = {each: value for each, value in described.items() if value}
        return attach(session, record_in_session(session, key), original, Access(access) if access else None, **given)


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
def add(name: str, key: str, file: Path, access: str | None, as_json: bool, **described: Any) -> None:
    """Attach a file to a record."""
    from store.collections.collections import get_collection
    from store.collections.records import get_records
    from store.media.images import find_image

    home = open_home()
    with home.database.reading() as reading:
        get_records(reading, get_collection(reading, name), [key])
    id = _attach(home, name, key, file, access, **described).id
    _catch_up(home)
    with home.database.reading() as reading:
        image = find_image(reading, id)
    assert image
    picture, service = image.picture, f"{site_of(home)}/iiif/{id}/info.json" if image.picture.width else None
    if as_json:
        console.say_json(
            asdict(picture) | {"format": image.shown.format, "files": list(map(asdict, image.files)), "iiif": service}
        )
    else:
        size = f"{picture.width} × {picture.height}" if picture.width else "an attachment"
        console.say(f"Attached {file.name} to {key} as {id}: {image.shown.format}, {size}, {picture.access}.")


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
    from store.media.file_names import in_natural_order, match_files

    if not folder.is_dir():
        raise Refusal(f'{folder} is not a folder. For one file, use "lianmu media add".')
    home, found = (
        open_home(),
        (each for each in folder.rglob("*") if each.is_file() and each.name.lower() not in _LITTER),
    )
    paths = in_natural_order(
        each for each in found if not any(part.startswith(".") for part in each.relative_to(folder).parts)
    )
    with home.database.reading() as reading:
        collection = get_collection(reading, name)
        matches = match_files(paths, all_records(reading, collection), collection.profile)
    report: dict[str, list[dict[str, str]]] = {"attached": [], "unchanged": [], "unmatched": [], "refused": []}
    with console.progress() as advance:
        for done, (path, candidates) in enumerate(matches.items()):
            advance("Attaching", done, len(matches))
            outcome, details = _import_one(home, name, path, candidates, access, dry_run)
            report[outcome].append({"file": str(path.relative_to(folder)), **details})
    _catch_up(home)
    _tell(report, as_json, dry_run)


def _import_one(
    home: "Home", name: str, path: Path, candidates: list[Any], access: str | None, dry_run: bool
) -> tuple[str, dict[str, str]]:
    if len(candidates) != 1:
        several = f"It could belong to {', '.join(each.key for each in candidates[:5])}."
        return "unmatched", {
            "reason": f"{several if candidates else 'No record has this name.'} Name it for its record's key."
        }
    if dry_run:
        return "attached", {"key": candidates[0].key}
    try:
        attached = _attach(home, name, candidates[0].key, path, access, part=candidates[0].part)
    except (Refusal, OSError) as error:
        return "refused", {"reason": str(error)}
    return "attached" if attached.is_new else "unchanged", {"key": candidates[0].key, "id": attached.id}


def _tell(report: dict[str, list[dict[str, str]]], as_json: bool, dry_run: bool) -> None:
    for entry in (*report["unmatched"], *report["refused"]):
        console.warn(f"{entry['file']}: {entry['reason']}")
    if as_json:
        console.say_json(report)
    else:
        for entry in report["attached"] if dry_run else ():
            console.say(f"{entry['file']} would go to {entry['key']}")
        console.say(
            ", ".join(f"{len(entries):,} {outcome}" for outcome, entries in report.items())
            + "."
            + " This was a dry run." * dry_run
        )
    if report["unmatched"] or report["refused"]:
        raise SystemExit(1)


@media.command("list")
@click.argument("name", metavar="COLLECTION")
@click.argument("key")
@json_option
def list_(name: str, key: str, as_json: bool) -> None:
    """Show a record's images."""
    from store.collections.collections import get_collection
    from store.collections.records import get_records
    from store.media.images import images_of

    with open_home().database.reading() as reading:
        images = images_of(reading, get_records(reading, get_collection(reading, name), [key])[0].id)
    rows = [(i.picture.id, i.picture.access, i.picture.part, ", ".join(each.name for each in i.files)) for i in images]
    console.say_rows(("id", "access", "part", "files"), rows, as_json, "It has no images.")


@media.command("access")
@click.argument("id")
@click.argument("access", type=click.Choice([each.value for each in Access]))
def access_(id: str, access: str) -> None:
    """Open, restrict or close an image."""
    from store.accounts.rights import operator
    from store.media.images import find_image
    from store.operations.attachments import change
    from store.operations.record_edits import edit_session, record_in_session

    home = open_home()
    with home.database.reading() as reading:
        image = find_image(reading, id)
    if image is None:
        raise Refusal(f'There is no image "{id}". "lianmu media list" shows a record\'s.')
    with edit_session(home, image.collection, operator(author())) as session:
        change(
            session,
            record_in_session(session, image.key),
            find_image(session.writing, id) or image,
            access=Access(access),
        )
    _catch_up(home)
    console.say(f"{id} is {access}.")


@media.command()
@json_option
def verify(as_json: bool) -> None:
    """Check every original against its checksum."""
    from store.media.images import every_image

    home, faults, count = open_home(), [], 0
    with home.database.reading() as reading, console.progress() as advance:
        for count, (image, file) in enumerate(((i, each) for i in every_image(reading) for each in i.files), 1):
            advance("Verifying", count, None)
            if fault := home.files.fault_of(file):
                faults.append({"collection": image.collection, "key": image.key, "file": file.name, "fault": fault})
                console.warn(f"{image.collection} {image.key}: {file.name} is {fault}. Attach a good copy again.")
    if as_json:
        console.say_json({"files": count, "faults": faults})
    else:
        console.say(f"Checked {counted(count, 'file')}; {len(faults):,} damaged or missing.")
    if faults:
        raise SystemExit(1)


COMMANDS = (media,)
