"""Checks a request against Elastic's specification of its API. A stand-in accepts mistakes that a cluster refuses."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

_BUILTIN_TYPES = {"string": (str,), "boolean": (bool,), "number": (int, float), "null": (type(None),)}
_INTEGER_TYPES = {"integer", "long"}


class SchemaViolation(AssertionError):
    pass


def _expect(condition, at, problem):
    if not condition:
        raise SchemaViolation(f"{at}: {problem}")


def _key(name):
    return name["namespace"], name["name"]


def _names(member):
    return [member["name"], *member.get("aliases", ())]


def _check_enum(value, definition, at):
    names = []
    for member in definition["members"]:
        names += _names(member)
    if isinstance(value, bool):
        value = str(value).lower()
    _expect(value in names, at, f"not in {names}")


class ApiSchema:
    """In its methods `at` is the place in the request, and `bound` gives each generic type its type and scope."""

    def __init__(self, path):
        schema = json.loads(path.read_bytes())
        self._types = {_key(definition["name"]): definition for definition in schema["types"]}
        self._routes = []
        for endpoint in schema["endpoints"]:
            for url in endpoint["urls"]:
                pattern = re.compile(re.sub(r"\{\w+\}", "[^_/][^/]*", url["path"]))
                self._routes.append((pattern, url["methods"], endpoint))

    def check(self, method, target, body=b""):
        """The endpoint's name, if the request is sound."""
        endpoint = self._find_endpoint(method, target)
        name = endpoint["name"]
        request = self._types[_key(endpoint["request"])]
        self._check_parameters(request, urlsplit(target).query, name)
        _expect(body or not endpoint["requestBodyRequired"], name, "the body is missing")
        if name == "bulk":
            self._check_bulk(body)
        elif body:
            _expect(request["body"]["kind"] == "properties", name, "takes no such body")
            self._check_interface(json.loads(body), request["body"], name, {})
        return name

    def _find_endpoint(self, method, target):
        path = urlsplit(target).path
        for pattern, methods, endpoint in self._routes:
            if method in methods and pattern.fullmatch(path):
                return endpoint
        raise SchemaViolation(f"{target}: no endpoint takes {method}")

    def _check_parameters(self, request, query, at):
        known = {parameter["name"]: parameter for parameter in request["query"]}
        given = dict(parse_qsl(query))
        for name, text in given.items():
            _expect(name in known, at, f"no parameter {name}")
            self._check_value({"true": True, "false": False}.get(text, text), known[name]["type"], f"{at}?{name}", {})
        for name, parameter in known.items():
            _expect(name in given or not parameter["required"], at, f"the parameter {name} is missing")

    def _check_bulk(self, body):
        _expect(body.endswith(b"\n"), "bulk", "the last line has no end")
        lines = map(json.loads, body.split(b"\n")[:-1])
        for action in lines:
            self._check_interface(action, self._types["_global.bulk", "OperationContainer"], "bulk", {})
            if "delete" not in action:
                _expect(isinstance(next(lines, None), dict), "bulk", "a document is missing")

    def _check_value(self, value, kind, at, bound):
        match kind["kind"]:
            case "instance_of":
                self._check_instance(value, kind, at, bound)
            case "array_of":
                _expect(isinstance(value, list), at, "should be a list")
                for item in value:
                    self._check_value(item, kind["value"], f"{at}[]", bound)
            case "dictionary_of":
                _expect(isinstance(value, dict), at, "should be an object")
                _expect(len(value) == 1 or not kind["singleKey"], at, "should have one key")
                for name, member in value.items():
                    self._check_value(member, kind["value"], f"{at}.{name}", bound)
            case "union_of":
                self._check_union(value, kind["items"], at, bound)
            case "literal_value":
                _expect(value == kind["value"], at, f"should be {kind['value']}")
            case other:
                assert other == "user_defined_value"

    def _check_union(self, value, kinds, at, bound):
        mistakes = []
        for kind in kinds:
            try:
                return self._check_value(value, kind, at, bound)
            except SchemaViolation as mistake:
                mistakes.append(str(mistake))
        # The alternative that got deepest is the likeliest to have been meant.
        raise SchemaViolation(max(mistakes, key=lambda message: len(message.partition(": ")[0])))

    def _check_instance(self, value, kind, at, bound):
        key = _key(kind["type"])
        if key in bound:
            bound_kind, scope = bound[key]
            return self._check_value(value, bound_kind, at, scope)
        namespace, name = key
        if namespace == "_builtins" or (namespace == "_types" and name in _INTEGER_TYPES):
            return _expect(type(value) in _BUILTIN_TYPES.get(name, (int,)), at, f"should be of type {name}")
        definition, bound = self._definition(kind, bound)
        if definition["kind"] == "type_alias":
            return self._check_value(value, self._variant(value, definition, at), at, bound)
        if definition["kind"] == "enum":
            return _check_enum(value, definition, at)
        return self._check_interface(value, definition, at, bound)

    def _definition(self, kind, bound):
        definition = self._types[_key(kind["type"])]
        pairs = zip(definition.get("generics", ()), kind.get("generics", ()), strict=False)
        return definition, {_key(name): (given, bound) for name, given in pairs}

    def _variant(self, value, alias, at):
        """Of a tagged union, only the member with the tag, and none that a plug-in might add."""
        tag = alias.get("variants", {}).get("tag")
        if not tag:
            return alias["type"]
        _expect(isinstance(value, dict), at, "should be an object")
        wanted = {"kind": "literal_value", "value": value.get(tag, alias["variants"].get("defaultTag"))}
        for item in alias["type"]["items"]:
            properties = self._types[_key(item["type"])].get("properties", ())
            if any(member["type"] == wanted for member in properties):
                return item
        raise SchemaViolation(f"{at}: no {tag} {wanted['value']}")

    def _properties(self, definition, bound):
        """By each name and alias, the property and the scope of its type."""
        properties = {}
        if "inherits" in definition:
            parent, parent_scope = self._definition(definition["inherits"], bound)
            properties = self._properties(parent, parent_scope)
        for member in definition["properties"]:
            for name in _names(member):
                properties[name] = (member, bound)
        return properties

    def _check_interface(self, value, definition, at, bound):
        if not isinstance(value, dict):
            _expect("shortcutProperty" in definition, at, "should be an object")
            value = {definition["shortcutProperty"]: value}
        known = self._properties(definition, bound)
        behaviors = definition.get("behaviors", ())
        additional = [behavior for behavior in behaviors if "AdditionalPropert" in behavior["type"]["name"]]
        for name, given in value.items():
            if name in known:
                member, scope = known[name]
                self._check_value(given, member["type"], f"{at}.{name}", scope)
            else:
                _expect(additional, at, f"no property {name}")
                self._check_value(given, additional[0]["generics"][1], f"{at}.{name}", bound)
        for member, _ in known.values():
            _expect(member["name"] in value or not member["required"], at, f"{member['name']} is missing")
        if definition.get("variants", {}).get("kind") == "container":
            chosen = [name for name in value if name not in known or not known[name][0].get("containerProperty")]
            _expect(len(chosen) == 1, at, f"should be one thing, not {chosen}")
