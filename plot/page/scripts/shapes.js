// What the line and the square share: drawing the jobs colour by colour, and finding the one under the pointer.

import { fillDensity } from "./density.js";
import { jobs, plan } from "./plan.js";
import { frames, view } from "./view.js";

/** More jobs of one colour than this are drawn as a density. */
export const MAX_SHAPES = 3000;
/** With more zones or moves than this in view, only those of the jobs in focus are drawn. */
const MAX_ANNOTATED = 25;
/** The pointer finds a job from this many pixels away. */
const REACH = 6;

/** The opacity of a box's fill, as two hex digits. A column's colours are stronger, so that they can be told apart. */
export const [TINT, TINT_BY_COLUMN] = ["38", "80"];
export const ORDINARY = 0;
export const MOVED_COLOUR = plan.looks.find((look) => look.kind === "moved").colour;

/**
 * Calls `fill` with the jobs of each colour, violations last, or draws them as a density if they are too many.
 * Where a column gives the colours, `outline` is called for each kind that is not ordinary, so that it still shows.
 */
export function drawJobs(inView, boxOf, fill, outline, kindOf = (job) => jobs.kinds[job]) {
  const drawGroups = (some, keys, keyOf, draw) => {
    const groups = keys.map(() => []);
    for (const job of some) groups[keyOf(job)].push(job);
    for (const [key, group] of groups.entries()) {
      if (group.length > MAX_SHAPES) fillDensity(frames.plan, group, boxOf, keys[key].colour);
      else draw(group, keys[key].colour);
    }
  };
  if (!view.colouring) return drawGroups(inView, plan.looks, kindOf, fill);
  drawGroups(inView, view.colouring.keys, (job) => view.colouring.keyOf[job], fill);
  const notable = inView.filter((job) => kindOf(job) !== ORDINARY);
  drawGroups(notable, plan.looks, kindOf, outline);
}

/** Returns the jobs in view that have an entry in a table, such as that of the zones, or none if they are too many. */
export function annotated(inView, table) {
  const listed = table.size ? inView.filter((job) => table.has(job)) : [];
  return listed.length <= MAX_ANNOTATED ? listed : [];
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
