// What the line does now, beside the starting plan, and the rules that it breaks.

import { byId, element, fill } from "./dom.js";
import { counted, number, percent } from "./format.js";
import { reveal } from "./moves.js";

const FIRST_COME = "Simulated: a finished piece takes any free place ahead, first come, first served";
export const TAKT = {
  kept: ["good", "✓ The takt is kept"],
  missed: ["bad", "✕ The takt is missed"],
  close: ["quiet", "≈ Too close to the takt to tell"],
};

/** @param {Board} board */
export function drawAnswer(board) {
  const { now, isPaced, unit } = board;
  let digits = now.reach ? 4 : 5;
  // A cycle time that misses the takt must not look the same as it.
  while (!isPaced && now.takt === "missed" && digits < 12 && Number(number(now.perPiece, digits)) <= Number(board.takt))
    digits += 1;
  const [title, meaning, id, figure, reach] = isPaced
    ? [
        "Overload, on the conveyor",
        "Work that is not done when a piece leaves",
        "overload",
        overloadOf(now),
        now.overloadReach,
      ]
    : ["Cycle time, as the line runs", FIRST_COME, "cycle-time", number(now.perPiece, digits), now.reach];
  const missed = isPaced ? `: it allows ${number(now.allowedOverload ?? 0, 3)}` : ` by ${now.missedBy}`;
  fill(
    byId("answer"),
    element("h2", { title: meaning }, title),
    element(
      "p",
      { class: "headline" },
      element("span", { id }, figure),
      element("small", { class: "quiet" }, `${reach ? ` ± ${number(reach, 1)}` : ""} ${unit} per piece`),
    ),
    changeOf(board),
    now.takt &&
      element(
        "p",
        { class: TAKT[now.takt][0] },
        TAKT[now.takt][1],
        now.takt === "missed" && `${missed} ${unit}`.trimEnd(),
      ),
  );
  drawFigures(board, digits);
  drawBroken(board);
}

/** @param {Figures} figures */
export function overloadOf({ overload, overloadReach }) {
  return overload === null ? "–" : number(overload, overloadReach ? 3 : 5);
}

/** @param {Board} board */
function changeOf({ now, start, gain, isStart, scenario, today }) {
  const [plan, then] = scenario === today ? ["the starting plan", "at the start"] : ["today's plan", "today"];
  const said = (/** @type {number} */ better, /** @type {string} */ text) =>
    element("p", { class: better > 0 ? "good" : better < 0 ? "bad" : "quiet" }, text);
  if (isStart) return said(0, `This is ${plan}`);
  if (gain)
    return said(
      gain,
      `${gain > 0 ? "▲" : "▼"} ${percent(Math.abs(gain), 1)} ${gain > 0 ? "more" : "less"} output than ${then}`,
    );
  if (now.overload === null || start.overload === null)
    return said(0, now.perPiece === start.perPiece ? `= As fast as ${plan}` : `≈ As fast as ${plan}, within the noise`);
  const saved = start.overload - now.overload;
  if (Math.abs(saved) <= now.overloadReach + start.overloadReach)
    return said(0, `${saved ? "≈" : "="} As much overload as ${then}`);
  return said(
    saved,
    `${saved > 0 ? "▼" : "▲"} ${number(Math.abs(saved), 3)} ${saved > 0 ? "less" : "more"} overload than ${then}`,
  );
}

/**
 * @param {Board} board
 * @param {number} digits
 */
function drawFigures({ now, start, isPaced, scenario, today, mixNote }, digits) {
  const row = (/** @type {string} */ label, /** @type {(figures: Figures) => string} */ show) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", {}, show(now)),
      element("td", {}, show(start)),
    );
  const rows = [
    row("Per piece", (figures) => number(figures.perPiece, digits)),
    now.pieces > 1 && row(`Per part set of ${now.pieces}`, (figures) => number(figures.perPiece * now.pieces, digits)),
    isPaced && row("Overload", overloadOf),
    now.perHour !== null && row("Pieces per hour", (figures) => number(figures.perHour ?? 0)),
    now.perShift !== null && row("Pieces per shift", perShiftOf),
    row("Places", (figures) => String(figures.places)),
    row("Working", (figures) => percent(figures.working, 1)),
    !isPaced && row("Blocked", (figures) => percent(figures.blocked, 1)),
    row(isPaced ? "Idle" : "Starved", (figures) => percent(figures.starved, 1)),
  ];
  const heads = ["", "Now", scenario === today ? "At the start" : "Today"].map((label) =>
    element("th", { scope: "col" }, label),
  );
  fill(
    byId("figures"),
    element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows)),
    mixNote && element("p", { class: "note quiet" }, mixNote),
  );
}

/** @param {Figures} figures */
export function perShiftOf({ perShift }) {
  return perShift === null ? "–" : String(Math.floor(perShift));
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
