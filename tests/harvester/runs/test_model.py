"""Random edits, deletions, faults and kills. HARVEST_SEEDS sets how many histories are tried."""

import os
from contextlib import contextmanager
from random import Random

import pytest

from harvester.runs.runner import HarvestOptions, harvest
from mappings.datestamps import DAY
from tests.support.harvests import MockSource, union_entries
from tests.support.wire import HANG_UP, cut, instead, replaced, rewritten, status


class Killed(BaseException):
    pass


class History:
    def __init__(self, seed, union, new_provider):
        self.random = random = Random(seed)
        self.provider = new_provider(
            page_size=random.randint(2, 6),
            keeps_deletions=bool(seed & 1),
            pages_by_offset=bool(seed & 2),
            announces_size=bool(seed & 4),
            takes_seconds=random.random() < 0.5,
            obeys_from=random.random() < 0.9,
            sets=dict.fromkeys("abc", "A set"),
            ahead=random.choice([0, -400 * DAY]),
        )
        self.sets = random.choice([(), (), ("a",), ("a", "b")])
        self.is_silent = bool(self.sets) or not self.provider.keeps_deletions
        self.is_disturbed = False
        for _ in range(30):
            self.edit()
        MockSource(union, self.provider, *(part for spec in self.sets for part in ("--set", spec)))

    @property
    def truth(self):
        return self.provider.titles(self.sets)

    def edit(self):
        random, live = self.random, list(self.provider.titles())
        if live and random.random() < 0.25:
            self.provider.delete(random.choice(live))
        else:
            sets = tuple(random.sample("abc", random.randint(1, 2)))
            self.provider.put(random.randrange(40), f"v{random.random()}", sets=sets)

    def move_on(self):
        for _ in range(self.random.choice([0, 1, 3, 12])):
            self.edit()
        self.provider.ahead += self.random.choice([0, 1, 100, 3 * DAY])
        self.provider.behave()
        self.is_disturbed = False

    def edit_meanwhile(self, answer, _):
        self.is_disturbed = True
        self.edit()
        return answer

    def misbehave(self):
        random, provider = self.random, self.provider
        twists = [
            HANG_UP,
            status(500),
            status(503, Retry_After="0"),
            status(200, b"<html>Back soon</html>"),
            cut(random.random(), has_length=random.random() < 0.5),
            instead(provider.error("badResumptionToken")),
            rewritten(lambda body: body + b"Notice"),
            replaced("<dc:title>", "<dc:title>\x02"),
            self.edit_meanwhile,
        ]
        if provider.announces_size:
            twists.append(replaced("[^>]*</resumptionToken>", "</resumptionToken>"))
        for _ in range(random.choice([0, 1, 1, 3])):
            verb = random.choice(["ListRecords"] * 5 + [None])
            page = random.choice([None, 1, 2, 2, 3])
            provider.misbehave(random.choice(twists), verb, page=page, times=random.choice([1, 2, None]))


@contextmanager
def killed_at(home, number):
    """The process dies in that transaction, before it commits."""
    writing, left = home.database._turn, [number]

    @contextmanager
    def doomed(seconds):
        with writing(seconds) as transaction:
            yield transaction
            left[0] -= 1
            if not left[0]:
                raise Killed

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(home.database, "_turn", doomed)
        yield


def titles(home):
    return {identifier: entry.record.titles[0] for identifier, entry in union_entries(home).items()}


def try_a_run(history, home):
    random = history.random
    harvest_options = HarvestOptions(full=random.random() < 0.25, retries=random.choice([0, 1, None]))
    try:
        with killed_at(home, random.randint(1, 9) if random.random() < 0.4 else -1):
            return harvest(home, "mock", harvest_options)
    except Killed:
        return None


@pytest.mark.parametrize("seed", range(int(os.environ.get("HARVEST_SEEDS", 8))))
def test_the_union_ends_equal_to_the_provider_and_no_loss_is_called_complete(union, new_provider, seed):
    history = History(seed, union, new_provider)
    with union.open() as home:
        for _ in range(10):
            history.move_on()
            history.misbehave()
            before, truth = titles(home), history.truth
            run = try_a_run(history, home)
            after, stayed = titles(home), truth.keys() & history.truth.keys()
            assert history.is_disturbed or before.keys() & stayed <= after.keys()
            if run and run.status == "complete" and not history.is_disturbed and "later run" not in run.message:
                assert truth.items() <= after.items()
                assert history.is_silent or truth == after
        history.move_on()
        run = harvest(home, "mock", HarvestOptions(full=history.is_silent))
        if "over half" in run.message:
            run = harvest(home, "mock", HarvestOptions(allow_removal=True))
        assert run.status == "complete", run.message
        assert titles(home) == history.truth
