"""A cron line as an APScheduler trigger, with cron's own meaning."""

import re
from datetime import UTC, datetime, tzinfo
from typing import Any

from mappings.refusal import Refusal

_NICKNAMES = {"@hourly": "0 * * * *", "@daily": "0 0 * * *", "@weekly": "0 0 * * 0", "@monthly": "0 0 1 * *"}
_DAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_DAY_RANGE = re.compile(r"(?:\*|([0-7])(?:-([0-7]))?)(?:/([1-7]))?")


def trigger_of(line: str, zone: tzinfo | None) -> Any:
    from apscheduler.triggers.combining import OrTrigger
    from apscheduler.triggers.cron import CronTrigger

    try:
        minute, hour, day, month, weekday = _NICKNAMES.get(line.strip(), line).lower().split()
        both = {"day": day, "day_of_week": _weekdays(weekday)}
        # Where both kinds of day are given, cron takes either and APScheduler would want both.
        days = [both] if day.startswith("*") or weekday.startswith("*") else [{name: both[name]} for name in both]
        trigger = OrTrigger(
            [CronTrigger(minute=minute, hour=hour, month=month, timezone=zone, **each) for each in days]
        )
        if next_time(trigger, 0) is None:
            raise ValueError("that day never comes")
    except ValueError as error:
        cause = "it needs five fields" if "unpack" in str(error) else str(error)
        cure = 'Give minute, hour, day, month and weekday, like "30 2 * * *" for 02:30 each night.'
        raise Refusal(f'"{line}" is not a cron line: {cause}. {cure}') from None
    return trigger


def next_time(trigger: Any, after: float) -> int | None:
    found = trigger.get_next_fire_time(None, datetime.fromtimestamp(int(after) + 1, UTC))
    return int(found.timestamp()) if found else None


def _weekdays(field: str) -> str:
    """By name, since cron counts from Sunday and APScheduler from Monday."""
    chosen = set()
    for part in re.sub("|".join(_DAYS), lambda found: str(_DAYS.index(found[0])), field).split(","):
        if not (found := _DAY_RANGE.fullmatch(part)):
            raise ValueError(f'"{part}" is no day of the week')
        first = int(found[1] or 0)
        last = int(found[2] or (first if found[1] and not found[3] else 7))
        chosen |= {
            _DAYS[day % 7] for day in range(first, (last if last >= first else last + 7) + 1, int(found[3] or 1))
        }
    return ",".join(sorted(chosen))
