// The clock on which times are told. A time of the plan counts seconds in UTC, and a wall time counts them on that clock.

import { plan } from "./plan.js";

/** The stretches from one change of the clock to the next, each with its `begin`, its `end` and its `offset` from UTC. */
export const stretches = plan.time.offsets.map(([begin, offset], k, all) => ({
  begin: k ? begin : -Infinity,
  end: all[k + 1]?.[0] ?? Infinity,
  offset,
}));

export const offsetAt = (time) => stretches.find(({ end }) => time < end).offset;

/** Returns the times at which the clock shows a wall time: none if it skips that, and two if it is put back over it. */
export const timesAt = (wall) =>
  stretches.flatMap(({ begin, end, offset }) => (begin <= wall - offset && wall - offset < end ? wall - offset : []));
