"""Every table. A change here needs a migration; a test compares the two."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
)

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)


def _id() -> Column[int]:
    # Writers take turns, and number their own rows, so that a batch needs no round trip for its ids.
    return Column("id", Integer, primary_key=True, autoincrement=False)


def _text(name: str, *, nullable: bool = False, primary_key: bool = False) -> Column[str]:
    return Column(name, Text, nullable=nullable, primary_key=primary_key)


def _integer(name: str, *, nullable: bool = False, primary_key: bool = False) -> Column[int]:
    return Column(name, BigInteger, nullable=nullable, primary_key=primary_key, autoincrement=False)


def _flag(name: str) -> Column[bool]:
    return Column(name, Boolean, nullable=False, server_default=false())


def _foreign_key(name: str, table: str, *, primary_key: bool = False) -> Column[int]:
    return Column(name, Integer, ForeignKey(f"{table}.id"), nullable=False, primary_key=primary_key)


# Single values, by name: the repository's id, the base URL that was last served, and the like.
facts = Table("facts", metadata, _text("name", primary_key=True), _text("value"))

# A row for each transaction that changed what is served. Its stamp is the datestamp of all that it changed.
changes = Table("changes", metadata, _id(), _integer("stamp"), Index(None, "stamp"))

collections = Table(
    "collections",
    metadata,
    _id(),
    _text("name"),
    _text("title"),
    _text("profile_name"),
    _integer("profile_version"),
    _integer("serial"),
    # The last change to what the collection serves; zero if it has never published.
    _integer("change_id"),
    # A removed collection keeps its row, for its tombstones.
    Column("is_removed", Boolean, nullable=False),
    # Its published records are for registered readers only, and are not harvested.
    _flag("is_restricted"),
    # While its records are converted to its profile: the version that they come from, the new one with its hints,
    # and the change that began it.
    _integer("converting_from", nullable=True),
    _text("converting_to", nullable=True),
    _integer("converting_since", nullable=True),
    UniqueConstraint("name"),
)

profiles = Table(
    "profiles",
    metadata,
    _foreign_key("collection_id", "collections", primary_key=True),
    _integer("version", primary_key=True),
    _integer("saved_at"),
    _text("document"),
)

records = Table(
    "records",
    metadata,
    _id(),
    _foreign_key("collection_id", "collections"),
    _text("key"),
    # What finds the record again when its row is imported again: its id, or a digest where it has none.
    _text("stem"),
    _text("state"),
    _integer("revision"),
    _text("created_by"),
    _text("saved_by"),
    _integer("saved_at"),
    # Whether the public has some version of it; and whether someone withdrew it, which an import must not undo.
    _flag("is_public"),
    _flag("is_withheld"),
    Column("change_id", BigInteger, nullable=False, server_default="1"),
    _text("fields"),
    UniqueConstraint("collection_id", "key"),
    Index(None, "change_id"),
    Index(None, "collection_id", "state", "id"),
    Index(None, "collection_id", "stem"),
    Index(None, "collection_id", "id"),
)

# The versions of a record before its current one.
revisions = Table(
    "revisions",
    metadata,
    _foreign_key("record_id", "records", primary_key=True),
    _integer("revision", primary_key=True),
    _text("saved_by"),
    _integer("saved_at"),
    _text("fields"),
)

# The values of fields that are `unique` without being the key.
unique_values = Table(
    "unique_values",
    metadata,
    _foreign_key("collection_id", "collections", primary_key=True),
    _text("field", primary_key=True),
    _text("value", primary_key=True),
    _text("key"),
    Index(None, "collection_id", "key"),
)

publications = Table(
    "publications",
    metadata,
    _id(),
    _foreign_key("collection_id", "collections"),
    _text("key"),
    _text("oai_identifier"),
    _text("sets"),
    # Empty in a tombstone, and only there.
    _text("title"),
    # The record as it was approved, which the public keeps while it is being corrected. Null in a tombstone.
    _text("fields", nullable=True),
    # The last change to its public view, or to how that is searched.
    _integer("change_id"),
    # The last change that took something of it from the public. What was derived before that may not be shown.
    Column("taken_back_id", BigInteger, nullable=False, server_default="0"),
    UniqueConstraint("key", "collection_id"),
    Index(None, "taken_back_id"),
    Index(None, "change_id"),
    UniqueConstraint("oai_identifier"),
    Index(None, "collection_id", "id"),
)

renderings = Table(
    "renderings",
    metadata,
    _foreign_key("publication_id", "publications", primary_key=True),
    _text("prefix", primary_key=True),
    _foreign_key("collection_id", "collections"),
    _foreign_key("change_id", "changes"),
    # Null in a tombstone.
    Column("xml", LargeBinary),
    Index(None, "prefix", "publication_id", "change_id"),
    Index(None, "prefix", "collection_id", "publication_id", "change_id"),
    Index(None, "prefix", "change_id", "collection_id", "publication_id"),
)

# The sets that are not collections.
sets = Table("sets", metadata, _text("spec", primary_key=True), _text("name"), Column("description", LargeBinary))

# A member of a:b has a row for a as well.
set_members = Table(
    "set_members",
    metadata,
    _text("spec", primary_key=True),
    _foreign_key("publication_id", "publications", primary_key=True),
    Index(None, "publication_id"),
)

# The links in public views, so that each can be followed from its other end.
links = Table(
    "links",
    metadata,
    _foreign_key("publication_id", "publications", primary_key=True),
    _text("field", primary_key=True),
    _text("target_key", primary_key=True),
    _text("role"),
    Index(None, "target_key"),
)

sources = Table(
    "sources",
    metadata,
    _id(),
    _text("name"),
    _text("url"),
    Column("is_own", Boolean, nullable=False),
    # A removed source keeps its row, for the tombstones of its records.
    Column("is_removed", Boolean, nullable=False),
    # As JSON: what the operator set, what the source said of itself, and how far harvesting has got.
    _text("options"),
    _text("learnt"),
    _text("progress"),
    UniqueConstraint("name"),
)

runs = Table(
    "runs",
    metadata,
    _id(),
    _foreign_key("source_id", "sources"),
    _integer("started_at"),
    _integer("ended_at", nullable=True),
    _text("status"),
    _text("report"),
    Index(None, "source_id", "id"),
)

union_records = Table(
    "union_records",
    metadata,
    _id(),
    _text("public_id"),
    _foreign_key("source_id", "sources"),
    _text("oai_identifier"),
    # live; deleted; or absent, where the source listed something that the catalogue has never held.
    _text("state"),
    # The last walk through one of the source's lists that met this record.
    _integer("walk"),
    # The last change that the index must follow, and the last that changed what is republished.
    _integer("change_id"),
    _integer("served_change_id"),
    _integer("harvested_at"),
    _text("datestamp"),
    _text("sets"),
    _text("namespace"),
    _text("digest"),
    _text("record", nullable=True),
    Column("about", LargeBinary),
    Column("xml", LargeBinary),
    # Of what /union/oai serves for it. Null in a tombstone, and in a record that release 0.1.0 stored.
    _text("served_digest", nullable=True),
    UniqueConstraint("public_id"),
    Index(None, "change_id"),
    Index(None, "source_id", "id", "state", "served_change_id"),
)

quarantine = Table(
    "quarantine",
    metadata,
    _foreign_key("source_id", "sources", primary_key=True),
    _text("oai_identifier", primary_key=True),
    _integer("walk"),
    _integer("found_at"),
    _text("reason"),
    Column("xml", LargeBinary, nullable=False),
)

# The steps of the workflow that each record has been through.
events = Table(
    "events",
    metadata,
    _id(),
    _foreign_key("record_id", "records"),
    _integer("revision"),
    _text("action"),
    _text("actor"),
    _integer("at"),
    _text("note"),
    Index(None, "record_id"),
)

# Values that a change of profile had no place for, kept so that they can be put back.
set_aside = Table(
    "set_aside",
    metadata,
    _id(),
    _foreign_key("record_id", "records"),
    _integer("profile_version"),
    _text("path"),
    _text("heading"),
    _text("value"),
    _text("reason"),
    Index(None, "record_id"),
)

# For each version of a record, all that a change of profile could not keep in its tree. Revision 0 is the approved
# copy. `set_aside` lists the current version's share of it.
remainders = Table(
    "remainders",
    metadata,
    Column("record_id", Integer, ForeignKey("records.id", ondelete="CASCADE"), nullable=False, primary_key=True),
    _integer("revision", primary_key=True),
    _text("document"),
)

# A profile that is being edited. `edits` counts the changes, so that none is made to a draft that was not seen.
profile_drafts = Table(
    "profile_drafts",
    metadata,
    _foreign_key("collection_id", "collections", primary_key=True),
    _integer("profile_version"),
    _integer("edits"),
    _text("saved_by"),
    _text("document", nullable=True),
)

# Changes to many records of a collection that have been accepted, and are not finished. `checkpoint` is JSON.
bulk_changes = Table("bulk_changes", metadata, _id(), _text("collection"), _text("kind"), _text("checkpoint"))

# The rows of a large import, checked and waiting to be saved. They count only once the import is in `bulk_changes`.
planned_batches = Table(
    "planned_batches",
    metadata,
    _text("collection", primary_key=True),
    _integer("position", primary_key=True),
    _text("document"),
)

accounts = Table(
    "accounts",
    metadata,
    _id(),
    _text("name"),
    _text("folded_name"),
    _text("full_name"),
    _text("email"),
    _text("password_hash", nullable=True),
    _text("valid_from", nullable=True),
    _text("valid_until", nullable=True),
    _flag("is_frozen"),
    UniqueConstraint("folded_name"),
)

grants = Table(
    "grants",
    metadata,
    _foreign_key("account_id", "accounts", primary_key=True),
    _text("collection", primary_key=True),
    _text("role", primary_key=True),
)

secrets = Table(
    "secrets",
    metadata,
    _text("digest", primary_key=True),
    _foreign_key("account_id", "accounts"),
    _text("kind"),
    _integer("expires_at", nullable=True),
)

sign_in_failures = Table("sign_in_failures", metadata, _id(), _text("name"), _text("address"), _integer("at"))

# People, places, periods and terms. `details` has the variant names, outside links, coordinates, note and the like.
authorities = Table(
    "authorities",
    metadata,
    _id(),
    _text("kind"),
    _text("name"),
    _text("details"),
    # Zero for an entry of the staff. Any other counts only while `vocabularies` has a row with this id.
    Column("vocabulary_id", BigInteger, nullable=False, server_default="0"),
    Index(None, "kind"),
    Index(None, "vocabulary_id", "id"),
)

# Those that have been loaded. Each load has a new id.
vocabularies = Table(
    "vocabularies",
    metadata,
    _id(),
    _text("name"),
    _text("file_name"),
    _integer("terms"),
    _integer("loaded_at"),
    UniqueConstraint("name"),
)

# An operator's word on a link. One of `record_id` and `value` is empty.
corrections = Table(
    "corrections",
    metadata,
    _id(),
    _text("record_id"),
    _text("value"),
    _text("concept_id"),
    _flag("is_linked"),
    _text("qualifier", nullable=True),
    _text("made_by"),
    _integer("made_at"),
)

# Changes to the vocabulary or the corrections that the union index has yet to follow. `scope` is JSON.
relinkings = Table("relinkings", metadata, _id(), _text("scope"), _flag("is_applied"))

# Every name of an entry of the staff, as its search tokens.
authority_names = Table(
    "authority_names",
    metadata,
    _text("tokens", primary_key=True),
    _foreign_key("authority_id", "authorities", primary_key=True),
    Index(None, "authority_id"),
)

# The curated sets, which supervisors make. `definition` has the description, and the chosen keys or the saved query.
selections = Table(
    "selections",
    metadata,
    _foreign_key("collection_id", "collections", primary_key=True),
    _text("name", primary_key=True),
    _text("title"),
    _text("definition"),
)

media = Table(
    "media",
    metadata,
    _id(),
    _text("public_id"),
    _foreign_key("record_id", "records"),
    _integer("position"),
    _text("access"),
    _text("part"),
    _text("caption"),
    _flag("is_preferred"),
    _flag("is_removed"),
    UniqueConstraint("public_id"),
    Index(None, "record_id"),
)

# The files of one image. Width and height are those of the upright picture, and zero for an attachment.
media_files = Table(
    "media_files",
    metadata,
    _foreign_key("media_id", "media", primary_key=True),
    _text("name", primary_key=True),
    _text("digest"),
    _integer("bytes"),
    _text("format"),
    _integer("width"),
    _integer("height"),
)
