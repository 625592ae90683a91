// The keyboard, the zoom buttons and the square's time slider.

import { byId } from "./dom.js";
import { isSquare } from "./plan.js";
import { hover } from "./pointer.js";
import { select } from "./sidebar.js";
import { acrossAxis, changed, showAll, stepTime, timeAxis, upAxis, view, zoomPlan, zoomPosition } from "./view.js";

const ZOOM = { in: 2 / 3, out: 3 / 2 };
const PAN_PIXELS = 80;

const KEYS = {
  ArrowLeft: () => acrossAxis.pan(PAN_PIXELS),
  ArrowRight: () => acrossAxis.pan(-PAN_PIXELS),
  ArrowUp: () => upAxis.pan(PAN_PIXELS),
  ArrowDown: () => upAxis.pan(-PAN_PIXELS),
  "+": () => zoomPlan(ZOOM.in),
  "=": () => zoomPlan(ZOOM.in),
  "-": () => zoomPlan(ZOOM.out),
  0: showAll,
  "/": () => byId("search").select(),
  Escape: () => select(null),
};
const SHIFTED_KEYS = {
  ArrowLeft: () => timeAxis.zoom(ZOOM.out),
  ArrowRight: () => timeAxis.zoom(ZOOM.in),
  ArrowUp: () => zoomPosition(ZOOM.in),
  ArrowDown: () => zoomPosition(ZOOM.out),
};
const SLIDER_KEYS = { ArrowLeft: () => stepTime(-1), ArrowRight: () => stepTime(1) };

function actionOf({ key, target, shiftKey }) {
  if (target.tagName === "SELECT") return null;
  if (target.id === "search") return key === "Escape" && (() => byId("canvas").focus());
  return (shiftKey && SHIFTED_KEYS[key]) || (target.id === "slider" && SLIDER_KEYS[key]) || KEYS[key];
}

function onKeyDown(event) {
  const action = !event.ctrlKey && !event.metaKey && !event.altKey && actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
  hover(null, null);
}

function on(control, event, action) {
  control.addEventListener(event, () => {
    action();
    changed();
  });
}

export function setUpControls() {
  addEventListener("keydown", onKeyDown);
  for (const button of document.querySelectorAll("[data-zoom]")) {
    const factor = ZOOM[button.dataset.zoom];
    on(button, "click", () => (button.dataset.axis === "time" ? timeAxis.zoom(factor) : zoomPosition(factor)));
  }
  on(byId("reset"), "click", showAll);
  byId("slider").hidden = !isSquare;
  on(byId("slider"), "input", () => {
    view.time = byId("slider").valueAsNumber;
  });
}
