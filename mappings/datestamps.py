"""Moments as OAI-PMH writes them. Inside, a moment is whole seconds since 1970 in UTC."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache

DAY = 86_400
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@lru_cache(maxsize=4096)
def datestamp(moment: int) -> str:
    when = _EPOCH + timedelta(seconds=moment)
    return when.isoformat().replace("+00:00", "Z")


def moment_of(when: datetime) -> int:
    return (when - _EPOCH) // timedelta(seconds=1)
