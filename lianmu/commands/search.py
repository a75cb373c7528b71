"""search."""

from typing import Any

import click

from lianmu import console
from lianmu.invocation import Command, free_texts, json_option, open_home, refresh_in_passing, site_of

_LITERAL = ("words", "ignored")


@click.command(cls=Command, context_settings={"ignore_unknown_options": True})
@click.argument("words", metavar="QUERY", nargs=-1, callback=free_texts)
@click.option("--source", "sources", multiple=True, help="Only records of this source or collection.")
@click.option("--from-year", type=int, help="Only records that reach this year or later. 221 BCE is -221.")
@click.option("--to-year", type=int, help="Only records that reach this year or earlier.")
@click.option("--limit", type=click.IntRange(0, 100), default=20, show_default=True, help="How many hits to show.")
@click.option("--cursor", help='The "next" of the previous answer.')
@click.option("--exact", "is_exact", is_flag=True, help="Only the words as they are typed.")
@json_option
def search(
    words: tuple[str, ...],
    sources: tuple[str, ...],
    from_year: int | None,
    to_year: int | None,
    limit: int,
    cursor: str | None,
    is_exact: bool,
    as_json: bool,
) -> None:
    """Search the union catalogue. An empty query matches all."""
    from lianmu.recovery import recover
    from store.search.json_results import offset_of, results_as_json
    from store.search.union_index import Search

    home = open_home()
    refresh_in_passing(home)
    recover(home)
    asked = Search(
        text=" ".join(words),
        filters={"source": sources},
        from_year=from_year,
        to_year=to_year,
        offset=offset_of(cursor),
        limit=limit,
        is_exact=is_exact,
    )
    answer = results_as_json(home.index.search(asked), site_of(home))
    is_understood = any(part["kind"] not in _LITERAL for part in answer["understood"])
    if answer["split_into"] and not is_understood:
        console.warn(f"Nothing matches that in one run, so it was split into words: {' + '.join(answer['split_into'])}")
    for typed, names in answer["included"].items():
        console.warn(f"With {typed}, these names were searched too: {', '.join(names)}")
    if as_json:
        console.say_json(answer)
    else:
        if is_understood and len(answer["understood"]) > 1:
            _say_understood(answer["understood"])
        _say_hits(answer)


def _say_understood(parts: list[dict[str, Any]]) -> None:
    readings = []
    for part in parts:
        if part["kind"] not in _LITERAL:
            meanings = [f"{concept['label']} ({concept['kind']})" for concept in part["concepts"]]
            readings.append(f"{part['text']} as {' or '.join(meanings) or 'a ' + part['kind']}")
    console.warn(f"Understood {'; '.join(readings)}. Add --exact for the words alone.")


def _say_hits(answer: dict[str, Any]) -> None:
    for hit in answer["hits"]:
        facts = [hit[name] for name in ("creator", "date", "holder") if hit[name]]
        console.say(hit["title"] or hit["oai_identifier"])
        console.say(f"    {' · '.join(facts)}")
        console.say(f"    {hit['url'] or hit['page']}")
    summary = f"{console.counted(answer['total'], 'record')} found."
    if answer["next"]:
        summary += f" For the next ones, add --cursor {answer['next']}."
    console.say(summary)


COMMANDS = (search,)
