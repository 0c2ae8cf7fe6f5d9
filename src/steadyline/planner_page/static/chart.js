// The Yamazumi chart: a column for each station, and a block for each task.

import { all, byId, byKey, element, fill, inputById, options, valueOf } from "./dom.js";
import { number, timeOf, titleOf } from "./format.js";
import { laneKey, laneOf } from "./replay.js";
import { markRows, rowLabels, rowsOf } from "./station-rows.js";
import { announce, locate, store } from "./store.js";

// In pixels. Columns that cannot all be seen at the narrowest width get one that is good to read, and scroll.
const AXIS = 110,
  NARROWEST = 46,
  TIGHT = 60,
  NARROW = 92,
  SCROLLED = 124,
  WIDEST = 380;

/** What each column's blocks were drawn from. Most stay as they are after an edit. @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();
let isWide = false;

/** @param {Board} board */
export function drawChart(board) {
  const shown = board.models.findIndex((model) => model.name === store.model);
  const model = shown < 0 ? null : shown;
  const { top, ticks } = scaleOf(board);
  const up = (/** @type {number} */ time) => `${(100 * time) / top}%`;
  const level = (/** @type {string} */ kind, /** @type {number} */ time, /** @type {Child} */ label = null) =>
    element("div", { class: `level ${kind}`, style: { bottom: up(time) } }, label);
  const broken = new Set(board.broken.flatMap((violation) => violation.tasks));
  const moved = new Set(board.moves?.map((move) => move.task));
  const focused = document.activeElement;
  const labels = rowLabels(board);

  for (const [at, column] of columnsFor(board.stations.length).entries()) {
    const station = board.stations[at];
    const [levels, blocks, foot] = all(".levels, .blocks, .foot", column);
    const worst = station.times[station.worst] / station.places;
    const label = element("span", { class: "clipped" }, `${board.models[station.worst].name} ${number(worst, 3)}`);
    column.setAttribute("aria-label", `Station ${station.name}`);
    fill(
      levels,
      ...ticks.slice(1).map((tick) => level("grid", tick)),
      board.takt && level("takt", Number(board.takt)),
      !board.isPaced && level("cycle", board.now.perPiece),
      board.models.length > 1 && !board.hasOptions && worst > 0 && level("worst", worst, label),
      whiskerOf(station, up, top),
    );
    const marks = station.tasks.map((task) => [broken.has(task.id), moved.has(task.id)]);
    const from = JSON.stringify([
      station.tasks,
      station.times,
      station.mean,
      station.places,
      marks,
      model,
      top,
      board.unit,
    ]);
    if (drawnFrom.get(blocks) !== from)
      fill(blocks, ...blocksOf(station, model, up, { broken, moved, unit: board.unit }));
    drawnFrom.set(blocks, from);
    fill(foot, laneOf(station), ...rowsOf(board, at, model));
  }
  // A task or a person may have taken the focus to another column.
  if (focused instanceof HTMLElement && !focused.isConnected)
    byKey(focused.dataset.key ?? "")?.focus({ preventScroll: true });
  const marks = ticks.map((tick) => element("span", { class: "tick", style: { bottom: up(tick) } }, number(tick)));
  fill(
    all(".axis")[0],
    element("div", { class: "flag" }, `${board.unit || "Time"} per place`),
    element("div", { class: "plot" }, ...marks.slice(1)),
    laneKey(),
    ...labels,
  );
  markRows(board);
  drawTools(board);
  fitColumns(board);
}

/** @param {number} count */
function columnsFor(count) {
  const columns = all("#columns .station");
  for (const spare of columns.splice(count)) spare.remove();
  const part = (/** @type {string} */ kind, /** @type {Child[]} */ ...children) =>
    element("div", { class: kind }, ...children);
  while (columns.length < count) {
    const parts = [part("flag"), part("plot", part("levels"), part("blocks")), part("foot")];
    columns.push(element("section", { class: "station", "data-station": columns.length }, ...parts));
    byId("columns").append(columns[columns.length - 1]);
  }
  return columns;
}

/**
 * From the work of the lightest tenth of the pieces to that of the heaviest tenth, and on to the worst piece.
 * @param {Station} station
 * @param {(time: number) => string} up
 * @param {number} top
 */
function whiskerOf({ spread, places }, up, top) {
  if (!spread) return null;
  const [low, high, worst] = [spread.low, spread.high, spread.worst].map((time) => Math.min(time / places, top));
  const part = (/** @type {string} */ kind, /** @type {number} */ from, /** @type {number} */ to) =>
    element("div", { class: `whisker ${kind}`, style: { bottom: up(from), height: up(to - from) } });
  return element(
    "div",
    { class: "spread" },
    part("usual", low, high),
    part(worst < top ? "rare has-end" : "rare", high, worst),
  );
}

/**
 * The same for every model, so that bars can be compared across them.
 * @param {Board} board
 */
function scaleOf(board) {
  const worst = board.stations.map((station) => station.times[station.worst] / station.places);
  // The spread comes a moment after each edit, and the chart must not jump then.
  const room = board.hasOptions ? 1.35 : 1.05;
  const highest = Math.max(room * Math.max(...worst), 1.05 * Math.max(Number(board.takt), board.now.perPiece)) || 1;
  const power = 10 ** Math.floor(Math.log10(highest / 8));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 8 >= highest) ?? 10);
  const top = (Math.ceil((2 * highest) / step) * step) / 2;
  return { top, ticks: Array.from({ length: Math.ceil(top / step - 1e-9) }, (_, n) => n * step) };
}

/**
 * @param {Station} station
 * @param {number | null} model
 * @param {(time: number) => string} up
 * @param {{ broken: Set<string>, moved: Set<string>, unit: string }} notes
 */
function blocksOf(station, model, up, { broken, moved, unit }) {
  const fixed = timeOf(station, model) - station.tasks.reduce((sum, task) => sum + timeOf(task, model), 0);
  const blocks = [];
  let below = fixed / station.places;
  if (fixed > 1e-7) {
    const text = element("span", { class: "text" }, station.tasks.length ? "Transfer" : "Given time");
    blocks.push(element("div", { class: "block fixed", style: { bottom: "0", height: up(below) } }, text));
  }
  for (const task of station.tasks) {
    const time = timeOf(task, model);
    const notes = [task.pinned && "pinned", broken.has(task.id) && "breaks a rule", moved.has(task.id) && "moved"];
    const said = [titleOf(task), `${number(time)} ${unit}`.trim(), task.machine, task.category, ...notes]
      .filter(Boolean)
      .join(", ");
    const text = element(
      "span",
      { class: "text" },
      broken.has(task.id) && "⚠ ",
      moved.has(task.id) && "⇄ ",
      task.pinned && element("i", { class: "pin" }),
      element("b", {}, task.id),
      task.description && element("span", { class: "description" }, ` ${task.description}`),
    );
    const attributes = {
      class: `block${task.when.length ? " is-optional" : ""}${task.pinned ? " is-pinned" : ""}${broken.has(task.id) ? " is-broken" : ""}`,
      "data-task": task.id,
      "data-key": `task ${task.id}`,
      "aria-label": said,
      title: said,
      tabindex: -1,
      hidden: model !== null && !time,
      style: { bottom: up(below), height: up(time / station.places), "--colour": task.colour },
    };
    blocks.push(element("button", attributes, text));
    below += time / station.places;
  }
  return blocks;
}

/** @param {Board} board */
function drawTools(board) {
  const models = board.models.map((model) => /** @type {[string, string]} */ ([model.name, model.name]));
  fill(byId("model"), ...options([["", "the mix"], ...models], store.model ?? ""));
  /** @type {HTMLElement} */ (byId("model").parentElement).hidden = models.length < 2;
  const key = (/** @type {string} */ kind, /** @type {string} */ name, background = "none") =>
    element("span", {}, element("i", { class: `key ${kind}`, style: { background } }), name);
  const moved = Boolean(board.moves?.length);
  const categories = board.categories.some((category) => category.name) ? board.categories : [];
  fill(
    byId("legend"),
    board.takt && key("takt", `Takt ${board.takt}`),
    !board.isPaced && key("cycle", `Cycle time ${number(board.now.perPiece)}`),
    models.length > 1 && !board.hasOptions && key("worst", "Worst model"),
    board.hasOptions && element("span", {}, element("i", { class: "key usual" }), "8 in 10 pieces"),
    board.hasOptions && element("span", {}, element("i", { class: "key swatch is-optional" }), "For an option"),
    element("span", { class: "if-narrow" }, "▼ Bottleneck"),
    moved && element("span", {}, "⇄ Moved"),
    ...categories.map((category) => key("swatch", category.name || "other", category.colour)),
  );
}

/** @param {Board} board */
export function fitColumns(board) {
  const fitted = Math.floor((byId("scroller").clientWidth - AXIS) / board.stations.length);
  const fits = fitted >= (isWide ? SCROLLED : NARROWEST);
  const width = fits ? Math.min(fitted, WIDEST) : SCROLLED;
  byId("widen").hidden = fitted < NARROWEST || fitted >= NARROW;
  byId("columns").style.setProperty("--column", `${width}px`);
  byId("work").classList.toggle("is-narrow", width < NARROW);
  byId("work").classList.toggle("is-tight", width < TIGHT);
  byId("overview").hidden = fits;
  announce("drawn");
}

/**
 * What changes without the server: the selection, the stations that allow it, and what is being looked for.
 * @param {Board} board
 */
export function markChart(board) {
  const { selected, obstacles } = store;
  const wanted = inputById("find").value.trim().toLowerCase();
  const blocks = all("button.block:not([hidden])");
  const first = blocks.find((block) => block.dataset.task === selected) ?? blocks[0];
  for (const block of blocks) {
    block.classList.toggle("is-selected", block.dataset.task === selected);
    block.classList.toggle("is-dimmed", !block.title.toLowerCase().includes(wanted));
    block.tabIndex = block === first ? 0 : -1;
  }
  for (const chip of all("[data-person]")) chip.classList.toggle("is-selected", chip.dataset.person === store.person);
  const home = locate(board, selected)?.at;
  for (const column of all("[data-station]")) {
    const at = Number(column.dataset.station);
    const rules = at === home ? undefined : obstacles?.[at];
    column.classList.toggle("is-allowed", rules?.length === 0);
    column.classList.toggle("is-barred", Boolean(rules?.length));
    const [flag] = all(".flag", column);
    if (flag) fill(flag, ...flagOf(board.stations[at], rules));
  }
}

/**
 * @param {Station} station
 * @param {string[] | undefined} rules
 */
function flagOf(station, rules) {
  const [kind, sign, word] = rules?.length ? ["quiet", "✕", rules[0].split(":")[0]] : ["good", "✓", "allowed"];
  const text = !station.isBottleneck && element("span", { class: "word" }, ` ${word}`);
  return [
    rules && element("span", { class: `${kind} clipped`, title: rules.join("\n") }, sign, text),
    station.isBottleneck &&
      element("span", { class: "neck", title: "Bottleneck" }, element("span", { class: "word" }, "Bottleneck")),
  ];
}

export function listenToChart() {
  // An answer from the server renews the selection, which marks the chart. Any other drawing has to do that itself.
  const redraw = () => {
    if (store.editor.board) drawChart(store.editor.board);
    announce("selection");
  };
  byId("model").addEventListener("change", (event) => {
    store.model = valueOf(event) || null;
    redraw();
  });
  byId("widen").addEventListener("click", () => {
    isWide = !isWide;
    byId("widen").setAttribute("aria-pressed", String(isWide));
    redraw();
  });
  byId("watch").addEventListener("click", () => {
    store.isWatching = !store.isWatching;
    byId("watch").setAttribute("aria-pressed", String(store.isWatching));
    byId("watch").textContent = store.isWatching ? "■ Stop watching" : "▶ Watch it run";
    redraw();
  });
}
