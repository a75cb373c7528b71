import pytest

TRADITIONAL = "典藏號,題名\n001,許功蓋山水圖\n002,清乾隆青花瓷碗\n"
SIMPLIFIED = "编号,现藏地点\n001,北京故宫博物院\n002,青花瓷碗与铜镜\n"
JAPANESE = "番号,作品名\n001,山水図屏風とその表具\n002,ガラスの花瓶\n"
WESTERN = "id,title\n001,Artist’s café\n002,Müller 12 × 3 cm\n"


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize("options", [{}, {"known": set()}], ids=["known headings", "unknown headings"])
@pytest.mark.parametrize(
    ("text", "codec"),
    [
        *((TRADITIONAL, codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        (TRADITIONAL, "cp950"),
        (TRADITIONAL, "gb18030"),
        (SIMPLIFIED, "gb18030"),
        (JAPANESE, "cp932"),
        (WESTERN, "cp1252"),
        (WESTERN, "utf-16-be"),
    ],
)
def test_the_encoding_is_detected(grid, text, codec, options):
    assert grid(text.encode(codec), **options) == rows(text)


def test_a_detected_encoding_is_reported(read):
    assert "read as Big5" in read(TRADITIONAL.encode("cp950")).notes[0]


def test_the_first_character_beyond_ascii_may_come_late(grid):
    text = "id,title\n" + f"1,{'x' * 1000}\n" * 1500 + "2,清乾隆青花瓷碗一對\n"
    assert grid(text.encode("cp950"))[-1] == ["2", "清乾隆青花瓷碗一對"]


@pytest.mark.parametrize(("text", "codec"), [("中", "cp950"), ("청자 상감 운학문", "cp949"), ("Икона Спаса", "cp1251")])
def test_an_unclear_encoding_is_refused_until_it_is_named(refusal, grid, text, codec):
    content = f"id,title\n1,{text}\n".encode(codec)
    error = refusal(content)
    assert (error.row, "--encoding" in str(error)) == (2, True)
    assert grid(content, encoding=codec)[1] == ["1", text]


@pytest.mark.parametrize(
    ("text", "codec"), [(TRADITIONAL, "utf-8"), (TRADITIONAL, "utf-8-sig"), (WESTERN, "utf-8"), (TRADITIONAL, "cp950")]
)
def test_one_bad_byte_is_refused_at_its_row(refusal, text, codec):
    error = refusal(text.encode(codec) + b'003,"a\nb"\n004,bowl\xff\n')
    assert error.row == 5
    assert 'after "004,bowl"' in str(error)


def test_utf8_rows_pasted_into_a_big5_file_are_not_garbled(refusal):
    assert "--encoding" in str(refusal((TRADITIONAL * 20).encode("cp950") + "003,山水\n".encode()))


def test_big5s_user_defined_characters_become_windows_private_use_characters(read):
    book = read(TRADITIONAL.encode("cp950") + b"003,\xfa\x40\xfe\xfe\x8e\x40\x81\x40\xc8\xfe\xf9\xd8\n")
    assert list(book.tables[0].rows())[-1].cells[1] == "\ue000\ue310\ue311\ueeb8\uf848裏"
    assert "造字" in book.notes[1]


def test_hong_kongs_everyday_characters_are_detected(grid):
    text = f"{TRADITIONAL}003,着色羣峯圖\n004,双龍\n"
    assert grid(text.encode("big5hkscs")) == rows(text)


def test_hong_kongs_rare_characters_are_kept_and_can_be_asked_for(read, grid):
    content = f"{TRADITIONAL}003,𨋢\n".encode("big5hkscs")
    assert "--encoding big5hkscs" in read(content).notes[1]
    assert "\ue000" <= grid(content)[-1][1] <= "\uf8ff"
    assert grid(content, encoding="Big5-HKSCS")[-1][1] == "𨋢"


def test_a_standards_name_means_its_windows_superset(grid):
    assert grid("id,title\n1,€碁\n".encode("cp950"), encoding="Big5")[1] == ["1", "€碁"]


def test_a_byte_order_mark_outweighs_the_flag(grid):
    assert grid(TRADITIONAL.encode("utf-8-sig"), encoding="big5") == rows(TRADITIONAL)


@pytest.mark.parametrize("name", ["klingon", "zip", "idna"])
def test_an_unknown_encoding_is_refused(refusal, name):
    assert f'"{name}" is not an encoding' in str(refusal(TRADITIONAL, encoding=name))
