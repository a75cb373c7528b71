"""After fields were edited, updates every other part of the profile that names them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from mappings.crosswalks.rules import ALL_VISIBILITIES, DISPLAYED, SEARCHABLE
from mappings.crosswalks.targets import TARGETS
from mappings.messages import Message
from mappings.profile_editor.references import BrokenReference, Recode, ReferenceRewriter
from mappings.profiles.includes import Document
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec, Visibility

# What a field of each visibility may be generated or copied from.
_READABLE_BY = {Visibility.PUBLIC: DISPLAYED, Visibility.INDEXED: SEARCHABLE, Visibility.STAFF: ALL_VISIBILITIES}


def field_entries(group: Document, prefix: str = "") -> Iterator[tuple[str, Document]]:
    """The path and the entry of each field and group below this one, in the order of the profile."""
    for entry in group.get("fields", ()):
        path = prefix + entry["id"]
        yield path, entry
        yield from field_entries(entry, f"{path}.")


class DependentParts:
    """`entries` has the edited document's fields by the paths that they had in the `old` profile."""

    def __init__(self, document: Document, old: Profile, entries: Mapping[str, Document], recode: Recode) -> None:
        self._document = document
        self._old = old
        self._entries = entries
        self._new_root = Field(FieldSpec.model_validate({"id": "record", "fields": document["fields"]}))
        self._new_fields = self._find_new_fields()
        self._rewriter = ReferenceRewriter(
            new_fields={old.root: self._new_root} | self._new_fields,
            old_group=old.root,
            new_group=self._new_root,
            recode=recode,
        )

    def update(self) -> None:
        forms = self._document.get("forms", ())
        self._update_key()
        self._update_publish_when()
        for old_field, new_field in self._new_fields.items():
            self._update_field(self._entries[old_field.path], old_field, new_field)
        for owner in (self._document, *forms):
            crosswalks = owner.get("crosswalks", {})
            owner["crosswalks"] = {name: self._rewrite_crosswalk(name, crosswalks[name]) for name in crosswalks}
        for form in forms:
            self._update_form(form)
        for tab in self._document.get("search_tabs", ()):
            tab["fields"] = self._rewrite_field_list(tab["fields"], added=[])

    def _find_new_fields(self) -> dict[Field, Field]:
        """What each old field has become. An entry is known by its identity, wherever the edit has moved it."""
        new_paths = {id(entry): path for path, entry in field_entries(self._document)}
        new_fields = {}
        for old_field in self._old.fields:
            entry = self._entries[old_field.path]
            if id(entry) in new_paths:
                new_fields[old_field] = self._new_root.find(new_paths[id(entry)], ())
        return new_fields

    def _update_key(self) -> None:
        rewriter = self._rewriter.limited_to(DISPLAYED)
        keys = []
        try:
            for key in self._document.get("key", ()):
                if "{" in key:
                    keys.append(rewriter.rewrite_template(key))
                else:
                    keys.append(rewriter.rewrite_name(key))
        except BrokenReference as error:
            message = Message(
                "draft.needed_by_key",
                "%(field)s must stay as it is: the key is made of it, and a key is public.",
                field=error.field.heading(),
            )
            raise Refusal(message) from None
        self._document["key"] = keys

    def _update_publish_when(self) -> None:
        try:
            self._document["publish_when"] = self._rewriter.rewrite_condition(self._document.get("publish_when", {}))
        except BrokenReference as error:
            message = Message(
                "draft.needed_by_publish_rule",
                "%(field)s must stay as it is: it decides which records may be published.",
                field=error.field.heading(),
            )
            raise Refusal(message) from None

    def _rewrite_crosswalk(self, name: str, crosswalk: Document) -> Document:
        rewritten = {}
        for target, rules in crosswalk.items():
            readable = SEARCHABLE if TARGETS[name][target].is_index else DISPLAYED
            kept = self._rewriter.limited_to(readable).rewrite_rules(rules)
            if kept:
                rewritten[target] = kept
        return rewritten

    def _update_form(self, form: Document) -> None:
        try:
            form["when"] = self._rewriter.rewrite_condition(form.get("when", {}))
        except BrokenReference as error:
            message = Message(
                "draft.needed_by_form_rule",
                "%(field)s must stay as it is: it decides which form a record is on.",
                field=error.field.heading(),
            )
            raise Refusal(message) from None

        # An entry form has only the fields that someone ticked. Any other form gets each new one.
        added = []
        if not form.get("entry_only"):
            kept = set(self._new_fields.values())
            added = [leaf for leaf in self._new_root.leaves() if leaf not in kept]
        form["fields"] = self._rewrite_field_list(form["fields"], added)
        required = self._find_old_fields(form.get("required", []))
        form["required"] = [field.path for field in self._surviving(required)]

    def _find_old_fields(self, paths: list[str]) -> list[Field]:
        return [self._old.root.find(path, ()) for path in paths]

    def _surviving(self, old_fields: list[Field]) -> list[Field]:
        """What these have become, without those that were removed."""
        return [self._new_fields[field] for field in old_fields if field in self._new_fields]

    def _rewrite_field_list(self, paths: list[str], added: list[Field]) -> list[str]:
        """The same fields, by their groups where those still stand for them."""
        listed = self._find_old_fields(paths)
        old_leaves: list[Field] = []
        for field in listed:
            old_leaves.extend(field.leaves())
        wanted = self._surviving(old_leaves) + added

        new_paths = []
        covered: set[Field] = set()
        for field in self._surviving(listed):
            leaves = set(field.leaves())
            if leaves.issubset(wanted):
                new_paths.append(field.path)
                covered.update(leaves)
        new_paths.extend(leaf.path for leaf in wanted if leaf not in covered)
        return new_paths

    def _update_field(self, entry: Document, old_field: Field, new_field: Field) -> None:
        assert old_field.parent
        assert new_field.parent
        in_parent = self._rewriter.for_group(old_field.parent, new_field.parent)
        # A group's conditions and display rules are written from inside it; a field's, from the group around it.
        in_own_scope = in_parent
        if old_field.children:
            in_own_scope = self._rewriter.for_group(old_field, new_field)

        if "public_when" in entry:
            entry["public_when"] = _rewrite_public_when(entry["public_when"], old_field, in_own_scope)
        if "display" in entry:
            entry["display"] = _rewrite_display(entry["display"], in_own_scope)
        for key in ("default", "fixed"):
            if key in entry:
                entry[key] = self._rewriter.recode(old_field, entry[key])
        if "depends_on" in entry:
            with _dropped_if_broken(entry, "depends_on"):
                entry["depends_on"] = in_parent.rewrite_name(entry["depends_on"])
        if "generate" in entry:
            with _dropped_if_broken(entry, "generate"):
                rewriter = self._rewriter.limited_to(_READABLE_BY[new_field.spec.visibility])
                entry["generate"] = rewriter.rewrite_template(entry["generate"])
        if "beside" in entry:
            with _dropped_if_broken(entry, "beside", "default"):
                if in_parent.find_new_field(entry["beside"]).parent is not new_field.parent:
                    raise BrokenReference(old_field)
        if "copy_from" in entry:
            with _dropped_if_broken(entry, "copy_from"):
                entry["copy_from"] = self._rewrite_copy(entry["copy_from"], old_field, new_field)

    def _rewrite_copy(self, copy: Document, old_group: Field, new_group: Field) -> Document:
        rewriter, each_path = self._rewriter.enter_each(copy["each"])
        rules = {}
        for name, rule in copy["fields"].items():
            target = self._new_fields.get(old_group.children[name])
            if target is None or target.parent is not new_group:
                continue
            kept = rewriter.limited_to(_READABLE_BY[target.spec.visibility]).rewrite_rule(rule)
            if kept:
                rules[target.id] = kept
        is_inside_a_repeat = new_group.parent is not None and new_group.parent.repeats
        if not each_path or not rules or not new_group.spec.repeatable or is_inside_a_repeat:
            raise BrokenReference(old_group)
        return {"each": each_path, "when": rewriter.rewrite_condition(copy.get("when", {})), "fields": rules}


def _rewrite_public_when(condition: Document, group: Field, rewriter: ReferenceRewriter) -> Document:
    try:
        return rewriter.rewrite_condition(condition)
    except BrokenReference as error:
        message = Message(
            "draft.needed_by_repeat_rule",
            "%(field)s must stay as it is: it decides which repeats of %(group)s are public.",
            field=error.field.heading(),
            group=group.heading(),
        )
        raise Refusal(message) from None


def _rewrite_display(display: Document, rewriter: ReferenceRewriter) -> Document:
    rewritten = {}
    for key, rule in display.items():
        kept = rewriter.rewrite_rule(rule)
        if kept:
            rewritten[key] = kept
    return rewritten


@contextmanager
def _dropped_if_broken(entry: Document, *keys: str) -> Iterator[None]:
    try:
        yield
    except BrokenReference:
        for key in keys:
            entry.pop(key, None)
