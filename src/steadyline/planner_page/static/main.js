// Joins the parts of the page.

import { drawAnswer } from "./answer.js";
import { drawChart, fitColumns, listenToChart, markChart } from "./chart.js";
import { listenToChooser } from "./chooser.js";
import { listenToClicks } from "./clicks.js";
import { listenToDay, loadDay } from "./day.js";
import { byId } from "./dom.js";
import { listenToDownloads } from "./downloads.js";
import { drawEditing, listenToEditing, loadGrid } from "./editing.js";
import { drawFields } from "./fields.js";
import { listenToFiles } from "./files.js";
import { keepingFocus } from "./focus.js";
import { drawInspector } from "./inspector.js";
import { drawKeeping, listenToKeeping } from "./keeping.js";
import { drawLaunches } from "./launches.js";
import { listenToMenus } from "./menus.js";
import { listenToMoves } from "./moves.js";
import { drawOutcome, drawSearch, listenToOptimise } from "./optimise.js";
import { drawOverview, listenToOverview, moveWindow } from "./overview.js";
import { drawBench, listenToPeople } from "./people.js";
import { drawReading, listenToReading, showReading } from "./reading.js";
import { play } from "./replay.js";
import { drawScenarioChoice, listenToScenarios, loadScenarios } from "./scenarios.js";
import { listenToStationRows } from "./station-rows.js";
import { announce, on, refresh, send, store } from "./store.js";
import { drawTabs, isShown } from "./tabs.js";
import { drawVersion, listenToVersion } from "./version.js";
import { drawWelcome, loadRecent } from "./welcome.js";

function draw() {
  const { board, search, reading, version } = store.editor;
  document.body.classList.toggle("has-board", Boolean(board));
  byId("starting").hidden = true;
  byId("board").hidden = !board;
  for (const way of /** @type {const} */ (["undo", "redo"])) {
    byId(way).toggleAttribute("disabled", !store.editor[way] || Boolean(search));
    byId(way).title = store.editor[way] ? `${way === "undo" ? "Undo" : "Redo"}: ${store.editor[way]}` : "";
  }
  byId("name").textContent = byId("name").title = board?.name ?? "Steadyline";
  document.title = board ? `${board.name} – Steadyline` : "Steadyline";
  drawWelcome(store.editor);
  drawKeeping(store.editor);
  drawVersion(version, reading);
  drawReading(reading);
  drawSearch(search);
  if (!board) return;
  drawTabs();
  if (isShown("work")) for (const part of [drawOverview, drawLaunches, drawBench, drawChart]) part(board);
  if (isShown("editing")) drawEditing(board);
  for (const part of [drawScenarioChoice, drawAnswer, drawOutcome, drawFields]) part(board);
}

/** What only one view needs is asked for once all edits are answered, so that none of them waits for it. */
function loadView() {
  if (!store.editor.board) loadRecent();
  else if (isShown("editing")) loadGrid();
  else if (isShown("day")) loadDay();
  else if (isShown("comparing")) loadScenarios();
}

/** @param {(board: Board) => void} part */
function inBalance(part) {
  return () => store.editor.board && isShown("work") && part(store.editor.board);
}

/** @param {KeyboardEvent} event */
function undoOrRedo(event) {
  const key = event.key.toLowerCase();
  const isTyping = event.target instanceof HTMLInputElement && event.target.value !== event.target.defaultValue;
  if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key) || store.editor.search) return;
  if (document.querySelector("dialog[open]")) return;
  event.preventDefault();
  void send(key === "z" && !event.shiftKey ? "undo" : "redo");
}

on("editor", () => keepingFocus(draw));
on("settled", loadView);
on("selection", inBalance(markChart));
on("selection", inBalance(drawInspector));
on("drawn", moveWindow);
on("drawn", play);
for (const listen of [
  listenToChart,
  listenToChooser,
  listenToClicks,
  listenToDay,
  listenToDownloads,
  listenToEditing,
  listenToFiles,
  listenToKeeping,
  listenToMenus,
  listenToMoves,
  listenToOptimise,
  listenToOverview,
  listenToPeople,
  listenToReading,
  listenToScenarios,
  listenToStationRows,
  listenToVersion,
])
  listen();
for (const way of ["undo", "redo"]) byId(way).addEventListener("click", () => send(way));
for (const toast of [byId("alert"), byId("remark")])
  toast.children[1].addEventListener("click", () => (toast.hidden = true));
addEventListener("keydown", undoOrRedo);
addEventListener("hashchange", () => /** @type {const} */ (["editor", "selection", "settled"]).forEach(announce));
new ResizeObserver(inBalance(fitColumns)).observe(byId("scroller"));
// Doubts about a file that the command opened are shown until the work on it has begun.
void refresh().then(() => store.editor.reading?.warnings.length && !store.editor.undo && showReading());
