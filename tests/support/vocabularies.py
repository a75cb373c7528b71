"""A few works in two languages, with words that the built-in vocabulary lacks."""

from store.union.records import find_record

PROFILE = """
name: works
key: id
fields:
  - {id: id, zh: 編號, visibility: public}
  - {id: title, zh: 品名, visibility: public, for_public: [keyword, brief, detail]}
  - {id: maker, zh: 作者, visibility: public, for_public: [keyword, brief, detail]}
  - {id: type, zh: 類型, visibility: public, for_public: [keyword, brief, detail]}
crosswalks:
  oai_dc: {identifier: "{id}", title: "{title}", creator: "{maker}", type: "{type}"}
"""
AARDVARK = "蟻狪圖 軸"
AARDVARK_IN_ENGLISH = "Two aardvarks"
OKAPI = "Okapi at rest"
BOWL = "清 乾隆 白玉碗"
TABLE = "id\tzh\ten\tbroader\n1\t奇珍異畜\tcurious fauna\t\n2\t蟻狪\taardvark\t1\n3\t歐卡皮\tokapi\t奇珍異畜\n"


def stock(museum, *more):
    """Each of `more` is a title, or a title with its maker and its type."""
    works = [(work,) if isinstance(work, str) else work for work in (AARDVARK, AARDVARK_IN_ENGLISH, OKAPI, BOWL, *more)]
    rows = [["編號", "品名", "作者", "類型"]]
    rows += [[str(number), *work, "", ""][:4] for number, work in enumerate(works, 1)]
    museum.publish("works", rows, "--profile", museum.write("works.yaml", PROFILE))
    return museum


def load(museum, content, name="own", file="terms.tsv", *options, status=0):
    return museum.json("vocabulary", "load", name, museum.write(file, content), *options, status=status)


def padded(table, count=150):
    """With so many more rows that the index is replaced."""
    return table + "".join(f"x{number}\t\tfiller{number}\t\n" for number in range(count))


def found(museum, query):
    return set(museum.titles(query))


def hit(museum, title):
    [only] = [hit for hit in museum.search(f'"{title}"')["hits"] if hit["title"] == title]
    return only


def facet(museum, name, query=""):
    return {bucket["value"]: bucket["count"] for bucket in museum.search(query)["facets"][name]}


def enrichment_of(museum, title):
    id = hit(museum, title)["id"]
    with museum.open() as home, home.database.reading() as reading:
        return find_record(reading, id).enrichment


def linked(museum, title):
    return {link.concept.id for link in enrichment_of(museum, title).linked()}
