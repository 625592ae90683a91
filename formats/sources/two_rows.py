"""Recognise and merge headers of two rows, in which a title of the upper row spans several columns."""

from collections import Counter
from itertools import accumulate, zip_longest

from ..cells.kinds import count_values
from ..cells.titles import SIDES, read_title
from ..table import Row


def is_lower_row(row: Row, header: Row) -> bool:
    """Return whether the row divides a title of the header, as "Date" and "Time" divide "Arrival"."""
    titles, cells = zip(
        ("", ""), *zip_longest(map(str.strip, header), map(str.strip, row), fillvalue=""), ("", ""), strict=True
    )
    filled = [k for k in range(1, len(titles) - 1) if cells[k] not in ("", titles[k])]
    divided = {
        k: titles[k + 1] in ("", titles[k]) and cells[k + 1] not in ("", cells[k])
        for k in filled
        if titles[k] not in ("", titles[k - 1])
    }
    times = [is_divided for k, is_divided in divided.items() if read_title(titles[k]).role in SIDES]
    divides = all(times) if times else bool(divided) and all(divided.values())
    return not count_values(row) and (divides or sum(read_title(cell).is_bare_time for cell in row) > 1)


def is_upper_row(row: Row, header: Row) -> bool:
    """Return whether the row has titles that the header lacks, or tells apart titles that compete in it."""
    return len({cell.strip() for cell in row} - {""}) > 1 and merge_titles(row, header, every=False) != header


def merge_titles(upper: Row, lower: Row, *, every: bool) -> Row:
    """Return one title for each column. Unless `every`, the upper title is added only where the lower needs it."""
    pairs = [(above.strip(), title) for above, title in zip_longest(upper, lower, fillvalue="")]
    groups = list(accumulate([above for above, _ in pairs], lambda left, above: above or left))
    placed = {(read_title(title).role or title.strip(), group) for title, group in zip(lower, groups, strict=False)}
    uses = Counter(key for key, _ in placed)

    def merged(group: str, above: str, title: str) -> str:
        if not title.strip():
            return above if every or not count_values([above]) else title
        competes = uses[read_title(title).role or title.strip()] > 1
        return f"{group} {title.strip()}" if (every or competes) and group not in ("", title.strip()) else title

    titles = tuple(merged(group, *pair) for group, pair in zip(groups, pairs, strict=True))
    return titles if "".join(titles[len(lower) :]) or every else titles[: len(lower)]
