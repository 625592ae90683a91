"""The JSON Lines dialogue: prompt answers, and an error line for whatever is wrong."""

import io
import json
import os
import random

import pytest

from elbowroom.formats.events import MAX_LINE_BYTES, answer_events, read_lines
from elbowroom.heuristics.online.placer import OnlinePlacer, replay
from elbowroom.heuristics.online.policies import POLICIES
from elbowroom.model.data.errors import InputError
from elbowroom.model.data.instance import Instance


def event(kind, name):
    return json.dumps({"event": kind, "id": name}).encode() + b"\n"


def answers(*lines, **options):
    stream = io.BytesIO(b"".join(lines))
    return [
        json.loads(answer)
        for answer in answer_events(read_lines(stream), OnlinePlacer(**{"policy": "first"} | options))
    ]


def test_only_arrivals_are_answered():
    lines = event("arrive", "a"), b" \n", event("arrive", 7), event("depart", "a"), event("arrive", "c").rstrip()
    assert answers(*lines) == [
        {"id": "a", "position": 0.5},
        {"id": "7", "position": 0.25},
        {"id": "c", "position": 0.5},
    ]


def test_the_square_answers_with_x_and_y():
    lines = [event("arrive", name) for name in "abc"]
    assert answers(*lines, dimensions=2, range=(0, 8))[2] == {"id": "c", "x": 6, "y": 2}


def test_an_integer_and_its_text_are_one_id():
    digits = "9" * 5000
    arrival = b'{"event": "arrive", "id": %b}\n' % digits.encode()
    assert answers(arrival, event("depart", digits)) == [{"id": digits, "position": 0.5}]


def test_a_byte_order_mark_crlf_and_other_fields_are_accepted():
    line = '\ufeff{"event": "arrive", "id": "Å", "weight": 1e999999}\r\n'.encode()
    assert answers(line, b"\r\n") == [{"id": "Å", "position": 0.5}]


def test_an_answer_is_one_ascii_line_whatever_the_id():
    name = "東\n\u2028\ud800"
    (answer,) = answer_events([event("arrive", name)], OnlinePlacer())
    assert answer.isascii() and answer.isprintable()
    assert json.loads(answer)["id"] == name


BAD_LINES = {
    "text": (b"arrive b\n", "not JSON at column 1", None),
    "cut short": (b'{"event": "arrive"\n', "not JSON at column 19", None),
    "latin-1": (b'{"id": "\xe5"}\n', "byte 9 of the line is not UTF-8", None),
    "list": (b"[1]\n", "not a JSON object", None),
    "null": (b"null\n", "not a JSON object", None),
    "nested": (b"[" * 60_000 + b"\n", "write a", None),  # which message it is depends on the interpreter's stack
    "long": (event("arrive", "b" * 3 * MAX_LINE_BYTES), "longer than 65536 bytes", None),
    "no id": (b'{"event": "arrive"}\n', '"id" is missing', None),
    **{f"id {name}": (event("arrive", name), '"id" is', None) for name in ("", True, 1.5, float("nan"), ["b"])},
    "no event": (b'{"id": "b"}\n', '"event" is missing', "b"),
    "odd event": (event({}, "b"), 'use "arrive" or "depart"', "b"),
    "repeated": (event("arrive", "a"), "already present", "a"),
    "unknown": (event("depart", "b"), "not present", "b"),
}


@pytest.mark.parametrize(("line", "message", "name"), BAD_LINES.values(), ids=BAD_LINES)
def test_a_bad_line_is_answered_and_the_stream_goes_on(line, message, name):
    _, error, after = answers(event("arrive", "a"), b"\n", line, event("arrive", "b"))
    assert message in error["error"]
    assert (error["line"], error.get("id")) == (3, name)
    assert after == {"id": "b", "position": 0.25}


@pytest.mark.parametrize("excess", [0, 1, 2])
def test_the_limit_on_a_line_is_exact(excess):
    first, second = answers(event("arrive", "a").rjust(MAX_LINE_BYTES + excess), event("arrive", "b"))
    assert ("error" in first) == bool(excess)
    assert second["id"] == "b"


def test_an_answer_does_not_wait_for_more_input():
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as sink:
        dialogue = answer_events(read_lines(source), OnlinePlacer("first"))
        for name, position in [("a", 0.5), ("b", 0.25)]:
            sink.write(event("arrive", name))
            assert json.loads(next(dialogue)) == {"id": name, "position": position}


@pytest.mark.parametrize("policy", POLICIES)
def test_the_stream_agrees_with_the_replay(policy):
    rng = random.Random(1)
    arrivals = tuple(rng.choices(range(50), k=120))
    departures = tuple(arrival + rng.randint(1, 12) for arrival in arrivals)
    instance = Instance(tuple(map(str, range(120))), arrivals, departures)
    lines = [
        event(kind, job)
        for now in range(max(departures))
        for kind, times in [("depart", departures), ("arrive", arrivals)]
        for job, time in enumerate(times)
        if time == now
    ]
    streamed = {answer["id"]: answer["position"] for answer in answers(*lines, policy=policy, seed=3)}
    assert streamed == dict(replay(instance, OnlinePlacer(policy, seed=3)))


@pytest.mark.parametrize(
    "rule", ['"pin": 0.3', '"Pin_X": "1/3"', '"width": 2', '"low": 0', '"zone": [0, 1]', '"step": 1']
)
def test_an_arrival_with_a_rule_is_refused_by_name_and_takes_no_position(rule):
    refused, placed = answers(b'{"event": "arrive", "id": "a", %b}\n' % rule.encode(), event("arrive", "a"))
    assert f"cannot keep {rule.split(':')[0]}" in refused["error"] and placed == {"id": "a", "position": 0.5}


def test_an_empty_rule_asks_nothing():
    line = b'{"event": "arrive", "id": "a", "pin": null, "low": "", "width": 0}\n'
    assert answers(line) == [{"id": "a", "position": 0.5}]


@pytest.mark.parametrize(("rules", "phrase"), [({"widths": {"b": 1}}, "a width"), ({"zones": {"b": (0, 1)}}, "a zone")])
def test_a_replay_refuses_widths_and_zones(rules, phrase):
    with pytest.raises(InputError, match=f"'b' has {phrase}"):
        replay(Instance(("a", "b"), (0, 1), (2, 3), **rules), OnlinePlacer())
