"""Read events and answer them, as JSON Lines. A bad line gets an error in answer, and the stream goes on."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import IO, Protocol

from ..model.data.errors import InputError
from ..model.data.placement import Position

MAX_LINE_BYTES = 65_536
"""Line ending included. Far more than an event needs, and a sender that never ends its line cannot fill the memory."""
EXAMPLE = '{"event": "arrive", "id": "a"}'
_RULES = {"pin", "pins", "pinx", "piny", "xpin", "ypin", "width", "zone", "low", "high", "minclearance", "step"}

# Integers stay text: 7 and "7" are then one id, and no number of digits is too many.
_DECODER = json.JSONDecoder(parse_int=str)


class Placer(Protocol):
    def arrive(self, id: str) -> Position: ...

    def depart(self, id: str) -> None: ...


def read_lines(stream: IO[bytes]) -> Iterator[bytes]:
    """Yield each line as soon as it is complete. A line beyond MAX_LINE_BYTES is cut just past that."""
    while line := stream.readline(MAX_LINE_BYTES + 1):
        yield line
        while len(line) > MAX_LINE_BYTES and not line.endswith(b"\n"):
            line = stream.readline(MAX_LINE_BYTES + 1)


def answer_events(lines: Iterable[bytes], placer: Placer) -> Iterator[str]:
    """Yield one line of JSON for each arrival and each error, before the next event is read.

    An arrival is answered with {"id", "position"} or {"id", "x", "y"}, and an error with {"error", "line"} and the id,
    if there is one. Departures and blank lines get no answer. Answers are ASCII and have no line ending.
    """
    for number, line in enumerate(lines, start=1):
        answer: dict[str, object] = {}
        try:
            if (event := _parse(line)) is None:
                continue
            answer["id"] = name = _id_of(event)
            if not _is_arrival(event):
                placer.depart(name)
                continue
            _refuse_rules(event)
            answer |= _coordinates(placer.arrive(name))
        except InputError as error:
            answer |= {"error": str(error), "line": number}
        yield json.dumps(answer)


def _parse(line: bytes) -> dict[str, object] | None:
    """Return the line's object, or None if it is blank."""
    if len(line) > MAX_LINE_BYTES:
        raise InputError(f"the line is longer than {MAX_LINE_BYTES} bytes; send one short event on each line")
    try:
        text = line.decode().removeprefix("\N{BYTE ORDER MARK}").rstrip()
        if not text:
            return None
        event = _DECODER.decode(text)
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1} of the line is not UTF-8; encode the stream as UTF-8") from None
    except json.JSONDecodeError as error:
        raise InputError(f"the line is not JSON at column {error.colno}; write an event such as {EXAMPLE}") from None
    except RecursionError:
        raise InputError(f"the line is nested too deeply; write a flat event such as {EXAMPLE}") from None
    if not isinstance(event, dict):
        raise InputError(f"the line is not a JSON object; write an event such as {EXAMPLE}")
    return event


def _id_of(event: dict[str, object]) -> str:
    name = event.get("id")
    if not isinstance(name, str) or not name:
        raise InputError(f'"id" is missing, empty, or neither text nor an integer; write an event such as {EXAMPLE}')
    return name


def _is_arrival(event: dict[str, object]) -> bool:
    if event.get("event") not in ("arrive", "depart"):
        raise InputError('"event" is missing or unknown; use "arrive" or "depart"')
    return event["event"] == "arrive"


def _refuse_rules(event: dict[str, object]) -> None:
    """Raise if the arrival asks for what no online policy can keep. An empty value, or a width of 0, asks nothing."""
    for key, value in event.items():
        rule = re.sub(r"[\W_]", "", key.lower())
        if rule in _RULES and value not in (None, "") and not (rule == "width" and value in ("0", 0)):
            raise InputError(f"an online policy cannot keep {json.dumps(key)}; use solve, or leave it out of the event")


def _coordinates(position: Position) -> dict[str, float]:
    if isinstance(position, tuple):
        return {"x": float(position[0]), "y": float(position[1])}
    return {"position": float(position)}
