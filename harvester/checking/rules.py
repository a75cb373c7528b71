"""Every check by name, with its cure. An error breaks the protocol; a warning troubles harvesters."""

from enum import StrEnum

from mappings.messages import Message


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"


ERRORS = {
    "address": Message("check.address.cure", "Give the provider's base URL, like https://museum.example.org/oai."),
    "unreachable": Message(
        "check.unreachable.cure",
        "Check the address, that the server is running, and that no firewall keeps this machine out.",
    ),
    "not-oai": Message(
        "check.not_oai.cure",
        "Give the base URL, to which ?verb=Identify can be added. Exempt it from sign-in and robot checks.",
    ),
    "unfinished": Message("check.unfinished.cure", "Run the check again when the provider is less busy."),
    "no-answer": Message(
        "check.no_answer.cure",
        "See the server's log for this request. If one record causes it, leave that one out of the page.",
    ),
    "http-status": Message(
        "check.http_status.cure", "Send every OAI-PMH response, errors included, with HTTP status 200."
    ),
    "content-type": Message("check.content_type.cure", "Send the header Content-Type: text/xml; charset=UTF-8."),
    "compression": Message(
        "check.compression.cure", "Compress once, only when the request allows it, and say so in Content-Encoding."
    ),
    "encoding": Message(
        "check.encoding.cure", "Write UTF-8 bytes, and name UTF-8 in both the XML declaration and Content-Type."
    ),
    "well-formed": Message(
        "check.well_formed.cure",
        "Write the XML with a serialiser, drop the characters that XML forbids, and print nothing else.",
    ),
    "namespace": Message(
        "check.namespace.cure", "Put the envelope's elements in the namespace http://www.openarchives.org/OAI/2.0/."
    ),
    "structure": Message(
        "check.structure.cure", "Write the elements and attributes that OAI-PMH.xsd names, in its order."
    ),
    "response-date": Message(
        "check.response_date.cure",
        "Write the present time in UTC, like 2024-06-30T09:00:00Z. Convert local time; do not just add Z.",
    ),
    "request-echo": Message(
        "check.request_echo.cure",
        "Write the base URL in <request>, with the arguments as attributes unless they were refused.",
    ),
    "wrong-answer": Message(
        "check.wrong_answer.cure", "Answer a sound request with the element that is named after its verb."
    ),
    "identify": Message("check.identify.cure", "Correct the value in the provider's settings."),
    "base-url": Message(
        "check.base_url.cure",
        "Configure the public address exactly as harvesters type it. Registration compares the two.",
    ),
    "repository-identifier": Message(
        "check.repository_identifier.cure",
        "Use a domain name of yours, as in oai:museum.example.org:123, and then never change it.",
    ),
    "formats": Message(
        "check.formats.cure",
        "List oai_dc, and each other format once, with the namespace and schema that its records use.",
    ),
    "payload": Message(
        "check.payload.cure",
        "Put one element in <metadata>, in the namespace that ListMetadataFormats gives for the format.",
    ),
    "oai-dc": Message(
        "check.oai_dc.cure",
        "Keep to the 15 Dublin Core elements, with text and xml:lang only. Offer the rest as another format.",
    ),
    "identifier": Message(
        "check.identifier.cure",
        "Give each item a URI, like oai:museum.example.org:123, with other characters percent-encoded.",
    ),
    "datestamp": Message(
        "check.datestamp.cure",
        "Write datestamps in UTC, at the granularity that Identify declares. Convert local time.",
    ),
    "earliest-datestamp": Message(
        "check.earliest_datestamp.cure", "Declare a date no later than the oldest datestamp, deleted records included."
    ),
    "missing-metadata": Message(
        "check.missing_metadata.cure",
        'Give the record its metadata, mark its header status="deleted", or leave it out.',
    ),
    "deleted-record": Message(
        "check.deleted_record.cure",
        "Serve a deleted record as a header alone in every verb, and declare that in deletedRecord.",
    ),
    "get-record": Message(
        "check.get_record.cure",
        "Serve GetRecord and the lists from the same data, and decode the identifier exactly once.",
    ),
    "lists-differ": Message(
        "check.lists_differ.cure",
        "Select the same records for ListRecords and ListIdentifiers, and page each to its end.",
    ),
    "empty-list": Message(
        "check.empty_list.cure",
        "Answer an empty list with noRecordsMatch, and a repository without sets with noSetHierarchy.",
    ),
    "token-refused": Message(
        "check.token_refused.cure",
        "Accept a token with only the verb beside it: keep the whole query in it, and decode it once.",
    ),
    "token-repeat": Message(
        "check.token_repeat.cure", "Make tokens stateless, so that a harvester can ask again for a page that it lost."
    ),
    "token-query": Message(
        "check.token_query.cure", "Apply metadataPrefix, set, from and until to every page: keep them in the token."
    ),
    "token-loop": Message(
        "check.token_loop.cure", "Move the token on with each page, and send an empty one after the last entry."
    ),
    "token-cursor": Message(
        "check.token_cursor.cure", "Give as cursor the number of entries on the earlier pages, or leave it out."
    ),
    "list-end": Message(
        "check.list_end.cure",
        "Fetch one entry more than a page holds, and end the last page with an empty <resumptionToken/>.",
    ),
    "list-short": Message("check.list_short.cure", "Page on to the last entry, and count only what the list serves."),
    "duplicates": Message(
        "check.duplicates.cure", "Page in the order of a unique key that does not change, not by offset."
    ),
    "set-spec": Message(
        "check.set_spec.cure",
        "Use letters, digits and - _ . ! ~ * ' ( ), with colons between levels. Names go in setName.",
    ),
    "set-selection": Message(
        "check.set_selection.cure",
        "Select exactly the members of the set, and name their sets in their headers and in ListSets.",
    ),
    "set-hierarchy": Message("check.set_hierarchy.cure", "Let set=a also select the members of a:b."),
    "date-selection": Message(
        "check.date_selection.cure",
        "Apply from and until to the datestamp, in UTC, both inclusive. A day as until covers all of it.",
    ),
    "granularity": Message(
        "check.granularity.cure", "Always accept days in from and until, and seconds too if Identify declares them."
    ),
    "post": Message(
        "check.post.cure",
        "Read the arguments from an application/x-www-form-urlencoded body as well as from the query.",
    ),
    "error-code": Message(
        "check.error_code.cure",
        "Check the arguments first, and answer with <error> and the protocol's code, under HTTP 200.",
    ),
}

WARNINGS = {
    "redirect": Message(
        "check.redirect.cure",
        "Serve the base URL directly, or give harvesters the new address. Many lose a POST on a redirect.",
    ),
    "unsteady": Message(
        "check.unsteady.cure", "See the server's log. When it is busy, answer HTTP 503 with Retry-After."
    ),
    "heavy-page": Message("check.heavy_page.cure", "Serve fewer records a page, and page by an indexed key."),
    "charset": Message(
        "check.charset.cure", "Add charset=UTF-8 to Content-Type. Without it some harvesters assume Latin-1."
    ),
    "prologue": Message(
        "check.prologue.cure", "Begin with the XML declaration, and leave out any byte order mark and DOCTYPE."
    ),
    "prefixes": Message(
        "check.prefixes.cure",
        "Make OAI-PMH the default namespace, and declare a record's namespaces on the record's own root.",
    ),
    "schema-location": Message(
        "check.schema_location.cure",
        "Name the namespace and its schema in xsi:schemaLocation, as ListMetadataFormats gives them.",
    ),
    "garbled-text": Message(
        "check.garbled_text.cure", "Check the character set of the database, of its connection and of the import."
    ),
    "clock": Message("check.clock.cure", "Set both machines' clocks by a time server."),
    "other-address": Message(
        "check.other_address.cure",
        "If that is the public address, check it too. If not, correct it in the provider's settings.",
    ),
    "deletion-policy": Message(
        "check.deletion_policy.cure",
        "Keep deleted headers for good and declare persistent. Until then, harvesters need full runs.",
    ),
    "foreign-identifier": Message(
        "check.foreign_identifier.cure",
        "Make the repositoryIdentifier agree with the identifiers, which should not change.",
    ),
    "token-characters": Message(
        "check.token_characters.cure",
        "Use only letters, digits and - _ . ~ in tokens. Some harvesters encode others wrongly.",
    ),
    "token-expiry": Message("check.token_expiry.cure", "Let tokens last for hours, or for ever."),
    "list-size": Message("check.list_size.cure", "Count exactly what the list serves, or leave completeListSize out."),
    "set-unlisted": Message("check.set_unlisted.cure", "List every set in ListSets, with the sets above it."),
}
