"""What the public gets from an import with an inferred profile, and what it must not."""

from lxml import etree

from tests.support.installation import texts

SECRETS = {"donor": "Quixbury", "name": "Zanthrope", "date": "Yestermonth", "origin": "Wumpleton", "備註": "魑魅"}
BOWL = {"id": "1", "title": "青花碗", "era": "清", "desc": "Cobalt", "finish": "Celadon"}
PLATE = {"id": "2", "title": "白瓷盤", "era": "明", "desc": "", "finish": ""}


def all_that_is_public(museum):
    hits = museum.search()["hits"]
    pages = ["/", "/search", "/api/search", "/c/objects"]
    pages += [f"{route}/{hit['id']}" for hit in hits for route in ("/records", "/api/records")]
    pages += [f"/c/objects/{hit['oai_identifier'].rpartition('/')[2]}" for hit in hits]
    answers = [museum.get(page) for page in pages]
    assert {answer.status_code for answer in answers} == {200}
    records = [record for prefix in ("oai_dc", "cdwalite") for record in museum.oai_records(prefix)]
    shown = [str(answer.json()) if "/api/" in answer.url else answer.text for answer in answers]
    return "\n".join(shown + [etree.tostring(record, encoding="unicode") for record in records])


def datestamps(museum):
    return texts(museum.oai("ListIdentifiers", metadataPrefix="oai_dc"), "//oai:identifier | //oai:datestamp")


def moved(before, after):
    earlier = dict(zip(before[::2], before[1::2], strict=True))
    return [id.rpartition("/")[2] for id, stamp in zip(after[::2], after[1::2], strict=True) if earlier[id] != stamp]


def test_no_staff_value_is_shown_or_can_be_searched_for(museum):
    museum.publish("objects", [BOWL | SECRETS, PLATE | SECRETS | {"id": ""}])
    public = all_that_is_public(museum)
    assert "Cobalt" in public
    for secret in SECRETS.values():
        assert secret not in public
        assert museum.search(secret)["total"] == 0
        assert "青花碗" not in museum.get("/search", params={"q": secret}).text


def test_a_path_among_links_is_not_shown(museum):
    museum.publish("objects", [BOWL | {"photo": "https://example.org/1.jpg"}, PLATE | {"photo": "D:/Quixbury/2.jpg"}])
    assert "Quixbury" not in all_that_is_public(museum)
    assert museum.search("Quixbury")["total"] == 0


def test_map_publishes_and_hides_a_column_and_moves_only_the_datestamps_that_it_must(museum, let_time_pass):
    museum.publish("objects", [BOWL, PLATE])
    for field, found in (("material", 1), ("staff", 0)):
        before = datestamps(museum)
        let_time_pass()
        museum.publish("objects", [PLATE], "--map", f"finish={field}")
        assert moved(before, datestamps(museum)) == ["1"]
        assert museum.search("Celadon")["total"] == found
        assert ("Celadon" in all_that_is_public(museum)) == bool(found)


def test_no_datestamp_moves_for_a_new_order_or_for_what_only_the_staff_see(museum, let_time_pass):
    museum.publish("objects", [BOWL, PLATE])
    before = datestamps(museum)
    let_time_pass()
    assert museum.publish("objects", [dict(reversed(row.items())) for row in (PLATE, BOWL)])["unchanged"] == 2
    assert museum.publish("objects", [BOWL | {"finish": "Matt", "shelf": "3"}, PLATE])["updated"] == 1
    assert datestamps(museum) == before


def test_map_warns_where_it_cannot_hide_what_was_public(museum):
    museum.publish("objects", [BOWL])
    report = museum.publish("objects", [BOWL], "--map", "id=staff", "--map", "desc=ignore")
    said = " ".join(warning["message"] for warning in report["warnings"])
    assert "remain in the keys" in said
    assert '"desc" held before is still public' in said
    assert report["created"] == 0


def test_a_withdrawn_record_leaves_search_at_once_and_no_import_brings_it_back(museum):
    museum.publish("objects", [BOWL, PLATE])
    museum.run("withdraw", "objects", "1")
    assert museum.titles() == ["白瓷盤"]
    museum.publish("objects", [BOWL | {"desc": "Edited"}, PLATE], "--map", "finish=material")
    assert museum.titles() == ["白瓷盤"]


def test_a_withdrawn_record_with_no_id_does_not_return_with_a_new_column_or_a_new_staff_value(museum):
    row = {"title": "青花碗", "shelf": "1"}
    museum.publish("objects", [row])
    museum.run("withdraw", "objects", museum.search()["hits"][0]["oai_identifier"].rpartition("/")[2])
    for change in ({"era": "清"}, {"era": "清", "shelf": "2"}, {"era": "清", "shelf": "2"}):
        museum.publish("objects", [row | change])
        assert museum.titles() == []


def test_nested_subjects_are_searchable_and_their_repeats_share_a_line(museum, shared):
    said = museum.run("import", "objects", shared / "collections" / "tate.jsonl", "--publish").stdout
    assert "203 created" in said
    assert len(said.splitlines()) < 100
    assert "‘Europe’: Fragment of Pages 3 and 4" in museum.titles("cloud")
    assert museum.search('"Mrs John Richmond"')["total"] == 0
