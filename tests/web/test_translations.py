"""Every text that a page can show has its Chinese, and a message is translated by its code."""

import copy
import pickle
import re
from collections import Counter

from flask import Flask

from mappings.messages import Message, code_of, from_json, joined, to_json
from mappings.refusal import Refusal
from scripts.update_translations import stored_translations, texts_in_use
from web.languages import translated

TAKEN = Message("record.key_taken", "There is already a record %(key)s. Open that one, or change the key.", key="A1")


def in_chinese(message):
    with Flask(__name__).test_request_context("/?lang=zh"):
        return translated(message)


def test_every_message_has_its_chinese_and_no_other_is_kept():
    assert set(texts_in_use()) == set(stored_translations()), "run scripts/update_translations.py"


def test_a_code_has_one_english_text():
    uses = Counter(text.code for text in stored_translations() if text.code)
    assert [code for code, count in uses.items() if count > 1] == []


def test_a_translation_names_no_parameter_that_its_english_lacks():
    def parameters(template):
        return set(re.findall(r"%\((\w+)\)", str(template)))

    stored = stored_translations()
    assert [text for text, chinese in stored.items() if not parameters(chinese) <= parameters(text.english)] == []


def test_a_message_is_translated_whole_with_the_messages_inside_it():
    chinese = in_chinese(TAKEN)
    assert "A1" in chinese
    assert "record" not in chinese
    assert in_chinese(Refusal(joined([TAKEN, "as typed"]))) == f"{chinese} as typed"


def test_a_message_keeps_its_code_through_storage_a_process_and_a_copy():
    for kept in (from_json(to_json([TAKEN]))[0], pickle.loads(pickle.dumps(TAKEN)), copy.deepcopy(TAKEN)):
        assert (kept, code_of(kept), kept.parameters) == (TAKEN, "record.key_taken", {"key": "A1"})


def test_a_stored_message_is_translated_after_its_english_was_reworded():
    assert in_chinese(Message("record.key_taken", "%(key)s is taken.", key="A1")) == in_chinese(TAKEN)


def test_a_stored_message_whose_code_has_other_parameters_now_is_shown_as_it_was():
    assert in_chinese(Message("record.key_taken", "%(number)s is taken.", number="A1")) == "A1 is taken."


def test_a_message_that_the_first_release_stored_without_a_code_is_translated():
    stored = from_json(f'{{"worded": ["{TAKEN.template}", {{"key": "A1"}}]}}')
    assert (stored, in_chinese(stored)) == (TAKEN, in_chinese(TAKEN))
