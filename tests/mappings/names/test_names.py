import pytest

from mappings.dates import Years
from mappings.names.attributions import Qualifier, read_attributions
from mappings.names.readings import name_readings
from mappings.names.romanisation import romanised_readings


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        (
            "文徵明",
            ["Wen Zhengming", "Wen Cheng-ming", "Zhengming Wen", "WEN, Zhengming", "Wén Zhēng Míng", "wenzhengming"],
        ),
        ("米芾", ["Mi Fu", "Mi Fei"]),
        ("仇英", ["Qiu Ying", "Ch'iu Ying", "Chʻiu Ying", "Chiu Ying"]),
        ("查士標", ["Zha Shibiao", "Cha Shih-piao"]),
        ("呂紀", ["Lü Ji", "Lu Chi", "Lv Ji"]),
        ("歐陽詢", ["Ouyang Xun", "Ou-yang Hsün", "Xun Ouyang"]),
        ("李思訓", ["Li Ssu-hsün", "Lee Szu-hsun"]),
        ("張大千", ["Chang Dai-chien", "Chang Ta-ch’ien"]),
        ("郭若虛", ["Kuo Jo-hsü"]),
        ("王希安", ["Wang Xi'an"]),
        ("石濤", ["Shitao", "Shih-t'ao"]),
        ("晁說之", ["Chao Yuezhi"]),
        ("陳雪崖", ["Chen Xueya", "Ch'en Hsüeh-yai"]),
        ("蘇轍", ["Su Zhe", "Su Ch'e"]),
        ("吴昌硕", ["Wu Changshuo", "Wu Ch'ang-shih"]),
    ],
)
def test_a_name_and_its_romanisations_share_a_reading(name, spellings):
    readings = set(name_readings(name))
    assert [spelling for spelling in spellings if readings.isdisjoint(romanised_readings(spelling))] == []


@pytest.mark.parametrize(
    ("name", "spelling"), [("張英", "Ch'ang Ying"), ("文徵明", "Wen Zhenming"), ("王明", "Wan Ming")]
)
def test_another_name_does_not(name, spelling):
    assert set(name_readings(name)).isdisjoint(romanised_readings(spelling))


@pytest.mark.parametrize("text", ["William Turner", "jade bowl", "", "Wang 2", "a " * 40])
def test_what_is_no_chinese_name_has_no_reading(text):
    assert romanised_readings(text) == ()


@pytest.mark.parametrize(
    ("statement", "name", "qualifier", "life"),
    [
        ("Wen Zhengming (Chinese, 1470–1559)", "Wen Zhengming", Qualifier.MAKER, Years(1470, 1559)),
        ("Attributed to Ma Yuan", "Ma Yuan", Qualifier.ATTRIBUTED, None),
        ("Ma Yuan (attributed to)", "Ma Yuan", Qualifier.ATTRIBUTED, None),
        ("In the style of Ni Zan, 1306-74", "Ni Zan", Qualifier.AFTER, Years(1306, 1374)),
        ("（傳）馬遠", "馬遠", Qualifier.ATTRIBUTED, None),
        ("仿倪瓚", "倪瓚", Qualifier.AFTER, None),
        ("傅抱石 繪", "傅抱石", Qualifier.MAKER, None),
        ("Artist: Qiu Ying", "Qiu Ying", Qualifier.MAKER, None),
    ],
)
def test_a_statement_gives_its_name_qualifier_and_years(statement, name, qualifier, life):
    [attribution] = read_attributions(statement)
    assert (attribution.names[0], attribution.qualifier, attribution.life) == (name, qualifier, life)


def test_a_statement_may_name_several_people_or_none():
    assert [each.names for each in read_attributions("沈周、文徵明; Qiu Ying")] == [
        ("沈周",),
        ("文徵明",),
        ("Qiu Ying",),
    ]
    for statement in ("佚名", "Unidentified artist", "臺北市政府", "1920", "Imperial Workshops"):
        assert read_attributions(statement) == ()
