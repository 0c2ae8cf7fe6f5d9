// The table under the chart: each station's name, figures and controls, with their labels beside the axis.

import { element } from "./dom.js";
import { number, percent, timeOf } from "./format.js";
import { edit } from "./store.js";

const SHARES = /** @type {const} */ ([
  ["working", "Working", "The share of the time in which its places work"],
  ["blocked", "Blocked", "A finished piece waits, because nothing ahead is free"],
  ["starved", "Starved", "A place is empty, because no piece has come"],
]);

/** @param {Board} board */
export function rowLabels(board) {
  const row = (/** @type {string} */ kind, /** @type {string} */ label, title = "") =>
    element("div", { class: `row ${kind}`, title }, label);
  return [
    row("title", "Station"),
    row("share", "Time", "The bar's height: the work on a piece, divided by the station's places"),
    ...SHARES.map(([, label, meaning]) => row("share", label, meaning)),
    board.hasMachines && row("share", "Machines", "The different machines that its tasks need"),
    row("", "Places", "People or machines that each do all of the station's tasks"),
    row("", "Buffer", "Waiting places after the station, for each of its places"),
    board.hasTasks && row("", "Remove/add", "Take the station away, or add one after it"),
  ];
}

/**
 * @param {Board} board
 * @param {number} at
 * @param {number | null} model
 */
export function rowsOf(board, at, model) {
  const station = board.stations[at];
  const { name } = station;
  const title = [name, station.machines.join(", ")].filter(Boolean).join(": ");
  const isLast = at === board.stations.length - 1;
  return [
    element("div", { class: "row title", title }, element("span", { class: "clipped" }, name)),
    element("div", { class: "row share" }, number(timeOf(station, model) / station.places, 3)),
    ...SHARES.map(([state]) =>
      element(
        "div",
        { class: `row share ${state}`, style: { "--share": percent(station[state]) } },
        percent(station[state]),
      ),
    ),
    board.hasMachines && element("div", { class: "row share", title }, String(station.machines.length)),
    stepper(station, "places", "parallel place at", 1),
    isLast && !station.buffer ? element("div", { class: "row" }) : stepper(station, "buffer", "buffer after", 0),
    board.hasTasks &&
      element(
        "div",
        { class: "row" },
        button("✕", `Remove station ${name}`, board.stations.length === 1, () => ({ kind: "remove", station: name })),
        element("output"),
        button("+", `Add a station after ${name}`, false, () => ({ kind: "insert", after: name })),
      ),
  ];
}

/**
 * @param {Station} station
 * @param {"places" | "buffer"} kind
 * @param {string} what
 * @param {number} least
 */
function stepper(station, kind, what, least) {
  const { name, [kind]: count } = station;
  const by = (/** @type {number} */ step) => (/** @type {Board} */ board) => {
    const now = board.stations.find((other) => other.name === name)?.[kind] ?? count;
    return { kind, station: name, count: Math.max(now + step, least) };
  };
  return element(
    "div",
    { class: "row", "data-repeats": true },
    button("−", `Take away a ${what} station ${name}`, count === least, by(-1)),
    element("output", { class: count > least && "is-more" }, String(count)),
    button("+", `Add a ${what} station ${name}`, false, by(1)),
  );
}

/**
 * @param {string} sign
 * @param {string} label
 * @param {boolean} disabled
 * @param {(board: Board) => Edit} make
 */
function button(sign, label, disabled, make) {
  return element(
    "button",
    { "aria-label": label, title: label, "data-key": label, disabled, onclick: () => edit(make) },
    sign,
  );
}
