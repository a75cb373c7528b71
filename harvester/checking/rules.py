"""Every check by name, with its cure. An error breaks the protocol; a warning troubles harvesters."""

from enum import StrEnum


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"


ERRORS = {
    "address": "Give the provider's base URL, like https://museum.example.org/oai.",
    "unreachable": "Check the address, that the server is running, and that no firewall keeps this machine out.",
    "not-oai": "Give the base URL, to which ?verb=Identify can be added. Exempt it from sign-in and robot checks.",
    "unfinished": "Run the check again when the provider is less busy.",
    "no-answer": "See the server's log for this request. If one record causes it, leave that one out of the page.",
    "http-status": "Send every OAI-PMH response, errors included, with HTTP status 200.",
    "content-type": "Send the header Content-Type: text/xml; charset=UTF-8.",
    "compression": "Compress once, only when the request allows it, and say so in Content-Encoding.",
    "encoding": "Write UTF-8 bytes, and name UTF-8 in both the XML declaration and Content-Type.",
    "well-formed": "Write the XML with a serialiser, drop the characters that XML forbids, and print nothing else.",
    "namespace": "Put the envelope's elements in the namespace http://www.openarchives.org/OAI/2.0/.",
    "structure": "Write the elements and attributes that OAI-PMH.xsd names, in its order.",
    "response-date": "Write the present time in UTC, like 2024-06-30T09:00:00Z. Convert local time; do not just add Z.",
    "request-echo": "Write the base URL in <request>, with the arguments as attributes unless they were refused.",
    "wrong-answer": "Answer a sound request with the element that is named after its verb.",
    "identify": "Correct the value in the provider's settings.",
    "base-url": "Configure the public address exactly as harvesters type it. Registration compares the two.",
    "repository-identifier": "Use a domain name of yours, as in oai:museum.example.org:123, and then never change it.",
    "formats": "List oai_dc, and each other format once, with the namespace and schema that its records use.",
    "payload": "Put one element in <metadata>, in the namespace that ListMetadataFormats gives for the format.",
    "oai-dc": "Keep to the 15 Dublin Core elements, with text and xml:lang only. Offer the rest as another format.",
    "identifier": "Give each item a URI, like oai:museum.example.org:123, with other characters percent-encoded.",
    "datestamp": "Write datestamps in UTC, at the granularity that Identify declares. Convert local time.",
    "earliest-datestamp": "Declare a date no later than the oldest datestamp, deleted records included.",
    "missing-metadata": 'Give the record its metadata, mark its header status="deleted", or leave it out.',
    "deleted-record": "Serve a deleted record as a header alone in every verb, and declare that in deletedRecord.",
    "get-record": "Serve GetRecord and the lists from the same data, and decode the identifier exactly once.",
    "lists-differ": "Select the same records for ListRecords and ListIdentifiers, and page each to its end.",
    "empty-list": "Answer an empty list with noRecordsMatch, and a repository without sets with noSetHierarchy.",
    "token-refused": "Accept a token with only the verb beside it: keep the whole query in it, and decode it once.",
    "token-repeat": "Make tokens stateless, so that a harvester can ask again for a page that it lost.",
    "token-query": "Apply metadataPrefix, set, from and until to every page: keep them in the token.",
    "token-loop": "Move the token on with each page, and send an empty one after the last entry.",
    "token-cursor": "Give as cursor the number of entries on the earlier pages, or leave it out.",
    "list-end": "Fetch one entry more than a page holds, and end the last page with an empty <resumptionToken/>.",
    "list-short": "Page on to the last entry, and count only what the list serves.",
    "duplicates": "Page in the order of a unique key that does not change, not by offset.",
    "set-spec": "Use letters, digits and - _ . ! ~ * ' ( ), with colons between levels. Names go in setName.",
    "set-selection": "Select exactly the members of the set, and name their sets in their headers and in ListSets.",
    "set-hierarchy": "Let set=a also select the members of a:b.",
    "date-selection": "Apply from and until to the datestamp, in UTC, both inclusive. A day as until covers all of it.",
    "granularity": "Always accept days in from and until, and seconds too if Identify declares them.",
    "post": "Read the arguments from an application/x-www-form-urlencoded body as well as from the query.",
    "error-code": "Check the arguments first, and answer with <error> and the protocol's code, under HTTP 200.",
}

WARNINGS = {
    "redirect": "Serve the base URL directly, or give harvesters the new address. Many lose a POST on a redirect.",
    "unsteady": "See the server's log. When it is busy, answer HTTP 503 with Retry-After.",
    "heavy-page": "Serve fewer records a page, and page by an indexed key.",
    "charset": "Add charset=UTF-8 to Content-Type. Without it some harvesters assume Latin-1.",
    "prologue": "Begin with the XML declaration, and leave out any byte order mark and DOCTYPE.",
    "prefixes": "Make OAI-PMH the default namespace, and declare a record's namespaces on the record's own root.",
    "schema-location": "Name the namespace and its schema in xsi:schemaLocation, as ListMetadataFormats gives them.",
    "garbled-text": "Check the character set of the database, of its connection and of the import.",
    "clock": "Set both machines' clocks by a time server.",
    "other-address": "If that is the public address, check it too. If not, correct it in the provider's settings.",
    "deletion-policy": "Keep deleted headers for good and declare persistent. Until then, harvesters need full runs.",
    "foreign-identifier": "Make the repositoryIdentifier agree with the identifiers, which should not change.",
    "token-characters": "Use only letters, digits and - _ . ~ in tokens. Some harvesters encode others wrongly.",
    "token-expiry": "Let tokens last for hours, or for ever.",
    "list-size": "Count exactly what the list serves, or leave completeListSize out.",
    "set-unlisted": "List every set in ListSets, with the sets above it.",
}
