"""Fills a data folder with the examples, or with the visitor's own files."""

import re
import secrets
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lianmu import console
from lianmu.demo.authorities import add_authorities
from lianmu.demo.pictures import add_pictures
from lianmu.imports import run_import
from lianmu.invocation import make_searchable
from lianmu.refresh import relink_to_end
from mappings.profiles.loader import load_profile
from mappings.refusal import Refusal
from store.accounts.accounts import Account, find_account, save_account
from store.accounts.passwords import set_password
from store.accounts.rights import EVERY_COLLECTION, Role
from store.collections.collections import all_collections
from store.home import Home
from store.operations.imports.request import ImportRequest
from store.settings import save_settings
from store.union.sources import all_sources

EXAMPLES = Path(__file__).with_name("examples")
# Catalogued in English, so that a query in either language has records of the other to find.
ENGLISH_EXAMPLES = Path(__file__).with_name("example-museum.csv")
_AUTHOR = "示範 Demo"
_MAX_ERRORS_SHOWN = 20
_MAX_NAME_LENGTH = 50


def load_demo(folder: Path, files: Sequence[Path]) -> Home:
    home = _open_demo_home(folder)
    if files:
        _import_all(home, _file_requests(files))
    else:
        _load_examples(home)
    _create_accounts(home)
    return home


def _load_examples(home: Home) -> None:
    english = ImportRequest(ENGLISH_EXAMPLES.stem, ENGLISH_EXAMPLES, _AUTHOR, title="Example Museum", publish=True)
    _import_all(home, [*example_requests(), english])
    add_pictures(home, _AUTHOR)
    add_authorities(home)
    with console.progress() as advance:
        make_searchable(home, advance)
    relink_to_end(home)
    console.warn("The example records are illustrations, not any institution's own feed.")


def _import_all(home: Home, requests: Iterable[ImportRequest]) -> None:
    for request in requests:
        report = run_import(home, request)
        if report.errors:
            errors = report.errors[:_MAX_ERRORS_SHOWN]
            raise Refusal("\n".join(error.at(request.path.name) for error in errors))
        console.warn(f"{request.title}: {console.counted(report.rows, 'row')} imported, published and harvested.")


def _create_accounts(home: Home) -> None:
    """One for each role. There is no default password: each start of the demo makes new ones."""
    rows = []
    with home.database.writing() as writing:
        for role in Role:
            account = find_account(writing, role.value)
            if account is None:
                account = Account(role.value, frozenset({(EVERY_COLLECTION, role)}))
            account = save_account(writing, account, home.settings.now().date())
            password = secrets.token_urlsafe(9)
            set_password(writing, account, password)
            rows.append((role.value, password))
    console.say("To try the workbench, sign in at /staff as one of these:")
    console.say(console.table(("Account", "Password"), rows))


def example_requests() -> Iterator[ImportRequest]:
    """Each file of examples is named for its profile, and becomes a collection of that name."""
    for path in sorted(EXAMPLES.glob("*.jsonl")):
        profile = load_profile(path.stem)
        yield ImportRequest(path.stem, path, _AUTHOR, profile=profile, title=profile.spec.label(), publish=True)


def _file_requests(files: Sequence[Path]) -> Iterator[ImportRequest]:
    """Each file becomes a collection, named for the file as far as the rules for names allow."""
    taken = {"sets"}
    for number, path in enumerate(files, 1):
        name = re.sub(r"[^A-Za-z0-9]+", "-", path.stem).strip("-")[:_MAX_NAME_LENGTH]
        if not name:
            name = f"file-{number}"
        elif name in taken:
            name = f"{name}-{number}"
        taken.add(name)
        yield ImportRequest(name, path, _AUTHOR, title=path.stem, publish=True)


def _open_demo_home(folder: Path) -> Home:
    is_new = not Home.exists(folder)
    home = Home(folder)
    with home.database.writing() as writing:
        if not writing.fact("is_demo") and (all_collections(writing) or all_sources(writing)):
            raise Refusal(f"{folder} is in use, and the demo would add to it. Name an empty folder with --home.")
        writing.set_fact("is_demo", "yes")
    if is_new:
        save_settings(folder, {"name": "聯目示範目錄"})
    # Opened again, so that it has the settings just saved.
    home.close()
    return Home(folder)
