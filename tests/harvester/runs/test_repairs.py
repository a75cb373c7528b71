"""A run counts its repairs by fixed keys, which a page shows in its reader's language."""

from mappings.messages import code_of
from store.union.repairs import Repair, repair_label
from tests.support.harvests import MockSource
from tests.support.wire import rewritten


def test_every_kind_of_repair_has_a_label_with_a_code():
    assert [repair for repair in Repair if not code_of(repair_label(repair))] == []


def test_a_wrong_encoding_is_counted_in_english_and_shown_in_chinese(union, provider):
    provider.put(1, "清乾隆青花山水人物紋瓷瓶")
    provider.misbehave(rewritten(lambda body: body.decode().encode("big5")))
    assert MockSource(union, provider).run()["repairs"] == {"Big5 labelled as UTF-8": 1}
    assert "已修補：誤標為 UTF-8 的 Big5（1）。" in union.get("/sources/mock?lang=zh").text
