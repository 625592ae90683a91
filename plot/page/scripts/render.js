// Draws the whole view, at most once for each frame of the screen.

import { clamp } from "./axis.js";
import { canvas, clearCanvas, clippedTo, colour, DASHES, drawText, fillBoxes, pen, strokeLine } from "./canvas.js";
import { byId, element } from "./dom.js";
import { drawFrames } from "./frame.js";
import { drawFocusLabels, drawLabels } from "./labels.js";
import { line } from "./line.js";
import { everyJob, isSquare, plan, sectionAt, sections } from "./plan.js";
import { jobAt } from "./shapes.js";
import { square } from "./square.js";
import { drawStrip } from "./strip.js";
import { focusedJobs, frames, isWithin, layOut, positionAxes, timeAxis, view } from "./view.js";
import { spellCount, spellLength, spellMoment, spellTime } from "./wording.js";

/** A canvas that is narrower than this, as in a hidden frame, has no room for a plan. */
const LEAST_WIDTH = 120;
const geometry = isSquare ? square : line;
const backdrop = element("canvas");
let backdropKey = "";
let jobsDrawn = [];
let labelCount = 0;
let isScheduled = false;

export const jobUnder = (x, y) => (isWithin(frames.plan, x, y) ? jobAt(jobsDrawn, geometry.boxOf, x, y) : null);

export function scheduleRender() {
  if (!isScheduled) requestAnimationFrame(render);
  isScheduled = true;
}

/** Draws all that does not depend on the pointer, or copies it from the last frame if the view is the same. */
function drawBackdrop(size) {
  const spans = [timeAxis, ...positionAxes].map((axis) => [axis.low, axis.high]);
  const columns = [view.colouring?.column, view.labelColumn];
  const key = JSON.stringify([size, spans, columns, isSquare && [view.time, view.selected]]);
  if (key === backdropKey) return pen.drawImage(backdrop, 0, 0, canvas.width / size.ratio, canvas.height / size.ratio);
  drawFrames();
  jobsDrawn = geometry.jobsInView();
  clippedTo(frames.plan, () => geometry.draw(jobsDrawn));
  drawStrip();
  if (plan.now) drawNow();
  labelCount = drawLabels(jobsDrawn, geometry.boxOf);
  Object.assign(backdrop, { width: canvas.width, height: canvas.height });
  backdrop.getContext("2d").drawImage(canvas, 0, 0);
  backdropKey = key;
}

export function render() {
  isScheduled = false;
  const size = view.sheet ?? { width: canvas.clientWidth, height: canvas.clientHeight, ratio: devicePixelRatio };
  if (size.width < LEAST_WIDTH) return;
  layOut(size.width, size.height);
  clearCanvas(size);
  drawBackdrop(size);
  if (!view.sheet) drawFocus();
  if (!view.sheet || isSquare) drawCursor(view.time, colour("accent"), []);
  const detail = view.sheet && !isSquare ? "" : describe(view.pointedTime ?? view.time);
  const unlabelled = jobsDrawn.length - labelCount;
  const hint = unlabelled ? ` (${labelCount ? spellCount(unlabelled) : "all"} unlabelled at this zoom)` : "";
  const all = view.sheet && jobsDrawn.length < everyJob.length ? ` of ${spellCount(everyJob.length)}` : "";
  byId("readout").textContent = `Jobs in view: ${spellCount(jobsDrawn.length)}${all}${hint}. ${detail}`;
  if (isSquare) {
    Object.assign(byId("slider"), { min: timeAxis.low, max: timeAxis.high, value: view.time });
    byId("slider").setAttribute("aria-valuetext", describe(view.time));
  }
}

function drawFocus() {
  const focused = focusedJobs().filter((job) => jobsDrawn.includes(job));
  clippedTo(frames.plan, () => {
    geometry.drawFocus(focused);
    drawFocusLabels(focused, jobsDrawn, geometry.boxOf);
  });
  drawCursor(view.pointedTime, colour("faint"), DASHES);
}

/** Draws a line at the present time, under its label. */
function drawNow() {
  const { time, label } = plan.now;
  if (time < timeAxis.low || time > timeAxis.high) return;
  const [x, half] = [timeAxis.pixel(time), pen.measureText(label).width / 2 + 4];
  const { top, left, right } = isSquare ? frames.strip : { ...frames.strip, top: frames.plan.top };
  const middle = clamp(x, left + half, right - half);
  const tag = { left: middle - half, right: middle + half, top: top - 18, bottom: top - 2 };
  fillBoxes([{ left: x - 1, right: x + 1, top: top - 2, bottom: frames.strip.bottom }, tag], colour("now"));
  drawText(label, middle, top - 10, "white");
}

function drawCursor(time, style, dashes) {
  if (time === null || time < timeAxis.low || time > timeAxis.high) return;
  const x = timeAxis.pixel(time);
  strokeLine(x, (isSquare ? frames.strip : frames.plan).top, x, frames.strip.bottom, style, dashes);
}

/** Returns a sentence about the section that holds the time, or nothing without a time. */
function describe(time) {
  if (time === null) return "";
  const section = sectionAt(time);
  if (section === null) return "No job is present at this time.";
  const { begins, ends, loads, clearances, ceilings } = sections;
  const when = `From ${spellMoment(begins[section])} to ${spellTime(ends[section])}`;
  const room = `clearance ${spellLength(clearances[section])}, ceiling ${spellLength(ceilings[section])}`;
  return `${when}: ${spellCount(loads[section])} present, ${room}.`;
}
