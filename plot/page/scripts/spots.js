// The spots that a job's label could take. A spot is a box with the label's `lines`, their `size`, and how it is drawn.

import { FONT_SIZE, pen } from "./canvas.js";
import { isSquare, jobs } from "./plan.js";
import { view } from "./view.js";
import { captionOf, labelOf, shortened, visible } from "./wording.js";

export const LINE_SPACING = 1.15;
const [SMALL_SIZE, SMALLEST_SIZE, PADDING] = [10, 8, 2];
const [MOST_CHARACTERS, FEWEST_CHARACTERS] = [32, 7];
/** The lengths of leader lines that are tried, in pixels. */
export const LEADERS = [5, 14, 28];

/** Returns the ways to name a job, the fullest first. */
export function textsOf(job) {
  const label = labelOf(job, view.labelColumn);
  const texts = view.labelColumn === null ? [captionOf(job), label] : [label];
  const whole = texts.filter((text) => text.length <= MOST_CHARACTERS);
  return [...new Set([...whole, shortened(label, MOST_CHARACTERS)])].map(visible);
}

/** Yields the places for a job's label, best first. Names are made smaller or turned before they are shortened. */
export function* spotsFor(shape, isCrowded) {
  const texts = textsOf(shape.job);
  const name = texts[texts.length - 1];
  if (!name) return;
  const withId = view.labelColumn === null && texts.length > 1 ? [[name, visible(jobs.ids[shape.job])]] : [];
  const layouts = [...withId, ...texts.map((text) => [text]), ...inTwoLines(name)];
  for (const isTurned of [false, true]) {
    for (const size of [FONT_SIZE, SMALL_SIZE]) {
      for (const lines of layouts) yield* spotsWithin(shape, { lines, size, isTurned });
    }
  }
  const tagSize = isCrowded ? SMALL_SIZE : FONT_SIZE;
  for (const text of texts) yield* spotsAcross(shape, text, tagSize);
  for (const text of isCrowded ? [name] : texts) yield* spotsBeside(shape, [text], tagSize, LEADERS[0]);
  for (const isTurned of [false, true]) {
    for (const lines of layouts) yield* spotsWithin(shape, { lines, size: SMALLEST_SIZE, isTurned });
  }
  for (const leader of LEADERS) {
    for (const lines of [[name], ...inTwoLines(name)]) yield* spotsBeside(shape, lines, SMALL_SIZE, leader);
  }
  for (const lines of lastResorts(name)) {
    for (const isTurned of [false, true]) yield* spotsWithin(shape, { lines, size: SMALLEST_SIZE, isTurned });
  }
}

/** Yields the name broken within words into two or three lines, and then ever shorter on one. */
function* lastResorts(name) {
  const characters = [...name];
  for (const count of [2, 3].filter((count) => characters.length >= 3 * count)) {
    const length = Math.ceil(characters.length / count);
    const pieces = Array.from({ length: count }, (_, k) => characters.slice(k * length, (k + 1) * length).join(""));
    yield pieces.map((piece, k) =>
      /\p{L}$/u.test(piece) && /^\p{L}/u.test(pieces[k + 1] ?? "") ? `${piece}-` : piece,
    );
  }
  for (let most = name.length - 2; most >= FEWEST_CHARACTERS; most -= 2) yield [shortened(name, most)];
}

/** Returns the text broken at the space nearest its middle, if it has a space. */
function inTwoLines(text) {
  const spaces = [...text.matchAll(/ /g)].map((match) => match.index);
  const [at] = spaces.sort((one, other) => Math.abs(one - text.length / 2) - Math.abs(other - text.length / 2));
  return at ? [[text.slice(0, at), text.slice(at + 1)]] : [];
}

/** Returns the middle and the four sides of a box, if the label fits in it. A dot holds no label. */
function spotsWithin(shape, label) {
  if (isSquare || Math.min(widthOf(shape), heightOf(shape)) < label.size) return [];
  const [width, height] = sizeOf(label);
  const [spareX, spareY] = [(widthOf(shape) - width) / 2, (heightOf(shape) - height) / 2];
  if (spareX < 0 || spareY < 0) return [];
  const [x, y] = middleOf(shape);
  const shifts = [
    [0, 0],
    [0, -spareY],
    [0, spareY],
    [-spareX, 0],
    [spareX, 0],
  ];
  return shifts.map(([dx, dy]) => spotAt(x + dx, y + dy, label));
}

/** Returns places on a long, thin bar, which shows at both ends of the label. */
function spotsAcross(shape, text, size) {
  if (widthOf(shape) < 2 * FONT_SIZE) return [];
  const label = { lines: [text], size, isTag: true };
  const [[x, y], spare] = [middleOf(shape), (widthOf(shape) - sizeOf(label)[0] - FONT_SIZE) / 2];
  return spare < 0 ? [] : [0, -spare, spare].map((shift) => spotAt(x + shift, y, label));
}

/** Returns places on the four sides of a shape. Each has a `leader`: the box of the straight line that joins the two. */
export function spotsBeside(shape, lines, size, distance) {
  const label = { lines, size, isTag: true };
  const [[x, y], [width, height]] = [middleOf(shape), sizeOf(label)];
  const [dx, dy] = [(widthOf(shape) + width) / 2 + distance, (heightOf(shape) + height) / 2 + distance];
  const [across, upright] = [
    { top: y, bottom: y },
    { left: x, right: x },
  ];
  const above = { ...upright, top: shape.top - distance, bottom: shape.top };
  const below = { ...upright, top: shape.bottom, bottom: shape.bottom + distance };
  const slide = width / 2 - 2 * PADDING;
  return [
    [x, y - dy, above],
    [x, y + dy, below],
    [x + dx, y, { ...across, left: shape.right, right: shape.right + distance }],
    [x - dx, y, { ...across, left: shape.left - distance, right: shape.left }],
    ...[slide, -slide].flatMap((by) => [
      [x + by, y - dy, above],
      [x + by, y + dy, below],
    ]),
  ].map(([middleX, middleY, leader]) => ({ ...spotAt(middleX, middleY, label), leader }));
}

/** Returns places that cover the middle of a shape, however small it is. */
export function spotsOver(shape, lines) {
  const label = { lines, size: FONT_SIZE };
  const [[x, y], [width, height]] = [middleOf(shape), sizeOf(label)];
  return [0, 0.4, -0.4].flatMap((dx) => [0, 0.4, -0.4].map((dy) => spotAt(x + dx * width, y + dy * height, label)));
}

const widthOf = (box) => box.right - box.left;
const heightOf = (box) => box.bottom - box.top;
export const middleOf = (box) => [(box.left + box.right) / 2, (box.top + box.bottom) / 2];

/** The widths of texts at the usual size. Measuring is the slow part of labelling. */
const textWidths = new Map();

function sizeOf({ lines, size, isTurned }) {
  for (const text of lines) if (!textWidths.has(text)) textWidths.set(text, pen.measureText(text).width);
  const length = (Math.max(...lines.map((text) => textWidths.get(text))) * size) / FONT_SIZE + 2 * PADDING;
  const depth = lines.length * size * LINE_SPACING;
  return isTurned ? [depth, length] : [length, depth];
}

function spotAt(x, y, label) {
  const [width, height] = sizeOf(label);
  return { ...label, left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}
