// The view in which the line itself is edited: a grid for each of its parts, and its tools.

import { button, byId, fill, inputById, onClick } from "./dom.js";
import { pickSkills } from "./files.js";
import { drawGraph, markGraph } from "./graph.js";
import { Grid } from "./grid.js";
import { ask } from "./question.js";
import { showReading } from "./reading.js";
import { edit, load, store } from "./store.js";
import { viewName } from "./tabs.js";

const HOW = "Type over a cell, or paste cells from a spreadsheet. Esc and then Tab leaves the grid.";
/** @type {Record<string, string>} */
const HINTS = {
  tasks: `${HOW} With their headers, columns may be in any order.`,
  models: `${HOW} A new model starts with the times of the first.`,
  options: `${HOW} Name an option under a task's Options, and it is done only on the pieces that have it.`,
  spacing: "Of so many pieces in a row, at most so many may be of these models, or have these options.",
  stations: "Stations, places and buffers are added under Balance.",
  people: `${HOW} Who stands where is under Balance.`,
};

/** The grid that is drawn, and a column that has been added but has no cell yet. */
let drawn = { name: "", added: /** @type {GridColumn | null} */ (null) };
let showsGraph = true;

const grid = new Grid(byId("grid"), {
  cell: (row, column, text) => change({ kind: "cell", row, column, text }),
  async paste(row, column, text) {
    const file = store.editor.reading?.name;
    await change({ kind: "paste", row, column, text });
    // A whole table on an empty line is read as a file is.
    if (store.editor.reading?.name !== file) showReading();
  },
  select: drawTools,
});

/** @param {GridChange} made */
function change(made) {
  const { name } = drawn;
  return edit(() => ({ ...made, grid: name }));
}

/** @param {Board} board */
export function drawEditing(board) {
  const name = viewName();
  const isEmpty = name === "people" && !board.people.length;
  byId("grids").hidden = name === "people";
  byId("no-people").hidden = !isEmpty;
  for (const id of ["grid", "grid-hint", "grid-tools", "find-row"]) byId(id).hidden = isEmpty;
  byId("about-people").hidden = name !== "people";
  byId("graph").hidden = name !== "tasks" || !showsGraph || !board.hasTasks;
  const sole = board.people.filter((person) => person.soleSkills.length);
  byId("sole-skills").textContent = sole
    .map((each) => `Only ${each.name} can do ${each.soleSkills.join(", ")}.`)
    .join(" ");
}

export function loadGrid() {
  const name = viewName();
  void load(`grid?name=${name}`, (/** @type {GridContent} */ content) => {
    const { board } = store.editor;
    if (name !== viewName() || !board) return;
    const added =
      name === drawn.name && !content.columns.some(({ key }) => key === drawn.added?.key) ? drawn.added : null;
    if (added) content.columns.push(added);
    if (added) for (const cells of content.rows) cells.push("");
    const broken = new Set(name === "tasks" ? board.broken.flatMap((violation) => violation.tasks) : []);
    content.marked = new Set(content.rows.flatMap((cells, row) => (broken.has(cells[0]) ? [row] : [])));
    drawn = { name, added };
    if (!byId("graph").hidden) drawGraph(board, content.rows[grid.row]?.[0], goToRow);
    grid.show(content);
  });
}

/** @param {string} name */
function goToRow(name) {
  grid.go(grid.content.rows.findIndex((cells) => cells[0] === name));
}

function drawTools() {
  const { noun, rows, columns, isFixed } = grid.content;
  const [{ row, count }, column, isTasks] = [grid.selectedRows, columns[grid.column], drawn.name === "tasks"];
  const then = (/** @type {number} */ at) => () => grid.go(at);
  const split = () => edit(() => ({ kind: "split", task: rows[grid.row][0] })).then(then(grid.row));
  const toggleGraph = () => {
    showsGraph = !showsGraph;
    if (store.editor.board) drawEditing(store.editor.board);
    loadGrid();
  };
  fill(
    byId("grid-tools"),
    !isFixed && button(`Add ${noun}`, () => addRow(Math.min(grid.row + 1, rows.length))),
    isTasks && button("Split", split, { disabled: count !== 1, title: "Into two halves that follow each other" }),
    !isFixed &&
      button(
        count > 1 ? `Remove ${count}` : "Remove",
        () => change({ kind: "remove_rows", row, count }).then(then(row)),
        { "data-key": "remove rows", disabled: count < 1 },
      ),
    isTasks && button("Add column…", addColumn),
    column.key.startsWith("note:") && button("This column…", () => changeColumn(column.label)),
    isTasks && button("Graph", toggleGraph, { "aria-pressed": String(showsGraph) }),
    drawn.name === "people" && button("Choose a skill matrix…", pickSkills),
    drawn.name === "people" && button("Remove all people", () => edit(() => ({ kind: "people", has_people: false }))),
  );
  byId("grid-hint").textContent = column.hint ? `${column.label}: ${column.hint}` : HINTS[drawn.name];
  if (isTasks && store.editor.board && !byId("graph").hidden)
    markGraph(store.editor.board, rows[grid.row]?.[0], goToRow);
}

/** @param {number} row */
async function addRow(row) {
  const before = store.editor;
  await change({ kind: "add_row", row });
  if (store.editor === before) return;
  // Its cells are still on their way.
  grid.content.rows.splice(
    row,
    0,
    grid.content.columns.map(() => ""),
  );
  grid.go(row, 0);
}

async function addColumn() {
  const choices = ["Add notes", "Add a quantity"];
  const lines = [
    "Notes, such as tools or torque, are printed with each task. A quantity, such as strain, can be given a limit for each station.",
  ];
  const answer = await ask({ title: "A column of your own", lines, field: ["Its header", ""], choices });
  if (!answer?.text) return;
  const isNumber = answer.choice === choices[1];
  const column = { key: `${isNumber ? "uses" : "note"}:${answer.text}`, label: answer.text, hint: "", isNumber };
  const { columns, rows } = grid.content;
  if (!columns.some(({ key }) => key === column.key)) {
    drawn.added = column;
    grid.show({ ...grid.content, columns: [...columns, column], rows: rows.map((cells) => [...cells, ""]) });
  }
  grid.go(
    grid.row,
    grid.content.columns.findIndex(({ key }) => key === column.key),
  );
}

/** @param {string} header */
async function changeColumn(header) {
  const answer = await ask({
    title: `The column ${header}`,
    field: ["Its header", header],
    choices: ["Rename", "Remove it"],
  });
  if (!answer) return;
  drawn.added = null;
  await edit(() => ({ kind: "notes", header, name: answer.choice === "Rename" ? answer.text : "" }));
}

/** @param {KeyboardEvent} event */
function find(event) {
  const wanted = inputById("find-row").value.trim().toLowerCase();
  if (event.key !== "Enter" || !wanted) return;
  event.preventDefault();
  const rows = [...grid.content.rows.entries()];
  const onward = [...rows.slice(grid.row + 1), ...rows];
  const found =
    rows.find(([, cells]) => cells[0].toLowerCase() === wanted) ??
    onward.find(([, cells]) => cells.some((cell) => cell.toLowerCase().includes(wanted)));
  if (found) grid.go(found[0]);
}

export function listenToEditing() {
  onClick("#name-people", () => edit(() => ({ kind: "people", has_people: true })));
  byId("find-row").addEventListener("keydown", find);
}
