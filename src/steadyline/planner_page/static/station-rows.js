// The table under the chart: each station's name, figures and controls, with their labels beside the axis.

import { all, button, byId, element } from "./dom.js";
import { arrowOf, asOneStop } from "./focus.js";
import { number, percent, timeOf } from "./format.js";
import { chipOf } from "./people.js";
import { edit } from "./store.js";

/**
 * @typedef {object} StationRow
 * @property {string} label
 * @property {string} kind
 * @property {string} meaning
 * @property {(station: Station, model: number | null) => Child[]} cells
 * @property {(station: Station) => Record<string, unknown>} [attributes]
 */

const MOST_STACKED = 4;
const CONTROLS = "#columns .row button";
/** The people are one stop for Tab, and the other controls another. By that, the one that last had the focus. */
const visited = new Map([
  ["#columns .crew button", ""],
  ["#columns .controls button", ""],
]);

/**
 * @param {Board} board
 * @returns {StationRow[]}
 */
function rowsFor(board) {
  const { isPaced, hasOptions } = board;
  /** @type {(label: string, meaning: string, text: (station: Station, model: number | null) => string) => StationRow} */
  const figure = (label, meaning, text) => ({
    label,
    kind: "share",
    meaning,
    cells: (station, model) => [text(station, model)],
  });
  /** @type {(state: keyof Shares, label: string, meaning: string) => StationRow} */
  const share = (state, label, meaning) => ({
    ...figure(label, meaning, (station) => percent(station[state])),
    kind: `share ${state}`,
    attributes: (station) => ({ style: { "--share": percent(station[state]) } }),
  });
  /** @type {(text: (spread: Spread, places: number) => string) => (station: Station) => string} */
  const ofSpread = (text) => (station) => (station.spread ? text(station.spread, station.places) : "…");
  const withMachines = (/** @type {Station} */ { name, machines }) => ({
    title: [name, machines.join(", ")].filter(Boolean).join(": "),
  });
  const last = board.stations.at(-1);
  const rows = [
    {
      label: "Station",
      kind: "title",
      meaning: "",
      cells: (/** @type {Station} */ { name }) => [element("span", { class: "clipped" }, name)],
      attributes: withMachines,
    },
    board.people.length > 0 && {
      label: "People",
      kind: "crew",
      meaning: "Drag a person to another station",
      cells: (/** @type {Station} */ station) => station.people.map((name) => chipOf(board, name)),
    },
    figure("Time", "The bar's height: the work on a piece, divided by the station's places", (station, model) =>
      number(timeOf(station, model) / station.places, 3),
    ),
    hasOptions &&
      figure(
        "Worst piece",
        "The most work on one piece, of a sample",
        ofSpread(({ worst }, places) => number(worst / places, 3)),
      ),
    hasOptions &&
      board.takt &&
      figure(
        "Above takt",
        "The share of the pieces that take longer than the takt",
        ofSpread(({ above }) => percent(above)),
      ),
    share("working", "Working", "The share of the time in which its places work"),
    isPaced &&
      figure("Overload", "Per piece: work that is not done when it leaves", ({ overload }) =>
        number(Number(overload?.toFixed(3)), 2),
      ),
    !isPaced && share("blocked", "Blocked", "A finished piece waits, because nothing ahead is free"),
    !isPaced && share("starved", "Starved", "A place is empty, because no piece has come"),
    board.hasMachines && {
      ...figure("Machines", "The different machines that its tasks need", ({ machines }) => String(machines.length)),
      attributes: withMachines,
    },
    stepper(
      "Places",
      "People or machines that each do all of the station's tasks",
      "places",
      "parallel place at",
      () => true,
    ),
    !isPaced &&
      stepper(
        "Buffer",
        "Waiting places after the station, for each of its places",
        "buffer",
        "buffer after",
        (station) => station !== last || station.buffer > 0,
      ),
    board.hasTasks && {
      label: "Remove/add",
      kind: "controls",
      meaning: "Take the station away, or add one after it",
      cells: (/** @type {Station} */ { name }) => [
        control("✕", `Remove station ${name}`, "remove", board.stations.length === 1, () => ({
          kind: "remove",
          station: name,
        })),
        element("output"),
        control("+", `Add a station after ${name}`, "insert", false, () => ({ kind: "insert", after: name })),
      ],
    },
  ];
  return /** @type {StationRow[]} */ (rows.filter(Boolean));
}

/** @param {Board} board */
export function rowLabels(board) {
  return rowsFor(board).map(({ label, kind, meaning }) =>
    element("div", { class: `row ${kind}`, title: meaning }, label),
  );
}

/**
 * @param {Board} board
 * @param {number} at
 * @param {number | null} model
 */
export function rowsOf(board, at, model) {
  const station = board.stations[at];
  return rowsFor(board).map(({ label, kind, cells, attributes }) =>
    element("div", { class: `row ${kind}`, "data-row": label, ...attributes?.(station) }, ...cells(station, model)),
  );
}

/** @param {Board} board */
export function markRows(board) {
  const most = Math.max(...board.stations.map((station) => station.people.length));
  byId("columns").style.setProperty("--crew", String(Math.min(most, MOST_STACKED)));
  for (const [stop, key] of visited) asOneStop(all(stop), key);
}

/**
 * @param {string} label
 * @param {string} meaning
 * @param {"places" | "buffer"} kind
 * @param {string} what
 * @param {(station: Station) => boolean} has
 * @returns {StationRow}
 */
function stepper(label, meaning, kind, what, has) {
  const least = kind === "places" ? 1 : 0;
  const cells = (/** @type {Station} */ station) => {
    const { name, [kind]: count } = station;
    const by = (/** @type {number} */ step) => (/** @type {Board} */ board) => {
      const now = board.stations.find((other) => other.name === name)?.[kind] ?? count;
      return { kind, station: name, count: Math.max(now + step, least) };
    };
    return [
      control("−", `Take away a ${what} station ${name}`, kind, count === least, by(-1)),
      element("output", { class: count > least && "is-more" }, String(count)),
      control("+", `Add a ${what} station ${name}`, kind, false, by(1)),
    ];
  };
  return {
    label,
    kind: "controls",
    meaning,
    cells: (station) => (has(station) ? cells(station) : []),
    attributes: () => ({ "data-repeats": true }),
  };
}

/**
 * @param {string} sign
 * @param {string} label
 * @param {string} heir controls with the same one stand in for each other
 * @param {boolean} disabled
 * @param {(board: Board) => Edit} make
 */
function control(sign, label, heir, disabled, make) {
  return button(sign, () => edit(make), { "aria-label": label, title: label, "data-heir": heir, disabled });
}

/** @param {KeyboardEvent} event */
function walk(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const { sideways, downward } = arrowOf(event);
  if (!target.matches(CONTROLS) || !(sideways || downward) || event.shiftKey || event.altKey) return;
  event.preventDefault();
  const row = /** @type {HTMLElement} */ (target.parentElement);
  const along = all(`#columns [data-row="${row.dataset.row}"] button:enabled`);
  const rows = all(".row", row.parentElement ?? row).filter((each) => each.querySelector("button:enabled"));
  const next = sideways
    ? along[along.indexOf(target) + sideways]
    : rows[rows.indexOf(row) + downward]?.querySelector("button:enabled");
  /** @type {HTMLElement | undefined} */ (next)?.focus();
}

export function listenToStationRows() {
  byId("columns").addEventListener("keydown", walk);
  byId("columns").addEventListener("focusin", ({ target }) => {
    for (const [stop, key] of visited) {
      if (!(target instanceof HTMLElement && target.matches(stop)) || target.dataset.key === key) continue;
      visited.set(stop, target.dataset.key ?? "");
      asOneStop(all(stop), target.dataset.key);
    }
  });
}
