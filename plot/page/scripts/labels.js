// Greedy label placement. A label stands on its own job and touches no other, or it stands apart with a leader line
// to its job and well clear of every other. A job for which neither is possible has a label only while it is in focus.

import {
  colour,
  drawText,
  FONT_SIZE,
  fillBoxes,
  fontOf,
  grown,
  overlaps,
  pen,
  strokeBoxes,
  strokeLine,
} from "./canvas.js";
import { jobs, lookOf } from "./plan.js";
import { LEADERS, LINE_SPACING, middleOf, spotsBeside, spotsFor, spotsOver, textsOf } from "./spots.js";
import { frames, isWithin } from "./view.js";

/** With more jobs than this in view, too few labels would fit to be worth the time. */
const MAX_LABELLED = 700;
/** With more jobs than this in view, labels that do not fit within their job are kept small. */
const MAX_UNCROWDED = 30;
/** The least distance from a label with a leader to any other job, in pixels. */
const DISTANCE_TO_OTHERS = 2 * LEADERS[0];
/** No label reaches farther than this from its job. */
const REACH_OF_LABEL = 400;

/** The jobs that have a label. */
const labelled = new Set();

/** Names the jobs in view as there is room, those that are not ordinary first. Returns how many have a label. */
export function drawLabels(inView, boxOf) {
  labelled.clear();
  if (inView.length > MAX_LABELLED) return 0;
  const shapes = inView.map((job) => ({ job, ...inFrame(boxOf(job)) }));
  shapes.sort((one, other) => jobs.kinds[other.job] - jobs.kinds[one.job]);
  const taken = [];
  for (const shape of shapes) {
    const reach = {
      ...grown(shape, 6 * FONT_SIZE),
      left: shape.left - REACH_OF_LABEL,
      right: shape.right + REACH_OF_LABEL,
    };
    const near = shapes.filter((other) => other !== shape && overlaps(other, reach));
    // Jobs that clash share a place, so a leader to one of them may touch the other.
    const others = lookOf(shape.job).kind === "clash" ? near.filter((other) => !overlaps(other, shape)) : near;
    const labelsNear = taken.filter((other) => overlaps(other, reach));
    for (const spot of spotsFor(shape, inView.length > MAX_UNCROWDED)) {
      if (!isInPlan(spot) || !isClear(spot, others, labelsNear) || near.some((other) => overlaps(other, spot)))
        continue;
      taken.push(spot, ...(spot.leader ? [spot.leader] : []));
      labelled.add(shape.job);
      drawSpot(spot);
      break;
    }
  }
  return labelled.size;
}

/** Returns whether a spot, and its leader if it has one, keep their distance from these jobs and these labels. */
function isClear(spot, shapes, labels) {
  const isFree = (box, obstacles) => !obstacles.some((other) => overlaps(other, box));
  if (!spot.leader) return isFree(spot, shapes) && isFree(spot, labels);
  const line = grown(spot.leader, 1);
  return (
    isFree(grown(spot, DISTANCE_TO_OTHERS), shapes) &&
    isFree(grown(spot, 1), labels) &&
    isFree(line, shapes) &&
    isFree(line, labels)
  );
}

/** Names each job in focus that has no label, on a dark tag: beside the job if that is clear, and otherwise on it. */
export function drawFocusLabels(focused, inView, boxOf) {
  const tags = [];
  for (const job of focused.filter((job) => !labelled.has(job))) {
    const [shape, lines] = [inFrame(boxOf(job)), textsOf(job).slice(0, 1)];
    const others = inView.length > MAX_LABELLED ? null : inView.flatMap((other) => (other === job ? [] : boxOf(other)));
    const beside = others ? spotsBeside(shape, lines, FONT_SIZE, LEADERS[0]) : [];
    const spots = [...beside.filter((spot) => isClear(spot, others, [])), ...spotsOver(shape, lines)];
    const tag = spots.find((spot) => isInPlan(spot) && !tags.some((other) => overlaps(other, spot)));
    if (!tag) continue;
    tags.push(tag);
    if (tag.leader) drawLeader(tag);
    fillBoxes([tag], colour("ink"));
    drawLines(tag, "white");
  }
}

const isInPlan = (box) => isWithin(frames.plan, box.left, box.top) && isWithin(frames.plan, box.right, box.bottom);

function inFrame(box) {
  const { left, right, top, bottom } = frames.plan;
  return {
    left: Math.max(box.left, left),
    right: Math.min(box.right, right),
    top: Math.max(box.top, top),
    bottom: Math.min(box.bottom, bottom),
  };
}

function drawSpot(spot) {
  if (spot.leader) drawLeader(spot);
  if (spot.isTag) {
    fillBoxes([spot], "white");
    strokeBoxes([spot], colour("faint"), 0.5);
  }
  drawLines(spot, colour("ink"));
}

const drawLeader = ({ leader }) => strokeLine(leader.left, leader.top, leader.right, leader.bottom, colour("ink"));

function drawLines(spot, style) {
  pen.save();
  pen.font = fontOf(spot.size);
  pen.translate(...middleOf(spot));
  if (spot.isTurned) pen.rotate(-Math.PI / 2);
  for (const [row, text] of spot.lines.entries()) {
    drawText(text, 0, (row - (spot.lines.length - 1) / 2) * spot.size * LINE_SPACING, style);
  }
  pen.restore();
}
