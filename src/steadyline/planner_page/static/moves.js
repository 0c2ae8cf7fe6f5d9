// Selecting, moving and pinning tasks, by pointer and by keyboard.

import { all, byId, byKey, element, inputById } from "./dom.js";
import { beginDrag } from "./drag.js";
import { arrowOf } from "./focus.js";
import { titleOf } from "./format.js";
import { announce, edit, locate, select, store } from "./store.js";

/** @param {string} id */
export function reveal(id) {
  if (byId("work").hidden) {
    history.pushState(null, "", "#balance");
    announce("editor");
  }
  select(id);
  bringIntoView(id);
}

/** @param {string} id */
function bringIntoView(id) {
  const block = byKey(`task ${id}`);
  block?.focus({ preventScroll: true });
  block?.closest(".station")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * @param {string} task
 * @param {(from: number) => number} destination
 */
export function move(task, destination) {
  return edit((board) => {
    const station = board.stations[destination(locate(board, task)?.at ?? NaN)];
    return station && { kind: "move", task, station: station.name };
  });
}

/** @param {string} task */
export function togglePin(task) {
  return edit((board) => ({ kind: "pin", task, pinned: !locate(board, task)?.task.pinned }));
}

/** @param {Event} event */
function blockOf(event) {
  return /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.target).closest("button.block"));
}

/** @param {PointerEvent} event */
function press(event) {
  const source = blockOf(event);
  const found = locate(store.editor.board, source?.dataset.task ?? null);
  if (!source || !found) {
    if (/** @type {Element} */ (event.target).closest(".plot")) select(null);
    return;
  }
  const { id } = found.task;
  select(id);
  beginDrag(event, {
    source,
    targets: "[data-station]",
    scroller: byId("scroller"),
    describe(target) {
      const at = Number(target?.dataset.station);
      const rules = at === found.at ? undefined : store.obstacles?.[at];
      const allowed =
        rules?.length === 0 &&
        element("div", { class: "good" }, `✓ Allowed at ${store.editor.board?.stations[at].name}`);
      return [
        element("b", {}, titleOf(found.task)),
        allowed,
        ...(rules ?? []).map((rule) => element("div", { class: "bad" }, `✕ ${rule}`)),
      ];
    },
    drop: (target) => move(id, () => Number(target.dataset.station)),
  });
}

/**
 * The block above or below, or the one at about the same height in the nearest station that has any.
 * @param {HTMLElement} block
 * @param {number} sideways
 * @param {number} upward
 */
function neighbourOf(block, sideways, upward) {
  const columns = all(".station")
    .map((column) => all("button.block:not([hidden])", column))
    .filter((own) => own.length);
  const at = columns.findIndex((own) => own.includes(block));
  if (upward) return columns[at][columns[at].indexOf(block) + upward];
  const middle = (/** @type {HTMLElement} */ each) => each.offsetTop + each.offsetHeight / 2;
  const distance = (/** @type {HTMLElement} */ each) => Math.abs(middle(each) - middle(block));
  return columns[at + sideways]?.sort((one, other) => distance(one) - distance(other))[0];
}

/** @param {KeyboardEvent} event */
function key(event) {
  const block = blockOf(event);
  const id = block?.dataset.task;
  if (!block || id === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
  const { sideways, downward } = arrowOf(event);
  if (sideways && event.shiftKey)
    void move(id, (from) => from + sideways).then(() => (store.selected === id ? bringIntoView(id) : reveal(id)));
  else if (sideways || downward) reveal(neighbourOf(block, sideways, -downward)?.dataset.task ?? id);
  else if (event.key.toLowerCase() === "p") void togglePin(id);
  else if (event.key === "Escape") select(null);
  else if (event.key === "Enter" || event.key === " ") select(id);
  else return;
  event.preventDefault();
}

export function listenToMoves() {
  const columns = byId("columns");
  columns.addEventListener("pointerdown", press);
  columns.addEventListener("keydown", key);
  columns.addEventListener(
    "keyup",
    (event) => event.key === "Tab" && blockOf(event) && select(blockOf(event)?.dataset.task ?? null),
  );
  columns.addEventListener(
    "dblclick",
    (event) => blockOf(event) && store.selected !== null && togglePin(store.selected),
  );
  const find = inputById("find");
  find.addEventListener("input", () => announce("selection"));
  find.addEventListener("keydown", (event) => {
    const wanted = find.value.trim().toLowerCase();
    const tasks = store.editor.board?.stations.flatMap((station) => station.tasks) ?? [];
    const found =
      tasks.find((task) => task.id.toLowerCase() === wanted) ??
      tasks.find((task) => titleOf(task).toLowerCase().includes(wanted));
    if (event.key === "Enter" && found) {
      event.preventDefault();
      find.value = "";
      reveal(found.id);
    }
  });
}
