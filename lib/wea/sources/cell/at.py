"""AT commands, one at a time, without blocking."""

from wea.hints import TYPE_CHECKING, Callable, Task

if TYPE_CHECKING:
    from wea.drivers.clock import Clock

_MAX_REPLY_LINES = 12


class NoAnswer(Exception):
    pass


def fields(line: str) -> list[str]:
    return [field.strip(' "') for field in line.partition(":")[2].split(",")]


class AtChannel:
    def __init__(self, write: Callable[[bytes], None], clock: "Clock") -> None:
        self._write = write
        self._clock = clock
        self._prefix: str | None = None
        self._lines: list[str] = []
        self.result: str | None = None

    def ask(self, command: str, timeout_ms: int = 5000) -> Task:
        """Returns the fields of each reply line, or None if the modem refuses the command."""
        self._prefix = command.split("=")[0].rstrip("?") + ":"
        self._lines = []
        self.result = None
        self._write(b"AT" + command.encode() + b"\r")
        deadline = self._clock.ms() + timeout_ms
        try:
            while self.result is None:
                left = deadline - self._clock.ms()
                if left < 0:
                    raise NoAnswer
                yield left + 1
        finally:
            self._prefix = None
        return [fields(line) for line in self._lines] if self.result == "OK" else None

    def first_accepted(self, commands: tuple[str, ...]) -> Task:
        """Returns whether the modem took one of them."""
        for command in commands:
            if (yield from self.ask(command)) is not None:
                return True
        return False

    def claims(self, line: str) -> bool:
        """Take a line if it answers the command in flight. An echo matches nothing."""
        if self._prefix is None or self.result is not None:
            return False
        if line in ("OK", "ERROR") or line[:10] in ("+CME ERROR", "+CMS ERROR"):
            self.result = line
        elif not line.startswith(self._prefix):
            return False
        elif len(self._lines) < _MAX_REPLY_LINES:
            self._lines.append(line)
        return True
