// The heading, the figures with their explanations, and the legend.

import { colour } from "./canvas.js";
import { byId, element, fill, moveTooltip } from "./dom.js";
import { jobs, plan, sections } from "./plan.js";
import { visible } from "./wording.js";

function figureBox({ label, value, note, explanation }) {
  const box = element("div.panel", element("dt", label), element("dd.value", value), element("dd.note", note));
  Object.assign(box, { tabIndex: 0, ariaDescription: explanation });
  const explain = () => {
    const { left, bottom } = box.getBoundingClientRect();
    fill(byId("tooltip"), [element("h3", label), element("p", explanation)]);
    moveTooltip(left - 14, bottom - 8);
  };
  for (const event of ["pointerenter", "focus"]) box.addEventListener(event, explain);
  for (const event of ["pointerleave", "blur"]) box.addEventListener(event, () => fill(byId("tooltip"), []));
  return box;
}

function legendKey([text, background]) {
  const swatch = element("i");
  swatch.style.background = background;
  return element("li", swatch, text);
}

/** Returns one key for each colour of job in the plan, which names all its kinds. */
function jobKeys() {
  const kinds = new Set(jobs.kinds);
  const looks = plan.looks.filter((_, kind) => kinds.has(kind));
  const legendsOf = (shade) => looks.filter((look) => look.colour === shade).map((look) => look.legend);
  return [...new Set(looks.map((look) => look.colour))].map((shade) => [legendsOf(shade).join(", "), shade]);
}

function legendKeys() {
  const keys = [
    ...jobKeys(),
    jobs.zones.size && ["zone", colour("zone")],
    plan.least && ["half the least clearance", colour("keep-clear")],
    ["clearance", colour("clearance")],
    ["ceiling", colour("lost")],
    sections.broken.length && ["too little clearance", colour("fault")],
  ];
  return keys.filter(Boolean).map(legendKey);
}

export function showSummary() {
  document.title = `${visible(plan.title)} · elbowroom`;
  for (const id of ["title", "status", "period"]) byId(id).textContent = visible(plan[id]);
  byId("status").classList.toggle("infeasible", !plan.feasible);
  fill(byId("figures"), plan.figures.map(figureBox));
  fill(byId("legend"), legendKeys());
}
