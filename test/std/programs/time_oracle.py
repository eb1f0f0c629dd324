"""Writes requests for time_calls.ul as JSON, each with the answer that Python or the C library gives."""

import json
import os
import random
import sys
import time
import zoneinfo
from datetime import datetime, timedelta, timezone

DAY = 86400
EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def next_change(state_at, low, high):
    """The first second after `low` with another state, or `high`."""
    first = state_at(low)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if state_at(middle) == first else (low, middle)
    return high


def strftime(moments):
    layout = "%Y %y %m %b %B %d %e %j %a %A %u %w %G %V %H %I %p %M %S %F %T %R %% %-d %-j %-H %-m"
    for seconds in moments:
        yield ["format", 0, seconds, 0, layout], (EPOCH + timedelta(seconds=seconds)).strftime(layout)


def zones(options):
    chance = random.Random(options["seed"])
    names = sorted(zoneinfo.available_timezones() - {"localtime"})
    for _ in range(options["count"]):
        name = chance.choice(names)
        zone = zoneinfo.ZoneInfo(name)

        def state_at(seconds):
            return (EPOCH + timedelta(seconds=seconds)).astimezone(zone).strftime("%z %Z")

        start = chance.randrange(-100, chance.choice([60, 200])) * 365 * DAY + chance.randrange(365 * DAY)
        change = next_change(state_at, start, start + chance.choice([180, 9000]) * DAY)
        for seconds in (change - 1, change):
            yield ["format", name, seconds, 0, "%z %Z"], state_at(seconds)
            # These count leap seconds, and end where their table of those expires.
            if seconds < 1_600_000_000 and os.path.exists(f"/usr/share/zoneinfo/right/{name}"):
                yield ["format", f"right/{name}", seconds, 0, "%z %Z"], state_at(seconds)
            offset = int((EPOCH + timedelta(seconds=seconds)).astimezone(zone).utcoffset().total_seconds())
            for wall in (seconds + offset + step for step in (-1800, -1, 0, 1, 1800)):
                meant = (EPOCH + timedelta(seconds=wall)).replace(tzinfo=zone)
                yield ["resolve", name, wall, 0], str(int(meant.timestamp()))


def rules(pairs):
    def state_at(seconds):
        return time.strftime("%Z", time.localtime(seconds))

    for rule, start in pairs:
        os.environ["TZ"] = rule
        time.tzset()
        change = next_change(state_at, start, start + 150 * DAY)
        for seconds in (change - 1, change):
            yield ["format", rule, seconds, 0, "%F %T %Z"], time.strftime("%Y-%m-%d %H:%M:%S %Z", time.localtime(seconds))


job = {"strftime": strftime, "zones": zones, "rules": rules}[sys.argv[1]]
json.dump(list(job(json.load(sys.stdin))), sys.stdout)
