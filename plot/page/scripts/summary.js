// The heading, and the tiles with their explanations.

import { byId, element, fill, moveTooltip } from "./dom.js";
import { jobs, plan } from "./plan.js";
import { shortened, visible } from "./wording.js";

const HEADING_CHARACTERS = { title: 80, status: 80, period: 200, rules: 400 };

function tileBox({ label, value, note, explanation }) {
  const box = element("div.panel", element("dt", label), element("dd.value", value), element("dd.note", note));
  box.tabIndex = 0;
  box.setAttribute("aria-description", explanation);
  const explain = () => {
    const { left, bottom } = box.getBoundingClientRect();
    fill(byId("tooltip"), [element("h3", label), element("p", explanation)]);
    moveTooltip(left - 14, bottom - 8);
  };
  for (const event of ["pointerenter", "focus"]) box.addEventListener(event, explain);
  for (const event of ["pointerleave", "blur"]) box.addEventListener(event, () => fill(byId("tooltip"), []));
  return box;
}

export function showSummary() {
  document.title = `${visible(plan.title)} · elbowroom`;
  for (const [id, most] of Object.entries(HEADING_CHARACTERS))
    byId(id).textContent = visible(shortened(plan[id], most));
  byId("status").classList.toggle("incomplete", jobs.waits.size > 0);
  byId("status").classList.toggle("infeasible", !plan.feasible);
  fill(byId("tiles"), plan.tiles.map(tileBox));
  addEventListener("scroll", () => fill(byId("tooltip"), []));
}
