import csv

from mappings.dates import Years, read_years
from mappings.dates.eras import eras
from mappings.dates.normalisation import normalise
from mappings.dates.periods import periods
from mappings.dates.years import THIS_YEAR
from mappings.vocabulary.builtin import builtin_concepts
from mappings.vocabulary.concepts import ConceptKind

LAST_DYNASTY_WITH_ERAS = 133  # Japan; the Korean rows after it are reigns and borrowed eras

# Where the other table is mistaken, or follows another authority.
DIFFERENT_YEAR_ONE = {"建文", "永樂", "前元", "嘉祐", "大安", "天安禮定", "宣光", "載初", "天正", "天儀治平", "承平"}
# Usurpers' eras, titles that were no eras, and doubtful names.
LEFT_OUT = {
    "天策",
    "燕王",
    "燕元",
    "庚子",
    "光大",
    "廣大",
    "鳳曆",
    "延慶",
    "續興",
    "天光",
    "開明",
    "保貞",
    "明受",
    "乾正",
    "太初",
    "建平",
    "太始",
}
# It lets these run on over a short era that followed, or ends them sooner or later than their use.
DIFFERENT_END = {"永平", "永安", "玉衡", "咸安", "太清", "神龍", "至治", "嘉祐", "洪武", "建興"}
KOREAN_DYNASTIES = {"136": "新羅", "141": "高麗", "142": "朝鮮"}
# It has 昭聖王 begin in the last month of 798, and parts the two reigns of 忠肅王.
DIFFERENT_REIGN = {"新羅昭聖王", "高麗忠肅王"}


def every_era():
    return [(dynasty, ruler, era) for dynasty in eras() for ruler in dynasty.rulers for era in ruler.eras]


def historical(astronomical):
    year = int(float(astronomical))
    return year if year > 0 else year - 1


def their_eras(shared):
    """Each era of the other table, with ours of the same name and time."""
    ours = {}
    for dynasty, _, era in every_era():
        if "越南" in dynasty.cited_as:
            continue
        for name in (era.name, *era.other_names):
            ours.setdefault(normalise(name), []).append(era)
    with (shared / "collections/eras/era_table.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["era_name"] and int(row["dyn_id"]) <= LAST_DYNASTY_WITH_ERAS]
    for row in rows:
        first, last = historical(row["era_start_year"]), historical(row["era_end_year"])
        same = [era for era in ours.get(normalise(row["era_name"]), []) if era.year_one - 2 <= first <= era.last + 1]
        yield row["era_name"], first, last, same


def test_the_table_has_the_eras_of_an_independent_one(shared):
    missing = [name for name, _, _, same in their_eras(shared) if not same]
    assert set(missing) == LEFT_OUT
    assert len(missing) == len(LEFT_OUT)


def test_eras_begin_when_an_independent_table_says(shared):
    # A later start in that table is a ruler or a state taking up an era that was already running.
    early = {name for name, first, _, same in their_eras(shared) if same and all(era.year_one > first for era in same)}
    assert early <= DIFFERENT_YEAR_ONE
    starts = {}
    for _, first, _, same in their_eras(shared):
        for era in same:
            starts.setdefault(era, set()).add(first)
    assert {era.name for era, years in starts.items() if era.year_one not in years} <= DIFFERENT_YEAR_ONE


def test_eras_last_as_long_as_an_independent_table_says(shared):
    # It ends an era in the Western year of its last day, which may be one after its last counted year.
    short = {name for name, _, last, same in their_eras(shared) if same and all(era.last + 1 < last for era in same)}
    assert short <= DIFFERENT_END


def test_a_menu_leads_from_dynasty_to_ruler_to_era():
    qing = next(dynasty for dynasty in eras() if dynasty.name == "清")
    gaozong = next(ruler for ruler in qing.rulers if ruler.name == "高宗")
    assert [(era.name, era.first, era.last) for era in gaozong.eras] == [("乾隆", 1736, 1795)]


def test_every_choice_in_the_menus_reads_back_as_its_years():
    read = {
        f"{dynasty.name} {ruler.name} {era.name}": Years(era.first, era.last) for dynasty, ruler, era in every_era()
    }
    assert {text for text, years in read.items() if read_years(text) != years} == set()


def test_the_first_year_of_every_era_is_read():
    firsts = [(f"{d.name}{r.name}{era.name}元年", era.first) for d, r, era in every_era() if era.year_one == era.first]
    assert {text for text, year in firsts if read_years(text) != Years(year, year)} == set()


def test_every_period_is_read_by_its_name():
    names = {f"{period.country} {period.names[0]}": period.years for period in periods()}
    assert {text for text, years in names.items() if read_years(text) != years} == set()


def test_korean_kings_reigned_when_an_independent_table_says(shared):
    with (shared / "collections/eras/ruler_table.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["dyn_id"] in KOREAN_DYNASTIES]
    theirs = {
        (KOREAN_DYNASTIES[row["dyn_id"]], historical(row["emp_start_year"]), historical(row["emp_end_year"]))
        for row in rows
    }
    # It begins the reigns of Goryeo with their first counted year, and the others with the accession.
    different = {
        dynasty.name + ruler.name
        for dynasty in eras()
        for ruler in dynasty.rulers
        if dynasty.name in KOREAN_DYNASTIES.values()
        and theirs.isdisjoint((dynasty.name, first, ruler.last) for first in (ruler.first, ruler.year_one))
    }
    assert different == DIFFERENT_REIGN


def test_the_vocabulary_gives_a_period_the_years_that_the_reader_does():
    known = {}
    for period in periods():
        for name in period.names:
            known.setdefault(normalise(name), set()).add(period.years)
    for _, _, era in every_era():
        for name in (era.name, *era.other_names):
            known.setdefault(normalise(name), set()).add(Years(era.first, era.last))
    compared = 0
    different = set()
    for concept in builtin_concepts().concepts:
        if concept.kind is not ConceptKind.PERIOD:
            continue
        readings = [years for label in concept.labels for years in known.get(normalise(label.text), ())]
        # The vocabulary cannot say "now".
        if readings and all(years.last != THIS_YEAR for years in readings):
            compared += 1
            if concept.years not in readings:
                different.add(concept.id)
    assert different == set()
    assert compared > 300
