"""A few authority entries for names that the example records have."""

from pathlib import Path

import yaml

from store.authorities.entries import Authority, AuthorityKind, resolve_names
from store.home import Home
from store.operations.authority_edits import save_authority

_ENTRIES = Path(__file__).with_name("authorities.yaml")


def add_authorities(home: Home) -> None:
    with home.database.writing() as writing:
        for fields in yaml.safe_load(_ENTRIES.read_text("utf-8")):
            fields["kind"] = AuthorityKind(fields["kind"])
            entry = Authority(**fields)
            if not resolve_names(writing, [(entry.kind, entry.name)]):
                save_authority(writing, entry)
