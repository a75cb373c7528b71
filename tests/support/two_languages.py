"""Two small institutions, one catalogued in Chinese and one in English, and the reading of their pages."""

from urllib.parse import urljoin

from lxml import html

PALACE = "範例宮"
GALLERY = "Example Gallery / East"
CHINESE = [
    ["id", "title", "作者", "時代", "type", "典藏單位"],
    ["c1", "青瓷蓮瓣紋碗", "", "南宋", "瓷器", PALACE],
    ["c2", "明文徵明山水 軸", "", "", "繪畫", PALACE],
    ["c3", "玉碗", "", "清 乾隆", "玉器", PALACE],
    ["c4", "花鳥", "吳華源", "", "繪畫", PALACE],
]
ENGLISH = [
    ["id", "title", "creator", "date", "type", "medium", "repository"],
    ["e1", "Tea bowl", "", "Song dynasty, 12th century", "Ceramics", "Stoneware with celadon glaze", GALLERY],
    ["e2", "Pines", "Wen Zhengming (Chinese, 1470–1559)", "1530", "Painting", "Ink on paper", GALLERY],
    ["e3", "Orchids", "Attributed to Wen Cheng-ming", "16th century", "Painting", "Ink on silk", GALLERY],
    ["e4", "Rocks", "After Wen Zhengming", "18th century", "Painting", "Ink on paper", GALLERY],
    ["e5", "Vase", "", "Qing dynasty", "Ceramics", "Porcelain", GALLERY],
]


def stock(museum):
    museum.publish("palace", CHINESE)
    museum.publish("gallery", ENGLISH)
    return museum


def open_page(museum, address, language="en"):
    """With its links made absolute, so that each can be opened in turn."""
    address = urljoin(museum.url, address)
    response = museum.get(address.removeprefix(museum.url), headers={"Accept-Language": language})
    assert response.status_code == 200, address
    page = html.fromstring(response.text)
    # To a browser "?" is the page with no arguments, and to urljoin the same page.
    page.make_links_absolute(address.partition("?")[0])
    return page


def words(element):
    return " ".join(element.text_content().split())


def link(element, text):
    """The address of the first link that begins so."""
    return next(anchor.get("href") for anchor in element.iter("a") if words(anchor).startswith(text))


def titles(element):
    return [words(card.find(".//a")) for card in element.find_class("card")]


def record_path(museum, key):
    return f"/records/{museum.search(f'id:{key}')['hits'][0]['id']}"
