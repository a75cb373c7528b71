"""How well a search in one language finds works that are catalogued in the other, and how much is enriched.

Each file is cut in two by a hash. One half may be read while the vocabulary and the rules are written; the other gives
the published figures, and is for measuring only.
"""

import argparse
import csv
import hashlib
import json
import random
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measurement import run
from mappings.characters import fold, tokens
from mappings.enrichment.findings import AUTHORSHIP
from mappings.vocabulary.concepts import ConceptKind
from store.home import Home
from store.search.union_index import Search
from store.union.records import changed_records

Row = dict[str, str]

# A word is common if so many of the works have it in each language.
_MIN_WORKS = 3
_SAMPLE_SIZE = 200
# The thesaurus has motifs only. These pairs are model-labelled.
_OBJECTS_AND_MATERIALS = (
    "盒 box,碗 bowl,盤 dish,瓶 vase,罐 jar,杯 cup,壺 ewer,爐 censer,盆 basin,鏡 mirror,硯 inkstone,印 seal,枕 pillow,"
    "扇 fan,袍 robe,帽 hat,刀 knife,劍 sword,燈 lamp,鈴 bell,玉 jade,漆 lacquer,琺瑯 enamel,銅 bronze,銀 silver,"
    "瓷 porcelain,象牙 ivory,玻璃 glass,刺繡 embroidery,掐絲琺瑯 cloisonné,螺鈿 mother-of-pearl,鍍金 gilt,詩 poem"
)


@dataclass
class Tally:
    right: int = 0
    total: int = 0

    def add(self, right: int, total: int) -> None:
        self.right += right
        self.total += total

    def __str__(self) -> str:
        return f"{self.right / max(self.total, 1):.1%} ({self.right:,} of {self.total:,})"


class Half:
    def __init__(self, shared: Path, *, is_set_aside: bool) -> None:
        self._shared = shared
        self._is_set_aside = is_set_aside

    def has(self, key: str) -> bool:
        return hashlib.sha256(key.encode()).digest()[0] % 2 == self._is_set_aside

    def table(self, name: str) -> list[Row]:
        with (self._shared / "vocabulary" / name).open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        return [row for row in rows if self.has(next(iter(row.values())))]

    def collections(self, folder: Path) -> Iterator[Path]:
        """Copies with only this half's rows, chosen by title."""
        for path in sorted((self._shared / "collections").glob("*.csv")):
            with path.open(encoding="utf-8-sig", newline="") as file:
                heading, *rows = csv.reader(file)
            title = next(heading.index(name) for name in ("name", "title", "作品名") if name in heading)
            yield _write_csv(folder / path.name, [heading, *(row for row in rows if self.has(row[title]))])
        lines = (self._shared / "collections" / "tate.jsonl").read_text("utf-8").splitlines()
        (folder / "tate.jsonl").write_text("\n".join(line for line in lines if self.has(json.loads(line)["title"])))
        yield folder / "tate.jsonl"


def _write_csv(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


@contextmanager
def _catalogue(folder: Path, **columns: Sequence[str]) -> Iterator[Home]:
    """Each record's accession number is its place in the columns."""
    rows = [[number, *cells] for number, cells in enumerate(zip(*columns.values(), strict=True))]
    home = Path(tempfile.mkdtemp(dir=folder))
    run(home, "import", "works", _write_csv(home / "works.csv", [["id", *columns], *rows]), "--publish")
    with closing(Home(home)) as opened:
        yield opened


def _found(home: Home, query: str) -> set[int]:
    hits = home.index.all_hits(Search(query), 100_000)
    return {int(hit.oai_identifier.rpartition("/")[2]) for hit in hits}


def _having(titles: Sequence[str], word: str) -> set[int]:
    wanted = f" {' '.join(tokens(word))} "
    return {number for number, title in enumerate(titles) if wanted in f" {' '.join(tokens(title))} "}


def _word_pairs(half: Half) -> list[tuple[str, str]]:
    pairs = [(row["zh"], re.sub(r"\s*\(.*", "", row["en"])) for row in half.table("iconography.tsv")]
    common_nouns = [(chinese, english) for chinese, english in pairs if chinese and english.islower()]
    own = [pair.partition(" ")[::2] for pair in _OBJECTS_AND_MATERIALS.split(",")]
    return list({fold(chinese): (chinese, english) for chinese, english in [*common_nouns, *own]}.values())


def words(half: Half, folder: Path, *, is_verbose: bool) -> None:
    """A hit is right if either of the work's titles has the word, so a narrower term counts as wrong."""
    works = half.table("met-titles.tsv") + half.table("npm-titles.tsv")
    chinese = [work["title_zh"] for work in works]
    english = [work["title_en"] for work in works]
    pairs = [(_having(chinese, zh), _having(english, en), zh, en) for zh, en in _word_pairs(half)]
    common = [pair for pair in pairs if min(len(pair[0]), len(pair[1])) >= _MIN_WORKS]
    for direction, titles in (("English words, Chinese titles", chinese), ("Chinese words, English titles", english)):
        recall = Tally()
        precision = Tally()
        with _catalogue(folder, title=titles) as home:
            for in_chinese, in_english, zh, en in common:
                wanted = in_chinese if titles is chinese else in_english
                found = _found(home, en if titles is chinese else zh)
                right = found & (in_chinese | in_english)
                recall.add(len(found & wanted), len(wanted))
                precision.add(len(right), len(found))
                if is_verbose:
                    print(
                        zh,
                        en,
                        "MISSED",
                        [titles[n] for n in wanted - found],
                        "WRONG",
                        [titles[n] for n in found - right],
                    )
        print(f"{direction}, {len(common)} words, {len(works)} works: recall {recall}, precision {precision}")


def names(half: Half, folder: Path, *, is_verbose: bool) -> None:
    """Princeton's artists as creators, and the Met's as the makers in its Chinese titles."""
    artists = [row for row in half.table("artist-names.tsv") if row["name_zh"] and row["name_en"]]
    chinese = [row["name_zh"] for row in artists]
    english = [row["name_en"] for row in artists]
    others = [row["alt_names"].partition("|")[0] for row in artists]
    works = [row for row in half.table("met-titles.tsv") if row["artist_zh"] and row["artist_en"] != "Unidentified"]
    trials = [
        ("Romanised names, creators in characters", {"title": ["x"] * len(artists), "creator": chinese}, english),
        ("Their first other spellings", {"title": ["x"] * len(artists), "creator": chinese}, others),
        ("Names in characters, romanised creators", {"title": ["x"] * len(artists), "creator": english}, chinese),
        (
            "Romanised names, makers only in Chinese titles",
            {"title": [row["title_zh"] for row in works]},
            [f"creator:{row['artist_en']}" for row in works],
        ),
    ]
    for trial, columns, queries in trials:
        recall = Tally()
        with _catalogue(folder, **columns) as home:
            for number, query in enumerate(queries):
                if query:
                    is_found = number in _found(home, query)
                    recall.add(is_found, 1)
                    if is_verbose and not is_found:
                        print("MISSED", query, [cells[number] for cells in columns.values()])
        print(f"{trial}: {recall}")


def coverage(half: Half, folder: Path, sample: Path | None) -> None:
    home = folder / "collections"
    for path in half.collections(folder):
        run(home, "import", path.stem, path, "--publish", "--skip-invalid")
    with closing(Home(home)) as opened:
        total = opened.index.search(Search(limit=0)).total
        for lacking in ("object", "given_date", "date"):
            count = opened.index.search(Search(filters={"lacks": [lacking]}, limit=0)).total
            print(f"lacks={lacking}: {Tally(count, total)}")
        if sample:
            _write_csv(sample, _sample_of_inferences(opened))


def _sample_of_inferences(home: Home) -> list[list[str]]:
    """Distinct titles, each with the makers and dynasties that were inferred from it, to be judged."""
    by_title = {}
    with home.database.reading() as reading:
        for _, harvested in changed_records(reading, 0):
            assert harvested
            inferred = [link for link in harvested.enrichment.linked() if link.is_inferred]
            makers = [link.concept.label("zh") for link in inferred if link.qualifier in AUTHORSHIP]
            periods = [link.concept.label("zh") for link in inferred if link.concept.kind is ConceptKind.PERIOD]
            if makers or periods:
                by_title[harvested.record.title or ""] = [" ".join(makers), " ".join(periods)]
    chosen = random.Random(0).sample(sorted(by_title), min(_SAMPLE_SIZE, len(by_title)))
    return [[title, *by_title[title]] for title in chosen]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.languages", description=__doc__)
    parser.add_argument("shared", type=Path, help="the folder that has collections/ and vocabulary/")
    parser.add_argument("--set-aside", action="store_true", help="measure the half that is never read")
    parser.add_argument("--only", choices=["words", "names", "coverage"])
    parser.add_argument("--sample", type=Path, help="write 200 inferences to this CSV file")
    options = parser.parse_args()
    half = Half(options.shared, is_set_aside=options.set_aside)
    with tempfile.TemporaryDirectory() as folder:
        if options.only in (None, "words"):
            words(half, Path(folder), is_verbose=not options.set_aside)
        if options.only in (None, "names"):
            names(half, Path(folder), is_verbose=not options.set_aside)
        if options.only in (None, "coverage"):
            coverage(half, Path(folder), options.sample)


if __name__ == "__main__":
    main()
