// The frames around the plan and the strip: walls, grid lines, ticks and titles.

import { clippedTo, colour, drawText, fillBoxes, pen, strokeLine } from "./canvas.js";
import { bands, everyJob, hasPosition, isSquare, jobs, plan, walls } from "./plan.js";
import { numberTicks, timeTicks } from "./ticks.js";
import { acrossAxis, frames, timeAxis, upAxis } from "./view.js";
import { shortened, visible } from "./wording.js";

const [PIXELS_PER_TIME_TICK, PIXELS_PER_POSITION_TICK] = [88, 44];

/** How far to the left of the plan the title of the position axis stands. */
const TITLE_OFFSET = 60;
const hasWaitingArea = !everyJob.every(hasPosition);

/** Returns the ticks between each line's walls, in its own marks, since a place in the waiting area is no position. */
function positionTicks(low, high, count) {
  const slack = 1e-9 * (walls[1] - walls[0]);
  return bands.flatMap((band) =>
    numberTicks(low + band.shift, high + band.shift, count)
      .map(({ value, label }) => ({ value: value - band.shift, label }))
      .filter(({ value }) => band.low - slack <= value && value <= band.high + slack),
  );
}

export function drawFrames() {
  const { plan: frame, strip } = frames;
  fillBoxes([frame], colour("line"));
  const insides = bands.map(({ low, high }) => ({ ...frame, top: upAxis.pixel(high), bottom: upAxis.pixel(low) }));
  if (isSquare) Object.assign(insides[0], { left: acrossAxis.pixel(walls[0]), right: acrossAxis.pixel(walls[1]) });
  clippedTo(frame, () => fillBoxes(insides, "white"));
  if (bands[0].name) clippedTo(frame, () => drawLineNames(insides));

  const ticksUp = positionTicks(upAxis.low, upAxis.high, (frame.bottom - frame.top) / PIXELS_PER_POSITION_TICK);
  drawTicksUp(ticksUp, (value) => upAxis.pixel(value), frame);
  drawTicksAcross(timeAxis, timeTicks, isSquare ? [strip] : [frame, strip], PIXELS_PER_TIME_TICK);
  if (isSquare) drawTicksAcross(acrossAxis, positionTicks, [frame], PIXELS_PER_POSITION_TICK);
  drawText(plan.time.title, strip.right, strip.top - 10, colour("faint"), "right");
  if (hasWaitingArea) drawWaitingTitle();
  if (frame.left < TITLE_OFFSET) return;
  pen.save();
  pen.rotate(-Math.PI / 2);
  drawText(plan.position.title, -(frame.top + frame.bottom) / 2, frame.left - TITLE_OFFSET, colour("faint"));
  pen.restore();
}

/** Writes each line's name above its high wall, or at the top of the plan while that wall is out of sight. */
function drawLineNames(insides) {
  for (const [k, { left, top, bottom }] of insides.entries()) {
    const y = Math.max(top - 7, frames.plan.top + 7);
    if (y < bottom) drawText(visible(shortened(bands[k].name, 60)), left + 6, y, colour("ink"), "left");
  }
}

function drawWaitingTitle() {
  const [text, frame] = [jobs.waits.size ? "left out" : "unplaced", frames.plan];
  const top = Math.max(upAxis.pixel(walls[0]) + 8, frame.top);
  const x = Math.max(frame.left - 8, pen.measureText(text).width);
  if (top + 12 < frame.bottom) drawText(text, x, (top + frame.bottom) / 2, colour("faint"), "right");
}

export function drawTicksUp(ticks, pixelOf, frame) {
  for (const { value, label } of ticks) {
    const y = pixelOf(value);
    strokeLine(frame.left, y, frame.right, y, colour("grid"));
    const x = Math.max(frame.left - 8, pen.measureText(label).width);
    drawText(label, x, y, colour("faint"), "right");
  }
}

/** Draws grid lines through all the boxes, and labels below the last. */
function drawTicksAcross(axis, ticksOf, boxes, spacing) {
  const count = (axis.end - axis.start) / spacing;
  let labelledUpTo = 0;
  for (const { value, label, major } of ticksOf(axis.low, axis.high, count)) {
    const [x, half] = [axis.pixel(value), pen.measureText(label).width / 2];
    for (const box of boxes) strokeLine(x, box.top, x, box.bottom, colour(major ? "line" : "grid"));
    if (x - half < labelledUpTo || x + half > frames.strip.right + 16) continue;
    drawText(label, x, boxes[boxes.length - 1].bottom + 13, colour(major ? "ink" : "faint"));
    labelledUpTo = x + half + 8;
  }
}
