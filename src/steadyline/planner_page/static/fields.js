// The facts of the line that are typed in.

import { byId, element, fill, options, valueOf } from "./dom.js";
import { edit } from "./store.js";

/**
 * @param {string} label
 * @param {string} value
 * @param {Record<string, unknown>} more
 * @param {(text: string) => Edit} make
 */
export function field(label, value, more, make) {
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

/**
 * @param {string} label
 * @param {Fact} kind
 * @param {string} value
 * @param {string} placeholder
 * @param {string} title
 */
function fact(label, kind, value, placeholder, title) {
  return field(label, value, { placeholder, title }, (text) => ({ kind, text }));
}

/**
 * @param {string} label
 * @param {Fact} kind
 * @param {[string, string][]} choices
 * @param {string} chosen
 */
function choice(label, kind, choices, chosen) {
  const onchange = (/** @type {Event} */ event) => edit(() => ({ kind, text: valueOf(event) }));
  return element(
    "label",
    {},
    label,
    element("select", { "data-key": kind, "aria-label": label, onchange }, ...options(choices, chosen)),
  );
}

/**
 * @param {string} kind
 * @param {...Child} fields
 */
function group(kind, ...fields) {
  return element("div", { class: `fields ${kind}` }, ...fields);
}

/** @param {string} text */
function hint(text) {
  return element("p", { class: "note quiet" }, text);
}

/** @param {Board} board */
export function drawFields(board) {
  for (const draw of [drawLine, drawShift, drawLaunching, drawConveyor, drawOthers]) draw(board);
}

/** @param {Board} board */
function drawLine(board) {
  const units = board.units.map((unit) => /** @type {[string, string]} */ ([unit, unit]));
  const demand = board.demand.map(({ name, typed }) =>
    field(name, typed, { "aria-label": `Demand of ${name}`, "data-key": `demand ${name}` }, (text) => ({
      kind: "demand",
      model: name,
      text,
    })),
  );
  const varying = "How much task times vary: their standard deviation over their mean. Manual work has about 0.15.";
  fill(
    byId("line-fields"),
    group(
      "four",
      field("Stations", String(board.stations.length), { disabled: !board.hasTasks }, (text) => ({
        kind: "stations",
        text,
      })),
      fact("Takt", "takt", board.takt, "none", "The mean time per piece to keep"),
      fact("cv", "cv", board.cv, "0", varying),
      choice("Unit", "unit", [["", "?"], ...units], board.unit),
    ),
    demand.length > 1 && element("h2", {}, "Demand"),
    demand.length > 1 && group("many", ...demand),
  );
}

/** @param {Board} board */
function drawShift({ shift }) {
  /** @type {(label: string, part: keyof Shift, placeholder: string) => HTMLElement} */
  const part = (label, part, placeholder) =>
    field(label, shift[part], { placeholder, inputmode: "text" }, (text) => ({ kind: "shift", part, text }));
  fill(
    byId("shift-fields"),
    group(
      "two",
      part("Length of a shift", "length", "such as 8 h"),
      part("Breaks", "breaks", "such as 45 min"),
      part("Availability", "availability", "100%"),
      part("Pieces to make", "pieces", "any"),
    ),
    hint("The pieces give the takt."),
  );
}

/** @param {Board} board */
function drawLaunching(board) {
  /** @type {[string, string][]} */
  const ways = [
    ["chosen", "is ours to choose"],
    ["random", "is as the orders come"],
  ];
  if (board.launching === "fixed") ways.unshift(["fixed", "is fixed by the file"]);
  fill(
    byId("launch-fields"),
    group("one", choice("The launch order", "launching", ways, board.launching)),
    group(
      "two",
      fact("Level", "level", board.level, "none", "In any stretch, a model's count stays less than this off its share"),
      fact("Most part sets", "most_part_sets", board.mostPartSets, "3", "Optimise tries launch orders up to this long"),
    ),
    hint("With a level of 2, no stretch of launches is 2 pieces off a model's share. Optimise keeps it."),
  );
}

/** @param {Board} board */
function drawConveyor(board) {
  fill(
    byId("conveyor-fields"),
    group(
      "two",
      fact("Drift", "drift", board.drift, "no conveyor", "The takts for which work may run on past a station"),
      fact("Most overload", "max_overload", board.maxOverload, "1% of the takt", "Per piece, for the takt to be kept"),
    ),
    hint(
      "With a drift such as 0.25, a piece is launched every takt, and work may run that many takts past its station.",
    ),
  );
}

/** @param {Board} board */
function drawOthers(board) {
  const limits = board.limits.map(({ name, most }) =>
    field(`Most ${name} at a station`, most, { placeholder: "any" }, (text) => ({ kind: "limit", name, text })),
  );
  fill(
    byId("other-fields"),
    group(
      "one",
      field("The line's name", board.name, { inputmode: "text" }, (text) => ({ kind: "name", text })),
      fact("Most machines at a station", "max_machines", board.maxMachines, "any", "Different ones"),
      ...limits,
    ),
  );
}
