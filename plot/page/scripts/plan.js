// The plan, as data.py wrote it, and the questions that the page asks of it. A job is an index into its columns.

export const plan = JSON.parse(document.getElementById("data").textContent);
export const { jobs, sections, walls } = plan;
for (const table of ["zones", "preferred", "origins", "truePositions", "waits", "reasons"])
  jobs[table] = new Map(jobs[table]);
jobs.namesakes = new Set(jobs.namesakes);
for (const column of ["begins", "ends", "halves"]) jobs[column] = new Float64Array(jobs[column]);
for (const column of ["begins", "ends", "clearances"]) sections[column] = new Float64Array(sections[column]);

/** Each line's walls on the axis, and what turns a place there into its own mark. A plain range has no name. */
export const bands = plan.bands.map(([name, low, high, firstMark]) => ({ name, low, high, shift: firstMark - low }));

/** Returns the line on which a place on the axis lies, or else the nearest. */
export const bandAt = (place) =>
  bands.find((band, k) => k === bands.length - 1 || place < (band.high + bands[k + 1].low) / 2);

export const isSquare = jobs.axes.length === 2;
export const everyJob = Array.from(jobs.ids.keys());
export const peakLoad = sections.loads.reduce((most, load) => Math.max(most, load), 0);

export const lookOf = (job) => plan.looks[jobs.kinds[job]];
export const hasPosition = (job) => lookOf(job).isPlaced;
export const cellOf = (job, column) => plan.input.rows[job][column] ?? "";
export const isPresent = (job, time) => jobs.begins[job] <= time && time < jobs.ends[job];

/** Returns the first section that ends after the time, or the number of sections if none does. */
export function sectionFrom(time) {
  let [low, high] = [0, sections.ends.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sections.ends[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Returns the section that holds the time, or null if no job is present then. */
export function sectionAt(time) {
  const section = sectionFrom(time);
  return sections.begins[section] <= time ? section : null;
}
