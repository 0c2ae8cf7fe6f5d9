// Which view is shown. It is the address's fragment, so Back and a reload keep it.

import { all, byId } from "./dom.js";

export function viewName() {
  const name = location.hash.slice(1);
  return all("[data-view]").some((view) => hasName(view, name)) ? name : "balance";
}

/**
 * @param {HTMLElement} view
 * @param {string} name
 */
function hasName(view, name) {
  return Boolean(view.dataset.view?.split(" ").includes(name));
}

/** @param {string} id */
export function isShown(id) {
  return hasName(byId(id), viewName());
}

export function drawTabs() {
  const name = viewName();
  for (const view of all("[data-view]")) view.hidden = !hasName(view, name);
  const isUnderTasks = all("#grids a").some((link) => link.getAttribute("href") === `#${name}`);
  for (const link of all("#tabs a, #grids a")) {
    const own = link.getAttribute("href");
    const isCurrent = own === `#${name}` || (isUnderTasks && own === "#tasks" && Boolean(link.closest("#tabs")));
    link.setAttribute("aria-current", isCurrent ? "page" : "false");
  }
}
