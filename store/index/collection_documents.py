"""How a collection's record is indexed, field by field."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from mappings.characters import spaced_tokens
from mappings.labels import normalise_label
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Flag
from mappings.schema.tree import Tree, values
from store.authorities.entries import name_key
from store.collections.collections import Collection
from store.index.engine import BETWEEN_VALUES, SOURCE_FACET, Document
from store.index.tokens import field_tokens

COLLECTION_FACET = SOURCE_FACET

_MAX_CODE_LENGTH = 40
_MAX_NAME_LENGTH = 120

# How one audience, the public or staff, may search a field.
Flags = Callable[[Field], Sequence[Flag]]


def collection_document(
    number: int, collection: Collection, title: str, tree: Tree, flags: Flags, **facets: str
) -> Document:
    profile = collection.profile
    keywords: list[str] = []
    fielded: list[str] = []
    for field in profile.leaves:
        texts = values(tree, field)
        if not texts:
            continue
        field_flags = flags(field)
        if "keyword" in field_flags:
            keywords += texts
        if "advanced" in field_flags:
            fielded += [field_tokens(field.path, text) for text in texts]
            fielded += _code_tokens(profile, field, texts)
        if field_flags and field.spec.authority:
            fielded += [name_token(field.spec.authority, text) for text in texts]
    facets[COLLECTION_FACET] = collection.name
    return Document(
        number=number,
        texts={
            "title": spaced_tokens([title]),
            "text": spaced_tokens(keywords),
            "fielded": BETWEEN_VALUES.join(fielded),
        },
        facets={name: {value: value} for name, value in facets.items()},
    )


def _code_tokens(profile: Profile, field: Field, texts: list[str]) -> Iterator[str]:
    """One for each level of a code, so that choosing 生 finds 生－小生 too."""
    if field not in profile.code_lists:
        return
    codes = profile.code_lists[field]
    for text in texts:
        path = codes.look_up(text) or ()
        for depth in range(1, len(path) + 1):
            written = codes.format_path(path[:depth])
            if written:
                yield code_token(field, written)


def code_token(field: Field, written: str) -> str:
    return f"{field.path}#{normalise_label(written)[:_MAX_CODE_LENGTH]}"


@lru_cache(maxsize=20_000)
def name_token(kind: str, name: str) -> str:
    """A whole value of a field that has an authority file, whether or not it has an entry yet."""
    key = name_key(name[:_MAX_NAME_LENGTH])
    return f"@{kind}#{key.replace(' ', '+')}"
