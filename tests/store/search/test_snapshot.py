from store.index.engine import Order
from store.search.union_index import Search


def test_the_hits_of_a_download_neither_repeat_nor_drop_out_while_the_catalogue_changes(museum, monkeypatch):
    monkeypatch.setattr("store.search.union_index._DOWNLOAD_BATCH", 2)
    museum.publish("objects", [{"id": title, "title": title} for title in "cdefgh"])
    with museum.open() as home:
        hits = home.index.all_hits(Search(order=Order.TITLE), 100)
        read = [next(hits), next(hits)]
        museum.publish("objects", [{"id": "a", "title": "a"}])
        read += [next(hits), next(hits)]
        museum.run("withdraw", "objects", "a", "c", "h")
        read += hits
    assert "".join(hit.record.title for hit in read) == "cdefg"
