// Numbers, times and the user's text, spelled for a reader.

import { offsetAt, timesAt } from "./clock.js";
import { bandAt, cellOf, jobs, plan } from "./plan.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
export const isDated = plan.time.kind !== "number";
const TITLE_CHARACTERS = 40;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

export const dateOf = (seconds) => new Date(Math.round(seconds * 1000));
export const spellCount = (count) => count.toLocaleString("en");
export const spellNumber = (value, digits = 4) => String(Number(value.toPrecision(digits))).replace(/^-/, "−");

/** Returns a length on the position axis, without the noise that subtracting floats leaves around zero. */
export function spellLength(length) {
  const noise = 1e-15 * Math.max(...plan.walls.map(Math.abs));
  return spellNumber(Math.abs(length) < noise ? 0 : length, Math.abs(length) < 1e4 ? 4 : 12);
}

/** Positions are rounded to this unit, which is about a ten-millionth of the range. */
const POSITION_UNIT = 10 ** (Math.floor(Math.log10(plan.walls[1] - plan.walls[0])) - 7);

/** Returns a place on the axis in the marks of its line. */
export const spellMark = (at) => spellNumber(Math.round((at + bandAt(at).shift) / POSITION_UNIT) * POSITION_UNIT, 14);

export function spellPoint(coordinates) {
  const [text, { name }] = [coordinates.map(spellMark).join(", "), bandAt(coordinates[0])];
  return coordinates.length > 1 ? `(${text})` : text + (name && ` on ${name}`);
}

/** Returns "14:05", with the seconds and their fraction only if there are any. */
export const spellClock = (seconds) =>
  dateOf(seconds)
    .toISOString()
    .slice(-13, -1)
    .replace(/(:00)?\.000$/, "");

export const spellMonth = (seconds) => `${MONTHS[dateOf(seconds).getUTCMonth()]} ${dateOf(seconds).getUTCFullYear()}`;

/** Returns "Mon 4 May", or "day 2" where the input has clock times only. */
export function spellDay(seconds) {
  if (plan.time.kind === "clock") return `day ${Math.floor(seconds / DAY) + 1}`;
  const date = dateOf(seconds);
  return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

/** Returns a time on the jobs' clock. It names the clock if that is UTC, or shows this time twice in a night. */
export function spellTime(time) {
  if (!isDated) return spellNumber(time, 14);
  const offset = offsetAt(time);
  const wall = time + offset;
  const zone = timesAt(wall).length > 1 ? `${offset < 0 ? "−" : "+"}${spellClock(Math.abs(offset))}` : "";
  const clock = spellClock(wall) + (plan.time.isUtc ? " UTC" : zone);
  if (plan.time.kind === "clock") return clock + (0 <= wall && wall < DAY ? "" : ` on ${spellDay(wall)}`);
  return `${spellDay(wall)} ${dateOf(wall).getUTCFullYear()} ${clock}`;
}

/** Returns a time for use in a sentence, where a bare number would not read as one. */
export const spellMoment = (time) => (isDated ? "" : "time ") + spellTime(time);

export function spellDuration(length) {
  if (!isDated || !length) return spellNumber(length, 10);
  const seconds = Math.round(length * 1000) / 1000;
  const parts = [
    [Math.floor(seconds / DAY), "d"],
    [Math.floor((seconds % DAY) / HOUR), "h"],
    [Math.floor((seconds % HOUR) / MINUTE), "min"],
    [seconds % MINUTE, "s"],
  ];
  return parts.flatMap(([count, unit]) => (count ? `${spellNumber(count, 9)} ${unit}` : [])).join(" ");
}

export const titleOf = (column) => shortened(plan.input.titles[column], TITLE_CHARACTERS) || `column ${column + 1}`;

/** Returns a job's cell in a column, or with no column the shortest text that tells it from every other job. */
export function labelOf(job, column = null) {
  if (column !== null) return cellOf(job, column).trim();
  return jobs.namesakes.has(job) ? captionOf(job) : jobs.names[job] || jobs.ids[job];
}

/** Returns a job's id, after its name if it has one. */
export const captionOf = (job) => (jobs.names[job] ? `${jobs.names[job]} (${jobs.ids[job]})` : jobs.ids[job]);

/** Returns the text with escapes for the characters that would be invisible, or would reorder what follows. */
export const visible = (text) =>
  text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Returns the text with its middle cut if it is longer than `most`, since ids often differ only at one end. */
export function shortened(text, most) {
  if (text.length <= most) return text;
  const kept = (most - 1) >> 1;
  return `${text.slice(0, kept).replace(/\p{Cs}$/u, "")}…${text.slice(-kept).replace(/^\p{Cs}/u, "")}`;
}
