"""A modem that answers like a Quectel EC25, and misbehaves when told to."""

from wea.core.dates import from_unix
from wea.hints import Callable

REGISTRATION = {"home": 1, "roaming": 5, "unregistered": 3, "no-signal": 2}
BEHAVIOURS = (
    list(REGISTRATION)
    + (
        "restart silent-restart hang absent present no-sim no-time "
        "simcom picky echo slow call hang-up"
    ).split()
)
_BOOT_US = 12_000_000


class Modem:
    def __init__(
        self,
        send: Callable[[bytes], None],
        later: Callable[[int, Callable[[], None]], None],
        time: Callable[[], int],
    ) -> None:
        self._send = send
        self._later = later
        self._time = time
        self._quirks: set[str] = set()
        self._network = "home"
        self._port = "usbat"  # this and the channels are non-volatile
        self._channels = False
        self._line = b""
        self._running = True
        self._power_up()

    def passes_alerts(self) -> bool:
        routed = self._routing.split(",")[2] == "2" and self._channels
        return self._running and routed and (self._port == "uart1" or "simcom" in self._quirks)

    def behave(self, how: str) -> None:
        if how in REGISTRATION:
            self._network = how
        elif how in ("restart", "silent-restart", "present"):
            self._running = False
            self._quirks -= {"absent", "hang", "no-sim"} if how == "present" else {"hang"}
            self._later(_BOOT_US, lambda: self._boot(how != "silent-restart"))
        elif how == "hang-up":
            self._quirks.discard("call")
            self._say("NO CARRIER")
        else:
            self._quirks.add(how)
            self._running = self._running and how not in ("hang", "absent")
            if how == "call":
                self._say("RING")

    def power_key(self, held_us: int) -> None:
        if "absent" in self._quirks:
            return
        if self._running or "hang" in self._quirks:
            if held_us >= 650_000:
                self._running = False
                self._quirks.discard("hang")
        elif held_us >= 500_000:
            self._later(_BOOT_US, lambda: self._boot(True))

    def hear(self, data: bytes) -> None:
        if not self._running:
            return
        if self._echo or "echo" in self._quirks:
            self._send(data)
        self._line += data
        while b"\r" in self._line:
            line, _, self._line = self._line.partition(b"\r")
            self._answer(line.decode().strip())

    def _power_up(self) -> None:
        self._echo = True
        self._routing = "2,1,0,0,0"

    def _boot(self, announced: bool) -> None:
        if not self._running and not self._quirks & {"absent", "hang"}:
            self._running = True
            self._power_up()
            for line in ("RDY", "+CFUN: 1", "+CPIN: READY", "+QIND: SMS DONE") if announced else ():
                self._say(line)

    def _say(self, line: str) -> None:
        self._send(b"\r\n" + line.encode() + b"\r\n")

    def _answer(self, command: str) -> None:
        lines = self._obey(command[2:]) if command.startswith("AT") else ["ERROR"]
        if not lines or "ERROR" not in lines[-1]:
            lines.append("OK")
        pause = 400_000 if "slow" in self._quirks else 2000
        for index, line in enumerate(lines):
            self._say_later(pause * (index + 1), line)

    def _say_later(self, us: int, line: str) -> None:
        self._later(us, lambda: self._say(line))

    def _obey(self, command: str) -> list[str]:
        name, _, value = command.partition("=")
        quirks = self._quirks
        if "no-sim" in quirks and name.rstrip("?") in ("+CPIN", "+CMGF", "+CNMI", "+CSCB"):
            return ["+CME ERROR: 10" if name == "+CPIN?" else "+CMS ERROR: 310"]
        if name.endswith("?") or name in ("+CSQ", "+CLCC"):
            return self._report(name)
        if name == "E0":
            self._echo = False
        elif name == "+CNMI":
            if "picky" in quirks and not value.startswith("1,"):
                return ["+CMS ERROR: 303"]
            self._routing = value
        elif name == "+CSCB":
            if "picky" in quirks and value.count(",") > 1:
                return ["+CMS ERROR: 303"]
            self._channels = value.startswith('0,"4370-4400"')
        elif name == "+QURCCFG" and "simcom" not in quirks:
            if "," not in value:
                return [f'+QURCCFG: "urcport","{self._port}"']
            self._port = value.split('"')[3]
        elif command not in ("", "+CMEE=1", "+CMGF=0", "+CTZU=1"):
            if command != ("+CATR=0" if "simcom" in quirks else "+CTZU=3"):
                return ["ERROR"]
        return []

    def _report(self, name: str) -> list[str]:
        if name == "+CNMI?":
            return ["+CNMI: " + self._routing]
        if name == "+CLCC":
            bearer = ['+CLCC: 1,0,0,1,0,"",128']
            return bearer + ['+CLCC: 2,1,0,0,0,"5550100",129'] * ("call" in self._quirks)
        if name in ("+CREG?", "+CEREG?"):
            return [f"{name[:-1]}: 0,{REGISTRATION[self._network]}"]
        if name == "+CSQ":
            return ["+CSQ: 99,99" if self._network == "no-signal" else "+CSQ: 21,99"]
        if name == "+CPIN?":
            return ["+CPIN: READY"]
        if name != "+CCLK?":
            return ["ERROR"]
        if "no-time" in self._quirks:
            return ['+CCLK: "80/01/06,00:01:04"']
        year, *rest = from_unix(self._time())
        return ['+CCLK: "{:02}/{:02}/{:02},{:02}:{:02}:{:02}+00"'.format(year % 100, *rest)]
