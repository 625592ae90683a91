// The plan of the square: the jobs that are present at one time, each a dot.

import { clamp } from "./axis.js";
import { colour, DASHES, drawArrow, drawDot, fillBoxes, grown, strokeBoxes } from "./canvas.js";
import { everyJob, hasPosition, isPresent, jobs, peakLoad, plan, sectionAt, sections } from "./plan.js";
import { annotated, drawJobs, MAX_SHAPES, MOVED_COLOUR, ORDINARY } from "./shapes.js";
import { acrossAxis, frames, isWithin, upAxis, view } from "./view.js";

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

/** Returns the jobs that are too near only to jobs that are absent now. They are drawn as ordinary ones. */
function dormantJobs() {
  const jobsOf = (violations) => violations.flatMap((violation) => violation.jobs);
  const dormant = new Set(jobsOf(plan.violations));
  const isActive = ({ needsTwo, jobs }) => !needsTwo || jobs.filter((job) => isPresent(job, view.time)).length > 1;
  for (const job of jobsOf(plan.violations.filter(isActive))) dormant.delete(job);
  return dormant;
}

function drawSquare(inView) {
  const section = sectionAt(view.time);
  if (section !== null) {
    const box = boxFrom(sections.corners[0][section], sections.corners[1][section], sections.clearances[section]);
    fillBoxes([box], colour("clearance"));
    strokeBoxes([box], colour("clearance-edge"));
  }
  if (plan.least && inView.length <= MAX_SHAPES) {
    const margins = inView
      .filter(hasPosition)
      .map((job) => boxFrom(xs[job] - plan.least / 2, ys[job] - plan.least / 2, plan.least));
    fillBoxes(margins, colour("margins"));
  }
  const dormant = dormantJobs();
  drawJobs(inView, boxOfDot, drawDots, ringDots, (job) => (dormant.has(job) ? ORDINARY : jobs.kinds[job]));
  for (const job of annotated(inView, jobs.origins)) drawOrigin(job);
}

function drawFocusInSquare(focused) {
  for (const job of focused) if (jobs.origins.has(job)) drawOrigin(job);
  ringDots(focused, colour("ink"), 4);
}

function ringDots(group, style, by = 2) {
  for (const job of group)
    drawDot(acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), dotRadius() + by, "transparent", style);
}

function drawDots(group, hexColour) {
  for (const job of group) drawDot(acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), dotRadius(), hexColour);
}

function drawOrigin(job) {
  const before = boxFrom(...jobs.origins.get(job), 0);
  strokeBoxes([grown(before, dotRadius())], MOVED_COLOUR, 1, DASHES);
  drawArrow(before.left, before.top, acrossAxis.pixel(xs[job]), upAxis.pixel(ys[job]), MOVED_COLOUR);
}

export const square = { jobsInView: jobsPresent, boxOf: boxOfDot, draw: drawSquare, drawFocus: drawFocusInSquare };
