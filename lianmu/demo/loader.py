"""Fills a data folder with the examples, or with the visitor's own files."""

import re
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path

from lianmu import console
from lianmu.demo.authorities import add_authorities
from lianmu.demo.pictures import add_pictures
from lianmu.imports import run_import
from lianmu.invocation import make_searchable
from mappings.profiles.loader import load_profile
from mappings.refusal import Refusal
from store.accounts.accounts import Account, find_account, save_account
from store.accounts.passwords import set_password
from store.accounts.rights import EVERY_COLLECTION, Role
from store.collections.collections import all_collections
from store.home import Home
from store.operations.imports.importer import ImportRequest
from store.settings import save_settings
from store.union.sources import all_sources

EXAMPLES = Path(__file__).with_name("examples")
_AUTHOR = "示範 Demo"


def load_demo(folder: Path, files: Sequence[Path]) -> Home:
    home = _demo_home(folder)
    for request in _own_files(files) if files else example_requests():
        report = run_import(home, request)
        if report.errors:
            raise Refusal("\n".join(note.at(request.path.name) for note in report.errors[:20]))
        console.warn(f"{request.title}: {console.counted(report.rows, 'row')} imported, published and harvested.")
    if not files:
        add_pictures(home, _AUTHOR)
        add_authorities(home)
        with console.progress() as advance:
            make_searchable(home, advance)
        console.warn("The example records are illustrations, not any institution's own feed.")
    _make_up_accounts(home)
    return home


def _make_up_accounts(home: Home) -> None:
    """There is no default password: each start of the demo makes new ones."""
    rows = [(role.value, secrets.token_urlsafe(9)) for role in Role]
    with home.database.writing() as writing:
        for name, password in rows:
            account = find_account(writing, name) or Account(name, frozenset({(EVERY_COLLECTION, Role(name))}))
            set_password(writing, save_account(writing, account, home.settings.now().date()), password)
    console.say(
        f"To try the workbench, sign in at /staff as one of these:\n{console.table(('Account', 'Password'), rows)}"
    )


def example_requests() -> Iterator[ImportRequest]:
    """Each file of examples is named for its profile, and becomes a collection of that name."""
    for path in sorted(EXAMPLES.glob("*.jsonl")):
        profile = load_profile(path.stem)
        yield ImportRequest(path.stem, path, _AUTHOR, profile, profile.spec.label(), publish=True)


def _own_files(files: Sequence[Path]) -> Iterator[ImportRequest]:
    taken = {"", "sets"}
    for number, path in enumerate(files, 1):
        name = re.sub(r"[^A-Za-z0-9]+", "-", path.stem).strip("-")[:50]
        name = f"{name or 'file'}-{number}" if name in taken else name
        taken.add(name)
        yield ImportRequest(name, path, _AUTHOR, title=path.stem, publish=True)


def _demo_home(folder: Path) -> Home:
    is_new = not Home.exists(folder)
    home = Home(folder)
    with home.database.writing() as writing:
        if not writing.fact("is_demo") and (all_collections(writing) or all_sources(writing)):
            raise Refusal(f"{folder} is in use, and the demo would add to it. Name an empty folder with --home.")
        writing.set_fact("is_demo", "yes")
    if is_new:
        save_settings(folder, {"name": "聯目示範目錄"})
    home.close()
    return Home(folder)
