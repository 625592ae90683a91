// Printing. The canvas is drawn anew in the proportions of a landscape sheet, and finely enough for a printer.
// Remarks below it say what the sheet shows, and what the screen has in its lists.

import { clamp } from "./axis.js";
import { spellMove, spellRange } from "./card.js";
import { byId, element, fill } from "./dom.js";
import { isSquare, jobs, plan, walls } from "./plan.js";
import { render } from "./render.js";
import { positionAxes, timeAxis, view } from "./view.js";
import { captionOf, HOUR, isDated, MINUTE, shortened, spellCount, spellMoment, spellTime, titleOf } from "./wording.js";

/** The room that A4 and Letter leave for the canvas, in CSS pixels, and the dots that are drawn for each. */
const SHEET = { width: 1040, height: 570, ratio: 3 };
/** The height of a line of the remarks below the plan, and about how many characters it holds. */
const [REMARK_HEIGHT, REMARK_LINE] = [15, 180];
const REMARK_CHARACTERS = 3 * REMARK_LINE;
/** About twenty pages. */
const MAX_MOVES_PRINTED = 2500;

const isZoomed = (axis) => axis.span < 0.999 * axis.whole;

/** Returns the ends of what an axis shows, rounded to about a thousandth of that unless a unit is given. */
const endsOf = (axis, unit = 10 ** Math.floor(Math.log10(axis.span) - 2)) =>
  [axis.low, axis.high].map((end) => Math.round(end / unit) * unit);

function timesShown() {
  const [from, to] = endsOf(timeAxis, isDated && timeAxis.span > HOUR ? MINUTE : undefined);
  return `${isSquare ? "the clearance" : "the part"} from ${spellMoment(from)} to ${spellTime(to)}`;
}

function positionsShown() {
  const ranges = positionAxes.map((axis) => spellRange(endsOf(axis).map((end) => clamp(end, ...walls))));
  return `the positions from ${isSquare ? `${ranges[0]} across and ${ranges[1]} upward` : ranges[0]}`;
}

/** Returns the sentences that say which part of the plan is shown, and by which column it is labelled. */
function describeView() {
  const parts = [isZoomed(timeAxis) && timesShown(), positionAxes.some(isZoomed) && positionsShown()].filter(Boolean);
  const part = parts.length && `This sheet shows only ${parts.join(", and ")}.`;
  const labels = view.labelColumn !== null && `The labels are from the column “${titleOf(view.labelColumn)}”.`;
  return [part, labels].filter(Boolean).join(" ");
}

/** Returns a remark that lists each move. If they are too many for one, it points to the appendix, which it fills. */
function listMoves() {
  const count = jobs.moved.length;
  const moves = jobs.moved
    .slice(0, MAX_MOVES_PRINTED)
    .map((job) => `${shortened(captionOf(job), 80)} ${spellMove(job)}`);
  const remark = count ? `Moved: ${moves.join("; ")}.` : "";
  if (remark.length <= REMARK_CHARACTERS) return remark;
  if (count > moves.length) moves.push(`and ${spellCount(count - moves.length)} more, which a JSON plan lists`);
  const list = element("ul", ...moves.map((move) => element("li", move)));
  fill(byId("appendix"), [element("h2", `Moves (${spellCount(count)})`), list]);
  return `The ${spellCount(count)} moves are listed after this sheet.`;
}

function prepareSheet() {
  const remarks = [describeView(), listMoves(), ...plan.remarks]
    .filter(Boolean)
    .map((remark) => shortened(remark, REMARK_CHARACTERS));
  fill(
    byId("remarks"),
    remarks.map((remark) => element("li", remark)),
  );
  const lines = remarks.reduce((sum, remark) => sum + Math.ceil(remark.length / REMARK_LINE), view.colouring ? 1 : 0);
  return { ...SHEET, height: SHEET.height - REMARK_HEIGHT * lines };
}

function setPrinting(isPrinting) {
  view.sheet = isPrinting ? prepareSheet() : null;
  render();
}

export function setUpPrinting() {
  byId("print").addEventListener("click", () => print());
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  // Safari does not always send those events, but it does report the change of medium.
  matchMedia("print").addEventListener("change", (event) => setPrinting(event.matches));
}
