// The strip below the plan: the clearance and its ceiling, on the time axis.

import { clamp } from "./axis.js";
import { clippedTo, colour, DASHES, drawText, fillBoxes, pen, strokeLine } from "./canvas.js";
import { drawTicksUp } from "./frame.js";
import { plan, sectionFrom, sections, walls } from "./plan.js";
import { numberTicks } from "./ticks.js";
import { frames, timeAxis } from "./view.js";

/** The scale ends at no more than this many times the median ceiling, so that small clearances stay visible. */
const HEADROOM = 3;
const brokenSections = new Set(sections.broken);

/** Returns, for each column of pixels, the tightest section that touches it, or -1. So no tight moment is hidden. */
function tightestByColumn() {
  const { left, right } = frames.strip;
  const { begins, ends, clearances } = sections;
  const columns = new Int32Array(Math.max(Math.round(right - left), 0)).fill(-1);
  for (let section = sectionFrom(timeAxis.low); begins[section] < timeAxis.high; section++) {
    const first = Math.max(Math.round(timeAxis.pixel(begins[section]) - left), 0);
    const last = clamp(Math.round(timeAxis.pixel(ends[section]) - left), first + 1, columns.length);
    for (let x = first; x < last; x++) {
      if (columns[x] < 0 || clearances[section] < clearances[columns[x]]) columns[x] = section;
    }
  }
  return Array.from(columns);
}

function topOfScale(columns) {
  const ceilings = columns.filter((section) => section >= 0).map((section) => sections.ceilings[section]);
  const median = ceilings.sort((one, other) => one - other)[ceilings.length >> 1] ?? 0;
  const top = Math.max(Math.min(Math.max(0, ...ceilings), HEADROOM * median), plan.least);
  return 1.05 * top || (walls[1] - walls[0]) / 2;
}

export function drawStrip() {
  const [frame, columns] = [frames.strip, tightestByColumn()];
  const top = topOfScale(columns);
  const pixelOf = (value) => frame.bottom - Math.min(value / top, 1.1) * (frame.bottom - frame.top);
  const trace = (values) => {
    pen.beginPath();
    pen.moveTo(frame.left, frame.bottom + 1);
    for (const [x, section] of columns.entries()) {
      const y = section < 0 ? frame.bottom + 1 : pixelOf(values[section]);
      pen.lineTo(frame.left + x, y);
      pen.lineTo(frame.left + x + 1, y);
    }
    pen.lineTo(frame.right, frame.bottom + 1);
  };
  drawTicksUp(numberTicks(0, top, (frame.bottom - frame.top) / 20), pixelOf, frame);
  drawText("clearance", frame.left, frame.top - 10, colour("faint"), "left");
  clippedTo(frame, () => {
    trace(sections.ceilings);
    pen.fillStyle = colour("ceiling");
    pen.fill();
    trace(sections.clearances);
    Object.assign(pen, { fillStyle: colour("clearance"), strokeStyle: colour("clearance-edge"), lineWidth: 1 });
    pen.fill();
    pen.stroke();
    const least = pixelOf(plan.least);
    if (plan.least) strokeLine(frame.left, least, frame.right, least, colour("ink"), DASHES);
    const broken = columns.flatMap((section, x) => (brokenSections.has(section) ? frame.left + x : []));
    const bars = broken.map((x) => ({ ...frame, left: x - 1, right: x + 1, top: frame.bottom - 6 }));
    fillBoxes(bars, colour("fault"));
  });
}
