"""The names by which a picture calls jobs whose ids are only numbers or codes."""

import re
from collections.abc import Mapping

from ..model.data.instance import Instance

_NAME_TITLE = re.compile(
    "(ship|vessel|boat|buque|barco|navio|navire|nave|schiff|schip|skip|skib|fartyg|alus)s?(name|naam|navn|namn|nimi)?"
    "|(nom|nombre|nome|name)(d[aeiou]l?(la)?|of)?(ship|vessel|buque|barco|navio|navire|nave)|船名|선명"
    "|(?P<general>(job|task|event)?(name|title)|label|summary|subject|nom|nombre|nome|naam|navn|namn|titel)"
)
"""Matches a title's letters, without its spaces and signs. "Agent name" and "ship type" do not name the job."""


def job_names(instance: Instance) -> Mapping[str, str]:
    """Return the names by id: those that the reader found, or else those in an unused column titled as a name.

    A job whose name is blank, or is its id, is not listed.
    """
    names = instance.names or _from_a_column(instance)
    return {job: name for job, name in names.items() if name and name != job}


def _from_a_column(instance: Instance) -> dict[str, str]:
    source = instance.source
    titles = [_NAME_TITLE.fullmatch(re.sub(r"[\W_]", "", title.casefold())) for title in source.columns]
    found = [(bool(title["general"]), column) for column, title in enumerate(titles) if title]
    used = {column for columns in source.roles.values() for column in columns}
    for _, column in sorted(found) if len(source.rows) == len(instance) else ():
        cells = [str(row[column]).strip() if column < len(row) else "" for row in source.rows]
        if 2 * sum(any(map(str.isalpha, cell)) for cell in cells) > sum(map(bool, cells)):
            return {} if column in used else dict(zip(instance.ids, cells, strict=True))
    return {}
