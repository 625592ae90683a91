// The plan of the line: time runs across and position upward, and each job is a bar, or a box of its true width.

import { clamp } from "./axis.js";
import { colour, DASHES, drawArrow, fillBoxes, grown, strokeBoxes, strokeLine } from "./canvas.js";
import { bands, everyJob, hasPosition, jobs, peakLoad, plan, sectionFrom, sections } from "./plan.js";
import { annotated, drawJobs, MAX_SHAPES, MOVED_COLOUR, TINT, TINT_BY_COLUMN } from "./shapes.js";
import { frames, timeAxis, upAxis, view } from "./view.js";

const [THINNEST_BAR, THICKEST_BAR] = [1, 7];
/** A box of fewer pixels than this, either way, is drawn solid. A larger one is tinted, and can hold its label. */
const LEAST_TINTED = 8;
const positions = jobs.axes[0];

/** Returns the box of a stretch of time and positions. It is cut off just out of sight, as huge ones draw badly. */
function boxBetween(begin, end, low, high) {
  const { left, right, top, bottom } = frames.plan;
  return {
    left: Math.max(timeAxis.pixel(begin), left - 9),
    right: Math.min(timeAxis.pixel(end), right + 9),
    top: clamp(upAxis.pixel(high), top - 9, bottom + 9),
    bottom: clamp(upAxis.pixel(low), top - 9, bottom + 9),
  };
}

/** Returns a job's box, which is never too thin to see. A bar is as thick as leaves room at the peak load. */
function boxOfJob(job, position = positions[job]) {
  const perUnit = (upAxis.start - upAxis.end) / upAxis.span;
  const bar = clamp((upAxis.whole * perUnit) / (4 * peakLoad), THINNEST_BAR, THICKEST_BAR);
  const half = Math.max(jobs.halves[job], (jobs.halves[job] ? THINNEST_BAR : bar) / (2 * perUnit));
  const box = boxBetween(jobs.begins[job], jobs.ends[job], position - half, position + half);
  box.right = Math.max(box.right - 1, box.left + 1); // parts the jobs that follow one another at one position
  return box;
}

function jobsOnScreen() {
  const { begins, ends, halves } = jobs;
  const [begin, end, low, high] = [timeAxis.low, timeAxis.high, upAxis.low, upAxis.high];
  return everyJob.filter(
    (job) =>
      begins[job] <= end &&
      ends[job] >= begin &&
      positions[job] + halves[job] >= low &&
      positions[job] - halves[job] <= high,
  );
}

function drawLine(inView) {
  if (inView.length <= MAX_SHAPES) {
    shadeClearances();
    if (plan.least) drawMargins(inView);
  }
  drawJobs(inView, boxOfJob, drawBoxes, outlineBoxes);
  for (const job of annotated(inView.filter(hasPosition), jobs.zones)) drawZone(job, false);
  for (const job of annotated(inView, jobs.origins)) drawMove(job);
}

function drawFocusOnLine(focused) {
  for (const job of focused) {
    if (jobs.zones.has(job)) drawZone(job, true);
    if (jobs.preferred.has(job)) drawPreferred(job);
    if (jobs.origins.has(job)) drawMove(job);
  }
  const rings = focused.map((job) => grown(boxOfJob(job), 1.5));
  strokeBoxes(rings, colour("ink"), 1.5);
}

/** Shades each section's clearance, between its closest pair, so that the shaded area is the objective. */
function shadeClearances() {
  const { begins, ends, clearances, corners } = sections;
  const [first, last] = [sectionFrom(timeAxis.low), Math.min(sectionFrom(timeAxis.high) + 1, begins.length)];
  for (let k = first; k < last && last - first <= MAX_SHAPES; k++) {
    const box = boxBetween(begins[k], ends[k], corners[0][k], corners[0][k] + clearances[k]);
    fillBoxes([{ ...box, left: Math.round(box.left), right: Math.round(box.right) }], `${colour("clearance")}99`);
  }
}

/** Gives every job and wall a margin of half the least clearance. The rule holds where no two margins overlap. */
function drawMargins(inView) {
  const margin = plan.least / 2;
  const atWalls = bands.flatMap(({ low, high }) => [low, high - margin]);
  const strips = atWalls.map((low) => boxBetween(...plan.time.limits, low, low + margin));
  for (const job of inView.filter(hasPosition)) {
    for (const low of [positions[job] - jobs.halves[job] - margin, positions[job] + jobs.halves[job]]) {
      strips.push(boxBetween(jobs.begins[job], jobs.ends[job], low, low + margin));
    }
  }
  fillBoxes(strips, colour("margins"));
}

function drawBoxes(group, hexColour) {
  for (const box of group.map((job) => boxOfJob(job))) {
    const isTinted = Math.min(box.right - box.left, box.bottom - box.top) >= LEAST_TINTED;
    fillBoxes([box], isTinted ? hexColour + (view.colouring ? TINT_BY_COLUMN : TINT) : hexColour);
    if (isTinted) strokeBoxes([grown(box, -0.5)], hexColour);
  }
}

function outlineBoxes(group, hexColour) {
  strokeBoxes(
    group.map((job) => boxOfJob(job)),
    hexColour,
    2.5,
  );
}

/** Draws a zone as a whisker from each edge of the job to that end of the zone, and shades it if the job is in focus. */
function drawZone(job, isFocused) {
  const [zone, own] = [boxBetween(jobs.begins[job], jobs.ends[job], ...jobs.zones.get(job)), boxOfJob(job)];
  if (isFocused) fillBoxes([zone], `${colour("zone")}22`);
  const x = (own.left + own.right) / 2;
  for (const side of hasPosition(job) ? ["top", "bottom"] : []) {
    strokeLine(x - 6, zone[side], x + 6, zone[side], colour("zone"));
    strokeLine(x, zone[side], x, own[side], colour("zone"), [1, 3]);
  }
}

/** Draws a line at the preferred position for as long as the job stays, and joins the job's centre to it. */
function drawPreferred(job) {
  const [place] = jobs.preferred.get(job);
  const { left, right, top } = boxBetween(jobs.begins[job], jobs.ends[job], place, place);
  fillBoxes([{ left, right, top: top - 1.5, bottom: top + 1.5 }], colour("preferred"));
  if (!hasPosition(job)) return;
  const centre = boxBetween(jobs.begins[job], jobs.ends[job], positions[job], positions[job]).top;
  const x = right - Math.min(8, (right - left) / 2);
  strokeLine(x, centre, x, top, colour("preferred"), DASHES);
}

/** Outlines a job where it stood, with an arrow to where it stands. */
function drawMove(job) {
  const [before, after] = [boxOfJob(job, jobs.origins.get(job)[0]), boxOfJob(job)];
  strokeBoxes([before], MOVED_COLOUR, 1, DASHES);
  const x = after.left + Math.min(8, (after.right - after.left) / 2);
  drawArrow(x, (before.top + before.bottom) / 2, x, (after.top + after.bottom) / 2, MOVED_COLOUR);
}

export const line = { jobsInView: jobsOnScreen, boxOf: boxOfJob, draw: drawLine, drawFocus: drawFocusOnLine };
