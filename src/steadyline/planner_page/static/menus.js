// The two menus at the top. Each is a button and a list that follows it.

import { all } from "./dom.js";
import { arrowOf } from "./focus.js";

export function listenToMenus() {
  for (const menu of all(".menu")) {
    const [opener, list] = /** @type {HTMLElement[]} */ ([...menu.children]);
    const show = (/** @type {boolean} */ isOpen) => {
      if (!isOpen && list.contains(document.activeElement)) opener.focus();
      list.hidden = !isOpen;
      opener.setAttribute("aria-expanded", String(isOpen));
    };
    opener.addEventListener("click", () => show(Boolean(list.hidden)));
    // Before the item acts, so that a dialog which it opens gives the focus back to the menu's button.
    list.addEventListener("click", () => show(false), { capture: true });
    for (const kind of ["pointerdown", "focusin"])
      addEventListener(kind, (event) => menu.contains(/** @type {Node} */ (event.target)) || show(false));
    menu.addEventListener("keydown", (event) => {
      const { downward } = arrowOf(event);
      if (event.key === "Escape") show(false);
      if (!downward) return;
      event.preventDefault();
      show(true);
      const items = all("button:enabled", list);
      const at = items.indexOf(/** @type {HTMLElement} */ (event.target));
      items.at(at < 0 ? Math.min(downward, 0) : (at + downward) % items.length)?.focus();
    });
  }
}
