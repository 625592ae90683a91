// The legends, and the menus that choose the columns by which jobs are coloured and labelled.

import { colour } from "./canvas.js";
import { colouringBy } from "./colours.js";
import { byId, element, fill } from "./dom.js";
import { jobs, plan, sections } from "./plan.js";
import { TINT, TINT_BY_COLUMN } from "./shapes.js";
import { changed, view } from "./view.js";
import { titleOf } from "./wording.js";

const hasBoxes = jobs.halves.some((half, job) => half > 0 && plan.looks[jobs.kinds[job]].isPlaced);

function legendKey(text, background, borderColor = background, swatch = element("i")) {
  Object.assign(swatch.style, { background, borderColor });
  return element("li", swatch, text);
}

/** Returns one key for each colour of job in the plan, which names all its kinds. Under a colouring, these are outlines. */
function kindKeys() {
  const kinds = new Set(jobs.kinds);
  const looks = plan.looks.filter((look, kind) => kinds.has(kind) && !(view.colouring && look.kind === "job"));
  return [...new Set(looks.map((look) => look.colour))].map((shade) => {
    const text = looks.flatMap((look) => (look.colour === shade ? look.legend : [])).join(", ");
    return legendKey(text, view.colouring ? "none" : shade + (hasBoxes ? TINT : ""), shade);
  });
}

function showLegends(title) {
  const keys = [
    ...kindKeys(),
    plan.now && legendKey("now", colour("now"), colour("now"), element("i.line")),
    jobs.zones.size && legendKey("zone", colour("zone"), colour("zone"), element("i.line")),
    jobs.preferred.size &&
      legendKey("preferred by the selected job", colour("preferred"), colour("preferred"), element("i.line")),
    plan.least && legendKey("half the least clearance", colour("margins"), "transparent"),
    legendKey(plan.clearanceLegend, colour("clearance")),
    legendKey("ceiling, if jobs could shift at any moment", colour("ceiling")),
    sections.broken.length && legendKey("too little clearance", colour("fault")),
  ];
  fill(byId("legend"), keys.filter(Boolean));
  const tint = hasBoxes ? TINT_BY_COLUMN : "";
  const colours = view.colouring?.keys.map((key) => legendKey(key.text, key.colour + tint, key.colour));
  fill(byId("colour-legend"), colours ? [element("li", element("b", title)), ...colours] : []);
}

/** Fills a menu with the input's columns, after a first entry that stands for none and is chosen as null. */
function setUpMenu(id, first, choose) {
  const titles = plan.input.titles.map((_, column) => titleOf(column));
  const menu = byId(id);
  menu.append(...[first, ...titles].map((title) => element("option", title)));
  menu.addEventListener("change", () => {
    choose(menu.selectedIndex ? menu.selectedIndex - 1 : null, titles[menu.selectedIndex - 1]);
    changed();
  });
}

export function setUpLegend() {
  byId("columns").hidden = !plan.input.titles.length;
  setUpMenu("colour-by", "(nothing)", (column, title) => {
    view.colouring = column === null ? null : { column, ...colouringBy(column) };
    showLegends(title);
  });
  setUpMenu("label-by", jobs.names.length ? "(name)" : "(id)", (column) => {
    view.labelColumn = column;
  });
  showLegends();
}
