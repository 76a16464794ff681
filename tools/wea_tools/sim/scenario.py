"""Turns the user's files into the steps of a simulated run."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wea_tools.errors import UnusableInput
from wea_tools.sim.chip.modem import BEHAVIOURS
from wea_tools.textfile import read_bytes, read_text

Step = list[Any]

SAMPLE = Path(__file__).with_name("sample.log")
_SWITCHES = ("screen", "flash", "wifi", "internet", "host", "computer")
_HALTS = {"reset": "watchdog", "power-cut": "power", "ctrl-c": "ctrl-c"}
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_DATE = r"(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T_]+|[A-Z][a-z]{2} +\d{1,2} )"
_CLOCK = r"\d{1,2}:\d{2}:\d{2}(?:[.,:]\d+)?(?: ?[AP]M|Z|[+-]\d{2}:?\d{2})?"
# As minicom, Tera Term, tio, the Arduino monitor, CoolTerm and `ts` write them.
_STAMP = re.compile(
    rf"^\s*(?:\[[^\]]*\d[:.]\d[^\]]*\]|{_DATE}?{_CLOCK})(?:\s*(?:->|>>?|<<?|:|\||RX:?))?\s*"
)


@dataclass
class Input:
    """One file: a modem log's steps, or the text of a feed."""

    path: Path
    steps: list[Step] = field(default_factory=list)
    feed: str | None = None
    text: str = ""


def read_input(path: Path) -> Input:
    text = read_text(path)
    start = text.lstrip()[:1]
    if start == "<" and re.search(r"<(?:[\w.-]+:)?alerts?[\s>/]", text):
        return Input(path, feed="ipaws", text=_undamaged(path, text))
    if start == "{" and re.search(r'"(?:features|properties)"\s*:', text):
        return Input(path, feed="nws", text=_undamaged(path, text))
    if "+CBM" in text.upper() or re.search(r"^@[a-z]", text, re.M):
        return Input(path, steps=_log_steps(path, text))
    raise UnusableInput(
        f"{path} is not a modem log with +CBM lines, CAP XML or weather.gov GeoJSON; "
        "give one of those"
    )


def _undamaged(path: Path, text: str) -> str:
    """A feed's text, in the encoding that it declares. Only a log is expected to hold noise."""
    if "\ufffd" not in text:
        return text
    data = read_bytes(path)
    if "\ufffd".encode() in data:
        return text
    declared = re.match(r"<\?xml[^>]*encoding=[\"']([\w-]+)", text)
    try:
        return data.decode(declared[1] if declared else "utf-8")
    except (LookupError, UnicodeError):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise UnusableInput(f"{path}, line {line}, is not UTF-8; save the file as UTF-8") from None


def _log_steps(path: Path, text: str) -> list[Step]:
    steps: list[Step] = []
    printed: list[str] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = _STAMP.sub("", _COLOUR.sub("", raw))
        if re.match(r"@[a-z]", line):
            try:
                step = _directive(*line[1:].strip().partition(" ")[::2])
            except ValueError as error:
                raise UnusableInput(f"{path}, line {number}: {error}") from None
            steps += [["uart", "".join(printed)], step]
            printed = []
        elif not line.startswith("#"):
            printed.append(re.sub(r"(?i)\+cbm:", "+CBM:", line) + "\r\n")
    steps.append(["uart", "".join(printed)])
    return [step for step in steps if step[0] != "uart" or step[1].strip()]


def _directive(name: str, argument: str) -> Step:
    argument = argument.strip()
    if name == "wait" and (match := re.fullmatch(r"(\d+(?:\.\d+)?) ?([smh]?)", argument)):
        return ["wait", float(match[1]) * {"m": 60, "h": 3600}.get(match[2], 1)]
    if name in ("quiet", "ready") and not argument:
        return [name]
    if name in ("press", "hold") and not argument:
        return ["press", 0.1 if name == "press" else 3.5]
    if name == "modem":
        if argument not in BEHAVIOURS:
            raise ValueError(f"@modem takes one of {', '.join(BEHAVIOURS)}")
        return ["modem", argument]
    if name in _SWITCHES and argument in ("on", "off"):
        return ["switch", name, argument == "on"]
    if name in _HALTS and not argument:
        return ["halt", _HALTS[name]]
    if name == "console":
        try:
            return ["console", json.loads(argument)]
        except ValueError:
            raise ValueError('@console takes JSON, such as {"command": "status"}') from None
    raise ValueError(f"cannot read @{name} {argument}; see docs/simulator.md for the directives")


def steps_for(
    inputs: list[Input], settings: dict[str, str], has_modem: bool, folder: Path
) -> list[Step]:
    """Each file gets the board to itself, until it is quiet. Feeds are written to `folder`."""
    steps: list[Step] = []
    for index, given in enumerate(inputs):
        if given.feed:
            body = folder / f"feed-{index}"
            body.write_bytes(given.text.encode(errors="replace"))
            steps.append(["feed", given.feed, str(body)])
        elif not has_modem:
            raise UnusableInput(f"{given.path} is a modem log; choose a --board with a modem")
        else:
            # A log that begins by setting the modem's behaviour looks after the waiting itself.
            scripted = bool(given.steps) and given.steps[0][0] == "modem"
            steps += given.steps if scripted or steps else [["ready"], *given.steps]
        steps.append(["quiet"])
    if settings:
        first = 0
        while steps[first][0] == "modem":
            first += 1
        steps.insert(first, ["console", {"command": "set", "settings": settings}])
    return steps
