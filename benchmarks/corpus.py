"""Spreadsheets of any size: made up with a seed, or real files repeated under new keys."""

import csv
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, cycle, islice, product
from pathlib import Path
from random import Random

Row = dict[str, str]

_COMMON = "之文一山人清年紋水花書大銅玉圖中字白銘器石子青金有明畫上二三詩通寶雲龍王墨行印筆帖漆扇"
_KINDS = "銅器 玉器 瓷器 漆器 法書 繪畫 法帖 拓片 錢幣 織品 成扇 文具 古文書 照片 地圖 家譜".split()  # noqa: SIM905
_SHAPES = "鼎 碗 盤 瓶 壺 鏡 硯 盒 軸 卷 冊 圖 帖 印 尊 杯 爐 筆筒 如意 契".split()  # noqa: SIM905
_STYLES = "青花 粉彩 剔紅 山水 花鳥 行書 楷書 獸面紋 雲龍紋 纏枝蓮 墨竹 人物 御製 琺瑯".split()  # noqa: SIM905
_MATERIALS = "紙本 絹本 青銅 玉 瓷 木 竹 漆 石 絲 象牙 金".split()  # noqa: SIM905
_REIGNS = {"清康熙": 61, "清雍正": 13, "清乾隆": 60, "清嘉慶": 25, "清光緒": 34, "明萬曆": 48, "民國": 80, "昭和": 20}
_PERIODS = "清 明 元 北宋 南宋 唐 東漢 西周早期 商代晚期 戰國 19世紀".split()  # noqa: SIM905
_ENGLISH = "landscape bowl with dragon scroll ink on paper bronze mirror jade lotus and birds of the river".split()  # noqa: SIM905


def _big5_common() -> str:
    high_bytes = range(0xA4, 0xC6)
    low_bytes = [*range(0x40, 0x7F), *range(0xA1, 0xFF)]
    return "".join(bytes(code).decode("big5") for code in product(high_bytes, low_bytes))


def _zipf(size: int) -> list[float]:
    return list(accumulate(1 / (rank + 3) for rank in range(size)))


class _RowGenerator:
    """Characters, names and subjects each fall off in frequency by Zipf's law."""

    def __init__(self) -> None:
        random = Random(0)
        self._random = random
        rest = sorted(set(_big5_common()) - set(_COMMON))
        self.characters = [*_COMMON, *random.sample(rest, len(rest))]
        self._weights = _zipf(len(self.characters))
        self._names = [self._text(random.randint(2, 3)) for _ in range(20_000)]
        self._name_weights = _zipf(20_000)
        self._subject_weights = _zipf(2000)

    def row(self, number: int) -> Row:
        random = self._random
        return {
            "id": f"B{number:08}",
            "title": self._title(),
            "creator": self._creator(),
            "date": self._date(),
            "type": random.choice(_KINDS),
            "material": random.choice(_MATERIALS),
            "subject": random.choices(self._names[-2000:], cum_weights=self._subject_weights)[0],
            "size": f"高{random.randint(10, 1500) / 10}公分 寬{random.randint(10, 900) / 10}公分",
            "description": self._description(),
            "url": f"https://museum.example.org/objects/{number}",
        }

    def _text(self, length: int) -> str:
        return "".join(self._random.choices(self.characters, cum_weights=self._weights, k=length))

    def _title(self) -> str:
        random = self._random
        if random.random() < 0.07:
            return " ".join(random.sample(_ENGLISH, random.randint(2, 6))).capitalize()
        return random.choice(_STYLES) + self._text(random.randint(1, 7)) + random.choice(_SHAPES)

    def _creator(self) -> str:
        if self._random.random() >= 0.5:
            return ""
        return self._random.choices(self._names, cum_weights=self._name_weights)[0]

    def _date(self) -> str:
        random = self._random
        reign, years = random.choice(list(_REIGNS.items()))
        spelt = (
            f"{reign}{random.randint(1, years)}年",
            reign,
            random.choice(_PERIODS),
            str(random.randint(1600, 2000)),
        )
        return random.choice((*spelt, ""))

    def _description(self) -> str:
        if self._random.random() >= 0.35:
            return ""
        clauses = min(200, 1 + int(self._random.lognormvariate(1.8, 0.9)))
        return "，".join(self._text(self._random.randint(4, 12)) for _ in range(clauses)) + "。"


def _real_rows(files: Sequence[Path]) -> Iterator[Row]:
    rows: list[Row] = []
    for path in files:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows += csv.DictReader(file)
    blank_row = dict.fromkeys(["id", *chain.from_iterable(rows)], "")
    for number, row in enumerate(cycle(rows)):
        yield blank_row | row | {"id": f"B{number:08}"}


def write_corpus(path: Path, size: int, files: Sequence[Path] = ()) -> Path:
    if files:
        rows = islice(_real_rows(files), size)
    else:
        generator = _RowGenerator()
        rows = (generator.row(number) for number in range(size))
    first = next(rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerow(first)
        writer.writerows(rows)
    return path


def queries() -> list[str]:
    """A quarter are single characters, from the commonest down; then words, pairs of words, and rare runs."""
    generator = _RowGenerator()
    single = [generator.characters[rank] for rank in (0, 1, 3, 7, 15, 30, 60, 200, 800, 3000)]
    pairs = [f"{style} {shape}" for style, shape in zip(_STYLES[:8], _SHAPES, strict=False)]
    runs = [generator.row(0)["subject"] for _ in range(6)]
    return [*single, *_STYLES[:10], "乾隆", "光緒", "青銅", "landscape", "bronze mirror", "清康熙", *pairs, *runs]
