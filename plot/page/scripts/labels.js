// Greedy label placement: each job is named at the first spot that covers no other job and no other label.

import { colour, drawText, fillBoxes, grown, pen } from "./canvas.js";
import { jobs, lookOf } from "./plan.js";
import { focusedJobs, frames, isWithin } from "./view.js";
import { shortened, visible } from "./wording.js";

/** With more jobs than this in view, a label could belong to any of several, so only those in focus are named. */
const MAX_LABELLED = 700;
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
export function drawLabels(inView, boxOf) {
  const focused = focusedJobs().filter((job, rank) => rank < MAX_LABELLED && inView.includes(job));
  const others = inView.length <= MAX_LABELLED ? inView.filter((job) => !focused.includes(job)) : [];
  others.sort((one, other) => jobs.kinds[other] - jobs.kinds[one]);
  const shapes = [...focused, ...others].map((job) => ({ job, box: inFrame(boxOf(job)) }));
  const [covered, lettered] = [new Occupancy(), new Occupancy()];
  for (const { box } of shapes) covered.take(box);
  for (const { job, box } of shapes) {
    const name = visible(shortened(jobs.ids[job], MOST_CHARACTERS));
    const spots = [...spotsWithin(box, name), ...spotsAround(box, name)].filter((spot) => lettered.isFree(spot));
    const spot = spots.find((spot) => spot.within || covered.isFree(spot)) ?? (focused.includes(job) && spots[0]);
    if (!spot) continue;
    lettered.take(spot);
    if (!spot.within && focused.includes(job)) fillBoxes([spot], "#ffffffe6");
    const style = spot.within ? colour("ink") : lookOf(job).colour;
    drawText(spot.text, (spot.left + spot.right) / 2, (spot.top + spot.bottom) / 2, style);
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

function spotAt(x, y, text, width = widthOf(text)) {
  return { left: x - width / 2, right: x + width / 2, top: y - HEIGHT / 2, bottom: y + HEIGHT / 2, text };
}

/** Returns the spot in the middle of the box, if the name fits there, whole or a little shortened. */
function spotsWithin(box, name) {
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const text = shortened(name, Math.max(Math.floor((name.length * width) / widthOf(name)), FEWEST_CHARACTERS));
  if (height < HEIGHT || widthOf(text) > width) return [];
  return [{ ...spotAt(box.left + width / 2, box.top + height / 2, text), within: true }];
}

function spotsAround(box, name) {
  const [x, y, width] = [(box.left + box.right) / 2, (box.top + box.bottom) / 2, widthOf(name)];
  const { left, right, top, bottom } = grown(box, CELL);
  const centres = [
    [x, top - HEIGHT / 2],
    [x, bottom + HEIGHT / 2],
    [right + width / 2, y],
    [left - width / 2, y],
  ];
  return centres
    .map(([across, up]) => spotAt(across, up, name, width))
    .filter((spot) => isWithin(frames.plan, spot.left, spot.top) && isWithin(frames.plan, spot.right, spot.bottom));
}
