// The frames around the plan and the strip: walls, grid lines, ticks and titles.

import { clippedTo, colour, drawText, fillBoxes, pen, strokeLine } from "./canvas.js";
import { isSquare, plan, walls } from "./plan.js";
import { numberTicks, timeTicks } from "./ticks.js";
import { acrossAxis, frames, timeAxis, upAxis } from "./view.js";

const [PIXELS_PER_TIME_TICK, PIXELS_PER_POSITION_TICK] = [88, 44];

export function drawFrames() {
  const { plan: frame, strip } = frames;
  fillBoxes([frame], colour("line"));
  const inside = { ...frame, top: upAxis.pixel(walls[1]), bottom: upAxis.pixel(walls[0]) };
  if (isSquare) Object.assign(inside, { left: acrossAxis.pixel(walls[0]), right: acrossAxis.pixel(walls[1]) });
  clippedTo(frame, () => fillBoxes([inside], "white"));

  const ticksUp = numberTicks(upAxis.low, upAxis.high, (frame.bottom - frame.top) / PIXELS_PER_POSITION_TICK);
  drawTicksUp(ticksUp, (value) => upAxis.pixel(value), frame);
  drawTicksAcross(timeAxis, timeTicks, isSquare ? [strip] : [frame, strip], PIXELS_PER_TIME_TICK);
  if (isSquare) drawTicksAcross(acrossAxis, numberTicks, [frame], PIXELS_PER_POSITION_TICK);
  drawText(plan.time.title, strip.right, strip.top - 10, colour("faint"), "right");
  pen.save();
  pen.rotate(-Math.PI / 2);
  drawText(plan.position.title, -(frame.top + frame.bottom) / 2, frame.left - 60, colour("faint"));
  pen.restore();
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
    drawText(label, x, boxes.at(-1).bottom + 13, colour(major ? "ink" : "faint"));
    labelledUpTo = x + half + 8;
  }
}
