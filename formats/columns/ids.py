"""Which column names the jobs, and matching a placement's ids to theirs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence

from ...model.data.messages import Message
from ...model.data.wording import counted, quoted
from ..cells.kinds import Kind
from ..cells.vocabulary import word_set
from ..report import Report
from ..table import Table
from .lookup import Column, Columns, unused_columns

FEW_VALUES = 2 / 3
"""A column has few values if there are at most this many for each row."""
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
        return next(filter(holds_names, (best, *columns)), best)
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
        if are_unique(sound):
            roles["id"] = (guess.index,)
        else:
            roles["name"] = (_in_place_of_few_values(guess, sound, roles, report).index,)
            report.note(f"column {guess.label} has repeats or blanks, so the jobs are numbered instead")
    if not any(holds_names(Column(table, index)) for index in roles.get("id") or roles.get("name") or ()):
        named = list(filter(holds_names, unused_columns(table, roles)))
        if named:
            roles["name"] = ((likely_id(named) or named[0]).index,)
    return ids if "id" in roles else list(map(str, range(1, len(table.rows) + 1)))


def _in_place_of_few_values(
    guess: Column, values: Sequence[str], roles: Mapping[str, Columns], report: Report
) -> Column:
    """Return the guess or, if it has a few values as the berth has, a column that tells all the jobs apart."""
    if holds_names(guess) or not has_few_values(values):
        return guess
    others = sorted(filter(may_name_jobs, unused_columns(report.table, roles)), key=lambda c: c.kind is Kind.NUMBER)
    unique = [column for column in others if are_unique(report.kept(read_ids(report.table, (column.index,))))]
    return likely_id(unique) or next(iter(unique), guess)


def may_name_jobs(column: Column) -> bool:
    """Return whether the column holds text, or codes such as 60096-3 that are too long to be a count or a size."""
    if column.kind not in (Kind.NUMBER, Kind.RANGE):
        return column.kind is Kind.TEXT
    are_codes = all(re.match(r"\d{5}[\d/-]*$", cell) for cell in column.sample)
    return are_codes and not column.holds_moments and not column.title.names_a_size


def has_few_values(names: Sequence[str]) -> bool:
    return len(set(names)) <= FEW_VALUES * len(names)


def are_unique(names: Sequence[str]) -> bool:
    return len(set(names) - {""}) == len(names)


def holds_names(column: Column) -> bool:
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
    """Undo what a spreadsheet does to an id, such as 7 for 007, or a change of letter case, if only one job fits."""
    strangers = set(ids).difference(known)
    if not strangers:
        return ids
    unplaced, meant = set(known).difference(ids), dict[str, str]()
    for form in (loose_form, name_key):
        claims = Counter(map(form, known)) + Counter(map(form, strangers))
        by_key = {form(name): name for name in unplaced}
        meant |= {name: by_key[key] for name in sorted(strangers) if (key := form(name)) in by_key and claims[key] == 2}
        strangers, unplaced = strangers.difference(meant), unplaced.difference(meant.values())
    if meant:
        found, job = next(iter(meant.items()))
        note(f"matched {counted(len(meant), 'id')} spelled another way, such as {quoted(found)} for {quoted(job)}")
    return [meant.get(name, name) for name in ids]


def name_key(name: str) -> str:
    """Return a form of the name that is the same in every list that spells it alike but for letter case."""
    return loose_form(name).casefold()


def share_names(ones: Iterable[str], others: Iterable[str]) -> bool:
    """Return whether the two have a name in common, in any letter case."""
    first, second = set(ones) - {""}, set(others)
    return not first.isdisjoint(second) or not {*map(str.casefold, first)}.isdisjoint(map(str.casefold, second))


def loose_form(name: str) -> str:
    """Return a form of the name that stays the same when a spreadsheet opens and saves it."""
    name = "".join(filter(str.isprintable, _normal(name))).lstrip("'")
    if number := re.fullmatch(r"\+?(\d+)(?:\.(\d*))?", name):
        return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}"
    return name.lower() if name in ("TRUE", "FALSE", "True", "False") else name
