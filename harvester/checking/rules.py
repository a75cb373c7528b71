"""Every check by name, with its cure. An error breaks the protocol; a warning troubles harvesters."""

from enum import StrEnum

from mappings.wording import Worded


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"


ERRORS = {
    "address": Worded("Give the provider's base URL, like https://museum.example.org/oai."),
    "unreachable": Worded(
        "Check the address, that the server is running, and that no firewall keeps this machine out."
    ),
    "not-oai": Worded(
        "Give the base URL, to which ?verb=Identify can be added. Exempt it from sign-in and robot checks."
    ),
    "unfinished": Worded("Run the check again when the provider is less busy."),
    "no-answer": Worded(
        "See the server's log for this request. If one record causes it, leave that one out of the page."
    ),
    "http-status": Worded("Send every OAI-PMH response, errors included, with HTTP status 200."),
    "content-type": Worded("Send the header Content-Type: text/xml; charset=UTF-8."),
    "compression": Worded("Compress once, only when the request allows it, and say so in Content-Encoding."),
    "encoding": Worded("Write UTF-8 bytes, and name UTF-8 in both the XML declaration and Content-Type."),
    "well-formed": Worded(
        "Write the XML with a serialiser, drop the characters that XML forbids, and print nothing else."
    ),
    "namespace": Worded("Put the envelope's elements in the namespace http://www.openarchives.org/OAI/2.0/."),
    "structure": Worded("Write the elements and attributes that OAI-PMH.xsd names, in its order."),
    "response-date": Worded(
        "Write the present time in UTC, like 2024-06-30T09:00:00Z. Convert local time; do not just add Z."
    ),
    "request-echo": Worded(
        "Write the base URL in <request>, with the arguments as attributes unless they were refused."
    ),
    "wrong-answer": Worded("Answer a sound request with the element that is named after its verb."),
    "identify": Worded("Correct the value in the provider's settings."),
    "base-url": Worded("Configure the public address exactly as harvesters type it. Registration compares the two."),
    "repository-identifier": Worded(
        "Use a domain name of yours, as in oai:museum.example.org:123, and then never change it."
    ),
    "formats": Worded("List oai_dc, and each other format once, with the namespace and schema that its records use."),
    "payload": Worded("Put one element in <metadata>, in the namespace that ListMetadataFormats gives for the format."),
    "oai-dc": Worded(
        "Keep to the 15 Dublin Core elements, with text and xml:lang only. Offer the rest as another format."
    ),
    "identifier": Worded(
        "Give each item a URI, like oai:museum.example.org:123, with other characters percent-encoded."
    ),
    "datestamp": Worded("Write datestamps in UTC, at the granularity that Identify declares. Convert local time."),
    "earliest-datestamp": Worded("Declare a date no later than the oldest datestamp, deleted records included."),
    "missing-metadata": Worded('Give the record its metadata, mark its header status="deleted", or leave it out.'),
    "deleted-record": Worded(
        "Serve a deleted record as a header alone in every verb, and declare that in deletedRecord."
    ),
    "get-record": Worded("Serve GetRecord and the lists from the same data, and decode the identifier exactly once."),
    "lists-differ": Worded("Select the same records for ListRecords and ListIdentifiers, and page each to its end."),
    "empty-list": Worded(
        "Answer an empty list with noRecordsMatch, and a repository without sets with noSetHierarchy."
    ),
    "token-refused": Worded(
        "Accept a token with only the verb beside it: keep the whole query in it, and decode it once."
    ),
    "token-repeat": Worded("Make tokens stateless, so that a harvester can ask again for a page that it lost."),
    "token-query": Worded("Apply metadataPrefix, set, from and until to every page: keep them in the token."),
    "token-loop": Worded("Move the token on with each page, and send an empty one after the last entry."),
    "token-cursor": Worded("Give as cursor the number of entries on the earlier pages, or leave it out."),
    "list-end": Worded(
        "Fetch one entry more than a page holds, and end the last page with an empty <resumptionToken/>."
    ),
    "list-short": Worded("Page on to the last entry, and count only what the list serves."),
    "duplicates": Worded("Page in the order of a unique key that does not change, not by offset."),
    "set-spec": Worded("Use letters, digits and - _ . ! ~ * ' ( ), with colons between levels. Names go in setName."),
    "set-selection": Worded(
        "Select exactly the members of the set, and name their sets in their headers and in ListSets."
    ),
    "set-hierarchy": Worded("Let set=a also select the members of a:b."),
    "date-selection": Worded(
        "Apply from and until to the datestamp, in UTC, both inclusive. A day as until covers all of it."
    ),
    "granularity": Worded("Always accept days in from and until, and seconds too if Identify declares them."),
    "post": Worded("Read the arguments from an application/x-www-form-urlencoded body as well as from the query."),
    "error-code": Worded("Check the arguments first, and answer with <error> and the protocol's code, under HTTP 200."),
}

WARNINGS = {
    "redirect": Worded(
        "Serve the base URL directly, or give harvesters the new address. Many lose a POST on a redirect."
    ),
    "unsteady": Worded("See the server's log. When it is busy, answer HTTP 503 with Retry-After."),
    "heavy-page": Worded("Serve fewer records a page, and page by an indexed key."),
    "charset": Worded("Add charset=UTF-8 to Content-Type. Without it some harvesters assume Latin-1."),
    "prologue": Worded("Begin with the XML declaration, and leave out any byte order mark and DOCTYPE."),
    "prefixes": Worded(
        "Make OAI-PMH the default namespace, and declare a record's namespaces on the record's own root."
    ),
    "schema-location": Worded(
        "Name the namespace and its schema in xsi:schemaLocation, as ListMetadataFormats gives them."
    ),
    "garbled-text": Worded("Check the character set of the database, of its connection and of the import."),
    "clock": Worded("Set both machines' clocks by a time server."),
    "other-address": Worded(
        "If that is the public address, check it too. If not, correct it in the provider's settings."
    ),
    "deletion-policy": Worded(
        "Keep deleted headers for good and declare persistent. Until then, harvesters need full runs."
    ),
    "foreign-identifier": Worded("Make the repositoryIdentifier agree with the identifiers, which should not change."),
    "token-characters": Worded(
        "Use only letters, digits and - _ . ~ in tokens. Some harvesters encode others wrongly."
    ),
    "token-expiry": Worded("Let tokens last for hours, or for ever."),
    "list-size": Worded("Count exactly what the list serves, or leave completeListSize out."),
    "set-unlisted": Worded("List every set in ListSets, with the sets above it."),
}
