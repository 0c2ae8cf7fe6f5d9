// The strip under the chart that tells of the selected task.

import { byId, element, fill, options, valueOf } from "./dom.js";
import { number, titleOf } from "./format.js";
import { move, togglePin } from "./moves.js";
import { aboutPerson, personOf } from "./people.js";
import { locate, store } from "./store.js";

/** @param {Board} board */
export function drawInspector(board) {
  const found = locate(board, store.selected);
  byId("inspector").hidden = !board.hasTasks;
  const person = personOf(board, store.person);
  if (person) return fill(byId("inspector"), ...aboutPerson(board, person));
  if (!found) {
    const kbd = (/** @type {string} */ name) => element("kbd", {}, name);
    const keys = [
      kbd("Shift"),
      " + ",
      kbd("←"),
      " ",
      kbd("→"),
      " moves it, and ",
      kbd("P"),
      " pins it, so that Optimise leaves it there.",
    ];
    fill(
      byId("inspector"),
      element("p", { class: "quiet clipped" }, "Drag a task to another station. Or select one: ", ...keys),
    );
    return;
  }
  const { task, at } = found;
  const timed = (/** @type {number} */ time) => (time ? `${number(time, 6)} ${board.unit}`.trim() : "–");
  const times =
    new Set(task.times).size > 1
      ? board.models.map((model, n) => `${model.name} ${timed(task.times[n])}`)
      : [`${timed(task.times[0])}${board.models.length > 1 ? " for every model" : ""}`];
  const when = task.when.length && `only when ${task.when.join(" and ")}`;
  const facts = [
    times.join(", "),
    when,
    task.machine,
    task.category,
    task.after.length && `after ${task.after.join(", ")}`,
    ...Object.entries(task.notes).map(([header, note]) => `${header}: ${note}`),
  ];
  const details = facts.filter(Boolean).join(" · ");
  const stations = board.stations.map(({ name }, n) => {
    const rule = store.obstacles?.[n][0]?.split(":")[0];
    return /** @type {[string, string]} */ ([String(n), rule ? `${name} (✕ ${rule})` : name]);
  });
  const onchange = (/** @type {Event} */ event) => move(task.id, () => Number(valueOf(event)));
  fill(
    byId("inspector"),
    element(
      "div",
      { class: "about" },
      element("h2", { class: "clipped", title: titleOf(task) }, titleOf(task)),
      element("p", { class: "quiet clipped", title: details }, details),
    ),
    element(
      "label",
      {},
      "At station ",
      element("select", { "data-key": "at", onchange }, ...options(stations, String(at))),
    ),
    element(
      "button",
      { "data-key": "pin", "aria-pressed": String(task.pinned), onclick: () => togglePin(task.id) },
      task.pinned ? "Pinned" : "Pin here",
    ),
  );
}
