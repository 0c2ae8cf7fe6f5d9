// Joins the parts of the page.

import { drawAnswer } from "./answer.js";
import { drawChart, fitColumns, markChart } from "./chart.js";
import { listenToClicks } from "./clicks.js";
import { byId, valueOf } from "./dom.js";
import { drawFields } from "./fields.js";
import { listenToFiles } from "./files.js";
import { drawInspector } from "./inspector.js";
import { drawLaunches } from "./launches.js";
import { listenToMoves } from "./moves.js";
import { drawOutcome, drawSearch, listenToOptimise } from "./optimise.js";
import { drawOverview, listenToOverview, moveWindow } from "./overview.js";
import { drawReading, listenToReading, showReading } from "./reading.js";
import { play } from "./replay.js";
import { on, refresh, send, store } from "./store.js";

function draw() {
  const { board, search, reading } = store.editor;
  document.body.classList.toggle("has-board", Boolean(board));
  byId("starting").hidden = true;
  byId("board").hidden = !board;
  byId("welcome").hidden = Boolean(board);
  byId("drop").hidden = Boolean(search);
  byId("waiting").hidden = !search;
  for (const way of /** @type {const} */ (["undo", "redo"])) {
    byId(way).toggleAttribute("disabled", !store.editor[way] || Boolean(search));
    byId(way).title = store.editor[way] ? `${way === "undo" ? "Undo" : "Redo"}: ${store.editor[way]}` : "";
  }
  const doubts = reading?.warnings.length;
  byId("show-reading").textContent = doubts ? `⚠ How it was read: ${doubts} to check` : "How it was read";
  drawReading(reading);
  drawSearch(search);
  if (!board) return;
  byId("name").textContent = board.name;
  document.title = `${board.name} – Steadyline`;
  for (const part of [drawOverview, drawLaunches, drawChart, drawAnswer, drawOutcome, drawFields]) part(board);
}

/** @param {(board: Board) => void} part */
function withBoard(part) {
  return () => store.editor.board && part(store.editor.board);
}

// An answer from the server renews the selection, which marks the chart. Any other drawing has to do that itself.
const redrawChart = withBoard((board) => {
  drawChart(board);
  markChart(board);
});

/** @param {KeyboardEvent} event */
function undoOrRedo(event) {
  const key = event.key.toLowerCase();
  const isTyping = event.target instanceof HTMLInputElement && event.target.value !== event.target.defaultValue;
  if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key) || store.editor.search) return;
  if (document.querySelector("dialog[open]")) return;
  event.preventDefault();
  void send(key === "z" && !event.shiftKey ? "undo" : "redo");
}

on("editor", draw);
on("selection", withBoard(markChart));
on("selection", withBoard(drawInspector));
on("drawn", moveWindow);
on("drawn", play);
for (const listen of [
  listenToClicks,
  listenToFiles,
  listenToMoves,
  listenToOptimise,
  listenToOverview,
  listenToReading,
])
  listen();
for (const way of ["undo", "redo"]) byId(way).addEventListener("click", () => send(way));
addEventListener("keydown", undoOrRedo);
new ResizeObserver(withBoard(fitColumns)).observe(byId("scroller"));
byId("alert").children[1].addEventListener("click", () => (byId("alert").hidden = true));
byId("model").addEventListener("change", (event) => {
  store.model = valueOf(event) || null;
  redrawChart();
});
byId("watch").addEventListener("click", () => {
  store.isWatching = !store.isWatching;
  byId("watch").setAttribute("aria-pressed", String(store.isWatching));
  byId("watch").textContent = store.isWatching ? "■ Stop watching" : "▶ Watch it run";
  redrawChart();
});
// Doubts about a file that the command opened are shown until the work on it has begun.
void refresh().then(() => store.editor.reading?.warnings.length && !store.editor.undo && showReading());
