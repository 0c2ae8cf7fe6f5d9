// A day's orders: their figures, and the list in its order.

import { all, byId, element, fill, inputById, onClick } from "./dom.js";
import { beginDrag } from "./drag.js";
import { field } from "./fields.js";
import { arrowOf, keepingFocus } from "./focus.js";
import { counted, number, sentence } from "./format.js";
import { Grid } from "./grid.js";
import { edit, load, send, store } from "./store.js";

const grid = new Grid(byId("pieces"), {
  cell: (row, _, text) => move(row, text),
  paste: (row, key, text) => key === "position" && text.trim() && move(row, text),
  pressNumber: drag,
});

/**
 * @param {number} source
 * @param {string} position from 1
 */
function move(source, position) {
  return edit(() => ({ kind: "move_piece", source, position }));
}

/**
 * @param {PointerEvent} event
 * @param {number} row
 */
function drag(event, row) {
  const rowOf = (/** @type {HTMLElement} */ target) => Number(target.dataset.line);
  beginDrag(event, {
    source: all(`#pieces [data-line="${row}"]`)[0],
    targets: "#pieces [data-line]",
    scroller: byId("pieces"),
    isUpright: true,
    describe: (target) => [element("b", {}, grid.content.rows[row][1]), target && ` to position ${rowOf(target) + 1}`],
    drop: (target) => move(row, String(rowOf(target) + 1)).then(() => grid.go(rowOf(target))),
  });
}

export function loadDay() {
  void load("day", (/** @type {Day | null} */ day) => keepingFocus(() => draw(day)));
}

/** @param {Day | null} day */
function draw(day) {
  const runs = Boolean(day && !day.error);
  byId("no-day").hidden = Boolean(day);
  byId("sequence").hidden = byId("day-figures").hidden = !day;
  byId("day-reading").hidden = !day?.file;
  byId("pieces").hidden = byId("day-hint").hidden = !runs;
  for (const control of all("#sequence :is(.primary, [data-download])")) control.toggleAttribute("disabled", !runs);
  byId("as-listed").toggleAttribute("disabled", !runs || Boolean(day?.isAsListed));
  if (!day) return;
  const columns = Object.entries(day.columns).map(([role, header]) =>
    field(`Its ${role}`, header, { placeholder: "found", inputmode: "text" }, (text) => ({
      kind: "day_column",
      role,
      header: text,
    })),
  );
  fill(
    all("#day-reading div")[0],
    ...(day.notes ?? []).map((note) => element("p", { class: "quiet" }, sentence(note))),
    element("div", { class: "fields many" }, ...columns),
  );
  if (day.error) {
    if (day.file) byId("day-reading").setAttribute("open", "");
    return fill(byId("day-figures"), element("p", { class: "message error", role: "alert" }, sentence(day.error)));
  }
  drawFigures(day);
  drawPieces(day);
}

/** @param {Day} day */
function drawFigures({ file, pieces, now, asListed, isAsListed, hasRules, warnings, message }) {
  const unit = store.editor.board?.unit ?? "";
  const figure = (/** @type {keyof DayFigures} */ key, /** @type {string} */ label, /** @type {string} */ own) => {
    const [value, listed] = [now[key], asListed[key]];
    if (value === null || listed === null) return null;
    const before = element("small", { class: "quiet" }, `as listed: ${number(listed, 7)}`);
    return element(
      "p",
      { class: "figure" },
      `${label} `,
      element("b", { id: `day-${key}` }, number(value, 7)),
      ` ${own} `,
      !isAsListed && before,
    );
  };
  fill(
    byId("day-figures"),
    element(
      "p",
      { class: "figure" },
      `${file ?? "The line's own"}: `,
      element("b", {}, counted(pieces.length, "piece")),
    ),
    hasRules && figure("breaches", "Breaches", ""),
    figure("overload", "Overload", unit),
    figure("makespan", "Makespan", unit),
    message && element("p", { class: "whole" }, message),
    ...warnings.map((warning) => element("p", { class: "message" }, `⚠ ${warning}`)),
  );
}

/** @param {Day} day */
function drawPieces({ pieces, now, hasRules }) {
  /** @type {([label: string, cell: (piece: Piece) => string] | false)[]} */
  const offered = [
    ["Order", (piece) => piece.id],
    ["Model", (piece) => piece.model],
    ["Options", (piece) => piece.options.join(", ")],
    ["Launched at", (piece) => number(piece.time, 7)],
    now.overload !== null && ["Overloads", (piece) => piece.overloads.join(", ")],
    hasRules && ["Breaches", (piece) => piece.breaches.join("; ")],
  ];
  const shown = offered.filter((column) => column !== false);
  grid.show({
    noun: "piece",
    isFixed: true,
    columns: [
      { key: "position", label: "Position", hint: "", isNumber: true },
      ...shown.map(([label]) => ({ key: label, label, hint: "", isNumber: label === "Launched at", isReadOnly: true })),
    ],
    rows: pieces.map((piece, n) => [String(n + 1), ...shown.map(([, cell]) => cell(piece))]),
    marked: new Set(pieces.flatMap((piece, n) => (piece.breaches.length ? [n] : []))),
  });
}

export function listenToDay() {
  onClick("#own-day", () => edit(() => ({ kind: "day", to: "own" })));
  onClick("#as-listed", () => edit(() => ({ kind: "day", to: "as_listed" })));
  onClick("#put-away", () => edit(() => ({ kind: "day", to: "none" })));
  byId("sequence").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("side").scrollTop = 0;
    void send("sequence", {
      seconds: Number(inputById("day-seconds").value),
      frozen: Number(inputById("frozen").value),
    });
  });
  byId("pieces").addEventListener("keydown", (event) => {
    const target = grid.row + arrowOf(event).downward;
    if (!event.altKey || target === grid.row || !grid.content.rows[target]) return;
    event.preventDefault();
    void move(grid.row, String(target + 1));
    grid.go(target);
  });
}
