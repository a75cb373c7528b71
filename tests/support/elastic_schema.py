"""Checks a request against Elastic's specification of its API. A stand-in accepts mistakes that a cluster refuses."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

_PLAIN = {"string": (str,), "boolean": (bool,), "number": (int, float), "null": (type(None),)}
_WHOLE = {"integer", "long"}


class Mistake(AssertionError):
    pass


def _expect(condition, at, problem):
    if not condition:
        raise Mistake(f"{at}: {problem}")


def _key(name):
    return name["namespace"], name["name"]


class ApiSchema:
    def __init__(self, path):
        schema = json.loads(path.read_bytes())
        self._types = {_key(each["name"]): each for each in schema["types"]}
        self._routes = [
            (re.compile(re.sub(r"\{\w+\}", "[^_/][^/]*", url["path"])), url["methods"], endpoint)
            for endpoint in schema["endpoints"]
            for url in endpoint["urls"]
        ]

    def check(self, method, target, body=b""):
        """The endpoint's name, if the request is sound."""
        address = urlsplit(target)
        fitting = [each for path, methods, each in self._routes if method in methods and path.fullmatch(address.path)]
        _expect(fitting, target, f"no endpoint takes {method}")
        name, request = fitting[0]["name"], self._types[_key(fitting[0]["request"])]
        self._parameters(request, address.query, name)
        _expect(body or not fitting[0]["requestBodyRequired"], name, "the body is missing")
        if name == "bulk":
            self._bulk(body)
        elif body:
            _expect(request["body"]["kind"] == "properties", name, "takes no such body")
            self._interface(json.loads(body), request["body"], name, {})
        return name

    def _parameters(self, request, query, at):
        known, given = {each["name"]: each for each in request["query"]}, dict(parse_qsl(query))
        for name, text in given.items():
            _expect(name in known, at, f"no parameter {name}")
            self._value({"true": True, "false": False}.get(text, text), known[name]["type"], f"{at}?{name}", {})
        for name, each in known.items():
            _expect(name in given or not each["required"], at, f"the parameter {name} is missing")

    def _bulk(self, body):
        _expect(body.endswith(b"\n"), "bulk", "the last line has no end")
        lines = map(json.loads, body.split(b"\n")[:-1])
        for action in lines:
            self._interface(action, self._types["_global.bulk", "OperationContainer"], "bulk", {})
            _expect("delete" in action or isinstance(next(lines, None), dict), "bulk", "a document is missing")

    def _value(self, value, kind, at, bound):
        match kind["kind"]:
            case "instance_of":
                self._instance(value, kind, at, bound)
            case "array_of":
                _expect(isinstance(value, list), at, "should be a list")
                for each in value:
                    self._value(each, kind["value"], f"{at}[]", bound)
            case "dictionary_of":
                _expect(isinstance(value, dict), at, "should be an object")
                _expect(len(value) == 1 or not kind["singleKey"], at, "should have one key")
                for name, each in value.items():
                    self._value(each, kind["value"], f"{at}.{name}", bound)
            case "union_of":
                self._one_of(value, kind["items"], at, bound)
            case "literal_value":
                _expect(value == kind["value"], at, f"should be {kind['value']}")
            case other:
                assert other == "user_defined_value"

    def _one_of(self, value, kinds, at, bound):
        mistakes = []
        for kind in kinds:
            try:
                return self._value(value, kind, at, bound)
            except Mistake as mistake:
                mistakes.append(str(mistake))
        raise Mistake(max(mistakes, key=lambda each: len(each.partition(": ")[0])))

    def _instance(self, value, kind, at, bound):
        namespace, name = key = _key(kind["type"])
        if key in bound:
            return self._value(value, bound[key][0], at, bound[key][1])
        if namespace == "_builtins" or (namespace == "_types" and name in _WHOLE):
            return _expect(type(value) in _PLAIN.get(name, (int,)), at, f"should be of type {name}")
        definition, bound = self._definition(kind, bound)
        if definition["kind"] == "type_alias":
            return self._value(value, self._variant(value, definition, at), at, bound)
        if definition["kind"] == "enum":
            names = [name for each in definition["members"] for name in (each["name"], *each.get("aliases", ()))]
            return _expect((str(value).lower() if isinstance(value, bool) else value) in names, at, f"not in {names}")
        return self._interface(value, definition, at, bound)

    def _definition(self, kind, bound):
        definition = self._types[_key(kind["type"])]
        pairs = zip(definition.get("generics", ()), kind.get("generics", ()), strict=False)
        return definition, {_key(name): (given, bound) for name, given in pairs}

    def _variant(self, value, alias, at):
        """Of a tagged union, only the member with the tag, and none that a plug-in might add."""
        if not (tag := alias.get("variants", {}).get("tag")):
            return alias["type"]
        _expect(isinstance(value, dict), at, "should be an object")
        wanted = {"kind": "literal_value", "value": value.get(tag, alias["variants"].get("defaultTag"))}
        for item in alias["type"]["items"]:
            if any(each["type"] == wanted for each in self._types[_key(item["type"])].get("properties", ())):
                return item
        raise Mistake(f"{at}: no {tag} {wanted['value']}")

    def _properties(self, definition, bound):
        inherited = (
            self._properties(*self._definition(definition["inherits"], bound)) if "inherits" in definition else {}
        )
        return inherited | {
            name: (each, bound)
            for each in definition["properties"]
            for name in (each["name"], *each.get("aliases", ()))
        }

    def _interface(self, value, definition, at, bound):
        if not isinstance(value, dict):
            _expect("shortcutProperty" in definition, at, "should be an object")
            value = {definition["shortcutProperty"]: value}
        known = self._properties(definition, bound)
        others = [each for each in definition.get("behaviors", ()) if "AdditionalPropert" in each["type"]["name"]]
        for name, each in value.items():
            _expect(name in known or others, at, f"no property {name}")
            kind, scope = (
                (known[name][0]["type"], known[name][1]) if name in known else (others[0]["generics"][1], bound)
            )
            self._value(each, kind, f"{at}.{name}", scope)
        for each, _ in known.values():
            _expect(each["name"] in value or not each["required"], at, f"{each['name']} is missing")
        if definition.get("variants", {}).get("kind") == "container":
            chosen = [name for name in value if name not in known or not known[name][0].get("containerProperty")]
            _expect(len(chosen) == 1, at, f"should be one thing, not {chosen}")
