// A job's card: where and when it stands, its violations, its tightest neighbours, and its row of the input.

import { byId, element, fill } from "./dom.js";
import { tightestNeighbours } from "./neighbours.js";
import { bandAt, cellOf, hasPosition, jobs, lookOf, plan } from "./plan.js";
import {
  captionOf,
  labelOf,
  shortened,
  spellDuration,
  spellLength,
  spellMark,
  spellMoment,
  spellPoint,
  spellTime,
} from "./wording.js";

const [NEIGHBOURS_LISTED, VIOLATIONS_LISTED] = [4, 4];
/** The most cells that the tooltip lists, and the most characters of each. */
const [TOOLTIP_CELLS, TOOLTIP_CHARACTERS] = [14, 120];

const spellPosition = (job) =>
  hasPosition(job) ? (jobs.truePositions.get(job) ?? spellPoint(jobs.axes.map((axis) => axis[job]))) : "none";

/** An older JSON plan does not say where a job moved from. */
export const spellMove = (job) =>
  `${jobs.origins.has(job) ? `from ${spellPoint(jobs.origins.get(job))} ` : ""}to ${spellPosition(job)}`;

export const spellRange = ([low, high]) =>
  `${bandAt(low) === bandAt(high) ? spellMark(low) : spellPoint([low])} to ${spellPoint([high])}`;

function table(heading, rows) {
  const cells = rows.flatMap(([term, value]) => [element("dt", term), element("dd", value)]);
  return rows.length ? [element("h4", heading), element("dl", ...cells)] : [];
}

function facts(job) {
  const [centre, half] = [jobs.axes[0][job], jobs.halves[job]];
  const departure = Math.max(jobs.ends[job] - plan.hold, jobs.begins[job]);
  const [, preferred, cost] = jobs.preferred.get(job) ?? [];
  const rows = [
    [plan.position.title, spellPosition(job)],
    half > 0 &&
      hasPosition(job) &&
      !jobs.truePositions.has(job) && ["edges", spellRange([centre - half, centre + half])],
    jobs.waits.get(job) && ["in this plan", jobs.waits.get(job)],
    jobs.zones.has(job) && ["zone", spellRange(jobs.zones.get(job))],
    preferred && ["preferred", preferred],
    preferred && hasPosition(job) && ["cost", cost],
    jobs.origins.has(job) && ["moved from", spellPoint(jobs.origins.get(job))],
    jobs.reasons.has(job) && ["because", jobs.reasons.get(job)],
    ["arrives", spellTime(jobs.begins[job])],
    ["departs", spellTime(departure)],
    ["stays", spellDuration(departure - jobs.begins[job])],
    plan.hold && ["held until", spellTime(jobs.ends[job])],
  ];
  return rows.filter(Boolean);
}

/** Returns the rows of the tightest neighbours, and one that says so if the list ends within a tie. */
function neighbours(job) {
  const rows = tightestNeighbours(job, NEIGHBOURS_LISTED + 1).map(({ other, clearance, time }) => ({
    name: other === null ? "a wall" : shortened(labelOf(other), 40),
    length: spellLength(clearance),
    when: other === null ? "" : ` at ${spellMoment(time)}`,
  }));
  const [last, next] = rows.slice(NEIGHBOURS_LISTED - 1);
  const tie = next && next.length === last.length ? [["and more", next.length]] : [];
  return [...rows.slice(0, NEIGHBOURS_LISTED).map(({ name, length, when }) => [name, length + when]), ...tie];
}

const inputCells = (job) => plan.input.titles.map((title, column) => [title, cellOf(job, column)]);

/** Returns the elements of a card with these cells of the input. Text longer than `most` characters is shortened. */
export function jobCard(job, cells = inputCells(job), most = Infinity) {
  const violations = plan.violations.filter((violation) => violation.jobs.includes(job)).slice(0, VIOLATIONS_LISTED);
  return [
    element("h3", shortened(captionOf(job), most)),
    ...violations.map((violation) => element("p.fault", shortened(violation.detail, 2 * most))),
    ...table(lookOf(job).legend, facts(job)),
    ...table("Clearance to neighbours", neighbours(job)),
    ...table(
      "Input row",
      cells.map((pair) => pair.map((text) => shortened(text, most))),
    ),
  ];
}

/** Fills the tooltip with a job's card. It lists as many filled cells as fit in the window, and counts the rest. */
export function showCardAsTooltip(job) {
  const [tooltip, cells] = [byId("tooltip"), inputCells(job).filter(([, cell]) => cell.trim())];
  for (let count = Math.min(cells.length, TOOLTIP_CELLS); count >= 0; count--) {
    const rest = count < cells.length ? [element("p.note", `${cells.length - count} more: click the job for all`)] : [];
    fill(tooltip, [...jobCard(job, cells.slice(0, count), TOOLTIP_CHARACTERS), ...rest]);
    if (tooltip.scrollHeight <= tooltip.clientHeight) return;
  }
}
