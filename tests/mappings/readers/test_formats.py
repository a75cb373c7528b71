from itertools import permutations

import pytest
from hypothesis import given, strategies
from lxml import etree

from mappings.markup import parse
from mappings.readers.payloads import UnreadablePayload, read_payload, richest_prefix
from mappings.union_record import DISPLAYED

DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
QDC = "http://worldcat.org/xmlschemas/qdc-1.0/"
CDWA = "http://www.getty.edu/CDWA/CDWALite"
LIDO = "http://www.lido-schema.org"
MODS = "http://www.loc.gov/mods/v3"
MARC = "http://www.loc.gov/MARC21/slim"
SITE = "https://example.org"


def read(xml):
    return read_payload(parse(xml.encode()))


def at(path, content=""):
    """Elements within each other. Steps are parted by ">", and may have attributes."""
    for step in reversed(path.split(">")):
        content = f"<{step}>{content}</{step.split()[0]}>"
    return content


def dc(*pairs, root=f'dc xmlns="{DC}"'):
    return read(at(root, "".join(at(*pair) for pair in pairs)))


def marc(*lines, fixed=""):
    """Each line is a tag, two indicators and subfields, as in "245 10$aTitle"."""
    fields = [at('controlfield tag="008"', fixed)]
    for head, *subfields in (line.split("$") for line in lines):
        content = "".join(at(f'subfield code="{subfield[0]}"', subfield[1:]) for subfield in subfields)
        fields.append(at(f'datafield tag="{head[:3]}" ind1="{head[4]}" ind2="{head[5]}"', content))
    return at(f'record xmlns="{MARC}"', "".join(fields))


def shown(record):
    return " ".join(text for name in DISPLAYED for text in getattr(record, name))


def searched(record):
    return " ".join(record.searchable())


def years(record):
    return record.year_from, record.year_to


def test_page_thumbnail_and_licence_are_told_apart_in_any_order():
    page, small, licence = f"{SITE}/items/show/1", f"{SITE}/files/thumbnails/1.jpg", "https://creativecommons.org/l"
    links = (page, small, licence, f"{SITE}/1.pdf", "https://doi.org/10.1000/1", "http://hdl.handle.net/1/2")
    records = (dc(*(("identifier", link) for link in order)) for order in permutations(links))
    assert {(record.url, record.thumbnail, record.rights) for record in records} == {(page, small, (licence,))}


@pytest.mark.parametrize(
    ("identifiers", "url"),
    [
        (["doi:10.1000/1", "hdl:1/2", f"{SITE}/1.pdf"], "https://hdl.handle.net/1/2"),
        (["doi:10.1000/1", f"{SITE}/bowl"], f"{SITE}/bowl"),
        ([f"{SITE}/1.pdf"], f"{SITE}/1.pdf"),
        ([f"{SITE}/1.jpg; {SITE}/bowl;"], f"{SITE}/bowl"),
        ([f'&lt;a href="{SITE}/bowl"&gt;Here&lt;/a&gt;'], f"{SITE}/bowl"),
        (["javascript:alert(1)//https://example.org", "ftp://example.org/1"], None),
    ],
)
def test_the_link_is_the_best_that_the_identifiers_offer(identifiers, url):
    assert dc(*(("identifier", identifier) for identifier in identifiers)).url == url


@pytest.mark.parametrize(
    ("pairs", "year"),
    [
        ([("date", "2013-03-12T18:05:35Z"), ("date", "2016-01-01"), ("date", "2012")], 2012),
        ([("date", "2008-05-01"), ("date", "光緒元年")], 1875),
        ([("date", "1890"), ("date", "1700")], 1890),
        ([("issued", "1990"), ("available", "1700"), ("created", "1890")], 1890),
        ([("date", "2013-03-12T18:05:35Z"), ("identifier", "http://hdl.handle.net/1/2")], None),
        ([("date", "2013-03-12T18:05:35Z")], 2013),
        ([("date", "info:eu-repo/date/embargoEnd/2020-01-01"), ("modified", "2020")], None),
    ],
)
def test_the_year_is_the_works(pairs, year):
    assert dc(*pairs).year_from == year


@pytest.mark.parametrize(
    "root", [f'qualifieddc xmlns="{QDC}"', 'x xmlns="urn:unheard-of"', "dc", f'dc xmlns="{DC}">dc']
)
def test_qualified_dublin_core_is_read_in_any_wrapper(root):
    record = dc(("alternative", "盌"), ("title", "碗"), ("medium", "瓷"), ("audience", "學童"), root=root)
    assert (record.titles, record.materials, record.index_terms) == (("碗", "盌"), ("瓷",), ("學童",))


def test_html_in_a_description_becomes_text_and_a_title_is_kept_as_it_came():
    record = dc(("title", "&lt;b&gt;Caf&amp;eacute;&lt;/b&gt;"), ("description", "&lt;p&gt;th&amp;eacute;&lt;/p&gt;"))
    assert (record.title, record.descriptions, record.index_terms) == ("<b>Caf&eacute;</b>", ("thé",), ("Café",))


@pytest.mark.parametrize("root", [f'dc xmlns="{DC}"', f'mods xmlns="{MODS}"', f'lido xmlns="{LIDO}"', "other"])
def test_no_text_is_unreadable_and_no_title_is_still_a_record(root):
    with pytest.raises(UnreadablePayload, match="no text"):
        read(at(f"{root}>title", " <!-- nothing --> "))
    record = read(at(f"{root}>remark", "殘片"))
    assert (record.title, searched(record)) == (None, "殘片")


def test_cdwa_lite_is_read_as_omeka_writes_it():
    dates = (at("indexingDatesSet", at("earliestDate", year) + at("latestDate", year)) for year in ("1890", "2011"))
    parts = [
        at("objectWorkTypeWrap>objectWorkTypeWrap", "Still Image"),
        at("titleWrap>titleSet>title", "Bowl"),
        at("displayCreator", "Unknown") + at("displayMaterialsTech", "not applicable"),
        at("displayCreationDate", "1890") + at("indexingDatesWrap", "".join(dates)),
        at("locationWrap>locationSet>locationName", "location unknown"),
        at("classWrap>classification", "Tea"),
    ]
    record = read(at(f'cdwaliteWrap xmlns="{CDWA}/">cdwalite>descriptiveMetadata', "".join(parts)))
    assert (record.title, record.types, record.subjects) == ("Bowl", ("Still Image",), ("Tea",))
    assert (years(record), record.creators, record.holders, record.materials) == ((1890, 1890), (), (), ())


@pytest.mark.parametrize(
    "xml",
    [
        at(f'cdwalite xmlns="{CDWA}">subjectTerm type="indexTerm"', "暗語"),
        at(f'lido xmlns="{LIDO}">subjectSet>subject type="indexTerm">subjectConcept>term', "暗語"),
        at(f'lido xmlns="{LIDO}">subjectSet>subject>subjectConcept>term addedSearchTerm="yes"', "暗語"),
        at(f'lido xmlns="{LIDO}">objectWorkType>term addedSearchTerm="yes"', "暗語"),
        at(f'lido xmlns="{LIDO}">termMaterialsTech>term addedSearchTerm="yes"', "暗語"),
    ],
)
def test_an_index_term_is_searched_and_not_shown(xml):
    record = read(xml)
    assert (record.index_terms, shown(record), record.material_terms) == (("暗語",), "", ())


def test_lido_is_dated_and_attributed_by_the_making():
    def event(kind, name, year):
        actor = at("eventActor>actorInRole>actor>nameActorSet>appellationValue", name)
        return at("eventSet>event", at("eventType>term", kind) + actor + at("eventDate>date>earliestDate", year))

    record = read(
        at(f'lido xmlns="{LIDO}"', event("Acquisition", "Donor", "1950") + event("製作", "Potter", "-0221-01-01"))
    )
    assert (record.creators, years(record)) == (("Potter",), (-221, -221))
    assert "Donor" in searched(record)


def test_mods_keeps_the_work_apart_from_its_scan_and_its_subjects():
    parts = [
        at('titleInfo type="translated">title', "茶碗"),
        at("titleInfo", at("nonSort", "The ") + at("title", "bowl") + at("subTitle", "a study")),
        at("name", at("namePart", "Donor") + at("role>roleTerm", "dnr")),
        at("name", at('namePart type="given"', "大千") + at('namePart type="family"', "張")),
        at('originInfo eventType="digitization">dateIssued', "2010"),
        at("originInfo", at('dateCreated point="start"', "1930") + at('dateCreated point="end"', "1935")),
        at("subject>name>namePart", "陸羽") + at("subject>temporal", "唐"),
        at('relatedItem type="series">titleInfo>title', "Teaware"),
    ]
    record = read(at(f'modsCollection xmlns="{MODS}">mods', "".join(parts)))
    assert (record.titles, record.creators) == (("The bowl : a study", "茶碗"), ("張大千",))
    assert (record.contributors, record.subjects, record.relations) == (("Donor",), ("陸羽",), ("Teaware",))
    assert (years(record), record.periods) == ((1930, 1935), ("唐",))


def test_marc_loses_its_punctuation_and_keeps_both_scripts():
    lines = [
        "100 1 $6880-01$aLian, Heng,$d1878-1936,$eauthor.",
        "245 10$6880-02$aTaiwan tong shi$h[microform] :$bjuan yi /$cLian Heng zhu.",
        "260   $aTaibei :$bTong shi she,$c1920.",
        "533   $d1995.",
        "650  0$aTaiwan$xHistory.",
        "700 1 $aSmith, J. R.,$etranslator.",
        "880 1 $6100-01$a連橫,",
        "880 10$6245-02$a臺灣通史 /",
    ]
    record = read(at(f'collection xmlns="{MARC}"', marc("852   $aAnnex") + marc(*lines)))
    assert record.titles == ("Taiwan tong shi : juan yi", "臺灣通史")
    assert (record.creators, record.contributors) == (("Lian, Heng, 1878-1936", "連橫"), ("Smith, J. R.",))
    assert (record.date, years(record), record.publishers) == ("1920", (1920, 1920), ("Tong shi she",))
    assert (record.subjects, "Annex" in record.index_terms) == (("Taiwan--History",), True)


@pytest.mark.parametrize(
    ("coded", "expected"),
    [
        ("s1920    ", (1920, 1920)),
        ("q18uu19uu", (1800, 1999)),
        ("r19901750", (1750, 1750)),
        ("t19901989", (1990, 1990)),
        ("c19509999", (1950, 1950)),
        ("nuuuuuuuu", (None, None)),
    ],
)
def test_marc_is_dated_by_its_coded_years(coded, expected):
    assert years(read(marc("245 00$aA", fixed=f"000000{coded}xx"))) == expected


def test_cmarc_is_not_mistaken_for_marc_21():
    record = read(marc("100   $a19900101d1920", "200 1 $a臺灣通史", "210   $d民國9年", "700  1$a連橫"))
    assert (record.title, record.creators, record.year_from) == ("臺灣通史", ("連橫",), 1920)


PRIVATE_MARC = marc(
    "245 00$aOpen",
    "541 0 $6880-01$aSECRET",
    "880   $6541-01$aSECRET",
    "880 0 $6561-00$aSECRET",
    "542 0 $aSECRET",
    "583 0 $aSECRET",
    "583 1 $aconserved$xSECRET",
    "561 1 $aknown",
    "852   $aLibrary$xSECRET",
    f"856 40$u{SITE}/1$xSECRET",
)


@pytest.mark.parametrize(
    "xml",
    [
        PRIVATE_MARC,
        PRIVATE_MARC.replace(f' xmlns="{MARC}"', ""),
        at("mets>dmdSec>mdWrap>xmlData", PRIVATE_MARC),
        at(f'mods xmlns="{MODS}"', at("titleInfo>title", "Open") + at("extension", PRIVATE_MARC)),
        at(f'mods xmlns="{MODS}"', at("titleInfo>title", "Open") + at('note type="private"', "SECRET")),
        at("ead", at("unittitle", "Open") + at("scopecontent>p", "a " + at('name audience="internal"', "SECRET"))),
        at(
            "dim",
            at('field element="title"', "Open") + at('field element="description" qualifier="provenance"', "SECRET"),
        ),
    ],
)
def test_what_is_marked_private_is_neither_shown_nor_searched(xml):
    payload = parse(xml.encode())
    record = read_payload(payload)
    assert (record.title, "SECRET" in record.to_json()) == ("Open", False)
    assert b"SECRET" in etree.tostring(payload)


def test_what_marc_calls_not_private_is_kept():
    assert {"known", "conserved", "Library"} <= set(read(PRIVATE_MARC).searchable())


def _xoai(path, text):
    return at(">".join(f'element name="{name}"' for name in path.split()) + '>field name="value"', text)


OTHERS = {
    "DataCite": at(
        "oai_datacite>payload>resource",
        at("relatedItems>relatedItem>titles>title", "叢書")
        + at("titles", at('title titleType="Subtitle"', "副題") + at("title", "碗"))
        + at("creators>creator", at("creatorName", "陶工") + at("affiliation", "窯"))
        + at('dates>date dateType="Available"', "2020")
        + at("publicationYear", "1890")
        + at("alternateIdentifiers>alternateIdentifier", f"{SITE}/1"),
    ),
    "EDM": at(
        "RDF",
        at("WebResource>created", "2020")
        + at("ProvidedCHO", at("title", "碗") + at('creator resource="#a"') + at("date", "1890"))
        + at('Agent about="#a">prefLabel', "陶工")
        + at(f'Aggregation>isShownAt resource="{SITE}/1"'),
    ),
    "dim": at(
        "dim",
        at('field element="date" qualifier="accessioned"', "2020")
        + at('field element="date" qualifier="issued"', "1890")
        + at('field element="contributor" qualifier="author"', "陶工")
        + at('field element="identifier" qualifier="uri"', f"{SITE}/1")
        + at('field element="title"', "碗"),
    ),
    "xoai": at(
        'metadata>element name="dc"',
        _xoai("date available none", "2020")
        + _xoai("date issued none", "1890")
        + _xoai("contributor author none", "陶工")
        + _xoai("identifier uri none", f"{SITE}/1")
        + _xoai("title zh_TW", "碗"),
    ),
    "DACatalog": at(
        "DACatalog",
        at("AdminDesc", at('Project Creator="院"', "計畫") + at("Hyperlink", f"{SITE}/1") + at("ICON", f"{SITE}/i"))
        + at("MetaDesc", at("Title", "碗") + at('Creator field="作者"', "陶工") + at("Date", "光緒16年")),
    ),
    "METS": at(
        "mets",
        at(
            f'dmdSec>mdWrap>xmlData>mods xmlns="{MODS}"',
            at("titleInfo>title", "碗")
            + at("name>namePart", "陶工")
            + at("originInfo>dateIssued", "1890")
            + at("identifier", f"{SITE}/1"),
        )
        + at(f'fileSec>fileGrp USE="THUMBS">file>FLocat href="{SITE}/i"'),
    ),
}


@pytest.mark.parametrize("name", OTHERS)
def test_another_format_gives_its_main_facts(name):
    record = read(OTHERS[name])
    assert (record.title, record.creators, years(record), record.url) == ("碗", ("陶工",), (1890, 1890), f"{SITE}/1")
    assert record.thumbnail == (f"{SITE}/i" if name in ("DACatalog", "METS") else None)


_NAMES = "title titleInfo name namePart date datafield subfield element field identifier creator earliestDate mods lido"
_TREES = strategies.recursive(
    strategies.sampled_from(["", " ", "1890", "碗", "http://", "; ", ".", "<!-- c -->", f"{SITE}/a.jpg"]),
    lambda inner: strategies.builds(at, strategies.sampled_from(_NAMES.split()), strategies.lists(inner).map("".join)),
    max_leaves=12,
)


@given(strategies.sampled_from([DC, CDWA, LIDO, MODS, MARC, "urn:other"]), _TREES)
def test_any_payload_with_text_is_a_record(namespace, content):
    assert "" not in read(at(f'record xmlns="{namespace}"', f"{content}<x>text</x>")).searchable()


def test_formats_are_ranked_by_namespace_whatever_their_prefixes():
    namespaces = [f"{CDWA}/", LIDO, MODS, MARC, QDC, DC]
    offered = [(f"f{number}", namespace) for number, namespace in enumerate(namespaces)]
    assert [richest_prefix(reversed(offered[start:])) for start in range(6)] == [prefix for prefix, _ in offered]


@pytest.mark.parametrize(
    ("offered", "expected"),
    [
        ([("oai_dc", DC), ("mods", "")], "mods"),
        ([("oai_dc", DC), ("marcxml", f"{SITE}/marc.xsd")], "marcxml"),
        ([("dc2", DC), ("oai_dc", DC), ("oai_qdc", DC)], "oai_qdc"),
        ([("dc2", DC), ("oai_dc", DC)], "oai_dc"),
        ([("lido", QDC), ("other", MODS)], "other"),
        ([("mets", "urn:mets"), ("oai_dc", "")], "oai_dc"),
        ([("own", "urn:own")], "own"),
        ([], None),
    ],
)
def test_a_usual_prefix_makes_up_for_a_wrong_namespace(offered, expected):
    assert richest_prefix(offered) == expected


@pytest.mark.parametrize(
    ("name", "title", "creators", "year", "hidden"),
    [
        ("cdwalite-museu-emigracao", "Zincogravura", (), None, "feira anual"),
        ("lido-fontana-del-moro", "Fontana del Moro", (), None, "Bernini"),
        ("lido-primavera", "La Primavera / Spring", ("Botticelli, Sandro",), 1482, "Filipepi"),
        ("lido-yale", "Bookplate: The Spalding Gentlemen's Society", ("George Vertue",), 1746, "Printmaker"),
        ("made-getrecord-cdwalite", "青花花卉紋碗", ("佚名",), 1736, "陶工"),
    ],
)
def test_the_published_examples_are_read(shared, name, title, creators, year, hidden):
    record = read_payload(parse((shared / "schemas" / "examples" / f"{name}.xml").read_bytes()))
    assert (record.title, record.creators, record.year_from) == (title, creators, year)
    assert hidden in " ".join(record.index_terms)
