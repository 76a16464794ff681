"""The alerts that were accepted, newest last."""

from wea.core.alert import NATIONAL, Alert
from wea.hints import Any, Now

CAPACITY = 56
DAY = 24 * 3600

# The life of a record. These names are stored.
WAITING = "waiting"  # its signal has not yet played to the end
SOUNDED = "sounded"
ACKNOWLEDGED = "acknowledged"
CANCELLED = "cancelled"
DELETED = "deleted"  # the text is gone, but a repeat must still be recognised


class Record:
    # The defaults cost a record no RAM.
    state = WAITING
    time: int | None = None
    heard: int | None = None  # seconds since boot; None if it came before this boot
    expires: int | None = None
    restarts = 0
    slot: int | None = None
    body: dict[str, Any] | None = None  # held only until it is in flash

    def __init__(self, number: int, category: str) -> None:
        self.number = number
        self.category = category
        self.rank = 0  # how good its text is: see policy.py
        self.marks: tuple[Any, ...] = ()  # how it arrived: see duplicates.py

    def age(self, now: Now) -> int:
        """Seconds. A clock that jumps has no say over a record of this boot."""
        uptime, time = now
        if self.heard is not None:
            return uptime - self.heard
        if time is not None and self.time is not None and time > self.time - 3600:
            return max(time - self.time, uptime)
        # Unknown. An hour covers what a restarted modem repeats; after that, doubt presents.
        return DAY - 3600 + uptime


class History:
    def __init__(self) -> None:
        self.records: list[Record] = []
        self.unsaved: list[Record] = []
        # Each identity and digest, with its record or, if several have it, a tuple of them.
        self.keys: dict[int, Any] = {}
        self.revision = 0

    def add(self, alert: Alert, category: str, now: Now) -> Record:
        record = Record(self.records[-1].number + 1 if self.records else 1, category)
        record.heard, record.time = now
        if alert.expires:
            record.expires = alert.expires
        self.records.append(record)
        return record

    def restore(self, records: list[Record]) -> None:
        self.records = sorted(records, key=lambda record: record.number)
        self._reindex()

    def changed(self, record: Record) -> None:
        self.revision += 1
        if record not in self.unsaved:
            self.unsaved.append(record)

    def set_state(self, record: Record, state: str) -> None:
        record.state = state
        self.changed(record)

    def readable(self) -> list[Record]:
        return [record for record in self.records if record.state != DELETED]

    def stamp(self, now: Now) -> None:
        """Date the records that came before the time was known."""
        uptime, time = now
        for record in self.records:
            if time is not None and record.time is None and record.heard is not None:
                record.time = time - (uptime - record.heard)
                self.changed(record)

    def trim(self, now: Now) -> None:
        """Give up the least needed records until the rest fit."""

        def need(record: Record) -> tuple[int, int]:
            if record.state == WAITING:
                return 4 if record.category == NATIONAL else 3, record.number
            if record.heard is not None or record.time is not None:
                if record.age(now) >= DAY:
                    return 0, record.number
            return 1 if record.state == DELETED else 2, record.number

        while len(self.records) > CAPACITY:
            record = min(self.records[:-1], key=need)
            self.records.remove(record)
            if record in self.unsaved:
                self.unsaved.remove(record)
            record.state = DELETED
            self.revision += 1
            self._reindex()

    def having(self, key: int) -> tuple[Record, ...]:
        found = self.keys.get(key, ())
        return found if isinstance(found, tuple) else (found,)

    def index(self, record: Record, keys: tuple[int, ...]) -> None:
        for key in keys:
            if self.keys.setdefault(key, record) is not record and record not in self.having(key):
                self.keys[key] = self.having(key) + (record,)

    def _reindex(self) -> None:
        self.keys = {}
        for record in self.records:
            for _, identity, digests, _ in record.marks:
                self.index(record, (identity,) + digests)
