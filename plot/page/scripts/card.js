// A job's card: where and when it stands, its violations, its tightest neighbours, and its row of the input.

import { element } from "./dom.js";
import { hasPosition, jobs, lookOf, plan, tightestNeighbours } from "./plan.js";
import { shortened, spellDuration, spellLength, spellMoment, spellPoint, spellTime } from "./wording.js";

const [NEIGHBOURS_LISTED, VIOLATIONS_LISTED] = [3, 4];

export const spellPosition = (job) =>
  hasPosition(job) ? (jobs.truePositions.get(job) ?? spellPoint(jobs.axes.map((axis) => axis[job]))) : "none";

const spellRange = (ends) => ends.map((end) => spellPoint([end])).join(" to ");

function table(heading, rows) {
  const cells = rows.flatMap(([term, value]) => [element("dt", term), element("dd", value)]);
  return rows.length ? [element("h4", heading), element("dl", ...cells)] : [];
}

function facts(job) {
  const [centre, half] = [jobs.axes[0][job], jobs.halves[job]];
  const rows = [
    [plan.position.title, spellPosition(job)],
    half > 0 && !jobs.truePositions.has(job) && ["edges", spellRange([centre - half, centre + half])],
    jobs.zones.has(job) && ["zone", spellRange(jobs.zones.get(job))],
    jobs.origins.has(job) && ["moved from", spellPoint(jobs.origins.get(job))],
    ["arrives", spellTime(jobs.begins[job])],
    ["departs", spellTime(jobs.ends[job])],
    ["stays", spellDuration(jobs.ends[job] - jobs.begins[job])],
  ];
  return rows.filter(Boolean);
}

function neighbours(job) {
  return tightestNeighbours(job)
    .slice(0, NEIGHBOURS_LISTED)
    .map(({ other, gap, time }) => {
      if (other === null) return ["a wall", spellLength(gap)];
      return [shortened(jobs.ids[other], 40), `${spellLength(gap)} at ${spellMoment(time)}`];
    });
}

/** Returns the elements of the card. Text longer than `most` characters is shortened. */
export function jobCard(job, most = Infinity) {
  const violations = plan.violations.filter((violation) => violation.jobs.includes(job)).slice(0, VIOLATIONS_LISTED);
  const cells = plan.input.titles.map((title, k) => [title, plan.input.rows[job][k] ?? ""]);
  return [
    element("h3", shortened(jobs.ids[job], most)),
    ...violations.map((violation) => element("p.fault", shortened(violation.detail, most))),
    ...table(lookOf(job).legend, facts(job)),
    ...table("Gaps to its tightest neighbours", neighbours(job)),
    ...table(
      "Input row",
      cells.map((pair) => pair.map((text) => shortened(text, most))),
    ),
  ];
}
