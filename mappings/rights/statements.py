"""The statements that have a URI, and their labels."""

import re
from dataclasses import dataclass

_CREATIVE_COMMONS = "https://creativecommons.org/"

LICENCE_CODES = ("by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd")
PORTED_VERSIONS = ("1.0", "2.0", "2.1", "2.5", "3.0")
VERSIONS = (*PORTED_VERSIONS, "4.0")
PORTS = (
    "ar|at|au|be|bg|br|ca|ch|cl|cn|co|cr|cz|de|dk|ec|ee|eg|es|fi|fr|gr|gt|hk|hr|hu|ie|igo|il|in|it|jp|kr|lu|mk|mt|mx|"
    "my|nl|no|nz|pe|ph|pl|pr|pt|ro|rs|scotland|se|sg|si|th|tw|ug|uk|us|ve|vn|za"
)
_CHINESE_TERMS = {"by": "姓名標示", "nc": "非商業性", "nd": "禁止改作", "sa": "相同方式分享"}
_LICENCE_URI = re.compile(re.escape(_CREATIVE_COMMONS) + r"licenses/([a-z-]+)/(?:([\d.]+)/)?(?:([a-z]+)/)?")


@dataclass(frozen=True)
class Licence:
    """A Creative Commons licence. A version or a port that was not stated stays empty."""

    code: str
    version: str = ""
    port: str = ""

    @property
    def uri(self) -> str:
        path = "/".join(filter(None, (self.code, self.version, self.port)))
        return f"{_CREATIVE_COMMONS}licenses/{path}/"

    def label(self, language: str) -> str:
        name = self.code.upper()
        if language.startswith("zh"):
            name = "-".join(_CHINESE_TERMS[term] for term in self.code.split("-"))
        return " ".join(filter(None, ("CC", name, self.version, self.port.upper())))

    def in_every_version(self) -> list["Licence"]:
        licences = [Licence(self.code, version) for version in ("", *VERSIONS)]
        for version in PORTED_VERSIONS:
            licences += [Licence(self.code, version, port) for port in PORTS.split("|")]
        return licences


@dataclass(frozen=True)
class Statement:
    uri: str
    english: str
    chinese: str

    def label(self, language: str) -> str:
        if language.startswith("zh"):
            return self.chinese
        return self.english


CC0 = Statement(f"{_CREATIVE_COMMONS}publicdomain/zero/1.0/", "CC0", "CC0 公眾領域貢獻宣告")
PUBLIC_DOMAIN = Statement(f"{_CREATIVE_COMMONS}publicdomain/mark/1.0/", "Public domain", "公眾領域")

_LABELS = {
    "InC": ("In copyright", "受著作權保護"),
    "InC-OW-EU": ("In copyright: EU orphan work", "受著作權保護：歐盟孤兒著作"),
    "InC-EDU": ("In copyright: educational use permitted", "受著作權保護：允許教育使用"),
    "InC-NC": ("In copyright: non-commercial use permitted", "受著作權保護：允許非商業使用"),
    "InC-RUU": ("In copyright: rights holder not found", "受著作權保護：權利人不明"),
    "NoC-CR": ("No copyright: contractual restrictions", "無著作權：受契約限制"),
    "NoC-NC": ("No copyright: non-commercial use only", "無著作權：限非商業使用"),
    "NoC-OKLR": ("No copyright: other legal restrictions", "無著作權：受其他法律限制"),
    "NoC-US": ("No copyright in the United States", "在美國無著作權"),
    "CNE": ("Copyright not evaluated", "著作權未經評估"),
    "UND": ("Copyright undetermined", "著作權狀態未定"),
    "NKC": ("No known copyright", "無已知著作權"),
}
# By their identifiers at RightsStatements.org, in lower case.
RIGHTS_STATEMENTS = {
    code.lower(): Statement(f"http://rightsstatements.org/vocab/{code}/1.0/", english, chinese)
    for code, (english, chinese) in _LABELS.items()
}
_BY_URI = {statement.uri: statement for statement in (CC0, PUBLIC_DOMAIN, *RIGHTS_STATEMENTS.values())}


def statement_at(uri: str) -> Licence | Statement | None:
    """Only for a URI as it is spelt here."""
    match = _LICENCE_URI.fullmatch(uri)
    if match and match[1] in LICENCE_CODES:
        return Licence(*match.groups(default=""))
    return _BY_URI.get(uri)
