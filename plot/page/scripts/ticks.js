// Round values at which to mark an axis. A tick has a `value`, a `label`, and `major` if it begins a day.

import { stretches } from "./clock.js";
import { plan } from "./plan.js";
import { DAY, dateOf, HOUR, isDated, MINUTE, spellClock, spellDay, spellMonth, spellNumber } from "./wording.js";

const MONTH = 30.44 * DAY;
const FIRST_MONDAY = 4 * DAY;
const TIME_STEPS = [
  ...[0.1, 0.2, 0.5, 1, 2, 5, 15, 30],
  ...[1, 2, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 3, 7, 14].map((count) => count * DAY),
];

/** Returns the least of 1, 2 and 5 times a power of ten that is not below the value. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
}

function multiplesOf(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** Returns ticks between two values, at most about `count` of them. */
export function numberTicks(low, high, count) {
  const values = multiplesOf(roundStep((high - low) / Math.max(count, 1)), low, high);
  return values.map((value) => ({ value, label: spellNumber(value, 14) }));
}

export function timeTicks(low, high, count) {
  if (!isDated) return numberTicks(low, high, count);
  const least = (high - low) / Math.max(count, 1);
  return stretches.flatMap(({ begin, end, offset }) => {
    const [from, to] = [Math.max(low, begin), Math.min(high, end)];
    const ticks = from <= to ? wallTicks(from + offset, to + offset, least) : [];
    return ticks.map((tick) => ({ ...tick, value: tick.value - offset })).filter(({ value }) => value < end);
  });
}

/** Returns ticks between two wall times, at least so far apart. */
function wallTicks(low, high, least) {
  const step = TIME_STEPS.find((candidate) => candidate >= least);
  if (!step) return monthTicks(low, high, least / MONTH);
  const shift = step >= 7 * DAY ? FIRST_MONDAY : 0;
  return multiplesOf(step, low - shift, high - shift).map((multiple) => {
    const value = multiple + shift;
    const major = value % DAY === 0 && (value !== 0 || plan.time.kind !== "clock");
    return { value, major, label: major ? spellDay(value) : spellClock(value) };
  });
}

function monthTicks(low, high, leastMonths) {
  const step = [1, 2, 3, 6, 12].find((months) => months >= leastMonths) ?? 12 * roundStep(leastMonths / 12);
  const [first, last] = [low, high].map(dateOf).map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  return multiplesOf(step, first + 1, last).map((month) => {
    const value = new Date(0).setUTCFullYear(0, month) / 1000;
    return { value, label: step < 12 ? spellMonth(value) : String(month / 12) };
  });
}
