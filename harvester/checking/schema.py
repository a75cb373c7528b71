"""What OAI-PMH.xsd and oai-identifier.xsd demand of a response, as tables."""

import re
from collections.abc import Callable
from typing import NamedTuple

from harvester.checking.syntax import DAYS, DOMAIN, SECONDS, SET_SPEC, URI, WORD, has_seconds, parse_span
from mappings.messages import Message

OAI_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
OAI_IDENTIFIER_NAMESPACE = f"{OAI_NAMESPACE}oai-identifier"

# What it returns is true of a valid text.
Validator = Callable[[str], object]


class ValueRule(NamedTuple):
    check: str
    is_valid: Validator
    # What a finding says that the value should be.
    expected: str


def _matching(pattern: str) -> Validator:
    return re.compile(pattern).fullmatch


_VERBS = "Identify|ListMetadataFormats|ListSets|GetRecord|ListIdentifiers|ListRecords"
_ERROR_CODES = (
    "badArgument|badResumptionToken|badVerb|cannotDisseminateFormat|idDoesNotExist|noRecordsMatch"
    "|noMetadataFormats|noSetHierarchy"
)

# An element's children in order, with ? * + and | as in a DTD. A list with no entries is judged with its paging.
CONTENT_MODELS = {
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

# Each holds one element of some other namespace.
CONTAINERS = ("metadata", "about", "description", "setDescription")

_A_DATESTAMP = Message("check.value.datestamp", "a day like 2024-06-30, or a time in UTC like 2024-06-30T09:00:00Z")
_A_URI = Message("check.value.uri", "a URI")

VALUE_RULES = {
    "responseDate": ValueRule(
        "response-date", has_seconds, Message("check.value.time", "a time in UTC like 2024-06-30T09:00:00Z")
    ),
    "repositoryName": ValueRule("identify", str.strip, Message("check.value.name", "a name")),
    "baseURL": ValueRule(
        "base-url", _matching(r"(?i)https?://[^\s/]+(/\S*)?"), Message("check.value.url", "an http or https address")
    ),
    "protocolVersion": ValueRule("identify", _matching(r"2\.0"), "2.0"),
    "adminEmail": ValueRule(
        "identify",
        _matching(r"(?!mailto:)[^\s@]{1,200}@[^\s@.]+(\.[^\s@.]+)+"),
        Message("check.value.email", "an e-mail address"),
    ),
    "earliestDatestamp": ValueRule("earliest-datestamp", parse_span, _A_DATESTAMP),
    "deletedRecord": ValueRule(
        "identify",
        _matching("no|transient|persistent"),
        Message("check.value.deleted_record", "no, transient or persistent"),
    ),
    "granularity": ValueRule(
        "identify",
        _matching(f"{DAYS}|{SECONDS}"),
        Message("check.value.granularity", "YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ"),
    ),
    "scheme": ValueRule("repository-identifier", _matching("oai"), "oai"),
    "repositoryIdentifier": ValueRule(
        "repository-identifier", _matching(DOMAIN), Message("check.value.domain", "a domain name with a dot in it")
    ),
    "delimiter": ValueRule("repository-identifier", _matching(":"), Message("check.value.colon", "a colon")),
    "sampleIdentifier": ValueRule(
        "repository-identifier",
        _matching(rf"(?={URI}\Z)oai:{DOMAIN}:.+"),
        Message("check.value.oai_identifier", "like oai:example.org:123"),
    ),
    "metadataPrefix": ValueRule(
        "formats", _matching(WORD), Message("check.value.prefix", "letters, digits and - _ . ! ~ * ' ( )")
    ),
    "schema": ValueRule("formats", _matching(URI), Message("check.value.schema", "the address of a schema")),
    "metadataNamespace": ValueRule("formats", _matching(URI), _A_URI),
    "setSpec": ValueRule(
        "set-spec", _matching(SET_SPEC), Message("check.value.set_spec", "ASCII with no spaces or percent signs")
    ),
    "identifier": ValueRule("identifier", _matching(URI), _A_URI),
    "datestamp": ValueRule("datestamp", parse_span, _A_DATESTAMP),
}

# The schema's dates and URIs may have white space around them; its other values may not.
TRIMMED_VALUES = (
    "responseDate",
    "baseURL",
    "earliestDatestamp",
    "schema",
    "metadataNamespace",
    "identifier",
    "datestamp",
)

_ANYTHING = _matching("(?s).*")

ATTRIBUTES: dict[str, dict[str, Validator]] = {
    "request": {
        "verb": _matching(_VERBS),
        "identifier": _ANYTHING,
        "metadataPrefix": _ANYTHING,
        "from": _ANYTHING,
        "until": _ANYTHING,
        "set": _ANYTHING,
        "resumptionToken": _ANYTHING,
    },
    "error": {"code": _matching(_ERROR_CODES)},
    "header": {"status": _matching("deleted")},
    "resumptionToken": {
        "expirationDate": has_seconds,
        "completeListSize": _matching("0*[1-9][0-9]*"),
        "cursor": _matching("[0-9]+"),
    },
}
