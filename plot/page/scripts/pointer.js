// The mouse, the touchpad and fingers: hovering, clicking, dragging, scrolling and pinching.

import { clamp } from "./axis.js";
import { canvas } from "./canvas.js";
import { showCardAsTooltip } from "./card.js";
import { byId, fill, moveTooltip } from "./dom.js";
import { isSquare } from "./plan.js";
import { jobUnder } from "./render.js";
import { select } from "./sidebar.js";
import { acrossAxis, changed, frames, isWithin, timeAxis, upAxis, view, zoomPlan, zoomPosition } from "./view.js";

/** A press that travels fewer pixels than this is a click. A finger is less steady than a mouse. */
const [CLICK_TRAVEL, TAP_TRAVEL] = [4, 12];
const [ZOOM_PER_PIXEL, PINCH_GAIN, PIXELS_PER_LINE] = [0.0025, 4, 33];

/** The pointers that are down, by id, each with its last place. */
const presses = new Map();
let [travel, isDraggingStrip] = [0, false];

const isOverStrip = (y) => y > frames.strip.top - 20;

function placeOf(event) {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** Shows the card of a job, or none, and marks a time, or none. */
export function hover(job, time) {
  if (job === null) fill(byId("tooltip"), []);
  else if (job !== view.hovered) showCardAsTooltip(job);
  Object.assign(view, { hovered: job, pointedTime: time });
  canvas.classList.toggle("pointing", job !== null);
  changed();
}

/** Zooms the axis that is under the pixel: time over the strip, position over its ticks, and both over the plan. */
function zoomAt(factor, x, y, positionOnly = false) {
  if (isOverStrip(y)) timeAxis.zoom(factor, x);
  else if (positionOnly || x < frames.plan.left) zoomPosition(factor, x, y);
  else zoomPlan(factor, x, y);
}

function panBy(dx, dy, overStrip) {
  (overStrip ? timeAxis : acrossAxis).pan(dx);
  if (!overStrip) upAxis.pan(dy);
}

function onPointerDown(event) {
  if (event.button !== 0) return;
  canvas.setPointerCapture(event.pointerId);
  presses.set(event.pointerId, placeOf(event));
  [travel, isDraggingStrip] = [0, isOverStrip(placeOf(event)[1])];
}

function onPointerMove(event) {
  const [x, y] = placeOf(event);
  if (!presses.has(event.pointerId)) {
    if (event.pointerType === "touch") return;
    const isOverTime = isWithin(frames.strip, x, y) || (!isSquare && isWithin(frames.plan, x, y));
    hover(jobUnder(x, y), isOverTime ? timeAxis.value(x) : null);
    return moveTooltip(event.clientX, event.clientY);
  }
  const [lastX, lastY] = presses.get(event.pointerId);
  presses.set(event.pointerId, [x, y]);
  travel += Math.hypot(x - lastX, y - lastY);
  const other = [...presses].find(([id]) => id !== event.pointerId)?.[1];
  if (other) {
    const spreadFrom = (a, b) => Math.max(Math.hypot(a - other[0], b - other[1]), 1);
    zoomAt(spreadFrom(lastX, lastY) / spreadFrom(x, y), ...other);
  } else panBy(x - lastX, y - lastY, isDraggingStrip);
  hover(null, null);
}

function onPointerUp(event) {
  const [x, y] = placeOf(event);
  if (!presses.delete(event.pointerId) || travel >= (event.pointerType === "touch" ? TAP_TRAVEL : CLICK_TRAVEL)) return;
  if (!isSquare) view.time = null;
  if (isSquare && isWithin(frames.strip, x, y)) view.time = timeAxis.value(x);
  else select(jobUnder(x, y));
  changed();
}

/** A touchpad's pinch arrives as a wheel with Ctrl, and some browsers turn a wheel with Shift sideways. */
function onWheel(event) {
  event.preventDefault();
  const [x, y] = placeOf(event);
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? PIXELS_PER_LINE : 1));
  const amount = clamp((dy || dx) * (event.ctrlKey ? PINCH_GAIN : 1), -400, 400);
  if (Math.abs(dx) > Math.abs(dy) && !event.shiftKey) panBy(-dx, -dy, isOverStrip(y));
  else zoomAt(Math.exp(amount * ZOOM_PER_PIXEL), x, y, event.shiftKey);
  hover(null, null);
}

export function setUpPointer() {
  canvas.addEventListener("pointerdown", onPointerDown);
  canvas.addEventListener("pointermove", onPointerMove);
  canvas.addEventListener("pointerup", onPointerUp);
  canvas.addEventListener("pointercancel", (event) => presses.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(null, null));
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("dblclick", (event) => {
    zoomAt(0.4, ...placeOf(event), event.shiftKey);
    changed();
  });
}
