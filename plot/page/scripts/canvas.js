// Drawing on the canvas, in CSS pixels. A box has a `left`, a `right`, a `top` and a `bottom`.

import { byId } from "./dom.js";

export const canvas = byId("canvas");
export const pen = canvas.getContext("2d");
export const FONT_SIZE = 12;
export const fontOf = (size) => `${size}px system-ui, sans-serif`;
export const DASHES = [4, 3];
const rootStyle = getComputedStyle(document.documentElement);
const namedColours = new Map();

/** Returns one of the colours that page.css names. */
export function colour(name) {
  if (!namedColours.has(name)) namedColours.set(name, rootStyle.getPropertyValue(`--${name}`).trim());
  return namedColours.get(name);
}

/** Gives the canvas this size, with `ratio` dots to a pixel, and fills it white: on a clear one, faint lines print dark. */
export function clearCanvas({ width, height, ratio }) {
  const dots = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  if (canvas.width !== dots.width || canvas.height !== dots.height) Object.assign(canvas, dots);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  fillBoxes([{ left: 0, right: width + 1, top: 0, bottom: height + 1 }], "white");
  pen.setLineDash([]);
  Object.assign(pen, { font: fontOf(FONT_SIZE), textBaseline: "middle", lineJoin: "round" });
}

const rectangle = (box) => [box.left, box.top, box.right - box.left, box.bottom - box.top];

export const grown = (box, by) => ({
  left: box.left - by,
  right: box.right + by,
  top: box.top - by,
  bottom: box.bottom + by,
});

export const overlaps = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

export function clippedTo(box, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(...rectangle(box));
  pen.clip();
  draw();
  pen.restore();
}

export function fillBoxes(boxes, style) {
  pen.fillStyle = style;
  for (const box of boxes) pen.fillRect(...rectangle(box));
}

function setStroke(style, width, dashes) {
  Object.assign(pen, { strokeStyle: style, lineWidth: width });
  pen.setLineDash(dashes);
}

export function strokeBoxes(boxes, style, width = 1, dashes = []) {
  setStroke(style, width, dashes);
  for (const box of boxes) pen.strokeRect(...rectangle(box));
}

export function strokeLine(x0, y0, x1, y1, style, dashes = []) {
  setStroke(style, 1, dashes);
  pen.beginPath();
  pen.moveTo(Math.floor(x0) + 0.5, Math.floor(y0) + 0.5);
  pen.lineTo(Math.floor(x1) + 0.5, Math.floor(y1) + 0.5);
  pen.stroke();
}

export function drawArrow(x0, y0, x1, y1, style) {
  strokeLine(x0, y0, x1, y1, style);
  const angle = Math.atan2(y1 - y0, x1 - x0);
  for (const turn of [-0.5, 0.5]) {
    strokeLine(x1 - 7 * Math.cos(angle + turn), y1 - 7 * Math.sin(angle + turn), x1, y1, style);
  }
}

export function drawDot(x, y, radius, fill, rim = fill) {
  setStroke(rim, 1.5, []);
  pen.fillStyle = fill;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  if (rim !== fill) pen.stroke();
}

export function drawText(text, x, y, style, textAlign = "center") {
  Object.assign(pen, { fillStyle: style, textAlign });
  pen.fillText(text, x, y);
}
