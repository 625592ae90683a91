// Printing. The canvas is drawn anew in the proportions of a landscape sheet, and finely enough for a printer.

import { byId, element } from "./dom.js";
import { plan } from "./plan.js";
import { render } from "./render.js";
import { view } from "./view.js";
import { shortened } from "./wording.js";

/** The room that A4 and Letter leave for the canvas, in CSS pixels, and the dots that are drawn for each. */
const SHEET = { width: 1040, height: 570, ratio: 3 };
/** The height of a line of the remarks below the plan, and about how many characters it holds. */
const [REMARK_HEIGHT, REMARK_LINE] = [15, 180];
const REMARK_CHARACTERS = 3 * REMARK_LINE;

function setPrinting(isPrinting) {
  const lines = [...byId("remarks").children].map((remark) => Math.ceil(remark.textContent.length / REMARK_LINE));
  const height = SHEET.height - REMARK_HEIGHT * lines.reduce((sum, count) => sum + count, view.colouring ? 1 : 0);
  view.sheet = isPrinting ? { ...SHEET, height } : null;
  render();
}

export function setUpPrinting() {
  byId("remarks").append(...plan.remarks.map((remark) => element("li", shortened(remark, REMARK_CHARACTERS))));
  byId("print").addEventListener("click", () => print());
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  // Safari does not always send those events, but it does report the change of medium.
  matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));
}
