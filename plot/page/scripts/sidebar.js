// The search, the selected job's card, and the lists in which each entry jumps to its place in the plan.

import { canvas } from "./canvas.js";
import { jobCard, spellMove } from "./card.js";
import { byId, element, fill } from "./dom.js";
import { cellOf, jobs, plan } from "./plan.js";
import { jobsMatching, matchingColumn } from "./search.js";
import { changed, jumpTo, view } from "./view.js";
import { captionOf, labelOf, shortened, spellCount, spellMoment } from "./wording.js";

const [ENTRIES_AT_FIRST, ENTRIES_ADDED] = [8, 50];
const NAMES_LISTED = 3;

/** Returns whether the window is narrow, so that the card lies over the page and the lists are far from the plan. */
const isCardFloating = () => getComputedStyle(byId("selected")).position === "fixed";

/** Selects one job and shows its card, or selects none. No entry of a list is marked after that. */
export function select(job) {
  view.selected = job === null ? [] : [job];
  document.querySelector(".entry[aria-current]")?.removeAttribute("aria-current");
  const card = byId("selected");
  fill(card, job === null ? [] : [closeButton(), ...jobCard(job)]);
  changed();
  if (job === null) return;
  card.scrollTop = 0;
  if (isCardFloating()) canvas.scrollIntoView(); // or the card would cover the plan
}

function closeButton() {
  const button = element("button.close", "×");
  button.setAttribute("aria-label", "Close the card");
  button.addEventListener("click", () => select(null));
  return button;
}

/** Goes to an entry, which has `jobs` and a `time`, marks its button, and shows the card of its first job. */
function follow(entry, button) {
  select(entry.jobs[0]);
  jumpTo(entry.jobs, entry.time);
  button.setAttribute("aria-current", "true");
  if (!isCardFloating()) button.scrollIntoView({ block: "nearest" });
  changed();
}

function entryButton(entry) {
  const detail = element("span.note", entry.detail ?? `at ${spellMoment(entry.time)}`);
  const button = element(
    "button.entry",
    element("span", shortened(entry.title, 200)),
    element("b", entry.figure ?? ""),
    detail,
  );
  button.disabled = !entry.jobs.length;
  button.addEventListener("click", () => follow(entry, button));
  return button;
}

/** Fills a list with the entries of its first items, and a button for more. */
function showList(id, heading, items, entryOf = (item) => item) {
  const more = element("button.more");
  let count = 0;
  const extend = (added) => {
    more.before(...items.slice(count, count + added).map((item) => entryButton(entryOf(item))));
    count += added;
    more.textContent = `Show more (${spellCount(items.length - count)})`;
    if (count >= items.length) more.remove();
  };
  more.addEventListener("click", () => extend(ENTRIES_ADDED));
  fill(byId(id), items.length ? [element("h2", heading), more] : []);
  extend(ENTRIES_AT_FIRST);
}

const jobEntry = (job) => ({ title: captionOf(job), jobs: [job], time: jobs.begins[job] });
const leftOutEntry = (job) => ({
  ...jobEntry(job),
  detail: [`arrives ${spellMoment(jobs.begins[job])}`, jobs.waits.get(job), jobs.reasons.get(job)]
    .filter(Boolean)
    .join("; "),
});
const violationEntry = (violation) => {
  const names = violation.jobs.slice(0, NAMES_LISTED).map((job) => labelOf(job));
  const more = violation.jobs.length > NAMES_LISTED ? ", …" : "";
  return names.length ? { ...violation, title: `${violation.title}: ${names.join(", ")}${more}` } : violation;
};
const moveEntry = (job) => ({
  ...jobEntry(job),
  detail: [spellMove(job), jobs.reasons.get(job)].filter(Boolean).join("; "),
});

/** Returns the entry of a job that was found, with the cell that holds the text unless its name does. */
function matchEntry(job, text) {
  const [entry, column] = [jobEntry(job), matchingColumn(job, text)];
  if (column < 0) return entry;
  const cell = shortened(`${plan.input.titles[column]}: ${cellOf(job, column)}`, 120);
  return { ...entry, detail: `${cell} · at ${spellMoment(entry.time)}` };
}

/** Follows the match after the one that is marked, or else the first. */
function followNextMatch() {
  const list = byId("matches");
  const marked = list.querySelector("[aria-current]");
  if (marked?.nextElementSibling?.matches(".more")) marked.nextElementSibling.click();
  (marked?.nextElementSibling ?? list.querySelector(".entry"))?.click();
}

function setUpSearch() {
  const box = byId("search");
  box.addEventListener("input", () => {
    const text = box.value.trim();
    const matches = text ? jobsMatching(text) : [];
    showList("matches", `Found ${spellCount(matches.length)}`, matches, (job) => matchEntry(job, text));
    if (text && !matches.length) fill(byId("matches"), [element("h2", "No job has that text in any column")]);
    byId("matches").parentElement.scrollTop = 0;
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && followNextMatch());
}

export function setUpSidebar() {
  showList("violations", `Violations (${spellCount(plan.violations.length)})`, plan.violations, violationEntry);
  showList("left-out", `Left out (${spellCount(jobs.waits.size)})`, [...jobs.waits.keys()], leftOutEntry);
  showList("moves", `Moves (${spellCount(jobs.moved.length)})`, jobs.moved, moveEntry);
  showList("tightest", "Tightest moments", plan.tightest);
  setUpSearch();
}
