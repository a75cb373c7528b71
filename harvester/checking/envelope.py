"""The root of a response, and its <request> element, which echoes the request."""

from collections.abc import Mapping

from harvester.checking.report import RequestFindings, quoted
from harvester.checking.structure import check_structure, find_schema_location
from harvester.checking.syntax import normalise_url
from mappings.markup import Element
from mappings.messages import Message


def check_envelope(root: Element, findings: RequestFindings) -> None:
    check_structure(root, findings)
    if find_schema_location(root) is None:
        message = Message("check.schema_location.envelope", "<OAI-PMH> does not name its schema.")
        findings.add("schema-location", message)
    if root.prefix:
        message = Message(
            "check.prefixes.envelope",
            "The envelope has the prefix %(prefix)s:, under which some harvesters find no records.",
            prefix=root.prefix,
        )
        findings.add("prefixes", message)


def check_echoed_arguments(
    echo: Element, sent: Mapping[str, str], findings: RequestFindings, *, codes: set[str], has_body: bool
) -> None:
    echoed = dict(echo.items())
    if codes & {"badVerb", "badArgument"}:
        if echoed:
            message = Message(
                "check.request_echo.refused", "<request> has attributes, though the error is badVerb or badArgument."
            )
            findings.add("request-echo", message, kind="refused")
        return
    names = list(echoed)
    # Beside any other error an argument may be left out, as one that the schema would refuse has to be.
    if has_body:
        names.extend(sent)
    for name in names:
        if echoed.get(name) != sent.get(name):
            message = Message(
                "check.request_echo.argument",
                "In <request>, %(name)s is %(echoed)s; in the request it was %(sent)s.",
                name=name,
                echoed=_describe_value(echoed.get(name)),
                sent=_describe_value(sent.get(name)),
            )
            findings.add("request-echo", message, kind="arguments")
            return


def _describe_value(value: str | None) -> str:
    if value is None:
        return Message("check.request_echo.absent", "absent")
    return quoted(value)


def check_echoed_address(echoed_url: str, declared_url: str, asked_url: str, findings: RequestFindings) -> None:
    echoed = normalise_url(echoed_url)
    if echoed.scheme not in ("http", "https") or not echoed.host or "verb=" in echoed_url:
        message = Message(
            "check.request_echo.address", "<request> holds %(url)s, which is not a base URL.", url=quoted(echoed_url)
        )
        findings.add("request-echo", message, kind="address")
    elif declared_url and echoed not in (normalise_url(declared_url), normalise_url(asked_url)):
        message = Message(
            "check.other_address.echo",
            "<request> holds %(url)s, but baseURL is %(declared)s.",
            url=quoted(echoed_url),
            declared=quoted(declared_url),
        )
        findings.add("other-address", message, kind="echo")
