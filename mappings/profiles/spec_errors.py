"""pydantic's errors in a profile, in plain words."""

from difflib import get_close_matches

from pydantic_core import ErrorDetails

from mappings.messages import Message, message_of
from mappings.schema.spec import FieldSpec, FormSpec, ProfileSpec, Rule

_BOOLEAN = Message("profile.should_be_boolean", "should be a valid boolean")
_INTEGER = Message("profile.should_be_integer", "should be a valid integer")

# By the type of pydantic's error.
_CAUSES = {
    "bool_parsing": _BOOLEAN,
    "bool_type": _BOOLEAN,
    "int_parsing": _INTEGER,
    "int_type": _INTEGER,
    "string_type": Message("profile.should_be_string", "should be a valid string"),
    "list_type": Message("profile.should_be_list", "should be a valid list"),
    "dict_type": Message("profile.should_be_mapping", "should be a valid dictionary"),
}


def explain_error(error: ErrorDetails) -> Message:
    name = _key_name(error)
    value = error["input"]
    if error["type"] == "missing":
        return Message("profile.missing_key", '"%(name)s" is missing. Add it.', name=name)
    if error["type"] == "extra_forbidden":
        return _unknown_key(name, value)
    if error["type"] == "string_pattern_mismatch":
        return Message(
            "profile.bad_id",
            '"%(id)s" should be lower-case letters, digits and underscores, starting with a letter.',
            id=value,
        )
    cause = _cause(error)
    if isinstance(value, str):
        return Message(
            "profile.wrong_text", '"%(name)s" %(cause)s, not "%(value)s".', name=name, cause=cause, value=value
        )
    return Message("profile.wrong_value", '"%(name)s" %(cause)s.', name=name, cause=cause)


def _key_name(error: ErrorDetails) -> str:
    """The last key of the error's location, which may end in list positions."""
    for step in reversed(error["loc"]):
        if isinstance(step, str):
            return step
    return Message("profile.the_profile", "the profile")


def _cause(error: ErrorDetails) -> str:
    error_type = error["type"]
    if error_type in _CAUSES:
        return _CAUSES[error_type]
    if error_type in ("literal_error", "enum"):
        return Message("profile.should_be_choice", "should be %(choices)s", choices=error["ctx"]["expected"])
    if error_type == "model_type":
        return Message(
            "profile.should_be_model",
            "should be a valid dictionary or instance of %(model)s",
            model=error["ctx"]["class_name"],
        )
    if error_type == "value_error":
        return message_of(error["ctx"]["error"])
    # The rare errors keep pydantic's English, fitted to follow the key's name.
    cause = error["msg"].replace("Input should", "should")
    return cause.partition(", unable")[0]


def _unknown_key(name: str, value: object) -> Message:
    # YAML reads an unquoted {title}, or what follows a comma between braces, as a key with no value.
    if value == "":
        return Message(
            "profile.unquoted_text",
            '"%(name)s" is not a key here. Put a template, or a text that has a comma, in quotes.',
            name=name,
        )
    known_keys: set[str] = set()
    for model in (ProfileSpec, FieldSpec, FormSpec, Rule):
        known_keys.update(model.model_fields)
    matches = get_close_matches(name, known_keys - {name}, n=1)
    if matches:
        return Message(
            "profile.misspelt_key", '"%(name)s" is not a key here. Did you mean "%(near)s"?', name=name, near=matches[0]
        )
    return Message("profile.unknown_key", '"%(name)s" is not a key here. See docs/profiles.md for the keys.', name=name)
