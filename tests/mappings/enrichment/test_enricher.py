import pytest
from hypothesis import given, settings, strategies

from mappings.dates import Years
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.gloss import english_gloss
from mappings.union_record import UnionRecord
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.vocabulary import builtin_vocabulary


@pytest.fixture(scope="module")
def enrich():
    enricher = Enricher(builtin_vocabulary())
    return lambda title, **fields: enricher.enrich(UnionRecord(titles=(title,), **fields))


def ids(enrichment, *kinds):
    return {link.concept.id for link in enrichment.linked(*kinds)}


def people(enrichment):
    return " ".join(f"{link.concept.label('zh')}:{link.qualifier}" for link in enrichment.linked(ConceptKind.PERSON))


@pytest.mark.parametrize(
    ("title", "periods", "named"),
    [
        ("明文徵明書赤壁賦 卷", "ming", "文徵明:maker"),
        ("明 文徵明 山水 軸", "ming", "文徵明:maker"),
        ("明王穀祥水仙 軸", "ming", "王穀祥:maker"),
        ("清丁觀鵬倣仇英漢宮春曉圖 卷", "qing", "丁觀鵬:maker 仇英:after"),
        ("傳宋李唐萬壑松風圖", "song", "李唐:attributed"),
        ("南宋 （傳） 馬遠 山水 軸", "southern-song", "馬遠:attributed"),
        ("清林子安行書七言聯 軸", "qing", "林子安:maker"),
        ("清 達爾罕 出獵圖 卷", "qing", "達爾罕:maker"),
        ("清林子安致曾國藩函", "qing", "林子安:maker 曾國藩:subject"),
        ("明唐寅畫秋林董其昌書七言絕句 成扇", "ming", "唐寅:maker 董其昌:maker"),
        ("清乾隆御筆墨梅 軸", "qing qianlong", "清高宗:maker"),
        ("明人尺牘 冊 林子安尺牘", "ming", "林子安:maker"),
        ("宋拓大觀帖 冊 晉王羲之快雪時晴帖", "song", "王羲之:maker"),
        ("清張照節臨古帖 冊", "qing", "張照:maker"),
        ("明王寵真草千字文 卷", "ming", "王寵:maker"),
        ("金漆彩繪山水長方盒", "", ""),
        ("清林子安書札 冊 致翁仁兄書札二", "qing", "林子安:maker"),
        ("宋諸名家墨寶 冊", "song", ""),
        ("宋元名蹟 冊", "song yuan", ""),
        ("清花卉 冊", "", ""),
        ("唐寅畫山水", "", "唐寅:maker"),
        ("馬遠踏歌圖", "", "馬遠:maker"),
        ("王羲之觀鵝圖", "", "王羲之:subject"),
        ("宋太祖坐像 軸", "", "宋太祖:subject"),
        ("明成化鬥彩雞缸杯", "ming chenghua", ""),
        ("清 仿宋汝窯瓶", "qing", ""),
        ("日本 江戶時代 蒔繪盒", "edo", ""),
        ("光緒十二年杜賣契", "guangxu", ""),
        ("政和通寶", "zhenghe", ""),
        ("Vase, Ming dynasty", "ming", ""),
        ("Landscape in the style of Ni Zan", "", "倪瓚:after"),
        ("Portrait of Tang Yin", "", "唐寅:subject"),
    ],
)
def test_a_title_gives_its_dynasty_and_people(enrich, title, periods, named):
    enrichment = enrich(title)
    assert ids(enrichment, ConceptKind.PERIOD) == {f"period/{name}" for name in periods.split()}
    assert people(enrichment) == named
    assert all(link.is_inferred for link in enrichment.links)


@pytest.mark.parametrize(
    "title",
    [
        *[
            "明皇幸蜀圖",
            "明月松間照",
            "明窗淨几",
            "清明上河圖",
            "清供圖",
            "清溪漁隱",
            "漢宮春曉",
            "金剛經",
            "金山寺圖",
            "元宵燈市",
        ],
        *[
            "周處除三害",
            "秦淮冶遊圖",
            "唐詩三百首",
            "開元通寶",
            "乾隆款粉彩瓶",
            "大明宣德年製款銅爐",
            "仿宋汝釉瓶",
            "陶淵明像",
        ],
        "文徵明年譜",
        "文徵明書畫研究",
        "Song of the Lute",
        "Poet of the Tang dynasty",
        "臺北市政府申請書",
    ],
)
def test_these_titles_give_no_dynasty_no_maker_and_no_years(enrich, title):
    enrichment = enrich(title)
    assert (ids(enrichment, ConceptKind.PERIOD), enrichment.years) == (set(), None)
    assert "maker" not in people(enrichment)


@pytest.mark.parametrize(
    ("title", "wanted", "unwanted"),
    [
        ("金剛經", "subject/diamond-sutra", "material/gold"),
        ("宋馬遠山徑春行 冊", "subject/spring", "subject/horse"),
        ("清馬子安山水 軸", "subject/landscape", "subject/horse"),
        ("金魚圖", "subject/goldfish", "material/gold"),
        ("竹筆筒", "material/bamboo", "subject/bamboo"),
        ("青花竹紋碗", "subject/bamboo", "material/bamboo"),
        ("墨竹 軸", "format/hanging-scroll", "material/bamboo"),
        ("「司馬龍」銅印", "object/seal", "subject/dragon"),
        ("清林子安十二月七日函", "object/letter", "subject/moon"),
        ("Jade bowl with bamboo", "subject/bamboo", "material/bamboo"),
        ("Pair of incense burners in the shape of cranes", "object/incense-burner", "object/vase"),
        ("Ritual vessel (ding)", "object/ding", "object/vase"),
    ],
)
def test_a_word_means_what_its_place_in_the_title_says(enrich, title, wanted, unwanted):
    enrichment = enrich(title)
    assert wanted in ids(enrichment)
    assert unwanted not in {link.concept.id for link in enrichment.links}


def test_a_vase_in_a_painting_is_only_mentioned(enrich):
    enrichment = enrich("Vase of Flowers", types=("Paintings",))
    assert ids(enrichment, ConceptKind.OBJECT) == {"object/painting"}
    assert "object/vase" in {link.concept.id for link in enrichment.links if link.is_mention}


@pytest.mark.parametrize(
    ("creator", "named"),
    [
        ("Wen Zhengming (Chinese, 1470–1559)", "文徵明:maker"),
        ("Attributed to Wen Cheng-ming", "文徵明:attributed"),
        ("Zhengming Wen", "文徵明:maker"),
        ("（傳）明 文徵明", "文徵明:attributed"),
        ("仿文衡山", "文徵明:after"),
        ("長谷川等伯筆", "長谷川等伯:maker"),
        ("Wen Zhengming (American, 1930–2001)", "Wen Zhengming:maker"),
        ("（清）林子安", "林子安:maker"),
        ("Chinese", ""),
    ],
)
def test_a_creator_leads_to_one_person_with_the_qualifier_kept(enrich, creator, named):
    enrichment = enrich("x", creators=(creator,))
    assert people(enrichment) == named
    assert not any(link.is_inferred for link in enrichment.links)


def test_years_are_those_of_the_dynasty_narrowed_by_the_maker(enrich):
    assert enrich("明人山水 軸").years.years == Years(1368, 1644)
    assert enrich("明文徵明山水 軸").years.years == Years(1485, 1559)
    assert enrich("山水", creators=("文徵明",)).years == (Years(1485, 1559), "creators")
    assert enrich("山水", creators=("張大千", "溥心畬")).years.years == Years(1914, 1963)
    assert enrich("山水", creators=("仿文徵明",)).years is None


def test_a_rubbing_is_not_as_old_as_the_writing_on_it(enrich):
    assert enrich("淳化閣帖 冊 晉王羲之快雪時晴帖", types=("法帖",)).years is None


def test_a_title_never_overrides_the_holder(enrich):
    enrichment = enrich("明文徵明山水 軸", creators=("佚名",), dates=("1900",), year_from=1900, year_to=1900)
    assert (people(enrichment), ids(enrichment, ConceptKind.PERIOD), enrichment.years) == ("", set(), None)


def test_years_are_given_to_the_dynasties_of_the_works_own_country(enrich):
    def dynasties(**fields):
        return {period.id for period in enrich("Landscape", year_from=1750, year_to=1750, **fields).mentions}

    assert "period/qianlong" in dynasties(places=("China",))
    assert "period/edo" in dynasties(places=("Japan",)) - dynasties(places=("China",))
    assert "period/qing" not in dynasties(places=("Japan",)) | dynasties(creators=("Thomas Gainsborough",))


def test_a_chinese_title_is_glossed_unless_the_holder_has_an_english_one(enrich):
    title = "清王翬倣巨然山水 軸"
    gloss = english_gloss(UnionRecord(titles=(title,)), enrich(title))
    assert gloss == "Qing dynasty · Wang Hui · after Juran · landscape · hanging scroll"
    assert english_gloss(UnionRecord(titles=(title, "Landscape")), enrich(title)) is None


PIECES = [
    *"明清宋傳仿書畫御帝年十（）「」 \0<>-/?㍻ß𠭯",
    "文徵明",
    "乾隆",
    "通寶",
    " 冊 ",
    "王",
    "after ",
    "Wang ",
    "(1470–",
    "ming",
]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(strategies.lists(strategies.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_is_enriched_and_inferred_years_run_forwards(enrich, text):
    enrichment = enrich(text, subjects=(text,), contributors=(text,), periods=(text,))
    assert enrichment.years is None or enrichment.years.years.first <= enrichment.years.years.last
    assert all(link.value == text for link in enrichment.links)
