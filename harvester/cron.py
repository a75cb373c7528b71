"""A cron line as an APScheduler trigger, with cron's own meaning."""

import re
from datetime import UTC, datetime, tzinfo
from typing import Any

from mappings.messages import Message
from mappings.refusal import Refusal

_NICKNAMES = {"@hourly": "0 * * * *", "@daily": "0 0 * * *", "@weekly": "0 0 * * 0", "@monthly": "0 0 1 * *"}
_WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_WEEKDAY_RANGE = re.compile(r"(?:\*|(?P<first>[0-7])(?:-(?P<last>[0-7]))?)(?:/(?P<step>[1-7]))?")


def parse_cron(line: str, zone: tzinfo | None) -> Any:
    try:
        return _build_trigger(line, zone)
    except ValueError as error:
        raise Refusal(
            Message(
                "schedule.not_cron",
                '"%(line)s" is not a cron line: %(cause)s. '
                'Give minute, hour, day, month and weekday, like "30 2 * * *" for 02:30 each night.',
                line=line,
                cause=error,
            )
        ) from None


def next_time(trigger: Any, after: float) -> int | None:
    earliest = datetime.fromtimestamp(int(after) + 1, UTC)
    fire_time = trigger.get_next_fire_time(None, earliest)
    if fire_time is None:
        return None
    return int(fire_time.timestamp())


def _build_trigger(line: str, zone: tzinfo | None) -> Any:
    from apscheduler.triggers.combining import OrTrigger
    from apscheduler.triggers.cron import CronTrigger

    fields = _NICKNAMES.get(line.strip(), line).lower().split()
    if len(fields) != 5:
        raise ValueError(Message("schedule.not_five_fields", "it needs five fields"))
    minute, hour, day, month, weekday = fields
    weekday_names = _weekday_names(weekday)
    shared = {"minute": minute, "hour": hour, "month": month, "timezone": zone}
    if day.startswith("*") or weekday.startswith("*"):
        triggers = [CronTrigger(day=day, day_of_week=weekday_names, **shared)]
    else:
        # Where both kinds of day are given, cron takes either and APScheduler would want both.
        triggers = [CronTrigger(day=day, **shared), CronTrigger(day_of_week=weekday_names, **shared)]
    trigger = OrTrigger(triggers)
    if next_time(trigger, 0) is None:
        raise ValueError(Message("schedule.no_such_day", "that day never comes"))
    return trigger


def _weekday_names(field: str) -> str:
    """By name, since cron counts from Sunday and APScheduler from Monday."""
    for number, name in enumerate(_WEEKDAYS):
        field = field.replace(name, str(number))
    names = set()
    for part in field.split(","):
        for number in _parse_weekday_range(part):
            names.add(_WEEKDAYS[number % 7])
    return ",".join(sorted(names))


def _parse_weekday_range(text: str) -> range:
    match = _WEEKDAY_RANGE.fullmatch(text)
    if match is None:
        raise ValueError(Message("schedule.no_such_weekday", '"%(text)s" is no day of the week', text=text))
    first = int(match["first"] or 0)
    if match["last"]:
        last = int(match["last"])
    elif match["first"] and not match["step"]:
        last = first
    else:
        last = 7
    # A range such as sat-mon goes on into the next week.
    if last < first:
        last += 7
    return range(first, last + 1, int(match["step"] or 1))
