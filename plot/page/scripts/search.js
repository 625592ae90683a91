// Finding jobs by any part of their id, their name or a cell of their row, whatever the case and the accents.

import { cellOf, everyJob, jobs, plan } from "./plan.js";

const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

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
  const wanted = folded(text);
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
