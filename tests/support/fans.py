"""A small collection whose profile the tests change."""

import yaml

from store.collections.collections import get_collection
from store.collections.records import all_records

PROFILE = """
name: fans
key: number
fields:
  - {id: number, zh: 典藏號, en: Number, visibility: public, required: true}
  - {id: title, zh: 品名, en: Title, visibility: public}
  - {id: maker, zh: 作者, en: Maker, visibility: public}
  - {id: count, zh: 數量, en: Count, visibility: public}
  - {id: ribs, zh: 扇骨, en: Ribs, visibility: public, codes: ribs, repeatable: true}
  - id: size
    zh: 尺寸
    en: Size
    repeatable: true
    fields:
      - {id: kind, zh: 類型, en: Kind, visibility: public}
      - {id: value, zh: 數值, en: Value, visibility: public}
  - {id: price, zh: 估價, en: Valuation}
codes:
  ribs: {竹: [湘妃竹, 棕竹], 象牙: []}
crosswalks:
  oai_dc:
    title: "{title}"
    creator: "{maker}"
    description: "{ribs}"
    format: {each: size, text: "[{kind}：]{value}"}
"""
ROWS = [
    {"典藏號": "F1", "品名": "山水扇", "作者": "溥心畬", "數量": "2", "扇骨": "竹－湘妃竹；象牙", "估價": "九萬"}
    | {"尺寸[1]-數值": "30", "尺寸[2]-類型": "寬", "尺寸[2]-數值": "50"},
    {"典藏號": "F2", "品名": "花鳥扇", "數量": "一對", "扇骨": "棕竹", "估價": "九萬"},
    {"典藏號": "F3", "品名": "素面扇"},
]


def stock(museum):
    museum.publish("fans", ROWS, "--profile", museum.write("fans.yaml", PROFILE))


def trees(museum, name="fans"):
    with museum.open() as home, home.database.reading() as reading:
        records = all_records(reading, get_collection(reading, name), with_deleted=True)
        return {record.key: record.tree for record in records}


def shown(museum, name="fans"):
    document = yaml.safe_load(museum.run("profile", "show", name).stdout)
    return document, {field["id"]: field for field in document["fields"]}


def apply(museum, document, *options, name="fans", status=0):
    if not isinstance(document, str):
        document = yaml.safe_dump(document, allow_unicode=True, sort_keys=False)
    return museum.json("profile", "apply", name, museum.write("new.yaml", document), *options, status=status)
