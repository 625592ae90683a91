// What the line and the square share: drawing the jobs kind by kind, and finding the one under the pointer.

import { fillDensity } from "./density.js";
import { jobs, plan } from "./plan.js";
import { frames } from "./view.js";

/** More jobs of a kind than this are drawn as a density. */
export const MAX_SHAPES = 3000;
/** With more zones or moves than this in view, only those of the jobs in focus are drawn. */
const MAX_ANNOTATED = 25;
/** The pointer finds a job from this many pixels away. */
const REACH = 6;

export const MOVED_COLOUR = plan.looks.find((look) => look.kind === "moved").colour;

/** Calls `draw` with the jobs of each kind and their colour, violations last, unless they are too many. */
export function drawByKind(inView, boxOf, draw, kindOf = (job) => jobs.kinds[job]) {
  const groups = plan.looks.map(() => []);
  for (const job of inView) groups[kindOf(job)].push(job);
  for (const [kind, group] of groups.entries()) {
    if (group.length > MAX_SHAPES) fillDensity(frames.plan, group, boxOf, plan.looks[kind].colour);
    else draw(group, plan.looks[kind].colour);
  }
}

/** Returns the jobs whose entry in a table, such as that of the zones, is to be drawn. */
export function annotated(inView, focused, table) {
  const listed = table.size ? inView.filter((job) => table.has(job)) : [];
  return listed.length <= MAX_ANNOTATED ? listed : focused.filter((job) => table.has(job));
}

/** Returns the job nearest to a pixel, or null if none is within reach. Of several that cover it, the smallest. */
export function jobAt(inView, boxOf, x, y) {
  let [found, nearest, smallest] = [null, REACH, Infinity];
  for (const job of inView) {
    const { left, right, top, bottom } = boxOf(job);
    const [distance, area] = [Math.max(left - x, x - right, top - y, y - bottom, 0), (right - left) * (bottom - top)];
    if (distance < nearest || (distance === nearest && area < smallest))
      [found, nearest, smallest] = [job, distance, area];
  }
  return found;
}
