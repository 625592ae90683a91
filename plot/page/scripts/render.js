// Draws the whole view, at most once for each frame of the screen.

import { canvas, clearCanvas, clippedTo, colour, DASHES, pen, strokeLine } from "./canvas.js";
import { byId, element } from "./dom.js";
import { drawFrames } from "./frame.js";
import { drawLabels } from "./labels.js";
import { line } from "./line.js";
import { isSquare, sectionAt, sections } from "./plan.js";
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
let isScheduled = false;

export const jobUnder = (x, y) => (isWithin(frames.plan, x, y) ? jobAt(jobsDrawn, geometry.boxOf, x, y) : null);

export function scheduleRender() {
  if (!isScheduled) requestAnimationFrame(render);
  isScheduled = true;
}

/** Draws all that does not depend on the pointer, or copies it from the last frame if the view is the same. */
function drawBackdrop() {
  const spans = [timeAxis, ...positionAxes].map((axis) => [axis.low, axis.high]);
  const key = String([canvas.width, canvas.height, devicePixelRatio, spans, isSquare && [view.time, view.selected]]);
  if (key === backdropKey) return pen.drawImage(backdrop, 0, 0, canvas.clientWidth, canvas.clientHeight);
  drawFrames();
  jobsDrawn = geometry.jobsInView();
  clippedTo(frames.plan, () => geometry.draw(jobsDrawn));
  drawStrip();
  Object.assign(backdrop, { width: canvas.width, height: canvas.height });
  backdrop.getContext("2d").drawImage(canvas, 0, 0);
  backdropKey = key;
}

export function render() {
  isScheduled = false;
  if (canvas.clientWidth < LEAST_WIDTH) return;
  layOut(canvas.clientWidth, canvas.clientHeight);
  clearCanvas();
  drawBackdrop();
  const focused = focusedJobs().filter((job) => jobsDrawn.includes(job));
  clippedTo(frames.plan, () => {
    geometry.annotate(jobsDrawn, focused);
    drawLabels(jobsDrawn, focused, geometry.boxOf);
  });
  drawCursor(view.pointedTime, colour("faint"), DASHES);
  drawCursor(view.time, colour("accent"), []);
  byId("readout").textContent =
    `Jobs in view: ${spellCount(jobsDrawn.length)}. ${describe(view.pointedTime ?? view.time)}`;
  if (isSquare) {
    Object.assign(byId("slider"), { min: timeAxis.low, max: timeAxis.high, value: view.time });
    byId("slider").ariaValueText = describe(view.time);
  }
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
