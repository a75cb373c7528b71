"""Plain Dublin Core. Names are matched without their namespace, since providers mix it with the qualified kind."""

from mappings.markup import Element, local_name, text_of
from mappings.namespaces import DC_ELEMENTS, OAI_DC
from mappings.readers.dublin_core_terms import add_term, is_known_term
from mappings.readers.elements import attribute, texts_under
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder


def read_dublin_core(record: Element, builder: RecordBuilder) -> None:
    for element in record.iterchildren("*"):
        term = local_name(element).lower()
        if len(element) > 0 and not is_known_term(term):
            builder.add_all("index_terms", texts_under(element))
            continue
        text = text_of(element)
        if term == "identifier" and "thumbnail" in element.values():
            builder.add_link("thumbnails", text)
            continue
        if not text and term != "type":
            text = attribute(element, "resource")
        if text:
            add_term(term, text, builder)


READER = Reader(
    name="Dublin Core",
    read=read_dublin_core,
    namespaces=(OAI_DC.namespace, DC_ELEMENTS),
    prefixes=("oai_dc", "dc"),
    record_names=("dc",),
    richness=10,
    union_format=OAI_DC,
    may_be_wrapper=True,
)
