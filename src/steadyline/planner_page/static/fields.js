// The facts of the line that are typed in.

import { byId, element, fill, options, valueOf } from "./dom.js";
import { edit } from "./store.js";

/**
 * @param {string} label
 * @param {string} value
 * @param {Record<string, unknown>} more
 * @param {(text: string) => Edit} make
 */
function field(label, value, more, make) {
  const input = element("input", {
    value,
    inputmode: "decimal",
    autocomplete: "off",
    "data-key": `field ${label}`,
    ...more,
  });
  const commit = () => {
    if (input.value === input.defaultValue) return;
    const text = (input.defaultValue = input.value);
    void edit(() => make(text));
  };
  // A browser reports no change for text that a redrawn field has taken over, so these two stand in for it.
  input.addEventListener("blur", commit);
  input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
  return element("label", { title: more.title ?? label }, element("span", { class: "clipped" }, label), input);
}

/** @param {Board} board */
export function drawFields(board) {
  const units = board.units.map((unit) => /** @type {[string, string]} */ ([unit, unit]));
  const onchange = (/** @type {Event} */ event) => edit(() => ({ kind: "unit", text: valueOf(event) }));
  const demand = board.demand.map(({ name, typed }) =>
    field(name, typed, { "aria-label": `Demand of ${name}`, "data-key": `demand ${name}` }, (text) => ({
      kind: "demand",
      model: name,
      text,
    })),
  );
  const takt = { placeholder: "none", title: "The mean time per piece to keep" };
  const cv = {
    placeholder: "0",
    title: "How much task times vary: their standard deviation over their mean. Manual work has about 0.15.",
  };
  fill(
    byId("fields"),
    element("h2", {}, "The line"),
    element(
      "div",
      { class: "grid" },
      field("Stations", String(board.stations.length), { disabled: !board.hasTasks }, (text) => ({
        kind: "stations",
        text,
      })),
      field("Takt", board.takt, takt, (text) => ({ kind: "takt", text })),
      field("cv", board.cv, cv, (text) => ({ kind: "cv", text })),
      element(
        "label",
        { title: "The unit of all times" },
        "Unit",
        element("select", { "data-key": "unit", onchange }, ...options([["", "?"], ...units], board.unit)),
      ),
      board.hasMachines &&
        field("Most machines at a station", board.maxMachines, { placeholder: "any", class: "wide" }, (text) => ({
          kind: "max_machines",
          text,
        })),
    ),
    demand.length > 1 && element("h2", {}, "Demand"),
    demand.length > 1 && element("div", { class: "grid demand" }, ...demand),
  );
}
