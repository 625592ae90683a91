// Greedy label placement: each job is named at the first spot that covers no other job and no other label.

import { colour, drawText, fillBoxes, grown, pen } from "./canvas.js";
import { isSquare, jobs, lookOf } from "./plan.js";
import { frames, isWithin } from "./view.js";
import { shortened, visible } from "./wording.js";

/** With more jobs than this in view, a label could belong to any of several, so only those in focus are named. */
const MAX_LABELLED = 700;
const MAX_UNCROWDED = 60;
const [CELL, HEIGHT, PADDING] = [2, 14, 3];
const [MOST_CHARACTERS, FEWEST_CHARACTERS] = [28, 7];

/** A grid of the parts of the plan that are taken. */
class Occupancy {
  constructor() {
    this.columns = Math.ceil(frames.plan.right / CELL) + 1;
    this.cells = new Uint8Array(this.columns * (Math.ceil(frames.plan.bottom / CELL) + 1));
  }

  *rowsOf(box) {
    const [left, right] = [Math.round(box.left / CELL), Math.round(box.right / CELL)];
    const last = Math.max(Math.round(box.bottom / CELL), Math.round(box.top / CELL) + 1);
    for (let row = Math.round(box.top / CELL); row < last; row++) {
      yield this.cells.subarray(row * this.columns + left, row * this.columns + Math.max(right, left + 1));
    }
  }

  take(box) {
    for (const row of this.rowsOf(box)) row.fill(1);
  }

  isFree(box) {
    for (const row of this.rowsOf(box)) if (row.includes(1)) return false;
    return true;
  }
}

/** Names the jobs in view as there is room: those in focus first, and always; then the notable; then the rest. */
export function drawLabels(inView, focused, boxOf) {
  const others = inView.length <= MAX_LABELLED ? inView.filter((job) => !focused.includes(job)) : [];
  others.sort((one, other) => jobs.kinds[other] - jobs.kinds[one]);
  const shapes = [...focused, ...others].map((job) => ({ job, box: inFrame(boxOf(job)) }));
  const [covered, lettered] = [new Occupancy(), new Occupancy()];
  for (const { box } of shapes) covered.take(box);
  for (const { job, box } of shapes) {
    const [name, insists] = [visible(shortened(jobs.ids[job], MOST_CHARACTERS)), focused.includes(job)];
    const around = spotsAround(box, name, inView.length > MAX_UNCROWDED && !isSquare && !insists);
    const spots = [...spotsWithin(box, name), ...around].filter((spot) => lettered.isFree(spot));
    const spot = spots.find((spot) => spot.within || covered.isFree(spot)) ?? (insists && spots[0]);
    if (!spot) continue;
    lettered.take(spot);
    if (!spot.within && insists) fillBoxes([spot], "#ffffffe6");
    for (const [row, text] of spot.lines.entries()) {
      const style = spot.within ? colour("ink") : lookOf(job).colour;
      drawText(text, (spot.left + spot.right) / 2, spot.top + (row + 0.5) * HEIGHT, style);
    }
  }
}

function inFrame(box) {
  const { left, right, top, bottom } = frames.plan;
  return {
    left: Math.max(box.left, left),
    right: Math.min(box.right, right),
    top: Math.max(box.top, top),
    bottom: Math.min(box.bottom, bottom),
  };
}

const widthOf = (text) => pen.measureText(text).width + 2 * PADDING;

function spotAt(x, y, lines) {
  const [width, height] = [Math.max(...lines.map(widthOf)), lines.length * HEIGHT];
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2, lines };
}

/** Returns the middle, the top and the bottom of the box, if the name fits there: whole, in two lines, or shortened. */
function spotsWithin(box, name) {
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  if (height < HEIGHT) return [];
  const room = Math.max(Math.floor((name.length * width) / widthOf(name)), FEWEST_CHARACTERS);
  const lines = [[name], name.split(/ (.+)/, 2), [shortened(name, room)]].find(
    (lines) => lines.length * HEIGHT <= height && lines.every((text) => widthOf(text) <= width),
  );
  if (!lines) return [];
  const slack = (height - lines.length * HEIGHT) / 2;
  const [x, y] = [box.left + width / 2, box.top + height / 2];
  return [y, y - slack, y + slack].map((middle) => ({ ...spotAt(x, middle, lines), within: true }));
}

/** Returns the spots on the four sides. In a crowd only one is unambiguous: above a bar that is as long as the name. */
function spotsAround(box, name, isCrowded) {
  const [x, y, width] = [(box.left + box.right) / 2, (box.top + box.bottom) / 2, widthOf(name)];
  const { left, right, top, bottom } = grown(box, CELL);
  const centres = [
    [x, top - HEIGHT / 2],
    [x, bottom + HEIGHT / 2],
    [right + width / 2, y],
    [left - width / 2, y],
  ];
  return (isCrowded ? centres.slice(0, right - left + 4 * PADDING >= width ? 1 : 0) : centres)
    .map(([across, up]) => spotAt(across, up, [name]))
    .filter((spot) => isWithin(frames.plan, spot.left, spot.top) && isWithin(frames.plan, spot.right, spot.bottom));
}
