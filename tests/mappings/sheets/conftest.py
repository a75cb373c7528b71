import pytest

from mappings.sheets import SheetError, read_workbook

KNOWN = {
    *("id", "title", "note", "典藏號", "題名", "作者", "年代", "備註", "现藏地点", "作品名"),
    *("現藏地點-典藏號", "現藏地點-位置", "尺寸-數值", "尺寸-單位", "尺寸[2]-數值", "尺寸[2]-單位"),
    *("借出史-借用資訊-聯絡人", "借出史-借用資訊-電話", "借出史-展名"),
}


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a file, knowing the headings above unless told otherwise."""

    def read(content, name="objects.csv", known=KNOWN, **options):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_workbook(path, recognise=known.__contains__, **options)

    return read


@pytest.fixture
def grid(read):
    """The only table's headings, then its rows."""

    def grid(content, **options):
        (table,) = read(content, **options).tables
        rows = [list(row.cells) for row in table.rows()]
        assert table.size == len(rows)
        return [list(table.headings), *rows]

    return grid


@pytest.fixture
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(SheetError) as caught:
            read(content, **options)
        return caught.value

    return refusal
