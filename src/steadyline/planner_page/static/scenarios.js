// The scenarios side by side, and the choice of the one that is shown.

import { overloadOf, perShiftOf, TAKT } from "./answer.js";
import { button, byId, element, fill, inputById, options, valueOf } from "./dom.js";
import { keepingFocus } from "./focus.js";
import { number, percent } from "./format.js";
import { ask } from "./question.js";
import { edit, load, refresh, request, send, store } from "./store.js";

/** @param {Board} board */
export function drawScenarioChoice({ scenario, scenarios, today }) {
  const choices = scenarios.map(
    (name) => /** @type {[string, string]} */ ([name, name === today ? `${name} (today's)` : name]),
  );
  byId("scenario").hidden = scenarios.length < 2;
  byId("scenario").classList.toggle("is-other", scenario !== today);
  fill(byId("scenario"), ...options(choices, scenario));
  byId("copied").textContent = `Copy ${scenario} under the name`;
}

export function loadScenarios() {
  void load("scenarios", async (/** @type {Scenario[]} */ scenarios) => {
    const { board, revision, search } = store.editor;
    if (board) keepingFocus(() => draw(board, scenarios));
    if (search || !scenarios.some((each) => each.isRough)) return;
    await request("refine?all");
    if (store.editor.revision === revision) void refresh();
  });
}

/**
 * @param {Board} board
 * @param {Scenario[]} scenarios
 */
function draw(board, scenarios) {
  const unit = board.unit && ` (${board.unit})`;
  const some = (/** @type {(scenario: Scenario) => unknown} */ test) => scenarios.some(test);
  /** @type {(scenario: Scenario) => Record<string, unknown>} */
  const shaded = ({ name }) => ({ class: name === board.scenario && "is-shown" });
  /** @type {(label: string, cell: (scenario: Scenario) => Child) => HTMLElement} */
  const row = (label, cell) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      ...scenarios.map((each) => element("td", shaded(each), cell(each))),
    );
  /** @type {(kind: string, text: string) => HTMLElement} */
  const marked = (kind, text) => element("span", { class: kind }, text);
  const or = (/** @type {number | null} */ value, /** @type {(value: number) => string} */ show = String) =>
    value === null ? "–" : show(value);
  const rows = [
    row(`Per piece${unit}`, ({ figures: { perPiece, reach } }) =>
      reach ? `${number(perPiece)} ± ${number(reach, 1)}` : number(perPiece, 5),
    ),
    board.unit && row("Pieces per hour", ({ figures }) => or(figures.perHour, number)),
    some(({ figures }) => figures.perShift) && row("Pieces per shift", ({ figures }) => perShiftOf(figures)),
    row("Output against today", ({ gain }) =>
      gain ? marked(gain > 0 ? "good" : "bad", `${gain > 0 ? "▲" : "▼"} ${percent(Math.abs(gain), 1)}`) : "=",
    ),
    some(({ takt }) => takt) &&
      row("Takt", ({ takt, figures }) =>
        figures.takt ? marked(TAKT[figures.takt][0], `${takt} ${TAKT[figures.takt][1][0]} ${figures.takt}`) : "–",
      ),
    some(({ figures }) => figures.overload !== null) &&
      row(`Overload per piece${unit}`, ({ figures }) => overloadOf(figures)),
    row("Stations", ({ stations }) => String(stations)),
    row("Places", ({ figures }) => String(figures.places)),
    row("Efficiency", ({ efficiency }) => or(efficiency, (share) => percent(share, 1))),
    row("Moves from today", ({ moves }) => String(moves)),
    some(({ present }) => present !== null) && row("People present", ({ present }) => or(present)),
    some(({ absent }) => absent.length) && row("Absent", ({ absent }) => absent.join(", ") || "–"),
    some(({ peopleMoved }) => peopleMoved) && row("People who move", ({ peopleMoved }) => or(peopleMoved)),
    ...(board.demand.length > 1
      ? board.demand.map(({ name }) => row(`Demand of ${name}`, ({ demand }) => demand[name]))
      : []),
    some(({ broken }) => broken) && row("Broken rules", ({ broken }) => (broken ? marked("bad", `⚠ ${broken}`) : "0")),
    row("", ({ name }) => element("div", { class: "actions" }, ...actionsFor(name, board))),
  ];
  const heads = scenarios.map((each) =>
    element(
      "th",
      { scope: "col", ...shaded(each) },
      each.name,
      each.name === board.today && element("small", {}, " today's"),
    ),
  );
  const head = element("thead", {}, element("tr", {}, element("td"), ...heads));
  fill(byId("comparison"), element("table", {}, head, element("tbody", {}, ...rows)));
}

/**
 * @param {string} scenario
 * @param {Board} board
 */
function actionsFor(scenario, { today, scenario: shown }) {
  const rename = async () => {
    const answer = await ask({ title: `Rename ${scenario}`, field: ["Its name", scenario], choices: ["Rename"] });
    if (answer) await edit(() => ({ kind: "rename_scenario", scenario, name: answer.text }));
  };
  /** @type {(label: string, said: string, onclick: () => unknown, disabled?: boolean) => HTMLElement} */
  const action = (label, said, onclick, disabled = false) => button(label, onclick, { "aria-label": said, disabled });
  return [
    action("Show", `Show ${scenario}`, () => send("show", { scenario }), scenario === shown),
    action(
      "Make this today's",
      `Make this today's: ${scenario}`,
      () => edit(() => ({ kind: "adopt", scenario })),
      scenario === today,
    ),
    action("Rename…", `Rename ${scenario}`, rename),
    action(
      "Remove",
      `Remove ${scenario}`,
      () => edit(() => ({ kind: "remove_scenario", scenario })),
      scenario === today,
    ),
  ];
}

export function listenToScenarios() {
  byId("scenario").addEventListener("change", (event) => send("show", { scenario: valueOf(event) }));
  byId("copy").addEventListener("submit", (event) => {
    event.preventDefault();
    const name = inputById("copy-name").value;
    inputById("copy-name").value = "";
    void edit(() => ({ kind: "copy_scenario", name }));
  });
}
