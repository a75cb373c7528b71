import pytest

from mappings.rights.reader import rights_label, rights_meant, rights_uris
from mappings.rights.statements import CC0, PUBLIC_DOMAIN, RIGHTS_STATEMENTS, Licence

WRITTEN = {
    "CC BY 4.0": "https://creativecommons.org/licenses/by/4.0/legalcode | CC-BY-4.0 | ＣＣ ＢＹ ４．０ | cc_by_4.0"
    " | Creative Commons Attribution 4.0 International | Photo by A. Lin © 2020, licensed under CC BY 4.0."
    " | クリエイティブ・コモンズ 表示 4.0 国際 | https://i.creativecommons.org/l/by/4.0/88x31.png"
    " | 國立故宮博物院，CC BY 4.0 @ npm",
    "CC BY-NC 4.0": "http://www.creativecommons.org/licenses/by-nc/4.0/deed.zh_TW | CC BY NC 4.0"
    " | Creative Commons Attribution Non Commercial 4.0 International | 知识共享署名-非商业性使用 4.0 国际"
    " | Attribution-NonCommercial 4.0 International (CC BY-NC 4.0) | CC BY 4.0, non-commercial use only",
    "CC BY-NC": "創用CC 姓名標示-非商業性 | CC BY–NC | 表示-非営利 | 저작자표시-비영리",
    "CC BY-NC-ND 3.0 TW": "creativecommons.org/licenses/by-nc-nd/3.0/tw/legalcode | CC BY-NC-ND 3.0 TW"
    " | 本著作採用創用 CC 姓名標示─非商業性─禁止改作 3.0 台灣 授權條款授權",
    "CC BY-NC-ND 2.1 JP": "表示 - 非営利 - 改変禁止 2.1 日本",
    "CC BY-SA 3.0": "CC BY-SA 3.0 in all countries | Attribution-ShareAlike 3.0 Unported",
    "CC0": "CC0 | CC0 1.0 Universal (CC0 1.0) Public Domain Dedication | Creative Commons Zero v1.0 Universal"
    " | http://creativecommons.org/publicdomain/zero/1.0/?ref=chooser",
    "Public domain": "Public Domain | PDM | パブリックドメイン | 公眾領域標章 | Gift of A. Lin, 1950. Public domain.",
    "In copyright": "In Copyright | 版權所有 | 版权所有 翻印必究 | © Tate. All rights reserved | 著作権あり"
    " | https://rightsstatements.org/page/InC/1.0/?language=en",
    "In copyright: educational use permitted": "In Copyright - Educational Use Permitted | InC-EDU",
    "No copyright in the United States": "No Copyright - United States | Public domain in the United States",
}
UNSTATED = (
    "Creative Commons | 創用CC | © Tate | Not in the public domain | This item may be in the public domain | 不適用CC0"
    " | Not in copyright | Public domain? | Public domain: false | Not licensed under CC BY 4.0"
    " | CC BY-SA-ND | CC BY-NX"
    " | info:eu-repo/semantics/openAccess | Public domain in Canada | Public domain, but for study only | ACC0123"
    " | Attribution required | 著作權所有人不詳 | Photograph by Sa Lin | https://creativecommons.org/licenses/nc-sa/1.0/"
)


@pytest.mark.parametrize(
    ("text", "label"),
    [(text, label) for label, texts in WRITTEN.items() for text in texts.split(" | ")],
)
def test_a_statement_is_known_however_it_is_written(text, label):
    assert [rights_label(uri, "en") for uri in rights_uris((text,))] == [label]


@pytest.mark.parametrize("text", UNSTATED.split(" | "))
def test_what_is_denied_doubted_or_unclear_names_no_statement(text):
    assert rights_uris((text,)) == ()


def test_of_two_spellings_the_more_exact_and_less_open_counts():
    exact = "https://creativecommons.org/licenses/by-nc/3.0/tw/"
    assert rights_uris(("CC BY", "CC BY-NC 3.0", exact)) == (exact,)


@pytest.mark.parametrize("language", ["en", "zh-Hant"])
def test_every_label_leads_back_to_its_statement(language):
    statements = [CC0, PUBLIC_DOMAIN, Licence("by-nc-sa", "3.0", "tw"), *RIGHTS_STATEMENTS.values()]
    assert [rights_meant(statement.label(language)) for statement in statements] == [[s.uri] for s in statements]
