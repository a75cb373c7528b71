"""A profile, checked and ready to use."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from mappings.crosswalks.crosswalk import CompiledCrosswalk
from mappings.crosswalks.rules import ANYTHING, DISPLAYED, SEARCHABLE, Compiler, Producer, Test
from mappings.crosswalks.targets import TARGETS
from mappings.crosswalks.templates import parse_template
from mappings.messages import Message
from mappings.profiles.checks import mistakes_in
from mappings.schema.code_lists import CodeList
from mappings.schema.fields import Field
from mappings.schema.spec import (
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
from mappings.schema.tree import Scope, Tree

_GENERATOR_SPECIALS = frozenset({"@serial", "@year", "@month", "@day"})


class InvalidProfile(Exception):
    def __init__(self, mistakes: list[ProfileError]) -> None:
        super().__init__("; ".join(map(str, mistakes)))
        self.mistakes = mistakes


@dataclass(frozen=True)
class Form:
    """A named subset of the fields. A profile with no forms has one, nameless, with every field."""

    spec: FormSpec | None
    applies: Test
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
        self.keys: list[Producer] = []
        self.key_fields: list[Field] = []
        self.generators: dict[Field, Producer] = {}
        self.copiers: dict[Field, Callable[[Tree], list[Tree]]] = {}
        self.public_when: dict[Field, Test] = {}
        self.display_labels: dict[Field, Producer] = {}
        self.display_texts: dict[Field, Producer] = {}
        self.forms: list[Form] = []
        self.entry_forms: list[Form] = []
        self._compiler = Compiler(self.root, self.code_lists, spec.maps, ANYTHING)
        self._mistakes = list(mistakes_in(spec, self.root))
        self._compile()
        if self._mistakes:
            raise InvalidProfile(self._mistakes)

    def to_json(self) -> str:
        return self.spec.model_dump_json(exclude_defaults=True)

    def key_of(self, tree: Tree) -> str | None:
        return next((found[0] for key in self.keys if (found := key((tree,)))), None)

    def form_of(self, tree: Tree) -> Form:
        return next((form for form in self.forms if form.applies((tree,))), self.forms[-1])

    @cached_property
    def search_tabs(self) -> list[tuple[SearchTab, list[Field]]]:
        return [
            (tab, [leaf for path in tab.fields for leaf in self.root.find(path, ()).leaves()])
            for tab in self.spec.search_tabs
        ]

    def public_search_flags(self, field: Field) -> list[Flag]:
        if self.spec.advanced_search == "staff":
            return [flag for flag in field.public_flags if flag != "advanced"]
        return field.public_flags

    def may_publish(self, tree: Tree) -> bool:
        return self._may_publish((tree,))

    @contextmanager
    def _noting_mistakes(self) -> Iterator[None]:
        try:
            yield
        except ProfileError as mistake:
            self._mistakes.append(mistake)

    def _compile(self) -> None:
        for field in self.leaves:
            if field.spec.codes:
                with self._noting_mistakes():
                    self.code_lists[field] = CodeList(field, self.spec)
        for field in self.fields:
            with self._noting_mistakes():
                self._compile_field(field)
        with self._noting_mistakes():
            self._may_publish = self._compiler.condition(self.spec.publish_when, ("publish_when",))
        for number, key in enumerate(self.spec.key):
            with self._noting_mistakes():
                self._compile_key(key if "{" in key else f"{{{key}}}", ("key", number))
        shared = self._crosswalks(self.spec.crosswalks, ("crosswalks",))
        for number, form in enumerate(self.spec.forms):
            with self._noting_mistakes():
                (self.entry_forms if form.entry_only else self.forms).append(
                    self._form(form, shared, ("forms", number))
                )
        if not self.forms:
            self.forms.append(Form(None, lambda _: True, frozenset(self.leaves), frozenset(), shared))

    def _compile_key(self, template: str, location: Location) -> None:
        # A key is in the record's address and its OAI identifier, so it can only be made of public fields.
        self.keys.append(replace(self._compiler, may_read=DISPLAYED, specials=frozenset()).template(template, location))
        placeholders = parse_template(template, location).placeholders()
        self.key_fields += [self.root.find_leaf(each.path, location) for each in placeholders]

    def _compile_field(self, field: Field) -> None:
        spec, location = field.spec, field.location
        assert field.parent
        inside = self._compiler.within(field if field.children else field.parent)
        if spec.generate:
            generator = replace(self._feeding(field), specials=_GENERATOR_SPECIALS)
            self.generators[field] = generator.template(spec.generate, (*location, "generate"))
        if spec.public_when:
            self.public_when[field] = inside.condition(spec.public_when, (*location, "public_when"))
        if spec.copy_from:
            self.copiers[field] = self._copier(field)
        if spec.display.label:
            self.display_labels[field] = inside.producer(spec.display.label, (*location, "display", "label"))
        if spec.display.text:
            self.display_texts[field] = inside.producer(spec.display.text, (*location, "display", "text"))

    def _feeding(self, field: Field) -> Compiler:
        """A compiler for a value that is put into this field, which may be no more open than its sources."""
        may_read = {Visibility.PUBLIC: DISPLAYED, Visibility.INDEXED: SEARCHABLE, Visibility.STAFF: ANYTHING}
        return replace(self._compiler, may_read=may_read[field.spec.visibility], specials=frozenset())

    def _copier(self, group: Field) -> Callable[[Tree], list[Tree]]:
        copy, location = group.spec.copy_from, (*group.location, "copy_from")
        assert copy
        inner, places = self._compiler.places(Rule(each=copy.each, when=copy.when), location)
        producers = {}
        for name, rule in copy.fields.items():
            target = group.children.get(name)
            if target is None or target.children:
                raise ProfileError(
                    (*location, "fields", name),
                    Message(
                        "profile.unknown_copy_field",
                        '"%(path)s" has no field "%(name)s" to copy into.',
                        path=group.path,
                        name=name,
                    ),
                )
            producers[name] = self._feeding(target).within(inner.group).producer(rule, (*location, "fields", name))

        def copy_of(place: Scope) -> Tree:
            return {name: found[:1] for name, produce in producers.items() if (found := produce(place))}

        return lambda tree: [copied for place in places((tree,)) if (copied := copy_of(place))]

    def _crosswalks(self, crosswalks: Mapping[str, Crosswalk], location: Location) -> dict[str, CompiledCrosswalk]:
        compiled = {}
        for name, crosswalk in crosswalks.items():
            with self._noting_mistakes():
                if name not in TARGETS:
                    raise ProfileError(
                        (*location, name),
                        Message(
                            "profile.unknown_crosswalk",
                            'there is no crosswalk "%(name)s". Use %(names)s.',
                            name=name,
                            names=", ".join(TARGETS),
                        ),
                    )
                compiled[name] = CompiledCrosswalk(crosswalk, TARGETS[name], self._compiler, (*location, name))
        return compiled

    def _form(self, form: FormSpec, shared: Mapping[str, CompiledCrosswalk], location: Location) -> Form:
        chosen = [self.root.find(path, (*location, "fields", number)) for number, path in enumerate(form.fields)]
        required = [self.root.find(path, (*location, "required", number)) for number, path in enumerate(form.required)]
        return Form(
            form,
            self._compiler.condition(form.when, (*location, "when")),
            frozenset(leaf for field in chosen for leaf in field.leaves()),
            frozenset(required),
            {**shared, **self._crosswalks(form.crosswalks, (*location, "crosswalks"))},
        )


@lru_cache(maxsize=64)
def profile_from_json(document: str) -> Profile:
    return Profile(ProfileSpec.model_validate_json(document))
