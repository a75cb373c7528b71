import pytest

EITHER_WAY = pytest.mark.parametrize("options", [{}, {"known": set()}], ids=["known headings", "unknown headings"])


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@EITHER_WAY
@pytest.mark.parametrize(
    "titles",
    ["藏品清冊\n", "藏品清冊,,,\n\n", "某某博物館\n2024年藏品清冊\n製表,2024-01-02\n", "清冊,,,第一頁\n", "題名\n"],
)
@pytest.mark.parametrize("data", ["001,謝籃,佚名,清\n", "甲,謝籃,佚名,清\n", "001,謝籃,,\n002,碗,,\n"])
def test_titles_above_the_header_are_passed_over_with_a_note(read, grid, titles, data, options):
    table = f"典藏號,題名,作者,年代\n{data}"
    assert grid(titles + table, **options) == rows(table)
    assert "Passed over above it: row 1" in read(titles + table, **options).notes[0]


def test_a_wide_preamble_gives_way_to_known_headings(grid):
    assert grid("製表人,王,日期\nid,title,note\n1,a,b\n") == rows("id,title,note\n1,a,b")


def test_a_value_that_is_also_a_heading_does_not_make_its_row_the_header(grid):
    text = "a,b,c\n1,x,y\n2,title,z\n3,x,y\n"
    assert grid(text) == rows(text)


@EITHER_WAY
@pytest.mark.parametrize(
    ("header", "joined"),
    [
        ("題名,現藏地點,,備註\n,典藏號,位置,", "題名,現藏地點-典藏號,現藏地點-位置,備註"),
        ("清冊,,,\n題名,現藏地點,,備註\n,典藏號,位置,", "題名,現藏地點-典藏號,現藏地點-位置,備註"),
        ("題名,現藏地點,現藏地點,備註\n題名,典藏號,位置,備註", "題名,現藏地點-典藏號,現藏地點-位置,備註"),
        (
            "題名,借出史,,\n,借用資訊,,展名\n,聯絡人,電話,",
            "題名,借出史-借用資訊-聯絡人,借出史-借用資訊-電話,借出史-展名",
        ),
    ],
)
def test_a_merged_header_saved_as_csv_is_joined(grid, header, joined, options):
    assert grid(f"{header}\n謝籃,甲,乙,丙\n", **options) == rows(f"{joined}\n謝籃,甲,乙,丙")


@pytest.mark.parametrize(
    ("header", "joined"),
    [
        ("尺寸,,尺寸[2],\n數值,單位,數值,單位", "尺寸-數值,尺寸-單位,尺寸[2]-數值,尺寸[2]-單位"),
        (",現藏地點,,\n題名,典藏號,位置,備註", "題名,現藏地點-典藏號,現藏地點-位置,備註"),
        ("題名,作者,年代,現藏地點\n,,,典藏號", "題名,作者,年代,現藏地點-典藏號"),
    ],
)
def test_known_headings_settle_a_header_whose_shape_does_not(grid, header, joined):
    assert grid(f"{header}\n1,2,3,4\n") == rows(f"{joined}\n1,2,3,4")


@EITHER_WAY
@pytest.mark.parametrize("first", ["甲,謝籃,舊,破", ",謝籃,,", ",,12,15", ",謝籃,舊,破"])
def test_a_data_row_is_not_taken_for_a_second_header_row(grid, first, options):
    expected = rows(f"id,title,note,Column D\n{first}\n乙,碗,新,全")
    assert grid(f"id,title,note,\n{first}\n乙,碗,新,全\n", **options) == expected


@EITHER_WAY
def test_blank_rows_and_columns_are_left_out(grid, options):
    assert grid(",,,,\n,id,,title,\n\n,1,,a,\n , ,\n", **options) == rows("id,title\n1,a")


@EITHER_WAY
def test_data_without_a_heading_is_kept_and_short_rows_are_filled(grid, options):
    expected = rows("id,Column B,title,Column F\n1,x,a,\n2,,,\n3,,c,far")
    assert grid("id,,title\n1,x,a\n2\n3,,c,,,far\n", **options) == expected


@EITHER_WAY
@pytest.mark.parametrize("first", ["1,a,b,c,d", "甲,a,b,c,d"])
def test_a_header_much_shorter_than_its_rows_is_still_the_header(grid, first, options):
    assert grid(f"id,title\n{first}\n", **options)[1:] == rows(first)


def test_repeated_headings_are_both_kept(grid):
    assert grid("id,作者,作者\n1,甲,乙\n") == rows("id,作者,作者\n1,甲,乙")


def test_the_header_of_a_second_file_joined_on_is_not_a_record(grid):
    assert grid("\ufeffid,title\n1,a\n\ufeffid,title\n2,b\n") == rows("id,title\n1,a\n2,b")


@EITHER_WAY
def test_a_header_alone_is_a_table_without_rows(grid, options):
    assert grid("id,title\n", **options) == [["id", "title"]]


@EITHER_WAY
def test_a_sparse_record_under_a_repeated_heading_is_data(grid, options):
    text = "題名,作者,作者\n,甲,乙\n碗,丙,丁\n"
    assert grid(text, **options) == rows(text)


@EITHER_WAY
def test_a_list_with_one_unquoted_comma_loses_no_row(grid, options):
    expected = rows("title,Column B\nbowl,\nsword,curved\nfan,")
    assert grid("title\nbowl\nsword,curved\nfan\n", **options) == expected
