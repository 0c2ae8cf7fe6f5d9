// What the line does now, beside the starting plan, and the rules that it breaks.

import { byId, element, fill } from "./dom.js";
import { counted, number, percent } from "./format.js";
import { reveal } from "./moves.js";

const TAKT = {
  kept: ["good", "✓ The takt is kept"],
  missed: ["bad", "✕ The takt is missed"],
  close: ["quiet", "≈ Too close to the takt to tell"],
};

/** @param {Board} board */
export function drawAnswer(board) {
  const { now, start, gain } = board;
  const row = (/** @type {string} */ label, /** @type {(figures: Figures) => string} */ show) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", {}, show(now)),
      element("td", {}, show(start)),
    );
  let digits = now.reach ? 4 : 5;
  // A cycle time that misses the takt must not look the same as it.
  while (now.takt === "missed" && digits < 12 && Number(number(now.perPiece, digits)) <= Number(board.takt))
    digits += 1;
  const rows = [
    row("Per piece", (figures) => number(figures.perPiece, digits)),
    now.pieces > 1 && row(`Per part set of ${now.pieces}`, (figures) => number(figures.perPiece * now.pieces, digits)),
    now.perHour !== null && row("Pieces per hour", (figures) => number(figures.perHour ?? 0)),
    now.perShift !== null && row("Pieces per shift", (figures) => String(Math.floor(figures.perShift ?? 0))),
    row("Places", (figures) => String(figures.places)),
    row("Working", (figures) => percent(figures.working, 1)),
    row("Blocked", (figures) => percent(figures.blocked, 1)),
    row("Starved", (figures) => percent(figures.starved, 1)),
  ];
  const heads = ["", "Now", "At the start"].map((label) => element("th", { scope: "col" }, label));
  const same =
    now.perPiece === start.perPiece
      ? "= As fast as the starting plan"
      : "≈ As fast as the starting plan, within the noise";
  const change = board.isStart
    ? "This is the starting plan"
    : gain
      ? `${gain > 0 ? "▲" : "▼"} ${percent(Math.abs(gain), 1)} ${gain > 0 ? "more" : "less"} output than at the start`
      : same;
  const unit = `${now.reach ? ` ± ${number(now.reach, 1)}` : ""} ${board.unit} per piece`;
  fill(
    byId("answer"),
    element(
      "h2",
      { title: "Simulated: a finished piece takes any free place ahead, first come, first served" },
      "Cycle time, as the line runs",
    ),
    element(
      "p",
      { class: "headline" },
      element("span", { id: "cycle-time" }, number(now.perPiece, digits)),
      element("small", { class: "quiet" }, unit),
    ),
    element("p", { class: gain > 0 ? "good" : gain < 0 ? "bad" : "quiet" }, change),
    now.takt &&
      element(
        "p",
        { class: TAKT[now.takt][0] },
        TAKT[now.takt][1],
        now.takt === "missed" && ` by ${now.missedBy} ${board.unit}`.trimEnd(),
      ),
    element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows)),
    board.mixNote && element("p", { class: "note quiet" }, board.mixNote),
  );
  drawBroken(board);
}

/** @param {Board} board */
function drawBroken({ broken }) {
  const items = broken.map(({ rule, message, tasks }) => {
    const text = [element("b", {}, `${rule[0].toUpperCase()}${rule.slice(1)}: `), message];
    return element(
      "li",
      {},
      ...(tasks.length ? [element("button", { class: "link", onclick: () => reveal(tasks[0]) }, ...text)] : text),
    );
  });
  byId("broken").hidden = !broken.length;
  fill(byId("broken"), element("h2", {}, `⚠ ${counted(broken.length, "broken rule")}`), element("ul", {}, ...items));
}
