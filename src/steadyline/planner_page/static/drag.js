// Dragging with a mouse, a pen or a finger. Escape cancels.

import { element, fill } from "./dom.js";

// In pixels: how far a press must move to be a drag, and the edge of a scroller that scrolls it.
const SLACK = 4,
  EDGE = 48,
  SCROLL_STEP = 14;

/**
 * @typedef {object} Drag
 * @property {HTMLElement} source
 * @property {string} targets a selector
 * @property {HTMLElement} scroller
 * @property {boolean} [isUpright] whether that scrolls up and down
 * @property {(target: HTMLElement | null) => Child[]} describe what is shown beside the pointer
 * @property {(target: HTMLElement) => void} drop
 */

/**
 * @param {PointerEvent} press
 * @param {Drag} drag
 */
export function beginDrag(press, { source, targets, scroller, isUpright, describe, drop }) {
  if (press.button !== 0) return;
  const listening = new AbortController();
  const { signal } = listening;
  const ghost = element("div", { id: "ghost" });
  let { clientX: x, clientY: y } = press;
  /** @type {HTMLElement | null} */
  let target = null;

  const follow = () => {
    target?.classList.remove("is-hovered");
    target = document.elementFromPoint(x, y)?.closest(targets) ?? null;
    target?.classList.add("is-hovered");
    fill(ghost, ...describe(target));
    ghost.style.left = `${Math.min(x + 14, innerWidth - ghost.offsetWidth - 4)}px`;
    ghost.style.top = `${Math.min(y + 14, innerHeight - ghost.offsetHeight - 4)}px`;
  };
  const everyFrame = () => {
    if (signal.aborted) return;
    const { left, right, top, bottom } = scroller.getBoundingClientRect();
    if (isUpright) scroller.scrollTop += SCROLL_STEP * (Number(y > bottom - EDGE / 2) - Number(y < top + EDGE));
    else if (top < y && y < bottom)
      scroller.scrollLeft += SCROLL_STEP * (Number(x > right - EDGE) - Number(x < left + 2 * EDGE));
    follow();
    requestAnimationFrame(everyFrame);
  };
  const end = () => {
    listening.abort();
    ghost.remove();
    target?.classList.remove("is-hovered");
    source.classList.remove("is-dragged");
    document.body.classList.remove("is-dragging");
  };
  const move = (/** @type {PointerEvent} */ event) => {
    ({ clientX: x, clientY: y } = event);
    if (ghost.isConnected || Math.hypot(x - press.clientX, y - press.clientY) < SLACK) return;
    document.body.append(ghost);
    document.body.classList.add("is-dragging");
    source.classList.add("is-dragged");
    everyFrame();
  };
  const release = () => {
    if (ghost.isConnected) follow();
    end();
    if (target) drop(target);
  };
  addEventListener("pointermove", move, { signal });
  addEventListener("pointerup", release, { signal });
  addEventListener("pointercancel", end, { signal });
  addEventListener("keydown", (event) => event.key === "Escape" && end(), { signal });
}
