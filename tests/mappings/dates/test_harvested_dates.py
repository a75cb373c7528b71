from pathlib import Path

from store.union.records import changed_records
from tests.harvester.runs.test_samples import provider
from tests.support.installation import WsgiServer

PAYLOAD = Path(__file__).parent / "payloads" / "eastasian-dates.xml"


def test_east_asian_dates_are_harvested_as_written_and_found_by_their_years(union):
    with WsgiServer(provider(PAYLOAD.read_bytes())) as served:
        union.run("source", "add", "sample", served.url, "--prefix", "oai_dc")
        union.harvest("sample")
    with union.open() as home, home.database.reading() as reading:
        records = [entry.record for _, entry in changed_records(reading, 0)]
    assert {record.date: (record.year_from, record.year_to) for record in records} == {
        "1963. 1. 5": (1963, 1963),
        "安永6-文政13": (1777, 1830),
        "94學年度": (2005, 2006),
        "단기 4283년": (1950, 1950),
        "세종 28년(1446)": (1446, 1446),
        "1988년 9월 17일": (1988, 1988),
        "令和元年5月": (2019, 2019),
        "昭和6.4": (1931, 1931),
        "조선시대": (1392, 1910),
        "20040315": (2004, 2004),
        "朝鮮 英祖 20年": (1744, 1744),
        "江戸後期": (1781, 1868),
    }
    hits = union.get("/api/search", params={"from_year": 1744, "to_year": 1744}).json()["hits"]
    assert {hit["title"] for hit in hits} == {"t9", "t11"}
