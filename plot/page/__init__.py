"""The interactive page: one HTML file that holds the plan, its script and its styles, and loads nothing."""

import base64
import hashlib
import json
import re
from graphlib import TopologicalSorter
from importlib.resources import files
from string import Template

from ..scene import Scene
from ..subject import Subject
from .data import page_data

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)


def render_page(subject: Subject) -> str:
    """Return the page's HTML. All of the user's text is in its JSON data, where no tag can begin or end."""
    data = json.dumps(page_data(Scene(subject)), separators=(",", ":"), allow_nan=False)
    script, style = _joined_script(), _read("page.css")
    return Template(_read("page.html")).substitute(
        data=data.replace("<", r"\u003c").replace("/", r"\/"),
        script=script,
        style=style,
        script_hash=_hash(script),
        style_hash=_hash(style),
    )


def _joined_script() -> str:
    """Return the modules that main.js needs as a single one, each after those that it imports."""
    sources, waiting = {}, ["main.js"]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = _read(f"scripts/{name}")
            waiting += _IMPORT.findall(sources[name])
    order = TopologicalSorter({name: _IMPORT.findall(source) for name, source in sources.items()}).static_order()
    return "\n".join(_IMPORT.sub("", sources[name]) for name in order)


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _hash(source: str) -> str:
    """Return the digest by which the Content Security Policy allows this one script or style sheet."""
    return "sha256-" + base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
