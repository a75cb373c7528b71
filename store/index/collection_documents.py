"""How a collection's record is indexed, field by field."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from mappings.labels import loosely
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Flag
from mappings.schema.tree import Tree, values
from store.authorities.entries import name_key
from store.collections.collections import Collection
from store.index.engine import (
    BETWEEN_VALUES,
    Document,
)
from store.index.tokens import cut

_LONGEST_CODE, _LONGEST_NAME = 40, 120

Flags = Callable[[Field], Sequence[Flag]]


def collection_document(
    number: int, collection: Collection, title: str, tree: Tree, flags: Flags, **facets: str
) -> Document:
    profile = collection.profile
    filled = [(each, found) for each in profile.leaves if (found := values(tree, each))]
    keywords = [value for each, found in filled if "keyword" in flags(each) for value in found]
    fielded = [text for each, found in filled if "advanced" in flags(each) for text in _fielded(profile, each, found)]
    fielded += [
        name_token(each.spec.authority, value)
        for each, found in filled
        if each.spec.authority and flags(each)
        for value in found
    ]
    keyed = {name: {value: value} for name, value in {"source": collection.name, **facets}.items()}
    return Document(
        number, {"title": cut([title]), "text": cut(keywords), "fielded": BETWEEN_VALUES.join(fielded)}, keyed
    )


def _fielded(profile: Profile, field: Field, found: list[str]) -> Iterator[str]:
    yield cut(found, f"{field.path}=")
    for value in found if field in profile.code_lists else ():
        codes = profile.code_lists[field]
        path = codes.look_up(value) or ()
        # Choosing 生 finds 生－小生 too.
        yield from (
            code_token(field, written) for depth in range(len(path)) if (written := codes.written(path[: depth + 1]))
        )


def code_token(field: Field, written: str) -> str:
    return f"{field.path}#{loosely(written)[:_LONGEST_CODE]}"


@lru_cache(maxsize=20_000)
def name_token(kind: str, name: str) -> str:
    """A whole value of a field that has an authority file, whether or not it has an entry yet."""
    return f"@{kind}#{name_key(name[:_LONGEST_NAME]).replace(' ', '+')}"
