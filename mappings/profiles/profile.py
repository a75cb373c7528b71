"""A profile, checked and ready to use."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from mappings.crosswalks.crosswalk import CompiledCrosswalk, Target
from mappings.crosswalks.rules import ALL_VISIBILITIES, DISPLAYED, SEARCHABLE, Compiler, Predicate, TextProducer
from mappings.crosswalks.targets import TARGETS
from mappings.crosswalks.templates import parse_template
from mappings.messages import Message
from mappings.profiles.checks import find_mistakes
from mappings.schema.code_lists import CodeList
from mappings.schema.fields import Field
from mappings.schema.spec import (
    Copy,
    Crosswalk,
    FieldSpec,
    Flag,
    FormSpec,
    Location,
    ProfileError,
    ProfileSpec,
    Rule,
    SearchTab,
    Visibility,
)
from mappings.schema.tree import Tree

_GENERATOR_SPECIALS = frozenset({"@serial", "@year", "@month", "@day"})

# A value that is put into a field may be no more open than the fields that it is made from.
_SOURCE_VISIBILITIES = {
    Visibility.PUBLIC: DISPLAYED,
    Visibility.INDEXED: SEARCHABLE,
    Visibility.STAFF: ALL_VISIBILITIES,
}


class InvalidProfile(Exception):
    def __init__(self, mistakes: list[ProfileError]) -> None:
        super().__init__("; ".join(map(str, mistakes)))
        self.mistakes = mistakes


@dataclass(frozen=True)
class Form:
    """A named subset of the fields. A profile with no forms has one, nameless, with every field."""

    spec: FormSpec | None
    applies: Predicate
    fields: frozenset[Field]
    required: frozenset[Field]
    crosswalks: Mapping[str, CompiledCrosswalk]


class Profile:
    def __init__(self, spec: ProfileSpec) -> None:
        self.spec = spec
        self.root = Field(FieldSpec(id="record", fields=spec.fields))
        self.fields = list(self.root.descendants())
        self.leaves = [field for field in self.fields if not field.children]
        self.code_lists: dict[Field, CodeList] = {}
        self.keys: list[TextProducer] = []
        self.key_fields: list[Field] = []
        self.generators: dict[Field, TextProducer] = {}
        self.copiers: dict[Field, Callable[[Tree], list[Tree]]] = {}
        self.public_when: dict[Field, Predicate] = {}
        self.display_labels: dict[Field, TextProducer] = {}
        self.display_texts: dict[Field, TextProducer] = {}
        self.forms: list[Form] = []
        self.entry_forms: list[Form] = []
        self._compiler = Compiler(self.root, self.code_lists, spec.maps, ALL_VISIBILITIES)
        self._mistakes = list(find_mistakes(spec, self.root))
        self._compile()
        if self._mistakes:
            raise InvalidProfile(self._mistakes)

    def to_json(self) -> str:
        return self.spec.model_dump_json(exclude_defaults=True)

    def key_of(self, tree: Tree) -> str | None:
        """By the first of the profile's keys that the record has the values for."""
        for produce_key in self.keys:
            if texts := produce_key((tree,)):
                return texts[0]
        return None

    def form_of(self, tree: Tree) -> Form:
        for form in self.forms:
            if form.applies((tree,)):
                return form
        return self.forms[-1]

    @cached_property
    def search_tabs(self) -> list[tuple[SearchTab, list[Field]]]:
        tabs = []
        for tab in self.spec.search_tabs:
            leaves: list[Field] = []
            for path in tab.fields:
                leaves.extend(self.root.find(path, location=()).leaves())
            tabs.append((tab, leaves))
        return tabs

    def public_search_flags(self, field: Field) -> list[Flag]:
        if self.spec.advanced_search == "staff":
            return [flag for flag in field.public_flags if flag != "advanced"]
        return field.public_flags

    def may_publish(self, tree: Tree) -> bool:
        return self._may_publish((tree,))

    @contextmanager
    def _collect_mistakes(self) -> Iterator[None]:
        """Lets compiling go on after a mistake, so that all of them are reported at once."""
        try:
            yield
        except ProfileError as mistake:
            self._mistakes.append(mistake)

    def _compile(self) -> None:
        # The code lists come first, since filters in the rules use them.
        for field in self.leaves:
            if field.spec.codes:
                with self._collect_mistakes():
                    self.code_lists[field] = CodeList(field, self.spec)
        for field in self.fields:
            with self._collect_mistakes():
                self._compile_field(field)
        with self._collect_mistakes():
            self._may_publish = self._compiler.compile_condition(self.spec.publish_when, ("publish_when",))
        for number, key in enumerate(self.spec.key):
            with self._collect_mistakes():
                self._compile_key(key, ("key", number))
        self._compile_forms()

    def _compile_key(self, key: str, location: Location) -> None:
        """A key is a template, or the bare path of one field."""
        template = key
        if "{" not in key:
            template = "{" + key + "}"
        # A key is in the record's address and its OAI identifier, so it can only be made of public fields.
        compiler = replace(self._compiler, may_read=DISPLAYED, specials=frozenset())
        self.keys.append(compiler.compile_template(template, location))
        for placeholder in parse_template(template, location).placeholders():
            self.key_fields.append(self.root.find_leaf(placeholder.path, location))

    def _compile_field(self, field: Field) -> None:
        assert field.parent
        spec = field.spec
        location = field.location
        group = field if field.children else field.parent
        compiler = self._compiler.within(group)
        if spec.generate:
            generator_compiler = replace(self._compiler_for_value(field), specials=_GENERATOR_SPECIALS)
            self.generators[field] = generator_compiler.compile_template(spec.generate, (*location, "generate"))
        if spec.public_when:
            self.public_when[field] = compiler.compile_condition(spec.public_when, (*location, "public_when"))
        if spec.copy_from:
            self.copiers[field] = self._compile_copier(field, spec.copy_from)
        if spec.display.label:
            self.display_labels[field] = compiler.compile_rule(spec.display.label, (*location, "display", "label"))
        if spec.display.text:
            self.display_texts[field] = compiler.compile_rule(spec.display.text, (*location, "display", "text"))

    def _compiler_for_value(self, field: Field) -> Compiler:
        """A compiler for a value that is put into this field."""
        return replace(self._compiler, may_read=_SOURCE_VISIBILITIES[field.spec.visibility], specials=frozenset())

    def _compile_copier(self, group: Field, copy: Copy) -> Callable[[Tree], list[Tree]]:
        location = (*group.location, "copy_from")
        source_compiler, select_repeats = self._compiler.compile_repeats(Rule(each=copy.each, when=copy.when), location)
        producers = {}
        for name, rule in copy.fields.items():
            rule_location = (*location, "fields", name)
            target = _find_copy_target(group, name, rule_location)
            compiler = self._compiler_for_value(target).within(source_compiler.group)
            producers[name] = compiler.compile_rule(rule, rule_location)

        def make_copies(tree: Tree) -> list[Tree]:
            copies = []
            for repeat in select_repeats((tree,)):
                copied: Tree = {}
                for name, produce in producers.items():
                    if texts := produce(repeat):
                        copied[name] = texts[:1]
                if copied:
                    copies.append(copied)
            return copies

        return make_copies

    def _compile_forms(self) -> None:
        crosswalks = self._compile_crosswalks(self.spec.crosswalks, ("crosswalks",))
        for number, form_spec in enumerate(self.spec.forms):
            with self._collect_mistakes():
                form = self._compile_form(form_spec, crosswalks, ("forms", number))
                if form_spec.entry_only:
                    self.entry_forms.append(form)
                else:
                    self.forms.append(form)
        if not self.forms:
            default_form = Form(
                spec=None,
                applies=lambda _: True,
                fields=frozenset(self.leaves),
                required=frozenset(),
                crosswalks=crosswalks,
            )
            self.forms.append(default_form)

    def _compile_form(self, spec: FormSpec, shared: Mapping[str, CompiledCrosswalk], location: Location) -> Form:
        leaves: set[Field] = set()
        for field in self._find_fields(spec.fields, (*location, "fields")):
            leaves.update(field.leaves())
        required = self._find_fields(spec.required, (*location, "required"))
        applies = self._compiler.compile_condition(spec.when, (*location, "when"))
        own = self._compile_crosswalks(spec.crosswalks, (*location, "crosswalks"))
        return Form(
            spec=spec,
            applies=applies,
            fields=frozenset(leaves),
            required=frozenset(required),
            crosswalks={**shared, **own},
        )

    def _find_fields(self, paths: list[str], location: Location) -> list[Field]:
        return [self.root.find(path, (*location, number)) for number, path in enumerate(paths)]

    def _compile_crosswalks(
        self, crosswalks: Mapping[str, Crosswalk], location: Location
    ) -> dict[str, CompiledCrosswalk]:
        compiled = {}
        for name, crosswalk in crosswalks.items():
            with self._collect_mistakes():
                targets = _find_targets(name, (*location, name))
                compiled[name] = CompiledCrosswalk(crosswalk, targets, self._compiler, (*location, name))
        return compiled


def _find_copy_target(group: Field, name: str, location: Location) -> Field:
    target = group.children.get(name)
    if target is None or target.children:
        message = Message(
            "profile.unknown_copy_field", '"%(path)s" has no field "%(name)s" to copy into.', path=group.path, name=name
        )
        raise ProfileError(location, message)
    return target


def _find_targets(crosswalk_name: str, location: Location) -> Mapping[str, Target]:
    if crosswalk_name not in TARGETS:
        message = Message(
            "profile.unknown_crosswalk",
            'there is no crosswalk "%(name)s". Use %(names)s.',
            name=crosswalk_name,
            names=", ".join(TARGETS),
        )
        raise ProfileError(location, message)
    return TARGETS[crosswalk_name]


@lru_cache(maxsize=64)
def profile_from_json(document: str) -> Profile:
    return Profile(ProfileSpec.model_validate_json(document))
