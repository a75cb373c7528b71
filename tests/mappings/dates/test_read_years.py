import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mappings.dates import Years, read_years
from mappings.dates.lexicon import lexicon
from mappings.dates.words import TokenKind
from mappings.dates.years import THIS_YEAR


def cases(table):
    """`text = first last`, parted by bars or lines; a single year stands for both ends."""
    pairs = [case.rsplit(" = ", 1) for line in table.strip().splitlines() for case in line.strip().split(" | ")]
    ends = [(text, [int(year) for year in years.replace("now", str(THIS_YEAR)).split()]) for text, years in pairs]
    return pytest.mark.parametrize(("text", "years"), [(text, Years(both[0], both[-1])) for text, both in ends])


def texts(table):
    return pytest.mark.parametrize(
        "text", [case for line in table.strip().splitlines() for case in line.strip().split(" | ")]
    )


@cases("""
    清 = 1644 1911 | 清代 = 1644 1911 | 商晚期 = -1300 -1046 | 清中晚期 = 1736 1911 | 清前—中期 = 1644 1820
    明末清初 = 1590 1697 | 宋末元初 = 1216 1290 | 戰國至西漢 = -475 8 | 商代晚期或西周早期 = -1300 -977
    宋金 = 960 1279 | 魏晉南北朝 = 220 589 | 盛至中唐 = 713 835 | 三國 吳 = 222 280 | 五代 南唐 = 937 975
    前蜀 = 907 925 | 傳 宋 文天祥 = 960 1279 | 22 西周中期 = -976 -878 | 春秋未分期 = -770 -476
    新石器時代晚期 良渚文化 = -3300 -2200 | 仰韶文化 半坡類型 = -4800 -4000 | 二里崗文化 = -1600 -1300
    日治時期 = 1895 1945 | 民初 = 1912 1928 | 民國 = 1912 now | 清末民初 = 1859 1928
    Qing dynasty = 1644 1911 | late Ming–early Qing dynasty = 1567 1735 | Spring and Autumn period = -770 -476
""")
def test_dynasties_periods_and_their_parts_are_read(text, years):
    assert read_years(text) == years


@cases("""
    南北朝 = 420 589 | 日本 南北朝時代 = 1336 1392 | 鎌倉～南北朝時代 = 1185 1392 | 韓國 三國時代 = -57 668
    Three Kingdoms period, Korea = -57 668 | 日本 江戶時代 = 1603 1868
""")
def test_the_country_settles_a_period_that_two_countries_had(text, years):
    assert read_years(text) == years


@cases("""
    清 乾隆 = 1736 1795 | 清-乾隆 = 1736 1795 | 清(乾隆) = 1736 1795 | 北宋 太祖 = 960 976 | 漢高祖 = -206 -195
    清 十七世紀 = 1644 1699 | 江戸時代 17世紀 = 1603 1699 | 室町时代 16世纪 = 1500 1573 | 에도시대 17세기 = 1603 1699
    平安時代・12世紀 = 1100 1185 | 安土桃山～江戸時代 16～17世紀 = 1573 1699 | Edo period/18th century = 1700 1799
    明清 十五至十八世紀 = 1400 1799 | Ming dynasty, Wanli period = 1573 1620 | 大明宣德年製 = 1426 1435
    Qing dynasty (1644–1911), Qianlong period (1736–95), 18th century = 1736 1795 | 元 至元 = 1271 1368
""")
def test_the_more_exact_date_narrows_its_background(text, years):
    assert read_years(text) == years


@cases("""
    清高宗乾隆廿五年 = 1760 | 乾隆貳拾伍年 = 1760 | 乾隆25 = 1760 | 乾隆元年 = 1736 | 嘉慶 24 年 11 月 = 1819
    光緒乙未十月 = 1895 | 乾隆二十年夏 = 1755 | 道光十八年十二月初三日 = 1838 | 天寶三載 = 744 | 明世宗三十一年 = 1552
    秦始皇二十六年 = -221 | 西漢元壽二年 = -1
    清太宗崇德六年 = 1641 | 清乾隆高宗五十七年 = 1792 | 明鄭 永曆三十年 = 1676
    後漢天福十二年 = 947 | 乾隆二十年至二十五年 = 1755 1760 | 清光緒三十四年至宣統二年 = 1908 1910
    民58 = 1969 | 民 58 = 1969 | 民國一百零五年 = 2016 | 民國一〇五年 = 2016 | 民國92.7.8 = 2003 | 民前3年 = 1909
    民國50年代 = 1961 1970 | 民國 38-40 年 = 1949 1951 | 昭和10年 = 1935 | 大正初期 = 1912 1914 | 令和 = 2019 now
    令和元年 = 2019 | Showa 10 = 1935 | 25th year of Qianlong = 1760 | Ch'ien-lung = 1736 1795
""")
def test_reign_years_are_counted(text, years):
    assert read_years(text) == years


@cases("""
    東漢建武二年 = 26 | 元世祖至元三年 = 1266 | 元順帝至元三年 = 1337 | 至元三十年 = 1293 | 宋元嘉二年 = 425
    北齊天保三年 = 552 | 江戸時代後期 天保3年 = 1832 | 正德三年 = 1508 | 日本正徳3年 = 1713 | 西夏貞觀二年 = 1102
    唐太和八年 = 834 | 太和八年 = 484 | 朝鮮 光緒三年 = 1877
    日治時期 昭和10年 = 1935 | 延喜二年 = 902 | 延熹二年 = 159
""")
def test_a_repeated_era_name_is_settled_by_dynasty_ruler_or_length(text, years):
    assert read_years(text) == years


@cases("""
    乾隆至道光 = 1736 1850 | 宣德至正德 = 1426 1521 | 宋至元 = 960 1368 | 南宋至元初 = 1127 1290 | 元延祐七年 = 1320
    元初 = 1271 1290 | 東漢元初二年 = 115 | 元中期 = 1304 1336
    開元年間 = 713 741 | 宋元年間 = 960 1368 | 大明三年 = 459
""")
def test_an_era_is_not_found_across_the_join_of_two_words(text, years):
    assert read_years(text) == years


@texts("清乾隆二十五年 | 清干隆二十五年 | 清　乾隆２５年 | 清乾隆弐拾五年 | 清&#20094;隆廿五年 | QIANLONG 25")
def test_spelling_makes_no_difference(text):
    assert read_years(text) == Years(1760, 1760)


@cases("万历三十九年 = 1611 | 萬歷三十九年 = 1611 | 康煕三年 = 1664 | 寛永3年 = 1626 | ㍼10年 = 1935 | 元佑二年 = 1087")
def test_variant_characters_and_common_slips_are_read(text, years):
    assert read_years(text) == years


@cases("""
    西元19世紀 = 1800 1899 | 十~十二世紀 = 900 1199 | 二、三世紀 = 100 299 | 19世紀末至20世紀初 = 1880 1919
    西元18世紀後半 = 1750 1799 | 二十世紀三十年代 = 1930 1939 | 1950-60年代 = 1950 1969 | 一九五〇年代 = 1950 1959
    late 17th–early 18th century = 1667 1733 | mid- to late 18th century = 1734 1799 | 19th c. = 1800 1899
    second half of the18th century = 1750 1799 | undated, late nineteenth century = 1867 1899 | 1930's = 1930 1939
    18世紀第2四半期 = 1725 1749
    early 1860s = 1860 1863 | 1940–50s = 1940 1959 | 1700s = 1700 1799 | [195-?] = 1950 1959 | 19uu = 1900 1999
""")
def test_centuries_and_decades_are_read(text, years):
    assert read_years(text) == years


@cases("""
    西元前221年 = -221 | -221 = -221 | BC 221 = -221 | -500 - -300 = -500 -300 | -206-220 = -206 220 | AD 5 = 5
    前206-220 = -206 220 | 前206-8 = -206 8 | 西元前475-221年 = -475 -221 | 206 BC-AD 220 = -206 220
    1000–300 BCE = -1000 -300 | 公元前3世纪 = -299 -200 | 前3～前2世紀 = -299 -100 | 前2～後2世紀 = -199 199
    1st century BCE–1st century CE = -99 99 | 3rd millennium BCE = -2999 -2000 | 10,000 BCE = -10000
    距今約5000-4000年 = -3051 -2051 | c. 3 BCE = -8 3
""")
def test_years_before_the_common_era_are_negative_and_skip_zero(text, years):
    assert read_years(text) == years


@cases("""
    1941 = 1941 | 1941.0 = 1941 | 750 = 750 | 1999/12/00 = 1999 | 20071201 = 2007 | 2004-09 = 2004 | 1955/10 = 1955
    2004-09-09T10:00:00+08:00 = 2004 | 2004-09-09 10:00:00 = 2004 | 2003-07-01/2005-12-31 = 2003 2005 | 1983.05 = 1983
    2003/07/01-2005/12/31 = 2003 2005 | 2004/10/18~11/16 = 2004 | 4/15/1920 = 1920 | June 10-12, 1954 = 1954
    Mon, 02 Jan 2006 15:04:05 GMT = 2006 | 二〇〇五年十月 = 2005
    1950年夏 = 1950 | December 1949 - January 1950 = 1949 1950
    1798–9 = 1798 1799 | 1950-55 = 1950 1955 | 1998–02 = 1998 2002 | 1765 or 69 = 1765 1769 | 1950–present = 1950 now
""")
def test_calendar_dates_and_ranges_give_their_years(text, years):
    assert read_years(text) == years


@cases("""
    c.1830 = 1825 1835 | 約西元1850年 = 1845 1855 | 1950年前後 = 1945 1955 | c.1830–41 = 1830 1841 | ?1832 = 1832
    before 1931 = 1921 1931 | after 1625 = 1625 1635 | 唐以後 = 618 1007 | 1895 or later = 1895 | 清或更早 = 1644 1911
""")
def test_doubt_widens_a_date_by_a_fixed_margin(text, years):
    assert read_years(text) == years


@cases("""
    清仁宗嘉慶二年（1979） = 1979 | 1756 乾隆二十年 = 1756 | 康熙六十五年（1726） = 1726 | 乙未(1955) = 1955
    建武二年（26） = 26
    大正初期(約西元 1915 年) = 1910 1920 | Edo period (1615–1868) = 1615 1868 | Jin dynasty (1115–1234) = 1115 1234
    清德宗光緒三十年（西元一九０四年） = 1904 | Edo (1615–1868)–Meiji period (1868–1912) = 1615 1912
""")
def test_western_years_win_over_a_name(text, years):
    assert read_years(text) == years


@cases("""
    畫幅：民國三十年；書幅：民國二十九年 = 1940 1941 | 建炎三年(1129)隆興元年(1163) = 1129 1163
    1963, printed 1980 = 1963 1980 | 1833–4, exhibited 1834 = 1833 1834 | 畫幅：清乾隆；書幅：不詳 = 1736 1795
""")
def test_a_cell_that_dates_two_parts_spans_both(text, years):
    assert read_years(text) == years


@texts("""
    時代待訂 | 不明 | 年代不明 | 時代不詳 | n.d. | date not known | 日本 | 金屬 | 中國文化大學 | 文化 | Song of the Sea
    康熙六十五年 | 清康熙六十五年 | 昭和65年 | 民國0年 | 民國200年
    明乾隆三年 | 明 乾隆 | 1900-1850 | 0000-00-00 | 9999
    乙未 | 乙未十月 | 康熙壬寅 | 建武二年 | 太和元年 | 元至元三年
    天保三年 | 太宗 | Jin dynasty | 105年 | 50年代 | 92/07/08
    畫幅：康熙六十五年；書幅：雍正二年
""")
def test_what_is_unknown_impossible_or_ambiguous_has_no_year(text):
    assert read_years(text) is None


@texts("""
    02-00035 | 03020065 | 01001126a | 1992/2338/93 | 1992/2338A/2 | 1975/644/8 | 1975.268.1 | 2015.300 | 00281 | 12
    故珠000975N000000000 | FSN00385-0001 | fir-01-1117_1106 | T01234 | ACC-1998-45 | no. 1234 | 1234號 | 高120公分
""")
def test_accession_numbers_and_measures_are_not_years(text):
    assert read_years(text) is None


@pytest.mark.parametrize(
    "text", ["", " ", "\ud800", "\x00", "&#99999999999;", "1950 " * 100_000, "清" * 400, "9" * 400]
)
def test_empty_broken_and_endless_texts_have_no_year(text):
    assert read_years(text) is None


def is_sound(years):
    return years is None or (years.first <= years.last and 0 not in (years.first, years.last))


@given(st.text())
def test_any_text_gives_a_sound_range_or_none(text):
    assert is_sound(read_years(text))


def date_words():
    grammar = [spelling for spelling, word in lexicon().items() if word.kind not in (TokenKind.REIGN, TokenKind.CYCLIC)]
    numbers = st.integers(0, 2100).map(str) | st.sampled_from(["1", "3rd", "1930s", "廿五", "年", "-", "世紀", "bce"])
    return st.sampled_from(grammar) | st.sampled_from(list(lexicon())) | numbers


@given(st.lists(st.deferred(date_words), max_size=12), st.sampled_from(["", " "]))
def test_any_jumble_of_date_words_gives_a_sound_range_or_none(words, between):
    assert is_sound(read_years(between.join(words)))


def test_a_plain_date_loads_no_tables():
    program = (
        "import sys, mappings.dates as d; d.read_years('2004-09-09'); print('mappings.dates.lexicon' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


@cases("1046B.C. = -1046 | 1046B.C.-771B.C. = -1046 -771 | 1046-771B.C. = -1046 -771 | 618A.D. = 618 | 50C.E. = 50")
def test_a_dotted_era_may_touch_its_year(text, years):
    assert read_years(text) == years


@cases("""
    武丁 = -1250 -1192 | 商晚期 武丁 = -1250 -1192 | 商 祖甲 = -1191 -1148 | 成王 = -1042 -1021
    西周 宣王 = -827 -782 | 周宣王五年 = -823 | 西周成王至康王 = -1042 -996 | 戰國 秦昭王 = -475 -221
""")
def test_the_kings_of_shang_and_western_zhou_are_read(text, years):
    assert read_years(text) == years


@texts("秦昭王 | 齊宣王 | 魏昭王二十年 | 恭王府")
def test_a_namesake_of_a_zhou_king_is_not_taken_for_him(text):
    assert read_years(text) is None
