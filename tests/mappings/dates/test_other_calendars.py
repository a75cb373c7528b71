"""The expected years are model-labelled."""

from mappings.dates import read_years
from tests.mappings.dates.test_read_years import cases, texts


@cases("""
    1985-04-12T23:20:30+04:30 = 1985 | 1964/2008 = 1964 2008 | 2004-02-01/2005 = 2004 2005 | 1984? = 1984
    1984~ = 1979 1989 | 2004-06-11% = 2004 | 201X = 2010 2019 | 1985-XX-XX = 1985 | 1985-04-12/.. = 1985 1995
    ../1985-04 = 1975 1985 | 1985/ = 1985 1995 | /1985 = 1975 1985 | 1984~/2004-06 = 1984 2004 | -1985 = -1985
    Y-170000002 = -170000002 | Y-17E7 = -170000000 | 1950S2 = 1900 1999 | 2001-21 = 2001 | 2001-34 = 2001
    [1667,1668,1670..1672] = 1667 1672 | [..1760-12-03] = 1750 1760 | {1960,1961-12} = 1960 1961
    ?2004-06-~11 = 2004 | 156X-12-25 = 1560 1569 | 1XXX-XX = 1000 1999 | 2004-06-XX/2004-07-03 = 2004
    1950-21 = 1950 | 1914-22 = 1914 1922 | 2015-21 = 2015 2021
""")
def test_edtf_is_read(text, years):
    assert read_years(text) == years


@cases("""
    세종 28년 = 1446 | 정조 즉위년 = 1776 | 정조 원년 = 1777 | 조선 태조 3년 = 1394 | 朝鮮 中宗二年 = 1507
    정조 = 1776 1800
    고려 공민왕 12년 = 1363 | 신라 경덕왕 10년 = 751 | 조선 고종 갑오년 = 1894 | 대한제국 광무 3년 = 1899
    조선 후기 = 1700 1910 | 李朝時代 = 1392 1910 | 1950년대 초반 = 1950 1953 | 崇禎紀元後三甲子 = 1804
    嗣德五年 = 1852 | Tự Đức năm thứ 5 = 1852 | năm thứ năm niên hiệu Tự Đức = 1852 | Cảnh Hưng 40 = 1779
    Khải Định năm Canh Thân = 1920 | 洪德二十一年 = 1490 | thời Lý = 1009 1225 | 越南 陳朝 開泰二年 = 1325
""")
def test_korean_and_vietnamese_reigns_are_counted(text, years):
    assert read_years(text) == years


@cases("元豐二年 = 1079 | 隆慶二年 = 1568 | 大正三年 = 1914 | 越南 大正三年 = 1532 | 陳朝 = 557 589")
def test_a_name_is_korean_or_vietnamese_only_if_it_must_be(text, years):
    assert read_years(text) == years


@cases("""
    檀紀4288年 = 1955 | 단기 4283. 5. 1 = 1950 | 단기 4283-85 = 1950 1952 | 개국 503년 = 1894 | 주체 97년 = 2008
    大韓民國30年 = 1948 | 紀元二千六百年 = 1940 | 二五九五年(皇紀) = 1935 | 紀元前2600年 = -2600 | 佛曆2500年 = 1957
    B.E. 2540 = 1997 | พ.ศ. 2510 = 1967 | 불기 2568년 = 2024 | AH 1250 = 1834 1835 | AH 1250/1834 AD = 1834
    102學年 = 2013 2014 | 94-96學年度 = 2005 2008 | 平成15学年度 = 2003 2004 | 2005-2006学年 = 2005 2006
""")
def test_other_epochs_and_school_years_are_converted(text, years):
    assert read_years(text) == years


@cases("""
    S6.4 = 1931 | H15.3.31 = 2003 | S6.4-S8.3 = 1931 1933 | 昭6 = 1931 | 明44.5 = 1911 | 明16世紀 = 1500 1599
    昭和6.4-8.3 = 1931 1933 | 平成元.4 = 1989 | 二十世纪五六十年代 = 1950 1969 | 1990. 5.~1991. 3. = 1990 1991
    民國六十幾年 = 1971 1980 | 清乾嘉時期 = 1736 1820 | 文化年中 = 1804 1818 | 乾隆二十年中 = 1755 | 1950年中期 = 1950
    c1923 = 1923 | p1982 = 1982 | 1905 [i.e. 1950] = 1950 | C19th = 1800 1899 | MDCCLXXXIV = 1784
""")
def test_the_shorthand_of_libraries_and_archives_is_read(text, years):
    assert read_years(text) == years


@cases("""
    fin XIXe - début XXe siècle = 1880 1919 | Louis XV - XVIIIe siècle = 1700 1799 | IIIe s. av. J.-C. = -299 -200
    2. Hälfte 18. Jahrhundert = 1750 1799 | 5.-4. Jh. v. Chr. = -499 -300 | laatste kwart 18de eeuw = 1775 1799
    siglo III a. C. = -299 -200 | sec. XVI = 1500 1599 | cuối thế kỷ 18 = 1780 1799 | thế kỷ XV-XVI = 1400 1599
    1800-talet = 1800 1899 | na 1945 = 1945 1955 | TK 19 = 1800 1899 | Minh Mạng năm thứ mười hai = 1831
    omstreeks 1650 = 1645 1655 | jaren 1950 = 1950 1959 | may be 1950 = 1950
""")
def test_centuries_and_doubt_are_read_in_other_languages(text, years):
    assert read_years(text) == years


@texts("""
    Y170000002 | XXXX-12-XX | 0012 | 태조 3년 | 고종 32년 | 中宗二年 | 세종 40년 | 광무 12년 | Tự Đức 40 | 단기 83년
    開國五十年 | 崇禎紀元後甲子 | 3學年 | 98-99学年 | 94年度 | T12 | S65.4 | P1234 | MCM | MIMIC
""")
def test_what_is_ambiguous_or_impossible_stays_unread(text):
    assert read_years(text) is None
