// Drawing on the canvas, in CSS pixels. A box has a `left`, a `right`, a `top` and a `bottom`.

import { byId } from "./dom.js";

export const canvas = byId("canvas");
export const pen = canvas.getContext("2d");
export const FONT = "12px system-ui, sans-serif";
export const DASHES = [4, 3];
const rootStyle = getComputedStyle(document.documentElement);

/** Returns one of the colours that page.css names. */
export const colour = (name) => rootStyle.getPropertyValue(`--${name}`).trim();

/** Clears the canvas, at the resolution of the screen. */
export function clearCanvas() {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: FONT, textBaseline: "middle", lineJoin: "round" });
}

const rectangle = (box) => [box.left, box.top, box.right - box.left, box.bottom - box.top];

export const grown = (box, by) => ({
  left: box.left - by,
  right: box.right + by,
  top: box.top - by,
  bottom: box.bottom + by,
});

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
