"""Turns what a modem prints into alerts, and passes its other lines on."""

from binascii import unhexlify

from wea.core.alert import Alert
from wea.core.settings import Settings
from wea.hints import Callable
from wea.sources.cell.fence import Fence
from wea.sources.cell.pages import Pages
from wea.sources.cell.pdu import Message

MAX_LINE = 5120  # 15 pages and 100 vertices need about 3700
LINE_WAIT_MS = 2000
_HEADER = b"+CBM:"
_HEX = b"0123456789ABCDEFabcdef"


def _is_chatter(line: bytes) -> bool:
    """A reply or a notice, as against a PDU with some damage."""
    if line[0] in b"+^*$":
        return True
    return len(line) < 64 and len(line.lstrip(_HEX)) > max(0, len(line) - 4)


class Decoder:
    def __init__(
        self,
        source: str,
        settings: Settings,
        submit: Callable[[Alert], None],
        reject: Callable[[str, str], None],
        chatter: Callable[[bytes], None],
    ) -> None:
        self._source = source
        self._reject = reject
        self._chatter = chatter
        self._fence = Fence(source, settings, submit)
        self._pages = Pages(self._message)
        self._partial = b""
        self._overlong = False
        self._announced: int | None = None  # the octets that a +CBM line has promised
        self._now = self._heard = 0

    def feed(self, chunk: bytes, now: int) -> None:
        """Take bytes as they come. `now` is in milliseconds and does not wrap."""
        self._now = self._heard = now
        lines = chunk.replace(b"\n", b"\r").split(b"\r")
        lines[0] = self._partial + lines[0]
        self._partial = lines.pop()
        for line in lines:
            if line:
                self._line(line)
        if len(self._partial) > MAX_LINE:
            self._refuse_overlong()
            self._partial = self._partial[-16:]  # the next header may have begun in it

    def expire(self, now: int) -> int | None:
        """Stop waiting for what is overdue. Returns the time until it should be called again."""
        self._now = now
        line_wait = None
        if self._partial or self._announced is not None:
            line_wait = self._heard + LINE_WAIT_MS - now
            if line_wait <= 0:
                line_wait = None
                self.feed(b"\r", now)
                self._abandon()
        page_wait = self._pages.expire(now)
        if line_wait is None or page_wait is None:
            return line_wait or page_wait
        return min(line_wait, page_wait)

    def _refuse_overlong(self) -> None:
        if not self._overlong:
            self._reject(self._source, f"a line is longer than {MAX_LINE} characters")
        self._overlong = True
        self._announced = None

    def _abandon(self) -> None:
        if self._announced is not None:
            self._announced = None
            self._reject(self._source, "a +CBM line was not followed by its PDU")

    def _line(self, line: bytes) -> None:
        if len(line) > MAX_LINE:
            self._refuse_overlong()
        overlong, self._overlong = self._overlong, False
        # Anywhere in the line: an echo or a cut-off PDU may stand before it.
        header = line.rfind(_HEADER)
        if header >= 0:
            self._header(line[header + len(_HEADER) :].strip())
            return
        if line[0] <= 32 or line[-1] <= 32:  # strip() reads the whole line, slowly
            line = line.strip(b" \t\0")
        if overlong or not line:
            return
        if self._announced is None or _is_chatter(line):
            self._chatter(line)
            return
        announced, self._announced = self._announced, None
        try:
            self._pages.add(Message(self._octets(line, announced)), self._now)
        except ValueError as error:
            self._reject(self._source, str(error))

    def _header(self, length: bytes) -> None:
        self._abandon()
        if length.isdigit() and len(length) <= 4:
            self._announced = int(length)
        elif b"," in length:
            self._reject(self._source, "+CBM came in text mode; PDU mode is needed (AT+CMGF=0)")
        else:
            self._reject(self._source, "a +CBM line states no length")

    def _octets(self, line: bytes, announced: int) -> bytes:
        if len(line) != 2 * announced:
            raise ValueError(f"+CBM announced {announced} octets, but {len(line)} digits came")
        try:
            return unhexlify(line)
        except ValueError:
            raise ValueError("a PDU is not hexadecimal")

    def _message(self, message: Message) -> None:
        try:
            self._fence.take(message, self._now // 1000)
        except ValueError as error:
            self._reject(self._source, str(error))
