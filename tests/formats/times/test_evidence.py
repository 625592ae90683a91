"""A guess stands only if nothing else in the file bears on it. Rows are written here with bars between them."""

import pytest

from elbowroom.model.data.errors import InputError

HOUR = 3600
D1, D2 = "2026-05-04", "2026-05-05"
TWO_DAYS = [(0, 1), (24, 26)]

IN_HOURS = {
    # Rival columns
    f"Ship,Length,ETA,Handling (h)|a,300,{D1} 6:00,1|b,120,{D2} 6:00,2": TWO_DAYS,
    f"Vessel,Length,Arrival,Sailing|a,300m,{D1} 6:00,{D1} 7:00|b,120m,{D2} 6:00,{D2} 8:00": TWO_DAYS,
    f"Talk,Start,Length,created|a,{D1} 6:00,60m,2026-06-01 9:00|b,{D2} 6:00,120m,2026-06-01 9:00": TWO_DAYS,
    f"Talk,Start,Length,Over|a,{D1} 6:00,60m,{D1} 7:00|b,{D2} 6:00,120m,{D2} 8:00": TWO_DAYS,
    f"Check-in,Nights,lead_time,status_date|{D1},1,30,2026-05-09|{D2},2,7,2026-05-09": [(0, 24), (24, 72)],
    f"Date,Clock In,Clock Out,Break Start,Break End|{D1},8:00,9:00,8:10,8:20|{D2},8:00,10:00,9:00,9:10": TWO_DAYS,
    f"Date,Start,Lunch End,Hours|{D1},8:00,8:30,1|{D2},8:00,9:00,2": TWO_DAYS,
    f"Datum,Von,Bis,Dauer Pause|{D1},8:00,9:00,15|{D2},8:00,10:00,30": TWO_DAYS,
    f"Start,Trip End,Duration (min)|{D1} 8:00,{D1} 9:00,60|{D2} 8:00,{D2} 10:00,120": TWO_DAYS,
    "start,end,Duration (min)|930,1030,60|1145,1315,90": [(0, 1), (2.25, 3.75)],
    "start,end,minutes|9.30,10.30,60|11.45,13.15,90": [(0, 1), (2.25, 3.75)],
    "start,end,duration (min)|0:45,1:45,60|12:45,14:45,120": [(0, 1), (12, 14)],
    # Days, months and years
    "Talk,Festival day,Start,End|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Talk,Day No.,Start,End|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Vortrag,Konferenztag,Beginn,Ende|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Vortrag,Tag,Beginn,Ende|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Jour du festival,Début,Fin|1,9:00,10:00|2,9:00,11:00": TWO_DAYS,
    "Show,Days,Start,End|a,Mon,9:00,10:00|b,Tue,9:00,11:00": TWO_DAYS,
    "day_of_week,start,end|0,9:00,10:00|1,9:00,11:00": TWO_DAYS,
    "Film,Year,Day rate,Trips per day,tag,Start,End|a,1999,90,1,x,9:00,10:00|b,2004,80,2,y,9:00,11:00": [
        (0, 1),
        (0, 2),
    ],
    "Week,Day,Start,End|1,7,9:00,10:00|2,8,9:00,11:00": TWO_DAYS,
    "Year,Date,Start,End|2025,31 Dec,9:00,10:00|2026,1 Jan,9:00,11:00": TWO_DAYS,
    "Day,Month,Year,Start,End|31,12,2025,9:00,10:00|1,1,2026,9:00,11:00": TWO_DAYS,
    "Tag,Monat,Beginn,Ende|31,Mai,9:00,10:00|1,Juni,9:00,11:00": TWO_DAYS,
    "arrival_month,arrival_day,nights|January,31,1|February,1,2": [(0, 24), (24, 72)],
    "Startjahr,Startmonat,Starttag,Endjahr,Endmonat,Endtag|2025,12,31,2026,1,2": [(0, 48)],
    "year,start_month,start_day,end_month,end_day|2024,2,28,3,1|2024,3,1,3,2": [(0, 48), (48, 72)],
    "month,start_day,end_day|1,30,31|2,1,3": [(0, 24), (48, 96)],
    "start_year,start_month,end_year,end_month|2025,12,2026,1": [(0, 31 * 24)],
    "start_day,start_hour,end_day,end_hour|1,9,1,10|2,9,2,11": TWO_DAYS,
    f"start_date,start_hour,end_date,end_hour|{D1},9,{D1},10|{D2},9,{D2},11": TWO_DAYS,
    "start_hour,start_minute,end_hour,end_minute|9,5,10,35|11,5,12,5": [(0, 1.5), (2, 3)],
    "end_day,end_month,start_day,start_month|2,1,1,1|4,1,2,1": [(0, 24), (24, 72)],
    "start_year,start_month,start_day,start_time,hours|2025,12,31,9:00,1|2026,1,1,9:00,2": TWO_DAYS,
    # am and pm
    "Start,AM/PM,End,AM/PM|11:00,AM,12:00,PM|1:00,PM,3:00,PM": [(0, 1), (2, 4)],
    "Start,End,start_period,end_period|11:00,12:00,a.m.,p.m.|1:00,3:00,p.m.,p.m.": [(0, 1), (2, 4)],
    f"Date,Start,,End,|{D1},11:00,am,12:00,pm|{D1},1:00,pm,3:00,pm": [(0, 1), (2, 4)],
    "Start,Start AM/PM,End,End AM/PM|11,AM,12,PM|1,PM,3,PM": [(0, 1), (2, 4)],
    "Start,AM/PM,End,AM/PM.1|9:00,AM,1:00,PM": [(0, 4)],
    "Start,End,Session|11:00,12:00,AM|13:00,15:00,PM": [(0, 1), (2, 4)],
    # Time zones
    f"start,end,Time Zone|{D1} 9:00,{D1} 10:00,Europe/Paris|{D1} 9:00,{D1} 11:00,Europe/London": [(0, 1), (1, 3)],
    f"date,start,hours,utc_offset|{D1},9:00,1,2|{D1},9:00,2,+01:00": [(0, 1), (1, 3)],
    "start,end,tz|9:00,10:00,EST|9:00,11:00,CST": [(0, 1), (1, 3)],
    f"start,start_tz,end,end_tz|{D1} 9:00,Tokyo Standard Time,{D1} 8:00,UTC": [(0, 8)],
    "start,end,timezone|2026-03-29 1:00,2026-03-29 4:00,Europe/Paris": [(0, 2)],
    f"start_utc,end_utc,timezone|{D1} 9:00,{D1} 10:00,Asia/Tokyo|{D2} 9:00,{D2} 11:00,UTC": TWO_DAYS,
    f"start,end,timezone|{D1}T09:00Z,{D1}T10:00Z,Asia/Tokyo|{D2}T09:00Z,{D2}T11:00Z,UTC": TWO_DAYS,
    f"start,end,zone|{D1} 9:00,{D1} 10:00,West|{D2} 9:00,{D2} 11:00,East": TWO_DAYS,
    f"Start,End,Zone|{D1} 9:00,{D1} 10:00,EST|{D1} 9:00,{D1} 11:00,CST": [(0, 1), (1, 3)],
    f"Start,End,Timezone|{D1} 9:00,{D1} 10:00,|{D2} 9:00,{D2} 11:00,n/a": TWO_DAYS,
    # Two rows of titles
    "Talk,Day,Time,|,,Start,End|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Talk,Day,Time,Time|Talk,Day,Start,End|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Timetable,,,|,Day,Time,|Talk,,From,To|a,1,9:00,10:00|b,2,9:00,11:00": TWO_DAYS,
    "Name,Shift,,Break,|,From,To,Start,End|a,8:00,9:00,8:10,8:20": [(0, 1)],
    "Name,Start,,,End,,|,Year,Month,Day,Year,Month,Day|a,2025,12,31,2026,1,2": [(0, 48)],
    "Key,Values,,,|name,start_month,start_day,end_month,end_day|a,1,31,2,2": [(0, 48)],
    # Outlook and Google Calendar
    "Subject,Start Date,Start Time,End Date,End Time,All day event,Reminder on/off,Reminder Date,Reminder Time,"
    "Show time as|a,5/13/2026,12:00:00 AM,5/14/2026,12:00:00 AM,True,True,5/12/2026,6:00:00 AM,3"
    "|b,5/14/2026,9:00:00 AM,5/14/2026,11:00:00 AM,False,False,5/14/2026,8:45:00 AM,2": [(0, 24), (33, 35)],
    "Subject,Start Date,Start Time,End Date,End Time,All Day Event|a,5/13/2026,,5/13/2026,,TRUE": [(0, 24)],
    f"Date,Start,End,All day|{D1},,,yes|{D2},9:00,11:00,": [(0, 24), (33, 35)],
    "Betreff,Beginnt am,Beginnt um,Endet am,Endet um,Ganztägiges Ereignis,Erinnerung Ein/Aus,Erinnerung am,"
    "Erinnerung um|a,13.5.2026,,14.5.2026,,Ein,Aus,12.5.2026,06:00:00"
    "|b,14.5.2026,09:00:00,14.5.2026,11:00:00,Aus,Ein,14.5.2026,08:45:00": [(0, 24), (33, 35)],
    "Objet,Début,Début,Fin,Fin,Journée entière,Date de rappel,Heure de rappel"
    "|a,13/5/2026,09:00:00,13/5/2026,10:00:00,Faux,13/5/2026,08:45:00": [(0, 1)],
    "Asunto,Fecha de comienzo,Comienzo,Fecha de finalización,Finalización,Todo el día,Fecha de aviso,Hora de aviso"
    "|a,13/5/2026,9:00:00,13/5/2026,10:00:00,Falso,13/5/2026,8:45:00": [(0, 1)],
    "Onderwerp,Begindatum,Begintijd,Einddatum,Eindtijd|a,13-5-2026,9:00:00,13-5-2026,10:00:00": [(0, 1)],
}

AS_WRITTEN = {
    "Vessel,LOA,Length,ETA,Service time|a,300,300,2,30|b,90,90,11,8": [(0, 30), (9, 17)],
    "start,length|2,30|11,8": [(0, 30), (9, 17)],
    "from,to,length|2,32,30|11,19,8": [(0, 30), (9, 17)],
    "first,last,length|2,31,30|11,18,8": [(0, 30), (9, 17)],
    "from,to,start,duration|7,90,2,30|4,80,11,8": [(0, 30), (9, 17)],
    "release,deadline,processing|2,90,30|11,80,8": [(0, 30), (9, 17)],
    "arrival,burst,waiting time|2,30,5|11,8,4": [(0, 30), (9, 17)],
    "From,To,Break Start,Break End|2,32,12,13|11,19,14,15": [(0, 30), (9, 17)],
    "In,Out,Lunch duration|2,32,1|11,19,1": [(0, 30), (9, 17)],
    "start,end,duration (s)|0:45,1:15,30|59:54,1:00:02,8": [(0, 30), (3549, 3557)],
    "start,end,length|0:45,1:15,0:00:30|75:54,76:02,0:00:08": [(0, 30), (4509, 4517)],
    "start,end,Length (sec)|0:45,1:15,30.4|0:54,1:02,7.7": [(0, 30), (9, 17)],
    "start,end,played|0:45,1:15,0:00:30|0:54,1:02,0:00:08": [(0, 30), (9, 17)],
    "start,end,days,tag|2,32,30,2|11,19,8,1": [(0, 30), (9, 17)],
    "Start (mm:ss),End (mm:ss)|0:45,1:15|0:54,1:02": [(0, 30), (9, 17)],
    "# name, size, arrival, duration|a 110 2 30|b 78 11 8": [(0, 30), (9, 17)],
    "// size; start; end|110\t2\t32|// late|78\t11\t19": [(0, 30), (9, 17)],
    "% size arrival duration|110 2 30|78 11 8": [(0, 30), (9, 17)],
}

REFUSED = {
    "Job,Length,Start,Work time|a,300,2,30|b,90,11,8": "duration_column='Length' or duration_column='Work time'",
    f"Name,Length,Arrival,Gone|a,300m,{D1} 6:00,{D1} 7:00": "'Length' and 'Gone'.*departure_column='Gone'",
    f"Name,Length (m),Arrival,Work (h)|a,300,{D1} 6:00,30": r"duration_column='Work \(h\)'",
    f"Name,Length (m),Arrival|a,300,{D1} 6:00": "if they are sizes, choose with departure_column",
    "Ship,Length,ETA|a,300,2": "found no departure column",
    "lower,upper,len|0,100,250|20,60,180": "duration_column='len' or departure_column='upper'",
    "From,To,Hours|8,16,7.5|9,17,7": "departure_column='To'",
    f"Arrival,Loading End,Gone|{D1} 6:00,{D1} 7:00,{D1} 9:00": "'Loading End' and 'Gone'",
    "Start,Loading End,Duration|6:00,7:00,3h": "departure_column='Loading End' or duration_column='Duration'",
    "Start,Cleaning duration,Minutes|6:00,10,90": "duration_column='Minutes'",
    "From,To,Loading Start,Loading End|8,16,9,10": "departure_column='To'",
    "Course,Meeting Days,Start,End|a,M,9:00,10:00|b,W,9:00,11:00": "'Meeting Days' may give each job's day",
    "Course,Pattern,Start,End|a,M/W/F,9:00,10:00|b,T/Th,9:00,11:00": "'Pattern' may give each job's day",
    "Month,Check-in,Nights|1,28,3|2,1,3": "'Month' may give each job's month",
    "Name,Start,End,|a,TBD,TBD,later|b,1,5,": "row 2, column 'Start'",
    "start_month,start_day,nights|1,3,1|NA,4,1|2,5,1": "row 3, column 'start_month\\+start_day'",
    "Start,Start AM/PM,Hours|9:00,AM,1|9:00,soon,1|TBD,PM,1|9:00,PM,1": "2 of 4 rows",
    "Name,Start,End|a,9:00,10:00|Sam": "row 3, column 'Start': is empty",
    "Start,Start AM/PM,Hours|9:00,früh,1|9:00,spät,1": "2 of 2 rows",
    "Course,Meets,Start,End|a,MWF,9:00,10:00|b,TR,9:00,11:00": "'Meets' may give each job's day",
    "Kurs,Tage,Beginn,Ende|a,Mo-Fr,9:00,10:00|b,Sa,9:00,11:00": "'Tage' may give each job's day",
    "Flight,Days,Start,End|a,12345,9:00,10:00|b,67,9:00,11:00": "'Days' may give each job's day",
    "Act,Festival Day,Start,End|a,First,9:00,10:00|b,Second,9:00,11:00": "'Festival Day'",
    "Route,Monday,Tuesday,Start,End|a,1,0,9:00,10:00|b,0,1,9:00,11:00": "'Monday'",
    "Week,Day,Start,End|1,Mon,9:00,10:00|2,Mon,9:00,11:00": "'Week' may give each job's week",
    "Day,Show date,Start,End|Mon,2026-05-04,9:00,10:00|Mon,2026-05-11,9:00,11:00": "'Show date'",
    "day,start,end|Mon,570,690|Mon,790,890|Tue,590,690": "'day' may give each job's day",
    "year,start_week,end_week|2025,10,14|2025,30,34|2026,12,15": "'year' may give each job's year",
    "Name,Start,End|a,9:00,10:00|Tuesday|b,9:00,11:00": "row 3: 'Tuesday' heads the jobs of one day",
    "Start,End,AM/PM|9:00,10:00,AM|9:00,11:00,PM": "'AM/PM' may give each job's am or pm",
    "Start,AM/PM,Hours|9:00,AM,1|9:00,PM,2": r"arrival_column='Start\+AM/PM'",
    f"Start date,Act,Doors,End|{D1},a,9:00,10:00|{D1},b,15:00,17:00": r"arrival_column='Start date\+Doors'",
    f"Date,Doors,Curtain,Minutes|{D1},19:00,20:00,90": "'Doors' and 'Curtain' could each be the arrival's clock time",
    f"start,end,home tz|{D1} 9:00,{D1} 10:00,UTC|{D1} 9:00,{D1} 11:00,CET": "'home tz' may give each job's time zone",
    f"start,end,tz|{D1} 9:00,{D1} 10:00,UTC|{D1} 9:00,{D1} 11:00,Mars": "row 3, column 'tz': 'Mars' is not a time zone",
    f"start,end,where|{D1} 9:00,{D1} 10:00,Europe/Paris|{D1} 9:00,{D1} 11:00,Europe/London": "'where' may give",
    "start,end,tz|9:00,10:00,Asia/Tokyo|9:00,11:00,Europe/Paris": "depends on the date",
    "start_year,start_month,start_day,nights|2026,1,3,1|2026,,4,1": "row 3",
    "Ship,Arrival,,Departure,|,Planned,Actual,Planned,Actual|a,1,2,3,4": "'Arrival Planned' and 'Arrival Actual'",
    "Ship,Planned,,Actual,|,ETA,ETD,ATA,ATD|a,1,2,3,4": "'Planned ETA' and 'Actual ATA'",
}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize("text", IN_HOURS)
def test_dates_and_clock_times_use_the_evidence(read, spans, text):
    assert spans(read(lines(text))) == [(begin * HOUR, end * HOUR) for begin, end in IN_HOURS[text]]


@pytest.mark.parametrize("text", AS_WRITTEN)
def test_numbers_and_seconds_use_the_evidence(read, spans, text):
    assert spans(read(lines(text))) == AS_WRITTEN[text]


@pytest.mark.parametrize("text", REFUSED)
def test_a_contradicted_guess_is_refused(read, text):
    with pytest.raises(InputError, match=REFUSED[text]):
        read(lines(text))


@pytest.mark.parametrize(
    ("text", "options", "hours"),
    [
        ("Plan Start,Plan End,Real Start,Real End|8:00,9:00,8:00,10:00", {"arrival_column": "Real Start"}, 2),
        ("Start,End,Break Start,Break End|8:00,16:00,12:00,13:00", {"arrival_column": "Break Start"}, 1),
        ("Start,End,Real Start,Real End|8:00,9:00,7:00,10:00", {"departure_column": "Real End"}, 3),
        ("a,b,c,d,e,f|2025,12,31,2026,1,2", {"arrival_column": "a+b+c", "departure_column": "d+e+f"}, 48),
        ("start_day,start_month,end_day,end_month|31,1,2,2", {"arrival_column": "start_day+start_month"}, 48),
        (f"Time,Date,End|23:00,{D1},{D2} 1:00", {"arrival_column": "Time+Date"}, 2),
        ("Start,AM/PM,End|9:00,PM,23:00", {"arrival_column": "Start+AM/PM"}, 2),
        (
            f"a,b,c,d|{D1} 9:00,Europe/Paris,{D1} 9:00,Europe/London",
            {"arrival_column": "a+b", "departure_column": "c+d"},
            1,
        ),
        ("From,To,Loading Start,Loading End|8:00,16:00,9:00,10:00", {"departure_column": "To"}, 8),
        ("From,To,Hours|8:00,16:00,7", {"duration_column": "Hours"}, 7),
    ],
)
def test_a_flag_settles_the_reading(read, spans, text, options, hours):
    assert spans(read(lines(text), **options)) == [(0, hours * HOUR)]


def test_naming_the_arrival_turns_a_refusal_into_a_notice(read):
    jobs = read("Meets,Start,End\nMWF,9:00,10:00\nTR,9:00,11:00", arrival_column="Start")
    assert "'Meets' varies, but was not applied" in jobs.source.notices[-1]


def test_times_in_one_zone_stay_on_its_clock(read):
    jobs = read(f"start,end,timezone\n{D1} 9:00,{D1} 10:00,Asia/Tokyo")
    assert jobs.spell_time(jobs.arrivals[0]) == f"{D1} 09:00"
