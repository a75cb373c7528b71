import random
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from mappings.sheets import SheetError, SheetLimits

CLEAN = [["典藏號", "題名"], ["001", "謝籃"], ["002", "𠀋碗"]]


def save_xlsx(path, rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)
    return path


def save_xls(path, rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if value:
                sheet.write(number, column, value)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    book.save(path)
    return path


def save_ods(path, rows, merges=()):
    spans = {(t, c): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - c + 1} for t, c, b, r in merges}
    lines = [table.TableRow() for _ in rows]
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            cell = ods_cell(value, valuetype="string", **spans.get((number, column), {})) if value else None
            lines[number].addElement(cell or table.TableCell())
    return ods_of(path, lines)


def ods_cell(shown, **attributes):
    cell = table.TableCell(**attributes)
    cell.addElement(text.P(text=shown))
    return cell


def ods_of(path, lines):
    book = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="Sheet")
    for line in lines:
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return path


@pytest.fixture
def path(tmp_path):
    """Named as CSV, since a workbook is told by its content."""
    return tmp_path / "objects.csv"


@pytest.fixture(params=[save_xlsx, save_xls, save_ods])
def save(request, path):
    return lambda *content: request.param(path, *content)


def test_a_table_away_from_the_corner_keeps_its_row_numbers_and_column_letters(read, save):
    rows = [[None], *([None, None, *row] for row in CLEAN), [None], [None, None, "003", None, "x"]]
    (sheet,) = read(save(rows)).tables
    assert (sheet.name, sheet.headings) == ("Sheet", ("典藏號", "題名", "Column E"))
    assert [(row.number, *row.cells) for row in sheet.rows()] == [
        (3, "001", "謝籃", ""),
        (4, "002", "𠀋碗", ""),
        (6, "003", "", "x"),
    ]


@pytest.mark.parametrize("options", [{}, {"known": set()}], ids=["known headings", "unknown headings"])
def test_merged_titles_headers_and_data_cells_are_read(grid, save, options):
    rows = [
        ["藏品清冊"],
        ["題名", "借出史"],
        [None, "借用資訊", None, "展名"],
        [None, "聯絡人", "電話"],
        ["謝籃", "甲", "1", "春"],
        [None, "乙", "2"],
    ]
    merges = [(0, 0, 0, 3), (1, 0, 3, 0), (1, 1, 1, 3), (2, 1, 2, 2), (2, 3, 3, 3), (4, 0, 5, 0)]
    assert grid(save(rows, merges), **options) == [
        ["題名", "借出史-借用資訊-聯絡人", "借出史-借用資訊-電話", "借出史-展名"],
        ["謝籃", "甲", "1", "春"],
        ["謝籃", "乙", "2", ""],
    ]


def test_data_under_a_heading_merged_sideways_is_data(grid, path):
    rows = [["題名", "作者", None], ["謝籃", "甲", "乙"]]
    assert grid(save_xlsx(path, rows, [(0, 1, 0, 2)])) == [["題名", "作者", "作者"], ["謝籃", "甲", "乙"]]


def test_typed_cells_are_read_as_a_person_would_write_them(grid, path):
    cells = [
        (1941.0, "General", "1941"),
        (1e20, "General", "100000000000000000000"),
        (1234567890123456, "General", "1234567890123456"),
        (1.1 * 3, "0.0", "3.3"),
        (1e-7, "General", "0.0000001"),
        (0, "General", "0"),
        (-221, "#,##0", "-221"),
        (281, "00000", "00281"),
        (1234567, "00000", "1234567"),
        (200035, "00\\-00000", "02-00035"),
        (7, '"A0"000', "A0007"),
        (0.07, "0%", "7%"),
        (False, "General", "FALSE"),
        (date(2020, 1, 2), "yyyy/m/d", "2020-01-02"),
        (date(2020, 1, 2), "[$-404]e/m/d", "2020-01-02"),
        (-365, "yyyy-mm-dd", "1898-12-30"),
        (datetime.fromisoformat("2020-01-02T03:04:05"), "yyyy-mm-dd hh:mm", "2020-01-02T03:04:05"),
        (time(9, 30), "hh:mm", "09:30:00"),
        (timedelta(hours=36), "[h]:mm", "36:00:00"),
        (" a\r\nb ", "@", "a\nb"),
        ("_x000D_", "@", "_x000D_"),
        ("'=kept", "@", "'=kept"),
    ]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 1, "title")
        for number, (value, code, _) in enumerate(cells, 1):
            sheet.write(number, 1, value, book.add_format({"num_format": code}))
    assert grid(path)[1:] == [[expected] for _, _, expected in cells]


def test_error_cells_and_formulas_without_a_result_are_pointed_out(read, path):
    book = read(save_xlsx(path, [["id", "title", "note"], ["1", "=A2", "#REF!"]]))
    assert next(book.tables[0].rows()).cells == ("1", "", "#REF!")
    assert "C2 shows #REF!" in book.notes[0]
    assert "B2 was saved without its result" in book.notes[1]


def test_xls_keeps_padding_dates_and_errors(grid, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for column, heading in enumerate(["id", "title", "note"]):
        sheet.write(0, column, heading)
    sheet.write(1, 0, 281, xlwt.easyxf(num_format_str="00000"))
    sheet.write(1, 1, date(2020, 1, 2), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    sheet.row(1).set_cell_error(2, "#DIV/0!")
    book.save(path)
    assert grid(path)[1] == ["00281", "2020-01-02", "#DIV/0!"]


def test_ods_keeps_padding_and_dates(grid, path):
    header = table.TableRow()
    row = table.TableRow()
    for heading in ("id", "title"):
        header.addElement(ods_cell(heading, valuetype="string"))
    row.addElement(ods_cell("00281", valuetype="float", value=281))
    row.addElement(ods_cell("2/1/85", valuetype="date", datevalue="1885-01-02"))
    assert grid(ods_of(path, [header, row]))[1] == ["00281", "1885-01-02"]


@pytest.fixture
def several_sheets(path):
    book = openpyxl.Workbook()
    for name, state in [("器物", "visible"), ("Old", "hidden"), ("_lianmu lists", "veryHidden"), ("書畫", "visible")]:
        sheet = book.create_sheet(name)
        sheet.sheet_state = state
        sheet.append(CLEAN[0])
    book.save(path)
    return path


def test_each_visible_sheet_with_content_is_a_table(read, several_sheets):
    book = read(several_sheets)
    assert [(table.name, table.size) for table in book.tables] == [("器物", 0), ("書畫", 0)]
    assert book.notes == ('objects.csv: the hidden sheet "Old" was left out. Read it with --sheet.',)


def test_a_sheet_can_be_chosen_by_name(read, refusal, several_sheets):
    assert [table.name for table in read(several_sheets, sheet="old").tables] == ["Old"]
    assert '"器物", "書畫"' in str(refusal(several_sheets, sheet="織品"))


def test_an_empty_workbook_is_refused(refusal, save):
    assert "empty" in str(refusal(save([])))


def test_a_workbook_that_was_cut_short_is_refused(refusal, save):
    assert "damaged" in str(refusal(save(CLEAN).read_bytes()[:1500]))


def test_damage_anywhere_gives_rows_or_a_refusal(read, save):
    whole = save(CLEAN).read_bytes()
    for seed in range(3):
        damaged = bytearray(whole)
        chance = random.Random(seed)
        for _ in range(4**seed):
            damaged[chance.randrange(8, len(whole))] = chance.randrange(256)
        try:
            outcome = read(bytes(damaged)).tables
        except SheetError as error:
            outcome = str(error)
        assert outcome


def test_a_workbook_with_a_password_is_refused(refusal, path):
    whole = save_xls(path, CLEAN).read_bytes()
    # An encrypted xlsx is a compound file with this stream; an encrypted xls has a FILEPASS record.
    assert "password" in str(refusal(whole[:512] + "EncryptedPackage".encode("utf-16-le")))
    assert "password" in str(refusal(whole.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00")))


def test_a_stray_cell_in_the_far_corner_is_named(refusal, path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", CLEAN[0])
        sheet.write("XFD1048576", "x")
    assert "cell XFD1048576 lies far from" in str(refusal(path))


def test_a_cell_repeated_over_a_whole_ods_sheet_is_refused(refusal, path):
    row = table.TableRow(numberrowsrepeated=1_048_576)
    row.addElement(ods_cell("x", valuetype="string", numbercolumnsrepeated=16_384))
    assert "XFD1048576" in str(refusal(ods_of(path, [row])))


def test_a_zip_bomb_is_refused_before_it_is_unpacked(refusal, path):
    with zipfile.ZipFile(save_xlsx(path, CLEAN), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 70_000_000)
    assert "far more than a workbook of its size" in str(refusal(path))


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (SheetLimits(unpacked_bytes=1000), "unpacks to more than 1,000 bytes"),
        (SheetLimits(rows=1), "row 3: there are more than 1 rows"),
        (SheetLimits(row_bytes=5), "row 1: the row holds more than 5 bytes"),
    ],
)
def test_a_workbook_past_a_limit_is_refused(refusal, path, limits, cause):
    assert cause in str(refusal(save_xlsx(path, CLEAN), limits=limits))


def test_another_kind_of_zip_is_refused(refusal, path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    assert "not an xlsx or ods workbook" in str(refusal(path))
