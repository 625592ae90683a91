"""A message names options as data. The console words them as flags, and in Python they are keywords."""

import ast
import pickle
import re
import string

import pytest
from test_layout import ROOT, SOURCES

from elbowroom import InfeasibleError, InputError
from elbowroom.console.flags import with_flags
from elbowroom.formats.plans.options import KEYS, REFUSED_KEYS
from elbowroom.model.data.errors import SearchTimeoutError
from elbowroom.model.data.messages import Message, as_value, option
from elbowroom.model.data.wording import listed

FACES = ROOT / "cli.py", ROOT / "console", ROOT / "plot" / "page"


@pytest.mark.parametrize(
    ("message", "in_python", "on_the_console"),
    [
        (Message("give {range:LOW HIGH}."), "give range=(LOW, HIGH).", "give --range LOW HIGH."),
        (Message("{depth:3} or a {step}"), "depth=3 or a step", "--depth 3 or a --step"),
        ("a " + Message("{min_clearance:max}") * True + "!", "a min_clearance='max'!", "a --min-clearance max!"),
        (Message("{skip_invalid:True}"), "skip_invalid=True", "--skip-invalid"),
        (option("period", *map(as_value, ["06:00", "9"])), "period=('06:00', 9)", "--period '06:00' 9"),
        (listed([option("id_column"), "b"]), "id_column and b", "--id-column and b"),
        (Message("{} {seed}", "{step} --step"), "{step} --step seed", "{step} --step --seed"),
    ],
)
def test_each_face_words_the_options_and_the_users_text_stays(message, in_python, on_the_console):
    for copy in (message, pickle.loads(pickle.dumps(message))):
        assert (copy, with_flags(copy)) == (in_python, on_the_console)


@pytest.mark.parametrize(
    ("kind", "base"), [(InputError, ValueError), (InfeasibleError, ValueError), (SearchTimeoutError, TimeoutError)]
)
def test_an_error_carries_its_remedies_through_a_pickle(kind, base):
    remedies = ["wait", "", Message("lower {min_clearance}"), Message("give {leave_out:True}")]
    error = pickle.loads(pickle.dumps(kind("'leave_out' is late", remedies=remedies)))
    assert isinstance(error, base) and getattr(error, "errno", None) is None
    assert str(error) == "'leave_out' is late; wait, lower min_clearance, or give leave_out=True"
    error.withdraw("leave_out")
    assert with_flags(error) == "'leave_out' is late; wait, or lower --min-clearance"


def nodes(paths):
    return ((path, node) for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def test_no_file_below_the_console_spells_a_flag():
    found = list(nodes(path for path in SOURCES if not any(map(path.is_relative_to, FACES))))
    docstrings = {node.value for _, node in found if isinstance(node, ast.Expr)}
    texts = [(path, node) for path, node in found if isinstance(node, ast.Constant) and node not in docstrings]
    flags = [
        (path.name, node.value)
        for path, node in texts
        if isinstance(node.value, str) and re.search(r"(?<![\w!-])--[a-z]|\w --$", node.value)
    ]
    assert not flags, "name the option in a Message"


def test_every_option_that_a_template_names_exists():
    calls = [n for _, n in nodes(SOURCES) if isinstance(n, ast.Call) and getattr(n.func, "id", "") == "Message"]
    for call in calls:
        fields = [name for _, name, _, _ in string.Formatter().parse(call.args[0].value) if name is not None]
        assert set(fields) <= {"", *KEYS, *REFUSED_KEYS}, call.args[0].value
        assert fields.count("") == len(call.args) - 1 or isinstance(call.args[-1], ast.Starred), call.args[0].value
    assert calls
