from store.index.engine import Replacement

FACETS = ("type", "subject", "place")


def rebuild(engine, changes, position):
    engine.begin_replacement(Replacement(position))
    engine.update_replacement(changes, Replacement(position))
    engine.adopt_replacement()
