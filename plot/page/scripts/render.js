// Draws the whole view, at most once for each frame of the screen.

import { canvas, clearCanvas, clippedTo, colour, DASHES, strokeLine } from "./canvas.js";
import { byId } from "./dom.js";
import { drawFrames } from "./frame.js";
import { drawLabels } from "./labels.js";
import { line } from "./line.js";
import { isSquare, sectionAt, sections } from "./plan.js";
import { jobAt } from "./shapes.js";
import { square } from "./square.js";
import { drawStrip } from "./strip.js";
import { frames, isWithin, layOut, timeAxis, view } from "./view.js";
import { spellCount, spellLength, spellMoment, spellTime } from "./wording.js";

const geometry = isSquare ? square : line;
let jobsDrawn = [];
let isScheduled = false;

export const jobUnder = (x, y) => (isWithin(frames.plan, x, y) ? jobAt(jobsDrawn, geometry.boxOf, x, y) : null);

export function scheduleRender() {
  if (!isScheduled) requestAnimationFrame(render);
  isScheduled = true;
}

export function render() {
  isScheduled = false;
  layOut(canvas.clientWidth, canvas.clientHeight);
  clearCanvas();
  drawFrames();
  jobsDrawn = geometry.jobsInView();
  clippedTo(frames.plan, () => {
    geometry.draw(jobsDrawn);
    drawLabels(jobsDrawn, geometry.boxOf);
  });
  drawStrip();
  drawCursor(view.pointedTime, colour("faint"), DASHES);
  drawCursor(view.time, colour("accent"), []);
  byId("readout").textContent = `${spellCount(jobsDrawn.length)} in view. ${describe(view.pointedTime ?? view.time)}`;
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
