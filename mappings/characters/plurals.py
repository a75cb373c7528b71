"""One key for the singular and the plural of an English noun. Nothing else is stemmed: painter is not painting."""

_SINGULARS_IN_S = """
    abacus acanthus alias amaryllis apsaras atlas bias bus cactus callus campus canvas census chorus circus citrus
    colossus cosmos crocus dais discus eucalyptus fungus gas genius hibiscus hippopotamus ibis iris lens lotus
    mantis metropolis narcissus news nimbus octopus omnibus osmanthus papyrus proboscis prospectus rhinoceros
    rhombus sarcophagus series species status stylus terminus thermos trellis virus walrus
"""
# Their plurals look like those of box, torch, hero and lily.
_SINGULARS_IN_E = """
    aloe annexe avalanche axe barouche battleaxe brioche cache canoe cartouche cliche cloche creche crevasse
    demitasse douche fiche genie gouache headache horseshoe microfiche mistletoe moustache movie mustache niche
    oboe pastiche pickaxe pixie poleaxe psyche shoe sloe snowshoe tiptoe
"""
_IRREGULAR = {
    "acanthi": "acanthus",
    "amphorae": "amphora",
    "appendices": "appendix",
    "cacti": "cactus",
    "children": "child",
    "codices": "codex",
    "dice": "die",
    "elves": "elf",
    "feet": "foot",
    "fibulae": "fibula",
    "fungi": "fungus",
    "geese": "goose",
    "indices": "index",
    "lives": "life",
    "matrices": "matrix",
    "men": "man",
    "mice": "mouse",
    "narcissi": "narcissus",
    "oases": "oasis",
    "oxen": "ox",
    "papyri": "papyrus",
    "sarcophagi": "sarcophagus",
    "stela": "stele",
    "stelae": "stele",
    "teeth": "tooth",
    "theses": "thesis",
    "women": "woman",
}
_EXCEPTIONS = {
    **{word: word for word in _SINGULARS_IN_S.split()},
    **{word + "es": word for word in _SINGULARS_IN_S.split()},
    **{word + "s": word for word in _SINGULARS_IN_E.split()},
    **_IRREGULAR,
}

# The ending, what replaces it, and the fewest letters before it. The first that fits is taken.
_ENDINGS = (
    ("ss", "ss", 0),
    ("sis", "sis", 2),
    ("sses", "ss", 1),
    ("xes", "x", 1),
    ("ches", "ch", 2),
    ("shes", "sh", 1),
    ("tzes", "tz", 1),
    ("oes", "o", 2),
    ("ies", "y", 2),
    ("ie", "y", 4),  # "magpies" does not show whether it comes from magpie or magpy, so both take the same key
    ("knives", "knife", 0),
    ("wives", "wife", 0),
    ("leaves", "leaf", 0),
    ("sheaves", "sheaf", 0),
    ("loaves", "loaf", 0),
    ("thieves", "thief", 0),
    ("hooves", "hoof", 0),
    ("halves", "half", 0),
    ("calves", "calf", 0),
    ("shelves", "shelf", 0),
    ("wolves", "wolf", 0),
    ("scarves", "scarf", 0),
    ("dwarves", "dwarf", 0),
    ("wharves", "wharf", 0),
    ("men", "man", 3),
    ("mens", "man", 3),  # specimens has to follow specimen
    ("s", "", 3),
)
_ANY_ENDING = tuple(ending for ending, _, _ in _ENDINGS)


def singular(word: str) -> str:
    if word in _EXCEPTIONS:
        return _EXCEPTIONS[word]
    if not word.endswith(_ANY_ENDING):
        return word
    for ending, replacement, min_stem_length in _ENDINGS:
        if word.endswith(ending) and len(word) - len(ending) >= min_stem_length:
            return word.removesuffix(ending) + replacement
    return word
