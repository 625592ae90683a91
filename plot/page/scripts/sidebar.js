// The search, the selected job's card, and the lists in which each entry jumps to its place in the plan.

import { canvas } from "./canvas.js";
import { jobCard, spellPosition } from "./card.js";
import { byId, element, fill } from "./dom.js";
import { jobs, jobsMatching, plan } from "./plan.js";
import { changed, jumpTo, view } from "./view.js";
import { shortened, spellCount, spellMoment, spellPoint } from "./wording.js";

const [ENTRIES_AT_FIRST, ENTRIES_ADDED] = [8, 50];

/** Selects one job and shows its card, or selects none. */
export function select(job) {
  view.selected = job === null ? [] : [job];
  fill(byId("selected"), job === null ? [] : jobCard(job));
  if (job !== null) byId("selected").parentElement.scrollTop = 0;
  changed();
}

/** Goes to an entry, which has `jobs` and a `time`. One that `opensCard` is about a single job. */
function follow(entry) {
  if (entry.opensCard) select(entry.jobs[0]);
  jumpTo(entry.jobs, entry.time);
  canvas.scrollIntoView({ block: "nearest" });
  changed();
}

function entryButton(entry) {
  const detail = element("span.note", entry.detail ?? `at ${spellMoment(entry.time)}`);
  const button = element(
    "button",
    element("span", shortened(entry.title, 200)),
    element("b", entry.figure ?? ""),
    detail,
  );
  button.disabled = !entry.jobs.length;
  button.addEventListener("click", () => follow(entry));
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

const jobEntry = (job) => ({ title: jobs.ids[job], jobs: [job], time: jobs.begins[job] });
const matchEntry = (job) => ({ ...jobEntry(job), opensCard: true });
const moveEntry = (job) => ({
  ...jobEntry(job),
  detail: `from ${spellPoint(jobs.origins.get(job))} to ${spellPosition(job)}`,
});

function setUpSearch() {
  const box = byId("search");
  let [matches, current] = [[], -1];
  box.addEventListener("input", () => {
    const text = box.value.trim();
    [matches, current] = [text ? jobsMatching(text) : [], -1];
    showList("matches", `Found ${spellCount(matches.length)}`, matches, matchEntry);
    if (text && !matches.length) fill(byId("matches"), [element("h2", "No id holds that text")]);
    box.nextElementSibling.scrollTop = 0;
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !matches.length) return;
    current = (current + 1) % matches.length;
    follow(matchEntry(matches[current]));
  });
}

export function setUpSidebar() {
  const moved = [...jobs.origins.keys()];
  showList("violations", `Violations (${spellCount(plan.violations.length)})`, plan.violations);
  showList("moves", `Moves (${spellCount(moved.length)})`, moved, moveEntry);
  showList("tightest", "Tightest moments", plan.tightest);
  setUpSearch();
}
