"""What a column's title says about it."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNIT_OF = {
    word: unit
    for unit, words in {
        "nanoseconds": "ns nanosecond",
        "microseconds": "us μs microsecond",
        "milliseconds": "ms msec millis millisecond",
        "seconds": "s sec secs second sek sekunden secondes segundos",
        "minutes": "min mins minute minuten minutos minuti",
        "hours": "h hr hrs hour std stunden heures horas",
        "days": "d day night nights tage jours dias",
        "weeks": "w wk wks week wochen",
    }.items()
    for word in (unit, *words.split())
}

SIDES = ("arrival", "departure")

# A sure word names its role even among other words. A loose one often means something else: "from" may be a port.
_SURE = {
    "duration": word_set("duration dur dauer duree duracion durata duracao duur varighet длительность"),
    "arrival": word_set(
        "arrival arrivals arrive arrives arrived arr start starts started starting begin begins beginning eta ata "
        "checkin onset beginn anfang ankunft anreise debut arrivee inicio llegada chegada inizio arrivo aankomst "
        "начало прибытие"
    ),
    "departure": word_set(
        "departure departures depart departs departed dep end ends ended ending finish finishes finished stop stopped "
        "etd atd checkout ende abfahrt abreise fin fim salida saida partida partenza einde eind vertrek slut slutt "
        "конец окончание отправление"
    ),
}
_LOOSE = {
    "duration": word_set("length len elapsed runtime stay dwell processing service burst lifetime"),
    "arrival": word_set(
        "from in on lower lo low left since open opens opened enter entered entry pickup login plugin connect "
        "connection admission admitted release birth born first sta t0 von van fra desde entrada"
    ),
    "departure": word_set(
        "to out off upper hi high right until till through close closes closed leave leaves exit dropoff logout "
        "plugout disconnect discharge discharged completion completed return returned deadline death died last offset "
        "std t1 bis tot til hasta fine"
    ),
}
DATE_WORDS = word_set("date day weekday datum dato fecha dia jour giorno дата")
_TIME_WORDS = word_set("time times timestamp datetime ts dt t zeit uhrzeit heure hora ora tijd tid время when")
_FILLERS = DATE_WORDS | _TIME_WORDS | word_set("tag data at of de d di utc gmt local lt iso unix epoch")
_SIZE_WORDS = word_set(
    "width length len loa beam bandwidth bw size wingspan breite bandbreite lange laenge longueur largeur eslora manga "
    "ancho comprimento largura lunghezza larghezza lengte breedte длина ширина"
)
_ROLE_WORDS = frozenset().union(*_SURE.values(), *_LOOSE.values())
_GLUED = re.compile(
    "({0})?({1})s?({0})?".format("|".join(sorted(_FILLERS - {"d", "t"})), "|".join(sorted(_ROLE_WORDS)))
)
_PHRASES = re.compile(r"\b(check|pick|drop|log|plug) (in|out|up|off)\b")
_IDEOGRAPHS = {
    " start ": "开始|開始|到达|到達|到着|시작",
    " end ": "结束|結束|終了|出发|出発|离开|종료",
    " duration ": "时长|所要時間",
    " date ": "日期|日付|날짜",
    " time ": "时间|時間|时刻|時刻|日時|시간",
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
LONGEST_TITLE = 200


@dataclass(frozen=True)
class Title:
    words: tuple[str, ...]
    """Outside brackets, in lower case and without accents."""
    role: str | None
    sure: bool
    qualifiers: frozenset[str]
    """The words that tell it from others of its role, such as "planned"."""
    unit: str | None

    @property
    def name(self) -> str:
        return " ".join(self.words)

    @property
    def names_a_date(self) -> bool:
        return not DATE_WORDS.isdisjoint(self.words)

    @property
    def names_a_time(self) -> bool:
        return not _TIME_WORDS.isdisjoint(self.words)

    @property
    def names_a_size(self) -> bool:
        return not _SIZE_WORDS.isdisjoint(self.words) and not self.unit and not self.names_a_time

    @property
    def is_bare_time(self) -> bool:
        """Such as "Date" or "Time (UTC)", which do not say of what."""
        return not self.role and not self.qualifiers and (self.names_a_date or self.names_a_time)


def fold(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    latin = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", latin).casefold()


def key_of(title: str) -> str:
    """What is left to compare once case, spacing and punctuation are set aside."""
    return re.sub(r"[\W_]", "", fold(title)) or title.strip()


@lru_cache(maxsize=2**12)
def read_title(text: str) -> Title:
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:LONGEST_TITLE]))
    words = _split(_BRACKETS.sub(" ", text)) or _split(text)
    aside = _split(" ".join(_BRACKETS.findall(text)))
    role, sure, word = _role_of(words)
    units = [UNIT_OF[word] for word in (*aside, *words[-1:]) if word in UNIT_OF]
    if re.search(r"(?<![h:m])mm?:ss", text):
        units.insert(0, "minutes")
    if not role and units and len(words) == 1 and len(words[0]) > 3 and words[0].endswith("s"):
        role, word = "duration", words[0]  # "Nights" or "Minutes"
    return Title(words, role, sure, frozenset(words) - _FILLERS - {word}, units[0] if units else None)


def _role_of(words: tuple[str, ...]) -> tuple[str | None, bool, str]:
    """The role, whether it is sure, and the word that gave it."""
    for vocabulary in (_SURE, _LOOSE):
        for role, known in vocabulary.items():
            if word := next((word for word in words if word in known), None):
                return role, vocabulary is _SURE, word
    return None, False, ""


def _split(text: str) -> tuple[str, ...]:
    for english, ideographs in () if text.isascii() else _IDEOGRAPHS.items():
        text = re.sub(ideographs, english, text)
    words = _PHRASES.sub(r"\1\2", re.sub(r"[\W_]+", " ", text)).split()
    return tuple(part for word in words for part in _unglue(word))


def _unglue(word: str) -> list[str]:
    """Such as "starttime", "dtend" or "tripduration"."""
    if word in _ROLE_WORDS or word in _FILLERS:
        return [word]
    if (glued := _GLUED.fullmatch(word)) and (glued[1] or glued[3]):
        return [part for part in glued.groups() if part]
    ending = re.fullmatch(r"(.+)(duration)|(t)(start|end|stop)", word)
    return [part for part in ending.groups() if part] if ending else [word]
