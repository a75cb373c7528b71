"""What OAI-PMH.xsd and oai-identifier.xsd demand of a response, as tables."""

import re
from collections.abc import Callable
from itertools import groupby

from harvester.checking.report import RequestFindings, quoted
from harvester.checking.syntax import DAYS, DOMAIN, OAI, SECONDS, SET_SPEC, URI, WORD, is_second, span_of
from harvester.protocol.xml_repair import BROKEN
from mappings.markup import Element, local_name, namespace, text_of
from mappings.namespaces import XSI

OAI_IDENTIFIER = f"{OAI}oai-identifier"

_VERBS = "Identify|ListMetadataFormats|ListSets|GetRecord|ListIdentifiers|ListRecords"
_CODES = (
    "badArgument|badResumptionToken|badVerb|cannotDisseminateFormat|idDoesNotExist|noRecordsMatch"
    "|noMetadataFormats|noSetHierarchy"
)
# An element's children in order, with ? * + and | as in a DTD. A list with no entries is judged with its paging.
_CHILDREN = {
    "OAI-PMH": f"responseDate request (error+|{_VERBS})",
    "Identify": "repositoryName baseURL protocolVersion adminEmail+ earliestDatestamp deletedRecord granularity "
    "compression* description*",
    "ListMetadataFormats": "metadataFormat+",
    "metadataFormat": "metadataPrefix schema metadataNamespace",
    "ListSets": "set* resumptionToken?",
    "set": "setSpec setName setDescription*",
    "GetRecord": "record",
    "ListRecords": "record* resumptionToken?",
    "ListIdentifiers": "header* resumptionToken?",
    "record": "header metadata? about*",
    "header": "identifier datestamp setSpec*",
    "oai-identifier": "scheme repositoryIdentifier delimiter sampleIdentifier",
}
_PATTERNS = {
    name: re.compile(re.sub(r"\w+", r"(?:\g<0>,)", model).replace(" ", "")) for name, model in _CHILDREN.items()
}
# Each holds one element of some other namespace.
_CONTAINERS = ("metadata", "about", "description", "setDescription")

Test = Callable[[str], object]


def _like(pattern: str) -> Test:
    return re.compile(pattern).fullmatch


_A_SECOND = "a time in UTC like 2024-06-30T09:00:00Z"
_A_DATESTAMP = f"a day like 2024-06-30, or {_A_SECOND}"
# By element: the check, the test of its text, and what that should be.
_VALUES: dict[str, tuple[str, Test, str]] = {
    "responseDate": ("response-date", is_second, _A_SECOND),
    "repositoryName": ("identify", str.strip, "a name"),
    "baseURL": ("base-url", _like(r"(?i)https?://[^\s/]+(/\S*)?"), "an http or https address"),
    "protocolVersion": ("identify", _like(r"2\.0"), "2.0"),
    "adminEmail": ("identify", _like(r"(?!mailto:)[^\s@]{1,200}@[^\s@.]+(\.[^\s@.]+)+"), "an e-mail address"),
    "earliestDatestamp": ("earliest-datestamp", span_of, _A_DATESTAMP),
    "deletedRecord": ("identify", _like("no|transient|persistent"), "no, transient or persistent"),
    "granularity": ("identify", _like(f"{DAYS}|{SECONDS}"), f"{DAYS} or {SECONDS}"),
    "scheme": ("repository-identifier", _like("oai"), "oai"),
    "repositoryIdentifier": ("repository-identifier", _like(DOMAIN), "a domain name with a dot in it"),
    "delimiter": ("repository-identifier", _like(":"), "a colon"),
    "sampleIdentifier": ("repository-identifier", _like(rf"(?={URI}\Z)oai:{DOMAIN}:.+"), "like oai:example.org:123"),
    "metadataPrefix": ("formats", _like(WORD), "letters, digits and - _ . ! ~ * ' ( )"),
    "schema": ("formats", _like(URI), "the address of a schema"),
    "metadataNamespace": ("formats", _like(URI), "a URI"),
    "setSpec": ("set-spec", _like(SET_SPEC), "ASCII with no spaces or percent signs"),
    "identifier": ("identifier", _like(URI), "a URI"),
    "datestamp": ("datestamp", span_of, _A_DATESTAMP),
}
# The schema's dates and URIs may have white space around them; its other values may not.
_TRIMMED = ("responseDate", "baseURL", "earliestDatestamp", "schema", "metadataNamespace", "identifier", "datestamp")
_ATTRIBUTES: dict[str, dict[str, Test]] = {
    "request": {"verb": _like(_VERBS)}
    | dict.fromkeys(("identifier", "metadataPrefix", "from", "until", "set", "resumptionToken"), _like("(?s).*")),
    "error": {"code": _like(_CODES)},
    "header": {"status": _like("deleted")},
    "resumptionToken": {
        "expirationDate": is_second,
        "completeListSize": _like("0*[1-9][0-9]*"),
        "cursor": _like("[0-9]+"),
    },
}


def check_structure(element: Element, remark: RequestFindings, expected: str = OAI) -> None:
    name = local_name(element)
    if namespace(element) != expected:
        remark("namespace", f"<{name}> is in the namespace {quoted(namespace(element))}, not {expected}.")
    _check_attributes(element, remark)
    if name in _CHILDREN:
        _check_children(element, remark)
        for each in element.iterchildren("*"):
            if local_name(each) != BROKEN and re.search(rf"\b{re.escape(local_name(each))}\b", _CHILDREN[name]):
                check_structure(each, remark, expected)
    elif name in _CONTAINERS:
        _check_container(element, remark)
    else:
        _check_value(element, remark)


def _check_attributes(element: Element, remark: RequestFindings) -> None:
    name = local_name(element)
    for attribute, value in element.items():
        test = _ATTRIBUTES.get(name, {}).get(attribute)
        if not (test and test(value)) and not attribute.startswith(f"{{{XSI}}}"):
            # What is wrong in <request> was wrong in the request, and is reported as a fault of the echo.
            check, kind = ("request-echo", "refused") if name == "request" else ("structure", f"{name} {attribute}")
            remark(check, f"<{name}> may not have {attribute}={quoted(value)}.", kind)
    if name == "error" and element.get("code") is None:
        remark("structure", "<error> has no code.", "error code")


def _check_children(element: Element, remark: RequestFindings) -> None:
    name = local_name(element)
    names = ["record" if local_name(each) == BROKEN else local_name(each) for each in element.iterchildren("*")]
    if not _PATTERNS[name].fullmatch("".join(f"{each}," for each in names)):
        runs = [(each, len([*run])) for each, run in groupby(names)]
        held = ", ".join(each if count == 1 else f"{each} ({count} times)" for each, count in runs[:15]) or "nothing"
        remark("structure", f"<{name}> holds {held}. It should hold, in this order: {_CHILDREN[name]}.", name)
    if stray := stray_text(element):
        remark("structure", f"<{name}> has text between its elements: {quoted(stray)}.", "text")


def _check_container(element: Element, remark: RequestFindings) -> None:
    name, inside = local_name(element), [*element.iterchildren("*")]
    if name == "metadata" and not inside and not stray_text(element):
        return
    if len(inside) != 1 or namespace(inside[0]) in ("", OAI) or stray_text(element):
        check = "payload" if name == "metadata" else "structure"
        remark(check, f"<{name}> should hold exactly one element, in a namespace of its own, and no text.", name)
    elif local_name(inside[0]) == "oai-identifier":
        check_structure(inside[0], remark, OAI_IDENTIFIER)


def _check_value(element: Element, remark: RequestFindings) -> None:
    name = local_name(element)
    if next(element.iterchildren("*"), None) is not None:
        remark("structure", f"<{name}> holds elements, where it should hold only text.", name)
    elif name in _VALUES:
        check, is_sound, should_be = _VALUES[name]
        text = text_of(element) if name in _TRIMMED or len(element) else element.text or ""
        if not is_sound(text):
            remark(check, f"<{name}> is {quoted(text)}. It should be {should_be}.", name)


def stray_text(element: Element) -> str:
    return "".join([element.text or "", *(each.tail or "" for each in element)]).strip()


def schema_named(element: Element) -> str | None:
    """The schema that xsi:schemaLocation gives for the element's own namespace."""
    words = element.get(f"{{{XSI}}}schemaLocation", "").split()
    return dict(zip(words[::2], words[1::2], strict=False)).get(namespace(element))
