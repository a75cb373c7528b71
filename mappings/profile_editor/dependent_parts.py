"""After fields were edited, mends every other part of the profile that names them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from mappings.crosswalks.rules import ANYTHING, DISPLAYED, SEARCHABLE
from mappings.crosswalks.targets import TARGETS
from mappings.messages import Message
from mappings.profile_editor.references import BrokenReference, References
from mappings.profiles.includes import Document
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec, Visibility

_MAY_FEED = {Visibility.PUBLIC: DISPLAYED, Visibility.INDEXED: SEARCHABLE, Visibility.STAFF: ANYTHING}


def entries_in(group: Document, prefix: str = "") -> Iterator[tuple[str, Document]]:
    for entry in group.get("fields", ()):
        yield prefix + entry["id"], entry
        yield from entries_in(entry, f"{prefix}{entry['id']}.")


class DependentParts:
    """`entries` has the document's fields by the paths that they had `before`."""

    def __init__(
        self, document: Document, before: Profile, entries: Mapping[str, Document], recode: Callable[[Field, str], str]
    ) -> None:
        self._document, self._before, self._entries = document, before, entries
        self._root = Field(FieldSpec.model_validate({"id": "record", "fields": document["fields"]}))
        paths = {id(entry): path for path, entry in entries_in(document)}
        kept = (field for field in before.fields if id(entries[field.path]) in paths)
        self._heirs = {field: self._root.find(paths[id(entries[field.path])], ()) for field in kept}
        self._top = References({before.root: self._root} | self._heirs, before.root, self._root, recode)

    def run(self) -> None:
        document = self._document
        with _needed(Message("draft.used_by_key", "the key is made of it, and a key is public")):
            keys = replace(self._top, may_read=DISPLAYED)
            document["key"] = [keys.template(key) if "{" in key else keys.name(key) for key in document.get("key", ())]
        with _needed(Message("draft.used_by_publish_rule", "it decides which records may be published")):
            document["publish_when"] = self._top.condition(document.get("publish_when", {}))
        for field, heir in self._heirs.items():
            self._mend_field(self._entries[field.path], field, heir)
        for holder in (document, *document.get("forms", ())):
            holder["crosswalks"] = {
                name: self._crosswalk(name, each) for name, each in holder.get("crosswalks", {}).items()
            }
        for form in document.get("forms", ()):
            self._mend_form(form)
        for tab in document.get("search_tabs", ()):
            tab["fields"] = self._listed(tab["fields"], [])

    def _crosswalk(self, name: str, crosswalk: Document) -> Document:
        return {
            target: kept
            for target, rules in crosswalk.items()
            if (
                kept := replace(self._top, may_read=SEARCHABLE if TARGETS[name][target].is_index else DISPLAYED).rules(
                    rules
                )
            )
        }

    def _mend_form(self, form: Document) -> None:
        with _needed(Message("draft.used_by_form_rule", "it decides which form a record is on")):
            form["when"] = self._top.condition(form.get("when", {}))
        known = set(self._heirs.values())
        added = [] if form.get("entry_only") else [leaf for leaf in self._root.leaves() if leaf not in known]
        form["fields"] = self._listed(form["fields"], added)
        required = (self._heirs.get(self._before.root.find(path, ())) for path in form.get("required", ()))
        form["required"] = [heir.path for heir in required if heir]

    def _listed(self, paths: list[str], added: list[Field]) -> list[str]:
        """The same fields, by their groups where those still stand for them."""
        named = [self._before.root.find(path, ()) for path in paths]
        wanted = [*(self._heirs[leaf] for each in named for leaf in each.leaves() if leaf in self._heirs), *added]
        whole = [heir for each in named if (heir := self._heirs.get(each)) and set(heir.leaves()) <= set(wanted)]
        covered = {leaf for each in whole for leaf in each.leaves()}
        return [each.path for each in (*whole, *(leaf for leaf in wanted if leaf not in covered))]

    def _mend_field(self, entry: Document, field: Field, heir: Field) -> None:
        assert field.parent
        assert heir.parent
        around = replace(self._top, before=field.parent, after=heir.parent)
        inside = replace(self._top, before=field, after=heir) if field.children else around
        if "public_when" in entry:
            with _needed(
                Message(
                    "draft.used_by_repeat_rule",
                    "it decides which repeats of %(group)s are public",
                    group=field.heading(),
                )
            ):
                entry["public_when"] = inside.condition(entry["public_when"])
        if "display" in entry:
            entry["display"] = {key: kept for key, rule in entry["display"].items() if (kept := inside.rule(rule))}
        for key in entry.keys() & {"default", "fixed"}:
            entry[key] = self._top.recode(field, entry[key])
        with _or_without(entry, "depends_on"):
            entry |= {"depends_on": around.name(entry["depends_on"])} if "depends_on" in entry else {}
        with _or_without(entry, "generate"):
            feeding = replace(self._top, may_read=_MAY_FEED[heir.spec.visibility])
            entry |= {"generate": feeding.template(entry["generate"])} if "generate" in entry else {}
        with _or_without(entry, "beside", "default"):
            if "beside" in entry and around.heir(entry["beside"]).parent is not heir.parent:
                raise BrokenReference(field)
        with _or_without(entry, "copy_from"):
            entry |= {"copy_from": self._copy(entry["copy_from"], field, heir)} if "copy_from" in entry else {}

    def _copy(self, copy: Document, group: Field, heir: Field) -> Document:
        inner, each = self._top.inside(copy["each"])
        targets = {name: self._heirs.get(group.children[name]) for name in copy["fields"]}
        rules = {
            target.id: rule
            for name, target in targets.items()
            if target and target.parent is heir
            if (rule := replace(inner, may_read=_MAY_FEED[target.spec.visibility]).rule(copy["fields"][name]))
        }
        if not (each and rules and heir.spec.repeatable) or (heir.parent and heir.parent.repeats):
            raise BrokenReference(group)
        return each | {"when": inner.condition(copy.get("when", {})), "fields": rules}


@contextmanager
def _needed(why: str) -> Iterator[None]:
    try:
        yield
    except BrokenReference as lost:
        raise Refusal(
            Message("draft.field_in_use", "%(field)s must stay as it is: %(why)s.", field=lost.field.heading(), why=why)
        ) from None


@contextmanager
def _or_without(entry: Document, *keys: str) -> Iterator[None]:
    try:
        yield
    except BrokenReference:
        for key in keys:
            entry.pop(key, None)
