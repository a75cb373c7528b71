"""The `vocabulary` commands."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, author, json_option, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.home import Home
    from store.vocabularies.corrections import StoredCorrection

# Spelt out, so that no command has to load the vocabulary's modules to start. A test holds them to their enums.
KINDS = (
    "object",
    "format",
    "material",
    "technique",
    "ware",
    "script",
    "subject",
    "period",
    "culture",
    "place",
    "person",
)
QUALIFIERS = ["maker", "attributed", "after", "contributor", "subject"]


@click.group(cls=Group)
def vocabulary() -> None:
    """Vocabularies beside the built-in one, and corrections of the links that records get."""


@vocabulary.command()
@click.argument("name")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--kind", type=click.Choice(KINDS), help="What all its terms are. [default: inferred for each]")
@click.option("--encoding", help="The character encoding of a table. [default: detected]")
@json_option
def load(name: str, file: Path, kind: str | None, encoding: str | None, as_json: bool) -> None:
    """Load SKOS or a table of terms, in place of any vocabulary of that name."""
    from mappings.vocabulary.concepts import ConceptKind
    from store.operations.vocabularies.loading import load_vocabulary

    home = open_home()
    report = load_vocabulary(home, name, file, ConceptKind(kind) if kind else None, encoding)
    for warning in report.warnings:
        console.warn(warning)
    _update_search(home)
    if as_json:
        console.say_json(
            {"name": report.name, "terms": report.terms, "replaced": report.is_replacement, "warnings": report.warnings}
        )
    elif report.is_replacement:
        console.say(f'Replaced "{report.name}" with {counted(report.terms, "term")}.')
    else:
        console.say(f'Loaded {counted(report.terms, "term")} as "{report.name}".')


@vocabulary.command("list")
@json_option
def list_loaded(as_json: bool) -> None:
    """List the vocabularies that have been loaded."""
    from mappings.datestamps import datestamp
    from store.vocabularies.loaded import list_vocabularies

    with open_home().database.reading() as reading:
        found = list_vocabularies(reading)
    rows = [(loaded.name, loaded.terms, loaded.file_name, datestamp(loaded.loaded_at)) for loaded in found]
    if_none = 'Only the built-in vocabulary is in use. "lianmu vocabulary load" adds one.'
    console.say_rows(("name", "terms", "file", "loaded_at"), rows, as_json, if_none)


@vocabulary.command()
@click.argument("name")
@json_option
def remove(name: str, as_json: bool) -> None:
    """Remove a loaded vocabulary. No record is changed."""
    from store.operations.vocabularies.loading import remove_vocabulary

    home = open_home()
    removed = remove_vocabulary(home, name)
    _update_search(home)
    if as_json:
        console.say_json({"name": removed.name, "terms": removed.terms})
    else:
        console.say(f'Removed "{removed.name}", with its {counted(removed.terms, "term")}.')


@vocabulary.command()
@click.option("--record", "record_id", metavar="ID", help="For one record, by its id as in /records/ID.")
@click.option("--value", metavar="TEXT", help="For a value, in whatever record it stands.")
@click.option("--unlink", multiple=True, metavar="CONCEPT", help="Forbid the link to this concept: an id or a label.")
@click.option("--link", multiple=True, metavar="CONCEPT", help="Make a link to this concept.")
@click.option("--as", "qualifier", type=click.Choice(QUALIFIERS), help="What a linked person is. [default: maker]")
@click.option("--drop-years", is_flag=True, help="Infer no years.")
@json_option
def correct(
    record_id: str | None,
    value: str | None,
    unlink: tuple[str, ...],
    link: tuple[str, ...],
    qualifier: str | None,
    drop_years: bool,
    as_json: bool,
) -> None:
    """Correct a link. To replace one, give both --unlink and --link."""
    from mappings.names.attributions import Qualifier
    from store.operations.vocabularies.correcting import CorrectionRequest, plan_corrections, save_corrections

    if bool(record_id) == bool(value):
        raise click.UsageError("Give either --record or --value.")
    if not (unlink or link or drop_years):
        raise click.UsageError("Give --unlink, --link or --drop-years.")
    request = CorrectionRequest(
        record_id=record_id or "",
        value=value or "",
        unlink=unlink,
        link=link,
        qualifier=Qualifier(qualifier) if qualifier else None,
        drops_years=drop_years,
    )
    home = open_home()
    with home.database.reading() as reading:
        planned = plan_corrections(reading, request)
    with home.database.writing() as writing:
        made = save_corrections(writing, planned, author())
    _update_search(home)
    _say_corrections(home, made, as_json)


@vocabulary.command()
@json_option
def corrections(as_json: bool) -> None:
    """List the corrections."""
    from store.vocabularies.corrections import list_corrections

    home = open_home()
    with home.database.reading() as reading:
        found = list_corrections(reading)
    _say_corrections(home, found, as_json)


@vocabulary.command()
@click.argument("ids", metavar="ID...", type=int, nargs=-1, required=True)
@json_option
def undo(ids: tuple[int, ...], as_json: bool) -> None:
    """Undo corrections, by the ids that "corrections" lists."""
    from store.operations.vocabularies.correcting import undo_correction

    home = open_home()
    with home.database.writing() as writing:
        undone = [undo_correction(writing, id).id for id in dict.fromkeys(ids)]
    _update_search(home)
    if as_json:
        console.say_json({"undone": undone})
    else:
        console.say(f"Undid {counted(len(undone), 'correction')}.")


def _say_corrections(home: "Home", found: "Sequence[StoredCorrection]", as_json: bool) -> None:
    from mappings.datestamps import datestamp
    from store.vocabularies.current import current_enricher

    with home.database.reading() as reading:
        enricher = current_enricher(reading)
    rows = []
    for stored in found:
        correction = stored.correction
        concept = enricher.concept(correction.concept_id)
        label = concept.label("zh") if concept else None
        action = "link" if correction.is_linked else "unlink"
        place = (correction.record_id or None, correction.value or None)
        making = (stored.made_by, datestamp(stored.made_at))
        rows.append((stored.id, *place, action, correction.concept_id, label, correction.qualifier, *making))
    headings = ("id", "record", "value", "action", "concept", "label", "qualifier", "made_by", "made_at")
    console.say_rows(headings, rows, as_json, "No link has been corrected.")


def _update_search(home: "Home") -> None:
    from lianmu.refresh import relink_to_end
    from store.index.engine import Outage
    from store.index.follower import SAVED_BUT_BEHIND

    try:
        with console.progress() as advance:
            relink_to_end(home, lambda done: advance("Indexing", done, None))
    except Outage as outage:
        console.warn(f"{SAVED_BUT_BEHIND} {outage}")
    except (Refusal, OSError) as error:
        raise Refusal(f"{SAVED_BUT_BEHIND} {error}") from error
    except KeyboardInterrupt:
        raise Refusal(f'{SAVED_BUT_BEHIND} A server catches up by itself, and so does "lianmu refresh".') from None


COMMANDS = (vocabulary,)
