// What is in view: the axes, the frames that they span, and the jobs in focus.

import { Axis, clamp } from "./axis.js";
import { isSquare, jobs, peakLoad, plan, sectionFrom, sections } from "./plan.js";
import { isDated } from "./wording.js";

const MARGINS = { left: 72, right: 16, top: plan.now && !isSquare ? 20 : 6, bottom: 26 };
/** On a canvas narrower than this, the position axis goes without its title and has a smaller margin. */
const [NARROW_WIDTH, NARROW_LEFT] = [520, 44];
const ROOM_BETWEEN_FRAMES = isSquare ? 44 : 24;
/** With about this many jobs abreast, each has room for its label. */
const LEGIBLE_LOAD = 14;
/** One violation can name thousands of jobs. */
const MAX_FOCUSED = 50;

export const timeAxis = new Axis(plan.time.limits, isDated ? 1 : 0);
export const upAxis = new Axis(plan.position.limits);
export const acrossAxis = isSquare ? new Axis(plan.position.limits) : timeAxis;
export const positionAxes = isSquare ? [acrossAxis, upAxis] : [upAxis];
const legibleSpan = upAxis.whole * Math.min(1, LEGIBLE_LOAD / peakLoad ** (1 / positionAxes.length));

/** The boxes, in pixels, of the plan and of the strip of clearances below it. */
export const frames = { plan: {}, strip: {} };

const busiestTime = sections.begins[sections.loads.indexOf(peakLoad)] ?? timeAxis.middle;
const openingTime = plan.now?.inSpan ? plan.now.time : busiestTime;

export const view = {
  /** The job under the pointer, or null. */
  hovered: null,
  /** The jobs that were clicked, found or jumped to. */
  selected: [],
  /** The time that the square shows. On the line it is the time that was jumped to, or null. */
  time: isSquare ? openingTime : null,
  /** The time under the pointer, or null. */
  pointedTime: null,
  /** The `column` by which jobs are coloured, with what `colouringBy` gave for it, or null to colour them by kind. */
  colouring: null,
  /** The column whose cells label the jobs, or null for their names and ids. */
  labelColumn: null,
  /** While printing, the `width`, `height` and `ratio` of the canvas on the sheet. Otherwise null. */
  sheet: null,
};

export const focusedJobs = () => [...new Set([view.hovered ?? [], view.selected.slice(0, MAX_FOCUSED)].flat())];
export const isWithin = (box, x, y) => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;

/** Announces that the view has changed, so that it is drawn again. */
export const changed = () => dispatchEvent(new Event("viewchange"));

export function layOut(width, height) {
  const left = width < NARROW_WIDTH ? NARROW_LEFT : MARGINS.left;
  const [right, bottom] = [width - MARGINS.right, height - MARGINS.bottom];
  frames.strip = { left, right, top: bottom - clamp(height / (isSquare ? 9 : 6), 56, 120), bottom };
  frames.plan = { left, right, top: MARGINS.top, bottom: frames.strip.top - ROOM_BETWEEN_FRAMES };
  if (isSquare) {
    const side = Math.min(right - left, frames.plan.bottom - MARGINS.top);
    const [x, y] = [(left + right - side) / 2, (MARGINS.top + frames.plan.bottom - side) / 2];
    frames.plan = { left: x, right: x + side, top: y, bottom: y + side };
  }
  timeAxis.layOut(left, right);
  acrossAxis.layOut(frames.plan.left, frames.plan.right);
  upAxis.layOut(frames.plan.bottom, frames.plan.top);
}

export function zoomPosition(factor, x, y) {
  upAxis.zoom(factor, y);
  if (isSquare) acrossAxis.zoom(factor, x);
}

/** Zooms both axes of the plan. On the line, positions stop once they are legible, so that neighbours stay in view. */
export function zoomPlan(factor, x, y) {
  if (isSquare) return zoomPosition(factor, x, y);
  const isCloseUp = timeAxis.span / timeAxis.whole < upAxis.span / upAxis.whole;
  if (factor < 1) upAxis.zoom(clamp(legibleSpan / upAxis.span, factor, 1), y);
  else if (!isCloseUp) upAxis.zoom(factor, y);
  timeAxis.zoom(factor, x);
}

export function showAll() {
  for (const axis of [timeAxis, ...positionAxes]) axis.show(axis.whole);
}

/** Selects jobs, and brings them into view at a time at which they are present. */
export function jumpTo(targets, time) {
  Object.assign(view, { selected: targets, time });
  const shown = targets.slice(0, 2);
  const stay = Math.min(...shown.map((job) => jobs.ends[job] - jobs.begins[job])) || timeAxis.whole / 100;
  if (!isSquare) timeAxis.show(6 * stay, time + stay / 2);
  const ranges = jobs.axes.map((axis, k) => {
    const edges = shown.flatMap((job) =>
      [axis[job], ...[jobs.origins, jobs.preferred].map((table) => table.get(job)?.[k] ?? axis[job])].flatMap((at) => [
        at - jobs.halves[job],
        at + jobs.halves[job],
      ]),
    );
    return [Math.min(...edges), Math.max(...edges)];
  });
  const span = Math.max(legibleSpan, ...ranges.map(([low, high]) => 1.5 * (high - low)));
  for (const [k, [low, high]] of ranges.entries()) positionAxes[k].show(span, (low + high) / 2);
  keepTimeInView();
}

/** Moves the square's time to the beginning of the next section, or of the previous one. */
export function stepTime(direction) {
  const section = sectionFrom(view.time);
  const isAhead = direction > 0 && sections.begins[section] > view.time;
  view.time = sections.begins[isAhead ? section : section + direction] ?? view.time;
  keepTimeInView();
}

function keepTimeInView() {
  if (view.time < timeAxis.low || view.time > timeAxis.high) timeAxis.show(timeAxis.span, view.time);
}
