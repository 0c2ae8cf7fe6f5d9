// The precedence graph, from left to right. A click on a task goes to its row.

import { all, byId, fill, rulerFor, shape } from "./dom.js";
import { titleOf } from "./format.js";

// In pixels.
const WIDTH = 124,
  HEIGHT = 24,
  STEP = 156,
  LINE = 32,
  MARGIN = 12;
const MOST_LETTERS = 24;
// Of a larger line, only so many tasks around the selected one are drawn.
const MOST_TASKS = 1500;

/** @typedef {{ task: Task, station: string, later: Vertex[], before: Vertex[], layer: number, line: number }} Vertex */
/** @type {{ from: string, ids: Set<string>, isWhole: boolean }} */
let drawn = { from: "", ids: new Set(), isWhole: true };

/**
 * @param {Board} board
 * @param {string | undefined} selected
 * @param {(id: string) => void} choose
 */
export function drawGraph(board, selected, choose) {
  const placed = board.stations.flatMap(({ name, tasks }) => tasks.map((task) => ({ task, station: name })));
  const from = JSON.stringify(placed.map(({ task, station }) => [titleOf(task), task.after, task.colour, station]));
  if (from === drawn.from && (drawn.isWhole || selected === undefined || drawn.ids.has(selected))) return;
  const vertices = laidOut(around(verticesOf(placed), selected));
  drawn = { from, ids: new Set(vertices.map(({ task }) => task.id)), isWhole: vertices.length === placed.length };
  const x = (/** @type {Vertex} */ vertex) => MARGIN + STEP * vertex.layer;
  const y = (/** @type {Vertex} */ vertex) => MARGIN + LINE * vertex.line + HEIGHT / 2;
  const arcs = vertices.flatMap((vertex) =>
    vertex.before.map((before) => {
      const [left, right] = [x(before) + WIDTH, x(vertex)];
      // One that passes other tasks keeps to the gap between two lines of them.
      const gap = y(before) + (y(vertex) < y(before) ? -LINE : LINE) / 2;
      const [turn, bend] = [STEP - WIDTH, (STEP - WIDTH) / 2];
      const passes = vertex.layer - before.layer > 1;
      const out = passes
        ? `C${left + bend} ${y(before)} ${left + bend} ${gap} ${left + turn} ${gap}H${right - turn}`
        : "";
      const into = `C${right - bend} ${passes ? gap : y(before)} ${right - bend} ${y(vertex)} ${right - 5} ${y(vertex)}`;
      const d = `M${left} ${y(before)}${out}${into}h5m-5 -3l5 3l-5 3`;
      return shape("path", { d, "data-from": before.task.id, "data-to": vertex.task.id });
    }),
  );
  const widthOf = rulerFor(byId("graph"));
  const boxes = vertices.map((vertex) => {
    const title = titleOf(vertex.task);
    return shape(
      "g",
      {
        "data-vertex": vertex.task.id,
        transform: `translate(${x(vertex)} ${y(vertex)})`,
        onclick: () => choose(vertex.task.id),
      },
      shape("title", {}, `${title}, at station ${vertex.station}`),
      shape("rect", { y: -HEIGHT / 2, width: WIDTH, height: HEIGHT, rx: 4, fill: vertex.task.colour }),
      shape("text", { x: 6, y: 4 }, fitted(title, widthOf)),
    );
  });
  const size = { width: Math.max(...vertices.map(x)) + WIDTH + MARGIN, height: Math.max(...vertices.map(y)) + LINE };
  fill(byId("graph"), shape("svg", size, ...arcs, ...boxes));
}

/**
 * @param {Board} board
 * @param {string | undefined} selected
 * @param {(id: string) => void} choose
 */
export function markGraph(board, selected, choose) {
  if (!drawn.isWhole) drawGraph(board, selected, choose);
  const graph = byId("graph");
  for (const old of all(".is-selected", graph)) old.classList.remove("is-selected");
  const id = CSS.escape(selected ?? "");
  for (const own of all(`[data-vertex="${id}"], [data-from="${id}"], [data-to="${id}"]`, graph))
    own.classList.add("is-selected");
  all("g.is-selected", graph)[0]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * @param {string} text
 * @param {(text: string) => number} widthOf
 */
function fitted(text, widthOf) {
  const letters = [...text].slice(0, MOST_LETTERS);
  while (letters.length > 1 && widthOf(letters.join("")) > WIDTH - 22) letters.pop();
  return letters.join("") === text ? text : `${letters.join("")}…`;
}

/** @param {{ task: Task, station: string }[]} placed */
function verticesOf(placed) {
  /** @type {Map<string, Vertex>} */
  const vertices = new Map(placed.map((each) => [each.task.id, { ...each, later: [], before: [], layer: 0, line: 0 }]));
  for (const vertex of vertices.values()) {
    vertex.before = vertex.task.after.flatMap((id) => vertices.get(id) ?? []);
    for (const before of vertex.before) before.later.push(vertex);
  }
  return [...vertices.values()];
}

/**
 * @param {Vertex[]} vertices
 * @param {string | undefined} selected
 */
function around(vertices, selected) {
  if (vertices.length <= MOST_TASKS) return vertices;
  const near = new Set([vertices.find(({ task }) => task.id === selected) ?? vertices[0]]);
  for (const vertex of near)
    for (const other of [...vertex.before, ...vertex.later]) if (near.size < MOST_TASKS) near.add(other);
  for (const vertex of near) {
    vertex.before = vertex.before.filter((other) => near.has(other));
    vertex.later = vertex.later.filter((other) => near.has(other));
  }
  return [...near];
}

/**
 * Each task is one layer after its last predecessor, on a free line near those of its predecessors.
 * @param {Vertex[]} vertices
 */
function laidOut(vertices) {
  const waiting = new Map(vertices.map((vertex) => [vertex, vertex.before.length]));
  const ordered = vertices.filter((vertex) => !vertex.before.length);
  for (const vertex of ordered) {
    for (const later of vertex.later) {
      later.layer = Math.max(later.layer, vertex.layer + 1);
      waiting.set(later, (waiting.get(later) ?? 0) - 1);
      if (!waiting.get(later)) ordered.push(later);
    }
  }
  /** @type {Vertex[][]} */
  const layers = [];
  for (const vertex of ordered) {
    // A task with no predecessor stands just before its first successor.
    if (!vertex.before.length && vertex.later.length)
      vertex.layer = Math.min(...vertex.later.map(({ layer }) => layer)) - 1;
    (layers[vertex.layer] ??= []).push(vertex);
  }
  const wish = (/** @type {Vertex} */ { before }) =>
    before.length ? Math.min(...before.map(({ line }) => line)) : Infinity;
  for (const layer of layers.filter(Boolean)) {
    let free = 0;
    for (const vertex of layer.sort((one, other) => wish(one) - wish(other) || 0)) {
      vertex.line = Math.max(free, vertex.before.length ? Math.min(wish(vertex), free + 2) : 0);
      free = vertex.line + 1;
    }
  }
  return ordered;
}
