// The jobs and walls that stand next to a job during its stay.

import { bandAt, everyJob, hasPosition, jobs } from "./plan.js";

/** Returns each wall and each job that meets this one, with its `side`, its `clearance`, and when they `begin` and `end`. */
function meetings(job) {
  const { axes, begins, ends, halves } = jobs;
  const band = bandAt(axes[0][job]);
  const toWalls = axes.flatMap((axis) => [axis[job] - band.low, band.high - axis[job]]);
  const stay = { other: null, begin: begins[job], end: ends[job] };
  const met = toWalls.map((distance, side) => ({ ...stay, side, clearance: distance - halves[job] }));
  for (const other of everyJob) {
    const [begin, end] = [Math.max(begins[job], begins[other]), Math.min(ends[job], ends[other])];
    if (other === job || begin >= end || !hasPosition(other) || bandAt(axes[0][other]) !== band) continue;
    const offsets = axes.map((axis) => axis[other] - axis[job]);
    const axis = Math.abs(offsets[offsets.length - 1]) > Math.abs(offsets[0]) ? 1 : 0;
    const clearance = Math.abs(offsets[axis]) - halves[job] - halves[other];
    met.push({ other, begin, end, side: 2 * axis + (offsets[axis] < 0 ? 0 : 1), clearance });
  }
  return met;
}

/** Returns the first time from the start of a meeting at which none of the others stands between the two. */
function firstInSight(meeting, others) {
  const isBetween = ({ side, clearance }) => side === meeting.side && 0 <= clearance && clearance < meeting.clearance;
  const between = others.filter(isBetween).sort((one, other) => one.begin - other.begin);
  return between.reduce((time, { begin, end }) => (begin <= time ? Math.max(time, end) : time), meeting.begin);
}

/**
 * Returns at most so many of the jobs and walls that are at some time the nearest on their side, tightest first.
 * Each has the `clearance` from edge to edge, the first such `time`, and the `other` job, which is null for a wall.
 */
export function tightestNeighbours(job, most) {
  if (!hasPosition(job) || jobs.begins[job] === jobs.ends[job]) return [];
  const nearest = [];
  for (const meeting of meetings(job).sort(
    (one, other) => one.clearance - other.clearance || one.begin - other.begin,
  )) {
    const time = firstInSight(meeting, nearest);
    if (time < meeting.end) nearest.push({ ...meeting, time });
    if (nearest.length === most) break;
  }
  return nearest;
}
