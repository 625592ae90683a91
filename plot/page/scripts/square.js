// The plan of the square: the jobs that are present at one time, each a dot.

import { clamp } from "./axis.js";
import { colour, DASHES, drawArrow, drawDot, fillBoxes, grown, strokeBoxes } from "./canvas.js";
import { everyJob, isPresent, jobs, peakLoad, plan, sectionAt, sections } from "./plan.js";
import { annotated, drawByKind, MAX_SHAPES, MOVED_COLOUR } from "./shapes.js";
import { acrossAxis, frames, isWithin, upAxis, view } from "./view.js";

const ORDINARY = 0;
const [xs, ys] = jobs.axes;

const dotRadius = () => clamp((50 * upAxis.whole) / upAxis.span / Math.sqrt(peakLoad), 1.5, 6);

function boxFrom(x, y, side) {
  const [left, right] = [acrossAxis.pixel(x), acrossAxis.pixel(x + side)];
  return { left, right, top: upAxis.pixel(y + side), bottom: upAxis.pixel(y) };
}

const boxOfDot = (job) => grown(boxFrom(xs[job], ys[job], 0), dotRadius());

function jobsPresent() {
  const isShown = (job) => isPresent(job, view.time) || (jobs.begins[job] === view.time && view.selected.includes(job));
  return everyJob.filter(
    (job) => isShown(job) && isWithin(frames.plan, acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job])),
  );
}

/** Returns the jobs whose violations are all with jobs that are absent now. They are drawn as ordinary ones. */
function dormantJobs() {
  const groups = plan.violations.map((violation) => violation.jobs);
  const dormant = new Set(groups.flat());
  const isActive = (group) => group.length === 1 || group.filter((job) => isPresent(job, view.time)).length > 1;
  for (const job of groups.filter(isActive).flat()) dormant.delete(job);
  return dormant;
}

function drawSquare(inView) {
  const section = sectionAt(view.time);
  if (section !== null) {
    const gap = boxFrom(sections.corners[0][section], sections.corners[1][section], sections.clearances[section]);
    fillBoxes([gap], colour("clearance"));
    strokeBoxes([gap], colour("clearance-edge"));
  }
  if (plan.least && inView.length <= MAX_SHAPES) {
    const margins = inView.map((job) => boxFrom(xs[job] - plan.least / 2, ys[job] - plan.least / 2, plan.least));
    fillBoxes(margins, colour("keep-clear"));
  }
  const dormant = dormantJobs();
  drawByKind(inView, boxOfDot, drawDots, (job) => (dormant.has(job) ? ORDINARY : jobs.kinds[job]));
}

function annotateSquare(inView, focused) {
  for (const job of annotated(inView, focused, jobs.origins)) drawOrigin(job);
  for (const job of focused) {
    drawDot(acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), dotRadius() + 3, "transparent", colour("ink"));
  }
}

function drawDots(group, hexColour) {
  for (const job of group) drawDot(acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), dotRadius(), hexColour);
}

function drawOrigin(job) {
  const before = boxFrom(...jobs.origins.get(job), 0);
  strokeBoxes([grown(before, dotRadius())], MOVED_COLOUR, 1, DASHES);
  drawArrow(before.left, before.top, acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), MOVED_COLOUR);
}

export const square = { jobsInView: jobsPresent, boxOf: boxOfDot, draw: drawSquare, annotate: annotateSquare };
