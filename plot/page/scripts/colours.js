// Colouring the jobs by a column of the input: a colour for each frequent value, or for each range of numbers or dates.

import { cellOf, everyJob } from "./plan.js";
import { shortened, spellCount } from "./wording.js";

/** These have no red or orange, which mark violations. */
const CATEGORY_COLOURS = [
  "#2f74c0",
  "#2e9e4f",
  "#9558d0",
  "#17b3c9",
  "#e87fbc",
  "#8a5a3c",
  "#e0b000",
  "#9bc22e",
  "#1b2a6b",
];
const RANGE_COLOURS = ["#e8c91a", "#6cc24a", "#1f9e9a", "#3563b0", "#46106b"];
const [OTHER_COLOUR, EMPTY_COLOUR] = ["#7d8791", "#c9ced4"];
/** A column is ordered if this share of its filled cells are numbers, or are dates. The rest count as "other". */
const ORDERED_SHARE = 0.9;
const KEY_CHARACTERS = 28;

/**
 * Returns the `keys` of the legend, each with a `text` and a `colour`, and `keyOf`, which gives each job's key by index.
 */
export function colouringBy(column) {
  const cells = everyJob.map((job) => cellOf(job, column).trim());
  const counts = new Map();
  for (const cell of cells) if (cell) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const ordered = inOrder(counts);
  const groups = ordered && counts.size > RANGE_COLOURS.length ? ranges(ordered, counts) : categories(counts, ordered);
  const grouped = new Set(groups.flatMap((group) => group.values));
  const others = [...counts.keys()].filter((value) => !grouped.has(value));
  if (others.length) groups.push({ text: `${spellCount(others.length)} other`, colour: OTHER_COLOUR, values: others });
  if (cells.includes("")) groups.push({ text: "empty", colour: EMPTY_COLOUR, values: [""] });
  const keyOfValue = new Map(groups.flatMap((group, key) => group.values.map((value) => [value, key])));
  return { keys: groups, keyOf: Uint8Array.from(cells, (cell) => keyOfValue.get(cell)) };
}

/** Returns the values from low to high if they are numbers, or dates that begin with the year. Otherwise null. */
function inOrder(counts) {
  const values = [...counts.keys()];
  const countOf = (some) => some.reduce((sum, value) => sum + counts.get(value), 0);
  const isMost = (some) => some.length > 0 && countOf(some) >= ORDERED_SHARE * countOf(values);
  const dates = values.filter((value) => /^(\d{4}-\d\d-\d\d|\d\d:\d\d)/.test(value));
  if (isMost(dates)) return dates.sort();
  const hasDecimalComma = values.some((value) => /^[-−+]?[\d. ]+,(\d\d?|\d{4,})(\D|$)/.test(value));
  const numbers = new Map(values.map((value) => [value, numberIn(value, hasDecimalComma)]));
  const numeric = values.filter((value) => Number.isFinite(numbers.get(value)));
  return isMost(numeric) ? numeric.sort((one, other) => numbers.get(one) - numbers.get(other)) : null;
}

/** Returns the number in a cell such as "1,200.5", "9,5" or "12 m", or NaN. */
function numberIn(cell, hasDecimalComma) {
  const digits = cell
    .replace(/(\s+\p{L}{1,3}|\s*(m|ft|t|%))$/u, "")
    .replace(/\s/g, "")
    .replace("−", "-");
  return Number((hasDecimalComma ? digits.replace(/\./g, "").replace(",", ".") : digits.replace(/,/g, "")) || "none");
}

/** Returns the most frequent values, each as a group. */
function categories(counts, ordered) {
  const byCount = () => [...counts.keys()].sort((one, other) => counts.get(other) - counts.get(one));
  return (ordered ?? byCount()).slice(0, CATEGORY_COLOURS.length).map((value, k) => ({
    text: shortened(value, KEY_CHARACTERS),
    colour: CATEGORY_COLOURS[k],
    values: [value],
  }));
}

/** Returns ranges of the values, with about as many jobs in each, and named by their first and last cell. */
function ranges(ordered, counts) {
  let jobsLeft = ordered.reduce((sum, value) => sum + counts.get(value), 0);
  let next = 0;
  return RANGE_COLOURS.flatMap((colour, k) => {
    const [share, values] = [jobsLeft / (RANGE_COLOURS.length - k), []];
    for (let taken = 0; taken < share && next < ordered.length; next++) {
      values.push(ordered[next]);
      taken += counts.get(ordered[next]);
      jobsLeft -= counts.get(ordered[next]);
    }
    const ends = new Set([values[0], values[values.length - 1]]);
    return values.length
      ? { text: [...ends].map((end) => shortened(end, KEY_CHARACTERS)).join(" to "), colour, values }
      : [];
  });
}
