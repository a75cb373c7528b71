"""A record's stem finds it again when its row is imported again: its id, or a digest where it has none."""

from mappings.profiles.profile import Profile
from mappings.records.validation import validate_key
from mappings.schema.tree import Tree, digest

# No key has a line break, so a stem that starts with one is never taken for an id.
KEYLESS_STEM_PREFIX = "\n"


def record_stem(tree: Tree, profile: Profile) -> str:
    key = profile.key_of(tree)
    if key and not validate_key(key):
        return key
    return KEYLESS_STEM_PREFIX + digest(tree)
