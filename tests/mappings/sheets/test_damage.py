"""Seeded damage to each kind of file gives rows, or a refusal that names the file."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mappings.sheets import SheetError, read_workbook, workbooks
from tests.mappings.sheets.test_workbooks import save_ods, save_xls, save_xlsx
from tests.support.installation import ROOT

ROWS = [["典藏號", "尺寸", None], [None, "數值", "單位"], ["001", "12", "公分"], ["002", "=1+1", "𠀋"]]
MERGES = [(0, 0, 1, 0), (0, 1, 0, 2)]
PIECES = st.binary(max_size=4) | st.sampled_from([*b'< > " , \0 \xff\xff &#0; &#xD800; _xD800_ { ] \\ud800'.split()])
VALUES = st.sampled_from([*b"0 -1 1.5 1e999 NaN 999 A0 Z9:A1 A1:Z99 C2:C1 A1: d e b s date time _xD800_".split(), b""])
EDITS = st.lists(st.tuples(st.integers(0, 99_999), PIECES, VALUES), min_size=1, max_size=3)
SEEDED = settings(suppress_health_check=list(HealthCheck))
FORKING = """
import os, pickle, sys, xlrd
from mappings.sheets.workbook_process import handle_request
while sys.stdin.buffer.peek():
    request = pickle.load(sys.stdin.buffer)
    if not os.fork():
        os.write(1, pickle.dumps(pickle.dumps(handle_request(request))))
        os._exit(0)
    if os.wait()[1]:
        os.write(1, pickle.dumps(None))
"""


def overwritten(content, edits):
    for at, piece, _ in edits:
        at %= len(content)
        content = content[:at] + piece + content[at + len(piece) :]
    return content


def with_other_values(content, edits):
    """The parts stay well-formed and their checksums right, so that the damage reaches what reads the cells."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as whole, zipfile.ZipFile(packed, "w") as damaged:
        for name in whole.namelist():
            part = whole.read(name)
            for at, _, value in edits if re.search("sheet1|sharedStrings|content.xml", name) else ():
                found = list(re.finditer(rb'(?<==")(?!http|urn)[^"]*|(?<=>)[^<>]+(?=</)', part))
                start, end = found[at % len(found)].span()
                part = part[:start] + value + part[end:]
            damaged.writestr(name, part)
    return packed.getvalue()


def outcome(path):
    try:
        tables = read_workbook(path, recognise={"典藏號", "尺寸-數值", "尺寸-單位"}.__contains__).tables
    except SheetError as error:
        return "a refusal" if str(error).startswith(path.name) else str(error)
    for table in tables:
        assert [len(row.cells) for row in table.rows()] == [len(table.headings)] * table.size
        assert "".join([*table.headings, *(cell for row in table.rows() for cell in row.cells)]).encode()
    return "rows"


@pytest.fixture(scope="module")
def unpacker():
    """Forks a process for each workbook, since starting one would take nearly all of the time."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", FORKING], cwd=ROOT, **pipes) as parent:

        def run(command, input, **_):
            parent.stdin.write(input)
            parent.stdin.flush()
            answer = pickle.load(parent.stdout)
            return subprocess.CompletedProcess(command, 0 if answer else -6, answer, b"")

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(workbooks, "subprocess", SimpleNamespace(run=run, TimeoutExpired=subprocess.TimeoutExpired))
            yield


@pytest.mark.parametrize(
    ("save", "damage"),
    [
        *((save, overwritten) for save in (save_xlsx, save_xls, save_ods)),
        *((save, with_other_values) for save in (save_xlsx, save_ods)),
    ],
)
def test_a_damaged_workbook_gives_rows_or_a_refusal(tmp_path, unpacker, save, damage):
    path = save(tmp_path / "objects", ROWS, MERGES)
    whole = path.read_bytes()
    assert outcome(path) == "rows"

    @settings(SEEDED, max_examples=SEEDED.max_examples // 10)
    @given(EDITS)
    def check(edits):
        path.write_bytes(damage(whole, edits))
        assert outcome(path) in ("rows", "a refusal")

    check()


@SEEDED
@given(
    st.sampled_from(
        ['典藏號,尺寸-數值\r\n001,"1,""2"""\r\n002,長\r\n', '{"典藏號": "001", "尺寸": [{"數值": 1.5}]}\n' * 2]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "big5", "gb18030"]),
    EDITS,
)
def test_damaged_text_in_any_encoding_gives_rows_or_a_refusal(tmp_path, text, encoding, edits):
    path = tmp_path / "objects.csv"
    path.write_bytes(overwritten(text.encode(encoding), edits))
    assert outcome(path) in ("rows", "a refusal")
