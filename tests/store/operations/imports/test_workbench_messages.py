"""The reader's messages are told apart by their codes, and the workbench has its own wording for some."""

import re

import pytest
from openpyxl import Workbook

from mappings.messages import code_of, from_json, to_json
from mappings.sheets import SheetError, read_workbook
from scripts.update_translations import texts_in_use
from store.operations.imports import workbench_messages
from store.operations.imports.workbench_messages import doubts_encoding, find_hidden_sheets, reword_for_workbench

WORDINGS = workbench_messages._WORDINGS | workbench_messages._STANDALONE_WORDINGS


@pytest.fixture(scope="module")
def templates():
    return {text.code: text.english for text in texts_in_use() if text.code}


def parameters_of(template):
    return set(re.findall(r"%\((\w+)\)", template))


def test_no_message_of_an_import_names_an_option_in_the_workbench(templates):
    for code, template in templates.items():
        if code.startswith(("sheet.", "import.")):
            assert "--" not in WORDINGS.get(code, template), code


def test_a_wording_takes_only_the_parameters_of_its_message(templates):
    for code, wording in WORDINGS.items():
        assert parameters_of(wording) <= parameters_of(templates[code]), code


def test_each_message_that_speaks_of_naming_the_encoding_brings_up_the_menu(templates):
    codes = {code for code, template in templates.items() if code.startswith("sheet.") and "--encoding" in template}
    assert codes == workbench_messages._ENCODING_DOUBTS


def test_a_refusal_keeps_its_codes_through_the_workbooks_process_and_storage(tmp_path):
    book = Workbook()
    hidden = book.create_sheet('The "old" list')
    hidden.sheet_state = "hidden"
    book.save(tmp_path / "objects.xlsx")
    with pytest.raises(SheetError) as caught:
        read_workbook(tmp_path / "objects.xlsx", recognise=bool)

    stored = from_json(to_json(caught.value.args[0]))
    assert find_hidden_sheets([stored]) == ['The "old" list']
    assert not doubts_encoding([stored])
    emptiness, hidden_sheet = reword_for_workbench(stored).parameters.values()
    assert code_of(emptiness.parameters["message"]) == "upload.empty_workbook"
    assert code_of(hidden_sheet) == "upload.hidden_sheet"


def test_a_files_own_words_are_not_taken_for_a_message(tmp_path):
    path = tmp_path / "objects.csv"
    path.write_text("Use --encoding\nid,title,note\n001,謝籃,漆\n002,硯,石\n", "utf-8")
    (note,) = read_workbook(path, recognise={"id", "title"}.__contains__).notes
    assert "Use --encoding" in reword_for_workbench(note)
    assert not doubts_encoding([note])
