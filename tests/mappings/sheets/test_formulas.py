import pytest
from hypothesis import given
from hypothesis import strategies as st

from mappings.sheets.formulas import guard, unguard


@given(st.text() | st.text("'=+-@\t\r\n1.a", max_size=6))
def test_unguarding_undoes_guarding(text):
    assert unguard(guard(text)) == text


@pytest.mark.parametrize("text", ["=1+1", "+886", "-1+1", "@SUM(A1)", "\tx", "\rx", "'=x", "'-5", "-", "-5\n"])
def test_what_could_run_as_a_formula_is_guarded(text):
    assert guard(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-221", "-0.5", "'Tis", "a=b", ""])
def test_other_text_is_left_alone(text):
    assert guard(text) == unguard(text) == text


def test_csv_cells_lose_their_guard_and_excels_text_wrapping(grid):
    text = 'id,title\n="00281",\'=1+1\n"=""00282""","\'=""x"""\n3,\'Tis\n'
    assert grid(text)[1:] == [["00281", "=1+1"], ["00282", '="x"'], ["3", "'Tis"]]
