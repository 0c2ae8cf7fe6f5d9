// Keeps the keyboard's focus where the user is at work.

import { all, byKey } from "./dom.js";

/** What had the focus when a search began, and cannot have it until that ends. @type {(() => void) | null} */
let suspended = null;

/** @param {Element | null} target */
function isUsable(target) {
  return Boolean(target?.isConnected && !target.matches(":disabled") && !target.closest("[hidden], [inert]"));
}

/**
 * If the drawing takes away or disables what has the focus, that goes to its heir, or else to the nearest control.
 * @param {() => void} draw
 */
export function keepingFocus(draw) {
  const focused = document.activeElement;
  const had = focused instanceof HTMLElement && focused !== document.body ? focused : null;
  const around = /** @type {HTMLElement[]} */ ([]);
  for (let parent = had?.parentElement; parent; parent = parent.parentElement) around.push(parent);
  const restore = had ? () => refocus(had, around) : suspended;
  draw();
  suspended = null;
  if (document.activeElement !== document.body && isUsable(document.activeElement)) return;
  if (restore && (around.some((parent) => parent.inert) || (!had && document.querySelector("[inert]"))))
    suspended = restore;
  else restore?.();
}

/**
 * @param {HTMLElement} had
 * @param {HTMLElement[]} around
 */
function refocus(had, around) {
  const heir = had.dataset.key === undefined ? had : byKey(had.dataset.key);
  if (isUsable(heir)) return heir?.focus({ preventScroll: true });
  for (const parent of around.filter(isUsable)) {
    const near = [`button[data-heir="${had.dataset.heir}"]`, "button:not(.block)", "input, select, a"]
      .flatMap((selector) => all(selector, parent))
      .find(isUsable);
    if (near) return near.focus({ preventScroll: true });
  }
}

/**
 * Many controls are one stop for Tab: the one that last had the focus.
 * @param {HTMLElement[]} controls
 * @param {string | undefined} key
 */
export function asOneStop(controls, key) {
  const usable = controls.filter((control) => !control.matches(":disabled"));
  const stop = usable.find((control) => control.dataset.key === key) ?? usable[0];
  for (const control of controls) control.tabIndex = control === stop ? 0 : -1;
}

/** @param {KeyboardEvent} event */
export function arrowOf(event) {
  return {
    sideways: Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft"),
    downward: Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp"),
  };
}
