// Draws more boxes than the canvas could draw one by one. Each box adds its four corners to a table of differences,
// and one running sum over the table gives every pixel's cover, so the cost does not depend on how large the boxes are.

import { clamp } from "./axis.js";
import { pen } from "./canvas.js";

/** A pixel that is covered at all is at least this opaque, so that a job on its own still shows. */
const LEAST_OPACITY = 0.25;
const layer = document.createElement("canvas").getContext("2d");
let differences = new Float64Array();
let image = null;

/** Fills the box of each item in a colour such as "#27496d", the darker the more of them cover a pixel. */
export function fillDensity(frame, items, boxOf, hexColour) {
  const [width, height] = [Math.ceil(frame.right - frame.left) + 1, Math.ceil(frame.bottom - frame.top) + 1];
  if (image?.width !== width || image.height !== height) {
    Object.assign(layer.canvas, { width, height });
    [image, differences] = [layer.createImageData(width, height), new Float64Array(width * height)];
  }
  differences.fill(0);
  let area = 0;
  for (const item of items) {
    const box = boxOf(item);
    const left = clamp(Math.floor(box.left - frame.left), 0, width - 2);
    const right = clamp(Math.round(box.right - frame.left), left + 1, width - 1);
    const top = clamp(Math.floor(box.top - frame.top), 0, height - 2);
    const bottom = clamp(Math.round(box.bottom - frame.top), top + 1, height - 1);
    differences[top * width + left] += 1;
    differences[top * width + right] -= 1;
    differences[bottom * width + left] -= 1;
    differences[bottom * width + right] += 1;
    area += (right - left) * (bottom - top);
  }
  shade(hexColour, 1 + (4 * area) / (width * height));
  layer.putImageData(image, 0, 0);
  pen.drawImage(layer.canvas, frame.left, frame.top);
}

/** Sums the differences into the image. A pixel that `fullCover` boxes cover is opaque. */
function shade(hexColour, fullCover) {
  const { width, height, data } = image;
  const [red, green, blue] = [1, 3, 5].map((at) => Number.parseInt(hexColour.slice(at, at + 2), 16));
  const [pixels, above] = [new Uint32Array(data.buffer), new Float64Array(width)];
  const [rgb, table] = [red | (green << 8) | (blue << 16), differences];
  const [least, gain] = [255 * LEAST_OPACITY, (255 * (1 - LEAST_OPACITY)) / fullCover];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0, cover = 0; x < width; x++, at++) {
      above[x] += table[at];
      cover += above[x];
      pixels[at] = cover ? rgb | (Math.min(least + gain * cover, 255) << 24) : 0;
    }
  }
}
