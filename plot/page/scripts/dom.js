// Building elements and showing the tooltip. Strings only ever become text nodes, so no id or cell can be markup.

import { visible } from "./wording.js";

const TOOLTIP_OFFSET = 14;

export const byId = (id) => document.getElementById(id);

/** Returns a new element. `name` is a tag with any classes, such as "span.note"; a child is an element or text. */
export function element(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children.map((child) => (typeof child === "string" ? visible(child) : child)));
  return node;
}

/** Gives a container these children, and hides it if there are none. */
export function fill(container, children) {
  container.textContent = "";
  container.append(...children);
  container.hidden = !children.length;
}

/** Moves the tooltip beside a point of the window, on the side where it has room. */
export function moveTooltip(x, y) {
  const tooltip = byId("tooltip");
  const { width, height } = tooltip.getBoundingClientRect();
  const left = x + TOOLTIP_OFFSET + width < innerWidth ? x + TOOLTIP_OFFSET : x - TOOLTIP_OFFSET - width;
  tooltip.style.left = `${Math.max(left, 4)}px`;
  tooltip.style.top = `${Math.max(Math.min(y + TOOLTIP_OFFSET, innerHeight - height - 4), 4)}px`;
}
