"""Which column names the jobs, and matching a placement's ids to theirs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Sequence

from ...model.data.messages import Message
from ...model.data.wording import counted, quoted
from ..cells.kinds import Kind
from ..cells.vocabulary import word_set
from ..report import Report
from ..table import Table
from .lookup import Column, Columns, unused_columns

_KEYS = word_set("id uid uuid guid identifier key ref reference code no nr number num")
_NAMES = word_set(
    "job task name label title summary subject event call ship vessel flight booking session selection item nom "
    "nombre nome naam titel"
)
_NAMED = _NAMES - word_set("call booking selection") | word_set(
    "shipname vesselname schiff schiffsname schip navire buque navio nave fartyg skip 船名 boat yacht barge guest "
    "full of the de du del"
)
"""The words of a title such as "Vessel name". A call is more often a code, and "Agent name" is not the job's."""


def read_ids(table: Table, columns: Columns, known: Container[str] = ()) -> list[str]:
    """Return the ids without padding, and with spaces and accents in one form, so that look-alikes are the same.

    An id keeps its leading spaces if only they tell it from another, and stays as it is if it is `known` so.
    """
    parts = [table.cells(column) for column in columns]
    cells = parts[0] if len(parts) == 1 else [" ".join(map(str.strip, row)).strip() for row in zip(*parts, strict=True)]
    text = "".join(cells)
    ids = list(map(str.strip if text.isascii() and "\0" not in text else _normal, cells))
    if ids == cells:
        return ids
    indented = [" " * (len(cell) - len(cell.lstrip(" "))) + name for cell, name in zip(cells, ids, strict=True)]
    spellings = Counter(map(str.lstrip, set(indented)))
    return [
        cell if cell in known else spaced if name and spellings[name] > 1 else name
        for cell, spaced, name in zip(cells, indented, ids, strict=True)
    ]


def _normal(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").replace("\0", "").strip()


def stated_id(columns: Sequence[Column]) -> Column | None:
    """Return the column that is called id, or that holds a mapping's keys."""
    stated = [column for column in columns if column.title.name == "id" or (column.table.keyed and not column.index)]
    return min(stated, key=lambda column: column.table.label(column.index) != "id", default=None)


def likely_id(columns: Sequence[Column]) -> Column | None:
    """Return the best guess at an id among columns that have no other use."""

    def rank(column: Column) -> int:
        words = set(column.title.words)
        if words and words <= _KEYS | {"job", "task"}:
            return 4
        if "id" in words and not column.index:
            return 3
        if words and words <= _NAMES | _KEYS:
            return 2
        untitled = column.title.name in ("", "index", "unnamed 0")  # as pandas writes an index
        return "name" in words or (not column.index and (untitled or column.kind is Kind.TEXT))

    best = max(columns, key=rank, default=None)
    if best and rank(best) == 1 and "name" in best.title.words:  # it may be another's name, such as the agent's
        return next(filter(_holds_names, (best, *columns)), best)
    if best and not rank(best):
        return columns[0] if len(columns) == 1 and not best.table.titles else None
    return best


def identify_jobs(roles: dict[str, Columns], report: Report) -> list[str]:
    """Return the ids: from the column known to hold them, else from a likely one without repeats, else 1, 2, …

    A likely column that is used is added to `roles`, and so is a column of names that does not serve as the ids.
    """
    table, ids = report.table, []
    if "id" in roles:
        ids = read_ids(table, roles["id"])
        _check_ids(ids, roles["id"], report)
    elif guess := likely_id(unused_columns(table, roles)):
        ids = read_ids(table, (guess.index,))
        sound = report.kept(ids)
        if len(set(sound) - {""}) == len(sound):
            roles["id"] = (guess.index,)
        else:
            roles["name"] = (guess.index,)
            report.note(f"column {guess.label} has repeats or blanks, so the jobs are numbered instead")
    if not any(_holds_names(Column(table, index)) for index in roles.get("id") or roles.get("name") or ()):
        named = list(filter(_holds_names, unused_columns(table, roles)))
        if named:
            roles["name"] = ((likely_id(named) or named[0]).index,)
    return ids if "id" in roles else list(map(str, range(1, len(table.rows) + 1)))


def _holds_names(column: Column) -> bool:
    words = set(column.title.words)
    return bool(words) and words <= _NAMED and column.kind is Kind.TEXT


def _check_ids(ids: Sequence[str], columns: Columns, report: Report) -> None:
    """Report blank ids, and all but the first use of an id, as bad rows."""
    if len(distinct := set(ids)) == len(ids) and "" not in distinct:
        return
    first_use: dict[str, int] = {}
    for row, name in enumerate(ids):
        if report.keeps(row) and (first_use.setdefault(name, row) != row or not name):
            reason = f"is repeated from {report.rows([first_use[name]])}; "
            report.fault(row, columns, reason + Message("give each job its own id, or use {id_column}"))


def match_ids(ids: Sequence[str], known: Sequence[str], note: Callable[[str], None]) -> Sequence[str]:
    """Undo what a spreadsheet does to an id, such as 7 for 007, wherever only one job can be meant."""
    strangers = set(ids).difference(known)
    if not strangers:
        return ids
    unplaced = set(known).difference(ids)
    claims = Counter(map(loose_form, known))
    by_key = {key: name for name in unplaced if claims[key := loose_form(name)] == 1}
    meant = {name: by_key[key] for name in sorted(strangers) if (key := loose_form(name)) in by_key}
    if meant:
        found, job = next(iter(meant.items()))
        note(f"matched {counted(len(meant), 'id')} spelled another way, such as {quoted(found)} for {quoted(job)}")
    return [meant.get(name, name) for name in ids]


def loose_form(name: str) -> str:
    """Return a form of the name that stays the same when a spreadsheet opens and saves it."""
    name = "".join(filter(str.isprintable, _normal(name))).lstrip("'")
    if number := re.fullmatch(r"\+?(\d+)(?:\.(\d*))?", name):
        return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}"
    return name.lower() if name in ("TRUE", "FALSE", "True", "False") else name
