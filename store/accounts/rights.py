"""Who may do what. The workbench and the API both ask here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto

from mappings.messages import Message
from mappings.refusal import Refusal

EVERY_COLLECTION = "*"


class Role(StrEnum):
    CATALOGUER = "cataloguer"
    REVIEWER = "reviewer"
    SUPERVISOR = "supervisor"
    VIEWER = "viewer"
    READER = "reader"
    ADMIN = "admin"


class Right(Enum):
    # Restricted collections and images; never a staff field.
    READ_RESTRICTED = auto()
    # Every record and every field.
    VIEW = auto()
    EDIT = auto()
    REVIEW = auto()
    PUBLISH = auto()
    DELETE = auto()
    # Profiles and code tables; held for every collection, also accounts and sources.
    ADMINISTER = auto()


_STAFF_RIGHTS = {Right.READ_RESTRICTED, Right.VIEW}
RIGHTS: Mapping[Role, set[Right]] = {
    Role.READER: {Right.READ_RESTRICTED},
    Role.VIEWER: _STAFF_RIGHTS,
    Role.CATALOGUER: _STAFF_RIGHTS | {Right.EDIT, Right.DELETE},
    Role.REVIEWER: _STAFF_RIGHTS | {Right.REVIEW},
    Role.SUPERVISOR: _STAFF_RIGHTS | {Right.REVIEW, Right.PUBLISH, Right.DELETE},
    Role.ADMIN: set(Right),
}


class Forbidden(Refusal):
    pass


@dataclass(frozen=True)
class Actor:
    """Someone whose account is in force, with the roles held in each collection."""

    name: str
    grants: frozenset[tuple[str, Role]] = field(default_factory=frozenset)

    def may(self, right: Right, collection: str = EVERY_COLLECTION) -> bool:
        roles = [role for scope, role in self.grants if scope in (collection, EVERY_COLLECTION)]
        return any(right in RIGHTS[role] for role in roles)

    def may_somewhere(self, right: Right) -> bool:
        return any(right in RIGHTS[role] for _, role in self.grants)

    def require(self, right: Right, collection: str = EVERY_COLLECTION) -> None:
        if not self.may(right, collection):
            raise Forbidden(Message("account.forbidden", "Your roles do not allow this. Ask an administrator."))


NOBODY = Actor("")


def operator(name: str) -> Actor:
    """Whoever can run commands on the data folder can do anything to it."""
    return Actor(name, frozenset({(EVERY_COLLECTION, Role.ADMIN)}))
