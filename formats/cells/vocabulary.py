"""List the words that titles and cells use, in lower case and without accents."""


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
        "days": "d day night nights tage jours dias giorni dagen",
        "weeks": "w wk wks week wochen",
    }.items()
    for word in (unit, *words.split())
}

# A sure word names its role even among other words. A loose one often means something else: "from" may be a port.
SURE = {
    "duration": word_set("duration dur dauer duree duracion durata duracao duur varighet длительность"),
    "arrival": word_set(
        "arrival arrivals arrive arrives arrived arr start starts started starting begin begins beginning eta ata "
        "etb atb checkin onset beginn beginnt anfang ankunft anreise debut arrivee inicio comienzo llegada chegada "
        "inizio arrivo aankomst начало начала прибытие"
    ),
    "departure": word_set(
        "departure departures depart departs departed dep end ends ended ending finish finishes finished stop stopped "
        "etd atd checkout ende endet abfahrt abreise fin fim finalizacion termino salida saida partida partenza einde "
        "eind vertrek slut slutt конец окончание окончания завершения отправление"
    ),
}
LOOSE = {
    "duration": word_set("length len elapsed runtime stay dwell processing handling service burst lifetime"),
    "arrival": word_set(
        "from in on lower lo low left since open opens opened enter entered entry pickup login plugin connect "
        "connection admission admitted berthing release birth born first sta t0 von van fra desde entrada"
    ),
    "departure": word_set(
        "to out off upper hi high right until till through close closes closed leave leaves exit dropoff logout "
        "plugout disconnect discharge discharged completion completed return returned deadline death died last offset "
        "sailing sailed unberthing std t1 bis tot til hasta fine"
    ),
}
DATE_WORDS = word_set("date day weekday wochentag datum dato fecha dia jour giorno дата")
TIME_WORDS = word_set("time times timestamp datetime ts dt t zeit uhrzeit heure hora ora tijd tid время when")
FILLERS = DATE_WORDS | TIME_WORDS | word_set("tag data at am um of de d di utc gmt local lt iso unix epoch")
IDEOGRAPHS = {
    " start ": "开始|開始|到达|到達|到着|시작",
    " end ": "结束|結束|終了|出发|出発|离开|종료",
    " duration ": "时长|所要時間",
    " date ": "日期|日付|날짜",
    " weekday ": "曜日|星期|요일",
    " allday ": "全天|終日|종일",
    " time ": "时间|時間|时刻|時刻|日時|시간",
}

PARTS = {
    "zone": word_set("timezone tz tzid zeitzone fuseau tijdzone utcoffset gmtoffset"),
    "day": word_set("day weekday dow tag wochentag jour dia giorno dag dzien paiva dd день"),
    "month": word_set("month mon mo mth monat mois mes mese maand месяц"),
    "year": word_set("year yr yy yyyy jahr annee ano anno jaar год"),
    "week": word_set("week wk kw woche semaine semana settimana неделя"),
    "hour": word_set("hour hr stunde"),
    "minute": word_set("minute min"),
}
"""The parts of a time that may have a column of their own. A title with several words names the first listed."""
GERMAN = word_set("beginn beginnt anfang ende endet von bis zeit uhrzeit dauer monat ankunft abfahrt anreise raum")
"""Beside these, "Tag" is a day and not a label."""
COUNTERS = word_set("no nr num number index id name")
ALL_DAY = r"\ball ?day|ganztag|journee entiere|todo el dia|giornata intera|hele dag|dia inteiro|heldag|целый день"
UNKNOWN = word_set("- -- – — ? ?? na n/a nan nat none null tba tbc tbd open unknown") | {""}
"""What stands in a cell for a time that is not known yet."""
YES = word_set("true yes y x 1 -1 wahr ja ein on vrai oui verdadero si vero waar verdadeiro sim sant истина да")

SIZES = word_set(
    "width length len loa beam bandwidth bw size wingspan breite bandbreite lange laenge longueur largeur eslora manga "
    "ancho comprimento largura lunghezza larghezza lengte breedte длина ширина"
)
VEHICLES = word_set(
    "ship ships vessel boat yacht barge imo mmsi berth quay beam draft draught loa schiff navire buque schip "
    "truck lorry vehicle train wagon aircraft"
)
"""Beside these, a length is measured in metres and not in time."""
INCLUSIVE = word_set("last final through thru incl inclusive included einschliesslich inclus")
"""Words that say that the moment of the end belongs to the stay."""
ASIDES = word_set(
    "break breaks pause pauses pausen pausa pauze lunch reminder reminders erinnerung rappel aviso promemoria "
    "herinnering lembrete setup teardown created updated modified wait waiting"
)
"""Things that have times of their own, which are not the job's."""
NOT_TIMES = word_set(
    "id no nr number code lat latitude lng lon long longitude x y z station port gate terminal place location zone "
    "city delay km mile odometer freq frequency price balance level soc position pos page line edge "
    "bollard draft draught"
)
"""Things whose start and end are not times."""
