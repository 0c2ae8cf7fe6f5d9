// The launch order, as a row of pieces that can be dragged.

import { byId, byKey, element, fill } from "./dom.js";
import { beginDrag } from "./drag.js";
import { arrowOf, asOneStop } from "./focus.js";
import { colourOf, counted } from "./format.js";
import { edit } from "./store.js";

// With more pieces than these, each shows only its model's mark.
const MOST_NAMED = 9;
/** The piece that last had the focus. */
let visited = "";

/** @param {Board} board */
export function drawLaunches(board) {
  const strip = byId("launches");
  const title = element(
    "h2",
    { title: "It repeats for ever. Drag a piece, or press Shift and an arrow key on it." },
    "Launch order",
  );
  strip.hidden = board.models.length < 2;
  if (!board.order) {
    fill(strip, title, element("p", { class: "quiet" }, "As the orders come, in the shares of demand."));
    return;
  }
  const { order, partSets } = board;
  const scrolled = document.getElementById("order")?.scrollLeft ?? 0;
  /** @type {HTMLElement[]} */
  const pieces = order.map((model, position) => {
    const { name, mark } = board.models[model];
    const attributes = {
      class: "launch clipped",
      title: name,
      "aria-label": `Launch ${position + 1}: ${name}`,
      "data-position": position,
      "data-key": `launch ${position}`,
      style: { "--colour": colourOf(model) },
      onpointerdown: (/** @type {PointerEvent} */ event) => drag(event, position, name),
      onfocus: () => asOneStop(pieces, (visited = `launch ${position}`)),
      onkeydown: (/** @type {KeyboardEvent} */ event) => key(event, position, order.length),
    };
    return element("button", attributes, order.length > MOST_NAMED ? mark : name);
  });
  asOneStop(pieces, visited);
  const even = () => edit((now) => ({ kind: "even", part_sets: now.partSets }));
  const lengthen = (/** @type {string} */ sign, /** @type {string} */ label, /** @type {number} */ step) => {
    const onclick = () => edit((now) => ({ kind: "part_sets", count: Math.max(now.partSets + step, 1) }));
    const disabled = partSets + step < 1;
    return element(
      "button",
      { title: label, "aria-label": label, "data-key": label, "data-repeats": true, disabled, onclick },
      sign,
    );
  };
  fill(
    strip,
    title,
    element("div", { id: "order" }, ...pieces),
    element("button", { "data-key": "even", onclick: even }, "Spread evenly"),
    lengthen("−", "One part set fewer", -1),
    element("span", { class: "quiet" }, counted(partSets, "part set")),
    lengthen("+", "One part set more", 1),
  );
  byId("order").scrollLeft = scrolled;
}

/**
 * @param {number} source
 * @param {number} target
 */
function reorder(source, target) {
  return edit(() => ({ kind: "reorder", source, target }));
}

/**
 * @param {PointerEvent} event
 * @param {number} position
 * @param {string} name
 */
function drag(event, position, name) {
  beginDrag(event, {
    source: /** @type {HTMLElement} */ (event.currentTarget),
    targets: ".launch",
    scroller: byId("order"),
    describe: (target) => [element("b", {}, name), target && ` to position ${Number(target.dataset.position) + 1}`],
    drop: (target) => reorder(position, Number(target.dataset.position)),
  });
}

/**
 * @param {KeyboardEvent} event
 * @param {number} position
 * @param {number} length
 */
function key(event, position, length) {
  const target = position + arrowOf(event).sideways;
  if (target === position || target < 0 || target >= length || event.altKey) return;
  event.preventDefault();
  byKey(`launch ${target}`)?.focus();
  if (event.shiftKey) void reorder(position, target);
}
