"""Responses recorded from real providers, each served to `lianmu harvest`."""

import csv
import re
from urllib.parse import parse_qs

import pytest
from lxml import etree

from mappings.readers.payloads import read_payload
from store.union.records import changed_records
from tests.conftest import SHARED
from tests.support.installation import WsgiServer

_ENVELOPE = (
    '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    "<responseDate>2026-01-01T00:00:00Z</responseDate>{}</OAI-PMH>"
)
_ANSWERS = {
    "Identify": "<Identify><repositoryName>Sample</repositoryName><granularity>YYYY-MM-DD</granularity></Identify>",
    "ListSets": '<error code="noSetHierarchy"/>',
    "ListRecords": "<ListRecords><resumptionToken/></ListRecords>",
}

# Of each sample's first record: title, creator, years, link, thumbnail and rights. Texts are matched in part.
FIRST = {
    "arxiv-listrecords": ("Reproducing Kernel", "Song, Guohui", 2011, "arxiv.org/abs/1101.4388", None, "/licenses/"),
    "broken-copac-leading-space": ("National Organisation", None, None, None, None, None),
    "broken-pucrio-control-char": ("TACÔMETRO", "REINOSO", 2015, "resultado&nrSeq=24182@1", None, None),
    "contentdm-psu-listrecords": ("Jeanne Holm", None, None, "/afgw/id/0", None, None),
    "contentdm-usf-getrecord-qdc": ("Divine Love", "Gill, Eric", 1927, "/id/188", None, "San Francisco"),
    "cyberleninka-listrecords": ("ВЫЧИСЛЕНИИ", "ИВАНКОВ", 2000, "lineynyh-form", "14074026.png", None),
    "digitalcommons-boise-listrecords": ("Reply to", "Michel, Lauren", 2016, "geo_facpubs/297", None, None),
    "dspace-smithsonian-listrecords": ("hand proportions", "Sargis", 2013, "/10088/19590", None, None),
    "dspace-uci-listrecords-didl": (
        "Schedule of lectures",
        "Rorty",
        None,
        "handle.net/10575/25",
        None,
        "private study",
    ),
    "dspace1-erasmus-listrecords": ("Causality", "Jong, G. de", 2001, "handle.net/1765/9", None, "Copyright"),
    "eprints-cogprints-listrecords": ("Two families", "Tan", 2014, "cogprints.org/9686/", None, None),
    "harvard-listrecords-mods": ("Clematis cylindrica", None, 1860, "62-arn00007c00001", "width=150", "appointment"),
    "museum-kenom-listrecords-lido": (
        "50 Pfennig",
        "Clausen",
        1921,
        "/id/record_DE-68_kenom_123644",
        "default.jpg",
        "Ehlert",
    ),
    "museum-museumplus-getrecord-mpx": ("Tonpfeife", None, None, None, None, "Staatliche Museen"),
    "odd-subjectsplus-listrecords": ("General", "Super Admin", 2011, "guide.php?id=1", None, None),
    "ojs-udea-listrecords": ("Variations of", "Rúa Cardona", 2014, "/view/18153", None, "derechos"),
    "omeka-chrc-listrecords-dcq": ("CS&T", "Dougherty", 1935, "/items/show/7391", "c7e5.jpg", "/InC/"),
    "omeka-cpp-listrecords": (
        "fetal skeletons",
        "Huyberts",
        1705,
        "/items/show/1480",
        "thumbnails/623a8a03063d909d816411d6f99b3be1.jpg",
        None,
    ),
    "omeka-moravian-listrecords-dcterms": ("History of the school", None, 1800, "/items/126", "9506.jpg", "NoC-NC"),
    "repox-montana-getrecord-mods": ("2nd Wind", "Goedicke", 2001, "/goedicke/9", "thumbnail.jpg", "Copyright"),
    "tdar-listrecords": ("Thousand Beads", "Walder", 2015, "north-america", None, None),
    "tind-berkeley-listrecords-marc-cjk": ("Zensei", "Utagawa", 1868, "record=b17672647", "17-07.jpg", None),
    "weko-utokyo-getrecord-jpcoar-cjk": ("新旧架番号対照表", "creator name", 2022, "/records/2005680", None, "CC BY"),
    "xtf-cdl-listrecords": ("San Francisco earthquake", "Goerlitz", 1958, "hb796nb5mn", None, None),
    "zenodo-listrecords": ("O artesanal", "Ferreira", 2025, "zenodo.19355137", None, "openAccess"),
}


def manifest():
    path = SHARED / "oai-samples" / "MANIFEST.tsv"
    rows = csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t") if path.exists() else ()
    return {
        row["file"].removesuffix(".xml"): row for row in rows if row["verb"].lower() in ("listrecords", "getrecord")
    }


def provider(recorded):
    """Answers ListRecords with the recording, and the recording's token with an empty last page."""

    def application(environ, start_response):
        asked = parse_qs(environ["QUERY_STRING"])
        verb = asked["verb"][0]
        made = _ENVELOPE.format(_ANSWERS.get(verb, '<error code="badVerb"/>')).encode()
        start_response("200 OK", [("Content-Type", "text/xml")])
        return [recorded if verb == "ListRecords" and "resumptionToken" not in asked else made]

    return application


@pytest.fixture
def harvest_sample(shared, union):
    def harvest(name, *, status=0, options=("--ignore-list-size",)):
        with WsgiServer(provider((shared / "oai-samples" / f"{name}.xml").read_bytes())) as served:
            union.run("source", "add", "sample", served.url, "--prefix", "recorded", *options)
            run = union.harvest("sample", "--retries", 0, status=status)
        with union.open() as home, home.database.reading() as reading:
            return run, [entry.record for _, entry in sorted(changed_records(reading, 0)) if entry]

    return harvest


def test_every_sample_that_holds_records_is_covered(shared):
    assert set(FIRST) == {name for name, row in manifest().items() if int(row["records"]) > int(row["deleted"])}


@pytest.mark.parametrize("name", FIRST)
def test_a_sample_is_harvested_whole_with_its_main_facts(harvest_sample, union, name):
    run, records = harvest_sample(name)
    live = int(manifest()[name]["records"]) - int(manifest()[name]["deleted"])
    assert (run["status"], run["added"], run["quarantined"], union.search()["total"]) == ("complete", live, 0, live)
    assert all(record.title for record in records)
    assert all(re.match("https?://", link) for record in records for link in (record.url, record.thumbnail) if link)
    title, creator, year, url, thumbnail, rights = FIRST[name]
    first = next(record for record in records if title in record.title)
    assert first.year_from == year
    for part, found in ((creator, first.creators), (rights, first.rights)):
        assert part in found[0] if part else not found
    for ending, link in ((url, first.url), (thumbnail, first.thumbnail)):
        assert link.endswith(ending) if ending else link is None


@pytest.mark.parametrize("name", ["dspace-mit-getrecord-deleted", "odd-cdl-empty-listrecords"])
def test_a_sample_with_no_live_record_adds_none(harvest_sample, name):
    run, records = harvest_sample(name)
    assert (run["status"], run["added"], run["quarantined"], records) == ("complete", 0, 0, [])


def test_the_truncated_sample_is_refused_with_its_reason(harvest_sample):
    run, records = harvest_sample("broken-truncated", status=1)
    assert (run["status"], records) == ("failed", [])
    assert re.search("cut|truncat|ends|incomplete", run["message"]), run["message"]


def test_one_page_of_a_longer_list_is_not_called_complete(harvest_sample):
    run, records = harvest_sample("zenodo-listrecords", status=1, options=())
    assert (run["status"], len(records)) == ("partial", 50)


@pytest.mark.parametrize(
    ("name", "query", "found"),
    [
        ("tind-berkeley-listrecords-marc-cjk", "全盛富貴壽古錄", 1),
        ("tind-berkeley-listrecords-marc-cjk", "歌川廣重", 1),
        ("zenodo-listrecords", "culinário costura", 1),
        ("museum-museumplus-getrecord-mpx", "Musikinstrument", 1),
        # Only in a part that is marked for internal use.
        ("museum-museumplus-getrecord-mpx", "Karteikarten", 0),
    ],
)
def test_what_is_public_in_a_sample_is_found(harvest_sample, union, name, query, found):
    harvest_sample(name)
    assert union.search(query)["total"] == found


@pytest.mark.parametrize("name", [name for name in FIRST if not name.startswith("broken")])
def test_no_word_of_a_title_name_or_note_is_lost(shared, name):
    for payload in etree.parse(shared / "oai-samples" / f"{name}.xml").iterfind(".//{*}record/{*}metadata/*"):
        searched = set(re.findall(r"\w+", " ".join(read_payload(payload).searchable())))
        names = ("title", "creator", "subject", "abstract", "namePart", "appellationValue", "term", "note", "coverage")
        said = [element for element in payload.iter(*(f"{{*}}{name}" for name in names)) if element.text]
        kept = [
            element.text for element in said if not re.search("eventType|category|recordType", element.getparent().tag)
        ]
        assert set(re.findall(r"\w+", " ".join(kept))) - searched <= {"lt", "gt", "amp", "nbsp"}
