// Finding jobs by any part of their id, their name or a cell of their row, whatever the case and the accents.

import { cellOf, everyJob, jobs, plan } from "./plan.js";

/** The letters that Unicode does not split into a plain letter and an accent, as they are typed without their key. */
const PLAIN_LETTERS = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
  ð: "d",
  đ: "d",
  ħ: "h",
  ı: "i",
  ł: "l",
  ŋ: "n",
  ø: "o",
  ŧ: "t",
  ς: "σ",
};

/** Returns the text in small plain letters, with one kind of dash, and without quotes or invisible characters. */
const folded = (text) =>
  text
    .replace(/[\p{Quotation_Mark}\p{Cf}`´ʻʼ′]/gu, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/\p{Dash}/gu, "-")
    .replace(/[ß-ς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);

/** Each job's id, name and cells as one folded text, with a line for each. Made at the first search. */
let searchTexts = null;

/**
 * Returns the jobs that hold every word of the text. First come those whose id or name is the text, then those where
 * it begins so, then those where any cell holds the whole text, and then the rest.
 */
export function jobsMatching(text) {
  searchTexts ??= everyJob.map((job) =>
    folded([jobs.ids[job], jobs.names[job], ...(plan.input.rows[job] ?? [])].join("\n")),
  );
  const wanted = folded(text).trim();
  if (!wanted) return [];
  const [words, ranks] = [wanted.split(/\s+/), [[], [], [], []]];
  for (const job of everyJob) {
    if (!words.every((word) => searchTexts[job].includes(word))) continue;
    const names = searchTexts[job].split("\n", 2);
    const tests = [
      names.includes(wanted),
      names.some((name) => name.startsWith(wanted)),
      searchTexts[job].includes(wanted),
      true,
    ];
    ranks[tests.indexOf(true)].push(job);
  }
  return ranks.flat();
}

/** Returns the first column in which a job was found, or -1 if its id or name holds the text. */
export function matchingColumn(job, text) {
  const holds = (cell) => folded(cell).includes(folded(text));
  if (holds(jobs.ids[job]) || holds(jobs.names[job] ?? "")) return -1;
  return plan.input.titles.findIndex((_, column) => holds(cellOf(job, column)));
}
