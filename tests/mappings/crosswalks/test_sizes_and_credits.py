import pytest

from mappings.crosswalks.filters import make_filter
from mappings.crosswalks.sizes import parse_measurements


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ("39×30 CM", ["縱 39 CM", "橫 30 CM"]),
        ("３９ｘ３０．５", ["縱 39 ", "橫 30.5 "]),
        ("約 1,200 mm X 30cm", ["縱 1200 mm", "橫 30 cm"]),
        ("51x21.4x5.1公分", ["縱 51 公分", "橫 21.4 公分", " 5.1 公分"]),
        ("高=22.05 cm , 寬=42 cm", ["高 22.05 cm", "寬 42 cm"]),
        ("高10公分口徑5公分", ["高 10 公分", "口徑 5 公分"]),
        ("直徑：30 CM", ["直徑 30 CM"]),
        ("30", [" 30 "]),
        ("39×30 CM（每幅）", []),
        ("3至5公分", []),
        ("1尺2寸", []),
        ("39×30、20×10", []),
        ("不詳", []),
    ],
)
def test_a_size_is_taken_apart_only_where_all_of_it_is_understood(size, expected):
    assert [" ".join(measurement) for measurement in parse_measurements(size, ["縱", "橫"])] == expected


@pytest.mark.parametrize(
    ("credit", "names"),
    [
        ("陳慧坤、林玉山繪", ["陳慧坤", "林玉山"]),
        ("王柏鐺修撰", ["王柏鐺"]),
        ("（清）施炯編，孔尚任等修撰", ["施炯", "孔尚任"]),
        ("洪以南書", ["洪以南"]),
        ("鄧南光 攝影", ["鄧南光"]),
        ("錢鍾書", ["錢鍾書"]),
        ("王著", ["王著"]),
        ("Smith, John", ["Smith, John"]),
    ],
)
def test_a_credit_gives_its_names_without_their_roles(credit, names):
    assert [name for name in make_filter("names", None, {}, ())(credit, ()) if name] == names


@pytest.mark.parametrize(("size", "shown"), [("8x5", "8x5公分"), ("8x5公分", "8x5公分"), ("8x5 cm", "8x5 cm")])
def test_a_unit_is_not_said_twice(size, shown):
    assert make_filter("unit=公分", None, {}, ())(size, ()) == [shown]
