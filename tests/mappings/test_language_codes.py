import pytest

from mappings.language_codes import language_codes

WRITTEN = {
    "zh": "zh | chi | ZHO | zh-TW | zh_Hant_TW | Chinese | 中文 | 汉语 | 繁體中文 | 中国語 | Chinese (Traditional)"
    " | http://id.loc.gov/vocabulary/iso639-2/chi",
    "ja": "jpn | 日本語 | 日文 | 日語 | Japanese",
    "en": "en_US | English; | 英語 | In English.",
    "de": "ger | deu | Deutsch | 德文",
    "mnc": "Manchu | 滿文 | 满语",
    "nan": "台語 | 閩南話 | zh-min-nan | zh-nan",
    "ami": "ami | Amis | 阿美族語",
    "tao": "達悟語 | Yami",
    "zh en": "chi; eng | chieng | chi eng | Chinese and English | 中英文 | 中、英文 | 中文/英文"
    " | 中英對照 | 中文及英文",
    "mnc zh": "滿漢合璧 | 滿文、漢文",
    "": "other | 2.1MB | und | zxx | N/A | no text | it is lost | 不詳 | 其他 | tw | None | unknown",
}


@pytest.mark.parametrize(
    ("text", "codes"), [(text, codes) for codes, texts in WRITTEN.items() for text in texts.split(" | ")]
)
def test_a_language_is_known_however_it_is_written(text, codes):
    assert " ".join(language_codes((text,))) == codes
